"""Adaptive tuning and the fair clock, through the rules. The solvers are commands, which start quickly."""

import json
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest
import yaml
from project import Project

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("tuning")]
# On a line of customers, it cuts the one good route into more pieces the further `knob` is from 3.
MADE_UP = """
import json, sys, time
output, knob, sleep, spin = sys.argv[1], *map(float, sys.argv[2:5])
open("calls.txt", "a").write(f"{knob} {sleep}\\n")
time.sleep(sleep)
while time.process_time() < spin: pass
ids, cuts = [f"c{n}" for n in range(1, 7)], int(abs(knob - 3))
pieces = [[each] for each in ids[:cuts]] + [ids[cuts:]]
json.dump({"routes": [{"depot": "D", "customers": piece} for piece in pieces]}, open(output, "w"))
"""


def made_up(knob=3, sleep=0, spin=0):
    command = [sys.executable, "-I", "-S", "mine.py", "{output}", "{knob}", str(sleep), str(spin)]
    return {"command": command, "parameters": {"knob": knob}}


def study(folder, **config):
    (folder / "mine.py").write_text(MADE_UP)
    for name, step in (("held-out", 1), ("train", 3)):
        rows = "".join(f"c{n},customer,{n * step},0,1,\n" for n in range(1, 7))
        (folder / f"{name}.csv").write_text(f"id,type,x,y,demand,capacity\nD,depot,0,0,,9\n{rows}")
    usual = {"instances": ["held-out.csv"], "seeds": [1], "iterations": None, "time_limit": 0.5, "baselines": []}
    return Project(folder, **usual | config)


def calls(project):
    file = project.folder / "calls.txt"
    return file.read_text().splitlines() if file.exists() else []


def tuning(runs, *sweeps):
    return {
        "sweeps": {name: made_up(knob=1) | {"ranges": {"knob": [1, 5]}} for name in sweeps},
        "tuning": {"sweep": list(sweeps), "instances": ["train.csv"], "seeds": 1, "runs": runs},
        "solvers": [f"{sweeps[0]}-tuned"],
    }


def test_a_killed_tuning_loses_no_run_and_goes_on_when_its_runs_grow(tmp_path):
    project = study(tmp_path, **tuning(4, "s"))
    command = [sys.executable, *project.command("tune", cores=1)]
    with psutil.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL, start_new_session=True) as workflow:
        while len(list(tmp_path.glob("results/store/command/*.json"))) < 2:
            assert workflow.poll() is None
            time.sleep(0.01)
        os.killpg(workflow.pid, signal.SIGKILL)
    finished = {path: path.read_bytes() for path in tmp_path.glob("results/store/command/*.json")}
    project.said("--unlock")

    page = project.configure(**json.loads((tmp_path / "tiny.yaml").read_text()) | tuning(5, "s")).page()
    assert {path: path.read_bytes() for path in finished} == finished
    # Five training runs, each of another setting, and the two held-out ones.
    assert (len(calls(project)), len(project.table("training"))) == (5 + 2, 5)
    assert project.table("runs")[["variant", "instance", "distance"]].to_numpy().tolist() == [
        ["s-tuned", "held-out", 12],
        ["s-default", "held-out", 18],
    ]
    assert project.table("variants").subject[0] == "s-tuned"
    assert project.table("progress").setting.iloc[-1] == "knob=3"
    assert all(words in page for words in ("the best setting was <b>knob=3</b>", "Which parameters mattered"))
    assert project.planned() == {}


def test_several_solvers_are_tuned_with_equal_budgets(tmp_path):
    config = tuning(2, "a", "b")
    config["sweeps"]["b"] = made_up(knob=1, sleep=0.001) | {"ranges": {"knob": [4, 7]}}
    project = study(tmp_path, **config, clock="cpu").work("tables")
    assert project.table("training").sweep.tolist() == ["a", "a", "b", "b"]
    assert project.table("runs").variant.tolist() == ["a-tuned", "a-default", "b-default", "b-tuned"]
    tuned = yaml.safe_load((project.results / "tuned.yaml").read_text())
    assert (tuned["solvers"], tuned["time_limit"], tuned["clock"]) == (["a-tuned", "b-tuned"], 0.5, "cpu")


def test_an_edited_training_instance_starts_the_tuning_anew(tmp_path):
    project = study(tmp_path, **tuning(2, "s"))
    project.said("tune")
    (tmp_path / "train.csv").write_text(
        (tmp_path / "train.csv").read_text().replace("c6,customer,18", "c6,customer,19")
    )
    project.said("tune")
    assert len(calls(project)) == 2 + 2


def test_a_longer_timeout_repeats_the_training_runs_that_failed(tmp_path):
    config = tuning(2, "s")
    config["sweeps"]["s"] = made_up(sleep=0.5) | {"ranges": {"knob": [1, 5]}, "timeout": 0.1}
    project = study(tmp_path, **config)
    assert "no training run" in project.run("tune", succeeds=False)
    config["sweeps"]["s"]["timeout"] = 60
    study(tmp_path, **config).said("tune")
    assert (project.results / "tuned.yaml").is_file()


def test_a_starved_run_that_sets_the_time_of_the_others_is_left_out(tmp_path):
    variants = {"starved": made_up(sleep=1), "other": made_up()}
    variants["starved"]["command"].append("{iterations}")
    project = study(tmp_path, solvers=list(variants), variants=variants, time_limit=None, iterations=1, equal_time=True)
    assert project.work("tables").table("runs").status.tolist() == ["starved", "feasible"]


def test_a_run_that_gets_no_processor_time_is_repeated_once_and_then_left_out_by_name(tmp_path):
    variants = {"poor": made_up(knob=5), "starved": made_up(sleep=1)}
    project = study(tmp_path, solvers=list(variants), variants=variants, time_limit=1)
    page = project.page()
    assert calls(project) == ["5.0 0.0", "3.0 1.0", "3.0 1.0"]
    assert project.table("runs").status.tolist() == ["feasible", "starved"]
    assert project.table("variants")[["runs", "feasible"]].to_numpy().tolist() == [[1, 1], [0, 0]]
    assert project.table("variants").wins[1] == 0
    assert all(words in page for words in ("or are left out", "s of processor time in", "nothing can be said"))


BUSY_CHILD = """
import subprocess, sys, time, mdvrp
def solve(instance, elapsed):
    subprocess.run([sys.executable, "-I", "-S", "-c", "import time\\nwhile time.process_time() < 0.3: pass"])
    time.sleep(1)
    assert 0.25 < elapsed() < 1
    return mdvrp.Solution((mdvrp.Route("D", instance.customer_ids),))
"""


BUSY_POOL = """
import multiprocessing, time, mdvrp
def spin(seconds):
    while time.process_time() < seconds: pass
def solve(instance, elapsed):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        pool.map(spin, [0.5])
        assert elapsed() > 0.45
    return mdvrp.Solution((mdvrp.Route("D", instance.customer_ids),))
"""


def test_the_processors_clock_counts_a_pool_that_is_still_at_work(tmp_path):
    (tmp_path / "pooled.py").write_text(BUSY_POOL)
    project = study(tmp_path, solvers=["pooled"], variants={"pooled": {"python": "pooled.py:solve"}}, clock="cpu")
    assert [record["failure"] for record in project.work().records().values()] == [None]


def test_the_processors_clock_serves_a_function_and_a_command_and_counts_their_children(tmp_path):
    (tmp_path / "parent.py").write_text(BUSY_CHILD)
    variants = {"function": {"python": "parent.py:solve"}, "command": made_up(sleep=1, spin=0.3)}
    project = study(tmp_path, solvers=list(variants), variants=variants, time_limit=5, clock="cpu").work()
    assert len(project.records()) == 2
    for record in project.records().values():
        assert (record["failure"], record["starved"]) == (None, False)
        assert 0.25 < record["seconds"] < 1 < record["wall_seconds"] - record["cpu_seconds"] + 0.1
        assert record["cpu_seconds"] >= record["seconds"] - 0.02
