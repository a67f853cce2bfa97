"""The config keys of `sisr`. One set of values serves all instances."""

from dataclasses import dataclass
from typing import NamedTuple

from mdvrp.solvers.parameters import Parameters, number


@dataclass(frozen=True)
class SisrParameters(Parameters):
    removed: float = number(10.0, 1, 100)
    max_string: int = number(10, 1, 100)
    neighbours: int = number(20, 1, 64)
    start_temperature: float = number(1.5, 1e-6, 1e3)
    end_temperature: float = number(0.03, 1e-6, 1e3)
    split_rate: float = number(0.5, 0, 1)
    split_depth: float = number(0.1, 0, 1)
    tails: float = number(0.1, 0, 1)
    rehome: float = number(0.02, 0, 1)
    opening: float = number(0.02, 0, 1)
    feasible_share: float = number(0.6, 0, 1)
    penalty_step: float = number(0.1, 0, 1)
    founders: float = number(0.3, 0, 1)
    population: int = number(12, 1, 100)
    least_founder: float = number(50.0, 0, 1e9)
    child_effort: float = number(30.0, 0, 1e9)
    child_temperature: float = number(0.2, 0, 1e9)
    spread: float = number(0.15, 0, 1)
    graft: int = number(8, 1, 1000)
    long_route: int = number(30, 1, 1000)
    floor: float = number(0.3, 0, 1e9)
    cap: float = number(4.0, 0, 1e9)
    far: float = number(1.0, 0, 1e9)


class Rules(NamedTuple):
    """The parameters that compiled code reads."""

    removed: float
    max_string: int
    neighbours: int
    split_rate: float
    split_depth: float
    tails: float
    rehome: float
    opening: float
    feasible_share: float
    penalty_step: float
    long_route: int
    floor: float
    cap: float
    far: float


def rules_of(parameters: SisrParameters) -> Rules:
    return Rules(*(getattr(parameters, name) for name in Rules._fields))
