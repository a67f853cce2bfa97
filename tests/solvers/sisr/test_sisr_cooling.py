"""The batches of an annealing run: around which customers they work, and what a thread does while others are busy."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from sisr_line import HALVES, Line

from mdvrp.engine.budget import Budget
from mdvrp.solvers.sisr.annealing import annealer as annealer_module
from mdvrp.solvers.sisr.annealing.cooling import Cooling
from mdvrp.solvers.sisr.data.records import unshared


class Counting:
    """In place of an annealer. It notes the size of each batch."""

    def __init__(self, on_batch):
        self.sizes, self._on_batch = [], on_batch

    def take_seeds(self, iterations, run_length):
        return np.zeros(1, np.uint32)

    def anneal(self, batch):
        assert len(batch.temperatures) * batch.iterations_per_temperature >= batch.iterations
        self.sizes.append(batch.iterations)
        self._on_batch(self.sizes)
        return batch.iterations


def one_batch(budget, patience, pool_class=ThreadPoolExecutor):
    """A slow thread ends its batch once a fast one has begun three, or after so many seconds."""
    released = threading.Event()
    fast = Counting(lambda sizes: len(sizes) == 3 and released.set())
    slow = Counting(lambda sizes: released.wait(patience))
    cooling = Cooling(budget, coldest=1.0)
    with pool_class(1) as pool:
        cooling.begin(lambda: True, pool)
        cooling.run([fast, slow], hottest=2.0, length=1000)
    assert cooling.iterations == sum(fast.sizes + slow.sizes)
    return fast.sizes, slow.sizes


def test_under_a_time_limit_a_fast_thread_goes_on_until_the_slow_one_is_ready():
    fast, slow = one_batch(Budget(None, 1e6), patience=60)
    assert len(slow) == 1
    assert len(fast) >= 3


@pytest.mark.parametrize("limits", [(10_000, None), (10_000, 1e6), (None, 1e6, "cpu")])
def test_under_any_other_budget_each_thread_makes_just_its_own_batch(limits):
    fast, slow = one_batch(Budget(*limits), patience=0.1)
    assert len(fast) == 1
    assert fast == slow


def test_no_thread_goes_on_for_one_that_could_not_start():
    class Failing(ThreadPoolExecutor):
        def map(self, *work):
            super().map(*work)
            raise RuntimeError("can't start new thread")

    with pytest.raises(RuntimeError, match="new thread"):
        one_batch(Budget(None, 1e6), patience=0, pool_class=Failing)


def test_a_long_run_sweeps_over_many_seeds_and_any_other_takes_all_at_once(monkeypatch):
    annealer, everyone = Line(HALVES).annealer, list(range(12))
    assert annealer.take_seeds(16, run_length=1000).tolist() == everyone
    monkeypatch.setattr(annealer_module, "MANY_SEEDS", 11)
    assert annealer.take_seeds(16, run_length=300).tolist() == everyone
    areas = [annealer.take_seeds(16, run_length=1000).tolist() for _ in range(3)]
    assert areas == [[0, 1, 2, 3, 4], [5, 6, 7, 8, 9], [10, 11, 0, 1, 2]]


def test_unshared_numbers_lie_a_cache_line_from_any_others():
    copies = [unshared(np.array([number, 7])) for number in range(50)]
    assert [each.tolist() for each in copies] == [[number, 7] for number in range(50)]
    assert np.diff(sorted(each.ctypes.data for each in copies)).min() > 128
