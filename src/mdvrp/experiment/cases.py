"""The instances of an experiment, read before any job starts."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from mdvrp.errors import InfeasibleError, InputError
from mdvrp.experiment.job import fingerprint
from mdvrp.formats.reading import read
from mdvrp.instance import Instance
from mdvrp.solvers.feasibility import require_solvable


@dataclass(frozen=True)
class Case:
    instance: Instance
    file: str
    options: dict[str, Any]
    fingerprint: str
    best_known: float | None
    is_benchmark: bool  # published figures under its name apply to it

    @property
    def files(self) -> list[str]:
        return [self.file, *([self.options["matrix"]] if "matrix" in self.options else [])]


def bundled(name: str) -> Path:
    return Path("instances") / f"{name}.txt"


def load_case(entry: str | dict[str, Any], where: str) -> Case:
    """An entry is a name in instances/, a path, or a mapping with the path and the flags of `mdvrp solve`."""
    options: dict[str, Any] = {"file": entry} if isinstance(entry, str) else dict(entry)
    file, best_known = options.pop("file"), options.pop("best_known", None)
    path = next((path for path in (bundled(file), Path(file), Path("instances") / file) if path.is_file()), None)
    if path is None:
        raise InputError(f"{where}: '{file}' is neither a file nor the name of one in instances/.")
    name = options.pop("name", path.stem)
    if (
        not name.strip(". ")
        or not name.isprintable()
        or re.search(r"[/\\]", name)
        or re.search("[{}<>]", f"{name}{path}")
    ):
        raise InputError(f"{where}: an instance's name cannot hold slashes, nor its name or path {{ }} < >: {name!r}.")
    instance = replace(read(path, **options), name=name)
    try:
        require_solvable(instance)
    except InfeasibleError as error:
        raise InfeasibleError(f"{path}: no solution can exist: {error}") from error
    mark = fingerprint(instance)
    is_benchmark = (path == bundled(name) and not options) or (
        bundled(name).is_file() and fingerprint(read(bundled(name))) == mark
    )
    return Case(instance, path.as_posix(), options, mark, best_known, is_benchmark)
