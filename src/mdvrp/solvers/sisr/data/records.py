"""Arrays of records with named fields, and a journal that can undo changes to them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices
from mdvrp.model.travel import Ints

# NumPy has no static types for a record's fields.
Records = Any
Record = Any
Fields = list[tuple[str, str]]

# In place of a customer, a node or a place.
NONE = -1
# Processors fetch memory in lines of up to so many bytes.
_CACHE_LINE = 128


class Journal(NamedTuple):
    """The records that were changed since the plan was last accepted. Each has its field `is_changed` set."""

    indices: Indices
    saved: Records  # as they were then
    size: Ints  # one number: how many entries are in use


def new_records(shape: int | tuple[int, ...], fields: Fields) -> Records:
    return np.zeros(shape, np.dtype(fields, align=True)).view(np.recarray)


def unshared(numbers: NDArray[Any]) -> NDArray[Any]:
    """Returns a copy of a row, with room around it. Threads that write to one cache line slow each other down."""
    margin = _CACHE_LINE // numbers.itemsize
    with_room = np.zeros(len(numbers) + 2 * margin, numbers.dtype)
    with_room[margin:-margin] = numbers
    return with_room[margin:-margin]


def new_journal(records: Records) -> Journal:
    return Journal(np.zeros(len(records), np.uint32), records.copy(), unshared(np.zeros(1, np.int64)))


@inlined
def as_index(number: int) -> int:
    """Returns a stored number as a plain integer, since Numba compiles a function anew for each integer type.

    The mask changes nothing. It shows the compiler that the index is not negative.
    """
    return int(number) & 0xFFFF_FFFF


@inlined
def remember(journal: Journal, records: Records, index: int) -> None:
    """Save a record that is about to be changed, unless the journal has it already."""
    if not records[index].is_changed:
        size = as_index(journal.size[0])
        journal.indices[size] = index
        journal.saved[size] = records[index]
        journal.size[0] = size + 1
        records[index].is_changed = True
