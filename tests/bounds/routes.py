"""Every feasible route and plan of a tiny instance, by the checker."""

from itertools import permutations

import numpy as np

import mdvrp
from mdvrp.bounds.relaxation import relax
from mdvrp.model.solution import route_of


def feasible_routes(instance):
    """Each path of the relaxation that the checker accepts, with its cost."""
    problem, found = relax(instance), {}
    for node, (kind, *_) in enumerate(problem.types, start=instance.customers):
        for size in range(1, instance.customers + 1):
            for stops in permutations(range(instance.customers), size):
                report = mdvrp.check(instance, mdvrp.Solution((route_of(instance, kind, stops),)), allow_unserved=True)
                if report.feasible:
                    found[node, *stops, node] = report.cost
    return found


def plans_of(paths, waiting):
    """Each way to serve the customers `waiting`, with as many vehicles as that takes."""
    if not waiting:
        yield []
    for path in paths if waiting else ():
        if min(waiting) in path and waiting >= set(path[1:-1]):
            yield from ([path, *rest] for rest in plans_of(paths, waiting - set(path)))


def random_mix(paths, customers, rng):
    """Weights that visit each customer once, and are as fractional as a linear program leaves them."""
    from scipy.optimize import linprog

    visits = np.array([[customer in path for path in paths] for customer in range(customers)], float)
    weights = linprog(rng.uniform(1, 1.5, len(paths)), A_eq=visits, b_eq=np.ones(customers)).x
    return [path for path, weight in zip(paths, weights, strict=True) if weight > 1e-6], weights[weights > 1e-6]
