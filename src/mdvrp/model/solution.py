"""An answer: routes by the ids of the input, and how they were found."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from mdvrp.model.instance import Id, Instance


class _Tour(NamedTuple):
    depot: Id
    customers: tuple[Id, ...]


class Route(_Tour):
    """A pair, as in `depot, customers = route`. Where the depot has several vehicle types, `vehicle` names one."""

    vehicle: Id | None = None

    def __new__(cls, depot: Id, customers: tuple[Id, ...], vehicle: Id | None = None) -> Self:
        route = super().__new__(cls, depot, customers)
        route.vehicle = vehicle
        return route

    def _replace(self, **changes: Any) -> Self:
        return type(self)(**{**self._asdict(), "vehicle": self.vehicle, **changes})


class TracePoint(NamedTuple):
    """The best feasible distance at one moment of a search."""

    iteration: int
    seconds: float
    distance: float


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


def route_of(instance: Instance, vehicle_type: int, places: Iterable[int]) -> Route:
    """From a solver's numbers to the ids of the input."""
    depot, customers = int(instance.fleet.depot[vehicle_type]), instance.customer_ids
    vehicle = instance.fleet.ids[vehicle_type] if len(instance.types_at(depot)) > 1 else None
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
