"""Chooses each sweep's best setting from the training runs alone."""

import json
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

import pandas as pd
import yaml

from mdvrp.errors import InputError
from mdvrp.files import read_text
from mdvrp.study.analysis.effects import describe
from mdvrp.study.experiment.collect import CheckedRun
from mdvrp.study.experiment.plan import Experiment
from mdvrp.study.experiment.settings import ParameterValues, Settings
from mdvrp.study.experiment.trials import Result, Trial
from mdvrp.study.experiment.variants import Variant

TrialsBySweep = Mapping[str, Sequence[Trial]]
_STARVED = (
    "too many training runs of the sweep {} got too little processor time, so no setting can be chosen. "
    "Tune with clock: cpu."
)


class Score(NamedTuple):
    """The least is the best. Of equals, that is the first that was tried."""

    not_feasible: int
    excess: float  # the percent by which its mean lies above an instance's shortest run, averaged over the instances
    number: int  # in the sweep's trials, from 0


def trials_in(training: Experiment, runs: Sequence[CheckedRun]) -> dict[str, list[Trial]]:
    """The trials of the sweeps whose settings are fixed."""
    results: dict[str, list[Result]] = defaultdict(list)
    for run in runs:
        results[run.name.variant].append(
            Result(run.name.instance, run.name.seed, run.cost, bool(run.record.starvation))
        )
    return {
        name: [Trial(variant.swept, results[variant.label]) for variant in sweep.variants]
        for name, sweep in training.sweeps.items()
    }


def read_races(files: Sequence[str]) -> dict[str, list[Trial]]:
    """The trials of the sweeps that were tuned adaptively."""
    return {sweep: list(map(Trial.from_json, race["trials"])) for sweep, race in _races(files).items()}


def best_settings(trials: TrialsBySweep) -> dict[str, ParameterValues]:
    return {sweep: own[min(_scores(sweep, own)).number].setting for sweep, own in trials.items()}


def ranking(trials: TrialsBySweep) -> pd.DataFrame:
    """Each sweep's complete trials, the best first. `left_out` names their starved runs."""
    rows = []
    for sweep, own in trials.items():
        for rank, score in enumerate(sorted(_scores(sweep, own)), start=1):
            trial = own[score.number]
            left_out = [f"{result.instance} with seed {result.seed}" for result in trial.results if result.is_left_out]
            rows.append((sweep, rank, describe(trial.setting), score.not_feasible, score.excess, ", ".join(left_out)))
    return pd.DataFrame(rows, columns=["sweep", "rank", "setting", "not_feasible", "excess", "left_out"])


def progress_table(trials: TrialsBySweep) -> pd.DataFrame:
    """Each trial that was the best so far, with the number of runs that had been made by then."""
    rows = []
    for sweep, own in trials.items():
        best = None
        for score in _scores(sweep, own):
            if best is None or score < best:
                best, tried = score, own[: score.number + 1]
                runs = sum(len(trial.results) for trial in tried)
                rows.append((sweep, runs, len(tried), describe(tried[-1].setting), score.not_feasible, score.excess))
    return pd.DataFrame(rows, columns=["sweep", "runs", "settings", "setting", "not_feasible", "excess"])


def importance_table(races: Sequence[str]) -> pd.DataFrame:
    rows = [(sweep, *share) for sweep, race in _races(races).items() for share in race["importance"].items()]
    return pd.DataFrame(rows, columns=["sweep", "parameter", "importance"])


def tuned_config(experiment: Experiment, winners: Mapping[str, ParameterValues]) -> str:
    """A config for the winners. It has the values that this experiment gave their solvers, so it needs no other."""
    variants = {
        label: _entry_of(sweep.variant_for(winners[sweep.base.label]), experiment.settings)
        for label, sweep in experiment.tuned.items()
    }
    config = {"format": 1, "solvers": list(variants), **experiment.settings.budget.as_config()}
    if experiment.settings.clock != "wall":  # the limit is in its seconds
        config["clock"] = experiment.settings.clock
    config["variants"] = variants
    text = yaml.safe_dump(config, default_flow_style=None, sort_keys=False, allow_unicode=True)
    return f"# The best setting on the training runs. Use it with --configfile.\n{text}"


def _races(files: Sequence[str]) -> dict[str, Any]:
    return {Path(file).stem: json.loads(read_text(Path(file))) for file in files}


def _scores(sweep: str, trials: Sequence[Trial]) -> list[Score]:
    """Those of the complete trials, in the order in which they were tried."""
    shortest: dict[str, float] = {}
    for trial in trials:
        for instance, costs in _costs(trial).items():
            shortest[instance] = min(*costs, shortest.get(instance, math.inf))
    if not shortest and not any(result.is_left_out for trial in trials for result in trial.results):
        raise InputError(f"no training run of the sweep {sweep} is feasible, so no setting can be chosen.")
    unfair = {instance for trial in trials if trial.is_complete for instance in _wholly_left_out(trial)}
    if shortest.keys() <= unfair:
        raise InputError(_STARVED.format(sweep))
    scores = []
    for number, trial in enumerate(trials):
        if trial.is_complete:
            counted = {instance: costs for instance, costs in _costs(trial).items() if instance not in unfair}
            excesses = [_excess(fmean(costs), shortest[instance]) for instance, costs in counted.items()]
            not_feasible = sum(result.cost is None and not result.is_left_out for result in trial.results)
            scores.append(Score(not_feasible, round(fmean(excesses), 9) if excesses else math.inf, number))
    return scores


def _wholly_left_out(trial: Trial) -> set[str]:
    """The instances on which all of its runs were starved. They count for no setting, so that all means are alike."""
    instances = {result.instance for result in trial.results}
    return instances - {result.instance for result in trial.results if not result.is_left_out}


def _costs(trial: Trial) -> dict[str, list[float]]:
    """By instance, those of the feasible runs."""
    costs = defaultdict(list)
    for result in trial.results:
        if result.cost is not None:
            costs[result.instance].append(result.cost)
    return costs


def _excess(cost: float, shortest: float) -> float:
    return 100 * (cost / shortest - 1) if shortest else 0.0


def _entry_of(variant: Variant, settings: Settings) -> dict[str, Any]:
    defaults, section = variant.solver.defaults(), settings.section(variant.solver.name)
    changed = {key: value for key, value in section.parameters.items() if value != defaults[key]}
    return {
        **(variant.declaration or {"solver": variant.solver.name}),
        **(variant.values.budget or section.budget).as_config(),
        "parameters": changed | variant.values.parameters,
    }
