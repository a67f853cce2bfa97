"""What the user says beside a file. Flags, Python keywords and config keys all end here."""

import codecs
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from mdvrp.errors import InputError
from mdvrp.formats.numbers import NumberStyle
from mdvrp.formats.tables.cells import clock_hours
from mdvrp.formats.tables.titles import Meanings
from mdvrp.formats.units import HOUR, Amount, split_amount, unit_for
from mdvrp.limits import MAX_MAGNITUDE
from mdvrp.model.attributes import ATTRIBUTES, flagged_attributes

DECIMAL_MARKS = {"point": ".", "comma": ","}
_EXAMPLES = {"load": "1.5t", "time": "90min", "length": "120km", "speed": "40km/h"}


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")


@dataclass(frozen=True)
class Options:
    fills: Mapping[str, Amount] = field(default_factory=dict)  # by attribute: values for where the file has none
    speed: Amount | None = None
    round: bool = False
    decimal_mark: str | None = None
    encoding: str | None = None
    meanings: Meanings = field(default_factory=Meanings)


def options_from(
    *,
    speed: float | str | None = None,
    round: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
    column: Any = None,
    columns: Any = None,
    **fills: Any,
) -> Options:
    for name in fills.keys() - {attribute.name for attribute in flagged_attributes()}:
        raise TypeError(f"unexpected keyword argument '{name}'")
    if decimal not in (None, *DECIMAL_MARKS):
        raise InputError(f"--decimal must be point or comma, not {decimal!r}.")
    if encoding is not None:
        try:
            b"\0\0\0\0".decode(encoding := codecs.lookup(encoding).name, "ignore")
        except (LookupError, TypeError, ValueError) as error:
            raise InputError(f"--encoding {encoding} is not known. Usual ones are utf-8, gbk and cp1252.") from error
    amounts = {
        name: _amount(name, value, ATTRIBUTES[name].quantity, may_be_zero=ATTRIBUTES[name].default == 0)
        for name, value in fills.items()
        if value is not None
    }
    pace = None if speed is None else _amount("speed", speed, "speed", may_be_zero=False)
    return Options(amounts, pace, bool(round), DECIMAL_MARKS.get(decimal or ""), encoding, Meanings(column, columns))


def _amount(name: str, given: Any, quantity: str, may_be_zero: bool) -> Amount:
    value, unit = given, None
    if isinstance(given, str):
        number, word = split_amount(given.strip())
        if quantity == "time" and (hours := clock_hours(given.strip(), "")) is not None:
            value, unit = hours, HOUR
        elif word and (unit := unit_for(word, quantity)) is None:
            example = f" Write it as in {_EXAMPLES[quantity]}." if quantity in _EXAMPLES else ""
            raise InputError(f"{flag(name)} {given}: '{word}' is no unit of {quantity}.{example}")
        elif re.search(r"\d", number):
            value = NumberStyle(".", only_as_decimal=True).parse(number, "the value", flag(name))
    least = 0 if may_be_zero else 1 / MAX_MAGNITUDE
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= float(value) <= MAX_MAGNITUDE:
        raise InputError(f"{flag(name)} must be a positive number, not {given!r}.")
    if quantity == "count" and not float(value).is_integer():
        raise InputError(f"{flag(name)} must be a whole number, not {given!r}.")
    return Amount(float(value), unit)
