"""What a search offers the driver."""

from collections.abc import Callable
from typing import Protocol

# Each route is the number of its vehicle type, and its customers' places.
Routes = list[tuple[int, list[int]]]


class Search(Protocol):
    @property
    def iterations(self) -> int: ...

    def run(self, carry_on: Callable[[], bool]) -> None:
        """Search until `carry_on` says no. Ask it after each short batch, whose size must not depend on the clock."""

    def best_distance(self) -> float:
        """The cost. Infinite while nothing feasible has been found."""

    def best_routes(self) -> Routes:
        """The best feasible routes, or else the best attempt."""
