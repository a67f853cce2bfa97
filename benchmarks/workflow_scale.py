"""How long an experiment of 330 runs, and one of 3,300, take to plan and to analyse."""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import chdir
from pathlib import Path

from mdvrp.experiment.config import load_config
from mdvrp.experiment.plan import Experiment
from mdvrp.experiment.run import run_job
from mdvrp.experiment.template import lay_out

STAGES = ("collect", "tables", "figures", "route_maps", "report")


def seconds(*arguments: str) -> float:
    started = time.perf_counter()
    subprocess.run([sys.executable, "-m", *arguments], check=True, capture_output=True)
    return time.perf_counter() - started


def measure(seeds: int) -> float:
    instances = sorted(path.stem for path in Path("instances").glob("p*.txt"))
    config = {"instances": instances, "seeds": list(range(1, seeds + 1)), "solvers": ["sisr"], "iterations": 2000}
    path = Path(f"config/seeds-{seeds}.yaml")
    path.write_text(json.dumps(config))
    planning = seconds("snakemake", "--cores", "all", "--dry-run", "--configfile", str(path))
    experiment = Experiment(*load_config(Path.cwd(), [path]))
    layout = experiment.layout
    # The runs are real but short, and made in this process to save the time of starting each.
    for output in (*experiment.records(), layout.runs, layout.traces, layout.route_map("any")):
        Path(output).parent.mkdir(parents=True, exist_ok=True)
    for job, record in zip(experiment.jobs(), experiment.records(), strict=True):
        run_job(job, Path(record))
    analysis = sum(seconds("mdvrp.cli.jobs", stage, experiment.to_json()) for stage in STAGES)
    print(f"{len(experiment.records()):5} runs: planned in {planning:.1f} s, analysed in {analysis:.1f} s", flush=True)
    return analysis


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        lay_out(Path(folder))
        small, large = measure(10), measure(100)
    print(f"Ten times the runs take {large / small:.1f} times as long to analyse.")


if __name__ == "__main__":
    main()
