"""Files that a release wrote must open in every later one. Never renew these samples: add a folder."""

import pytest
from helpers import INPUTS, ROOT, benchmark

import mdvrp
from mdvrp.experiment.config import load_config
from mdvrp.experiment.plan import Experiment
from mdvrp.experiment.records import read_sealed

STORED = ROOT / "tests/stored/format-1"


@pytest.mark.parametrize("extension", ["json", "res", "sol"])
def test_a_solution_opens(extension):
    instance = mdvrp.read(INPUTS / "stops.csv")
    report = mdvrp.check(instance, mdvrp.read_solution(STORED / f"solution.{extension}", instance))
    assert report.feasible
    assert report.distance == pytest.approx(385.7092, abs=1e-4)


def test_a_run_record_opens_whole():
    assert read_sealed(STORED / "record.json")["job"]["iterations"] == 100
    solution = mdvrp.read_solution(STORED / "record.json", benchmark("p01"))
    assert mdvrp.check(benchmark("p01"), solution).feasible
    assert (solution.solver, solution.seed, solution.iterations, solution.parameters["bats"]) == ("vdba", 1, 100, 30)
    assert solution.trace[-1].distance == pytest.approx(solution.distance, abs=1e-4)


def test_a_config_with_every_key_opens(monkeypatch):
    monkeypatch.chdir(ROOT)
    experiment = Experiment(*load_config(ROOT, [STORED / "config.yaml"]))
    assert len(experiment.jobs()) == 2 * 2 * 5
    job = experiment.job("few-bats", "p01", 2)
    assert (job.iterations, job.time_limit, job.parameters["bats"], job.parameters["neighbours"]) == (5, 2, 3, 20)


def test_a_newer_format_is_refused_by_name(file):
    newer = file((STORED / "solution.json").read_text().replace('"format": 1', '"format": 2'), "newer.json")
    with pytest.raises(mdvrp.InputError, match=r"newer\.json: format 2 is not known"):
        mdvrp.read_solution(newer, mdvrp.read(INPUTS / "stops.csv"))
