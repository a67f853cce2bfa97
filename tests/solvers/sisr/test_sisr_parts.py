"""Parts of a plan, each searched as an instance of its own. Here they are tiny, so that small days have several."""

import numpy as np
import pytest
from days import random_day, random_truck_day, random_week, rules_of_week, solution_of
from helpers import ROOT, benchmark, driven, python

import mdvrp
from mdvrp.engine.budget import Budget
from mdvrp.solvers.sisr.parameters import SisrParameters
from mdvrp.solvers.sisr.search import StringSearch
from mdvrp.solvers.sisr.strategy import parts
from mdvrp.solvers.solving import _servable

TINY = {"FEWEST_CUSTOMERS": 8, "MOST_CUSTOMERS": 12, "FEWEST_ROUTES": 1, "FIRST_EFFORT": 20, "MOST_EFFORT": 40}


@pytest.fixture(autouse=True)
def tiny_parts(monkeypatch):
    for name, value in TINY.items():
        monkeypatch.setattr(parts, name, value)


def searched(instance, iterations, threads=1, allow_unserved=False):
    run = StringSearch(instance, SisrParameters(), 1001, Budget(iterations, None), None, threads, allow_unserved)
    run.run(lambda: run.iterations < iterations)
    return run


def hold_each_part_against_the_checker(instance, monkeypatch):
    """What a part's search thinks that it has gained, the whole plan gains too."""
    keep_if_better, seen = parts._keep_if_better, []

    def checked(context, part, routes):
        whole = context.setup.instance
        others = [route for route in context.best_routes if route not in part.routes]
        before, after = (
            mdvrp.check(whole, solution_of(whole, others + own), allow_unserved=True) for own in (part.routes, routes)
        )
        assert (before.feasible, after.violations) == (True, ())
        lacking = [
            whole.shortfall(whole.customer_places()[str(each)] for each in plan.unserved) for plan in (after, before)
        ]
        assert (lacking[0], after.cost) <= (lacking[1], before.cost + 1e-6)
        seen.append(part)
        keep_if_better(context, part, routes)

    monkeypatch.setattr(parts, "_keep_if_better", checked)
    run = searched(_servable(instance, allow_unserved=True), 6000, allow_unserved=True)
    if len(run.context.best_routes) < 2:
        pytest.skip("this day needs only one route")
    assert (run.iterations, len(seen) > 2) == (6000, True)


@pytest.mark.xdist_group("days")
@pytest.mark.parametrize("seed", range(1001, 1009))
def test_a_part_keeps_a_days_rules(seed, monkeypatch):
    hold_each_part_against_the_checker(random_day(seed, 30, scarce=seed % 2), monkeypatch)


@pytest.mark.xdist_group("weeks")
@pytest.mark.parametrize("make", [random_week, random_truck_day])
@pytest.mark.parametrize("seed", range(1001, 1013))
def test_a_part_keeps_a_weeks_rules(make, seed, monkeypatch):
    hold_each_part_against_the_checker(make(seed, 24, scarce=seed % 2), monkeypatch)


@pytest.mark.xdist_group("weeks")
@pytest.mark.parametrize("seed", range(1001, 1013))
def test_the_parts_of_several_threads_fit_together_with_prizes_stock_and_scarce_vehicles(seed):
    rules = rules_of_week(seed, 40, scarce=True) | {"prize": np.where(np.arange(40) < 20, 40.0, np.inf)}
    rules.pop("shipments", None)
    day = mdvrp.from_arrays(**rules)
    assert mdvrp.solve(day, seed=seed, iterations=12_000, threads=3, allow_unserved=True).feasible


@pytest.mark.xdist_group("weeks")
def test_putting_a_part_back_takes_in_no_order_that_another_threads_part_may_serve():
    places = {"customers": [(1, 0), (2, 0), (3, 0)], "depots": [(0, 0)]}
    instance = mdvrp.from_arrays(**places, demands=[1] * 3, capacity=9, prize=[50] * 3, max_trips=2)
    context = searched(instance, 1).context
    part = parts.Part([(0, [0])], np.array([0, 1]))
    context.best_routes, context.best_score = part.routes, context.best_score._replace(cost=102.0)
    parts._keep_if_better(context, part, [(0, [0, 1])])
    assert (context.best_routes, context.best_score.cost) == ([(0, [0, 1])], 54.0)


def test_the_threads_parts_share_no_route_and_no_vehicle():
    context = searched(benchmark("p07"), 1, threads=3).context
    drawn, others = parts.draw_parts(context)
    assert len(drawn) == 3
    assert sorted(others + [route for part in drawn for route in part.routes]) == sorted(context.best_routes)
    for part in drawn:
        assert sorted(stop for _, stops in part.routes for stop in stops) == part.customers.tolist()
    fleets = parts.share_vehicles(context, drawn, others)
    in_use = np.bincount([vehicle_type for vehicle_type, _ in others], minlength=len(fleets[0]))
    assert (sum(fleets) + in_use).tolist() == context.setup.fleet.available.tolist()


def test_parts_improve_a_plan(monkeypatch):
    monkeypatch.setattr(parts, "SHARE", 0.999)  # the whole plan gets next to nothing
    instance = benchmark("p07")
    assert searched(instance, 20_000).best_distance() < 0.99 * searched(instance, 20).best_distance()


@pytest.mark.parametrize("threads", [1, 3])
def test_a_seed_gives_the_same_routes_in_exactly_its_iterations(threads):
    instance = benchmark("p07")
    first, again = (mdvrp.solve(instance, seed=1001, iterations=10_007, threads=threads) for _ in range(2))
    assert (driven(first), first.iterations, first.feasible) == (driven(again), 10_007, True)
    assert first.trace[-1].distance == pytest.approx(first.distance, abs=1e-3)


def test_parts_give_the_same_routes_uncompiled():
    code = (
        "import mdvrp; from helpers import random_instance; from mdvrp.solvers.sisr.strategy import parts\n"
        f"vars(parts).update({TINY | {'FIRST_EFFORT': 3}})\n"
        "routes = mdvrp.solve(random_instance('unlimited', 1001, 30), iterations=400).routes\n"
    )
    exec(code, compiled := {})  # the fixture puts the constants back
    plain = python("-c", f"{code}print(routes)", cwd=ROOT / "tests", NUMBA_DISABLE_JIT="1")
    assert plain.stdout == f"{compiled['routes']}\n", plain.stderr
