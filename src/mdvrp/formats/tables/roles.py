"""What a table lists, which of its titles mean what, and how to tell the user so."""

import re
from collections.abc import Sequence

from mdvrp.errors import InputError
from mdvrp.formats.options import Options
from mdvrp.formats.parsed import Problems
from mdvrp.formats.tables.cells import Scale
from mdvrp.formats.tables.columns import Column, Table, kind_of, likely_header
from mdvrp.formats.tables.sheet import Sheet, text_of
from mdvrp.formats.tables.titles import IGNORE, Meanings, column_flag, meanings_for_columns
from mdvrp.formats.tables.unknown import binds_nothing
from mdvrp.formats.units import Unit, find_unit

AXES = ("x", "y", "longitude", "latitude")
_MOST_TITLES = 30


def settle_kind(table: Table, expected: str | None, meanings: Meanings) -> None:
    """The rows say what they are, unless the file, the sheet's name or the columns do, and the rows do not."""
    has_customers, has_depots = table.has("customer"), table.has("vehicle")
    kind = expected or (kind_of(table.sheet.name, meanings) if table.sheet.name else None)
    if kind is None and table.sheet.name and has_customers != has_depots:
        kind = "customer" if has_customers else "depot"
    types = [table.columns["type"]] if "type" in table.columns else []
    types += [column for column in table.others if column.title.role == "type"]
    for column in types:
        named = {kind_of(text, meanings) for text in set(column.texts(table.rows))}
        if named - {None} and (kind is None or (has_customers and has_depots) or named >= {"customer", "depot"}):
            table.others = sorted({*table.others, *types} - {column})
            table.columns["type"] = column
            return
    if kind is None or (has_customers and has_depots and not expected):
        return
    table.kind = kind
    if "type" in table.columns:
        table.others.append(table.columns.pop("type"))


def settle_roles(table: Table, problems: Problems) -> None:
    """Some titles mean one thing for depots and another for customers."""
    columns, others = table.columns, table.others
    # In a list of depots their own titles name them. Elsewhere, a depot's name beside a customer is a rule.
    names = {"depot": ("id", "depot_id", "depot", "name"), None: ("id", "depot_id", "name")}.get(
        table.kind, ("id", "name")
    )
    present = sorted((role for role in names if role in columns), key=lambda role: not columns[role].title.is_chosen)
    if present:
        columns[present[0]], columns["id"] = columns.get("id", columns[present[0]]), columns[present[0]]
    for role in ("name", "depot", "depot_id"):
        if (column := columns.pop(role, None)) and column != columns.get("id") and column.texts(table.rows):
            others.append(column)
    _prefer_unique_ids(table)
    if column := columns.get("vehicle_type"):
        others += [column] * bool(column.texts(table.rows))
    if (column := columns.pop("duration", None)) and column.texts(table.rows):
        role = "service_time" if table.kind == "customer" else "max_duration"
        if table.kind is None or role in columns:
            choices = " or ".join(
                column_flag(column.title.text, each) for each in ("service_time", "max_duration", IGNORE)
            )
            problems.add(f"{table.header.where}: the column '{column.title.text}' is ambiguous. Give {choices}.")
        else:
            columns[role] = column._replace(title=column.title._replace(role=role))
    others.sort()


def _prefer_unique_ids(table: Table) -> None:
    """A customer with several orders repeats, so the order's own number serves."""

    def is_unique(column: Column) -> bool:
        return len(set(column.texts(table.rows))) == len(table.rows)

    if table.kind == "customer" and (own := table.columns.get("id")) and not own.title.is_chosen and not is_unique(own):
        for column in table.others:
            if (
                re.match("order|shipment|订单", column.title.name)
                and column.title.role in (None, "id")
                and is_unique(column)
                and (column.title.role or " " not in column.title.name)
            ):
                table.others[table.others.index(column)], table.columns["id"] = own, column
                return


def settle_ties(table: Table, depot_count: int) -> None:
    """Beside customers, a column of depots ties them, if there is a choice."""
    if depot_count == 1 and (column := table.columns.get("assigned_depot")) and not column.title.is_chosen:
        table.others.append(table.columns.pop("assigned_depot"))
    for column in (each for each in list(table.others) if each.title.role in ("depot", "depot_id") and depot_count > 1):
        if "assigned_depot" not in table.columns and not binds_nothing(column, table):
            table.columns["assigned_depot"] = column


def require_essentials(table: Table, options: Options, has_matrix: bool, has_fleet: bool, problems: Problems) -> None:
    columns, lacking = table.columns, {}
    if table.kind is None and "type" not in columns:
        lacking["type"] = "that says 'depot' or 'customer' in each row (or give the depots with --depots)"
    if table.kind in (None, "customer") and not columns.keys() & {"demand", "pickup"}:
        lacking["demand"] = "for the demand"
    if (
        (table.kind == "vehicle" if has_fleet else table.kind != "customer")
        and "capacity" not in columns
        and "capacity" not in options.fills
        and "type" not in lacking
    ):
        lacking["capacity"] = "for the capacity (or give --capacity)"
    if not has_matrix and table.kind != "vehicle" and not columns.keys() & set(AXES):
        lacking["latitude"] = "for the coordinates (or give distances with --matrix)"
    if lacking:
        unknown = [column.title.text for column in table.others if column.title.role is None]
        advice = _way_to_map(unknown, next(iter(lacking)), "not understood") if unknown else "Add it."
        problems.add(f"{table.header.where}: there is no column {', nor one '.join(lacking.values())}. {advice}")


def _way_to_map(titles: list[str], meaning: str, state: str) -> str:
    listed = ", ".join(f"'{title[:40]}'" for title in titles[:_MOST_TITLES])
    return (
        f"These titles are {state}: {listed}. Say what each means, as in {column_flag(titles[0][:40], meaning)}. "
        f"The meanings are {', '.join(meanings_for_columns())}."
    )


def not_understood(sheet: Sheet) -> str:
    header = likely_header(sheet)
    titles = [text_of(cell) for cell in header.cells if cell != ""] if header else []
    start = (
        "this is not a Cordeau or VRPLIB instance, nor a table with rows under titles such as id, type, x, y "
        "and demand."
    )
    if header is None or len(titles) < 2 or header is list(sheet.rows)[-1]:
        return f"{sheet.source}: {start}"
    return f"{header.where}: {start} {_way_to_map(titles, 'id', 'there')}"


def lists_known_places(sheet: Sheet, tables: Sequence[Table]) -> bool:
    """Whether a sheet that was not understood says something about the places of the others, in numbers."""
    columns = [
        (table.columns[role], table)
        for table in tables
        for role in ("id", "name", "depot", "depot_id")
        if role in table.columns
    ]
    ids = {text for column, table in columns for text in column.texts(table.rows) if not text.isdigit()}
    rows = [[text_of(cell) for cell in row.cells] for row in sheet.rows]
    return sum(bool(ids & set(cells[:2])) and any(cell[:1].isdigit() for cell in cells[1:]) for cells in rows) >= max(
        len(rows) / 2, 1
    )


def coordinate_system(tables: Sequence[Table]) -> tuple[bool, Unit | None]:
    """Whether the coordinates are geographic, and else their unit."""
    systems, units = set(), set()
    for table in tables:
        used = {axis for axis in AXES if axis in table.columns and table.columns[axis].texts(table.rows)}
        if used not in (set(), {"x", "y"}, {"longitude", "latitude"}):
            raise InputError(
                f"{table.header.where}: coordinates need x and y, or else latitude and longitude, but the table has "
                f"{', '.join(sorted(used))}. Give --column TITLE=MEANING for one that is missing, or =ignore "
                "for one too many."
            )
        systems |= used & {"x", "latitude"}
        named = (
            find_unit(table.columns[axis].title.unit) for axis in used & {"x", "y"} if table.columns[axis].title.unit
        )
        units |= {unit for unit in named if unit and unit.kind == "length"}
    if len(systems) > 1:
        raise InputError(f"{tables[-1].header.where}: one table has x and y, and another latitude and longitude.")
    if len(units) > 1:
        raise InputError(
            f"{tables[-1].header.where}: x and y are in {' and '.join(sorted(unit.name for unit in units))}. "
            "Use one unit."
        )
    return systems == {"latitude"}, next(iter(units), None)


def describe(table: Table, scales: dict[str, Scale]) -> list[str]:
    """One line for a table."""
    parts = []
    for role, column in sorted(table.columns.items(), key=lambda item: item[1].number):
        words, unit = role.partition(" ")[0].replace("_", " "), scales[role].words if role in scales else ""
        joint = "per" if role.endswith("_cost") else "in"
        is_plain = column.title.text.casefold().replace("_", " ") == words
        parts.append(words if is_plain else f"{words}{f' {joint} {unit}' if unit else ''} from '{column.title.text}'")
    copied = ", ".join(
        f"'{column.title.text}'" for column in table.others[:_MOST_TITLES] if column not in table.columns.values()
    )
    return [
        f"Read {table.sheet.source}: {', '.join(parts)}." + (f" Only copied to the output: {copied}." if copied else "")
    ]
