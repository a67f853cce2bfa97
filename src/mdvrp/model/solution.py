"""An answer: routes by the ids of the input, and how they were found."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from mdvrp.model.instance import Instance
from mdvrp.model.parts import Id


class Reload(NamedTuple):
    after: int  # this many of the route's customers
    depot: Id


class Past(NamedTuple):
    """What a running day has fixed: when the route's first places, from its start on, and its first breaks begin."""

    starts: tuple[float, ...]
    breaks: tuple[float, ...] = ()


class _Tour(NamedTuple):
    depot: Id
    customers: tuple[Id, ...]


class Route(_Tour):
    """A pair, as in `depot, customers = route`. Where the depot has several vehicle types, `vehicle` names one.

    `number` is set where a route keeps its number from an earlier plan. Otherwise routes count from 1.
    `reloads` says after how many customers, and at which depot, each further trip is loaded.
    """

    vehicle: Id | None = None
    number: int | None = None
    reloads: tuple[Reload, ...] = ()
    past: Past | None = None
    times: tuple[float, ...] = ()  # as they were planned: of its start, and of each stop and reload

    def __new__(
        cls,
        depot: Id,
        customers: tuple[Id, ...],
        vehicle: Id | None = None,
        number: int | None = None,
        reloads: Iterable[tuple[int, Id]] = (),
        past: Past | None = None,
        times: tuple[float, ...] = (),
    ) -> Self:
        route = super().__new__(cls, depot, customers)
        route.vehicle, route.number, route.past, route.times = vehicle, number, past, times
        route.reloads = tuple(Reload(*each) for each in reloads)
        return route

    def _replace(self, **changes: Any) -> Self:
        return type(self)(**{**self._asdict(), **vars(self), **changes})

    def stops(self) -> list[Id | Reload]:
        """The customers, with the reloads in their places."""
        stops: list[Id | Reload] = list(self.customers)
        for reload in sorted(self.reloads, key=lambda each: each.after)[::-1]:
            stops.insert(reload.after, reload)
        return stops

    def with_stops(self, stops: Iterable[Id | Reload]) -> Self:
        """The other way round. Each reload's count is taken from its place."""
        customers, reloads = list[Id](), []
        for stop in stops:
            if isinstance(stop, Reload):
                reloads.append((len(customers), stop.depot))
            else:
                customers.append(stop)
        return self._replace(customers=tuple(customers), reloads=reloads)


class TracePoint(NamedTuple):
    """The best feasible cost, which is by default the distance, at one moment of a search."""

    iteration: int
    seconds: float
    distance: float


class Move(NamedTuple):
    """A customer's route in an earlier plan and in this one. None stands for no route."""

    customer: Id
    before: int | None
    after: int | None


class Placing(NamedTuple):
    """Where and when a plan serves an order."""

    route: int
    vehicle: str
    time: float | None


class Change(NamedTuple):
    customer: Id
    name: str
    before: Placing | None
    after: Placing | None


@dataclass(frozen=True)
class Solution:
    """In a solution read from a file, `distance` and `feasible` are only claims until it is checked."""

    routes: tuple[Route, ...]
    distance: float | None = None
    feasible: bool | None = None
    instance: str | None = None
    solver: str | None = None
    seed: int | None = None
    seconds: float | None = None
    iterations: int | None = None
    interrupted: bool = False
    rounded: bool = False
    parameters: dict[str, Any] = field(default_factory=dict)
    trace: tuple[TracePoint, ...] = field(default=(), repr=False)
    cost: float | None = None  # the distance, unless vehicles have costs
    unserved: tuple[Id, ...] = ()  # the customers that a partial plan leaves out
    moved: tuple[Move, ...] = field(default=(), repr=False)  # against the plan that the search started from
    lower_bound: float | None = None  # on the cost of any plan, if one was proven
    now: float | None = None  # of a running day: nothing starts earlier, but what its routes' pasts hold
    locked: tuple[Id, ...] = ()  # the customers that stay on their vehicle when the day is planned again
    changes: tuple[Change, ...] = field(default=(), repr=False)  # the moves, and the stops whose times shifted
    reprint: tuple[int, ...] = field(default=(), repr=False)  # the routes whose sheets differ from the earlier ones
    names: dict[str, str] = field(default_factory=dict, repr=False, compare=False)  # of customers, as its file had them

    def numbered(self) -> list[tuple[int, Route]]:
        numbers = [getattr(route, "number", None) or place for place, route in enumerate(self.routes, start=1)]
        unique = numbers if len(set(numbers)) == len(numbers) else range(1, len(numbers) + 1)
        return list(
            zip(unique, (each if isinstance(each, Route) else Route(*each) for each in self.routes), strict=True)
        )


def route_of(instance: Instance, vehicle_type: int, places: Iterable[int]) -> Route:
    """From a solver's numbers to the ids of the input. A depot among the places is a reload."""
    depots, customers, count = instance.depot_ids, instance.customer_ids, instance.customers
    route = Route(depots[int(instance.fleet.depot[vehicle_type])], (), instance.vehicle_name(vehicle_type))
    return route.with_stops(customers[place] if place < count else Reload(0, depots[place - count]) for place in places)


def thin_trace(trace: list[TracePoint]) -> tuple[TracePoint, ...]:
    """Keep records small: of improvements less than 5 % of the iterations so far apart, keep the last."""
    kept: list[TracePoint] = []
    window_end = -1.0
    for point in trace:
        if point.iteration <= window_end:
            kept.pop()
        else:
            window_end = point.iteration * 1.05
        kept.append(TracePoint(point.iteration, round(point.seconds, 4), round(point.distance, 4)))
    return tuple(kept)
