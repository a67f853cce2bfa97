"""A small outside solver: python nearest_neighbour.py INSTANCE SEED OUTPUT.

It reads a Cordeau file and writes a .res file. It ignores duration limits, so the checker rejects some answers.
"""

import math
import random
import sys
from pathlib import Path


def main(instance: str, seed: str, output: str) -> None:
    header, *rows = [[float(word) for word in line.split()] for line in Path(instance).read_text().splitlines() if line]
    _, vehicles, customers, depots = map(int, header)
    limits, waiting, homes = rows[:depots], rows[depots : depots + customers], rows[depots + customers :]
    fleet = [(depot, vehicle) for vehicle in range(vehicles) for depot in range(depots)]
    random.Random(seed).shuffle(fleet)
    total, lines = 0.0, []
    for depot, vehicle in fleet:
        here, load, length, stops = homes[depot], 0.0, 0.0, []
        while fitting := [row for row in waiting if load + row[4] <= limits[depot][1]]:
            step, here = min((math.dist(here[1:3], row[1:3]), row) for row in fitting)
            waiting.remove(here)
            load, length, stops = load + here[4], length + step, [*stops, f"{here[0]:.0f}"]
        if stops:
            length += math.dist(here[1:3], homes[depot][1:3])
            total += length
            lines.append(f"{depot + 1} {vehicle + 1} {length:.2f} {load:g} 0 {' '.join(stops)} 0")
    Path(output).write_text("\n".join([f"{total:.2f}", *lines, ""]))


if __name__ == "__main__":
    main(*sys.argv[1:])
