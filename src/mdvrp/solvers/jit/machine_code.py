"""Keeps a kernel's machine code on disk, and loads it.

A file's name covers the source, the arguments, the processor and the Numba installation. It is written
atomically and carries a checksum, so processes on different machines can share the folder without a lock.
"""

import ctypes
import hashlib
import os
import platform
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from llvmlite import binding

from mdvrp.errors import InputError
from mdvrp.files import write_file
from mdvrp.solvers.jit.arguments import Layout
from mdvrp.solvers.source import source_hash

_Entry = ctypes.CFUNCTYPE(None, ctypes.c_char_p, ctypes.c_char_p, ctypes.c_char_p)
_CHECKSUM_BYTES = 32
_engines: list[Any] = []  # each owns the memory that its code runs in


def entry_point(
    kernel: Callable[..., None], layouts: tuple[Layout, ...], parts: list[Callable[..., Any]], numba: str
) -> Callable[[bytes], None]:
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    path = cache_path(kernel, layouts, numba)
    if (code := _recall(path)) is None:
        from mdvrp.solvers.jit.compiler import translate

        code = _assemble(*translate(kernel, layouts, parts))
        _remember(path, code)
    entry = _link(code)
    return lambda words: entry(words, words, words)


def _processor() -> tuple[str, str]:
    if name := os.environ.get("NUMBA_CPU_NAME"):
        return name, os.environ.get("NUMBA_CPU_FEATURES", "")
    try:
        return binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten()
    except RuntimeError:
        return binding.get_host_cpu_name(), ""


def _target_machine() -> Any:
    placement = "static" if platform.machine().lower() in ("x86_64", "amd64") else "default"
    target = binding.Target.from_triple(binding.get_process_triple())
    return target.create_target_machine(*_processor(), opt=3, reloc=placement, codemodel="jitdefault", jit=True)


def cache_path(kernel: Callable[..., None], layouts: tuple[Layout, ...], numba: str) -> Path | None:
    """None for a kernel outside the solvers, whose source no hash covers."""
    if not kernel.__module__.startswith("mdvrp.solvers."):
        return None
    solver = kernel.__module__.split(".")[2]
    made_from = source_hash(solver), layouts, binding.get_process_triple(), _processor(), Path(numba).stat().st_mtime_ns
    home = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111 (Path raises without a home)
    return Path(
        home, "mdvrp", f"{solver}-{kernel.__name__}-{hashlib.sha256(repr(made_from).encode()).hexdigest()[:24]}"
    )


def _recall(path: Path | None) -> bytes | None:
    with suppress(OSError):
        stored = path.read_bytes() if path else b""
        if stored[:_CHECKSUM_BYTES] == hashlib.sha256(stored[_CHECKSUM_BYTES:]).digest():
            return stored[_CHECKSUM_BYTES:]
    return None


def _remember(path: Path | None, code: bytes) -> None:
    if path is not None:
        with suppress(OSError, InputError):  # the next run compiles again
            path.parent.mkdir(parents=True, exist_ok=True)
            write_file(path, hashlib.sha256(code).digest() + code)


def _assemble(name: str, llvm_code: str) -> bytes:
    """A line with the entry point and the functions that it calls, then an object file."""
    module, machine = binding.parse_assembly(llvm_code), _target_machine()
    # Once nothing else can be called from outside, LLVM drops the unused error handling, which needs Numba.
    for function in module.functions:
        if not function.is_declaration and function.name != name:
            function.linkage = "internal"
    passes = binding.create_pass_builder(machine, binding.create_pipeline_tuning_options(speed_level=1))
    passes.getModulePassManager().run(module, passes)
    called = [each.name for each in module.functions if each.is_declaration and not each.name.startswith("llvm.")]
    return b"\n".join([" ".join([name, *called]).encode(), machine.emit_object(module)])


def _link(code: bytes) -> Any:
    header, _, object_file = code.partition(b"\n")
    name, *called = header.decode().split()
    if os.name != "posix" or not all(hasattr(ctypes.CDLL(None), symbol) for symbol in called):
        from mdvrp.solvers.jit.compiler import provide_helpers

        provide_helpers()
    engine = binding.create_mcjit_compiler(binding.parse_assembly(""), _target_machine())
    engine.add_object_file(binding.ObjectFileRef.from_data(object_file))
    engine.finalize_object()
    _engines.append(engine)
    return _Entry(engine.get_function_address(name))
