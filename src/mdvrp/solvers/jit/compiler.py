"""From a kernel to LLVM code with a C entry point. Imported only when the cache has nothing."""

from collections.abc import Callable
from itertools import count
from typing import Any

import numba
import numpy as np
from numba.extending import register_jitable

from mdvrp.solvers.jit.arguments import Layout, unpacking

# Kernels allocate nothing, so they need no reference counts, which would cost more than the search.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_registered: set[Callable[..., Any]] = set()


def translate(
    kernel: Callable[..., None], layouts: tuple[Layout, ...], parts: list[Callable[..., Any]]
) -> tuple[str, str]:
    """The entry point's name, and the code."""
    for part in parts:
        if part not in _registered:
            register_jitable(forceinline=True, no_cfunc_wrapper=True, **_OPTIONS)(part)
            _registered.add(part)
    words = count()
    names: dict[str, Any] = {"carray": numba.carray, "np": np, "__name__": __name__}
    names["kernel"] = register_jitable(no_cfunc_wrapper=True, **_OPTIONS)(kernel)
    arguments = ", ".join(unpacking(layout, words, names) for layout in layouts)
    entry = eval(f"lambda pointers, ints, floats: kernel({arguments})", names)
    views = (numba.types.CPointer(word) for word in (numba.types.voidptr, numba.int64, numba.float64))
    function = numba.cfunc(numba.void(*views))(entry)
    return function.native_name, function.inspect_llvm()


def provide_helpers() -> None:
    """Numba gives LLVM its helper functions when it first compiles."""
    numba.cfunc(numba.void())(lambda: None)
