"""A run's record: a JSON solution with its job, its machine and a checksum."""

import hashlib
import json
from pathlib import Path
from typing import Any, NamedTuple

from mdvrp.check import Report, check
from mdvrp.errors import InputError
from mdvrp.experiment.job import Job
from mdvrp.files import read_text, write_file
from mdvrp.formats import json_solution
from mdvrp.instance import Instance
from mdvrp.solution import Solution

_MEND = "Delete it, and run snakemake again to repeat that run."


class Record(NamedTuple):
    solution: Solution
    report: Report
    failure: str | None
    machine: dict[str, Any]


def _checksum(document: dict[str, Any]) -> str:
    """Of the content, so that changed line ends or indentation do no harm."""
    content = {key: value for key, value in document.items() if key != "checksum"}
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:32]


def write_record(path: Path, job: Job, solution: Solution, **facts: Any) -> None:
    settings = {key: value for key, value in job.to_document().items() if key != "parameters"}
    document = {**json_solution.to_document(solution), "parameters": job.parameters, "job": settings, **facts}
    write_file(path, json_solution.dump({**document, "checksum": _checksum(document)}))


def read_sealed(path: Path) -> dict[str, Any]:
    try:
        document = json_solution.load(read_text(path), str(path))
    except InputError as error:
        raise InputError(f"{error} {_MEND}") from error
    if document.get("checksum") != _checksum(document):
        raise InputError(f"{path}: the record does not match its checksum, so it was edited or damaged. {_MEND}")
    return document


def read_record(path: Path, job: Job, instance: Instance) -> Record:
    document = read_sealed(path)
    made_with = {**document["job"], "parameters": document["parameters"]}
    if changed := [key for key, value in vars(job).items() if made_with.get(key) != value]:
        raise InputError(f"{path}: the record is of another run: it differs in {', '.join(changed)}. {_MEND}")
    solution = json_solution.from_document(document, str(path))
    report = check(instance, solution)
    if report.feasible != solution.feasible:
        raise InputError(f"{path}: the checker disagrees with the record on whether it is feasible. {_MEND}")
    return Record(solution, report, document["failure"], document["machine"])
