"""A researcher's own solver, run as a command."""

import hashlib
import os
import re
import shlex
import shutil
import signal
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from mdvrp.errors import InputError, suggest
from mdvrp.experiment.job import Job
from mdvrp.formats.reading import read_solution
from mdvrp.instance import Instance
from mdvrp.solution import Solution

_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_PLACEHOLDERS = ("instance", "seed", "time", "output")
LOG_BYTES_KEPT = 20_000


class Outcome(NamedTuple):
    solution: Solution | None
    seconds: float
    failure: str | None
    log: str


def parse_command(command: str | list[str | float]) -> list[str]:
    """No shell runs it, so a value that fills a placeholder is never taken for code."""
    try:
        words = shlex.split(command) if isinstance(command, str) else [str(word) for word in command]
    except ValueError as error:
        raise InputError(f"the command cannot be split into words: {error}.") from error
    used = _PLACEHOLDER.findall(" ".join(words))
    for name in used:
        if name not in _PLACEHOLDERS:
            raise InputError(f"the command has an unknown placeholder {{{name}}}. {suggest(name, _PLACEHOLDERS)}")
    if "output" not in used:
        raise InputError("the command needs {output}, the file to which it writes its solution.")
    return words


def source_hash(words: list[str]) -> str:
    """Covers the project's files that the command names, so that editing the solver reruns it."""
    files = [word for word in words if os.path.isfile(word)]  # noqa: PTH113 (Path raises on a very long word)
    return hashlib.sha256(b"".join(Path(file).read_bytes() for file in files)).hexdigest()[:16]


def run_command(job: Job, instance: Instance) -> Outcome:
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
        # A copy, so that the solver neither learns the instance's name nor can damage its file.
        copy, output = Path(folder, "instance" + Path(job.file).suffix), Path(folder, "solution")
        shutil.copyfile(job.file, copy)
        values = {"instance": str(copy), "seed": str(job.seed), "time": f"{job.time_limit:g}", "output": str(output)}
        words = [_PLACEHOLDER.sub(lambda match: values[match[1]], word) for word in job.parameters["command"]]
        started = time.perf_counter()
        failure = _execute(words, job.parameters["timeout"], log.fileno())
        seconds, solution = time.perf_counter() - started, None
        if failure is None:
            try:
                solution = read_solution(output, instance)
            except InputError as error:
                failure = f"wrote no readable solution: {str(error).replace(str(output), 'its output')}"
        log.seek(max(log.seek(0, os.SEEK_END) - LOG_BYTES_KEPT, 0))
        return Outcome(solution, seconds, failure, log.read().decode(errors="replace"))


def _execute(words: list[str], timeout: float, log: int) -> str | None:
    try:
        process = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True)
    except OSError as error:
        return f"could not start {words[0]}: {error.strerror}"
    try:
        status = process.wait(timeout)
    except subprocess.TimeoutExpired:
        return f"was stopped after {timeout:g} s"
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)  # its children too
        process.wait()
    return None if status == 0 else f"exited with status {status}"
