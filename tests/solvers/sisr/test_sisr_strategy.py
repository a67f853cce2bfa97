"""The first plan, the population, whole routes, and tight days."""

import runpy

import numpy as np
import pytest
from helpers import ROOT
from sisr_line import HALVES, SEEDS, Line

import mdvrp
from mdvrp.engine.rng import new_rng
from mdvrp.solvers.sisr.strategy import population, tight_days, whole_routes
from mdvrp.solvers.sisr.strategy.savings import savings_routes


def test_savings_join_the_furthest_customers_first_at_their_nearest_depot():
    line = Line({}, capacity=4)
    routes = {(depot, frozenset(stops)) for depot, stops in savings_routes(line.problem, line.nearby)}
    assert routes == {
        (0, frozenset({0, 1})),
        (0, frozenset({2, 3, 4, 5})),
        (0, frozenset({6, 7, 8, 9})),
        (1, frozenset({10, 11})),
    }


def test_crossover_takes_a_route_of_the_donor_and_serves_no_one_twice():
    host, donor = Line(HALVES), Line({0: list(range(4)), 2: list(range(4, 12))})
    for seed in SEEDS:
        child, changed = population.crossover(
            host.nearby, host.fleet.available, host.individual(), donor.individual(), 1, new_rng(seed)
        )
        served = [stop for _, stops in child for stop in stops]
        assert len(served) == len(set(served))
        assert any(stops in donor.routes for _, stops in child)
        assert set(range(12)) - set(served) <= set(changed)


def test_of_two_plans_that_are_too_alike_the_better_survives():
    good, other = Line(HALVES).individual(), Line({0: [0, 2, 4, 6, 8, 10], 2: [1, 3, 5, 7, 9, 11]}).individual()
    worse_twin = Line({0: [0, 2, 1, 3, 4, 5], 1: HALVES[1]}).individual()

    def scores(members, offspring, least_difference):
        return [each.score for each in population.select_survivors(members, offspring, 3, least_difference)]

    assert scores([good, other], worse_twin, 4) == [good.score, other.score]
    assert scores([worse_twin, other], good, 4) == [good.score, other.score]
    assert scores([good, other], worse_twin, 3) == [good.score, worse_twin.score, other.score]


@pytest.mark.xdist_group("days")
def test_a_route_is_opened_for_far_orders_that_pay_only_all_together(monkeypatch):
    far = [(500 + x, y) for x in range(8) for y in range(5)]
    instance = mdvrp.from_arrays(
        customers=[(-1, 0), *far], depots=[(0, 0)], demands=[1] * 41, capacity=40, prize=[99] + [30] * 40
    )
    near_only = mdvrp.Solution((mdvrp.Route(42, (1,)),))

    def unserved():
        return len(mdvrp.solve(instance, seed=1001, iterations=20_000, initial=near_only).unserved)

    assert unserved() == 0
    monkeypatch.setattr(whole_routes, "SHARE", 0.0)
    assert unserved() == 40


@pytest.mark.xdist_group("days")
def test_a_tight_day_is_served_after_a_spell_with_a_larger_fleet(tmp_path, monkeypatch):
    write_tight = runpy.run_path(ROOT / "benchmarks/generate_days.py")["write_tight"]
    write_tight(tmp_path / "tight.csv", 300, np.random.RandomState(1001))
    instance, starts, with_a_larger_fleet = mdvrp.read(tmp_path / "tight.csv"), [], tight_days._with_a_larger_fleet

    def noting(*given):
        starts.append(with_a_larger_fleet(*given))
        return starts[-1]

    monkeypatch.setattr(tight_days, "_with_a_larger_fleet", noting)
    for name, value in (("SOFT_SHARE", 1e-4), ("SHORTEST_ROUND", 1), ("ROUND", 1), ("LARGER_FLEET_ROUND", 100)):
        monkeypatch.setattr(tight_days, name, value)  # so that the first round is too short
    assert mdvrp.solve(instance, seed=1001, iterations=200_000).feasible
    assert starts
    for routes in starts:
        assert (np.bincount([vehicle_type for vehicle_type, _ in routes], minlength=3) <= instance.vehicles).all()
