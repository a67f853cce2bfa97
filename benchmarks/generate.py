"""Writes random instances in Cordeau's format."""

import argparse
import math
from itertools import product
from pathlib import Path

import numpy as np

from mdvrp.files import write_file

SIDE = 1000
MEAN_DEMAND = 10.5
STOPS_PER_ROUTE = {"short": 10, "long": 50}


def generate(layout: str, routes: str, customers: int, seed: int, depots: int | None = None) -> str:
    """Demands are 1 to 20. The fleet could carry twice the total demand, split evenly over the depots."""
    rng = np.random.RandomState(  # unlike the newer generators, it is frozen across NumPy's versions
        [seed, customers, STOPS_PER_ROUTE[routes], layout == "clustered"]
    )
    depots = depots or max(round(math.sqrt(customers) / 5), 2)
    points = rng.uniform(0, SIDE, (customers, 2))
    if layout == "clustered":
        centres = rng.uniform(0, SIDE, (2 * depots, 2))
        points = centres[rng.randint(len(centres), size=customers)] + rng.normal(0, SIDE / 25, (customers, 2))
    demands = rng.randint(1, 21, customers)
    homes = rng.uniform(0.1 * SIDE, 0.9 * SIDE, (depots, 2))
    capacity = round(MEAN_DEMAND * STOPS_PER_ROUTE[routes])
    lines = [f"2 {math.ceil(2 * demands.sum() / capacity / depots)} {customers} {depots}", *[f"0 {capacity}"] * depots]
    rows = zip([*points, *homes], [*demands, *[0] * depots], strict=True)
    lines += [f"{number} {x:.2f} {y:.2f} 0 {demand}" for number, ((x, y), demand) in enumerate(rows, start=1)]
    return "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1, help="1 is for reports; tune on 1001 and up")
    parser.add_argument("--sizes", type=int, nargs="+", default=[1000, 5000])
    parser.add_argument("--folder", type=Path, default=Path("results/generated"))
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for layout, routes, size in product(("uniform", "clustered"), STOPS_PER_ROUTE, arguments.sizes):
        write_file(arguments.folder / f"{layout}-{routes}-{size}.txt", generate(layout, routes, size, arguments.seed))


if __name__ == "__main__":
    main()
