"""The committed run: comparing with it, and replacing it."""

import shutil
from pathlib import Path

from mdvrp.errors import InputError
from mdvrp.experiment.layout import MAIN_EXPERIMENT, Layout
from mdvrp.experiment.plan import Experiment
from mdvrp.experiment.records import read_sealed
from mdvrp.files import replacing


def verify(experiment: Experiment) -> None:
    committed = Layout(experiment.layout.name, committed=True)
    differences = []
    for job, path in zip(experiment.jobs(), experiment.records(), strict=True):
        theirs = Path(committed.record(job.variant, job.instance, job.seed))
        ours = read_sealed(Path(path))["distance"]
        if not theirs.is_file():
            differences.append(f"{path}: the reference has no such run.")
        elif ours != (expected := read_sealed(theirs)["distance"]):
            differences.append(f"{path}: the distance is {ours}, but the reference has {expected}.")
    if differences:
        raise InputError("\n".join([f"{len(differences)} runs differ from {committed.results}.", *differences]))
    print(f"All {len(experiment.records())} distances equal those in {committed.results}.")


def refresh(experiment: Experiment) -> None:
    """Of the other experiments, only what the paper's report shows is kept beside the records, to save space."""
    layout, committed = experiment.layout, Layout(experiment.layout.name, committed=True)
    results = [*experiment.records(), layout.runs, layout.provenance]
    if layout.name == MAIN_EXPERIMENT:
        results += [*layout.table_files(), layout.report]
        figures = layout.figure_files() + layout.route_map_files(experiment.cases)
    else:
        results += [path for path in layout.table_files() if not path.endswith(".tex")]
        figures = [layout.figure("convergence")]
    copies = {Path(committed.results, Path(path).relative_to(layout.results)): path for path in results}
    copies |= {Path(committed.figures, Path(path).relative_to(layout.figures)): path for path in figures}
    for target, source in copies.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        with replacing(target) as scratch:
            shutil.copyfile(source, scratch)
    for folder in (Path(committed.results, "runs"), Path(committed.figures, "routes")):
        for path in folder.rglob("*"):
            if path.is_file() and path not in copies:
                path.unlink()
