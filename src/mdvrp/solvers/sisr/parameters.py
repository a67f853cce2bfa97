"""The config keys of `sisr`. One set of values serves all instances."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

KNOBS = dict(
    gshare=0.6,
    gstep=0.1,
    gleast=0.3,
    lstep=0,
    lleast=0.3,
    split=0.5,
    depth=0.1,
    farif=1,
    far=48,
    long=30,
    blink=100,
    tails=0.1,
    rehome=0.02,
    opening=0.02,
    tol=1e9,
    retype=3,
    closing=0,
    closemax=20,
    refit=0.5,
    lstart=1,
)
K = dict(
    share=0.8,
    final=0.1,
    local=0,
    sav=1,
    found=0.3,
    warm=0.2,
    per=15,
    grafts=8,
    spread=0.15,
    least=50,
    hotat=0,
    hotexp=0.5,
    nat=0,
    quench=0,
)

from mdvrp.engine.parameters import Parameters, number


@dataclass(frozen=True)
class SisrParameters(Parameters):
    removed: float = number(10.0, 1, 100)
    max_string: int = number(10, 1, 100)
    neighbours: int = number(20, 1, 63)
    # In units of the first plan's median leg.
    start_temperature: float = number(1.5, 1e-6, 1e3)
    end_temperature: float = number(0.03, 1e-6, 1e3)
    population: int = number(12, 1, 100)


class Settings(NamedTuple):
    """The parameters that compiled code reads."""

    removed: float
    max_string: int
    neighbours: int
    partial: bool  # limits are hard, and customers may stay unserved
    knobs: Any


def settings_of(parameters: SisrParameters) -> Settings:
    return Settings(
        parameters.removed, parameters.max_string, parameters.neighbours, False, np.array(list(KNOBS.values()), float)
    )
