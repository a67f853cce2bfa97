"""Finds an experiment's records, and says which runs are finished."""

import json
import zipfile
import zlib
from contextlib import suppress
from enum import Enum
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from mdvrp.engine.source import PACKAGE
from mdvrp.errors import InputError
from mdvrp.experiment.job import Job
from mdvrp.experiment.layout import Layout
from mdvrp.experiment.plan import Experiment
from mdvrp.experiment.records import MEND, Document, differences, unseal
from mdvrp.files import decode, read_bytes, replacing
from mdvrp.version import __version__

Key = tuple[str, str, int]


class Stored(NamedTuple):
    source: str
    data: bytes
    archived: bool

    def document(self) -> Document:
        try:
            return unseal(decode(self.data, Path(self.source)), self.source)
        except InputError as error:
            raise InputError(str(error) if MEND in str(error) else f"{error} {MEND}") from error


class Shelf:
    """A record is a file under `runs/`, or else a member of `runs.zip`."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout

    @cached_property
    def _archived(self) -> dict[str, bytes]:
        if not Path(self.layout.archive).is_file():
            return {}
        try:
            with zipfile.ZipFile(self.layout.archive) as archive:
                return {name: archive.read(name) for name in archive.namelist()}
        except (zipfile.BadZipFile, zlib.error, OSError, EOFError) as error:
            raise InputError(f"{self.layout.archive}: the archive is damaged. Copy it again, or delete it.") from error

    def find(self, key: Key) -> Stored | None:
        path = Path(self.layout.record(*key))
        if path.is_file():
            return Stored(path.as_posix(), read_bytes(path), archived=False)
        data = self._archived.get(_member(key))
        return None if data is None else Stored(f"{self.layout.archive}: {_member(key)}", data, archived=True)

    def get(self, key: Key) -> Stored:
        if (stored := self.find(key)) is None:
            raise InputError(f"{self.layout.record(*key)}: the record is missing. Run snakemake again to make it.")
        return stored


def _member(key: Key) -> str:
    return "runs/{}/{}/{}.json".format(*key)


def write_archive(path: Path, records: dict[Key, bytes]) -> None:
    """The same records give the same bytes."""
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        for key, data in sorted(records.items()):
            archive.writestr(zipfile.ZipInfo(_member(key)), data, zipfile.ZIP_DEFLATED, 9)


class State(Enum):
    CURRENT = "current"
    KEPT = "made by another version of the solver, and kept"
    DAMAGED = "damaged, or of another run"  # the analysis names it; nothing is overwritten
    MISSING = "not run yet"
    CHANGED = "its instance or settings have changed"
    EDITED = "its solver's code has changed"

    @property
    def is_due(self) -> bool:
        return self in (State.MISSING, State.CHANGED, State.EDITED)


class Standing(NamedTuple):
    state: State
    stored: Stored | None = None
    document: Document | None = None
    problem: str = ""


def survey(experiment: Experiment, only: Job | None = None) -> dict[Key, Standing]:
    shelf, analysed = Shelf(experiment.layout), _sources_last_analysed(experiment.layout)
    standings: dict[Key, Standing] = {}
    for job in experiment.jobs() if only is None else [only]:
        stored = shelf.find(job.key)
        if stored is None or (job.variant == experiment.tuned and experiment.winner is None):
            standings[job.key] = Standing(State.MISSING)
            continue
        try:
            document = stored.document()
            _require_own(document, job, stored.source)
        except InputError as error:
            standings[job.key] = Standing(State.DAMAGED, stored, problem=str(error))
            continue
        timed_by = standings[job.equal_time, job.instance, job.seed] if job.equal_time else None
        if _has_changed(experiment, job, document, timed_by):
            state = State.CHANGED
        elif document["job"]["source"] == job.source:
            state = State.CURRENT
        else:
            is_own = experiment.variants[job.variant].solver.is_users
            edited = is_own or experiment.config.get("rerun") or _was_edited(job, stored, document, analysed)
            state = State.EDITED if edited else State.KEPT
        standings[job.key] = Standing(state, stored, document)
    return standings


def _require_own(document: Document, job: Job, source: str) -> None:
    made_for = document.get("job", {})
    if wrong := [key for key in ("variant", "instance", "seed") if made_for.get(key) != getattr(job, key)]:
        raise InputError(f"{source}: the record is of another run: it differs in {', '.join(wrong)}. {MEND}")


def _has_changed(experiment: Experiment, job: Job, document: Document, timed_by: Standing | None) -> bool:
    if differences(document, job, experiment.variants[job.variant].solver):
        return True
    if document["failure"] and document["job"].get("declaration", job.declaration) != job.declaration:
        return True  # a longer timeout may let it finish
    if timed_by is None or timed_by.state is State.DAMAGED:
        return False
    return (
        timed_by.state.is_due or document.get("equal_time", {}).get("allowed") != (timed_by.document or {})["seconds"]
    )


def _was_edited(job: Job, stored: Stored, document: Document, analysed: dict[str, str]) -> bool:
    """Code that differs under one version number was edited. An installed wheel is only ever upgraded."""
    if stored.archived or (PACKAGE / "template").is_dir():
        return False
    return document["mdvrp"] == __version__ or analysed.get(job.solver, job.source) != job.source


def _sources_last_analysed(layout: Layout) -> dict[str, str]:
    """The solvers' code when this version last analysed the runs. It shows an edit made after an upgrade."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        provenance = json.loads(Path(layout.provenance).read_bytes())
        if provenance["mdvrp"] == __version__:
            return dict(provenance["sources"])
    return {}
