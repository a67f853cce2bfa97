"""The one package that knows Numba. Without it, the same functions run as plain Python.

Importing Numba and readying its compiler take most of a second. So a kernel's machine code is kept on disk
behind a C interface, and a later run loads it without Numba.
"""

import os
import threading
import warnings
from collections.abc import Callable
from functools import cache, update_wrapper
from importlib.util import find_spec
from typing import Any, TypeVar, cast

from mdvrp.solvers.jit.arguments import Layout, pack

Function = TypeVar("Function", bound=Callable[..., Any])

_parts: list[Callable[..., Any]] = []
_loading = threading.Lock()


def inlined(function: Function) -> Function:
    """A part of a kernel. It is compiled into its caller, and stays plain Python when Python calls it."""
    _parts.append(function)
    return function


def compiled(function: Function) -> Function:
    """A kernel that Python calls, compiled on first use.

    It takes numbers, arrays and NamedTuples of them. It allocates nothing, raises nothing and returns nothing.
    """
    return cast(Function, update_wrapper(_Kernel(function), function))


def in_use() -> bool:
    """Whether this process has run compiled code."""
    return _Kernel.any_loaded


@cache
def _numba_location() -> str | None:
    try:
        spec = find_spec("numba") if os.environ.get("NUMBA_DISABLE_JIT", "0") in ("", "0") else None
    except ImportError:
        return None
    return spec.origin if spec else None


@cache
def _warn_of_plain_python() -> None:
    warnings.warn(
        "Numba is missing or disabled, so the solver runs as plain Python. It finds the same routes, but is "
        "slow: a hundred times slower or more, which makes the paper's protocol impractical.",
        stacklevel=1,
    )


class _Kernel:
    any_loaded = False

    def __init__(self, function: Callable[..., None]) -> None:
        self._function = function
        self._entries: dict[tuple[Layout, ...], Callable[[bytes], None] | None] = {}
        self._last = threading.local()

    def __call__(self, *arguments: Any) -> None:
        # Most arguments are the same objects as last time, and need no packing again.
        last = vars(self._last).setdefault("packed", {})
        for number, argument in enumerate(arguments):
            if number not in last or last[number][0] is not argument:
                last[number] = argument, *pack(argument)
        _, layouts, words = zip(*last.values(), strict=True)
        if layouts not in self._entries:
            with _loading:
                if layouts not in self._entries:
                    self._entries[layouts] = self._load(layouts)
        if entry := self._entries[layouts]:
            entry(b"".join(words))
        else:
            self._function(*arguments)

    def _load(self, layouts: tuple[Layout, ...]) -> Callable[..., None] | None:
        if numba := _numba_location():
            try:
                from mdvrp.solvers.jit.machine_code import entry_point

                entry = entry_point(self._function, layouts, _parts, numba)
            except ImportError:
                pass  # installed, but broken
            else:
                _Kernel.any_loaded = True
                return entry
        _warn_of_plain_python()
        return None
