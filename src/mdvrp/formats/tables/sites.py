"""Customers and depots from tables: one with a `type` column, or one of each. The vehicles may have their own."""

import re
import warnings
from collections.abc import Sequence
from functools import lru_cache

from mdvrp.errors import InputError, InputNote
from mdvrp.formats.numbers import shorten
from mdvrp.formats.options import Options
from mdvrp.formats.parsed import ParsedInstance, Problems, Site, note_duplicates
from mdvrp.formats.tables import roles
from mdvrp.formats.tables.columns import Table, find_table, kind_of
from mdvrp.formats.tables.day_rules import settle_day_roles, tie_customers
from mdvrp.formats.tables.fleet import is_fleet, settle_fleet_roles, station_fleet
from mdvrp.formats.tables.loads import settle_loads
from mdvrp.formats.tables.moments import Calendar
from mdvrp.formats.tables.rows import RowReader
from mdvrp.formats.tables.sheet import Row, Sheet, text_of
from mdvrp.formats.tables.titles import Meanings, column_flag
from mdvrp.formats.tables.unknown import refuse_rules
from mdvrp.formats.unmodelled import is_modelled, unmodelled_feature, words_of
from mdvrp.limits import MAX_CUSTOMERS, MAX_DEPOTS
from mdvrp.model.attributes import PICKUPS
from mdvrp.model.instance import id_key

MAX_ROWS = MAX_CUSTOMERS + MAX_DEPOTS + 100


def parse_tables(
    sheets: Sequence[Sheet],
    depot_sheets: Sequence[Sheet],
    fleet_sheets: Sequence[Sheet],
    source: str,
    options: Options,
    has_matrix: bool,
) -> tuple[ParsedInstance, list[str]]:
    """Also returns all the titles."""
    found, meanings = ParsedInstance(source, [], []), options.meanings
    tables, passed_over = _tables(sheets, meanings, found.problems)
    fleets = [table for table in tables if is_fleet(table, tables)]
    tables = [table for table in tables if table not in fleets]
    for table in tables:
        roles.settle_kind(table, "customer" if depot_sheets else None, meanings)
    for table in (beside := _tables(depot_sheets, meanings, found.problems)[0] if depot_sheets else []):
        roles.settle_kind(table, "depot", meanings)
        (fleets if is_fleet(table, beside) else tables).append(table)
    fleets += _tables(fleet_sheets, meanings, found.problems)[0] if fleet_sheets else []
    for table in tables:
        roles.settle_roles(table, found.problems)
    for table in fleets:
        settle_fleet_roles(table)
    tables += fleets
    for table in tables:
        settle_day_roles(table)
    settle_loads(tables, options, found.problems)
    incomplete = Problems()
    for table in tables:
        roles.require_essentials(table, options, has_matrix, bool(fleets), incomplete)
    with incomplete.noted():
        found.geographic, found.axis_unit = roles.coordinate_system(tables)
    origins: dict[str, Table] = {}
    calendar, depot_count = Calendar(), sum(_count_depots(table, meanings) for table in tables)
    for table in tables:
        if table.kind in (None, "customer"):
            roles.settle_ties(table, depot_count)
        vehicles = _read_rows(table, found, options, origins, calendar)
        if table.kind == "vehicle":
            station_fleet(found, table, vehicles)
    tie_customers(found)
    refuse_rules(tables, found, meanings)
    for sheet in passed_over:
        if not (found.customers and found.depots) or roles.lists_known_places(sheet, tables):
            found.problems.add(roles.not_understood(sheet) + " If it is not needed, hide the sheet.")
        else:
            warnings.warn(f"{sheet.source}: not used, as it lists no customers or depots.", InputNote, stacklevel=2)
    if incomplete.messages:
        headers = tuple(f"{table.header.where}: " for table in tables)
        incomplete.messages |= {message: None for message in found.problems.messages if message.startswith(headers)}
        incomplete.raise_any()
    return found, [text_of(cell) for table in tables for cell in table.header.cells]


def _tables(sheets: Sequence[Sheet], meanings: Meanings, problems: Problems) -> tuple[list[Table], list[Sheet]]:
    """Also returns the sheets that hold none."""
    tables, passed_over = [], []
    for sheet in (sheet for sheet in sheets if sheet.rows):
        table = find_table(sheet, meanings, problems)
        if table is not None and table.rows:
            tables.append(table)
        elif feature := unmodelled_feature(sheet.name):
            mend = (
                "are read from columns beside the places, not from a sheet"
                if is_modelled(feature)
                else "are not modelled"
            )
            problems.add(f"{sheet.source}: {feature} {mend}. Remove the sheet to solve without.")
        else:
            passed_over.append(sheet)
    if not tables:
        problems.raise_any()
        raise InputError(
            "\n".join(map(roles.not_understood, passed_over or sheets[:1])) or "the workbook has no visible sheet."
        )
    return tables, passed_over


def _count_depots(table: Table, meanings: Meanings) -> int:
    types = {
        text for text in {text_of(table.cell(row, "type")) for row in table.rows} if kind_of(text, meanings) == "depot"
    }
    rows = [row for row in table.rows if table.kind == "depot" or text_of(table.cell(row, "type")) in types]
    return len({table.cell(row, "id") or row.where for row in rows}) if table.kind in (None, "depot") else 0


def _read_rows(
    table: Table, found: ParsedInstance, options: Options, origins: dict[str, Table], calendar: Calendar
) -> list[Site]:
    """Gives `found` the places, and returns the vehicles."""
    problems = found.problems
    kind_named = lru_cache(None)(lambda text: kind_of(text, options.meanings))
    table.rows = [
        row for row in table.rows if kind_named(text_of(table.cell(row, "type"))) or not _is_remark(table, row)
    ]
    reader = RowReader(table, found, options, calendar)
    found.understood += roles.describe(table, reader.scales)
    depots: dict[str, Site] = {}
    sites, vehicles, unknown_kinds = [], [], set()
    for position, row in enumerate(table.rows, start=1):
        text = text_of(table.cell(row, "type"))
        table.kinds.append(kind := table.kind or kind_named(text))
        if kind is None:
            if "type" in table.columns and text not in unknown_kinds:
                problems.add(_unknown_kind(row, text))
            unknown_kinds.add(text)
            continue
        if origins.setdefault(kind, table) is not table:
            problems.add(
                f"{table.sheet.source} and {origins[kind].sheet.source} both list {kind}s. Keep one, or hide the other."
            )
            continue
        site = reader.site(row, position, kind)
        if kind == "vehicle":
            vehicles.append(site)
            continue
        first = depots.setdefault(id_key(site.id), site) if kind == "depot" else site
        if first is not site and _is_further_type(site, first, found):
            found.further_types.append(site)
        else:
            sites.append(site)
            (found.customers if kind == "customer" else found.depots).append(site)
    note_duplicates(sites, problems)
    found.listed += sites
    return vehicles


def _unknown_kind(row: Row, text: str) -> str:
    hint = (
        f" If it is one of them, say so: {column_flag(text, 'customer')} or {column_flag(text, 'depot')}."
        if text
        else ""
    )
    if feature := unmodelled_feature(text):
        hint = " For pickups, give a customer's amount in a column 'pickup'." if feature == PICKUPS else hint
    return f"{row.where}: the type must be 'depot' or 'customer', not {shorten(text)}.{hint}"


def _is_further_type(site: Site, depot: Site, found: ParsedInstance) -> bool:
    """At the same place, with another kind of vehicle. A row that is merely repeated would double the fleet."""
    earlier = [depot, *(other for other in found.further_types if id_key(other.id) == id_key(site.id))]
    is_repeat = any(
        (other.values, other.vehicle, other.skills) == (site.values, site.vehicle, site.skills) for other in earlier
    )
    return site.id != "" and site.point in (None, depot.point) and bool(site.values) and not is_repeat


def _is_remark(table: Table, row: Row) -> bool:
    """A comment, a note below the table, or a row of totals."""
    first = next(text_of(cell) for cell in row.cells if cell != "")
    if first.startswith("#") and ("type" in table.columns or len(row.cells) == 1):
        return True
    is_total = re.fullmatch(r"(grand |sub ?)?(totals?|sum)|合计|总计", words_of(first[:20]))
    is_note = len(row.cells) == 1 and " " in first
    if is_total or is_note:
        warnings.warn(f"{row.where}: passed over as a remark: {shorten(first)}.", InputNote, stacklevel=2)
    return bool(is_total or is_note)
