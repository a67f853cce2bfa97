"""Kills, damaged records and failed writes, in a folder whose path has spaces and accents."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pandas as pd
import psutil
import pytest
from helpers import ROOT
from project import Project

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("faults")]
CONFIG = {"instances": ["p01", "instances/dépôt à Liège.txt"], "solvers": ["vdba", "sisr"], "iterations": 30}


def new_project(parent):
    project = Project(parent / "étude d'été 1", **CONFIG)
    shutil.copy(ROOT / "instances/p02.txt", project.folder / CONFIG["instances"][1])
    return project


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    project = new_project(tmp_path_factory.mktemp("unbroken"))
    project.run("table1", "route_maps", cores=1)
    return project


def test_paths_and_names_may_hold_spaces_and_accents(unbroken):
    assert set(unbroken.table("table1").instance) == {"p01", "dépôt à Liège"}
    assert (unbroken.folder / "figures/tiny/routes/dépôt à Liège.png").is_file()


def test_solvers_take_turns(unbroken):
    assert [path.parts[-3] for path in sorted(unbroken.results.glob("runs/*/*/*"), key=os.path.getmtime)] == [
        "vdba",
        "sisr",
    ] * 4


def freeze_a_solver(workflow):
    """Stops a run that has not written its record, and returns its process."""
    for child in workflow.children(recursive=True):
        with suppress(psutil.Error):
            if (command := child.cmdline())[2:4] == ["mdvrp.workflow.jobs", "solve"]:
                child.suspend()
                job = json.loads(command[-1])["job"]
                if not Path(child.cwd(), "results/tiny/runs/{variant}/{instance}/{seed}.json".format(**job)).exists():
                    return child
                child.resume()
    return None


@pytest.mark.parametrize("victim", ["workflow", "job"])
def test_after_sigkill_two_cores_resume_to_what_one_core_gives_unbroken(unbroken, tmp_path, victim):
    project = new_project(tmp_path)
    command = [sys.executable, *project.command()]
    with psutil.Popen(command, cwd=project.folder, stderr=subprocess.DEVNULL, start_new_session=True) as workflow:
        while not (len(project.records()) >= 2 and (solver := freeze_a_solver(workflow))):
            assert workflow.poll() is None
            time.sleep(0.01)
        if victim == "workflow":
            os.killpg(workflow.pid, signal.SIGKILL)
        else:
            solver.kill()
        assert workflow.wait() != 0
    finished = project.records()
    assert 2 <= len(finished) < 8

    project.run("--unlock")
    assert project.planned()["solve"] == 8 - len(finished)
    project.run("table1")
    assert {name: project.records()[name] for name in finished} == finished
    for name, record in unbroken.records().items():
        assert project.records()[name]["routes"] == record["routes"]
    pd.testing.assert_frame_equal(*(each.table("table1").drop(columns="seconds") for each in (project, unbroken)))


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda path: path.read_text()[:300], "cut short"),
        (lambda path: path.read_text().replace('"seconds": ', '"seconds": 1'), "checksum"),
        (lambda path: path.with_name("1002.json").read_text(), "differs in seed"),
    ],
    ids=["cut short", "edited", "copied"],
)
def test_a_damaged_record_is_named_and_refused(unbroken, damage, cause):
    path = unbroken.results / "runs/vdba/p01/1001.json"
    intact, table = path.read_bytes(), unbroken.table("table1")
    path.write_text(damage(path))
    try:
        output = unbroken.run(succeeds=False)
        if cause == "checksum":
            output = unbroken.run(succeeds=False)  # trying again must not get past it
    finally:
        path.write_bytes(intact)
    assert any("error: results/tiny/runs/vdba/p01/1001.json" in line and cause in line for line in output.splitlines())
    pd.testing.assert_frame_equal(unbroken.table("table1"), table)


def test_a_write_that_fails_in_the_workflow_leaves_the_earlier_results(unbroken, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import resource, sys\n"
        "if 'mdvrp.workflow.jobs' in sys.orig_argv:\n"
        "    resource.setrlimit(resource.RLIMIT_FSIZE, (600, 600))\n"
    )
    earlier = {path: path.read_bytes() for path in (unbroken.results / "runs").rglob("*") if path.is_file()}
    output = unbroken.run("--forcerun", "solve", succeeds=False, PYTHONPATH=str(tmp_path), PYTHONDONTWRITEBYTECODE="1")
    assert "cannot be written" in output
    assert {path: path.read_bytes() for path in (unbroken.results / "runs").rglob("*") if path.is_file()} == earlier


FAILS_ON_DEMAND = """
import os, runpy
def solve(instance, seed, noise):
    assert str(seed) != os.environ.get("FAIL") or not os.kill(os.getppid(), 9)
    return runpy.run_path("examples/savings.py")["solve"](instance, seed, 1, None, lambda *_: None, noise)
"""


def failing(folder, noise):
    (folder / "own.py").write_text(FAILS_ON_DEMAND)
    variants = {"own": {"python": "own.py:solve", "parameters": {"noise": noise}}}
    return Project(folder, instances=["p01"], seeds=[1, 2], solvers=["own"], variants=variants)


def test_the_finished_runs_of_a_failed_group_are_not_made_twice(tmp_path):
    """A stand-in for a cluster runs both in one group, whose second job dies as at a time limit."""
    project = failing(tmp_path, 0.1)
    cluster = ["--executor", "cluster-sync", "--cluster-sync-submit-cmd", "bash", "--jobs", "1"]
    project.run(
        *cluster, "--groups", "solve=runs", "--group-components", "runs=2", "--", "collect", succeeds=False, FAIL="2"
    )
    assert project.records() == {}
    (finished,) = (json.loads(path.read_text()) for path in project.results.glob("logs/journal/*.json"))
    project.run("collect")
    assert project.records()["own/p01/1.json"] == finished
    assert not list(project.results.glob("logs/journal/*"))


def test_a_record_that_snakemake_restores_after_a_failure_is_not_taken_for_the_new_run(tmp_path):
    failing(tmp_path, 0.1).run("collect")
    project = failing(tmp_path, 0.2)
    project.run("collect", succeeds=False, FAIL="2")
    project.run("collect")
    assert [record["parameters"]["noise"] for record in project.records().values()] == [0.2, 0.2]
