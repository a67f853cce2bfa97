"""The solvers by name."""

from importlib import import_module
from typing import Any, NamedTuple

from mdvrp.errors import InputError, suggest
from mdvrp.solvers.parameters import Parameters
from mdvrp.solvers.sisr.parameters import SisrParameters
from mdvrp.solvers.vdba.parameters import VdbaParameters


class Solver(NamedTuple):
    name: str
    parameters: type[Parameters]
    takes_initial: bool

    def module(self) -> Any:
        """It defines `start(instance, parameters, seed, budget, initial)` and `default_iterations(instance)`."""
        return import_module(f"mdvrp.solvers.{self.name}.search")


SOLVERS = {
    "sisr": Solver("sisr", SisrParameters, takes_initial=True),
    "vdba": Solver("vdba", VdbaParameters, takes_initial=False),
}
DEFAULT_SOLVER = "sisr"


def find_solver(name: str) -> Solver:
    if name not in SOLVERS:
        raise InputError(f"unknown solver '{name}'. {suggest(name, SOLVERS)}")
    return SOLVERS[name]
