"""What differs between two plans for one day: who serves each order and when, and which sheets are out of date."""

from typing import NamedTuple

from mdvrp.model.check import check
from mdvrp.model.instance import Instance
from mdvrp.model.notes import details_of
from mdvrp.model.parts import Id, id_key
from mdvrp.model.route_report import RouteReport
from mdvrp.model.solution import Change, Placing, Reload, Route, Solution

# A stop that shifts by more minutes than this is listed.
NOTABLE_SHIFT = 15


class _Sheet(NamedTuple):
    vehicle: str
    stops: list[Id | Reload]
    times: list[float | None]  # of the start, and of each stop


def names_of(instance: Instance) -> dict[str, str]:
    places = range(instance.customers if instance.details else 0)
    return {instance.label_of(place): name for place in places if (name := details_of(instance, place).name)}


def planned_times(instance: Instance, route: RouteReport) -> tuple[float, ...]:
    return route.schedule.starts[:-1] if instance.has_clock() else ()


def stated_times(route: Route) -> tuple[float, ...]:
    """Empty if they cannot be those of its stops, as after an edit by hand."""
    fits = len(route.times) == len(route.stops()) + 1 and list(route.times) == sorted(route.times)
    return route.times if fits else ()


def vehicle_of(instance: Instance, route: RouteReport) -> str:
    name = instance.vehicle_name(route.vehicle_type)
    return f"{route.route.depot}" if name is None else f"{route.route.depot}, {name}"


def _sheets(instance: Instance, plan: Solution) -> dict[int, _Sheet]:
    """An earlier plan may hold orders and vehicles that have since gone."""
    reports, known, sheets = (
        {each.number: each for each in check(instance, plan).routes},
        instance.customer_places(),
        {},
    )
    for number, route in ((number, route) for number, route in plan.numbered() if route.customers):
        stops, times = route.stops(), list[float | None](stated_times(route))
        if report := reports.get(number):
            reckoned = iter(planned_times(instance, report))
            is_known = [True, *(isinstance(stop, Reload) or id_key(stop) in known for stop in stops)]
            times = times or [next(reckoned, None) if each else None for each in is_known]
        vehicle = ", ".join(str(each) for each in (route.depot, route.vehicle) if each is not None)
        sheets[number] = _Sheet(
            vehicle_of(instance, report) if report else vehicle, stops, times or [None] * (len(stops) + 1)
        )
    return sheets


def _placings(sheets: dict[int, _Sheet]) -> dict[str, tuple[Id, Placing]]:
    return {
        id_key(stop): (stop, Placing(number, sheet.vehicle, time))
        for number, sheet in sheets.items()
        for stop, time in zip(sheet.stops, sheet.times[1:], strict=True)
        if not isinstance(stop, Reload)
    }


def _minutes_apart(instance: Instance, first: float | None, second: float | None) -> float:
    """As the sheets show them. Times without a unit count as minutes."""
    if first is None or second is None:
        return 0.0
    per_unit = {"h": 60, "s": 1 / 60}.get(instance.units.time, 1)
    return abs(round(round(first * per_unit, 6)) - round(round(second * per_unit, 6)))


def changes_between(
    instance: Instance, earlier: Solution, plan: Solution
) -> tuple[tuple[Change, ...], tuple[int, ...]]:
    """Also returns the routes whose sheets are to be printed again. A vehicle has the same route number in both."""
    old, new = _sheets(instance, earlier), _sheets(instance, plan)
    was, now, names, changes = _placings(old), _placings(new), earlier.names | names_of(instance), []
    for key, (label, _) in (was | now).items():
        before, after = (each[key][1] if key in each else None for each in (was, now))
        stays = before and after and before.route == after.route
        if not stays or (before and after and _minutes_apart(instance, before.time, after.time) > NOTABLE_SHIFT):
            changes.append(Change(label, names.get(str(label), ""), before, after))

    def is_unchanged(before: _Sheet | None, after: _Sheet) -> bool:
        if before is None or list(map(_stop_key, before.stops)) != list(map(_stop_key, after.stops)):
            return False
        return not any(_minutes_apart(instance, *pair) for pair in zip(before.times, after.times, strict=True))

    return tuple(changes), tuple(number for number, sheet in new.items() if not is_unchanged(old.get(number), sheet))


def _stop_key(stop: Id | Reload) -> tuple[bool, str]:
    return (True, id_key(stop.depot)) if isinstance(stop, Reload) else (False, id_key(stop))
