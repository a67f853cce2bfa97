"""The plan being changed, and which of its routes differ from the accepted plan."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices, Problem
from mdvrp.model.travel import Floats, Ints
from mdvrp.solvers.sisr.routes import LinkedRoutes, new_routes


class VehicleSet(NamedTuple):
    """Adding is constant time, and listing or clearing takes time in proportion to the members."""

    members: Indices
    contains: NDArray[np.bool_]
    size: Ints


def new_vehicle_set(problem: Problem) -> VehicleSet:
    vehicles = len(problem.home)
    return VehicleSet(np.zeros(vehicles, np.uint32), np.zeros(vehicles, np.bool_), np.zeros(1, np.int64))


@inlined
def include(vehicles: VehicleSet, vehicle: int) -> None:
    if not vehicles.contains[vehicle]:
        vehicles.contains[vehicle] = True
        vehicles.members[vehicles.size[0]] = vehicle
        vehicles.size[0] += 1


@inlined
def clear(vehicles: VehicleSet) -> None:
    for vehicle in vehicles.members[: vehicles.size[0]]:
        vehicles.contains[vehicle] = False
    vehicles.size[0] = 0


class Candidate(NamedTuple):
    routes: LinkedRoutes
    touched: VehicleSet
    removed: Indices
    # Scratch space:
    gaps: Indices  # per ruined route, the node before its removed string
    sort_keys: Floats
    scanned_at: Ints  # per vehicle, the insertion that last scanned it; the count of insertions is last
    stops: Indices  # two routes' worth


def new_candidate(problem: Problem) -> Candidate:
    customers, vehicles = problem.customers, len(problem.home)
    return Candidate(
        routes=new_routes(problem),
        touched=new_vehicle_set(problem),
        removed=np.zeros(customers, np.uint32),
        gaps=np.zeros(vehicles, np.uint32),
        sort_keys=np.zeros(customers),
        scanned_at=np.zeros(vehicles + 1, np.int64),
        stops=np.zeros((2, customers), np.uint32),
    )
