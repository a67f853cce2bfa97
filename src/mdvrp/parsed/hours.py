"""Judges windows and shifts, and makes a depot's hours a bound on its vehicles' shifts."""

import math

from mdvrp.model.instance import Instance, id_key
from mdvrp.parsed.found import ParsedInstance
from mdvrp.parsed.quantities import tighten

_PAIRS = (("opens", "closes"), ("shift_start", "shift_end"))
LONGEST_DAY, SLOWEST_KMH = 48, 5


def fold_depot_hours(found: ParsedInstance) -> None:
    depots, types = {id_key(depot.id): depot for depot in reversed(found.depots)}, found.owners("vehicle")
    for site in types:
        for source in (site, depots[id_key(site.id)]):
            for hour, shift in zip(*_PAIRS, strict=True):
                with found.problems.noted():
                    tighten(site, shift, source, hour)
    for site in (*types, *found.depots):
        for hour in _PAIRS[0]:
            site.values.pop(hour, None)


def judge_hours(found: ParsedInstance, instance: Instance) -> None:
    for owner, table, (start, end) in (
        ("customer", instance.orders, _PAIRS[0]),
        ("vehicle", instance.fleet, _PAIRS[1]),
    ):
        sites, what = found.owners(owner), "window" if owner == "customer" else "shift, within its depot's hours,"
        for row in (table[start] > table[end]).nonzero()[0].tolist():
            first, last = (instance.moment(table[name][row]) for name in (start, end))
            advice = " Past midnight, count on: 26:00 is 2 in the night." * (instance.units.time == "h")
            found.problems.add(f"{sites[row].where}: the {what} ends at {last}, before it starts at {first}.{advice}")
        travel = instance.travel
        if travel.geographic and not instance.units.time and travel.durations is None and travel.speed >= SLOWEST_KMH:
            for row in ((table[end] > LONGEST_DAY) & (table[end] < math.inf)).nonzero()[0][:1].tolist():
                found.problems.add(
                    f"{sites[row].where}: with this speed, {table[end][row]:g} would be hours. "
                    "Write times as in 08:30, or name their unit in the title, as in (min)."
                )
