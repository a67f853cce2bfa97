"""Scaling, memory, time limits, start-up and compilation. Each is a fresh process's first solve. Needs Linux."""

import argparse
import compileall
import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np
from generate import generate

import mdvrp
from mdvrp.limits import MAX_MATRIX_PLACES

INSTANCES = Path(__file__).parent.parent / "instances"
SMALL = INSTANCES.parent / "tests/inputs/coordinates.vrp"
DAY, WEEK = INSTANCES.parent / "tests/inputs/days/whole-day.xlsx", INSTANCES.parent / "examples/day.xlsx"
# For the measures that lie close to their aim.
REPEATS = 5


class Usage(NamedTuple):
    wall: float
    megabytes: float


def measure(*arguments: object, statuses: tuple[int, ...] = (0,), **environment: str) -> Usage:
    started = time.perf_counter()
    command = [sys.executable, *map(str, arguments)]
    process = subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=os.environ | environment
    )
    _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) not in statuses:
        raise SystemExit(f"failed: {command}")
    return Usage(time.perf_counter() - started, usage.ru_maxrss / 1024)


def solve(folder: Path, instance: Path, *flags: object, seed: int = 1) -> tuple[Usage, dict]:
    output = folder / "out.json"
    output.unlink(missing_ok=True)
    usage = measure("-m", "mdvrp", "solve", instance, "--seed", seed, "--output", output, *flags, statuses=(0, 1))
    return usage, json.loads(output.read_text())


def scaling(folder: Path) -> None:
    print("customers  first feasible s  µs per iteration  ratio  peak MB  whole process s")
    first = 0.0
    for customers in (1000, 2500, 10_000, 50_000):
        path = generated(folder, customers, 20)
        # One long annealing run at every size, so that the iterations are alike.
        usage, record = solve(folder, path, "--iterations", 2_000_000, "--set", "population=1")
        each = 1e6 * record["seconds"] / record["iterations"]
        first = first or each
        print(
            f"{customers:9}  {record['trace'][0][1]:16.2f}  {each:16.2f}  {each / first:5.2f}"
            f"  {usage.megabytes:7.0f}  {usage.wall:15.1f}"
        )


def time_limits(folder: Path) -> None:
    cases = [("sisr", path) for path in (INSTANCES / "p01.txt", INSTANCES / "pr10.txt", generated(folder, 10_000, 20))]
    cases += [("vdba", path) for path in (INSTANCES / "p01.txt", INSTANCES / "p21.txt", generated(folder, 2500, 20))]
    for solver, path in cases:
        usage, record = solve(folder, path, "--solver", solver, "--time-limit", 2)
        print(
            f"{solver} on {path.stem}, limit 2 s: searched {record['seconds']:.2f} s, whole process {usage.wall:.2f} s"
            + ("" if record["feasible"] else ", nothing feasible")
        )


def start_up(folder: Path) -> None:
    compileall.compile_dir(Path(mdvrp.__file__).parent, quiet=1)  # as pip does when it installs a package
    walls = [measure("-m", "mdvrp", "solve", SMALL, "--iterations", 1).wall for _ in range(5)]
    print(f"start-up with a warm cache, median of 5: {median(walls):.2f} s")


def matrices(folder: Path) -> None:
    """The largest matrix that is allowed, as a square CSV and in a VRPLIB file."""
    size, rng = MAX_MATRIX_PLACES, np.random.RandomState(1)
    places, square, vrplib = (folder / name for name in ("places.csv", "square.csv", "explicit.vrp"))
    places.write_text(
        "id,type,demand,capacity\nP0,depot,,50\n" + "".join(f"P{n},customer,1,\n" for n in range(1, size))
    )
    with square.open("w") as table, vrplib.open("w") as section:
        table.write("," + ",".join(f"P{n}" for n in range(size)) + "\n")
        section.write(f"DIMENSION: {size}\nCAPACITY: 50\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n")
        row = list(map(str, rng.randint(100, 1000, size)))
        for n in range(size):
            values = ",".join(row[n:] + row[:n])
            table.write(f"P{n},{values}\n")
            section.write(values.replace(",", " ") + "\n")
        section.write(
            "DEMAND_SECTION\n" + "".join(f"{n + 1} {min(n, 1)}\n" for n in range(size)) + "DEPOT_SECTION\n1\n-1\n"
        )
    for path, arguments in ((square, (places, "--matrix", square)), (vrplib, (vrplib,))):
        usage, _ = solve(folder, *arguments, "--iterations", 1000)
        print(
            f"{path.name}, {size:,} places, {path.stat().st_size / 1e6:.0f} MB: {usage.wall:.0f} s, peak "
            f"{usage.megabytes:.0f} MB"
        )


def compiling(folder: Path) -> None:
    for label, *flags in (
        ("sisr", SMALL),
        ("sisr with a day's rules", DAY, "--speed", 40),
        ("sisr with a week's rules", WEEK, "--speed", 40),
        ("vdba", SMALL, "--solver", "vdba"),
    ):
        cache = tempfile.mkdtemp(dir=folder)
        cold = measure("-m", "mdvrp", "solve", *flags, "--iterations", 1, statuses=(0, 1), NUMBA_CACHE_DIR=cache)
        print(f"{label}, with an empty compile cache: {cold.wall:.1f} s, peak {cold.megabytes:.0f} MB")


def generated(folder: Path, customers: int, depots: int) -> Path:
    path = folder / f"{customers}-{depots}.txt"
    path.write_text(generate("uniform", "short", customers, seed=1, depots=depots))
    return path


def threads(folder: Path) -> None:
    path = generated(folder, 20_000, 10)
    for seed in range(1, REPEATS + 1):
        one, two = (
            solve(folder, path, "--threads", count, "--time-limit", seconds, seed=seed)[1]["distance"]
            for count, seconds in ((1, 32), (2, 20))
        )
        print(
            f"20,000 customers, seed {seed}: {one:.0f} with one thread for 32 s, and {two:.0f} with two for 20 s "
            f"({two / one - 1:+.3%})"
        )


def largest(folder: Path) -> None:
    for customers, depots, seconds in ((50_000, 500, 1), (200_000, 50, 60)):
        usage, record = solve(folder, generated(folder, customers, depots), "--time-limit", seconds)
        first = f"feasible after {record['trace'][0][1]:.1f} s" if record["feasible"] else "not feasible"
        print(
            f"{customers:,} customers, {depots} depots, limit {seconds} s: {first}, took {record['seconds']:.1f} s, "
            f"whole process {usage.wall:.1f} s, peak {usage.megabytes:.0f} MB"
        )


def first_plan(folder: Path) -> None:
    path = generated(folder, 50_000, 500)
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as fresh_processes:
        print(*fresh_processes.map(_time_first_plan, [path] * REPEATS), sep="\n")


def _time_first_plan(path: Path) -> str:
    instance = mdvrp.read(path)
    started = time.perf_counter()
    solution = mdvrp.solve(instance, time_limit=1)
    solved = time.perf_counter()
    mdvrp.check(instance, solution)
    return (
        f"50,000 customers, 500 depots, limit 1 s: {'feasible' if solution.feasible else 'not feasible'} and checked "
        f"{solved - started:.1f} s after reading; a check takes {time.perf_counter() - solved:.1f} s"
    )


def main() -> None:
    measures = compiling, start_up, scaling, time_limits, threads, largest, first_plan, matrices
    parts = {part.__name__: part for part in measures}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(parts)}; by default all")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        solve(folder, SMALL, "--iterations", 1)
        for part in parser.parse_args().parts or parts:
            parts[part](folder)


if __name__ == "__main__":
    main()
