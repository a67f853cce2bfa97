"""A multiply-with-carry generator that never leaves 63 bits, so Python and machine code agree."""

import hashlib

import numpy as np
from numpy.typing import NDArray

from mdvrp.engine.jit import inlined

Rng = NDArray[np.int64]

# MULTIPLIER * 2**32 - 1 is a safe prime, which gives a period near 2**62.
MULTIPLIER = 2_083_801_278
LOW_BITS = 0xFFFF_FFFF


def new_rng(seed: int) -> Rng:
    """Hashing keeps the streams of consecutive seeds apart."""
    digest = hashlib.sha256(str(seed).encode()).digest()
    return np.array([int.from_bytes(digest[:7], "big") + 1], dtype=np.int64)


@inlined
def next_state(state: int) -> int:
    return MULTIPLIER * (state & LOW_BITS) + (state >> 32)


@inlined
def bits_of(state: int) -> int:
    return (state ^ (state >> 32)) & LOW_BITS


@inlined
def random_bits(rng: Rng) -> int:
    rng[0] = next_state(rng[0])
    return bits_of(rng[0])


@inlined
def split(bits: int, count: int) -> tuple[int, int]:
    """Turn 32 random bits into a choice below `count`, and the randomness that is left over."""
    product = bits * count
    # The mask changes nothing. It shows the compiler that the index is not negative.
    return (product >> 32) & LOW_BITS, product & LOW_BITS


@inlined
def below(rng: Rng, count: int) -> int:
    return split(random_bits(rng), count)[0]


@inlined
def uniform(rng: Rng) -> float:
    """Strictly between 0 and 1."""
    return (random_bits(rng) + 0.5) / 4294967296.0


@inlined
def shuffle(rng: Rng, values: NDArray[np.integer], count: int) -> None:
    """Shuffle the first `count` values."""
    for last in range(count - 1, 0, -1):
        other = below(rng, last + 1)
        values[last], values[other] = values[other], values[last]
