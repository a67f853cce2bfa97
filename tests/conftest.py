import os
from typing import NamedTuple

import pytest

from mdvrp.cli.main import main
from mdvrp.solvers.solving import COMPILING

# The tests start hundreds of processes, and each would compile the package's source again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return Outcome(status, out, err.replace(f"{COMPILING}\n", ""))  # which test comes first varies

    return run


@pytest.fixture
def file(tmp_path):
    def write(content, name="input.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write
