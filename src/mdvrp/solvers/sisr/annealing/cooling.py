"""Takes annealers through a falling temperature, side by side. A batch is one call of compiled code."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

import numpy as np

from mdvrp.engine.budget import Budget
from mdvrp.solvers.sisr.annealing.annealer import Annealer
from mdvrp.solvers.sisr.annealing.iteration import Batch

# The iterations of one thread in one call of compiled code.
BATCH = 2000
# And those of a call that fills the time until the other threads have made theirs.
STOPGAP = 200
# A run has at least so many temperatures, and each lasts for at least so many iterations.
FEWEST_TEMPERATURES, FEWEST_ITERATIONS_PER_TEMPERATURE = 16, 16
# The penalties move by this, over the root of a run's length. Fast ones shake a long run apart.
PRICE_PACE, FASTEST_PRICE_STEP = 1.5, 0.1
# Above this multiple of the coldest temperature, prizes count for more than they are.
BOOST_PRIZES_ABOVE = 25.0


class Cooling:
    """It counts the iterations of the whole search, and asks the driver after each batch whether to carry on."""

    def __init__(self, budget: Budget, coldest: float) -> None:
        self.budget, self.coldest = budget, coldest
        self.iterations = 0
        self.expected = math.inf  # the iterations that the rest of the budget holds
        self._may_carry_on = True
        self._ends_at = 1.0  # the share of the budget at which the present phase ends

    def begin(self, carry_on: Callable[[], bool], pool: Executor) -> None:
        self._carry_on, self.pool = carry_on, pool
        self.ask_driver()

    def ask_driver(self) -> None:
        self._may_carry_on = self._carry_on()

    @property
    def is_running(self) -> bool:
        # Only the driver ends the last phase, since it must see the plan at the end of the budget.
        return self._may_carry_on and (self._ends_at == 1 or (self.used < 1 and self._iterations_left() > 0))

    @contextmanager
    def using(self, share: float) -> Iterator[None]:
        """A phase that gets this share of the rest of the budget. Within it, the budget seems to end there."""
        ends_at, expected, left = self._ends_at, self.expected, 1 - self.used
        self._ends_at, self.expected = ends_at * (1 - (1 - share) * left), share * expected
        yield
        self._ends_at = ends_at
        self.expected = expected * (1 - self.used) / (left or 1.0)

    @property
    def used(self) -> float:
        """The share of the budget up to the end of the present phase, from 0 to 1."""
        return self._used_after(self.iterations)

    def _used_after(self, iterations: int) -> float:
        return min(self.budget.used(iterations) / self._ends_at, 1.0)

    def _iterations_left(self) -> float:
        if self.budget.iterations is None:
            return math.inf
        return math.ceil(self._ends_at * self.budget.iterations) - self.iterations

    def run(
        self,
        annealers: list[Annealer],
        hottest: float,
        length: float = math.inf,
        since: float | None = None,
        pause_after: float = math.inf,
        until: Callable[[], bool] = lambda: False,
    ) -> None:
        """Cool each annealer over `length` iterations or, if that ends sooner, over the rest of the budget.

        A run may pause after so many iterations of each, and go on in another call. `since` is then the share of the
        budget that was used when it first began. It ends early once `until` holds.
        """
        since = self.used if since is None else since
        threads = len(annealers)
        step = int(min(BATCH, max(length / FEWEST_TEMPERATURES, FEWEST_ITERATIONS_PER_TEMPERATURE)))
        batch_size = BATCH * min(threads, 4) ** 2  # threads meet after each batch, so theirs are longer
        price_step = min(PRICE_PACE / math.sqrt(1 + min(length, self.expected)), FASTEST_PRICE_STEP)
        run_length, boost_above = min(length, self.expected / threads), BOOST_PRIZES_ABOVE * self.coldest
        done = 0
        while self.is_running and done < min(length, pause_after) and not until():
            # A call of compiled code has a price, so one call takes as many temperatures as fit a batch.
            steps = math.ceil(min(batch_size // step, (length - done) / step))
            total = int(min(steps * step * threads, self._iterations_left()))
            counts = [(total + thread) // threads for thread in range(threads)]
            temperatures = []
            for ahead in range(0, max(counts), step):
                of_budget = (self._used_after(self.iterations + ahead * threads) - since) / max(1 - since, 1e-12)
                progress = max((done + ahead) / length, of_budget)
                temperatures.append(hottest * (self.coldest / hottest) ** progress)
            batches = [
                Batch(
                    count, annealer.take_seeds(count, run_length), np.array(temperatures), step, price_step, boost_above
                )
                for annealer, count in zip(annealers, counts, strict=True)
            ]
            self.iterations += self._anneal_side_by_side(annealers, batches)
            done += max(counts)
            self.ask_driver()

    def _anneal_side_by_side(self, annealers: list[Annealer], batches: list[Batch]) -> int:
        """The first annealer runs on this thread, and each other on one of the pool. Returns all their iterations."""
        unfinished = set(annealers)
        # A thread may go on rather than wait for a slower one, unless the routes must repeat, or waiting is free.
        goes_on = self.budget.iterations is None and self.budget.clock == "wall"

        def anneal(annealer: Annealer, batch: Batch) -> int:
            try:
                made = annealer.anneal(batch)
            finally:
                unfinished.discard(annealer)
            stopgap = batch._replace(
                iterations=STOPGAP, temperatures=batch.temperatures[-1:], iterations_per_temperature=STOPGAP
            )
            while goes_on and unfinished:
                made += annealer.anneal(stopgap)
            return made

        try:
            others = self.pool.map(anneal, annealers[1:], batches[1:])
            return anneal(annealers[0], batches[0]) + sum(others)
        finally:
            unfinished.clear()  # so that none goes on for a thread that could not start
