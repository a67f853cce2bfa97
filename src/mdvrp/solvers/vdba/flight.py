"""How a bat moves: flight toward the best position (eq. 13-16), and mutation."""

from mdvrp.engine.jit import inlined
from mdvrp.engine.problem import Indices
from mdvrp.engine.rng import Rng, below, uniform
from mdvrp.solvers.vdba.parameters import Settings
from mdvrp.solvers.vdba.swarm import BEST, Swarm


@inlined
def pull(own: int, best: int) -> int:
    """Eq. 13: no move where the bat agrees with the best position."""
    return 0 if own == best else int(best)


@inlined
def tune(step: int, frequency: float, drawn: float, theta: float) -> tuple[int, float]:
    """Eq. 14-15: a draw below the frequency cancels the step, and any other raises the frequency."""
    if drawn < frequency:
        return 0, frequency
    return step, frequency + (drawn - frequency) / theta


@inlined
def update_velocity(swarm: Swarm, bat: int, settings: Settings, rng: Rng) -> None:
    width = len(swarm.candidate)
    for j in range(width):
        step = pull(swarm.position[bat, j], swarm.position[BEST, j])
        drawn = settings.frequency_min + (settings.frequency_max - settings.frequency_min) * uniform(rng)
        step, swarm.frequency[bat] = tune(step, swarm.frequency[bat], drawn, settings.theta_factor * width)
        swarm.velocity[bat, j] = swarm.velocity[bat, j] if uniform(rng) < 0.5 else step  # eq. 16


@inlined
def apply_velocity(swarm: Swarm, bat: int, settings: Settings) -> None:
    """Swap, in the candidate, the entries that the bat's position and velocity name."""
    candidate, place_of = swarm.candidate, swarm.place_of
    for j in range(len(candidate)):
        place_of[candidate[j]] = j
    for j in range(len(candidate)):
        own, step = swarm.position[bat, j], swarm.velocity[bat, j]
        if step != 0:
            first = place_of[own] if settings.swap_values else own - 1
            second = place_of[step] if settings.swap_values else step - 1
            candidate[first], candidate[second] = candidate[second], candidate[first]
            place_of[candidate[first]], place_of[candidate[second]] = first, second


@inlined
def move_entry(position: Indices, source: int, target: int) -> None:
    entry = position[source]
    step = 1 if target > source else -1
    for place in range(source, target, step):
        position[place] = position[place + step]
    position[target] = entry


@inlined
def mutate(position: Indices, rng: Rng) -> None:
    width = len(position)
    if width > 1:
        source = below(rng, width)
        move_entry(position, source, (source + 1 + below(rng, width - 1)) % width)
