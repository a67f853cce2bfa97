"""The problem: customers, depots with their fleets, and the distances between them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Id = int | str
Floats = NDArray[np.float64]

EARTH_RADIUS_KM = 6371.0088


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Build one with `mdvrp.read`, `mdvrp.from_arrays` or `mdvrp.from_frames`, which validate it.

    Places are numbered customers first, then depots. A limit that does not apply is infinite.
    """

    name: str
    customer_ids: tuple[Id, ...]
    depot_ids: tuple[Id, ...]
    demands: Floats
    service_times: Floats
    vehicles: Floats
    capacities: Floats
    max_durations: Floats
    max_distances: Floats
    coordinates: Floats | None = None  # x and y; longitude and latitude if geographic
    matrix: Floats | None = None  # takes precedence over the coordinates
    geographic: bool = False
    speed: float = 1.0
    timed: bool = True  # false if kilometres cannot be turned into time, for want of a speed
    rounded: bool = False
    details: tuple[dict[str, str], ...] = ()  # per place: a table's other columns, such as the address
    # A VRPLIB file numbers its nodes and vehicles, and its .sol files refer to those numbers.
    node_order: tuple[int, ...] | None = None
    vehicle_depots: tuple[int, ...] | None = None

    @property
    def customers(self) -> int:
        return len(self.customer_ids)

    @property
    def depots(self) -> int:
        return len(self.depot_ids)

    def customer_places(self) -> dict[str, int]:
        """Each customer's place, by its id as text."""
        return {str(label): place for place, label in enumerate(self.customer_ids)}

    def depot_numbers(self) -> dict[str, int]:
        """Each depot's number from 0, by its id as text."""
        return {str(label): number for number, label in enumerate(self.depot_ids)}

    def describe_distances(self) -> str:
        kind = "great-circle km" if self.geographic else "Euclidean"
        if self.matrix is not None:
            kind = "from the matrix"
        return f"{kind}, {'rounded to whole numbers' if self.rounded else 'not rounded'}"

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.customers} customers, {self.depots} depots>"
