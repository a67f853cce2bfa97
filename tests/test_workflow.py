import json
import re
import shutil
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml
from helpers import INPUTS, ROOT
from project import Project

import mdvrp

pytestmark = pytest.mark.xdist_group("workflow")
PER_INSTANCE = {name: {"iterations": 3} for name in ("p01", "p02", "p03")}
BUDGET = {"iterations": None, "per_instance": PER_INSTANCE}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("finished"), **BUDGET)
    project.first_output = project.run()
    return project


@pytest.fixture
def project(finished):
    yield finished
    finished.configure(**BUDGET)


def test_one_command_gives_the_papers_tables_and_figures(project):
    for name, papers in (("table1", "table1"), ("table3", "table3"), ("table4", "tables4-5"), ("table5", "tables4-5")):
        columns = list(pd.read_csv(ROOT / f"config/paper/{papers}.csv").columns)
        assert list(project.table(name).columns[: len(columns)]) == columns
        assert r"\toprule" in (project.results / f"tables/{name}.tex").read_text()
    distances = [project.records()[f"vdba/p02/{seed}.json"]["distance"] for seed in (1001, 1002)]
    assert project.table("table1").s_avg[1] == pytest.approx(sum(distances) / 2)
    assert set(project.table("table3").algorithm) == {"VDBA (ours)", "VDBA (paper)", "GCA", "PIACO", "TSVCG"}
    for name in ("fig1", "fig5", "fig6", "routes/p03"):
        assert (project.folder / f"figures/tiny/{name}.pdf").read_bytes().startswith(b"%PDF")
    page = (project.results / "report.html").read_text()
    assert page.count("<img") == page.count('src="data:image/png') == 9
    assert "://" not in page


def test_a_record_is_the_solution_that_the_library_finds(project):
    instance = mdvrp.read(ROOT / "instances/p01.txt")
    stored = mdvrp.read_solution(project.results / "runs/vdba/p01/1001.json", instance)
    assert stored.routes == mdvrp.solve(instance, "vdba", seed=1001, iterations=3, neighbours=40).routes


def test_a_second_run_does_nothing(project):
    output = project.run()
    assert "Nothing to be done" in output
    assert output.endswith("The report is results/tiny/report.html\n")


def test_the_user_is_told_the_size_first_and_the_report_last_with_no_lists_of_files(project):
    assert "Experiment tiny has 6 runs: 6 to do." in "".join(project.first_output.splitlines()[:3])
    assert project.first_output.endswith("The report is results/tiny/report.html\n")
    assert "table1.csv" not in project.first_output
    project.configure(iterations=None, time_limit=599)
    assert "6 to do. They take about 30 min on 2 cores." in project.run("--dry-run")


def test_forcing_the_rule_repeats_every_run(project):
    assert project.planned("--forcerun", "solve")["solve"] == 6


def test_a_record_can_be_asked_for_by_its_path(project):
    project.configure(**BUDGET, seeds=[7])
    project.run("results/tiny/runs/vdba/p01/7.json")
    assert project.records()["vdba/p01/7.json"]["seed"] == 7


def test_a_yaml_syntax_error_has_its_line(project):
    (project.folder / "tiny.yaml").write_text("seeds: 2\nvdba:\n  bats: 3\n alpha: 1\n")
    output = project.run(succeeds=False)
    assert output.splitlines()[-1].startswith("error: tiny.yaml, line 4: this is not valid YAML")
    assert "Traceback" not in output


def test_a_deleted_record_is_made_again(project, tmp_path):
    record = project.results / "runs/vdba/p02/1001.json"
    shutil.move(record, tmp_path / "aside")
    try:
        assert project.planned()["solve"] == 1
    finally:
        shutil.move(tmp_path / "aside", record)


def test_a_new_seed_runs_once_per_instance(project):
    project.configure(**BUDGET, seeds=[1001, 1002, 1003])
    assert project.planned()["solve"] == 3


def test_changing_one_instances_iterations_runs_once_per_seed(project):
    project.configure(iterations=None, per_instance=PER_INSTANCE | {"p02": {"iterations": 4}})
    assert project.planned()["solve"] == 2


@pytest.mark.parametrize(
    ("edited", "runs"),
    [("plots/charts.py", None), ("engine/rng.py", 6), ("solvers/sisr/ruin.py", None), ("solvers/vdba/flight.py", 6)],
)
def test_an_edit_reruns_only_the_runs_that_it_affects(project, tmp_path, edited, runs):
    package = shutil.copytree(Path(mdvrp.__file__).parent, tmp_path / "mdvrp")
    with (package / edited).open("a") as file:
        file.write("# edited\n")
    planned = project.planned(PYTHONPATH=str(tmp_path))
    assert planned.get("solve") == runs
    assert ("figures" in planned) == ("sisr" not in edited)


def test_a_misspelt_key_stops_everything_without_a_traceback(project):
    project.configure(seed=[1])
    output = project.run(succeeds=False)
    assert "unknown key 'seed'. Did you mean 'seeds'?" in output
    assert "Traceback" not in output


def test_verify_passes_on_the_reference_and_fails_on_other_distances(tmp_path):
    project = Project(tmp_path, instances=["p01"], seeds=[1001])
    project.work().run("reference")
    assert "All 1 distances equal" in project.run("verify")
    project.configure(instances=["p01"], seeds=[1001], iterations=30)
    assert "but the reference has" in project.run("verify", succeeds=False)


def test_the_example_of_an_outside_solver_runs_and_joins_the_main_report(tmp_path):
    own = yaml.safe_load((ROOT / "examples/own-solver.yaml").read_text()) | {"iterations": None, "time_limit": 0.1}
    project = Project(tmp_path, name="own-solver", **own)
    page = project.page()
    assert project.table("table5")[["baseline", "instances"]].to_numpy().tolist() == [
        ["nearest-neighbour", 3],
        ["He et al. 2014", 3],
    ]
    assert "The budget of a run is 0.1 s." in page
    assert not re.search("claim|Neighbours|Group|VDBA", page.partition("Provenance</h2>")[0])
    page = project.configure(name="paper", instances=["p01"], seeds=[1001]).page()
    assert "nearest-neighbour" in page
    assert "--configfile config/ablations.yaml" in page


def test_a_verdict_reads_only_the_experiment_that_it_names(tmp_path):
    def verdict(**config):
        project.configure(name="paper", **config).tabulate()
        return (
            project.table("verdicts")
            .astype(object)
            .fillna("")
            .set_index("no")
            .loc["8", ["verdict", "experiment"]]
            .tolist()
        )

    without = {
        "solvers": ["vdba", "grounded"],
        "variants": {"grounded": {"solver": "vdba", "parameters": {"flight": False}}},
    }
    project = Project(tmp_path, name="a-first", equal_time=True, **without).tabulate()
    assert verdict() == ["not tested", ""]
    records = project.configure(name="ablations", equal_time=True, **without).tabulate().work("figures").records()
    assert records["grounded/p01/1001.json"]["equal_time"]["seconds"] >= round(
        records["vdba/p01/1001.json"]["seconds"], 4
    )
    assert verdict() == ["inconclusive", "ablations"]
    assert verdict(vdba={"bats": 5}) == ["not tested", ""]


def test_the_analysis_reads_a_packed_experiment(tmp_path):
    project = Project(tmp_path, instances=["p01"]).tabulate()
    table = project.table("table1")
    project.work("figures", "reference")
    shutil.rmtree(project.results)
    project.results.mkdir()
    shutil.copy(tmp_path / "results/reference/tiny/runs.zip", project.results)
    pd.testing.assert_frame_equal(project.tabulate().table("table1"), table)
    assert project.records() == {}


def test_failed_and_infeasible_runs_are_shown_and_the_experiment_goes_on(tmp_path):
    scripts = {
        "crashes": "raise SystemExit('out of luck')",
        "hangs": "import time; time.sleep(999)",
        "invalid": "import sys; open(sys.argv[1], 'w').write('1\\n1 1 0 0 0 1 0')",
    }
    variants = {name: {"command": [sys.executable, "-c", code, "{output}"]} for name, code in scripts.items()}
    variants["hangs"]["timeout"] = 0.5
    instances = [{"file": "packed.csv", "capacity": 3}, {"file": str(INPUTS / "stops.csv"), "name": "=1+1 &lt;"}]
    config = {"instances": instances, "seeds": [1001], "iterations": 500, "time_limit": 5}
    project = Project(tmp_path, solvers=["sisr", "pyvrp", *scripts], variants=variants, **config)
    (tmp_path / "packed.csv").write_text(
        "id,type,x,y,demand,vehicles\nD,depot,0,0,,2\na,c,1,0,2\nb,c,2,0,2\nc,c,3,0,2\n"
    )
    page = project.page()
    runs = project.table("runs")
    assert runs.status.tolist() == [*["infeasible"] * 2, *["failed"] * 3, *["feasible"] * 2, *["failed"] * 3]
    assert runs.distance.dropna().tolist() == pytest.approx([385.7092] * 2, abs=1e-4)
    for problem, words in zip(runs.problem[2:5], ("status 1", "stopped after 0.5 s", "not visited"), strict=True):
        assert words in problem
    assert "out of luck" in json.loads((project.results / "runs/crashes/packed/1001.json").read_text())["log"]
    assert project.table("table1").feasible.sum() == 2
    assert "out of luck" in page
    assert "2 of 10 runs are feasible" in page
    assert "=1+1 &amp;lt;" in page
    assert "=1+1 &lt;" not in page


def test_with_equal_time_a_solver_that_cools_gets_the_first_ones_time_as_its_limit(tmp_path):
    config = {"instances": ["p01"], "seeds": [1001], "solvers": ["vdba", "sisr"], "equal_time": True}
    project = Project(tmp_path, **config).tabulate()
    first, second = (project.records()[f"{solver}/p01/1001.json"] for solver in config["solvers"])
    assert second["equal_time"]["allowed"] == first["seconds"] <= second["seconds"]
    assert (second["job"]["iterations"], project.table("variants").moment.nunique()) == (None, 1)
