"""A binary heap of labels that wait to be settled. An entry holds only what is needed to work its label out again."""

from typing import NamedTuple

from mdvrp.engine.jit import inlined
from mdvrp.model.travel import Floats, Ints


class Queue(NamedTuple):
    keys: Floats
    entries: Ints
    size: Ints  # (1,)


@inlined
def push(queue: Queue, key: float, entry: int) -> None:
    place = queue.size[0]
    queue.size[0] += 1
    while place and queue.keys[(place - 1) >> 1] > key:
        parent = (place - 1) >> 1
        queue.keys[place], queue.entries[place] = queue.keys[parent], queue.entries[parent]
        place = parent
    queue.keys[place], queue.entries[place] = key, entry


@inlined
def pop(queue: Queue) -> int:
    first: int = queue.entries[0]
    size = queue.size[0] = queue.size[0] - 1
    key, entry, place = queue.keys[size], queue.entries[size], 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += int(queue.keys[child + 1] < queue.keys[child])  # at worst the vacated place, which holds `key`
        if queue.keys[child] >= key:
            break
        queue.keys[place], queue.entries[place] = queue.keys[child], queue.entries[child]
        place = child
    queue.keys[place], queue.entries[place] = key, entry
    return first
