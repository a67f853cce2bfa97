"""What the columns of a table mean, by their names."""

import re
import warnings
from typing import NamedTuple

from mdvrp.errors import InputError, InputNote
from mdvrp.formats.sheet import Row, Sheet, text_of
from mdvrp.formats.unmodelled import unmodelled_feature, words_of

_SITE = "(customer|client|cust|depot|stop|node|location|site|order)"
_COORDINATE = "(coord|coordinate|pos|position)?"
# Matched against a name in lower case, without spaces, punctuation or its unit.
_ROLES = {
    "id": f"{_SITE}?(id|no|nr|number|code|ref)",
    "name": f"{_SITE}?(name|label)|customer|client|stop|node|location|site",
    "depot": "depot|warehouse",
    "type": f"{_SITE}?(type|kind|role)",
    "x": f"x{_COORDINATE}|{_COORDINATE}x|easting",
    "y": f"y{_COORDINATE}|{_COORDINATE}y|northing",
    "latitude": "lat|latitude",
    "longitude": "lon|lng|long|longitude",
    "demand": "demands?|quantity|qty|load|weight|volume|amount|ordersize|pallets|units",
    "service_time": "service(times?|duration)?|(stop|unloading|dwell)(time|duration)",
    "vehicles": "(n|num|no|noof|numberof|max)?(vehicles|trucks|vans)|(vehicle|truck)count|fleet(size)?",
    "capacity": "(vehicle|truck|van|max)?(capacity|cap|payload)|(max|maximum)(load|weight)|capacitypervehicle",
    "max_duration": "(max|maximum)(route)?(duration|time)|(route)?(duration|time)limit|shift(length|duration)?",
    "max_distance": "(max|maximum)(route)?(distance|length|dist)|(route)?(distance|length)limit|range",
    "duration": "duration",
}
HOURS_PER_UNIT = {
    **dict.fromkeys(("s", "sec", "secs", "seconds"), 1 / 3600),
    **dict.fromkeys(("min", "mins", "minutes"), 1 / 60),
    **dict.fromkeys(("h", "hr", "hrs", "hours"), 1.0),
}
_UNITS = {
    *HOURS_PER_UNIT,
    "kg",
    "t",
    "tonnes",
    "lb",
    "lbs",
    "l",
    "m3",
    "km",
    "m",
    "mi",
    "miles",
    "deg",
    "units",
    "pallets",
}
# A column that is none of ours but sounds like a limit must not be passed over.
_SOUNDS_BINDING = re.compile(r"\b(max|maximum|limit|capacity|demand|vehicles|service (time|duration))\b")


class Column(NamedTuple):
    number: int
    title: str
    unit: str


class Table(NamedTuple):
    sheet: Sheet
    header: Row
    rows: list[Row]
    columns: dict[str, Column]  # by role
    others: list[Column]


def role_of(title: str) -> tuple[str | None, str]:
    """A column's role, and the unit that its title names."""
    name, unit = (
        (match[1], match[2]) if (match := re.fullmatch(r"(.+?)[(\[](.*)[)\]]\W*", title[:200], re.S)) else (title, "")
    )
    words = words_of(name).split()
    if len(words) > 1 and words[-1] in _UNITS and not unit:
        unit = words.pop()
        words = words[:-1] if words[-1] == "in" else words
    role = next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, "".join(words))), None)
    return role, words_of(unit)


def header_score(cells: list[str]) -> int:
    return len({role_of(cell)[0] for cell in cells[:256]} - {None})


def find_table(sheet: Sheet) -> Table | None:
    """The header is the early row with the most known column names. Anything above it is a title."""
    scores = [header_score([text_of(cell) for cell in row.cells]) for row in sheet.rows[:50]]
    if max(scores, default=0) < 2:
        return None
    header, *rows = sheet.rows[scores.index(max(scores)) :]
    table = Table(sheet, header, [row for row in rows if row.cells != header.cells], {}, [])
    for number, title in enumerate(map(text_of, header.cells)):
        _add_column(table, number, title)
    return table


def is_used(table: Table, column: Column) -> bool:
    return any(row.cells[column.number] != "" for row in table.rows if column.number < len(row.cells))


def _add_column(table: Table, number: int, title: str) -> None:
    role, unit = role_of(title)
    column, where = Column(number, title, unit), table.header.where
    if role in table.columns and role not in ("id", "name"):
        rival = table.columns[role]
        if is_used(table, column) and is_used(table, rival):
            raise InputError(
                f"{where}: the columns '{rival.title}' and '{title}' could both be the {role.replace('_', ' ')}, "
                "and mdvrp models only one. Remove the other."
            )
        table.columns[role] = column if is_used(table, column) else rival
    elif role is not None and role not in table.columns:
        table.columns[role] = column
    elif role == "id" and words_of(title) == "id":
        table.others.append(table.columns["id"])
        table.columns["id"] = column
    elif title and is_used(table, column):
        feature = unmodelled_feature(title) or ("a limit" if _SOUNDS_BINDING.search(words_of(title)) else None)
        if feature:
            raise InputError(
                f"{where}: the column '{title}' gives {feature} that mdvrp does not model. "
                "Remove it to solve without it."
            )
        table.others.append(column)


def note_other_columns(table: Table) -> None:
    if table.others:
        titles = ", ".join(f"'{column.title}'" for column in table.others)
        warnings.warn(f"{table.sheet.source}: not used for routing: {titles}.", InputNote, stacklevel=2)
