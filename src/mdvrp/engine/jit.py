"""How the rest of the package reaches Numba. Without it, the same functions run as plain Python."""

import gc
import hashlib
import os
import threading
import time
import types
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial, update_wrapper
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

from mdvrp.engine.seals import drop_damaged, seal
from mdvrp.engine.source import PACKAGE, hash_files, with_imports

Function = TypeVar("Function", bound=Callable[..., Any])
Bundle = TypeVar("Bundle")

# Names a file that exists while this process compiles, so that a supervisor can stop its clock.
COMPILING_FLAG = "MDVRP_COMPILING_FLAG"
# Our kernels allocate nothing, and reference counts would cost more than the search. The option is private to Numba,
# whose version is bounded for that reason.
_WITHOUT_REFERENCE_COUNTS = {"_nrt": False}


class _Part(NamedTuple):
    function: Callable[..., Any]
    is_inlined: bool


_unregistered_parts: list[_Part] = []
_loading = threading.Lock()
_load_times: list[float] = []
_announcers: list[Callable[[], None]] = []


def inlined(function: Function) -> Function:
    """Marks a part of a kernel. It is compiled into its caller, and stays plain Python when Python calls it."""
    _unregistered_parts.append(_Part(function, is_inlined=True))
    return function


def called(function: Function) -> Function:
    """Marks a large part with several callers, which would take long to compile into each."""
    _unregistered_parts.append(_Part(function, is_inlined=False))
    return function


def compiled(function: Function) -> Function:
    """Returns a named tuple, or None, in a form that parts compile faster with. No kernel may return it."""
    return cast(Function, update_wrapper(_Kernel(function), function))


def by_reference(bundle: Bundle) -> Bundle:
    """Returns a named tuple, or None, in a form that parts compile faster with. It must not leave the kernel."""
    return bundle


def in_use() -> bool:
    """Whether this process has run compiled code."""
    return bool(_load_times)


def seconds_compiling() -> float:
    """Returns the time spent so far in compiling kernels, or in loading them from the cache."""
    return sum(_load_times)


class _Kernel:
    """Loaded once for each choice of the arguments that are None, since Numba leaves out the code that reads them."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._loaded: dict[tuple[bool, ...], Callable[..., Any]] = {}

    def __call__(self, *arguments: Any) -> Any:
        absent = tuple(argument is None for argument in arguments)
        if absent not in self._loaded:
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


def _announced(numba: Any) -> Any:
    """Returns a context in which the first compilation calls the announcers."""

    class Listener(numba.core.event.Listener):  # type: ignore[misc]
        def on_start(self, event: Any) -> None:
            while _announcers:
                _announcers.pop()()

        def on_end(self, event: Any) -> None:
            pass

    return numba.core.event.install_listener("numba:compile", Listener())


def _load(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Callable[..., Any]:
    """Returns the function compiled for these arguments, or as it is without Numba."""
    started = time.perf_counter()
    with _flagged(), _without_collecting():
        numba = _numba()
        if numba is None:
            return function
        while _unregistered_parts:
            _register(numba, _unregistered_parts.pop())
        signature = tuple(numba.typeof(argument) for argument in arguments)
        options = _WITHOUT_REFERENCE_COUNTS if function.__module__.startswith("mdvrp.") else {}
        jit = partial(numba.njit, _keyed(function, signature), nogil=True, error_model="numpy", **options)
        with _announced(numba):
            kernel = _compile(jit, signature)
    _load_times.append(time.perf_counter() - started)
    return kernel


def _register(numba: Any, part: _Part) -> None:
    """Let compiled code call the part."""
    from mdvrp.engine.linking import OPTIONS_FOR_PARTS

    options = {"error_model": "numpy", **OPTIONS_FOR_PARTS}
    if part.is_inlined:
        numba.extending.register_jitable(forceinline=True, **options)(part.function)
        return
    # Numba compiles a part once for inlined callers, and again for others. So a called part is only a shell around
    # an inlined copy, and all that it calls is shared with the rest of the kernel.
    body = numba.extending.register_jitable(forceinline=True, **options)(_copy_of(part.function))

    def shell(*arguments: Any) -> Any:
        return body(*arguments)

    shell.__qualname__ = f"call_{part.function.__qualname__}"
    shell_options = {"forceinline": False, **options}  # otherwise it would take over its caller's
    numba.extending.overload(part.function, jit_options=shell_options, strict=False)(lambda *arguments: shell)


def _compile(jit: Callable[..., Any], signature: tuple[Any, ...]) -> Callable[..., Any]:
    """Returns the kernel from the cache, or compiles it. A damaged cache is renewed."""
    try:
        kernel = jit(cache=True)
    except RuntimeError as error:  # how Numba says that it has no folder to write to
        _warn_of_cache(error)
        kernel = jit(cache=False)
        kernel.compile(signature)
        return cast(Callable[..., Any], kernel)
    folder, name = Path(kernel.stats.cache_path), kernel.py_func.__qualname__
    try:
        drop_damaged(folder, name)
        kernel.compile(signature)
        if kernel.stats.cache_misses:
            seal(folder, name)
    except OSError as error:  # such as a full disk
        _warn_of_cache(error)
        if not kernel.signatures:
            kernel = jit(cache=False)
            kernel.compile(signature)
    return cast(Callable[..., Any], kernel)


def _warn_of_cache(error: Exception) -> None:
    warnings.warn(
        f"Compiled code cannot be stored, so each run compiles it again. Set NUMBA_CACHE_DIR to a folder that can be "
        f"written. The cause: {error}",
        stacklevel=1,
    )


def _copy_of(function: Any) -> Any:
    copy = types.FunctionType(
        function.__code__, function.__globals__, None, function.__defaults__, function.__closure__
    )
    copy.__qualname__ = function.__qualname__
    return copy


def _keyed(function: Callable[..., Any], signature: tuple[Any, ...]) -> Any:
    """Returns a copy of the function, under a name that covers all that is compiled in.

    Numba names its cache files after the function, and sees only edits to the function's own file. With files for
    each processor and each signature, processes that compile at the same time cannot overwrite each other's code.
    """
    from numba.core.registry import cpu_target

    file = Path(function.__code__.co_filename)
    own = [PACKAGE, file.parent]  # an installed package lies among all libraries, which would take long to parse
    sources = hash_files(with_imports([file], [PACKAGE.parent, file.parent], within=own)) if file.is_file() else ""
    processor = cpu_target.target_context.codegen().magic_tuple()
    key = hashlib.sha256(f"{sources} {processor} {signature}".encode()).hexdigest()[:12]
    copy = _copy_of(function)
    copy.__qualname__ += f"_{key}"
    return copy


@cache
def _numba() -> Any:
    """Returns the module, or None if it is disabled or cannot be imported."""
    if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
        _warn_of_plain_python("is disabled")
        return None
    try:
        import numba
    except ImportError as error:
        _warn_of_plain_python(f"cannot be imported ({error})")
        return None
    import numba.core.event
    import numba.extending

    from mdvrp.engine.references import teach

    teach(by_reference)
    return numba


def _warn_of_plain_python(cause: str) -> None:
    warnings.warn(
        f"Numba {cause}, so the solver runs as plain Python. It finds the same routes, but is slow: a hundred times "
        "slower or more, which makes the paper's protocol impractical.",
        stacklevel=1,
    )


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Pause the garbage collector. Numba makes millions of objects, which it would look through again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@contextmanager
def _flagged() -> Iterator[None]:
    """Create the file that COMPILING_FLAG names, if any, and delete it afterwards."""
    flag = os.environ.get(COMPILING_FLAG)
    if flag:
        Path(flag).touch()
    try:
        yield
    finally:
        if flag:
            Path(flag).unlink(missing_ok=True)
