"""Adaptive tuning, on a made-up solver whose best setting is known."""

import random
import threading

import pytest

from mdvrp import InputError
from mdvrp.study.experiment.race import Race, Step
from mdvrp.study.experiment.settings import SweepEntry
from mdvrp.study.experiment.sweeps import axes_of
from mdvrp.study.experiment.trials import Result, Trial
from mdvrp.study.experiment.tuning import best_settings, progress_table, ranking

RANGES = {
    "start": ["greedy", "random"],
    "knob": {"from": 0, "to": 20, "when": {"start": "greedy"}},
    "idle": {"from": 0.001, "to": 1, "log": True},
}
AXES = axes_of(SweepEntry.of({"ranges": RANGES}), {}, is_adaptive=True)
STEPS = [Step(str(size), seed) for size in (10, 100, 1000, 10_000) for seed in (1001, 1002)]


def made_up(setting, step):
    """It is best with a greedy start and `knob` at 7. Each step from there costs 1 %, and the noise is 0.1 %."""
    excess = abs(setting["knob"] - 7) if setting["start"] == "greedy" else 15
    noise = random.Random(str((setting, step))).uniform(0, 0.1)
    return Result(*step, cost=int(step.instance) * (1 + (excess + noise) / 100))


def raced(file, runs, evaluate=made_up, workers=1, seed=1):
    return Race(AXES, STEPS, seed, file).run(runs, workers, evaluate)


@pytest.mark.parametrize("seed", [1001, 1002, 1003])
def test_it_finds_the_best_setting_within_its_runs_and_drops_poor_ones_early(tmp_path, seed):
    race = Race(AXES, STEPS, seed, tmp_path / "race.json")
    trials = race.run(300, 1, made_up)
    best = best_settings({"s": trials})["s"]
    assert (best["start"], best["knob"]) == ("greedy", 7)
    assert 300 - len(STEPS) < sum(len(trial.results) for trial in trials) <= 300
    assert len(trials) > 300 / len(STEPS)
    assert all(("knob" in trial.setting) == (trial.setting["start"] == "greedy") for trial in trials)
    importance = race.importance(trials)
    assert (importance["knob"] > importance["idle"], sum(importance.values())) == (True, pytest.approx(1))
    assert progress_table({"s": trials}).excess.is_monotonic_decreasing


def test_more_runs_go_on_from_where_it_was_and_fewer_make_none(tmp_path):
    asked = []

    def noting(setting, step):
        asked.append((setting, step))
        return made_up(setting, step)

    first = raced(tmp_path / "race.json", 50, noting)
    longer = raced(tmp_path / "race.json", 100, noting)
    assert (longer[: len(first)], len(longer) > len(first)) == (first, True)
    assert raced(tmp_path / "race.json", 50, noting)[: len(first)] == first
    assert len(asked) == sum(len(trial.results) for trial in longer)


def test_a_race_that_was_cut_short_takes_its_unfinished_setting_up_again(tmp_path):
    budget = iter(range(20))

    def dying(setting, step):
        if next(budget, None) is None:
            raise KeyboardInterrupt
        return made_up(setting, step)

    with pytest.raises(KeyboardInterrupt):
        raced(tmp_path / "race.json", 50, dying)
    assert raced(tmp_path / "race.json", 50) == raced(tmp_path / "unbroken.json", 50)


def test_each_worker_makes_a_run_at_once_and_together_they_keep_the_budget(tmp_path):
    together, met = threading.Barrier(3, timeout=60), set()

    def meeting(setting, step):
        if threading.get_ident() not in met:
            met.add(threading.get_ident())
            together.wait()
        return made_up(setting, step)

    trials = raced(tmp_path / "race.json", 60, meeting, workers=3)
    assert (len(met), 60 - len(STEPS) < sum(len(trial.results) for trial in trials) <= 60) == (3, True)


def test_many_cores_do_not_start_all_settings_before_any_result_is_known(tmp_path):
    together, first_runs = threading.Barrier(24, timeout=60), []

    def meeting(setting, step):
        if len(first_runs) < 24:
            first_runs.append(str(setting))
            together.wait()
        return made_up(setting, step)

    raced(tmp_path / "race.json", 12 * len(STEPS), meeting, workers=24)
    assert len(set(first_runs)) == 3


def test_a_starved_training_run_is_named_and_favours_no_setting():
    starved = Result("hard", 1, None, is_left_out=True)
    lucky = Trial({"knob": 1}, [Result("easy", 1, 100.2), starved])
    sound = Trial({"knob": 2}, [Result("easy", 1, 100.0), Result("hard", 1, 101.0)])
    other = Trial({"knob": 3}, [Result("easy", 1, 102.0), Result("hard", 1, 100.0)])
    assert best_settings({"s": [lucky, sound, other]}) == {"s": {"knob": 2}}
    assert ranking({"s": [lucky, sound, other]}).left_out.tolist() == ["", "hard with seed 1", ""]
    with pytest.raises(InputError, match="too little processor time"):
        best_settings({"s": [Trial({"knob": 1}, [starved])]})


def test_it_ends_when_it_has_tried_every_setting_and_a_run_that_is_not_feasible_loses(tmp_path):
    axes = axes_of(SweepEntry.of({"grid": {"knob": [1, 2, 3]}}), {}, is_adaptive=True)

    def risky(setting, step):
        return Result(*step, cost=None if setting["knob"] == 1 and step == STEPS[0] else setting["knob"])

    trials = Race(axes, STEPS, 1, tmp_path / "race.json").run(1000, 1, risky)
    assert (len(trials), best_settings({"s": trials})) == (3, {"s": {"knob": 2}})


def test_a_damaged_file_is_named(file):
    with pytest.raises(InputError, match=r"race\.json: the tuning's file is damaged"):
        raced(file('{"finished": [', "race.json"), 50)
