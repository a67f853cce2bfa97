"""Small random instances, their optimum by exhaustive search, and ways to run the product."""

import math
import os
import subprocess
import sys
from itertools import pairwise, permutations
from pathlib import Path

import numpy as np

import mdvrp
from mdvrp.engine.rng import new_rng
from mdvrp.solvers.sisr.annealing.annealer import Annealer
from mdvrp.solvers.sisr.annealing.setup import kernel_for, set_up
from mdvrp.solvers.sisr.parameters import SisrParameters

ROOT = Path(__file__).parent.parent
INPUTS = ROOT / "tests" / "inputs"
HOSTILE = "</script><img src=x onerror=alert(1)>"
KINDS = ("plain", "tight", "asymmetric", "service", "range", "mixed", "unlimited", "geographic", "rounded", "closed")


def random_instance(kind, seed, customers=6):
    rng = np.random.RandomState(seed)
    demands = rng.randint(1, 10, customers)
    given = {"customers": rng.uniform(0, 50, (customers, 2)), "depots": rng.uniform(0, 50, (2, 2)), "vehicles": 2}
    given |= {"demands": demands, "capacity": max(demands.sum() // 2, 9)}
    given |= {
        "plain": {},
        "tight": {"vehicles": 1, "capacity": max(demands.sum() // 2 + 2, 9)},
        "asymmetric": {"customers": None, "depots": None, "matrix": rng.uniform(1, 50, (customers + 2,) * 2)},
        "service": {
            "service_times": rng.uniform(0, 12, customers),
            "max_duration": 70,
            "speed": 2,
            "vehicles": customers,
        },
        "range": {"max_distance": [100, 130], "vehicles": customers},
        "mixed": {"vehicles": [1, customers], "capacity": [demands.sum() * 0.7, 9]},
        "unlimited": {"vehicles": None, "capacity": 12},
        "geographic": {"geographic": True},
        "rounded": {"round": True},
        "closed": {"vehicles": [0, 4]},
    }[kind]
    return mdvrp.from_arrays(**given)


def leg(instance, start, end):
    if instance.travel.matrix is not None:
        return instance.travel.matrix[start, end]
    if instance.travel.geographic:
        (lon1, lat1), (lon2, lat2) = np.radians(instance.travel.coordinates[[start, end]])
        cosine = math.sin(lat1) * math.sin(lat2) + math.cos(lat1) * math.cos(lat2) * math.cos(lon2 - lon1)
        return 6371.0088 * math.acos(min(cosine, 1))
    length = math.dist(instance.travel.coordinates[start], instance.travel.coordinates[end])
    return round(length) if instance.travel.rounded else length


def optimum(instance):
    """Try every order of every subset at each depot, then every way to deal subsets to vehicles."""
    n, size = instance.customers, instance.customers + instance.depots
    legs = [[leg(instance, start, end) for end in range(size)] for start in range(size)]
    best = [0.0] + [math.inf] * (2**n - 1)
    for vehicle_type, depot in enumerate(instance.fleet.depot):
        tours = [0.0]
        for subset in range(1, 2**n):
            stops = [customer for customer in range(n) if subset >> customer & 1]
            length = min(sum(legs[a][b] for a, b in pairwise((n + depot, *o, n + depot))) for o in permutations(stops))
            duration = length / instance.travel.speed + instance.service_times[stops].sum()
            allowed = (
                instance.demands[stops].sum() <= instance.capacities[vehicle_type]
                and length <= instance.max_distances[vehicle_type]
                and duration <= instance.max_durations[vehicle_type]
            )
            tours.append(length if allowed else math.inf)
        for _ in range(int(min(instance.vehicles[vehicle_type], n))):
            best = [
                min(best[served ^ part] + tours[part] for part in range(served + 1) if part & served == part)
                for served in range(2**n)
            ]
    return best[-1]


def annealer_with(instance, routes, with_rules=False, **parameters):
    """An annealer of sisr that holds these routes, and leaves the other customers unserved."""
    setup = set_up(instance, SisrParameters(**parameters), np.zeros(1, bool), kernel_for(instance, with_rules))
    annealer = Annealer(setup, new_rng(1001))
    annealer.take_region(routes, annealer.state.fleet.available)
    return annealer


def python(*arguments, cwd=None, **environment):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, env=os.environ | environment, capture_output=True, text=True, timeout=600)


def benchmark(name):
    return mdvrp.read(ROOT / "instances" / f"{name}.txt")


def driven(solution):
    """Each route as a plain tuple of its depot, its customers and its vehicle."""
    return [(*route, route.vehicle) for route in solution.routes]
