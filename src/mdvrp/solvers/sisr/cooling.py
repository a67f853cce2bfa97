"""Takes annealers through a falling temperature, side by side, in batches that do not depend on the clock."""

import math
from collections.abc import Callable
from concurrent.futures import Executor

import numpy as np

from mdvrp.engine.budget import Budget
from mdvrp.solvers.sisr.annealer import Annealer

BATCH = 2000
# The prices of broken limits move by this, over the root of a run's length. Fast ones shake a long run apart.
PRICE_PACE, FASTEST_PRICE_STEP = 1.5, 0.1
# Below this multiple of the coldest temperature, prizes count as they are.
SOBER = 6.0


class Cooling:
    def __init__(self, budget: Budget, coldest: float) -> None:
        self.budget, self.coldest = budget, coldest
        self.iterations, self.running = 0, True
        self.expected = math.inf  # the iterations that the rest of the budget holds

    def begin(self, carry_on: Callable[[], bool], pool: Executor) -> None:
        self._carry_on, self._pool = carry_on, pool
        self.running = carry_on()

    @property
    def used(self) -> float:
        return self.budget.used(self.iterations)

    def run(
        self,
        annealers: list[Annealer],
        hottest: float,
        length: float = math.inf,
        since: float | None = None,
        pause_after: float = math.inf,
        until: Callable[[], bool] = bool,
    ) -> None:
        """Each cools over `length` iterations or, if that ends sooner, over the budget from the share `since` on."""
        done, threads, since = 0, len(annealers), self.used if since is None else since
        step = int(min(BATCH, max(length / 16, 16)))
        batch = BATCH * min(threads, 4) ** 2  # threads wait for each other after each
        price_step = min(PRICE_PACE / math.sqrt(1 + min(length, self.expected)), FASTEST_PRICE_STEP)
        while self.running and done < min(length, pause_after) and not until():
            # A call of compiled code has a price, so one call takes as many steps as fit a batch.
            steps = math.ceil(min(batch // step, (length - done) / step))
            total = int(min(steps * step * threads, self.budget.iterations_left(self.iterations)))
            counts = [(total + thread) // threads for thread in range(threads)]
            temperatures = []
            for ahead in range(0, counts[-1], step):
                used = (self.budget.used(self.iterations + ahead * threads) - since) / max(1 - since, 1e-12)
                temperatures.append(hottest * (self.coldest / hottest) ** max((done + ahead) / length, used))
            schedule = np.array(temperatures), step, price_step, SOBER * self.coldest
            pairs = zip(annealers[1:], counts[1:], strict=True)
            others = [self._pool.submit(annealer.anneal, *schedule, count) for annealer, count in pairs]
            annealers[0].anneal(*schedule, counts[0])
            for future in others:
                future.result()
            self.iterations += total
            done += counts[-1]
            self.running = self._carry_on()
