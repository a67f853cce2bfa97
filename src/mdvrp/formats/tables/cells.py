"""The value of a cell: a number, perhaps with a unit, or a time as a clock writes it."""

import math
import re
from typing import NamedTuple

from mdvrp.errors import InputError
from mdvrp.formats.numbers import NumberStyle
from mdvrp.formats.tables.sheet import Cell
from mdvrp.formats.tables.titles import CLOCK_FORMAT, Title, column_flag
from mdvrp.formats.units import HOUR, Amount, Unit, find_unit, split_amount, unit_for
from mdvrp.model.attributes import Attribute

BLANK = ("", "-", "–", "\u2014", "n/a", "na", "null", "none", "nan", "无", "\\n")
_UNLIMITED = ("inf", "infinity", "unlimited", "no limit", "∞", "不限", "无限", "无限制")
_CLOCK = re.compile(r"(\d{1,4})[:\uff1a]([0-5]\d(?:[.,]\d+)?)(?::([0-5]\d(?:[.,]\d+)?))?", re.ASCII)
_IN_WORDS = re.compile(r"(\d+) ?(?:h|hrs?|hours?|小时) ?([0-5]?\d) ?(?:m|mins?|minutes?|分钟?)?", re.I)
# Remarks in brackets that say nothing of the unit.
_NO_UNIT = re.compile(r"(?i)optional|required|total|max|each|per \w+|0 ?= ?\w.*|#|n|number|count|int|integer|float")
_IMPLIED_KINDS = {"mass": r"weight|重量|载重", "volume": r"volume|体积"}
_CURRENCY = re.compile(r"(?i)[€$£¥元]|\b(eur|euros?|usd|gbp|chf|cny|rmb)\b")
LONGEST_LIKELY_SERVICE = 5  # hours


def clock_hours(text: str, layout: str) -> float | None:
    """None if it is not written as a time. Two parts are hours and minutes, unless the layout is like mm:ss."""
    if match := _IN_WORDS.fullmatch(text):
        return int(match[1]) + int(match[2]) / 60
    if not (match := _CLOCK.fullmatch(text)):
        return None
    parts = [float(part.replace(",", ".")) for part in match.groups() if part]
    first = 1 if len(parts) == 2 and _counts_minutes(layout) else 0
    return sum(part / 60**power for power, part in enumerate(parts, start=first))


def _counts_minutes(layout: str) -> bool:
    return layout.lstrip("[").startswith(("m", "分"))


class Scale(NamedTuple):
    """How a column's title says to read its cells."""

    unit: Unit | None = None
    layout: str = ""  # such as mm:ss

    @property
    def words(self) -> str:
        return self.layout or (self.unit.name if self.unit else "")


def scale_of(title: Title, quantity: str, where: str) -> Scale:
    written = title.unit.replace(" ", "").casefold()
    if quantity == "time" and CLOCK_FORMAT.fullmatch(written):
        return Scale(layout=written)
    if not written or _NO_UNIT.fullmatch(title.unit):
        kind = next((kind for kind, words in _IMPLIED_KINDS.items() if re.search(words, title.name)), None)
        return Scale(Unit("", kind) if quantity == "load" and kind and not title.is_chosen else None)
    if quantity == "money" or (title.role in ("distance_cost", "time_cost") and _CURRENCY.fullmatch(title.unit)):
        return Scale()
    if quantity in ("count", "number"):
        unit = find_unit(title.unit)
        if unit is None or unit.kind == "units":
            return Scale()
    elif unit := unit_for(title.unit, quantity):
        return Scale(unit)
    example = {"time": "min", "length": "km", "load": "kg"}.get(quantity)
    mend = f"Name it, as in {column_flag(title.text, f'{title.role} ({example})')}, or give" if example else "Give"
    raise InputError(
        f"{where}: in the column '{title.text}', '{title.unit}' is no unit of {quantity} that mdvrp knows. "
        f"{mend} {column_flag(title.text, 'ignore')}."
    )


def amount_of(cell: Cell, attribute: Attribute, scale: Scale, style: NumberStyle, where: str) -> Amount | None:
    unit = scale.unit
    if isinstance(cell, str):
        if cell.lower() in BLANK:
            return None
        if attribute.owner == "vehicle" and cell.lower() in _UNLIMITED:
            return Amount(math.inf)
        if attribute.quantity == "money" or attribute.is_rate:
            return Amount(style.parse(_CURRENCY.sub("", cell).strip(), attribute.words, where), unit)
        if attribute.quantity == "time" and (hours := clock_hours(cell, scale.layout)) is not None:
            _require_one_reading(cell, hours, attribute, scale, where)
            return Amount(hours, HOUR)
        number, word = split_amount(cell)
        if word and find_unit(word) and (own := unit_for(word, attribute.quantity)):
            cell, unit = number, own
        cell = style.parse(cell, attribute.words, where)
    if scale.layout and unit is None and cell:
        raise InputError(f"{where}: {attribute.words} {cell:g} is not written as {scale.layout}, as its title says.")
    return Amount(cell, unit)


def _require_one_reading(cell: str, hours: float, attribute: Attribute, scale: Scale, where: str) -> None:
    colons, is_long = (
        len(re.findall("[:\uff1a]", cell)),
        attribute.owner == "customer" and hours >= LONGEST_LIKELY_SERVICE,
    )
    if _counts_minutes(scale.layout):
        doubtful = colons == 2 and hours >= 1  # a spreadsheet takes a typed 30:00 for 30 hours
    elif scale.unit and scale.unit.size < HOUR.size:
        doubtful = (colons == 1 and (hours >= 1 or scale.unit.size < 60)) or (colons == 2 and is_long)
    else:
        doubtful = bool(colons) and is_long and not scale.words
    if doubtful:
        raise InputError(
            f"{where}: {attribute.words} {cell} may start with hours or with minutes. "
            "Write it as its title says, and put (hh:mm) or (mm:ss) in that title."
        )
