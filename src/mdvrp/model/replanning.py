"""Makes a new plan look like the earlier one where it can, and lists what changed."""

from collections import Counter
from dataclasses import replace

from mdvrp.model.changes import changes_between
from mdvrp.model.check import check
from mdvrp.model.instance import Instance
from mdvrp.model.parts import id_key
from mdvrp.model.route_faults import faults_of
from mdvrp.model.schedule import exceeds
from mdvrp.model.solution import Move, Route, Solution


def following_on(instance: Instance, earlier: Solution, plan: Solution, *, may_swap: bool = True) -> Solution:
    """A route number stays with its vehicle. If they may swap, vehicles that differ only in name keep their routes."""
    old = {each.number: each.vehicle_type for each in check(instance, earlier).routes}
    kinds = {each.number: each.vehicle_type for each in check(instance, plan).routes}
    driven = [(route, kinds.get(number)) for number, route in plan.numbered() if route.customers]
    numbers = _numbers(instance, earlier, old, driven, may_swap)
    routes = [route._replace(number=number) for number, (route, _) in zip(numbers, driven, strict=True)]
    if may_swap:
        routes = _with_earlier_vehicles(instance, old, routes, [kind or 0 for _, kind in driven])
    plan = replace(plan, routes=tuple(sorted(routes, key=lambda route: route.number or 0)))
    if may_swap and plan.feasible:
        plan = _with_earlier_order(instance, earlier, plan)
    changes, reprint = changes_between(instance, earlier, plan)
    moves = (Move(label, *(each and each.route for each in placings)) for label, _, *placings in changes)
    return replace(
        plan, changes=changes, reprint=reprint, moved=tuple(each for each in moves if each.before != each.after)
    )


def _numbers(
    instance: Instance, earlier: Solution, old: dict[int, int], driven: list[tuple[Route, int | None]], may_swap: bool
) -> list[int]:
    """Each route takes the number of the old one that it shares most with, among those of such a vehicle."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    if not driven:
        return []
    was_on = {id_key(label): number for number, route in earlier.numbered() for label in route.customers}
    first_new = max(was_on.values(), default=0) + 1
    labels, column = (
        [*old, *range(first_new, first_new + len(driven))],
        {number: place for place, number in enumerate(old)},
    )
    sole = {kind: number for number, kind in old.items() if instance.vehicles[kind] == 1}
    weights = {}
    for row, (route, kind) in enumerate(driven):
        if may_swap and route.number in old:  # the search has held it to its vehicle
            weights[row, column[route.number]] = 1.0
            continue
        weights[row, len(old) + row] = 1.0  # a new number is always there
        if kind in sole:
            weights[row, column[sole[kind]]] = 1.5
        for number, shared in Counter(was_on.get(key) for key in map(id_key, route.customers)).items():
            if kind is None or number not in old:
                continue
            if old[number] == kind or (may_swap and instance.twins[old[number]] == instance.twins[kind]):
                weights[row, column[number]] = 1.0 + shared
    graph = csr_array((list(weights.values()), tuple(zip(*weights, strict=True))), shape=(len(driven), len(labels)))
    fresh = iter(labels[len(old) :])
    matched = min_weight_full_bipartite_matching(graph, maximize=True)[1].tolist()
    return [labels[place] if place < len(old) else next(fresh) for place in matched]


def _with_earlier_vehicles(
    instance: Instance, old: dict[int, int], routes: list[Route], kinds: list[int]
) -> list[Route]:
    left, twins = instance.vehicles.copy(), instance.twins
    for row in sorted(range(len(routes)), key=lambda row: routes[row].number not in old):
        liked = [old.get(routes[row].number or 0, kinds[row]), *(twins == twins[kinds[row]]).nonzero()[0].tolist()]
        kind = next((each for each in liked if left[each] > 0), kinds[row])
        left[kind] -= 1
        routes[row] = routes[row]._replace(vehicle=instance.vehicle_name(kind))
    return routes


def _with_earlier_order(instance: Instance, earlier: Solution, plan: Solution) -> Solution:
    """A route that was only turned round or shuffled, for no gain, is put back. Its sheet then needs no reprint."""
    old, candidates = dict(earlier.numbered()), []
    for number, route in plan.numbered():
        if (was := old.get(number)) and sorted(map(id_key, was.customers)) == sorted(map(id_key, route.customers)):
            own = {id_key(label): label for label in route.customers}
            customers = tuple(own[id_key(label)] for label in was.customers)
            if (customers, was.reloads) != (route.customers, route.reloads):
                candidates.append(route._replace(customers=customers, reloads=was.reloads))
    if not candidates:
        return plan
    costs = {each.number: each.cost for each in check(instance, plan).routes}
    as_good = {
        each.number: each.route
        for each in check(instance, Solution(tuple(candidates), now=plan.now)).routes
        if not exceeds(each.cost, costs[each.number]) and not any(faults_of(instance, each))
    }
    restored = replace(
        plan, routes=tuple(as_good.get(number, route) for number, route in plan.numbered()), distance=None
    )
    report = check(instance, restored)
    return replace(restored, distance=report.distance, cost=report.cost) if report.feasible else plan
