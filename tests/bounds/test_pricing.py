"""Pricing and cuts, against the enumeration of routes and plans."""

import math

import numpy as np
import pytest
from days import random_day
from helpers import KINDS, random_instance
from routes import feasible_routes, plans_of, random_mix

import mdvrp
from mdvrp.bounds.cuts import capacity_cuts, subset_cuts
from mdvrp.bounds.neighbours import Neighbours
from mdvrp.bounds.pricing import EXACT, Pricer, Prices
from mdvrp.bounds.relaxation import DURATION, LENGTH, LOAD, relax
from mdvrp.bounds.rows import ANY_TYPE, MEMBER, Flow, Subset, as_array, coefficients, sides

pytestmark = pytest.mark.xdist_group("bounds")
DAYS = [day for day in map(random_day, range(1001, 1080)) if not relax(day).dropped][:10]
INSTANCES = [*(random_instance(kind, 1001, 5) for kind in KINDS), *DAYS]


def random_prices(problem, rng):
    rows, count = [], problem.customers
    for type_node in (ANY_TYPE, count):
        inside = rng.rand(problem.nodes) < 0.5
        rows.append(Flow(sides(inside, ~inside), 0, 9, type_node))
    for _ in range(4):
        marks = np.pad(rng.randint(0, 2, count), (0, len(problem.types))).astype(np.int8)
        marks[rng.choice(count, 3, replace=False)] = MEMBER
        rows.append(Subset(marks, 1))
    usual = problem.arc_costs(0).mean()
    return Prices(usual * rng.uniform(0.5, 2.5, count), rows, usual * np.append(rng.normal(0, 0.2, 2), -rng.rand(4)))


def reduced_cost(path, cost, prices):
    """From the definitions of the rows."""
    total = cost - prices.visits[list(path[1:-1])].sum()
    for row, price in zip(prices.rows, prices.of_rows, strict=True):
        marks = "".join(map(str, row.marks[list(path)]))
        if isinstance(row, Subset):
            total -= price * sum(stretch.count("2") // 2 for stretch in marks.split("0"))
        elif row.type_node in (ANY_TYPE, path[0]):
            total -= price * (marks.count("12") + marks.count("21"))
    return total


@pytest.mark.parametrize("number", range(len(INSTANCES)))
def test_pricing_finds_the_least_reduced_cost_and_keeps_the_arcs_of_all_cheap_routes(number):
    problem, routes, rng = relax(INSTANCES[number]), feasible_routes(INSTANCES[number]), np.random.RandomState(1001)
    arcs = np.array([problem.usable_arcs(kind) for kind in range(len(problem.types))])
    for order in (LOAD, LENGTH, DURATION) * 2:
        pricer, prices = Pricer(problem, 1.0, order, np.zeros(1, bool)), random_prices(problem, rng)
        reduced = {path: reduced_cost(path, cost, prices) for path, cost in routes.items()}
        by_type = [
            min([0, *(each for path, each in reduced.items() if path[0] == end)]) for end in range(5, problem.nodes)
        ]
        paths, least = pricer.price(prices, arcs, Neighbours(problem), EXACT)
        assert least == pytest.approx(by_type, abs=1e-7)
        assert all(reduced[path] < 0 for path in paths)
        assert (pricer.price(prices, arcs, Neighbours(problem, 2), EXACT)[1] <= least + 1e-7).all()
        if pricer.is_two_way:
            gap = np.quantile(list(reduced.values()), 0.1) + 1e-6
            needed = np.zeros_like(arcs)
            for path in (path for path, each in reduced.items() if each < gap):
                needed[path[0] - 5, path[:-1], path[1:]] = True
            assert (pricer.arcs_below(prices, arcs, Neighbours(problem), gap) == needed).all()


@pytest.mark.parametrize("separate", [capacity_cuts, lambda *mix: subset_cuts(*mix, 9)], ids=["capacity", "subset"])
def test_a_cut_excludes_the_mix_that_it_was_found_for_and_no_plan(separate):
    rng, found = np.random.RandomState(1001), 0
    for _ in range(4):
        places = {"customers": rng.rand(6, 2), "depots": rng.rand(1, 2)}
        instance = mdvrp.from_arrays(**places, demands=rng.randint(3, 7, 6), capacity=12)
        problem, paths = relax(instance), list(feasible_routes(instance))
        plans = list(plans_of(paths, set(range(6))))
        for used, weights in (random_mix(paths, 6, rng) for _ in range(5)):
            for cut in separate(problem, used, weights):
                found += 1
                assert not cut.least <= weights @ coefficients(as_array(used), [cut], problem.nodes)[:, 0] <= cut.most
                counts = dict(zip(paths, coefficients(as_array(paths), [cut], problem.nodes)[:, 0], strict=True))
                assert all(cut.least <= math.fsum(map(counts.get, plan)) <= cut.most for plan in plans)
    assert found >= 5
