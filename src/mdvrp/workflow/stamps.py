"""Names an empty file for each stage of the analysis, by a hash of what decides its output.

Snakemake sees neither imported code nor the config that a script reads, and it forgets `params` when `.snakemake` is
deleted. A stamp is an input whose name changes with both. The others are deleted when the workflow starts.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from mdvrp.engine.source import PACKAGE, hash_files, with_imports
from mdvrp.study.experiment import lower_bounds
from mdvrp.study.experiment.job import digest
from mdvrp.study.experiment.layout import Layout
from mdvrp.study.experiment.plan import Experiment


class Stage(NamedTuple):
    """Its scripts import the module of its name in `steps/`."""

    ignored_keys: tuple[str, ...] = ()  # of the config; any other may change the output
    templates: tuple[str, ...] = ()


_FOR_FIGURES = ("figures", "target_gap")
_FOR_TABLES = ("gaps_against", "baselines", "baseline_files", "significance", "columns", "names")
STAGES = {
    "runs": Stage(ignored_keys=(*_FOR_FIGURES, *_FOR_TABLES, "reference")),
    "tables": Stage(ignored_keys=(*_FOR_FIGURES, "reference")),
    "figures": Stage(ignored_keys=("columns", "reference")),
    "pages": Stage(templates=("study/report/templates", "study/report/latex")),
}


def stamps_folder(layout: Layout) -> Path:
    return Path(layout.logs, "stamps")


def stamps_of(experiment: Experiment, keys: Iterable[str]) -> dict[str, str]:
    """Each stage's stamp. `keys` are those of the runs and the bounds."""
    cases = [case for part in experiment.parts for case in part.cases.values()]
    data = {
        "keys": list(keys),
        "instances": [(case.fingerprint, case.is_benchmark, case.best_known) for case in cases],  # a race has no keys
        "bounds": [(lower_bounds.listed(case), lower_bounds.certified(case)) for case in cases],
        "sources": [code.source for code in experiment.code.values()],  # tell which runs other code made
        "rerun": experiment.settings.rerun if experiment.tuned else None,  # decides the tuned runs' keys
    }
    folder = stamps_folder(experiment.layout).as_posix()
    return {
        name: f"{folder}/{name}-{digest([data, _config_for(stage, experiment), _code_of(name, stage)])}"
        for name, stage in STAGES.items()
    }


def _config_for(stage: Stage, experiment: Experiment) -> dict[str, Any]:
    ignored = ("rerun", "custom", *stage.ignored_keys)
    config = {key: value for key, value in experiment.config.items() if key not in ignored}
    return config | {"order": [list(part.variants) for part in experiment.parts]}  # a hash ignores a mapping's order


def _code_of(name: str, stage: Stage) -> str:
    """A hash of the stage's module and all that it imports. The solvers count by the keys of their runs."""
    module = Path(__file__).with_name("steps") / f"{name}.py"
    folders = [PACKAGE / folder for folder in ("workflow", "study", "model", "io")]
    templates = [file for folder in stage.templates for file in (PACKAGE / folder).rglob("*.*")]
    return hash_files([*with_imports([module], [PACKAGE.parent], within=folders), *templates, PACKAGE / "version.py"])


def renew(stamps: Iterable[str], layout: Layout) -> None:
    """Makes each missing stamp now, where there are earlier results, which are then older than their input.

    Snakemake does not miss an intermediate file. Without its notes, it would take those results as up to date.
    """
    if Path(layout.logs).is_dir():
        stamps_folder(layout).mkdir(exist_ok=True)
        for stamp in map(Path, stamps):
            if not stamp.exists():
                stamp.touch()


def is_current(file: str, stamp: str) -> bool:
    """Whether the file was made since its stamp was."""
    return Path(file).is_file() and Path(stamp).is_file() and Path(file).stat().st_mtime >= Path(stamp).stat().st_mtime
