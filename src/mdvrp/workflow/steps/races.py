"""For the script of adaptive tuning."""

import json
import subprocess
import sys
from functools import partial
from pathlib import Path
from typing import Any

from mdvrp.errors import InputError
from mdvrp.study.experiment.job import RunName, digest
from mdvrp.study.experiment.layout import STORE, stored_file
from mdvrp.study.experiment.plan import Experiment
from mdvrp.study.experiment.race import Race, Step
from mdvrp.study.experiment.records import read_record
from mdvrp.study.experiment.settings import ParameterValues
from mdvrp.study.experiment.store import Store
from mdvrp.study.experiment.sweeps import extremes_of
from mdvrp.study.experiment.trials import Result
from mdvrp.workflow.step import step
from mdvrp.workflow.steps.files import write_json

__all__ = ["run_race", "step", "write_json"]

RACES_FOLDER = "races"  # in the store


def run_race(training: Experiment, sweep: str, workers: int) -> dict[str, Any]:
    """Tunes one sweep, and returns its `trials` and the `importance` of its parameters."""
    tuning, store = training.settings.tuning, Store(training.settings.rerun)
    assert tuning is not None and tuning.runs is not None
    steps = [Step(instance, seed) for instance in training.cases for seed in training.seeds]
    seed = training.settings.sweeps[sweep].seed
    race = Race(training.sweeps[sweep].axes, steps, seed, _file_of_race(training, sweep, steps, store))
    trials = race.run(tuning.runs, workers, partial(_result, training, store, sweep))
    return {"trials": trials, "importance": race.importance(trials)}


def _file_of_race(training: Experiment, name: str, steps: list[Step], store: Store) -> Path:
    """It is named like a run, by all that decides the race but its number of runs."""
    sweep = training.sweeps[name]
    # The jobs of any one setting stand for all that is not swept. The experiment must know a setting to give its jobs.
    training.add(any_setting := sweep.variant_for(extremes_of(sweep.axes)[0]))
    jobs = [training.job(any_setting.label, *step) for step in steps]
    decisive = [sweep.axes, steps, training.settings.sweeps[name].seed, [job.settings_key for job in jobs]]
    if timeout := jobs[0].declaration.get("timeout"):  # no run's key holds it, but it decides which runs fail
        decisive.append(timeout)
    settings = digest(decisive)
    key, stored = f"{settings}-{jobs[0].source}", store.keys_with(RACES_FOLDER, settings)
    if stored and key not in stored and not training.settings.rerun:
        key = max(stored, key=lambda other: Path(stored_file(RACES_FOLDER, other)).stat().st_mtime)
    return Path(stored_file(RACES_FOLDER, key))


def _result(training: Experiment, store: Store, sweep: str, setting: ParameterValues, step: Step) -> Result:
    """From the store. A run that is missing is made first, in a process of its own as any other is."""
    training.add(variant := training.sweeps[sweep].variant_for(setting))
    run = store.run_of(training, RunName(variant.label, *step))
    if run.is_due:
        log = f"{STORE}/logs/{run.job.solver}/{run.key}.log"
        for file in (run.file, log):
            Path(file).parent.mkdir(parents=True, exist_ok=True)
        order = json.dumps({"sweep": sweep, "setting": setting, **step._asdict()})
        if subprocess.run([sys.executable, "-m", "mdvrp.workflow.jobs", "trial", order, run.file, log]).returncode:
            raise InputError(f"{variant.label} on {step.instance}, seed {step.seed}: the run did not end. See {log}")
    record = read_record(run.file)
    if record.starvation:
        return Result(*step, cost=None, is_left_out=True)
    return Result(*step, cost=record.checked(training.cases[step.instance].instance).cost)
