import pandas as pd
import pytest
from helpers import ROOT

from mdvrp import InputError
from mdvrp.experiment.config import load_config
from mdvrp.experiment.plan import Experiment
from mdvrp.solvers.vdba.parameters import VdbaParameters


@pytest.fixture(autouse=True)
def in_the_project(monkeypatch):
    monkeypatch.chdir(ROOT)


def experiment(*overlays):
    return Experiment(*load_config(ROOT, overlays))


def test_the_default_is_the_papers_protocol():
    paper, jobs = pd.read_csv("config/paper/table1.csv").set_index("instance"), experiment().jobs()
    assert [(job.instance, job.seed) for job in jobs] == [(name, seed) for name in paper.index for seed in range(1, 11)]
    for job in jobs:
        assert (job.iterations, job.time_limit) == (paper.iterations[job.instance], None)
        assert VdbaParameters(**job.parameters) == VdbaParameters(neighbours=paper.neighbours[job.instance])


@pytest.mark.parametrize("name", sorted({path.stem for path in (ROOT / "config").glob("*.yaml")} - {"config", "large"}))
def test_another_experiment_writes_to_a_folder_of_its_own(name):
    assert all(path.startswith(f"results/{name}/runs/") for path in experiment(f"config/{name}.yaml").records())


def test_a_variants_values_come_first(file):
    path = file(
        "solvers: [mine]\nvariants: {mine: {solver: vdba, iterations: 7, parameters: {neighbours: 5}}}", "a.yaml"
    )
    job = experiment(path).job("mine", "p04", 1)
    assert (job.iterations, job.parameters["neighbours"]) == (7, 5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seeds: [1]\nsignificanse: 0.1", r"line 2, significanse: .*Did you mean 'significance'"),
        ("significance: 5", "line 1, significance: 5 is greater"),
        ("significance: .nan", "line 1, significance"),
        ("seeds: [1, 1]", "line 1, seeds: .*non-unique"),
        ("seeds: [1]\nseeds: [2]", "line 2.*appears twice"),
        ("vdba:\n  batts: 3", "line 2, vdba.batts: .*Did you mean 'bats'"),
        ("vdba:\n  alpha: 2", "line 2, vdba.alpha: alpha must be a number from 0 to 1"),
        ("per_instance:\n  p01: {iterations: 0}", "line 2, per_instance.p01.iterations"),
        ("per_instance:\n  p1: {iterations: 1}", "line 2, per_instance.p1: no such instance"),
        ("instances: [p99]", "'p99' is neither a file"),
        ("instances: [{file: p01, name: <b>}]", "line 1, instances.0: an instance's name cannot hold"),
        ("baselines: [PIAKO]", "Did you mean 'PIACO'"),
        ("solvers: [sisrr]", "Did you mean 'sisr'"),
        ("solvers: [pyvrp]", "needs a time_limit"),
        ("solvers: [x]\nvariants: {x: {command: 'run {out}', time_limit: 1}}", "unknown placeholder"),
        ("solvers: [GCA]\nvariants: {GCA: {solver: sisr}}", "'GCA' is also the name of published figures"),
        ("name: reference", "cannot be named"),
        ("format: 2", "format 2 is not known"),
        ("seeds: [1", "not valid YAML"),
    ],
)
def test_a_bad_config_is_rejected_by_name(file, text, message):
    with pytest.raises(InputError, match=rf"mine\.yaml.*{message}"):
        experiment(file(text, "mine.yaml"))
