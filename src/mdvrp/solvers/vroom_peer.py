"""VROOM as a peer in comparisons. No solver of ours calls it."""

import json
import math
import tempfile
import time
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np

from mdvrp.engine.parameters import Parameters, number
from mdvrp.engine.source import hash_files
from mdvrp.errors import InputError
from mdvrp.model import attributes
from mdvrp.model.instance import Instance
from mdvrp.model.parts import NOWHERE
from mdvrp.model.solution import Solution, route_of
from mdvrp.model.travel import Floats
from mdvrp.solvers.protocol import Outcome, Request, Solver

# VROOM counts in 32 bits. Numbers that are not whole are scaled until the greatest has this size.
LARGEST, NEVER = 1e6, 2**31


@dataclass(frozen=True)
class VroomParameters(Parameters):
    exploration_level: int = number(5, 0, 5)


def _vroom() -> Any:
    try:
        import vroom
    except ImportError as error:
        raise InputError("VROOM is not installed. Install it with: pip install 'pyvroom>=1.15,<1.16'") from error
    return vroom


class _Scale:
    """Needs round up and limits down, so that what VROOM finds feasible is feasible."""

    def __init__(self, *columns: Floats) -> None:
        values = np.concatenate([np.ravel(each) for each in columns])
        values = values[np.isfinite(values)]
        self.factor = 1.0 if (values == values.round()).all() else LARGEST / values.max()

    def up(self, values: Any) -> Any:
        return np.ceil(np.asarray(values) * self.factor * (1 - 1e-12)).astype(np.int64).tolist()

    def down(self, limit: float) -> int:
        return int(min(limit * self.factor * (1 + 1e-12), NEVER))

    def window(self, opens: float, closes: float) -> list[int]:
        return [self.up(opens), max(self.down(closes), self.up(opens))]


def input_of(instance: Instance) -> dict[str, Any]:
    """Each vehicle's id is its type's number times the number of customers, plus its own."""
    orders, fleet, count, places = instance.orders, instance.fleet, instance.customers, np.arange(instance.places)
    kinds, access, at = np.flatnonzero(instance.vehicles).tolist(), instance.access, instance.travel.locations
    at = (
        np.unique(at, return_index=True)[1][np.unique(at, return_inverse=True)[1]]
        if orders.uses("setup_time")
        else places
    )
    traits = np.column_stack(
        [
            fleet.profiles or np.zeros(len(fleet.ids)),
            *(fleet[name] for name in ("speed_factor", "distance_cost", "driving_cost")),
        ]
    )
    _, firsts, profile = np.unique(traits, axis=0, return_index=True, return_inverse=True)
    lengths = [instance.travel_of(kind).distances(places, places) for kind in firsts]
    times = [
        instance.travel_of(kind).times_between(places[:, None], places) / fleet["speed_factor"][kind] for kind in firsts
    ]
    costs = [
        fleet["distance_cost"][kind] * lengths[row] + fleet["driving_cost"][kind] * times[row]
        for row, kind in enumerate(firsts)
    ]
    clock = _Scale(
        *times, *(orders[name] for name in ("opens", "closes", "service_time", "setup_time")), fleet["shift_end"]
    )
    money, metres = _Scale(*costs, fleet["fixed_cost"]), _Scale(*lengths)
    loads = [(_Scale(load.demand, load.pickup, load.capacity), load) for load in instance.loads]

    def step(place: int) -> dict[str, Any]:
        spent = {"service": clock.up(orders["service_time"][place]), "setup": clock.up(orders["setup_time"][place])}
        windows = [clock.window(*each) for each in orders.windows_of(place)]
        return {"id": place, "location_index": int(at[place]), "time_windows": windows, **spent}

    def needs(place: int, **amounts: str) -> dict[str, Any]:
        sizes = {key: [scale.up(getattr(load, name)[place]) for scale, load in loads] for key, name in amounts.items()}
        return {"skills": [int(access.group[place])], **sizes}

    def vehicle(kind: int) -> dict[str, Any]:
        (start, end), hours = instance.ends_of(kind), instance.depot_table
        opens = max(fleet["shift_start"][kind], hours["opens"][start - count] if instance.is_depot(start) else 0)
        closes = min(fleet["shift_end"][kind], hours["closes"][end - count] if instance.is_depot(end) else math.inf)
        limits: dict[str, tuple[str, Any]] = {
            "max_tasks": ("max_stops", int),
            "max_travel_time": ("max_driving", clock.down),
            "max_distance": ("max_distance", metres.down),
        }
        return {
            **{key: int(at[place]) for key, place in (("start_index", start), ("end_index", end)) if place != NOWHERE},
            **{
                key: scaled(fleet[name][kind]) for key, (name, scaled) in limits.items() if fleet[name][kind] < math.inf
            },
            "profile": f"p{profile[kind]}",
            "capacity": [scale.down(load.capacity[kind]) for scale, load in loads],
            "skills": np.flatnonzero(access.admits[:, kind]).tolist(),
            "time_window": clock.window(opens, closes),
            "costs": {"fixed": money.up(fleet["fixed_cost"][kind])},
            "breaks": [
                {"id": row, "service": clock.up(each.length), "time_windows": [clock.window(each.opens, each.closes)]}
                for row, each in enumerate(fleet.breaks_of(kind))
            ],
        }

    return {
        "vehicles": [
            {"id": kind * count + own, **entry}
            for kind, entry in zip(kinds, map(vehicle, kinds), strict=True)
            for own in range(int(min(instance.vehicles[kind], count)))
        ],
        "jobs": [
            step(place) | needs(place, delivery="demand", pickup="pickup")
            for place in range(count)
            if orders.partners[place] < 0
        ],
        "shipments": [
            {"pickup": step(first), "delivery": step(second), **needs(first, amount="pickup")}
            for first, second in orders.shipments
        ],
        "matrices": {
            f"p{row}": {
                "durations": clock.up(times[row]),
                "distances": metres.up(lengths[row]),
                "costs": money.up(costs[row]),
            }
            for row in range(len(firsts))
        },
    }


class VroomSolver(Solver):
    """It has no seed, and stops by itself once its search is done."""

    name = "vroom"
    parameters = VroomParameters
    features = frozenset(attributes.DAY_FEATURES) | {
        *(attributes.BREAKS, attributes.SEVERAL_WINDOWS, attributes.OTHER_ENDS, attributes.SHIPMENTS, attributes.PINS),
        *(attributes.STOP_LIMIT, attributes.DRIVING_LIMIT, attributes.DRIVING_COST, attributes.SPEED_FACTORS),
        *(attributes.OWN_MATRICES, attributes.SETUP),
    }

    def require_support(self, instance: Instance) -> None:
        super().require_support(instance)
        for name in filter(instance.fleet.uses, ("time_cost", "max_duration")):
            raise InputError(f"the instance has a {name.replace('_', ' ')}, which vroom does not support.")

    def require_budget(self, iterations: int | None, time_limit: float | None, settings: Mapping[str, Any]) -> None:
        if time_limit is None:
            raise InputError("VROOM needs a time_limit.")

    def source(self) -> str:
        from importlib.metadata import version

        _vroom()
        return f"{version('pyvroom')}-{hash_files([Path(__file__)])[:8]}"

    def run(self, instance: Instance, request: Request) -> Outcome:
        """The clock starts after the instance is converted and loaded."""
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "input.json")).write_text(json.dumps(input_of(instance)), "utf-8")
            problem = _vroom().Input.from_json(path)
        started, limit = time.perf_counter(), timedelta(seconds=request.time_limit or 0)
        found = problem.solve(exploration_level=request.parameters["exploration_level"], nb_threads=1, timeout=limit)
        seconds, tasks = time.perf_counter() - started, ("job", "pickup", "delivery")
        routes = tuple(
            route_of(
                instance,
                each["vehicle"] // instance.customers,
                (step["id"] for step in each["steps"] if step["type"] in tasks),
            )
            for each in found.to_dict()["routes"]
        )
        return Outcome([Solution(routes, seconds=seconds)])
