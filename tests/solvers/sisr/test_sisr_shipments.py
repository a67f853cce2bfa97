"""The places of a shipment, and the ruin of related ones."""

import math
from itertools import combinations_with_replacement

import numpy as np
import pytest
from helpers import annealer_with

import mdvrp
from mdvrp.model.solution import route_of
from mdvrp.solvers.sisr.data.plan import terminal_of
from mdvrp.solvers.sisr.data.records import NONE
from mdvrp.solvers.sisr.insertion import shipments
from mdvrp.solvers.sisr.insertion.offers import NO_PLACE, Attempt, Insertion, Trip
from mdvrp.solvers.sisr.moves.related import list_related
from mdvrp.solvers.sisr.pricing.paths import Position


def route_and_a_shipment(seed, count, width):
    """Returns an instance, and a feasible order of all its shipments but the first, whose stops are 0 and 1."""
    rng = np.random.RandomState(seed)
    points = rng.uniform(0, 100, (2 * count, 2))
    drawn = rng.permutation(np.repeat(np.arange(count), 2)).tolist()
    stops = [2 * shipment + (shipment in drawn[:position]) for position, shipment in enumerate(drawn)]
    times = np.zeros(2 * count)
    times[stops] = np.linalg.norm(np.diff([(50, 50), *points[stops]], axis=0), axis=1).cumsum()
    sizes = np.repeat(rng.randint(1, 10, count), 2)
    is_pickup = np.arange(2 * count) % 2 == 0
    instance = mdvrp.from_arrays(
        customers=points,
        depots=[(50, 50)],
        demands=sizes * ~is_pickup,
        pickup=sizes * is_pickup,
        shipments=[(stop, stop + 1) for stop in range(0, 2 * count, 2)],
        capacity=np.where(is_pickup, sizes, -sizes)[stops].cumsum().max(),
        opens=np.maximum(times - rng.uniform(0, width, 2 * count), 0),
        closes=times + rng.uniform(1, width, 2 * count),
    )
    return instance, [stop for stop in stops if stop > 1]


def cheapest_places(instance, stops):
    annealer = annealer_with(instance, [(0, stops)])
    annealer.state.penalties.price[:] = 1e9
    trip, nowhere = Trip(terminal_of(annealer.state.problem, 0), 0.0, 0.0), Position(NO_PLACE, NONE, NONE)
    attempt, to_beat = Attempt(0, 0, 0, blink=0), Insertion(1000.0, 0, nowhere)
    return shipments.shipment_on_trip(annealer.state, annealer.rules, annealer.walk_rules, attempt, trip, to_beat)


@pytest.mark.xdist_group("weeks")
@pytest.mark.parametrize("width", [20, 200, 2000])
@pytest.mark.parametrize("seed", range(1001, 1016))
def test_the_bounds_rule_out_no_pair_of_places_that_is_cheapest(seed, width):
    instance, stops = route_and_a_shipment(seed, 7, width)

    def cost(places):
        report = mdvrp.check(instance, mdvrp.Solution((route_of(instance, 0, places),)), allow_unserved=True)
        return report.cost if report.feasible else math.inf

    pairs = combinations_with_replacement(range(len(stops) + 1), 2)
    least = min(cost([*stops[:first], 0, *stops[first:second], 1, *stops[second:]]) for first, second in pairs)
    assert cheapest_places(instance, stops).cost == pytest.approx(least - cost(stops))


@pytest.mark.xdist_group("weeks")
def test_on_a_long_route_few_pickups_are_paired_with_deliveries(monkeypatch):
    paired, with_delivery = [], shipments._with_delivery
    monkeypatch.setattr(shipments, "_with_delivery", lambda *given: paired.append(1) or with_delivery(*given))
    for seed in range(1001, 1011):
        assert cheapest_places(*route_and_a_shipment(seed, 60, 20_000)).position.after != NO_PLACE
    assert 10 <= len(paired) < 50


@pytest.mark.xdist_group("weeks")
@pytest.mark.parametrize("seed", range(1001, 1061))
def test_a_lone_shipment_takes_the_cheapest_of_vehicles_with_other_ends(seed):
    rng = np.random.RandomState(seed)
    instance = mdvrp.from_arrays(
        matrix=rng.uniform(1, 100, (5, 5)),  # a way by the delivery may be shorter than the direct one
        demands=[0, 1],
        pickup=[1, 0],
        shipments=[(0, 1)],
        capacity=5,
        vehicle_depots=[0, 0, 1],
        vehicles=[1, 1, 1],
        starts=[0, 2, 1],
        ends=[None, 2, 0],
        fixed_cost=rng.choice([0, 50], 3),
        distance_cost=rng.uniform(1, 2, 3),
    )
    plans = [mdvrp.Solution((route_of(instance, vehicle_type, [0, 1]),)) for vehicle_type in range(3)]
    least = min(mdvrp.check(instance, plan).cost for plan in plans)
    assert mdvrp.solve(instance, iterations=10_000).cost == pytest.approx(least)


@pytest.mark.xdist_group("weeks")
def test_a_shipment_is_related_to_one_that_is_near_at_both_ends_and_at_the_same_time():
    # Shipment 0 goes east. Shipment 1 goes west, 2 goes east much later, and 3 goes east from a little further off.
    points = [(0, 0), (90, 0), (0, 1), (-90, 0), (0, 2), (90, 2), (0, 5), (90, 5)]
    instance = mdvrp.from_arrays(
        customers=points,
        depots=[(0, -1)],
        demands=[0, 1] * 4,
        pickup=[1, 0] * 4,
        shipments=[(stop, stop + 1) for stop in range(0, 8, 2)],
        capacity=1,
        opens=[0, 0, 0, 0, 900, 900, 0, 0],
    )
    annealer = annealer_with(instance, [(0, [stop, stop + 1]) for stop in range(0, 8, 2)])
    list_related(annealer.state, annealer.rules, annealer.walk_rules.shipments, 0)
    assert annealer.state.scratch.candidates[:2].tolist() == [0, 6]
