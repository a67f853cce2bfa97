"""The tuned local search beside the plain one, on the paper's 16 instances at reduced iterations."""

import argparse
import csv
import time
from pathlib import Path
from statistics import geometric_mean

import mdvrp
from mdvrp.engine.budget import Budget
from mdvrp.solvers.vdba.parameters import VdbaParameters
from mdvrp.solvers.vdba.search import BatSearch

ROOT = Path(__file__).parent.parent
SEED = 1001


def race(name: str, iterations: int, neighbours: int) -> tuple[float, float]:
    """Seconds of the plain and the tuned search. They take turns, so that noise hits both."""
    instance = mdvrp.read(ROOT / "instances" / f"{name}.txt")
    searches = [
        BatSearch(instance, VdbaParameters(neighbours=neighbours, local_search=kind), SEED, Budget(iterations, None))
        for kind in ("plain", "tuned")
    ]
    seconds = [0.0, 0.0]
    for done in range(0, iterations, 25):
        for index, search in enumerate(searches):
            started = time.perf_counter()
            for _ in range(min(25, iterations - done)):
                search.advance()
            seconds[index] += time.perf_counter() - started
    if searches[0].best_routes() != searches[1].best_routes():
        raise SystemExit(f"{name}: the two searches found different routes")
    return seconds[0], seconds[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--iterations", type=int, default=500, help="cap on the paper's iterations")
    cap = parser.parse_args().iterations
    race("p01", 1, 40)  # compiles both
    print("instance  iterations  plain s  tuned s  ratio")
    ratios = []
    for row in csv.DictReader((ROOT / "config/paper/table1.csv").read_text().splitlines()):
        iterations = min(int(row["iterations"]), cap)
        plain, tuned = race(row["instance"], iterations, int(row["neighbours"]))
        ratios.append(plain / tuned)
        print(f"{row['instance']:8}  {iterations:10}  {plain:7.2f}  {tuned:7.2f}  {ratios[-1]:5.2f}", flush=True)
    print(f"Same routes on all {len(ratios)}. Geometric mean of the ratios: {geometric_mean(ratios):.2f}")


if __name__ == "__main__":
    main()
