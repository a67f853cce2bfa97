"""Customers and depots from tables: one with a `type` column, or one of each."""

import re
import warnings
from collections.abc import Sequence
from functools import lru_cache

from mdvrp.errors import InputError, InputNote
from mdvrp.formats.numbers import NumberStyle, shorten
from mdvrp.formats.options import Options
from mdvrp.formats.parsed import ParsedInstance, Problems, Site, note_duplicates
from mdvrp.formats.tables import roles
from mdvrp.formats.tables.cells import BLANK, Scale, amount_of, scale_of
from mdvrp.formats.tables.columns import Table, find_table, kind_of
from mdvrp.formats.tables.sheet import Row, Sheet, text_of
from mdvrp.formats.tables.titles import Meanings, column_flag
from mdvrp.formats.tables.unknown import refuse_rules
from mdvrp.formats.units import split_amount
from mdvrp.formats.unmodelled import unmodelled_feature, words_of
from mdvrp.limits import MAX_CUSTOMERS, MAX_DEPOTS
from mdvrp.model.attributes import ATTRIBUTES
from mdvrp.model.instance import id_key

MAX_ROWS = MAX_CUSTOMERS + MAX_DEPOTS + 100


def parse_tables(
    sheets: Sequence[Sheet], depot_sheets: Sequence[Sheet], source: str, options: Options, has_matrix: bool
) -> tuple[ParsedInstance, list[str]]:
    """Also returns all the titles."""
    found, meanings = ParsedInstance(source, [], []), options.meanings
    tables, passed_over = _tables(sheets, meanings, found.problems)
    for table in tables:
        roles.settle_kind(table, "customer" if depot_sheets else None, meanings)
    for table in _tables(depot_sheets, meanings, found.problems)[0] if depot_sheets else ():
        roles.settle_kind(table, "depot", meanings)
        tables.append(table)
    incomplete = Problems()
    for table in tables:
        roles.settle_roles(table, found.problems)
        roles.require_essentials(table, options, has_matrix, incomplete)
    with incomplete.noted():
        found.geographic, found.axis_unit = roles.coordinate_system(tables)
    origins: dict[str, Table] = {}
    for table in tables:
        _read_rows(table, found, options, origins)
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
        is_fleet = (
            re.fullmatch(r"vehicles?|vehicle types|fleet|trucks|车辆(表|信息)?|车队|车型", words_of(sheet.name))
            and len(sheets) > 1
        )
        if is_fleet and not (table and {"x", "latitude"} & set(table.columns)):
            problems.add(f"{sheet.source}: a list of vehicles is not read. Give vehicles and capacity per depot.")
        elif table is not None and table.rows:
            tables.append(table)
        elif feature := unmodelled_feature(sheet.name):
            problems.add(f"{sheet.source}: mdvrp does not model {feature}. Remove the sheet to solve without.")
        else:
            passed_over.append(sheet)
    if not tables:
        problems.raise_any()
        raise InputError(
            "\n".join(map(roles.not_understood, passed_over or sheets[:1])) or "the workbook has no visible sheet."
        )
    return tables, passed_over


def _read_rows(table: Table, found: ParsedInstance, options: Options, origins: dict[str, Table]) -> None:
    problems = found.problems
    kind_named = lru_cache(None)(lambda text: kind_of(text, options.meanings))
    table.rows = [
        row for row in table.rows if kind_named(text_of(table.cell(row, "type"))) or not _is_remark(table, row)
    ]
    numeric = [role for role in table.columns if role in ATTRIBUTES or role in roles.AXES]
    cells = (table.cell(row, role) for row in table.rows for role in numeric)
    style = NumberStyle.infer(
        (split_amount(cell)[0] for cell in cells if isinstance(cell, str)),
        table.sheet.usual_decimal,
        options.decimal_mark,
    )
    scales = dict.fromkeys((role for role in table.columns if role in ATTRIBUTES), Scale())
    for role in (role for role in scales if table.columns[role].texts(table.rows)):
        with problems.noted():
            scales[role] = scale_of(table.columns[role].title, ATTRIBUTES[role].quantity, table.header.where)
    found.understood += roles.describe(table, scales)
    depots: dict[str, Site] = {}
    sites, unknown_kinds = [], set()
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
        site = _site(table, row, position, scales, style, found)
        first = depots.setdefault(id_key(site.id), site) if kind == "depot" else site
        if first is not site and _is_further_type(site, first, found):
            found.further_types.append(site)
        else:
            sites.append(site)
            (found.customers if kind == "customer" else found.depots).append(site)
    note_duplicates(sites, problems)


def _unknown_kind(row: Row, text: str) -> str:
    hint = (
        f" If it is one of them, say so: {column_flag(text, 'customer')} or {column_flag(text, 'depot')}."
        if text
        else ""
    )
    hint = f" mdvrp does not model {feature}." if (feature := unmodelled_feature(text)) else hint
    return f"{row.where}: the type must be 'depot' or 'customer', not {shorten(text)}.{hint}"


def _is_further_type(site: Site, depot: Site, found: ParsedInstance) -> bool:
    """At the same place, with another kind of vehicle. A row that is merely repeated would double the fleet."""
    earlier = [depot, *(other for other in found.further_types if id_key(other.id) == id_key(site.id))]
    is_repeat = any((other.values, other.vehicle) == (site.values, site.vehicle) for other in earlier)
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


def _site(
    table: Table, row: Row, position: int, scales: dict[str, Scale], style: NumberStyle, found: ParsedInstance
) -> Site:
    site = Site(row.where, text_of(table.cell(row, "id")) if "id" in table.columns else str(position))
    site.vehicle = text_of(table.cell(row, "vehicle_type"))
    site.details = {
        column.title.text: text_of(column.cell(row)) for column in table.others if column.number < len(row.cells)
    }
    if len(row.cells) > len(table.header.cells):
        found.problems.add(
            f"{row.where}: the row has {len(row.cells)} values, but the header names {len(table.header.cells)}. "
            "Is there a delimiter inside a value, or a column without a name?"
        )
        site.faulty = {"point", *ATTRIBUTES}
        return site
    for role in ("point", *scales):
        try:
            if role == "point":
                site.point = _point(table, row, style, found.geographic)
            elif amount := amount_of(table.cell(row, role), ATTRIBUTES[role], scales[role], style, row.where):
                site.values[role] = amount.value
                site.units |= {role: amount.unit} if amount.unit else {}
        except InputError as error:
            found.problems.add(str(error))
            site.faulty.add(role)
    return site


def _point(table: Table, row: Row, style: NumberStyle, geographic: bool) -> tuple[float, float] | None:
    cells = {axis: table.cell(row, axis) for axis in (("longitude", "latitude") if geographic else ("x", "y"))}
    given = {axis: cell for axis, cell in cells.items() if not isinstance(cell, str) or cell.lower() not in BLANK}
    if len(given) == 1:
        raise InputError(f"{row.where}: {(cells.keys() - given).pop()} is missing.")
    values = [
        style.parse(cell.removesuffix("°"), axis, row.where, small=geographic) if isinstance(cell, str) else cell
        for axis, cell in given.items()
    ]
    return (values[0], values[1]) if values else None
