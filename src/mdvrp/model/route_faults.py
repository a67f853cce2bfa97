"""The rules that one route can break. Each fault completes the sentence 'route 3 ...'."""

from collections.abc import Iterator

from mdvrp.model.instance import NO_ROAD, Instance
from mdvrp.model.parts import NOWHERE
from mdvrp.model.route_report import RouteReport
from mdvrp.model.schedule import exceeds


def faults_of(instance: Instance, report: RouteReport) -> Iterator[str]:
    yield from _broken_limits(instance, report)
    yield from _missed_times(instance, report)
    yield from _wrong_vehicle(instance, report)
    yield from _wrong_trips(instance, report)


def _broken_limits(instance: Instance, report: RouteReport) -> Iterator[str]:
    fleet, vehicle_type, start = instance.fleet, report.vehicle_type, f"from depot {report.route.depot}:"
    for load, carried in zip(instance.loads, report.on_board, strict=True):
        if exceeds(peak := max(carried), limit := load.capacity[vehicle_type]):
            place = report.places[leg := carried.index(peak)]
            stop = "customer" if place < instance.customers else "loading again at"
            after = f" after {stop} {instance.label_of(place)}" if leg else ""
            yield (
                f"{start} load {load.amount(peak)}{after} exceeds the capacity, {load.amount(limit)}, "
                f"by {load.amount(peak - limit, '.6g')}"
            )
    for measure, quantity in (("duration", "time"), ("distance", "length"), ("driving", "time")):
        if exceeds(value := getattr(report, measure), limit := fleet[f"max_{measure}"][vehicle_type]):
            yield (
                f"{start} {measure} {instance.amount(value, quantity)} exceeds the {measure} limit, "
                f"{instance.amount(limit, quantity)}, by {instance.amount(value - limit, quantity, '.6g')}"
            )
    for things, count in (("stops", len(report.customers)), ("trips", len(report.trips))):
        if count > (limit := fleet[f"max_{things}"][vehicle_type]):
            yield f"makes {count} {things}, and its vehicle may make {limit:.0f}"


def _missed_times(instance: Instance, report: RouteReport) -> Iterator[str]:
    schedule, moment = report.schedule, instance.moment
    for position, (place, start, visit) in enumerate(zip(report.places, schedule.starts, report.visits, strict=True)):
        closes = visit.windows[-1][1]
        if exceeds(visit.windows[0][0], start):  # only a time that a running day has fixed can be early
            yield f"is at {instance.label_of(place)} at {moment(start)}, before {moment(visit.windows[0][0])}"
        elif len(visit.windows) > 1:
            closes = max(closes for opens, closes in visit.windows if not exceeds(opens, start))
        if not exceeds(start, closes):
            continue
        when = f"at {moment(start)}, {instance.span(start - closes)} after"
        if position == len(report.legs):
            does = "ends" if place == NOWHERE else "returns"
            yield f"{does} {when} its shift ends or its depot closes, at {moment(closes)}"
        elif place >= instance.customers:
            yield f"loads at {instance.label_of(place)} {when} it closes at {moment(closes)}"
        else:
            yield f"serves customer {instance.label_of(place)} {when} its window closes at {moment(closes)}"
    for due, rest in zip(instance.fleet.breaks_of(report.vehicle_type), schedule.rests, strict=True):
        if exceeds(rest.start, due.closes):
            late = instance.span(rest.start - due.closes)
            yield f"starts a break at {moment(rest.start)}, {late} after the latest time for it, {moment(due.closes)}"


def _wrong_vehicle(instance: Instance, report: RouteReport) -> Iterator[str]:
    orders, has = instance.orders, instance.fleet.skills[report.vehicle_type] if instance.fleet.skills else frozenset()
    for place in report.customers if orders.skills or orders.pins else ():
        if orders.skills and (lacking := orders.skills[place] - has):
            names = " and ".join(sorted(lacking))
            how = (
                "to which the road table has no road"
                if NO_ROAD in lacking
                else f"with a vehicle that lacks the skill {names}"
            )
            yield f"serves customer {orders.ids[place]} {how}"
        if orders.pins and (pins := orders.pins[place]) and report.vehicle_type not in pins:
            names = " or ".join(str(instance.fleet.ids[kind]) for kind in sorted(pins))
            yield f"serves customer {orders.ids[place]}, which is pinned to the vehicle {names}"


def _wrong_trips(instance: Instance, report: RouteReport) -> Iterator[str]:
    orders, allowed = instance.orders, instance.fleet.reload_depots(report.vehicle_type)
    for position, depot, stops in report.trips:
        if position and allowed and depot not in allowed:
            yield f"loads again at {instance.depot_ids[depot]}, which is not among its reload depots"
        for rank, place in enumerate(stops if orders.depots or orders.shipments else ()):
            if orders.depots and (ties := orders.depots[place]) and depot not in ties:
                names = " or ".join(str(instance.depot_ids[each]) for each in sorted(ties))
                source = f"from depot {instance.depot_ids[depot]}"
                yield f"serves customer {orders.ids[place]} {source}, but it is tied to {names}"
            if (partner := orders.partners[place]) < 0:
                continue
            own, other = orders.ids[place], orders.ids[partner]
            if orders.ends_shipment[place] and partner not in stops[:rank]:
                yield f"delivers a shipment to customer {own}, but has not picked it up at {other} on that trip"
            elif partner not in stops:
                yield f"picks up a shipment at customer {own}, but does not deliver it to {other} on that trip"
