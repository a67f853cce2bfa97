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
    """In place of an annealer. It notes the size of each batch, and ends none before it is released."""

    def __init__(self, released, on_batch=lambda sizes: None):
        self.sizes, self._released, self._on_batch = [], released, on_batch

    def seeds_for(self, iterations):
        return np.zeros(1, np.uint32)

    def anneal(self, batch):
        assert len(batch.temperatures) * batch.iterations_per_temperature >= batch.iterations
        self.sizes.append(batch.iterations)
        self._on_batch(self.sizes)
        assert self._released.wait(60)
        return batch.iterations


def one_batch(budget, fast_batches):
    """A slow thread ends its batch only once a fast one has begun so many. Returns both, and all iterations."""
    at_once, later = threading.Event(), threading.Event()
    at_once.set()
    fast, slow = Counting(at_once, lambda sizes: len(sizes) == fast_batches and later.set()), Counting(later)
    cooling = Cooling(budget, coldest=1.0)
    with ThreadPoolExecutor(1) as pool:
        cooling.begin(lambda: True, pool)
        cooling.run([fast, slow], hottest=2.0, length=1000)
    return fast, slow, cooling.iterations


def test_under_a_time_limit_a_fast_thread_goes_on_until_the_slow_one_is_ready():
    fast, slow, iterations = one_batch(Budget(None, 1e6), fast_batches=3)
    assert (len(slow.sizes), len(fast.sizes) >= 3) == (1, True)
    assert iterations == sum(fast.sizes + slow.sizes)


@pytest.mark.parametrize("time_limit", [None, 1e6])
def test_where_iterations_count_each_thread_makes_just_its_own(time_limit):
    fast, slow, _ = one_batch(Budget(10_000, time_limit), fast_batches=1)
    assert fast.sizes == slow.sizes
    assert len(fast.sizes) == 1


def test_many_seeds_are_taken_stretch_by_stretch_and_all_equally_often(monkeypatch):
    annealer = Line(HALVES).annealer
    assert annealer.seeds_for(16).tolist() == list(range(12))
    monkeypatch.setattr(annealer_module, "MOST_SEEDS_AT_ONCE", 11)
    stretches = [annealer.seeds_for(16).tolist() for _ in range(3)]
    assert stretches == [[0, 1, 2, 3, 4], [5, 6, 7, 8, 9], [10, 11, 0, 1, 2]]


def test_unshared_numbers_lie_a_cache_line_from_any_others():
    copies = [unshared(np.array([number, 7])) for number in range(50)]
    assert [each.tolist() for each in copies] == [[number, 7] for number in range(50)]
    assert np.diff(sorted(each.ctypes.data for each in copies)).min() > 128
