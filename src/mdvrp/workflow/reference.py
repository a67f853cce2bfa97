"""The committed run: comparing with it, and replacing it."""

from pathlib import Path

from mdvrp.errors import InputError
from mdvrp.experiment.layout import MAIN_EXPERIMENT, Layout
from mdvrp.experiment.plan import Experiment
from mdvrp.experiment.store import Shelf, write_archive
from mdvrp.files import read_bytes, write_file
from mdvrp.report import catalogue


def verify(experiment: Experiment) -> None:
    committed = Layout(experiment.layout.name, committed=True)
    ours, theirs = Shelf(experiment.layout), Shelf(committed)
    differences = []
    for job in experiment.jobs():
        own, other = ours.get(job.key), theirs.find(job.key)
        if other is None:
            differences.append(f"{own.source}: the reference has no such run.")
        elif (distance := own.document()["distance"]) != (expected := other.document()["distance"]):
            differences.append(f"{own.source}: the distance is {distance}, but the reference has {expected}.")
    if differences:
        raise InputError("\n".join([f"{len(differences)} runs differ from {committed.results}.", *differences]))
    print(f"All {len(experiment.jobs())} distances equal those in {committed.results}.")


def refresh(experiment: Experiment) -> None:
    """Of the other experiments, only the records, the tables and what the paper's report shows are kept."""
    layout, committed = experiment.layout, Layout(experiment.layout.name, committed=True)
    results = [layout.provenance, *catalogue.table_files(experiment), *([layout.tuned] if experiment.tuned else [])]
    figures = catalogue.figure_files(experiment)
    files: dict[Path, bytes] = {}
    if layout.name == MAIN_EXPERIMENT:
        results.append(layout.report)
        figures += catalogue.route_map_files(experiment)
        shelf = Shelf(layout)
        files |= {Path(committed.record(*job.key)): shelf.get(job.key).data for job in experiment.jobs()}
    else:
        results = [path for path in results if not path.endswith(".tex")]
        figures = [path for path in figures if path in map(layout.figure, catalogue.SUMMARY_FIGURES)]
    for paths, own, kept in (
        (results, layout.results, committed.results),
        (figures, layout.figures, committed.figures),
    ):
        files |= {Path(kept, Path(path).relative_to(own)): read_bytes(Path(path)) for path in paths}
    for target, content in files.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        write_file(target, content)
    for part in filter(None, (None if layout.name == MAIN_EXPERIMENT else experiment, experiment.training)):
        shelf, archive = Shelf(part.layout), Path(Layout(part.layout.name, committed=True).archive)
        archive.parent.mkdir(parents=True, exist_ok=True)
        write_archive(archive, {job.key: shelf.get(job.key).data for job in part.jobs()})
    for folder in (
        Path(committed.results, "runs"),
        Path(committed.results, "tables"),
        Path(committed.figures, "routes"),
    ):
        for path in folder.rglob("*"):
            if path.is_file() and path not in files:
                path.unlink()
