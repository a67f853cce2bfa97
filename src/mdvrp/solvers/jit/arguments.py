"""A kernel's arguments as 8-byte words, and the expression that rebuilds them from those words."""

import struct
from collections.abc import Iterator
from typing import Any

import numpy as np

# A kind and its detail: (bool, None), (int, None), (float, None), (np.ndarray, (dtype's name, dimensions)),
# or a NamedTuple's class with its fields' layouts.
Layout = tuple[type, Any]


def pack(value: Any) -> tuple[Layout, bytes]:
    if isinstance(value, np.ndarray):
        if not value.flags.c_contiguous:
            raise TypeError("a kernel takes only contiguous arrays")
        words = struct.pack(f"Q{value.ndim}q", value.ctypes.data, *value.shape)
        return (np.ndarray, (value.dtype.type.__name__, value.ndim)), words
    if isinstance(value, tuple):
        layouts, fields = zip(*map(pack, value), strict=True)
        return (type(value), layouts), b"".join(fields)
    if isinstance(value, float):
        return (float, None), struct.pack("d", value)
    return (bool if isinstance(value, bool) else int, None), struct.pack("q", value)


def unpacking(layout: Layout, words: Iterator[int], classes: dict[str, type]) -> str:
    """`pointers`, `ints` and `floats` are three views of the words. NamedTuples are added to `classes`."""
    kind, detail = layout
    if kind is np.ndarray:
        address, shape = next(words), "".join(f"ints[{next(words)}], " for _ in range(detail[1]))
        return f"carray(pointers[{address}], ({shape}), np.{detail[0]})"
    if detail is not None:
        name = f"{kind.__name__}{len(classes)}"
        classes[name] = kind
        return f"{name}({', '.join(unpacking(field, words, classes) for field in detail)})"
    return {bool: "ints[{}] != 0", int: "ints[{}]", float: "floats[{}]"}[kind].format(next(words))
