"""Makes a new plan look like the earlier one where it can, and lists what moved."""

from collections import Counter
from dataclasses import replace

from mdvrp.model.instance import Instance, id_key
from mdvrp.model.solution import Move, Route, Solution


def following_on(instance: Instance, earlier: Solution, plan: Solution) -> Solution:
    old = {number: route for number, route in earlier.numbered() if route.customers}
    was_on = {id_key(label): number for number, route in old.items() for label in route.customers}
    numbers = _numbers(old, was_on, plan.routes)
    routes = [route._replace(number=number) for number, route in sorted(zip(numbers, plan.routes, strict=True))]
    is_on = {id_key(label): route.number for route in routes for label in route.customers}
    labels = {
        id_key(label): label for label in (*(c for _, each in old.values() for c in each), *instance.customer_ids)
    }
    moved = [Move(label, was_on.get(key), is_on.get(key)) for key, label in labels.items()]
    return replace(
        plan,
        routes=_with_earlier_vehicles(instance, old, routes),
        moved=tuple(move for move in moved if move.before != move.after),
    )


def _numbers(old: dict[int, Route], was_on: dict[str, int], routes: tuple[Route, ...]) -> list[int]:
    """Each route takes the number of the old one that it shares most with. No other number is given twice."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    if not routes:
        return []
    labels = [*old, *range(max(old, default=0) + 1, max(old, default=0) + 1 + len(routes))]
    column = {number: place for place, number in enumerate(old)}
    weights = {(row, len(old) + row): 1.0 for row in range(len(routes))}  # a new number is always there
    for row, route in enumerate(routes):
        for number, shared in Counter(was_on[key] for key in map(id_key, route.customers) if key in was_on).items():
            weights[row, column[number]] = 1 + shared + (id_key(old[number].depot) == id_key(route.depot)) / len(labels)
    graph = csr_array((list(weights.values()), tuple(zip(*weights, strict=True))), shape=(len(routes), len(labels)))
    fresh = iter(labels[len(old) :])
    matched = min_weight_full_bipartite_matching(graph, maximize=True)[1].tolist()
    return [labels[place] if place < len(old) else next(fresh) for place in matched]


def _with_earlier_vehicles(instance: Instance, old: dict[int, Route], routes: list[Route]) -> tuple[Route, ...]:
    """Among vehicles that differ only in name, a route keeps its own."""
    depots, fleet, left = instance.depot_numbers(), instance.fleet, instance.vehicles.copy()
    kind_of = {
        (depot, id_key(name)): kind
        for kind, (depot, name) in enumerate(zip(fleet.depot.tolist(), fleet.ids, strict=True))
    }

    def kind(route: Route | None) -> int | None:
        if route is None or getattr(route, "vehicle", None) is None:
            return None
        return kind_of.get((depots.get(id_key(route.depot), -1), id_key(route.vehicle or "")))

    waiting = {}
    for place, route in enumerate(routes):
        now, before = kind(route), kind(old.get(route.number or 0))
        if (
            now is not None
            and before is not None
            and instance.twins[now] == instance.twins[before]
            and left[before] > 0
        ):
            left[before] -= 1
            routes[place] = route._replace(vehicle=fleet.ids[before])
        elif now is not None:
            waiting[place] = now
    for place, now in waiting.items():
        free = next((twin for twin in (instance.twins == instance.twins[now]).nonzero()[0] if left[twin] > 0), now)
        left[free] -= 1
        routes[place] = routes[place]._replace(vehicle=fleet.ids[free])
    return tuple(routes)
