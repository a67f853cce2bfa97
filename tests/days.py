"""Small random days with a mix of all rules, and their optimum by exhaustive search."""

import math
from itertools import combinations, permutations

import numpy as np

import mdvrp
from mdvrp.model.solution import route_of


def random_day(seed, customers=5, scarce=False):
    """Each rule is there half of the time."""
    rng, types = np.random.RandomState(seed), 3
    points = rng.uniform(0, 50, (customers + 2, 2))
    points[1] = points[0]  # two orders at one address
    apart = np.linalg.norm(points[:, None] - points, axis=2)
    kinds, opens = rng.randint(1, 3), rng.uniform(0, 200, customers)
    given = {
        "customers": points[:-2],
        "depots": points[-2:],
        "demands": rng.randint(1, 10, (customers, kinds)),
        "capacity": rng.randint(9, 14 if scarce else 30, (types, kinds)),
        "vehicle_depots": [0, 0, 1],
        "vehicles": rng.permutation([0, 1, 1]) if scarce else rng.randint(1, 3, types) * (1 + customers // 6),
        "service_times": rng.uniform(0, 10, customers),
        "priority": rng.randint(0, 3, customers),
    }
    for rule in (
        {"opens": opens, "closes": opens + rng.uniform(40, 120, customers)},
        {"shift_start": rng.uniform(0, 30, types), "shift_end": rng.uniform(250, 350, types)},
        {"pickup": rng.randint(0, 10, (customers, kinds))},
        {"max_duration": rng.uniform(120, 250, types)},
        {"max_distance": rng.uniform(110, 200, types)},
        {"fixed_cost": rng.uniform(0, 40, types), "distance_cost": rng.uniform(0.3, 2, types)},
        {"time_cost": rng.uniform(0, 1, types)},
        {"skills": [["cold"] * (rng.rand() < 0.3) for _ in opens], "vehicle_skills": [[], ["cold"], ["cold"]]},
        {"assigned_depots": [rng.choice([None, None, 0, 1]) for _ in opens]},
        {"matrix": apart * rng.uniform(1, 1.4, apart.shape)},
        {"durations": apart * rng.uniform(0.5, 1.5, apart.shape)},
    ):
        given |= rule if rng.rand() < 0.5 else {}
    return mdvrp.from_arrays(**given)


def least_costs(instance):
    """By the set of customers served, as bits. The checker prices every order of every subset in every vehicle type."""
    n = instance.customers
    best = [0.0] + [math.inf] * (2**n - 1)
    for kind in np.flatnonzero(instance.vehicles):
        tours = [0.0] + [math.inf] * (2**n - 1)
        for stops in (
            order for size in range(n) for each in combinations(range(n), size + 1) for order in permutations(each)
        ):
            report = mdvrp.check(instance, mdvrp.Solution((route_of(instance, kind, stops),)), allow_unserved=True)
            subset = sum(1 << stop for stop in stops)
            tours[subset] = min(tours[subset], report.cost if report.feasible else math.inf)
        for _ in range(int(min(instance.vehicles[kind], n))):
            best = [
                min(best[served ^ part] + tours[part] for part in range(served + 1) if part & served == part)
                for served in range(2**n)
            ]
    return best


def served_by_priority(instance, places):
    priorities = instance.orders["priority"][list(places)].tolist()
    return tuple(priorities.count(level) for level in (2, 1, 0))
