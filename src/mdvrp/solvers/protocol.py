"""What every solver declares, and how it is run."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, NamedTuple

from mdvrp.engine.driver import Progress
from mdvrp.engine.parameters import Parameters
from mdvrp.engine.source import PACKAGE, with_imports
from mdvrp.errors import InputError
from mdvrp.model.attributes import FEATURES
from mdvrp.model.instance import Instance
from mdvrp.model.solution import Solution


@dataclass(frozen=True)
class Request:
    seed: int
    iterations: int | None
    time_limit: float | None
    parameters: dict[str, Any] = field(default_factory=dict)
    progress: Callable[[Progress], None] | None = None
    file: str | None = None  # the instance's, for a solver that reads it by itself
    # The rest are extras. A solver lists those that it takes.
    jobs: int = 1
    threads: int = 1
    allow_unserved: bool = False
    clock: str = "wall"
    initial: Solution | None = None
    operator: Callable[..., Any] | None = None
    equal_time: float | None = None


class Outcome(NamedTuple):
    """What a solver returns. The checker has not seen it yet."""

    solutions: list[Solution]  # one per seed
    failure: str | None = None
    log: str | None = None
    at_equal_time: Solution | None = None


_REFUSALS = {
    "jobs": "run several seeds at once",
    "threads": "put several cores on one search. Use sisr",
    "allow_unserved": "leave customers unserved. Use sisr",
    "clock": "be timed by the processor's clock",
    "initial": "start from an earlier solution. Use sisr",
    "operator": "take an operator. Use vdba",
}


class Solver(ABC):
    name: str
    parameters: type[Parameters] = Parameters
    features: frozenset[str] = frozenset()  # what it supports beyond the paper's model
    extras: frozenset[str] = frozenset()
    max_customers: int | None = None
    package: str | None = None  # a peer's, on PyPI. Its version is part of each run's key
    is_users = False  # a function or command from a config, whose failure is a result and no error

    def settings(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """The values, checked, and a default for each parameter that they leave out."""
        return dict(vars(self.parameters.from_mapping(values)))

    def defaults(self) -> dict[str, Any]:
        return {key.name: key.default for key in fields(self.parameters)}

    def parameter_names(self) -> list[str] | None:
        """None if any name may be one."""
        return list(self.defaults())

    def without_effect(self, settings: Mapping[str, Any]) -> dict[str, str]:
        """The parameters that play no part under these settings, each with the reason."""
        return {} if self.is_users else self.parameters.from_mapping(settings).without_effect()

    def require_budget(self, iterations: int | None, time_limit: float | None, settings: Mapping[str, Any]) -> None:  # noqa: B027
        """Refuse a budget that the solver cannot work with."""

    def prepare(self, settings: Mapping[str, Any], instance: Instance | None = None) -> None:  # noqa: B027
        """Do beforehand what no run's clock should pay for."""

    def code_files(self) -> set[Path]:
        """The files whose code decides its results: its class's module, and all that this imports from mdvrp."""
        return with_imports([Path(inspect.getfile(type(self)))], [PACKAGE.parent], within=[PACKAGE])

    @abstractmethod
    def run(self, instance: Instance, request: Request) -> Outcome:
        """Searches, and returns what it found. The instance has no name, so that no solver can look its answer up."""

    def require_support(self, instance: Instance) -> None:
        if missing := instance.features() - self.features:
            advice = "".join(f" {FEATURES[name].advice}" for name in sorted(missing) if FEATURES[name].advice)
            raise InputError(
                f"the instance has {' and '.join(sorted(missing))}, which {self.name} does not support.{advice}"
            )
        if self.max_customers and instance.customers > self.max_customers:
            raise InputError(
                f"{self.name} takes up to {self.max_customers:,} customers, not {instance.customers:,}. Use sisr."
            )

    def require_extras(self, request: Request) -> None:
        for extra, refusal in _REFUSALS.items():
            is_asked_for = getattr(request, extra) != getattr(Request, extra)
            if is_asked_for and extra not in self.extras:
                raise InputError(f"{self.name} cannot {refusal}.")
