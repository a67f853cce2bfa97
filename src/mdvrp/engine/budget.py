"""How long a search may go on."""

import math
import time
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from mdvrp.engine.parameters import require_number

CLOCKS = {"wall": time.perf_counter, "cpu": time.process_time}


def require_budget(iterations: int | None, time_limit: float | None) -> None:
    if iterations is not None:
        require_number("iterations", iterations, 1, 1e15, whole=True)
    if time_limit is not None:
        require_number("the time limit", time_limit, 0.001, 1e9, whole=False)


@dataclass
class Budget:
    """Its clock starts when it is made."""

    iterations: int | None
    time_limit: float | None
    clock: str = "wall"
    halt: NDArray[np.bool_] = field(default_factory=lambda: np.zeros(1, np.bool_))

    def __post_init__(self) -> None:
        self._now = CLOCKS[self.clock]
        self._started = self._now()

    def seconds(self) -> float:
        return self._now() - self._started

    def iterations_left(self, iterations: int) -> float:
        return math.inf if self.iterations is None else self.iterations - iterations

    def used(self, iterations: int) -> float:
        """From 0 to 1, by whichever limit is nearer. Without a time limit, the clock plays no part."""
        if self.halt[0]:
            return 1.0
        by_count = 0.0 if self.iterations is None else iterations / self.iterations
        by_clock = 0.0 if self.time_limit is None else self.seconds() / self.time_limit
        return min(max(by_count, by_clock), 1.0)
