"""Each operator by itself, as plain Python. Customer c stands at x = c + 1, between depots at 0 and 20."""

import math

import numpy as np
import pytest

import mdvrp
from mdvrp.engine.problem import build_problem
from mdvrp.engine.rng import new_rng
from mdvrp.solvers.sisr import penalties, population, recreate, route_moves, ruin
from mdvrp.solvers.sisr.candidate import include, new_candidate
from mdvrp.solvers.sisr.neighbourhood import find_neighbourhood
from mdvrp.solvers.sisr.parameters import SisrParameters, settings_of
from mdvrp.solvers.sisr.routes import UNSERVED, stops_of, write_route

SETTINGS = settings_of(SisrParameters(max_string=4))
SEEDS = range(1001, 1041)


class Line:
    def __init__(self, routes, capacity=12):
        places = {"customers": [(x, 0) for x in range(1, 13)], "depots": [(0, 0), (20, 0)]}
        instance = mdvrp.from_arrays(**places, demands=[1] * 12, capacity=capacity, vehicles=2)
        self.problem, self.nearby = build_problem(instance, True, np.zeros(1, bool)), find_neighbourhood(instance)
        self.candidate = new_candidate(self.problem)
        for vehicle, stops in routes.items():
            write_route(
                self.problem, self.candidate.routes, vehicle, np.array(stops, np.uint32), np.zeros(0, np.uint32)
            )

    @property
    def routes(self):
        return stops_of(self.problem, self.candidate.routes)

    def individual(self, excess=0.0):
        return population.individual_of(self.problem, self.candidate.routes, excess)

    def insert(self, customer, price, allowance=math.inf):
        prices = penalties.Penalties(np.array([price, 1.0]), np.ones(2), np.zeros(2, np.int64))
        self.candidate.removed[0] = customer
        return recreate.recreate(
            self.problem, self.nearby, self.candidate, prices, SETTINGS, new_rng(1001), 1, allowance
        )


HALVES = {0: list(range(6)), 1: list(range(6, 12))}


def test_ruin_takes_a_string_or_a_split_string_from_each_route_that_it_touches():
    pieces = set()
    for seed in SEEDS:
        line = Line(HALVES)
        count = ruin.ruin(line.problem, line.nearby, line.candidate, SETTINGS, new_rng(seed), 5)
        removed = line.candidate.removed[:count].tolist()
        assert line.routes == {
            vehicle: [stop for stop in stops if stop not in removed] for vehicle, stops in HALVES.items()
        }
        assert np.flatnonzero(line.candidate.routes.vehicle_of == UNSERVED).tolist() == sorted(removed)
        assert line.candidate.touched.members[0] == 0
        for stops in HALVES.values():
            if taken := sorted(set(removed) & set(stops)):
                assert len(taken) <= SETTINGS.max_string
                pieces.add(1 + int((np.diff(taken) > 1).sum()))
    assert pieces == {1, 2}


def test_recreate_inserts_where_it_adds_least():
    line = Line({0: [0, 1, 3, 4], 2: list(range(11, 4, -1))})
    assert line.insert(2, price=0)
    assert line.routes[0] == [0, 1, 2, 3, 4]
    assert line.candidate.routes.length[0] == 10


@pytest.mark.parametrize(("price", "vehicle"), [(5, 0), (7, 1)])
def test_recreate_opens_a_route_once_overload_costs_more_than_the_round_trip(price, vehicle):
    line = Line({0: [0, 1, 3, 4], 2: [5, 6, 7, 8], 3: [9, 10, 11]}, capacity=4)
    line.insert(2, price)
    assert line.candidate.routes.vehicle_of[2] == vehicle


@pytest.mark.parametrize(("allowance", "inserted"), [(1.9, False), (2, True)])
def test_recreate_gives_up_beyond_its_allowance(allowance, inserted):
    assert Line({0: list(range(11))}).insert(11, price=0, allowance=allowance) == inserted


def test_two_opt_star_joins_each_head_to_a_part_of_the_other_route():
    results = set()
    for seed in SEEDS:
        line = Line({0: [0, 1, 2], 1: [3, 4, 5]})
        for place, (vehicle, gap) in enumerate([(0, 0), (1, 4)]):
            include(line.candidate.touched, vehicle)
            line.candidate.gaps[place] = gap
        route_moves.two_opt_star(line.problem, line.candidate, new_rng(seed))
        results.add(tuple(map(tuple, line.routes.values())))
    assert results == {((0, 5), (3, 4, 1, 2)), ((0, 4, 3), (5, 1, 2)), ((2, 1, 5), (3, 4, 0)), ((2, 1, 4, 3), (5, 0))}


def test_a_route_given_to_another_depot_is_entered_where_that_costs_least():
    line = Line({0: [9, 11, 10]})
    route_moves.exchange_depots(line.problem, line.candidate, 0, 2)
    assert set(line.routes) == {2}
    assert line.candidate.routes.length[[0, 2]].tolist() == [0, 2 * (20 - 10)]


def test_crossover_takes_a_route_of_the_donor_and_serves_no_one_twice():
    host, donor = Line(HALVES), Line({0: list(range(4)), 2: list(range(4, 12))})
    for seed in SEEDS:
        child, changed = population.crossover(
            host.problem, host.nearby, host.individual(), donor.individual(), 1, new_rng(seed)
        )
        served = [stop for stops in child.values() for stop in stops]
        assert len(served) == len(set(served))
        assert any(stops in donor.routes.values() for stops in child.values())
        assert set(range(12)) - set(served) <= set(changed)


def test_of_two_plans_that_are_too_alike_the_better_survives():
    good, other = Line(HALVES).individual(), Line({0: [0, 2, 4, 6, 8, 10], 2: [1, 3, 5, 7, 9, 11]}).individual()
    worse_twin = Line({0: [0, 2, 1, 3, 4, 5], 1: HALVES[1]}).individual()

    def scores(members, offspring, least_difference):
        return [each.score for each in population.select_survivors(members, offspring, 3, least_difference)]

    assert scores([good, other], worse_twin, 4) == [good.score, other.score]
    assert scores([worse_twin, other], good, 4) == [good.score, other.score]
    assert scores([good, other], worse_twin, 3) == [good.score, worse_twin.score, other.score]


def test_a_price_rises_while_its_limit_is_broken_and_balances_at_the_wanted_share():
    prices = penalties.Penalties(np.full(2, 2.0), np.ones(2), np.array([1, 0]))
    penalties.adapt(prices)
    assert prices.price.tolist() == pytest.approx([2.12, 1.92])
    for step in range(4):
        prices.broken_routes[:] = step < 1, step < 2
        penalties.adapt(prices)
    assert prices.price.tolist() == pytest.approx([2, 2], rel=0.01)
