"""VDBA's config keys. The defaults are the paper's values, under the reading closest to its results."""

from dataclasses import dataclass
from typing import NamedTuple

from mdvrp.errors import InputError
from mdvrp.solvers.parameters import Parameters, choice, number


@dataclass(frozen=True)
class VdbaParameters(Parameters):
    bats: int = number(30, 1, 10_000)
    max_trials: int = number(2000, 0, 10_000_000)
    neighbours: int = number(60, 1, 1_000_000)
    frequency_min: float = number(0.0, 0, 1)
    frequency_max: float = number(1.0, 0, 1)
    loudness_min: float = number(0.0, 0, 1)
    loudness_max: float = number(1.0, 0, 1)
    pulse_rate_min: float = number(0.0, 0, 1)
    pulse_rate_max: float = number(0.9, 0, 1)
    theta_factor: float = number(2.0, 1, 1e6)
    alpha: float = number(0.999, 0, 1)
    gamma: float = number(0.001, 0, 1e6)

    # The four readings.
    flight_swaps: str = choice("values", "places")
    initial_loudness: str = choice("max", "uniform")
    trials_counted: str = choice("failures_in_a_row", "all")
    insertion: str = choice("cheapest", "random")

    # Ablations.
    initialisation: str = choice("voronoi", "random")
    fitness: str = choice("lexicographic", "penalty")
    penalty: float = number(100.0, 0, 1e12)
    neighbour_filter: bool = True
    priority_filter: bool = True
    flight: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("frequency", "loudness", "pulse_rate"):
            if getattr(self, f"{name}_min") > getattr(self, f"{name}_max"):
                raise InputError(f"{name}_min must not exceed {name}_max.")


class Rules(NamedTuple):
    """The parameters that compiled code reads."""

    max_trials: int
    frequency_min: float
    frequency_max: float
    theta_factor: float
    alpha: float
    gamma: float
    swap_values: bool
    count_all_trials: bool
    insert_cheapest: bool
    lexicographic: bool
    penalty: float
    flight: bool


def rules_of(parameters: VdbaParameters) -> Rules:
    return Rules(
        max_trials=parameters.max_trials,
        frequency_min=parameters.frequency_min,
        frequency_max=parameters.frequency_max,
        theta_factor=parameters.theta_factor,
        alpha=parameters.alpha,
        gamma=parameters.gamma,
        swap_values=parameters.flight_swaps == "values",
        count_all_trials=parameters.trials_counted == "all",
        insert_cheapest=parameters.insertion == "cheapest",
        lexicographic=parameters.fitness == "lexicographic",
        penalty=parameters.penalty,
        flight=parameters.flight,
    )
