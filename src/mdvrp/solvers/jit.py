"""The one module that knows Numba. Without it, the same functions run as plain Python."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from mdvrp.solvers.source import source_hash

try:
    import numba
    from numba.extending import register_jitable

    ENABLED = not numba.config.DISABLE_JIT
except ImportError:
    ENABLED = False

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they need no reference counts, which would cost more than the search.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}


def compiled(function: Function) -> Function:
    """A kernel that Python calls. It is compiled on first use, and cached on disk."""
    if not ENABLED:
        return function
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    package = function.__module__.split(".")
    if package[:2] == ["mdvrp", "solvers"] and (folder := _cache_folder(package[2])):
        previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            dispatcher.enable_caching()
        finally:
            numba.config.CACHE_DIR = previous
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """A part of a kernel. It is compiled into its caller, and stays plain Python when Python calls it."""
    if ENABLED:
        register_jitable(forceinline=True, no_cfunc_wrapper=True, **_OPTIONS)(function)
    return function


@cache
def _cache_folder(solver: str) -> Path | None:
    """One folder per source and processor, or None if there is nowhere to write.

    Numba misses edits to called functions, and numbers its cache files without a lock. Within one
    such folder, every process writes the same code to a file, atomically, so races do no harm.
    """
    from llvmlite import binding

    processor = (
        numba.config.CPU_NAME or binding.get_host_cpu_name(),
        numba.config.CPU_FEATURES or binding.get_host_cpu_features().flatten(),
        numba.__version__,
    )
    name = f"{solver}-{source_hash(solver)}-{hashlib.sha256(repr(processor).encode()).hexdigest()[:12]}"
    try:
        user_cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        folder = Path(numba.config.CACHE_DIR or user_cache) / "mdvrp" / name
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return None
    return folder
