"""Runs a FILO2 that you have installed, and puts its solution where the workflow expects it."""

import subprocess
import sys
from pathlib import Path


def main(instance: str, output: str, seed: str, iterations: str) -> None:
    folder = Path(output).parent
    flags = ["--outpath", f"{folder}/", "--seed", seed, "--coreopt-iterations", iterations]
    subprocess.run(["filo2", instance, *flags], check=True)
    (folder / f"{Path(instance).name}_seed-{seed}.vrp.sol").replace(output)


if __name__ == "__main__":
    main(*sys.argv[1:])
