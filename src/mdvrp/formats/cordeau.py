"""Cordeau's instance files, and his `.res` solution files."""

import re
from collections import Counter
from typing import NamedTuple

from mdvrp.errors import InputError
from mdvrp.formats.assemble import Options, ParsedInstance, Site, require_size, require_unique
from mdvrp.formats.numbers import NumberStyle
from mdvrp.model.check import Report
from mdvrp.model.instance import Id, Instance
from mdvrp.model.solution import Route, Solution

_OTHER_TYPES = {
    0: "a single depot, listed first",
    1: "visits over several days",
    3: "site dependencies",
    **dict.fromkeys((4, 5, 6, 7), "time windows"),
}
_FIRST_LINE = re.compile(r"\A(?:\s|#.*\n)*+(\d[^\n#]*)")


class Line(NamedTuple):
    where: str
    fields: list[str]


def _first_line(text: str) -> str:
    return match[1].strip() if (match := _FIRST_LINE.match(text)) else ""


def looks_like_instance(text: str) -> bool:
    return bool(re.fullmatch(r"[\d.+-]+([\s,;]+[\d.+-]+)+[\s,;]*", _first_line(text)))


def looks_like_solution(text: str) -> bool:
    return bool(re.fullmatch(r"[\d.,eE+]+", _first_line(text)))


def _lines(text: str, source: str, separator: str = "") -> list[Line]:
    lines = []
    for number, line in enumerate(text.split("\n"), start=1):
        content = line.partition("#")[0].strip(separator + " \t")
        if content.strip():
            fields = [cell.strip() for cell in content.split(separator)] if separator else content.split()
            lines.append(Line(f"{source}, line {number}", fields))
    return lines


def parse_instance(text: str, source: str, options: Options) -> ParsedInstance:
    # A spreadsheet saves the columns with commas or semicolons between them.
    separator = next((mark for mark in ";," if mark in _first_line(text)), "")
    header, *body = _lines(text, source, separator)
    vehicles, customers, depots = _parse_header(header)
    if len(body) != customers + 2 * depots:
        raise InputError(
            f"{(body or [header])[-1].where}: the header promises {customers} customers and {depots} depots, which "
            f"take {customers + depots} lines after the limits, but {max(len(body) - depots, 0)} were found."
        )
    style = NumberStyle.infer((text for line in body for text in line.fields[:5]), ".", options.decimal_mark)
    sites = [_parse_site(line, style, 5 if row < customers else 3) for row, line in enumerate(body[depots:])]
    require_unique(sites)
    for depot, (where, fields) in zip(sites[customers:], body[:depots], strict=True):
        if len(fields) != 2:
            raise InputError(
                f"{where}: expected a depot's duration limit and capacity, but found {len(fields)} values."
            )
        depot.vehicles = vehicles
        depot.max_duration = style.parse(fields[0], "the duration limit", where)
        depot.capacity = style.parse(fields[1], "the capacity", where)
        if depot.max_duration < 0 or depot.capacity <= 0:
            raise InputError(f"{where}: the capacity must be positive, and the duration limit not negative.")
    return ParsedInstance(source, sites[:customers], sites[customers:])


def _parse_header(header: Line) -> tuple[int, int, int]:
    if len(header.fields) not in (3, 4):
        raise InputError(f"{header.where}: the header must give the type (optional), vehicles, customers and depots.")
    *kind, vehicles, customers, depots = (
        NumberStyle().parse_count(text, "each value of the header", header.where) for text in header.fields
    )
    if kind and kind[0] != 2:
        cause = f"has {_OTHER_TYPES[kind[0]]}, which mdvrp does not model" if kind[0] in _OTHER_TYPES else "is unknown"
        raise InputError(f"{header.where}: problem type {kind[0]} {cause}. Only type 2 is supported.")
    require_size(customers, depots, header.where)
    return vehicles, customers, depots


def _parse_site(line: Line, style: NumberStyle, needed: int) -> Site:
    names = ("id", "x", "y", "service time", "demand")
    if len(line.fields) < needed:
        kind = "customer" if needed == len(names) else "depot"
        raise InputError(
            f"{line.where}: a {kind} needs {', '.join(names[:needed])}; {names[len(line.fields)]} is missing."
        )
    x, y, *rest = (style.parse(text, name, line.where) for text, name in zip(line.fields[1:], names[1:], strict=False))
    service_time, demand, *_ = *rest, 0.0, 0.0
    # A service time of 0 is the format's way to give none.
    return Site(line.where, style.parse_count(line.fields[0], "id", line.where), (x, y), demand, service_time or None)


def _customers_by_number(instance: Instance) -> dict[int, Id]:
    """A `.res` file counts the customers from 1: by their ids if those do the same, else in file order."""
    numbers = range(1, instance.customers + 1)
    counted = set(instance.customer_ids) == set(numbers)
    return dict(zip(numbers, numbers if counted else instance.customer_ids, strict=True))


def format_solution(instance: Instance, solution: Solution, report: Report) -> str:
    number_of = {str(label): number for number, label in _customers_by_number(instance).items()}
    used: Counter[int] = Counter()
    lines = [f"{report.distance:.4f}"]
    for route in report.routes:
        used[route.depot] += 1
        stops = " ".join(str(number_of[str(label)]) for label in route.route.customers)
        lines.append(f"{route.depot + 1} {used[route.depot]} {route.duration:.4f} {route.load:.10g} 0 {stops} 0")
    return "\n".join(lines) + "\n"


def parse_solution(text: str, source: str, instance: Instance) -> Solution:
    total, *body = _lines(text, source)
    style, customers = NumberStyle(), _customers_by_number(instance)
    routes = []
    for where, fields in body:
        if len(fields) < 4:
            raise InputError(f"{where}: a route needs its depot, vehicle, duration and load, then its customers.")
        depot = style.parse_count(fields[0], "the depot", where)
        stops = [style.parse_count(text, "a customer", where) for text in fields[4:]]
        # Some solvers write the depot's own number at the ends, or nothing.
        ends = (0, instance.customers + depot)
        stops = stops[1:] if stops and stops[0] in ends else stops
        stops = stops[:-1] if stops and stops[-1] in ends else stops
        label = instance.depot_ids[depot - 1] if 1 <= depot <= instance.depots else f"number {depot}"
        routes.append(Route(label, tuple(customers.get(stop, f"number {stop}") for stop in stops)))
    stated = NumberStyle.infer(total.fields, ".").parse(total.fields[0], "the total distance", total.where, small=True)
    return Solution(tuple(routes), distance=stated)
