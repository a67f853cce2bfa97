"""Matches several columns of loads with their capacities, by the kind of unit: weight with weight, and so on."""

from collections.abc import Sequence
from contextlib import suppress

from mdvrp.errors import InputError
from mdvrp.formats.options import Options
from mdvrp.formats.parsed import Problems
from mdvrp.formats.tables.cells import scale_of
from mdvrp.formats.tables.columns import LOAD_ROLES, Column, Table
from mdvrp.formats.tables.titles import IGNORE, column_flag
from mdvrp.formats.units import find_unit, split_amount


def settle_loads(tables: Sequence[Table], options: Options, problems: Problems) -> None:
    """The first kind keeps the keys 'demand', 'pickup' and 'capacity'. Another has keys such as 'demand volume'."""
    found = [
        (table, key, role, table.columns[key])
        for table in tables
        for key in table.columns
        if (role := key.partition(" ")[0]) in LOAD_ROLES
    ]
    if all(key == role for _, key, role, _ in found):
        return
    found.sort(key=lambda each: (LOAD_ROLES.index(each[2]), each[3].number))
    kinds = [_kind_of(table, column) for table, _, _, column in found]
    held = {kind for kind, (_, _, role, _) in zip(kinds, found, strict=True) if role == "capacity"}
    carried = {kind for kind, (_, _, role, _) in zip(kinds, found, strict=True) if role != "capacity"}
    if "capacity" in options.fills:
        held.add(kinds[0])
    for table, key, _, _ in found:
        del table.columns[key]
    for kind, (table, _, role, column) in zip(kinds, found, strict=True):
        key, title = role if kind == kinds[0] else f"{role} {kind}", column.title.text
        if (rival := table.columns.setdefault(key, column)) is not column:
            problems.add(
                f"{table.header.where}: the columns '{rival.title.text}' and '{title}' could both be the {role}. "
                "Several kinds of load need different kinds of unit, such as (kg) and (m3). To go by the first, give "
                f"{column_flag(title, IGNORE)}."
            )
        elif kind not in held:
            problems.add(
                f"{table.header.where}: the column '{title}' has no capacity in its kind of unit. Add one, name the "
                f"units in the titles, or give {column_flag(title, IGNORE)}."
            )
        elif kind not in carried:
            table.others.append(table.columns.pop(key))


def _kind_of(table: Table, column: Column) -> str:
    unit = None
    with suppress(InputError):  # reading the rows reports it
        unit = scale_of(column.title, "load", "").unit
    words = (split_amount(text)[1] for text in column.texts(table.rows))
    unit = unit or next(filter(None, map(find_unit, filter(None, words))), None)
    return "bare" if unit is None else unit.name if unit.kind == "other" else unit.kind
