"""An answer: routes by the ids of the input, and how they were found."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from mdvrp.model.instance import Id, Instance


class _Tour(NamedTuple):
    depot: Id
    customers: tuple[Id, ...]


class Route(_Tour):
    """A pair, as in `depot, customers = route`. Where the depot has several vehicle types, `vehicle` names one.

    `number` is set where a route keeps its number from an earlier plan. Otherwise routes count from 1.
    """

    vehicle: Id | None = None
    number: int | None = None

    def __new__(
        cls, depot: Id, customers: tuple[Id, ...], vehicle: Id | None = None, number: int | None = None
    ) -> Self:
        route = super().__new__(cls, depot, customers)
        route.vehicle, route.number = vehicle, number
        return route

    def _replace(self, **changes: Any) -> Self:
        return type(self)(**{**self._asdict(), "vehicle": self.vehicle, "number": self.number, **changes})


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

    def numbered(self) -> list[tuple[int, Route]]:
        numbers = [getattr(route, "number", None) or place for place, route in enumerate(self.routes, start=1)]
        unique = numbers if len(set(numbers)) == len(numbers) else range(1, len(numbers) + 1)
        return list(
            zip(unique, (each if isinstance(each, Route) else Route(*each) for each in self.routes), strict=True)
        )


def route_of(instance: Instance, vehicle_type: int, places: Iterable[int]) -> Route:
    """From a solver's numbers to the ids of the input."""
    depot, customers = int(instance.fleet.depot[vehicle_type]), instance.customer_ids
    vehicle = instance.vehicle_name(vehicle_type)
    return Route(instance.depot_ids[depot], tuple(customers[place] for place in places), vehicle)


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
