from dataclasses import replace
from itertools import count, pairwise

import numpy as np
import pytest
from helpers import KINDS, benchmark, leg, random_instance

import mdvrp
from mdvrp.engine.budget import Budget
from mdvrp.solvers.sisr import neighbourhood, search
from mdvrp.solvers.sisr.anneal import DISTANCE, EXCESS
from mdvrp.solvers.sisr.parameters import SisrParameters
from mdvrp.solvers.sisr.routes import stops_of


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("matrix_up_to", [0, 1000], ids=["computed", "stored"])
def test_incremental_costs_equal_recomputed_ones(kind, matrix_up_to, monkeypatch):
    monkeypatch.setattr(search, "MATRIX_UP_TO", matrix_up_to)
    instance = random_instance(kind, 1001, customers=70 if kind == "tight" else 25)
    run = search.StringSearch(instance, SisrParameters(), 1001, Budget(60_000, None), None)
    batches = count()

    def carry_on():
        if next(batches) % 3 == 0:
            compare()
        return run.iterations < 60_000

    def compare():
        plan, routes = run.annealing.candidate.routes, stops_of(run.problem, run.annealing.candidate.routes)
        assert sorted(stop for stops in routes.values() for stop in stops) == list(range(instance.customers))
        for vehicle, stops in routes.items():
            home, places = run.problem.home[vehicle], run.order[stops]
            length = sum(leg(instance, start, end) for start, end in pairwise([home, *places, home]))
            assert plan.length[vehicle] == pytest.approx(length)
            assert plan.load[vehicle] == pytest.approx(instance.demands[places].sum())
            assert plan.service[vehicle] == pytest.approx(instance.service_times[places].sum() * instance.travel.speed)
        assert run.annealing.score[DISTANCE] == pytest.approx(plan.length.sum())
        overloaded = (plan.load > run.problem.capacity).any()
        late = ((plan.length + plan.service > run.problem.max_duration) | (plan.length > run.problem.max_length)).any()
        assert (run.annealing.score[EXCESS] > 0) == (overloaded or late)

    run.run(carry_on)
    assert next(batches) > 50


@pytest.mark.parametrize("name", ["p01", "p12", "pr01"])
def test_the_default_budget_reaches_the_best_known_on_small_benchmarks(name):
    best_known = {"p01": 576.87, "p12": 1318.95, "pr01": 861.32}[name]
    assert mdvrp.solve(benchmark(name), seed=1001).distance == pytest.approx(best_known, abs=0.011)


def test_a_run_from_an_earlier_plan_is_no_worse_than_it():
    instance = benchmark("p08")
    earlier = mdvrp.solve(instance, seed=1001, iterations=100_000)
    assert mdvrp.solve(instance, seed=1002, iterations=10, initial=earlier).distance <= earlier.distance
    assert mdvrp.solve(instance, seed=1002, iterations=10).distance > earlier.distance


def test_an_earlier_plan_may_miss_customers_and_name_ones_that_have_gone():
    instance = benchmark("p01")
    earlier = mdvrp.solve(instance, seed=1001, iterations=1000)
    outdated = replace(earlier, routes=(*earlier.routes[2:], mdvrp.Route(51, ("gone",))))
    assert mdvrp.solve(instance, seed=1001, iterations=1000, initial=outdated).feasible


def test_the_tree_finds_the_neighbours_that_sorting_does(monkeypatch):
    instance = random_instance("geographic", 1001, customers=300)
    by_sorting = neighbourhood.find_neighbourhood(instance).customers
    monkeypatch.setattr(neighbourhood, "TREE_FROM", 0)
    assert np.array_equal(neighbourhood.find_neighbourhood(instance).customers, by_sorting)


def test_thousands_of_customers_are_served():
    assert mdvrp.solve(random_instance("unlimited", 1001, customers=3000), iterations=5000).feasible
