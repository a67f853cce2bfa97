"""How the rest of the package reaches Numba. Without it, the same functions run as plain Python."""

import gc
import hashlib
import os
import platform
import threading
import time
import types
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

from mdvrp.engine.seals import drop_damaged, seal
from mdvrp.engine.source import PACKAGE, hash_files, with_imports

Function = TypeVar("Function", bound=Callable[..., Any])
Bundle = TypeVar("Bundle")

# Names a file that exists while this process compiles, so that a supervisor can stop its clock.
COMPILING_FLAG = "MDVRP_COMPILING_FLAG"
# Our kernels allocate nothing, and reference counts would cost more than the search. The option is private to Numba.
_WITHOUT_REFERENCE_COUNTS = {"_nrt": False}

_unregistered_parts: list[tuple[Callable[..., Any], bool]] = []
_loading = threading.Lock()
_load_times: list[float] = []
_announcers: list[Callable[[], None]] = []


def inlined(function: Function) -> Function:
    """A part of a kernel. It is compiled into its caller, and stays plain Python when Python calls it."""
    _unregistered_parts.append((function, True))
    return function


def called(function: Function) -> Function:
    """The same for a large part with several callers, which would take long to compile into each."""
    _unregistered_parts.append((function, False))
    return function


def compiled(function: Function) -> Function:
    """A kernel that Python calls. It is compiled on first use, and cached until a file that it imports changes."""
    return cast(Function, update_wrapper(_Kernel(function), function))


def by_reference(bundle: Bundle) -> Bundle:
    """In a kernel: a named tuple, or None, in a form that its parts compile faster with. It must not be returned."""
    return bundle


def in_use() -> bool:
    """Whether this process has run compiled code."""
    return bool(_load_times)


def seconds_compiling() -> float:
    """Spent so far in compiling kernels, or in loading them from the cache."""
    return sum(_load_times)


class _Kernel:
    """Loaded once for each choice of the arguments that are None, since Numba leaves out the code that reads them."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._loaded: dict[tuple[bool, ...], Callable[..., Any]] = {}

    def __call__(self, *arguments: Any) -> Any:
        if (absent := tuple(argument is None for argument in arguments)) not in self._loaded:
            with _loading:
                if absent not in self._loaded:
                    self._loaded[absent] = _load(self._function, arguments)
        return self._loaded[absent](*arguments)


@contextmanager
def announcing(say: Callable[[], None]) -> Iterator[None]:
    """Call `say` once, if a kernel is not in the cache and has to be compiled."""
    _announcers.append(say)
    try:
        yield
    finally:
        _announcers.clear()


def _announce(numba: Any) -> Any:
    class Listener(numba.core.event.Listener):  # type: ignore[misc]
        def on_start(self, event: Any) -> None:
            while _announcers:
                _announcers.pop()()

        def on_end(self, event: Any) -> None:
            pass

    return numba.core.event.install_listener("numba:compile", Listener())


def _load(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Callable[..., Any]:
    started = time.perf_counter()
    with _flagged(), _without_collecting():
        if (numba := _numba()) is None:
            return function
        while _unregistered_parts:
            part, is_inlined = _unregistered_parts.pop()
            options = {"forceinline": is_inlined, "error_model": "numpy", **_options_for_parts()}
            numba.extending.register_jitable(**options)(part)
        signature, keyed = tuple(map(numba.typeof, arguments)), _keyed(function)
        try:
            own = function.__module__.startswith("mdvrp.")
            kernel = _compile(numba, keyed, signature, _WITHOUT_REFERENCE_COUNTS if own else {})
        except (KeyError, NameError, TypeError):  # how Numba refuses an option that it does not know
            warnings.warn("This Numba counts references in compiled code, so the search is slower.", stacklevel=1)
            kernel = _compile(numba, keyed, signature, {})
    _load_times.append(time.perf_counter() - started)
    return kernel


@cache
def _options_for_parts() -> dict[str, Any]:
    with suppress(Exception):  # a Numba that is built otherwise can raise anything
        from mdvrp.engine.linking import tried_options

        return tried_options()
    return {}


def _compile(numba: Any, function: Any, signature: tuple[Any, ...], options: dict[str, Any]) -> Callable[..., Any]:
    """A damaged cache is renewed. One that cannot be written is done without."""
    for cached, renewed in ((True, False), (True, True), (False, False)):
        try:
            kernel = numba.njit(cache=cached, nogil=True, error_model="numpy", **options)(function)
            if renewed:
                kernel.recompile()
            if cached:
                drop_damaged(Path(kernel.stats.cache_path), function.__qualname__)
            with _announce(numba):
                kernel.compile(signature)
            if cached and kernel.stats.cache_misses:
                seal(Path(kernel.stats.cache_path), function.__qualname__)
            break
        except Exception as error:  # unpickling a damaged file can raise anything
            if not cached or isinstance(error, numba.core.errors.NumbaError):
                raise
    return cast(Callable[..., Any], kernel)


def _keyed(function: Any) -> Any:
    """A copy under a name that covers all that is compiled in.

    Numba names its cache files after the function, and sees only edits to the function's own file. With a file
    per processor, the nodes of a cluster cannot overwrite each other's code.
    """
    file = Path(function.__code__.co_filename)
    sources = hash_files(with_imports([file], [PACKAGE.parent, file.parent])) if file.is_file() else ""
    key = hashlib.sha256(f"{sources} {_processor()}".encode()).hexdigest()[:12]
    copy = types.FunctionType(
        function.__code__, function.__globals__, None, function.__defaults__, function.__closure__
    )
    copy.__qualname__ = f"{function.__qualname__}_{key}"
    return copy


def _processor() -> str:
    names = [platform.machine(), os.environ.get("NUMBA_CPU_NAME", "")]
    with suppress(ImportError, AttributeError, RuntimeError):
        from llvmlite import binding

        names += [binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten()]
    return " ".join(names)


@cache
def _numba() -> Any:
    if os.environ.get("NUMBA_DISABLE_JIT", "0") in ("", "0"):
        with suppress(ImportError):
            import numba
            import numba.core.event
            import numba.extending

            from mdvrp.engine.references import teach

            teach(by_reference)
            return numba
    warnings.warn(
        "Numba is missing or disabled, so the solver runs as plain Python. It finds the same routes, but is "
        "slow: a hundred times slower or more, which makes the paper's protocol impractical.",
        stacklevel=1,
    )
    return None


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Numba makes millions of objects, and Python would look through them again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@contextmanager
def _flagged() -> Iterator[None]:
    flag = os.environ.get(COMPILING_FLAG)
    if flag:
        Path(flag).touch()
    try:
        yield
    finally:
        if flag:
            Path(flag).unlink(missing_ok=True)
