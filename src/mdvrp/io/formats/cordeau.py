"""Cordeau's instance files."""

import re
from typing import NamedTuple

from mdvrp.errors import InputError
from mdvrp.io.assembly.found import ParsedInstance, Site, require_size, require_unique
from mdvrp.io.options import Options
from mdvrp.io.text.numbers import NumberStyle

_OTHER_TYPES = {
    0: "a single depot, listed first",
    1: "visits over several days",
    3: "site dependencies",
    4: "a single depot, listed first",
    5: "visits over several days",
    7: "site dependencies",
}
PLAIN, WITH_WINDOWS = 2, 6
_IF_A_TABLE = "If this is a table, give it a row of titles."
_FIRST_LINE = re.compile(r"\A(?:\s|#.*\n)*+(\d[^\n#]*)")


class Line(NamedTuple):
    where: str
    fields: list[str]


class _Header(NamedTuple):
    problem_type: int
    vehicles: int  # at each depot
    customers: int
    depots: int


def first_line(text: str) -> str:
    """Return the first line that is no comment, if it starts with a digit."""
    return match[1].strip() if (match := _FIRST_LINE.match(text)) else ""


def looks_like_instance(text: str) -> bool:
    return bool(re.fullmatch(r"[\d.+-]+([\s,;]+[\d.+-]+)+[\s,;]*", first_line(text)))


def lines_of(text: str, source: str, separator: str = "") -> list[Line]:
    """Return the fields of each line that is neither empty nor a comment."""
    lines = []
    for number, line in enumerate(text.split("\n"), start=1):
        content = line.partition("#")[0].strip(separator + " \t")
        if content.strip():
            fields = [cell.strip() for cell in content.split(separator)] if separator else content.split()
            lines.append(Line(f"{source}, line {number}", fields))
    return lines


def parse_instance(text: str, source: str, options: Options) -> ParsedInstance:
    """Return what a file holds: a header, the limits of each depot, the customers, and the depots."""
    # A spreadsheet saves the columns with commas or semicolons between them.
    separator = next((mark for mark in ";," if mark in first_line(text)), "")
    header, *body = lines_of(text, source, separator)
    problem_type, vehicles, customers, depots = _parse_header(header)
    if len(body) != customers + 2 * depots:
        raise InputError(
            f"{(body or [header])[-1].where}: the header promises {customers} customers and {depots} depots, which "
            f"take {customers + depots} lines after the limits, but {max(len(body) - depots, 0)} were found."
        )
    style = NumberStyle.infer({text for line in body for text in line.fields[:5]}, ".", options.decimal_mark)
    sites = [_parse_site(line, style, 5 if row < customers else 3) for row, line in enumerate(body[depots:])]
    require_unique(sites)
    for site, line in zip(sites, body[depots:] if problem_type == WITH_WINDOWS else (), strict=False):
        site.values |= _parse_window(line, style)
    for depot, (where, fields) in zip(sites[customers:], body[:depots], strict=True):
        if len(fields) != 2:
            raise InputError(
                f"{where}: expected a depot's duration limit and capacity, but found {len(fields)} values."
            )
        limit, capacity = (
            style.parse(field, name, where)
            for field, name in zip(fields, ("the duration limit", "the capacity"), strict=True)
        )
        depot.values |= {"vehicles": vehicles, "max_duration": limit, "capacity": capacity}
        if limit < 0 or capacity <= 0:
            raise InputError(f"{where}: the capacity must be positive, and the duration limit not negative.")
    return ParsedInstance(source, sites[:customers], sites[customers:])


def _parse_header(line: Line) -> _Header:
    if len(line.fields) not in (3, 4):
        raise InputError(
            f"{line.where}: the header must give the type (optional), vehicles, customers and depots. {_IF_A_TABLE}"
        )
    counts = [NumberStyle().parse_count(text, "each value of the header", line.where) for text in line.fields]
    header = _Header(*counts) if len(counts) == 4 else _Header(PLAIN, *counts)
    if header.problem_type not in (PLAIN, WITH_WINDOWS):
        other = _OTHER_TYPES.get(header.problem_type)
        cause = f"has {other}, which mdvrp does not model" if other else "is unknown"
        raise InputError(
            f"{line.where}: problem type {header.problem_type} {cause}. Types 2 and 6 are supported. {_IF_A_TABLE}"
        )
    require_size(header.customers, header.depots, line.where)
    return header


def _parse_site(line: Line, style: NumberStyle, needed: int) -> Site:
    names = ("id", "x", "y", "service time", "demand")
    if len(line.fields) < needed:
        kind = "customer" if needed == len(names) else "depot"
        raise InputError(
            f"{line.where}: a {kind} needs {', '.join(names[:needed])}; {names[len(line.fields)]} is missing."
        )
    where, fields = line.where, [*line.fields, "0", "0"]  # a depot may lack the last two
    point = style.parse(fields[1], "x", where), style.parse(fields[2], "y", where)
    service_time = style.parse(fields[3], "service time", where)
    values = {"demand": style.parse(fields[4], "demand", where)}
    if service_time:  # 0 is the format's way to give none
        values["service_time"] = service_time
    return Site(where, style.parse_count(fields[0], "id", where), point, values)


def _parse_window(line: Line, style: NumberStyle) -> dict[str, float]:
    """The window ends the line, after a count of visit combinations and their list."""
    expected = 9 + (
        style.parse_count(line.fields[6], "the count of combinations", line.where) if len(line.fields) > 6 else 0
    )
    if len(line.fields) != expected:
        raise InputError(
            f"{line.where}: with its time window, this line needs {expected} values, not {len(line.fields)}."
        )
    return {
        name: style.parse(text, name, line.where)
        for name, text in zip(("opens", "closes"), line.fields[-2:], strict=True)
    }
