"""Remembers how long a route is after an edit and 2-opt, in bounded memory.

That length depends only on the route and the edit, so recalling it cannot change the search. The one
exception is two 62-bit keys colliding in one slot: about one chance in 10**12 per lookup that misses.
"""

from typing import NamedTuple

import numpy as np

from mdvrp.instance import Floats
from mdvrp.solvers.geometry import Ints
from mdvrp.solvers.jit import inlined
from mdvrp.solvers.problem import Problem
from mdvrp.solvers.rng import new_rng, random_bits
from mdvrp.solvers.vdba.encoding import Fleet
from mdvrp.solvers.vdba.moves import Edit

SLOTS = 1 << 16  # 1 MB; a larger table hits more often, but waits longer for memory


class Memo(NamedTuple):
    keys: Ints  # at even places
    lengths: Floats  # the same memory, at odd places, so that a lookup reads one cache line
    route_key: Ints
    salt: Ints  # random numbers, with a column for each use below


_FROM, _TO, _LEAVING, _ENTERING, _PLACE = range(5)


def new_memo(problem: Problem) -> Memo:
    table = np.full(2 * SLOTS, -1, np.int64)
    rng = new_rng(0)
    salt = np.array([random_bits(rng) << 30 ^ random_bits(rng) for _ in range(5 * (len(problem.matrix) + 1))])
    salt = salt.reshape(-1, 5)
    # Two of these multiply to an edge's key without overflow.
    salt[:, [_FROM, _TO]] >>= 31
    return Memo(table, table.view(np.float64), np.zeros(len(problem.home), np.int64), salt)


@inlined
def rekey(memo: Memo, fleet: Fleet, vehicle: int) -> None:
    """Call this whenever a route changes. Its directed edges identify it."""
    key = 0
    for stop in range(fleet.size[vehicle] + 1):
        key ^= memo.salt[fleet.stops[vehicle, stop], _FROM] * memo.salt[fleet.stops[vehicle, stop + 1], _TO]
    memo.route_key[vehicle] = key


@inlined
def edit_key(memo: Memo, edit: Edit) -> int:
    vehicle, leaving, entering, place = edit
    key: int = memo.route_key[vehicle] ^ memo.salt[leaving, _LEAVING] ^ memo.salt[entering, _ENTERING]
    return key ^ int(memo.salt[place, _PLACE])


@inlined
def _slot(key: int) -> int:
    return (key >> 20) & (2 * SLOTS - 2)


@inlined
def recall(memo: Memo, key: int) -> float:
    """Negative if unknown."""
    slot = _slot(key)
    length: float = memo.lengths[slot + 1]
    return length if memo.keys[slot] == key else -1.0


@inlined
def remember(memo: Memo, key: int, length: float) -> None:
    memo.keys[_slot(key)] = key
    memo.lengths[_slot(key) + 1] = length
