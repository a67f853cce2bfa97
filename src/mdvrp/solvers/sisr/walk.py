"""A pass along a route, for the rules that segments cannot sum up: breaks, several windows, setups and own matrices.

Segments leave those out, and so rule out most places cheaply. A walk then prices the few that are left.
"""

import math

from mdvrp.engine.jit import called, inlined
from mdvrp.engine.problem import Problem, distance
from mdvrp.model.travel import Floats
from mdvrp.solvers.sisr.fleet import Fleet
from mdvrp.solvers.sisr.routes import Plan, terminal_of, wide
from mdvrp.solvers.sisr.rules import Rules
from mdvrp.solvers.sisr.segments import Segment, driving_time, segment_in
from mdvrp.solvers.sisr.week import CLOSES, LENGTH, RESTED, Week

# What a route takes: its length, its driving time, its duration and its time warp.
Usage = tuple[float, float, float, float]
# One choice of windows and breaks so far: the breaks taken, the time warp, when it is ready at the earliest, the
# latest start, and how long it is busy.
Way = tuple[float, float, float, float, float]
# Where an order goes: the node before it, the node before its delivery, and the place of a new reload. -1 is none.
Position = tuple[int, int, int]


@inlined
def write_path(problem: Problem, week: Week, plan: Plan, route: int, customer: int, position: Position) -> int:
    """The route's places, with the customer if it is one. A negative route is a new one. Returns how many they are."""
    (before, before_delivery, reload), count = position, 0
    stops = plan.routes[route].stops if route >= 0 else 0
    node = terminal_of(problem, route) if route >= 0 else before
    for step in range(stops + 1):
        if step:
            node = wide(plan.nodes[node].after)
            week.path[count], count = plan.nodes[node].place, count + 1
        if customer >= 0:
            goes_first = step == 0 and stops > 0
            for place in (
                reload if node == before and not goes_first else -1,
                customer if node == before else -1,
                week.partner[customer] if node == before_delivery else -1,
                reload if node == before and goes_first else -1,
            ):
                if place >= 0:
                    week.path[count], count = place, count + 1
    return count


@called
def walk(problem: Problem, fleet: Fleet, rules: Rules, week: Week, kind: int, count: int, most_warp: float) -> Usage:
    """Along the path. It gives up, with an infinite time warp, once that passes `most_warp`."""
    ready = week.gates[count + 1] = 0.0
    for step in range(count, 0, -1):
        place = wide(week.path[step - 1])
        if place < problem.customers:
            week.gates[step], ready = 0.0, max(ready, week.release[place])
        else:
            week.gates[step], ready = ready, 0.0
    ways, onward, breaks, size = week.ways[0], week.ways[1], week.breaks[kind], 0
    for taken in range(week.break_count[kind] + 1):
        way = float(taken), 0.0, max(ready, breaks[taken, RESTED]), math.inf, 0.0
        size = _serve(week, ways, size, way, segment_in(rules.starts, kind), most_warp)
    here, pace, length, driving = wide(fleet.start[kind]), rules.terms[kind].pace, 0.0, 0.0
    for step in range(count + 1):
        place = wide(week.path[step] if step < count else fleet.end[kind])
        if len(week.travel):
            leg, time = week.travel[week.profile[kind], 0, here, place], week.travel[week.profile[kind], 1, here, place]
            time *= pace
        else:
            leg = distance(problem, here, place)
            time = driving_time(rules, pace, here, place, leg)
        service, warp, opens, closes = segment_in(rules.visits, place) if step < count else segment_in(rules.ends, kind)
        first = last = reached = 0
        if place < problem.customers:
            first, last = week.first_window[place], week.first_window[place + 1]
            service += week.setup[place] if week.locations[here] != week.locations[place] else 0.0
        for row in range(size):
            way = ways[row, 0], ways[row, 1], ways[row, 2], ways[row, 3], ways[row, 4]
            for taken in range(int(way[0]), week.break_count[kind] + 1):
                # A break may interrupt a leg, so the vehicle must only leave before it is due, and arrive after it.
                if way[2] <= breaks[taken, CLOSES]:
                    arrival = max(way[2] + time, breaks[taken, RESTED], week.gates[step + 1])
                    arrived = float(taken), way[1], arrival, way[3], way[4] + time
                    for window in range(first, max(last, first + 1)):
                        if last > first:
                            opens, closes = week.windows[window, 0], week.windows[window, 1]
                        reached = _serve(week, onward, reached, arrived, (service, warp, opens, closes), most_warp)
                way = _spent(way, breaks[taken, CLOSES], breaks[taken, LENGTH])
        if reached == 0:
            return length, driving, 0.0, math.inf
        ways, onward, size, here, length, driving = onward, ways, reached, place, length + leg, driving + time
    best = math.inf, 0.0
    for row in range(size):
        way = ways[row, 0], ways[row, 1], ways[row, 2], ways[row, 3], ways[row, 4]
        way = _spent(way, breaks[int(way[0]), CLOSES], 0.0)  # the other breaks come after the route
        duration = max(way[4], way[2] - way[3])
        if (way[1], duration) < best:
            best = way[1], duration
    return length, driving, best[1], best[0]


@inlined
def _spent(way: Way, closes: float, length: float) -> Way:
    """After something that starts by then, and takes that long."""
    taken, warp, ready, latest, busy = way
    return (
        taken,
        warp + max(ready - closes, 0.0),
        min(ready, closes) + length,
        min(latest, closes - busy),
        busy + length,
    )


@inlined
def _serve(week: Week, ways: Floats, size: int, way: Way, visit: Segment, most_warp: float) -> int:
    """Add the way, after the visit, unless one with as many breaks is as good. Returns how many there are then."""
    waited = way[0], way[1] + visit[1], max(way[2], visit[2]), way[3], way[4]
    taken, warp, ready, latest, busy = _spent(waited, visit[3], visit[0])
    if warp > most_warp:
        return size
    if not week.minds_duration:
        latest, busy = math.inf, 0.0
    row = 0
    while row < size:
        if ways[row, 0] == taken:
            ties = ways[row, 1] == warp
            if ways[row, 1] < warp or (
                ties and ways[row, 2] <= ready and ways[row, 3] >= latest and ways[row, 4] <= busy
            ):
                return size
            if not ties or (ready <= ways[row, 2] and latest >= ways[row, 3] and busy <= ways[row, 4]):
                size -= 1
                for column in range(5):
                    ways[row, column] = ways[size, column]
                continue
        row += 1
    row = min(size, len(ways) - 1)
    ways[row, 0], ways[row, 1], ways[row, 2], ways[row, 3], ways[row, 4] = taken, warp, ready, latest, busy
    return row + 1
