"""Lays out a ready experiment. A wheel carries the repository's own workflow, so that has one source."""

from pathlib import Path

from mdvrp.errors import InputError
from mdvrp.files import write_file

# pyproject.toml copies the same list into the wheel.
PARTS = ("Snakefile", "workflow", "profiles", "config", "instances", "examples")
_ENVIRONMENT = """\
# For `snakemake --software-deployment-method conda`, add the source from which you installed mdvrp under pip.
name: mdvrp
channels: [conda-forge]
dependencies: [python=3.11, pip]
"""


def lay_out(folder: Path) -> None:
    package = Path(__file__).parents[1]
    source = package / "template" if (package / "template").is_dir() else package.parents[1]
    paths = [path for part in PARTS for path in (source / part, *sorted((source / part).rglob("*")))]
    files = {
        folder / path.relative_to(source): path.read_bytes()
        for path in paths
        if path.is_file() and path.suffix != ".pyc"
    }
    files[folder / "environment.yml"] = _ENVIRONMENT.encode()
    try:
        for target in files:
            if target.exists():
                raise InputError(f"{target}: exists already, and nothing is overwritten. Choose a new folder.")
        for target, content in files.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            write_file(target, content)
    except OSError as error:
        raise InputError(f"{error.filename}: cannot be created: {error.strerror}.") from error
