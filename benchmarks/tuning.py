"""Adaptive tuning against a fixed sample, with equal numbers of runs. Both tune VDBA for a short time limit.

It calls the workflow's own tuning code, but makes the runs in this process, since starting one would outlast them.
"""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path
from statistics import fmean

import pandas as pd

import mdvrp
from mdvrp.solvers.protocol import Request
from mdvrp.solvers.registry import find_solver
from mdvrp.solvers.solving import run_checked
from mdvrp.study.experiment.race import Race, Step
from mdvrp.study.experiment.settings import ParameterValues, SweepEntry
from mdvrp.study.experiment.sweeps import axes_of, settings_of
from mdvrp.study.experiment.trials import Result, Trial
from mdvrp.study.experiment.tuning import best_settings

INSTANCES = Path(__file__).parent.parent / "instances"
VDBA = find_solver("vdba")
SECONDS, RUNS, TUNING_SEEDS = 0.1, 240, range(1, 6)
RANGES = {
    "bats": {"from": 1, "to": 60, "log": True},
    "max_trials": {"from": 50, "to": 20_000, "log": True},
    "neighbours": {"from": 5, "to": 120, "log": True},
    "theta_factor": {"from": 1, "to": 16, "log": True},
}
TRAINING = [Step(name, seed) for name in ("p01", "p04", "p06", "p12") for seed in (1001, 1002)]
HELD_OUT = [Step(name, seed) for name in ("p03", "p15", "p18", "pr01", "pr02", "pr07") for seed in range(1, 11)]


@cache
def instance_named(name: str) -> mdvrp.Instance:
    return mdvrp.read(INSTANCES / f"{name}.txt").anonymous()


def run(setting: ParameterValues, step: Step) -> Result:
    request = Request(step.seed, None, SECONDS, VDBA.settings(setting), clock="cpu")
    (solution,) = run_checked(VDBA, instance_named(step.instance), request).solutions
    return Result(*step, cost=solution.cost if solution.feasible else None)


def tuned_adaptively(seed: int) -> list[Trial]:
    axes = axes_of(SweepEntry.of({"ranges": RANGES}), VDBA.defaults(), is_adaptive=True)
    with tempfile.TemporaryDirectory() as folder:
        return Race(axes, TRAINING, seed, Path(folder, "race.json")).run(RUNS, 1, run)


def tuned_by_a_sample(seed: int) -> list[Trial]:
    sweep = SweepEntry.of({"ranges": RANGES, "samples": RUNS // len(TRAINING), "seed": seed})
    settings = settings_of(sweep, axes_of(sweep, VDBA.defaults()))
    return [Trial(setting, [run(setting, step) for step in TRAINING]) for setting in settings]


def held_out(setting: ParameterValues) -> str:
    best_known = pd.read_csv(INSTANCES / "best-known.csv", index_col="instance").best_known
    results = [run(setting, step) for step in HELD_OUT]
    gaps = [100 * (result.cost / best_known[result.instance] - 1) for result in results if result.cost is not None]
    return f"{len(gaps)} of {len(results)} feasible, mean gap {fmean(gaps or [float('nan')]):.2f} %, with {setting}"


def compare(seed: int) -> str:
    lines = []
    for name, tune in (("adaptive", tuned_adaptively), ("fixed", tuned_by_a_sample)):
        trials = tune(seed)
        winner = best_settings({name: trials})[name]
        lines.append(f"seed {seed}, {name}, {len(trials)} settings: {held_out(winner)}")
    return "\n".join(lines)


if __name__ == "__main__":
    print(f"untuned: {held_out({})}", flush=True)
    with ProcessPoolExecutor(2) as processes:
        print(*processes.map(compare, TUNING_SEEDS), sep="\n")
