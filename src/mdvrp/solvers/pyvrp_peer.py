"""PyVRP as a peer in comparisons. No solver of ours calls it."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from mdvrp.engine.budget import Budget
from mdvrp.engine.parameters import Parameters, number, text
from mdvrp.engine.source import hash_files
from mdvrp.errors import InputError, suggest
from mdvrp.model import attributes
from mdvrp.model.instance import Instance
from mdvrp.model.solution import Solution, TracePoint, route_of, thin_trace
from mdvrp.solvers.protocol import Outcome, Request, Solver
from mdvrp.solvers.pyvrp_data import NO_LIMIT, convert

_NOT_TOGETHER = (
    (attributes.TRIPS, attributes.TIED_TO_DEPOTS),
    (attributes.SHIPMENTS, attributes.RELEASES),
    (attributes.SHIPMENTS, attributes.SEVERAL_WINDOWS),
    (attributes.PRIZES, attributes.SEVERAL_WINDOWS),
)


@dataclass(frozen=True)
class PyvrpParameters(Parameters):
    """PyVRP's names and defaults."""

    num_iters_no_improvement: int = number(150_000, 0, 10**12)
    history_length: int = number(300, 1, 10**9)
    exhaustive_on_best: bool = True

    solutions_between_updates: int = number(500, 1, 10**9)
    penalty_increase: float = number(1.5, 1, 1e9)
    penalty_decrease: float = number(0.9, 0, 1)
    target_feasible: float = number(0.65, 0, 1)
    feas_tolerance: float = number(0.05, 0, 1)
    min_penalty: float = number(0.1, 0, 1e9)
    max_penalty: float = number(100_000.0, 0.1, 1e9)

    weight_wait_time: float = number(0.2, 0, 1e9)
    num_neighbours: int = number(50, 1, 10**6)
    symmetric_proximity: bool = True

    min_perturbations: int = number(1, 0, 10**6)
    max_perturbations: int = number(25, 0, 10**6)

    operators: str = text("all")  # or names from `pyvrp.search`, with spaces between them

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("penalty", "perturbations"):
            if getattr(self, f"min_{name}") > getattr(self, f"max_{name}"):
                raise InputError(f"min_{name} must not exceed max_{name}.")


def _pyvrp() -> Any:
    try:
        import pyvrp
        import pyvrp.search
    except ImportError as error:
        raise InputError("PyVRP is not installed. Install it with: pip install 'pyvrp>=0.14,<0.15'") from error
    return pyvrp


def _solve_params(settings: Mapping[str, Any]) -> Any:
    pyvrp = _pyvrp()

    def group(kind: Any, *names: str) -> Any:
        return kind(**{name: settings[name] for name in names or (key.name for key in fields(kind))})

    operators = {operator.__name__: operator for operator in pyvrp.SolveParams().operators}
    chosen = list(operators) if settings["operators"] == "all" else settings["operators"].replace(",", " ").split()
    for name in chosen:
        if name not in operators:
            raise InputError(f"operators cannot hold '{name}'. {suggest(name, operators)}")
    return pyvrp.SolveParams(
        ils=group(pyvrp.IteratedLocalSearchParams, "num_iters_no_improvement", "history_length", "exhaustive_on_best"),
        penalty=group(pyvrp.PenaltyParams),
        neighbourhood=group(
            pyvrp.search.NeighbourhoodParams, "weight_wait_time", "num_neighbours", "symmetric_proximity"
        ),
        perturbation=group(pyvrp.search.PerturbationParams, "min_perturbations", "max_perturbations"),
        operators=[operators[name] for name in chosen],
    )


class PyvrpSolver(Solver):
    name = "pyvrp"
    parameters = PyvrpParameters
    features = frozenset(attributes.DAY_FEATURES) | {
        *(attributes.TRIPS, attributes.LOADING, attributes.RELEASES, attributes.OTHER_ENDS, attributes.SHIPMENTS),
        *(attributes.SPEED_FACTORS, attributes.OWN_MATRICES, attributes.OVERTIME, attributes.PRIZES, attributes.PINS),
        attributes.SEVERAL_WINDOWS,
    }
    extras = frozenset({"clock"})

    def settings(self, values: Mapping[str, Any]) -> dict[str, Any]:
        settings = super().settings(values)
        if settings["operators"] != "all":
            _solve_params(settings)
        return settings

    def require_support(self, instance: Instance) -> None:
        super().require_support(instance)
        needs = instance.features()
        for pair in _NOT_TOGETHER:
            if needs.issuperset(pair):
                raise InputError(f"the instance has {' and '.join(pair)}, which pyvrp does not support together.")

    def require_budget(self, iterations: int | None, time_limit: float | None, settings: Mapping[str, Any]) -> None:
        if iterations is None and time_limit is None:
            raise InputError("PyVRP needs a time_limit or iterations.")

    def source(self) -> str:
        from importlib.metadata import version

        _pyvrp()
        return f"{version('pyvrp')}-{hash_files(Path(__file__).parent.glob('pyvrp_*.py'))[:8]}"

    def run(self, instance: Instance, request: Request) -> Outcome:
        """The clock starts after the instance is converted."""
        data, kinds, clients, cost_scale, penalty_scale = convert(instance, _pyvrp())
        penalties = {name: request.parameters[name] * penalty_scale for name in ("min_penalty", "max_penalty")}
        params = _solve_params(request.parameters | penalties)
        trace: list[TracePoint] = []
        done, best, budget = -1, NO_LIMIT, Budget(request.iterations, request.time_limit, request.clock)

        def stop(cost: int) -> bool:
            nonlocal done, best
            done += 1
            if cost < best:
                best = cost
                trace.append(TracePoint(done, budget.seconds(), cost / cost_scale))
            return budget.used(done) >= 1

        result = _pyvrp().solve(data, stop, seed=request.seed % 2**32, collect_stats=False, params=params)
        seconds = budget.seconds()

        def place(visit: Any) -> int:
            if visit.is_depot():
                return int(instance.customers + visit.idx)
            return int(
                clients[visit.idx] if visit.is_client() else instance.orders.shipments[visit.idx][visit.is_delivery()]
            )

        routes = tuple(
            route_of(instance, kinds[route.vehicle_type()], map(place, list(route)[1:-1]))
            for route in result.best.routes()
        )
        return Outcome([Solution(routes, seconds=seconds, iterations=done, trace=thin_trace(trace))])
