"""Runs a user's solver in a process of its own, which cannot outlive its job or fill the disk with its log."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, NamedTuple

import psutil

from mdvrp.engine.jit import COMPILING_FLAG

LOG_BYTES_KEPT = 20_000
_POLL_SECONDS = 0.2
_LONGEST_COMPILATION = 600


class Ending(NamedTuple):
    seconds: float
    failure: str | None
    log: str  # its end


def default_timeout(time_limit: float | None, clock: str = "wall") -> float:
    """In seconds of wall time. On a busy machine, a second of processor time takes several."""
    if time_limit is None:
        return 3600
    return (10 if clock == "cpu" else 2) * time_limit + 10


def childrens_processor_seconds() -> float:
    """The processor time of the child processes that have ended, and of theirs. Windows does not tell it."""
    times = os.times()
    return times.children_user + times.children_system


def processor_seconds() -> float:
    """The processor time of this process, of its children that have ended, and of the workers of its pools."""
    of_workers = 0.0
    for worker in multiprocessing.active_children():  # a search for all children would be too slow for a solver's loop
        with suppress(psutil.Error):
            times = psutil.Process(worker.pid).cpu_times()
            of_workers += times.user + times.system
    return time.process_time() + childrens_processor_seconds() + of_workers


def run_process(words: list[str], timeout: float, scratch: Path) -> Ending:
    flag, tail, started = scratch / "compiling", bytearray(), time.perf_counter()
    # A job finds the programs of its own environment, whether or not that is activated.
    path = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
    with _interrupted_by_signals():
        try:
            process = subprocess.Popen(
                words,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                env={**os.environ, "PATH": path, COMPILING_FLAG: str(flag)},
                start_new_session=True,
            )
        except OSError as error:
            return Ending(0.0, f"could not start {words[0]}: {error.strerror}", "")
        reader = threading.Thread(target=_keep_tail, args=(process.stdout, tail), daemon=True)
        try:
            reader.start()
            status = _wait(process, timeout, flag)
            seconds = time.perf_counter() - started
        finally:
            _kill_with_children(process)
    reader.join(1)  # a process that escaped may hold the pipe open
    failure = None
    if status is None:
        failure = f"was stopped after {timeout:g} s"
    elif status != 0:
        failure = f"exited with status {status}"
    return Ending(seconds, failure, bytes(tail).decode(errors="replace"))


def _wait(process: subprocess.Popen[bytes], timeout: float, flag: Path) -> int | None:
    """The exit status, or None at the timeout. The time in which it compiles our kernels does not count."""
    started, excused = time.perf_counter(), 0.0
    while (left := timeout + excused - (time.perf_counter() - started)) > 0:
        with suppress(subprocess.TimeoutExpired):
            return process.wait(min(left, _POLL_SECONDS))
        if flag.exists():
            excused = min(excused + _POLL_SECONDS, _LONGEST_COMPILATION)
    return None


def _keep_tail(pipe: IO[bytes], tail: bytearray) -> None:
    with pipe:
        while chunk := os.read(pipe.fileno(), 1 << 16):
            tail += chunk
            del tail[:-LOG_BYTES_KEPT]


def _kill_with_children(process: subprocess.Popen[bytes]) -> None:
    if process.returncode is None:
        with suppress(psutil.Error):
            for child in psutil.Process(process.pid).children(recursive=True):
                with suppress(psutil.Error):
                    child.kill()
    if hasattr(os, "killpg"):  # this also reaches the children of a solver that has ended
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.wait()


@contextmanager
def _interrupted_by_signals() -> Iterator[None]:
    """Turns a signal to stop into Ctrl-C. SIGTERM would end this process, and leave the solver running."""

    def interrupt(*_: Any) -> None:
        raise KeyboardInterrupt

    names = ("SIGTERM", "SIGHUP") if threading.current_thread() is threading.main_thread() else ()
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    earlier = {
        number: signal.signal(number, interrupt) for number in numbers if signal.getsignal(number) == signal.SIG_DFL
    }
    try:
        yield
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
