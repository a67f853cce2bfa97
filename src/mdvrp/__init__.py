"""Multi-depot vehicle routing. The names listed here are the public Python interface."""

from mdvrp.check import check
from mdvrp.errors import InfeasibleError, InputError
from mdvrp.formats.memory import from_arrays, from_frames
from mdvrp.formats.reading import read, read_solution
from mdvrp.formats.writing import write
from mdvrp.instance import Instance
from mdvrp.solution import Route, Solution
from mdvrp.solvers.driver import solve
from mdvrp.version import __version__

__all__ = [
    "InfeasibleError",
    "InputError",
    "Instance",
    "Route",
    "Solution",
    "__version__",
    "check",
    "from_arrays",
    "from_frames",
    "read",
    "read_solution",
    "solve",
    "write",
]
