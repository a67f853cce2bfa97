"""How far places are apart, and how long the way takes."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

EARTH_RADIUS_KM = 6371.0088


@dataclass(frozen=True, eq=False)
class Travel:
    """Distance and duration are each a matrix or a rule. In a matrix, rows are origins."""

    coordinates: Floats | None = None  # (places, 2): x and y, or longitude and latitude in degrees
    matrix: Floats | None = None  # (places, places), in the unit of length; takes precedence over the coordinates
    durations: Floats | None = None  # (places, places), in the unit of time; takes precedence over the speed
    geographic: bool = False
    rounded: bool = False
    speed: float = 1.0  # units of length per unit of time
    timed: bool = True  # false if lengths cannot be turned into time, for want of a speed

    def points_in_space(self) -> Floats:
        """(places, 3). On the globe, the straight line is then the great circle's chord."""
        if self.coordinates is None:
            return np.zeros((0, 3))
        if not self.geographic:
            return np.column_stack([self.coordinates, np.zeros(len(self.coordinates))])
        lon, lat = np.radians(self.coordinates).T
        return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])

    def distances(self, starts: Ints, ends: Ints) -> Floats:
        """(starts, ends). The checker has its own code for this."""
        if self.matrix is not None:
            block = self.matrix[np.ix_(starts, ends)]
        else:
            block = np.zeros((len(starts), len(ends)))
            for axis in self.points_in_space().T:
                block += np.subtract.outer(axis[starts], axis[ends]) ** 2
            np.sqrt(block, out=block)
            if self.geographic:
                block = 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(block / 2, 1.0))
        if self.rounded:
            np.floor(np.add(block, 0.5, out=block), out=block)
        return block

    def reordered(self, places: Ints) -> "Travel":
        square = np.ix_(places, places)
        return replace(
            self,
            coordinates=None if self.coordinates is None else self.coordinates[places],
            matrix=None if self.matrix is None else self.matrix[square],
            durations=None if self.durations is None else self.durations[square],
        )
