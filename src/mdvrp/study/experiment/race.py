"""Adaptive tuning. Optuna's sampler proposes settings, and Wilcoxon's test drops one once it is behind the best."""

import json
import math
import random
import threading
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution, IntDistribution

from mdvrp.errors import InputError
from mdvrp.files import read_text, write_file
from mdvrp.study.experiment.job import digest
from mdvrp.study.experiment.settings import ParameterValues
from mdvrp.study.experiment.sweeps import Axis
from mdvrp.study.experiment.trials import Result, Trial

FORMAT = 1
P_THRESHOLD = 0.1  # Optuna's default. With it, a setting can lose after four runs
NOT_FEASIBLE = 1000.0  # the loss of such a run: as if its cost were e^10 times the usual
# A sampler that proposes so many known settings in a row has nothing new to try.
MOST_REPEATS = 100
# However many cores there are, the budget lasts for so many settings one after the other, or nothing could be learnt.
FEWEST_ROUNDS = 4


class Step(NamedTuple):
    instance: str
    seed: int


class _Crew(NamedTuple):
    """What makes the runs. Where there are more cores than settings, each setting makes several at once."""

    cores: ThreadPoolExecutor
    evaluate: Callable[[ParameterValues, Step], Result]
    steps_at_once: int


class Race:
    """The search of one sweep. It is saved in `file` after each change, and goes on from there."""

    def __init__(self, axes: Sequence[Axis], steps: Sequence[Step], seed: int, file: Path) -> None:
        self._axes, self._steps, self._seed, self._file = axes, steps, seed, file
        self._finished: list[Trial] = []
        self._unfinished: list[ParameterValues] = []  # running, or cut short by a kill
        self._running: list[ParameterValues] = []
        self._usual_costs: dict[str, float] = {}  # each instance's first, which makes their losses comparable
        self._changed = threading.Condition()  # guards all the above, and the study
        self._is_over = False
        if file.is_file():
            self._load()
        optuna.logging.set_verbosity(optuna.logging.WARNING)
        self._study = self._study_of(self._finished)
        for setting in self._unfinished:
            self._study.enqueue_trial(setting)

    def run(self, runs: int, workers: int, evaluate: Callable[[ParameterValues, Step], Result]) -> list[Trial]:
        """Returns the trials within that many runs, in the order in which they ended. Each worker makes one run."""
        settings_at_once = min(workers, max(runs // len(self._steps) // FEWEST_ROUNDS, 1))
        with ThreadPoolExecutor(workers) as cores, ThreadPoolExecutor(settings_at_once) as pool:
            crew = _Crew(cores, evaluate, steps_at_once=math.ceil(workers / settings_at_once))
            try:
                for future in [pool.submit(self._work, runs, crew) for _ in range(settings_at_once)]:
                    future.result()
            finally:
                self._end()
        trials = list(self._finished)
        while _runs_in(trials) > runs:  # an earlier config allowed more
            trials.pop()
        return trials

    def importance(self, trials: Sequence[Trial]) -> dict[str, float]:
        """Each parameter's share in what sets the best settings apart from all that were tried, by PED-ANOVA."""
        tried = [axis.parameter for axis in self._axes if any(axis.parameter in trial.setting for trial in trials)]
        if len(trials) < 2:
            return dict.fromkeys(tried, 1 / len(tried))
        evaluator = optuna.importance.PedAnovaImportanceEvaluator()
        return optuna.importance.get_param_importances(self._study_of(trials), evaluator=evaluator, params=tried)

    def _work(self, runs: int, crew: _Crew) -> None:
        try:
            while asked := self._next(runs):
                self._race(*asked, crew)
        except BaseException:
            self._end()  # the other workers must not wait for this one
            raise

    def _end(self) -> None:
        with self._changed:
            self._is_over = True
            self._changed.notify_all()

    def _next(self, runs: int) -> tuple[optuna.Trial, ParameterValues] | None:
        """A new setting, if the runs that are left would let it go the whole way."""
        with self._changed:
            while _runs_in(self._finished) + (len(self._running) + 1) * len(self._steps) > runs:
                if self._is_over or not self._running:
                    return None
                self._changed.wait()  # a running setting may lose early, and leave its runs
            for attempt in range(MOST_REPEATS):
                if self._is_over:
                    break
                # Seeded by the progress so far, so that a race which was stopped goes on as it would have.
                seed = int(digest([self._seed, len(self._finished), len(self._running), attempt])[:7], 16)
                # After a repeat, a random setting: the sampler would propose its favourite again and again.
                sampler = optuna.samplers.RandomSampler if attempt else optuna.samplers.TPESampler
                self._study.sampler = sampler(seed=seed)
                asked = self._study.ask()
                setting = self._suggested(asked)
                if setting not in (*self._running, *(trial.setting for trial in self._finished)):
                    self._running.append(setting)
                    if setting not in self._unfinished:
                        self._unfinished.append(setting)
                    self._save()
                    return asked, setting
                self._study.tell(asked, state=optuna.trial.TrialState.FAIL)
            return None

    def _suggested(self, asked: optuna.Trial) -> ParameterValues:
        setting: ParameterValues = {}
        for axis in self._axes:
            if not axis.applies_to(setting):
                continue
            if axis.values:
                setting[axis.parameter] = asked.suggest_categorical(axis.parameter, axis.values)
            elif axis.whole:
                setting[axis.parameter] = asked.suggest_int(axis.parameter, int(axis.low), int(axis.high), log=axis.log)
            else:
                value = asked.suggest_float(axis.parameter, axis.low, axis.high, log=axis.log)
                setting[axis.parameter] = axis.rounded(value)
        return setting

    def _race(self, asked: optuna.Trial, setting: ParameterValues, crew: _Crew) -> None:
        # Each setting has its own order, so that no instance decides all early losses.
        order = random.Random(digest(setting)).sample(self._steps, len(self._steps))
        results: list[Result] = []
        for first in range(0, len(order), crew.steps_at_once):
            if self._is_over:
                return
            new = list(crew.cores.map(partial(crew.evaluate, setting), order[first : first + crew.steps_at_once]))
            results += new
            with self._changed:
                for result in new:
                    if result.cost is not None:
                        self._usual_costs.setdefault(result.instance, result.cost)
                for number, loss in self._losses(new).items():
                    asked.report(loss, number)
                if asked.should_prune():
                    break
        with self._changed:
            trial = Trial(setting, results, is_complete=len(results) == len(order))
            self._study.tell(asked, self._value(trial, self._study))
            self._finished.append(trial)
            self._running.remove(setting)
            self._unfinished.remove(setting)
            self._save()
            self._changed.notify_all()

    def _losses(self, results: Sequence[Result]) -> dict[int, float]:
        """By step, about the percent by which the run costs more than the instance's usual cost."""
        losses = {}
        for result in results:
            number = self._steps.index(Step(result.instance, result.seed))
            if result.cost is not None:
                losses[number] = 100 * (
                    math.log(result.cost + 1e-9) - math.log(self._usual_costs[result.instance] + 1e-9)
                )
            elif not result.is_left_out:
                losses[number] = NOT_FEASIBLE
        return losses

    def _value(self, trial: Trial, study: optuna.Study) -> float:
        """Its mean loss. For a trial that lost early, the best one's, and how far behind that it was.

        This only guides the sampler, which needs a number that later runs do not change. `tuning.py` picks the winner.
        """
        losses = self._losses(trial.results)
        if trial.is_complete:
            return fmean(losses.values()) if losses else NOT_FEASIBLE
        best = study.best_trial.intermediate_values
        behind = [loss - best[number] for number, loss in losses.items() if number in best]
        return study.best_value + max(fmean(behind or [0.0]), 1e-9)

    def _study_of(self, trials: Sequence[Trial]) -> optuna.Study:
        with warnings.catch_warnings(action="ignore", category=optuna.exceptions.ExperimentalWarning):
            study = optuna.create_study(pruner=optuna.pruners.WilcoxonPruner(p_threshold=P_THRESHOLD))
        distributions = {axis.parameter: _distribution(axis) for axis in self._axes}
        for trial in trials:
            known = optuna.trial.create_trial(
                params=trial.setting,
                distributions={name: distributions[name] for name in trial.setting},
                value=self._value(trial, study),
                intermediate_values=self._losses(trial.results),
            )
            study.add_trial(known)
        return study

    def _save(self) -> None:
        state = {"finished": self._finished, "unfinished": self._unfinished, "usual_costs": self._usual_costs}
        self._file.parent.mkdir(parents=True, exist_ok=True)
        write_file(self._file, json.dumps({"format": FORMAT, **state}))

    def _load(self) -> None:
        try:
            state: dict[str, Any] = json.loads(read_text(self._file))
            self._finished = [Trial.from_json(trial) for trial in state["finished"]]
            self._unfinished, self._usual_costs = state["unfinished"], state["usual_costs"]
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(f"{self._file}: the tuning's file is damaged. Delete it: its runs are kept.") from error


def _runs_in(trials: Sequence[Trial]) -> int:
    return sum(len(trial.results) for trial in trials)


def _distribution(axis: Axis) -> BaseDistribution:
    if axis.values:
        return CategoricalDistribution(axis.values)
    if axis.whole:
        return IntDistribution(int(axis.low), int(axis.high), log=axis.log)
    return FloatDistribution(axis.low, axis.high, log=axis.log)
