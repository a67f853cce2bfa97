"""Finds the table on a sheet, and gives each column its role."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

from mdvrp.formats.parsed import Problems
from mdvrp.formats.tables.cells import BLANK
from mdvrp.formats.tables.moments import looks_like_window
from mdvrp.formats.tables.sheet import Cell, Row, Sheet, text_of
from mdvrp.formats.tables.titles import IGNORE, KINDS, MATRIX_ROLES, Meanings, Title, column_flag, split_title
from mdvrp.formats.units import is_usual_unit
from mdvrp.formats.unmodelled import words_of
from mdvrp.model.attributes import ATTRIBUTES

_KINDS = {
    "customer": r"c|cust|customers?|clients?|stops?|deliver(y|ies)|orders?"
    r"|(客户|顾客|订单)(点|表|信息|列表)?|需求点|门店|配送点|送货|配送",
    "depot": r"d|depots?|dépôts?|warehouses?|hubs?|(车场|仓库|配送中心|车库|物流中心)(表|信息|列表)?",
}
_HEADER_WITHIN = 50
LOAD_ROLES = ("demand", "pickup", "capacity")


class Column(NamedTuple):
    number: int
    title: Title

    def cell(self, row: Row) -> Cell:
        return row.cells[self.number] if self.number < len(row.cells) else ""

    def texts(self, rows: Iterable[Row]) -> list[str]:
        """Without the empty ones."""
        return [text for row in rows if (text := text_of(self.cell(row))).lower() not in BLANK]


@dataclass(eq=False)
class Table:
    sheet: Sheet
    header: Row
    rows: list[Row]
    kind: str | None = None  # None if each row gives its own
    columns: dict[str, Column] = field(default_factory=dict)  # by role
    others: list[Column] = field(default_factory=list)  # they travel to the output
    kinds: list[str | None] = field(default_factory=list)  # per row

    def cell(self, row: Row, role: str) -> Cell:
        return self.columns[role].cell(row) if role in self.columns else ""

    def free_key(self, role: str) -> str:
        """Loads may have several columns, until their kinds are settled."""
        return f"{role} {len(self.columns)}" if role in self.columns else role

    def rows_of(self, kind: str) -> list[Row]:
        return [row for row, own in zip(self.rows, self.kinds, strict=True) if own == kind]

    def has(self, owner: str) -> bool:
        return any(
            role in ATTRIBUTES and ATTRIBUTES[role].owner == owner and ATTRIBUTES[role].quantity in ("load", "count")
            for role in self.columns
        )


def kind_of(text: str, meanings: Meanings) -> str | None:
    if (chosen := meanings.chosen(text)) and chosen[0] in KINDS:
        return chosen[0]
    words = words_of(text)
    return next((kind for kind, pattern in _KINDS.items() if re.fullmatch(pattern, words)), None)


def header_score(cells: list[str], meanings: Meanings) -> int:
    """How many roles the cells name. The values of a row may look like a title, but hardly like two."""
    titles = (meanings.read(cell, mark=False) for cell in cells[:256] if cell and not cell[0].isdigit())
    return len({title.role for title in titles if not (title.is_chosen and title.role in KINDS)} - {None})


def find_table(sheet: Sheet, meanings: Meanings, problems: Problems) -> Table | None:
    """The header is the early row with the most known titles. Anything above it is a heading."""
    rows = list(sheet.rows)
    early = [[text_of(cell) for cell in row.cells] for row in rows[:_HEADER_WITHIN]]
    scores = [header_score(cells, meanings) - _numbers_in(cells) // 2 for cells in early]
    if max(scores, default=0) < 2:
        return None
    header, *rows = rows[scores.index(max(scores)) :]
    rows = [row for row in rows if row.cells != header.cells]
    if rows and _is_row_of_units(rows[0]):
        units = [text_of(cell).strip("()[]") for cell in rows.pop(0).cells]
        pairs = zip_longest(map(text_of, header.cells), units, fillvalue="")
        header = Row(
            header.where,
            [title if unit.lower() in BLANK or split_title(title)[1] else f"{title} ({unit})" for title, unit in pairs],
        )
    table = Table(sheet, header, rows)
    titles = [meanings.read(text_of(cell) or f"column {number}") for number, cell in enumerate(header.cells, start=1)]
    # The user's word comes first, then a plain 'id', then the order of the columns.
    for column in sorted(
        map(Column._make, enumerate(titles)), key=lambda each: (not each.title.is_chosen, each.title.name != "id")
    ):
        _add_column(table, column, problems)
    table.others.sort()
    return table


def _is_row_of_units(row: Row) -> bool:
    words = [word for cell in row.cells if (word := text_of(cell).strip("()[]")).lower() not in BLANK]
    others = [word for word in words if not is_usual_unit(word)]
    return (
        len(others) < len(words)
        and not any(re.search(r"\d", word) for word in others)
        and len(others) <= len(words) / 2 + 1
    )


def _numbers_in(cells: list[str]) -> int:
    return sum(bool(re.fullmatch(r"[-+]?[\d.,]+", cell)) for cell in cells[:8])


def likely_header(sheet: Sheet) -> Row | None:
    """Where no title is known: the first of the widest early rows."""
    return max(list(sheet.rows)[:_HEADER_WITHIN], key=lambda row: len(row.cells), default=None)


def _as_window(column: Column, table: Table) -> Column:
    """'Shift' may hold a length of time or a span of the day. In 'Opening hours', the last word is no unit."""
    title = column.title
    role = {"max_duration": "shift", "shift_start": "shift", "opens": "window"}.get(title.role or "")
    if title.role is None and title.unit == "hours":
        role = (
            "shift"
            if re.fullmatch("work(ing)?|drivers?", title.name)
            else "window"
            if re.fullmatch("business|delivery|receiving|", title.name)
            else None
        )
    if role is None or title.is_chosen or not any(map(looks_like_window, column.texts(table.rows))):
        return column
    return column._replace(title=title._replace(role=role, unit=title.unit * (title.unit != "hours")))


def _add_column(table: Table, column: Column, problems: Problems) -> None:
    column = _as_window(column, table)
    role, is_used = column.title.role, bool(column.texts(table.rows))
    if role is None or role == IGNORE or (column.title.is_chosen and role in (*MATRIX_ROLES[:3], "customer")):
        table.others += [column] * is_used
        return
    rival = table.columns.setdefault(role, column)
    if rival is column or not is_used:
        return
    if not rival.texts(table.rows):
        table.columns[role] = column
    elif role in LOAD_ROLES:
        if role != "pickup" or any(re.search("[1-9]", text) for text in column.texts(table.rows)):
            table.columns[table.free_key(role)] = column
        else:
            table.others.append(column)
    elif (role in ATTRIBUTES and not (ATTRIBUTES[role].is_moment or role == "priority")) or role in (
        "x",
        "y",
        "latitude",
        "longitude",
    ):
        problems.add(
            f"{table.header.where}: the columns '{rival.title.text}' and '{column.title.text}' could both be the "
            f"{role.replace('_', ' ')}, and mdvrp takes only one. To go by the first, give "
            f"{column_flag(column.title.text, IGNORE)}."
        )
    else:
        table.others.append(column)
