"""What a solver offers the driver, and the budget that the driver gives it."""

import time
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

# Each route is its depot's number and its customers' places.
Routes = list[tuple[int, list[int]]]


@dataclass(frozen=True)
class Budget:
    iterations: int | None
    time_limit: float | None
    halt: NDArray[np.bool_] = field(default_factory=lambda: np.zeros(1, np.bool_))
    started: float = field(default_factory=time.perf_counter)

    def seconds(self) -> float:
        return time.perf_counter() - self.started

    def used(self, iterations: int) -> float:
        """From 0 to 1, by whichever limit is nearer. Without a time limit, the clock plays no part."""
        if self.halt[0]:
            return 1.0
        by_count = 0.0 if self.iterations is None else iterations / self.iterations
        by_clock = 0.0 if self.time_limit is None else self.seconds() / self.time_limit
        return min(max(by_count, by_clock), 1.0)


class Search(Protocol):
    iterations: int

    def advance(self) -> None:
        """Do a short batch of work, of a size that does not depend on the clock."""

    def best_distance(self) -> float:
        """Infinite while nothing feasible has been found."""

    def best_routes(self) -> Routes:
        """The best feasible routes, or else the best attempt."""
