"""An answer: routes by the ids of the input, and how they were found."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from mdvrp.instance import Id


class Route(NamedTuple):
    depot: Id
    customers: tuple[Id, ...]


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
