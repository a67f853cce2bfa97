"""What every solver declares, and how it is run."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from mdvrp.engine.driver import Progress
from mdvrp.engine.parameters import Parameters
from mdvrp.errors import InputError
from mdvrp.model.attributes import ADVICE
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
    """Not yet checked."""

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
    is_users = False  # its code is the user's own, so a change of it is an edit, never an upgrade

    def settings(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """The values, checked, and a default for each parameter that they leave out."""
        return dict(vars(self.parameters.from_mapping(values)))

    def defaults(self) -> dict[str, Any]:
        return {key.name: key.default for key in fields(self.parameters)}

    def parameter_names(self) -> list[str] | None:
        """None if any name may be one."""
        return list(self.defaults())

    def identity(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        """What decides a result. A parameter that a stored run did not know yet had today's default."""
        return {**self.defaults(), **settings}

    def without_effect(self, settings: Mapping[str, Any]) -> dict[str, str]:
        """The parameters that play no part under these settings, each with the reason."""
        return {} if self.is_users else self.parameters.from_mapping(settings).without_effect()

    def require_budget(self, iterations: int | None, time_limit: float | None, settings: Mapping[str, Any]) -> None:  # noqa: B027
        """Refuse a budget that the solver cannot work with."""

    def prepare(self, settings: Mapping[str, Any], instance: Instance | None = None) -> None:  # noqa: B027
        """Do beforehand what no run's clock should pay for."""

    @abstractmethod
    def source(self) -> str:
        """A hash of the code that decides its results."""

    @abstractmethod
    def run(self, instance: Instance, request: Request) -> Outcome:
        """The instance has no name."""

    def require_support(self, instance: Instance) -> None:
        if missing := instance.features() - self.features:
            advice = "".join(f" {ADVICE[feature]}" for feature in missing & ADVICE.keys())
            raise InputError(
                f"the instance has {' and '.join(sorted(missing))}, which {self.name} does not support.{advice}"
            )
        if self.max_customers and instance.customers > self.max_customers:
            raise InputError(
                f"{self.name} takes up to {self.max_customers:,} customers, not {instance.customers:,}. Use sisr."
            )

    def require_extras(self, request: Request) -> None:
        for extra, refusal in _REFUSALS.items():
            if getattr(request, extra) != getattr(Request, extra) and extra not in self.extras:
                raise InputError(f"{self.name} cannot {refusal}.")
