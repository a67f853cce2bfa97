"""A plan in a planner's words, as the terminal, the workbook and the page all put it."""

import math
import re

from mdvrp.model.attributes import TIME_WINDOWS, VEHICLE_COSTS
from mdvrp.model.check import Report, RouteReport
from mdvrp.model.instance import Instance, id_key
from mdvrp.model.solution import Solution
from mdvrp.parsed.unmodelled import words_of

_ADDRESS = re.compile(
    r"(?!.*\b(e ?mail|ip|web)\b).*"
    r"(\b(address\d?|addr|street|house|post ?code|postal|zip|city|town|adresse|strasse|plz|ort)\b|地址)"
)
_NAME = re.compile(r"\b(name|customer|client|company|shop|store)\b|名称")


def label_of(instance: Instance, place: int) -> str:
    return str(
        instance.customer_ids[place] if place < instance.customers else instance.depot_ids[place - instance.customers]
    )


def details_of(instance: Instance, place: int) -> tuple[str, str, str]:
    """The address, the name, and all else that the input says of a place."""
    address, name, rest = [], [], []
    for title, text in (instance.details[place] if instance.details else {}).items():
        if text and _ADDRESS.match(words_of(title)):
            address.append(text)
        elif text and _NAME.search(words_of(title)):
            name.append(text)
        elif text:
            rest.append(f"{title}: {text}")
    return ", ".join(address), ", ".join(name), "; ".join(rest)


def window_of(instance: Instance, customer: int) -> str:
    opens, closes = (float(instance.orders[name][customer]) for name in ("opens", "closes"))
    if math.isinf(closes):
        return f"from {instance.moment(opens)}" if opens else ""
    return f"{instance.moment(opens)}–{instance.moment(closes)}" if opens else f"by {instance.moment(closes)}"


def amounts_of(instance: Instance, customer: int, column: str) -> str:
    """Of 'demand' or 'pickup', in each kind of load."""
    return ", ".join(load.amount(value, ".6g") for load in instance.loads if (value := getattr(load, column)[customer]))


def fullest(instance: Instance, route: RouteReport) -> str:
    """The most on board, against the capacity."""
    return ", ".join(
        f"{max(carried):.6g} / {load.amount(limit)}" if math.isfinite(limit) else load.amount(max(carried), ".6g")
        for load, carried in zip(instance.loads, route.on_board, strict=True)
        for limit in [load.capacity[route.vehicle_type]]
    )


def length_of(instance: Instance, distance: float) -> str:
    """A road server counts in metres, but a driver does not."""
    return f"{distance / 1000:,.1f} km" if instance.units.length == "m" else instance.amount(distance, "length", ",.1f")


def vehicle_of(instance: Instance, route: RouteReport) -> str:
    name = instance.vehicle_name(route.vehicle_type)
    return f"{route.route.depot}" if name is None else f"{route.route.depot}, {name}"


def has_clock(instance: Instance) -> bool:
    """Otherwise times count from a route's start."""
    return TIME_WINDOWS in instance.features()


def totals_of(instance: Instance, report: Report) -> list[tuple[str, str]]:
    totals = [("Routes", f"{len(report.routes):,}")]
    totals += [("Orders served", f"{instance.customers - len(report.unserved):,} of {instance.customers:,}")]
    totals += [("Distance", length_of(instance, report.distance))]
    if instance.travel.timed:
        totals += [("Time", instance.amount(math.fsum(route.duration for route in report.routes), "time", ",.2f"))]
    return totals + [("Cost", f"{report.cost:,.2f}")] * (VEHICLE_COSTS in instance.features())


def caveat_of(instance: Instance, report: Report) -> str:
    """A verdict never claims more than was read."""
    titles = ", ".join(f"'{title}'" for title in instance.not_applied)
    return ("Feasible for the rules that were read. " * report.feasible + f"Not applied: {titles}.") * bool(titles)


def moves_of(instance: Instance, solution: Solution) -> list[tuple[str, str]]:
    """Each order that an earlier plan had elsewhere, and what became of it."""
    known, moves = instance.customer_places(), []
    for label, before, after in solution.moved:
        if after is None:
            words = f"{'unserved' if id_key(label) in known else 'gone'}, was on route {before}"
        else:
            words = f"new on route {after}" if before is None else f"from route {before} to route {after}"
        moves.append((str(label), words))
    return moves
