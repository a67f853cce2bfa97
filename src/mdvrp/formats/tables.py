"""Customers and depots from tables: one with a `type` column, or one of each."""

import math
import re
import warnings

from mdvrp.errors import InputError, InputNote
from mdvrp.formats.assemble import CUSTOMER_VALUES, DEPOT_VALUES, Options, ParsedInstance, Site, require_unique
from mdvrp.formats.columns import HOURS_PER_UNIT, Table, find_table, is_used, note_other_columns
from mdvrp.formats.numbers import NumberStyle, shorten
from mdvrp.formats.sheet import Cell, Row, Sheet, text_of
from mdvrp.formats.unmodelled import unmodelled_feature, words_of
from mdvrp.limits import MAX_CUSTOMERS, MAX_DEPOTS

MAX_ROWS = MAX_CUSTOMERS + MAX_DEPOTS + 100
_KINDS = {
    "customer": r"c|customers?|clients?|stops?|deliver(y|ies)|orders?",
    "depot": r"d|depots?|dépôts?|warehouses?|hubs?",
}
_NUMERIC = ("x", "y", "longitude", "latitude", "duration", *CUSTOMER_VALUES, *DEPOT_VALUES)
_TIMES = ("service_time", "max_duration")
_BLANK = ("", "-", "–", "\u2014", "n/a", "na", "null", "none", "nan")
_UNLIMITED = ("inf", "infinity", "unlimited", "no limit", "∞")
_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d))?")


def parse_tables(sheets: list[Sheet], source: str, options: Options) -> ParsedInstance:
    tables = _tables(sheets, source)
    found = ParsedInstance(source, [], [], geographic=_is_geographic(tables))
    origin: dict[str, Table] = {}
    for table in tables:
        default_kind = _kind_of_table(table)
        _settle_roles(table, default_kind)
        style = NumberStyle.infer(_numeric_texts(table), table.sheet.usual_decimal, options.decimal_mark)
        rows = [row for row in table.rows if not _is_remark(table, row)]
        sites = [_site(table, row, position, style, found.geographic) for position, row in enumerate(rows, start=1)]
        require_unique(sites)
        for row, site in zip(rows, sites, strict=True):
            kind = default_kind or _kind_of_row(table, row)
            if origin.setdefault(kind, table) is not table:
                raise InputError(
                    f"{source}: the sheets '{origin[kind].sheet.name}' and '{table.sheet.name}' both list {kind}s. "
                    "Keep one, or hide the other."
                )
            (found.customers if kind == "customer" else found.depots).append(site)
        note_other_columns(table)
    found.in_hours = _times_are_hours(tables)
    _require_like_units(tables, found.geographic)
    return found


def _tables(sheets: list[Sheet], source: str) -> list[Table]:
    tables = []
    for sheet in sheets:
        table = find_table(sheet)
        is_fleet = re.fullmatch(r"vehicles?|fleet|trucks", words_of(sheet.name)) and len(sheets) > 1
        if sheet.rows and is_fleet and not (table and {"x", "latitude"} & set(table.columns)):
            raise InputError(f"{sheet.source}: a list of vehicles is not read. Give vehicles and capacity per depot.")
        if table is not None and table.rows:
            tables.append(table)
        elif sheet.rows and len(sheets) > 1:
            if feature := unmodelled_feature(sheet.name):
                raise InputError(f"{sheet.source}: mdvrp does not model {feature}. Remove the sheet to solve without.")
            warnings.warn(f"{sheet.source}: not used, as it lists no customers or depots.", InputNote, stacklevel=2)
    if not tables:
        raise InputError(
            f"{source}: this is not a Cordeau or VRPLIB instance, nor a table with rows under a header "
            "such as id, type, x, y, demand, vehicles, capacity."
        )
    return tables


def _kind_of(text: str) -> str | None:
    return next((kind for kind, pattern in _KINDS.items() if re.fullmatch(pattern, words_of(text))), None)


def _kind_of_table(table: Table) -> str | None:
    """None if each row gives its own kind."""
    has_customers, has_depots = "demand" in table.columns, bool({"capacity", "vehicles"} & set(table.columns))
    if "type" in table.columns and any(_kind_of(text_of(_cell(table, row, "type"))) for row in table.rows):
        return None
    if table.sheet.name and (kind := _kind_of(table.sheet.name)) and not (has_customers and has_depots):
        return kind
    if table.sheet.name and has_customers != has_depots:
        return "customer" if has_customers else "depot"
    raise InputError(f"{table.header.where}: add a column 'type' that says 'depot' or 'customer' in each row.")


def _kind_of_row(table: Table, row: Row) -> str:
    text = text_of(_cell(table, row, "type"))
    if kind := _kind_of(text):
        return kind
    hint = f" mdvrp does not model {feature}." if (feature := unmodelled_feature(text)) else ""
    raise InputError(f"{row.where}: the type must be 'depot' or 'customer', not {shorten(text)}.{hint}")


def _settle_roles(table: Table, kind: str | None) -> None:
    """Some names mean one thing for depots and another for customers."""
    columns, where = table.columns, table.header.where
    if column := columns.pop("depot", None):
        if kind == "depot":
            columns.setdefault("id", column)
        elif is_used(table, column):
            raise InputError(
                f"{where}: the column '{column.title}' ties customers to depots, which mdvrp does not model."
            )
    if (column := columns.pop("duration", None)) and is_used(table, column):
        role = "service_time" if kind == "customer" else "max_duration"
        if kind is None or role in columns:
            raise InputError(
                f"{where}: the column '{column.title}' is ambiguous. Name it service_time or max_duration."
            )
        columns[role] = column
    if (column := columns.pop("name", None)) and columns.setdefault("id", column) is not column:
        table.others.insert(0, column)
    if kind != "depot" and "demand" not in columns:
        raise InputError(f"{where}: there is no column for the demand.")


def _is_geographic(tables: list[Table]) -> bool:
    systems = set()
    for table in tables:
        used = {role for role in _NUMERIC[:4] if role in table.columns and is_used(table, table.columns[role])}
        if used not in (set(), {"x", "y"}, {"longitude", "latitude"}):
            raise InputError(
                f"{table.header.where}: coordinates need x and y, or else latitude and longitude, "
                f"but the table has {', '.join(sorted(used))}."
            )
        systems |= used & {"x", "latitude"}
    if len(systems) > 1:
        raise InputError(f"{tables[-1].header.where}: one sheet has x and y, and another latitude and longitude.")
    return systems == {"latitude"}


def _cell(table: Table, row: Row, role: str) -> Cell:
    column = table.columns.get(role)
    return row.cells[column.number] if column and column.number < len(row.cells) else ""


def _numeric_texts(table: Table) -> list[str]:
    cells = (_cell(table, row, role) for row in table.rows for role in _NUMERIC if role in table.columns)
    return [cell for cell in cells if isinstance(cell, str)]


def _is_remark(table: Table, row: Row) -> bool:
    """A comment, a note below the table, or a row of totals."""
    first = next(text_of(cell) for cell in row.cells if cell != "")
    if _kind_of(text_of(_cell(table, row, "type"))):
        return False
    if first.startswith("#") and ("type" in table.columns or len(row.cells) == 1):
        return True
    is_total = re.fullmatch(r"(grand |sub ?)?(totals?|sum)", words_of(first))
    is_note = len(row.cells) == 1 and " " in first
    if is_total or is_note:
        warnings.warn(f"{row.where}: passed over as a remark: {shorten(first)}.", InputNote, stacklevel=2)
    return bool(is_total or is_note)


def _site(table: Table, row: Row, position: int, style: NumberStyle, geographic: bool) -> Site:
    if len(row.cells) > len(table.header.cells):
        raise InputError(
            f"{row.where}: the row has {len(row.cells)} values, but the header names {len(table.header.cells)}. "
            "Is there a delimiter inside a value, or a column without a name?"
        )
    site = Site(row.where, text_of(_cell(table, row, "id")) if "id" in table.columns else str(position))
    axes = ("longitude", "latitude") if geographic else ("x", "y")
    x, y = (_value(table, row, axis, style) for axis in axes)
    if x is not None and y is not None:
        site.point = x, y
    elif x is not None or y is not None:
        raise InputError(f"{row.where}: {axes[0] if x is None else axes[1]} is missing.")
    for role in CUSTOMER_VALUES + DEPOT_VALUES:
        setattr(site, role, _value(table, row, role, style))
    site.details = {
        column.title: text_of(row.cells[column.number]) for column in table.others if column.number < len(row.cells)
    }
    return site


def _value(table: Table, row: Row, role: str, style: NumberStyle) -> float | None:
    cell = _cell(table, row, role)
    if isinstance(cell, str):
        if cell.lower() in _BLANK:
            return None
        if role in DEPOT_VALUES and cell.lower() in _UNLIMITED:
            return math.inf
        if role in _TIMES and (clock := _CLOCK.fullmatch(cell)):
            return sum(int(part) / 60**power for power, part in enumerate(clock.groups("0")))
        cell = style.parse(cell, role.replace("_", " "), row.where, small=role in ("longitude", "latitude"))
    return cell * HOURS_PER_UNIT.get(table.columns[role].unit, 1.0) if role in _TIMES else cell


def _times_are_hours(tables: list[Table]) -> bool:
    """Times that name their unit become hours, so all of them must name it, or none."""
    named = {
        table.columns[role].unit in HOURS_PER_UNIT or ":" in text: row
        for table in tables
        for role in _TIMES
        for row in table.rows
        if (text := text_of(_cell(table, row, role))).lower() not in (*_BLANK, *_UNLIMITED, "0")
    }
    if len(named) > 1:
        raise InputError(
            f"{named[False].where}: this time has no unit, though others have one. "
            "Name it in the header, as in 'max duration (min)'."
        )
    return True in named


def _require_like_units(tables: list[Table], geographic: bool) -> None:
    def units(*roles: str) -> set[str]:
        return {table.columns[role].unit for table in tables for role in roles if role in table.columns} - {""}

    lengths = units("max_distance") | ({"km"} if geographic else units("x", "y"))
    for found, things in ((units("demand", "capacity"), "demand and capacity"), (lengths, "distances")):
        if len(found) > 1:
            raise InputError(f"{tables[0].header.where}: {things} are in {' and '.join(sorted(found))}. Use one unit.")
