"""How far each route of a plan has come at some time of the day."""

from dataclasses import replace
from typing import NamedTuple

from mdvrp.errors import InputError
from mdvrp.model.changes import stated_times
from mdvrp.model.check import check
from mdvrp.model.instance import Instance
from mdvrp.model.parts import NOWHERE, Break, id_key
from mdvrp.model.route_report import RouteReport
from mdvrp.model.schedule import Schedule, Visit, schedule_of
from mdvrp.model.solution import Past, Reload, Solution


class Progress(NamedTuple):
    """A route that has begun."""

    report: RouteReport
    reached: int  # the position of the place that it is at, or is driving to
    is_loaded: bool  # false if that is a depot, and it has not begun to load there
    free_at: float  # when it can go on from there
    past: Past
    breaks: tuple[Break, ...]  # those after that place

    @property
    def trips_begun(self) -> int:
        return sum(trip.position < self.reached + self.is_loaded for trip in self.report.trips)

    @property
    def served(self) -> list[int]:
        """With the reloads between them."""
        return list(self.report.places[1 : self.reached + self.is_loaded])


def _as_planned(instance: Instance, report: RouteReport) -> Schedule:
    """By the plan's own times, where the day's files have changed so that the checker's differ."""
    known, route = instance.customer_places(), report.route
    is_known = [True, *(isinstance(stop, Reload) or id_key(stop) in known for stop in route.stops())]
    times = [time for time, stays in zip(stated_times(route), is_known, strict=False) if stays]
    if list(map(instance.moment, times)) == list(map(instance.moment, report.schedule.starts[: len(times)])):
        return report.schedule
    visits = [_fixed(instance, visit, time) for time, visit in zip(times, report.visits, strict=False)]
    breaks = instance.fleet.breaks_of(report.vehicle_type)
    taken = [
        each._replace(opens=time, closes=time)
        for time, each in zip((route.past or Past(())).breaks, breaks, strict=False)
    ]
    return schedule_of([*visits, report.visits[-1]], report.travel_times, taken + breaks[len(taken) :])


def _fixed(instance: Instance, visit: Visit, time: float) -> Visit:
    """A stop list rounds its times, which must not put one outside its window."""
    nearest = min((min(max(time, opens), closes) for opens, closes in visit.windows), key=lambda each: abs(each - time))
    if abs(nearest - time) < 1e-4 or instance.moment(nearest) == instance.moment(time):
        time = nearest
    return Visit([(time, time)], visit.length)


def _progress(instance: Instance, report: RouteReport, now: float) -> Progress | None:
    schedule = _as_planned(instance, report)
    if schedule.starts[0] > now:
        return None
    last = len(report.legs)
    reached = min(sum(departure <= now for departure in schedule.departures), last)
    is_loaded = reached < last and (report.places[reached] < instance.customers or schedule.starts[reached] <= now)
    rests = [rest for rest in schedule.rests if rest.before <= reached or rest.start <= now]
    past = Past(schedule.starts[: reached + is_loaded], tuple(rest.start for rest in rests))
    free_at = schedule.departures[reached] if is_loaded else schedule.arrivals[reached]
    free_at = max([free_at, *(rest.end for rest in rests if rest.before <= reached)])
    breaks = tuple(
        each._replace(opens=rest.start, closes=rest.start)
        if rest in rests
        else each._replace(opens=max(each.opens, now))
        for each, rest in zip(instance.fleet.breaks_of(report.vehicle_type), schedule.rests, strict=True)
        if rest.before > reached
    )
    return Progress(replace(report, schedule=schedule), reached, is_loaded, free_at, past, breaks)


def is_over(instance: Instance, progress: Progress) -> bool:
    """It is on its way to its end, and cannot load again there."""
    report, fleet = progress.report, instance.fleet
    end, has_trips = report.places[-1], progress.trips_begun < fleet["max_trips"][report.vehicle_type]
    may_reload = end != NOWHERE and end - instance.customers in fleet.reload_depots(report.vehicle_type)
    return progress.reached == len(report.legs) and not (has_trips and may_reload)


def progress_of(instance: Instance, plan: Solution, now: float | None) -> list[tuple[RouteReport, Progress | None]]:
    """Each route that the fleet can still drive, and how far it has come if it has begun."""
    reports, left, routes = {each.number: each for each in check(instance, plan).routes}, instance.vehicles.copy(), []
    begun = {number: None if now is None else _progress(instance, report, now) for number, report in reports.items()}
    for number, route in sorted(plan.numbered(), key=lambda each: begun.get(each[0]) is None):
        if (report := reports.get(number)) and left[report.vehicle_type] > 0:
            left[report.vehicle_type] -= 1
            routes.append((report, begun[number]))
        elif route.customers and now is not None and (begun.get(number) or min(route.times, default=now + 1) <= now):
            raise InputError(
                f"route {number} of the earlier plan has begun by {instance.moment(now)}, but the fleet no longer has "
                "its vehicle. Keep that vehicle, and end its shift or take its orders off the earlier plan."
            )
        elif locked := set(route.customers) & set(plan.locked):
            raise InputError(
                f"order {min(map(str, locked))} is locked on route {number}, whose vehicle the fleet no longer has."
            )
    return routes
