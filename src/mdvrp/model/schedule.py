"""When a vehicle reaches each stop and takes each break. This is the checker's own reckoning."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from mdvrp.model.parts import Break, Window

# Sums of decimals are inexact: three demands of 0.1 must fit a capacity of 0.3.
RELATIVE_TOLERANCE = 1e-9


def exceeds(value: float, limit: float) -> bool:
    return value > limit * (1 + RELATIVE_TOLERANCE)


class Visit(NamedTuple):
    windows: Sequence[Window]
    length: float


class Rest(NamedTuple):
    """A break, as it is taken."""

    before: int  # the position of the next place: 0 before leaving, and one past the last after coming back
    start: float
    end: float


class Schedule(NamedTuple):
    """The first three have an entry per place, from the route's start to its end."""

    arrivals: tuple[float, ...]
    starts: tuple[float, ...]  # of the service, or of the loading
    departures: tuple[float, ...]
    rests: tuple[Rest, ...]
    pauses: float  # the waiting and the breaks between the route's start and its end


class _Way(NamedTuple):
    """One choice of windows and breaks so far. Leaving at t, up to `latest`, it is done at max(t + busy, ready)."""

    late: float
    ready: float
    latest: float
    busy: float
    taken: tuple[int, ...]  # per place so far, the breaks before it
    openings: tuple[float, ...]

    def by(self, limit: float) -> "_Way":
        late = self.late + (self.ready - limit if exceeds(self.ready, limit) else 0.0)
        return _Way(late, self.ready, min(self.latest, max(limit, self.ready) - self.busy), *self[3:])

    def driven(self, time: float, breaks: Sequence[Break], until: int) -> "_Way":
        """A break may interrupt the leg, so only the departure has to come before its window closes."""
        way, due = self, breaks[self.taken[-1] : until]
        if due:
            way, time = way.by(due[0].closes), time + math.fsum(each.length for each in due)
        ready = max(way.ready + time, due[-1].opens + due[-1].length if due else 0.0)
        return _Way(way.late, ready, way.latest, way.busy + time, (*way.taken, until), way.openings)

    def served(self, window: Window, length: float) -> "_Way":
        way = _Way(self.late, max(self.ready, window[0]), *self[2:]).by(window[1])
        return _Way(way.late, way.ready + length, way.latest, way.busy + length, way.taken, (*way.openings, window[0]))


def _undominated(ways: Iterable[_Way]) -> list[_Way]:
    """Ways with as many breaks before leaving, and since, are equally busy."""
    groups: dict[tuple[int, int], list[_Way]] = {}
    for way in sorted(ways, key=lambda way: (way.late, way.ready, -way.latest)):
        kept = groups.setdefault((way.taken[0], way.taken[-1]), [])
        if not kept or (way.late == kept[-1].late and way.latest > kept[-1].latest):
            kept.append(way)
    return [way for kept in groups.values() for way in kept]


def _shortest_way(visits: Sequence[Visit], times: Sequence[float], breaks: Sequence[Break]) -> _Way:
    rested = [0.0, *(each.opens + each.length for each in breaks)]
    ways = [_Way(0.0, ready, math.inf, 0.0, (count,), ()) for count, ready in enumerate(rested)]
    for position, (windows, length) in enumerate(visits):
        if position:
            time = times[position - 1]
            ways = [way.driven(time, breaks, until) for way in ways for until in range(way.taken[-1], len(rested))]
        ways = [way.served(window, length) for way in ways for window in windows]
        ways = _undominated(ways) if len(ways) > 1 else ways
    ways = [way.by(breaks[way.taken[-1]].closes) if way.taken[-1] < len(breaks) else way for way in ways]
    return min(ways, key=lambda way: (way.late, round(max(way.busy, way.ready - way.latest), 9), way.ready))


def schedule_of(visits: Sequence[Visit], times: Sequence[float], breaks: Sequence[Break] = ()) -> Schedule:
    """The vehicle leaves at the earliest time that makes the route as short as its windows and breaks allow."""
    now, taken = visits[0].windows[0][0], [0] * len(visits)
    openings: Sequence[float] = [windows[-1][0] for windows, _ in visits]
    if breaks or max(openings) > now:
        way = _shortest_way(visits, times, breaks)
        now, taken, openings = min(way.latest, way.ready - way.busy), list(way.taken), way.openings
    rests = [Rest(0, each.opens, each.opens + each.length) for each in breaks[: taken[0]]]
    moments, pauses = [], []
    for position, (time, opening, (_, length)) in enumerate(zip((0.0, *times), openings, visits, strict=True)):
        free, arrival = now + time, now + time
        for each in breaks[len(rests) : taken[position]]:
            # At the last stop if it can be, else at the next, and else on the road.
            start = now if each.opens <= now else max(each.opens, arrival if arrival <= each.closes else now)
            rests.append(Rest(position, start, now := start + each.length))
            arrival += each.length * (start < arrival)
        start = max(arrival, now, opening)
        moments.append((arrival, start, now := start + length))
        pauses.append(start - free)
    for each in breaks[len(rests) :]:
        rests.append(Rest(len(visits), start := max(now, each.opens), now := start + each.length))
    arrivals, starts, departures = zip(*moments, strict=True)
    return Schedule(arrivals, starts, departures, tuple(rests), math.fsum(pauses[1:]))
