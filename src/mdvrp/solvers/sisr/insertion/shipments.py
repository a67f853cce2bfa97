"""The cheapest pair of places for a shipment on one trip.

Two passes along the trip bound what each place of the pickup can cost with any delivery. Only the few pickups whose
bound is low enough are then paired with deliveries, the most promising first.
"""

import math
from typing import NamedTuple

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import distance
from mdvrp.solvers.sisr.data.penalties import LOAD
from mdvrp.solvers.sisr.data.plan import arrival_place_of, place_of, predecessor, successor
from mdvrp.solvers.sisr.data.records import NONE, Record, as_index
from mdvrp.solvers.sisr.data.segments import earliest_end, joined, segment_of, write_segment
from mdvrp.solvers.sisr.data.state import State
from mdvrp.solvers.sisr.insertion.offers import (
    Attempt,
    Insertion,
    Trip,
    added_by_segments,
    affordable_warp,
    confirmed,
    distance_to,
    least_added,
)
from mdvrp.solvers.sisr.insertion.on_trip import delayed_head
from mdvrp.solvers.sisr.pricing.cost import Usage, strained_load
from mdvrp.solvers.sisr.pricing.loads import excess_on_trip
from mdvrp.solvers.sisr.pricing.paths import Position
from mdvrp.solvers.sisr.pricing.times import driving_time, head_of, tail_of, time_to_successor
from mdvrp.solvers.sisr.rules.segment_rules import ON_BOARD, PEAK_AFTER, SegmentRules
from mdvrp.solvers.sisr.rules.walk_rules import WalkRules


class Leeway(NamedTuple):
    """What the shipment may take on this trip, if it is to beat the best place so far."""

    for_detours: float  # a cost
    time_warp: float


@inlined
def shipment_on_trip(
    state: State, rules: SegmentRules, walk_rules: WalkRules, attempt: Attempt, trip: Trip, best: Insertion
) -> Insertion:
    """Returns the cheapest places for the pickup and its delivery, or `best` if none beat that."""
    excess = strained_load(state.fleet, trip.other_excess + excess_on_trip(rules, attempt.vehicle_type, trip.start))
    least = trip.surcharge + least_added(state, rules, attempt, excess)  # at any places, apart from the detours
    leeway = Leeway(best.cost - least, affordable_warp(state, rules, attempt.route, best.cost - least))
    pickups = walk_rules.shipments.pickups[: _list_pickups(state, rules, walk_rules, attempt, trip, leeway)]
    if len(pickups) == 0:
        return best
    _bound_deliveries(state, rules, walk_rules, attempt, trip, as_index(pickups[0].after), leeway)
    for pickup in pickups:
        apart = pickup.detour_cost + walk_rules.shipments.least_later[pickup.after]
        pickup.bound = min(pickup.bound, apart)
    while True:
        chosen = 0
        for index in range(1, len(pickups)):
            chosen = index if pickups[index].bound < pickups[chosen].bound else chosen
        if not least + pickups[chosen].bound < best.cost:
            return best
        pickups[chosen].bound = math.inf
        best = _with_delivery(state, rules, walk_rules, attempt, trip, pickups[chosen], least, best)


@inlined
def _list_pickups(
    state: State, rules: SegmentRules, walk_rules: WalkRules, attempt: Attempt, trip: Trip, leeway: Leeway
) -> int:
    """Write the places that the pickup alone does not rule out to `shipments.pickups`. Returns how many they are."""
    problem, plan, trips = state.problem, state.plan, walk_rules.trips
    customer, delivery = attempt.customer, as_index(walk_rules.shipments.partner[attempt.customer])
    visit, pace = segment_of(rules.visits[customer]), rules.terms[attempt.vehicle_type].pace
    distance_cost, direct = state.fleet.distance_cost[attempt.vehicle_type], distance(problem, customer, delivery)
    goods_ready = max(trips.release[customer], trips.release[delivery])
    is_delayed = goods_ready > trips.goods_ready[trip.start]
    node, slot, count = trip.start, 1, 0
    head = delayed_head(state, rules, attempt.route, node, goods_ready) if is_delayed else head_of(rules, node)
    while earliest_end(head) - visit.latest_start <= leeway.time_warp:  # later places are later still
        following = successor(plan, node)
        tail = tail_of(rules, following)
        if visit.earliest_start + visit.duration - tail.latest_start <= leeway.time_warp and slot != attempt.blink:
            here, there = place_of(plan, node), arrival_place_of(plan, following)
            toward, onward = distance_to(problem, here, customer), distance(problem, customer, there)
            detour_cost = distance_cost * (toward + onward - plan.nodes[node].leg)
            if detour_cost < leeway.for_detours:
                time_in = driving_time(rules, pace, here, customer, toward)
                with_pickup = joined(head, time_in, visit)
                if with_pickup.time_warp <= leeway.time_warp:
                    pickup = walk_rules.shipments.pickups[count]
                    write_segment(pickup, with_pickup)
                    pickup.after, pickup.length, pickup.driving = node, toward, time_in
                    # So far, the bound is that of a delivery right after it.
                    pickup.bound = detour_cost + distance_cost * (direct + distance(problem, delivery, there) - onward)
                    arrival = earliest_end(with_pickup) + driving_time(rules, pace, customer, there, onward)
                    pickup.detour_cost = detour_cost if arrival - tail.latest_start <= leeway.time_warp else math.inf
                    count += 1
        if following >= problem.customers:
            break
        if is_delayed:
            head = joined(head, time_to_successor(rules, plan, pace, node), segment_of(rules.visits[following]))
        else:
            head = head_of(rules, following)
        node, slot = following, slot + 1
    return count


@inlined
def _bound_deliveries(
    state: State, rules: SegmentRules, walk_rules: WalkRules, attempt: Attempt, trip: Trip, first: int, leeway: Leeway
) -> None:
    """For each node from the first on, write the cost of the delivery's least detour after any later one."""
    problem, plan = state.problem, state.plan
    delivery, least_later = as_index(walk_rules.shipments.partner[attempt.customer]), walk_rules.shipments.least_later
    visit, pace = segment_of(rules.visits[delivery]), rules.terms[attempt.vehicle_type].pace
    distance_cost, least = state.fleet.distance_cost[attempt.vehicle_type], math.inf
    node = predecessor(plan, as_index(walk_rules.trips.next_trip[trip.start]))  # the trip's last
    while node != first:
        least_later[node], following = least, successor(plan, node)
        head, tail = head_of(rules, node), tail_of(rules, following)
        too_late = max(earliest_end(head) - visit.latest_start, earliest_end(visit) - tail.latest_start)
        if too_late <= leeway.time_warp:
            there = arrival_place_of(plan, following)
            toward, onward = distance_to(problem, node, delivery), distance(problem, delivery, there)
            detour_cost = distance_cost * (toward + onward - plan.nodes[node].leg)
            if detour_cost < min(least, leeway.for_detours):
                with_delivery = joined(head, driving_time(rules, pace, node, delivery, toward), visit)
                whole = joined(with_delivery, driving_time(rules, pace, delivery, there, onward), tail)
                if whole.time_warp <= leeway.time_warp:
                    least = detour_cost
        node = predecessor(plan, node)
    least_later[first] = least


@inlined
def _with_delivery(
    state: State,
    rules: SegmentRules,
    walk_rules: WalkRules,
    attempt: Attempt,
    trip: Trip,
    pickup: Record,
    least: float,
    best: Insertion,
) -> Insertion:
    """Try the delivery at each place from the pickup on, as long as a later one may still be cheap enough."""
    problem, plan, totals = state.problem, state.plan, state.plan.routes[attempt.route]
    vehicle_type, delivery = attempt.vehicle_type, as_index(walk_rules.shipments.partner[attempt.customer])
    visit, pace = segment_of(rules.visits[delivery]), rules.terms[vehicle_type].pace
    distance_cost, peaks = state.fleet.distance_cost[vehicle_type], walk_rules.shipments.peak_loads
    for dimension in range(len(peaks)):
        peaks[dimension] = rules.loads[trip.start, PEAK_AFTER, dimension]
    # The vehicle is at the place `here`, with the shipment on board, and takes the old route's leg after `node` next.
    node, here, head = as_index(pickup.after), attempt.customer, segment_of(pickup)
    added_length, added_driving = pickup.length, pickup.driving
    while True:
        excess = trip.other_excess
        for dimension in range(len(peaks)):
            on_board = rules.loads[node, ON_BOARD, dimension] + rules.pickup[attempt.customer, dimension]
            peaks[dimension] = max(peaks[dimension], on_board)
            excess += max(peaks[dimension] - rules.capacity[vehicle_type, dimension], 0.0)
        excess = strained_load(state.fleet, excess)
        most_warp = affordable_warp(state, rules, attempt.route, best.cost - least)
        is_too_heavy = state.penalties.price[LOAD] * (excess - totals.excess_load) >= best.cost
        if is_too_heavy or head.time_warp + max(earliest_end(head) - visit.latest_start, 0.0) > most_warp:
            return best
        following = successor(plan, node)
        there, tail = arrival_place_of(plan, following), tail_of(rules, following)
        added_length -= plan.nodes[node].leg
        added_driving -= time_to_successor(rules, plan, pace, node)
        toward, onward = distance_to(problem, here, delivery), distance(problem, delivery, there)
        is_near_enough = least + distance_cost * (added_length + toward + onward) < best.cost
        if is_near_enough and visit.earliest_start + visit.duration - tail.latest_start <= most_warp:
            time_in = driving_time(rules, pace, here, delivery, toward)
            time_out = driving_time(rules, pace, delivery, there, onward)
            whole = joined(joined(head, time_in, visit), time_out, tail)
            usage = Usage(
                length=totals.length + added_length + toward + onward,
                driving=totals.driving + added_driving + time_in + time_out,
                duration=whole.duration,
                time_warp=whole.time_warp,
            )
            cost, to_beat = added_by_segments(state, rules, attempt, usage, excess), best.cost - trip.surcharge
            if cost < to_beat:
                position = Position(as_index(pickup.after), node, NONE)
                cost = confirmed(state, rules, walk_rules, attempt, position, excess, cost, to_beat)
                if cost < to_beat:
                    best = Insertion(cost + trip.surcharge, vehicle_type, position)
        if not least + pickup.detour_cost + walk_rules.shipments.least_later[node] < best.cost:
            return best
        leg = distance(problem, here, there)
        time = driving_time(rules, pace, here, there, leg)
        head = joined(head, time, segment_of(rules.visits[following]))
        added_length += leg
        added_driving += time
        node = here = following
