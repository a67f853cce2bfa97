"""When a vehicle reaches each stop, and what it carries. This is the checker's own reckoning."""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from mdvrp.model.instance import Instance, Load


class Schedule(NamedTuple):
    """Each has an entry per place, from the depot back to it."""

    arrivals: tuple[float, ...]
    starts: tuple[float, ...]  # of the service
    departures: tuple[float, ...]

    @property
    def waiting(self) -> float:
        return math.fsum(start - arrival for arrival, start in zip(self.arrivals, self.starts, strict=True))


def schedule_of(instance: Instance, vehicle_type: int, stops: list[int], times: Sequence[float]) -> Schedule:
    """The vehicle leaves at the earliest time that makes the route as short as its windows allow."""
    opens, closes, service = (instance.orders[name][stops].tolist() for name in ("opens", "closes", "service_time"))

    def leaving_at(now: float) -> Schedule:
        moments = [(now, now, now)]
        for time, opening, length in zip(times, [*opens, 0.0], [*service, 0.0], strict=True):
            start = max(now + time, opening)
            moments.append((now + time, start, start + length))
            now = start + length
        return Schedule(*zip(*moments, strict=True))

    early = leaving_at(float(instance.fleet["shift_start"][vehicle_type]))
    if early.arrivals == early.starts:
        return early
    waited, slack = 0.0, math.inf
    for arrival, start, closing in zip(early.arrivals[1:], early.starts[1:], closes, strict=False):
        waited += start - arrival
        slack = min(slack, waited + max(closing - start, 0.0))
    return leaving_at(early.departures[0] + min(waited, slack))


def on_board(load: Load, stops: list[int]) -> tuple[float, ...]:
    """Per leg: the deliveries still to make, and the pickups made."""
    to_deliver = list(accumulate(reversed(load.demand[stops].tolist()), initial=0.0))[::-1]
    picked_up = accumulate(load.pickup[stops].tolist(), initial=0.0)
    return tuple(left + taken for left, taken in zip(to_deliver, picked_up, strict=True))
