"""Numbers as people and spreadsheets write them, with no guess where two readings differ."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

from mdvrp.errors import InputError

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}({re.escape(mark)}\d{{3}})+", re.ASCII) for mark in ".,"}
# Most numbers with a point can be read only one way: it groups no thousands unless three digits follow it.
_SURELY_DECIMAL = re.compile(r"-?\d{1,20}\.(\d\d?|\d{4,})", re.ASCII)
_GROUPING_SPACE = re.compile(r"(?<=\d)[ \u00a0\u202f\u2009'\u2019](?=\d{3}(?!\d))")
# A minus sign, and the full-width signs and digits that Chinese keyboards type.
_LOOKALIKES = str.maketrans({"\u2212": "-", **{chr(ord(plain) + 0xFEE0): plain for plain in "+,-.0123456789"}})
_OTHER = {".": ",", ",": "."}


def _read(text: str, decimal: str) -> float | None:
    """Return the number, if the text is one under this decimal mark."""
    whole, mark, fraction = _GROUPING_SPACE.sub("", text.translate(_LOOKALIKES)).partition(decimal)
    if _GROUPED[_OTHER[decimal]].fullmatch(whole):
        whole = whole.replace(_OTHER[decimal], "")
    plain = f"{whole}{'.' if mark else ''}{fraction}"
    return float(plain) if "." not in whole and _PLAIN.fullmatch(plain) else None


def is_number(text: str) -> bool:
    """Whether the text is a number under either decimal mark."""
    return _read(text, ".") is not None or _read(text, ",") is not None


def shorten(text: str) -> str:
    """Return a user's text in quotes, cut to fit a message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


@dataclass(frozen=True)
class NumberStyle:
    """Which decimal mark settles a number such as 1,234. With none, such a number is refused."""

    decimal: str | None = "."
    only_as_decimal: bool = False  # the mark is presumed, so the other one is not taken to group thousands

    @classmethod
    def infer(cls, cells: Iterable[str], usual: str, chosen: str | None = None) -> "NumberStyle":
        """Return a file's style. A number that reads only one way, such as 24,3, shows how all are meant."""
        if chosen:
            return cls(chosen)
        shown = set()
        for text in cells:
            if _SURELY_DECIMAL.fullmatch(text):
                shown.add(".")
            elif "," in text or "." in text:
                marks = [mark for mark in ".," if _read(text, mark) is not None]
                if len(marks) == 1:
                    shown.update(marks)
        if not shown:
            return cls(usual, only_as_decimal=True)
        return cls(shown.pop() if len(shown) == 1 else None)

    def parse(self, text: str, what: str, where: str, small: bool = False) -> float:
        """Return the number in the text. `small` says that it cannot reach a thousand, which settles 1,234."""
        if text.isascii() and text.isdigit():
            return _finite(float(text), text, what, where)
        if _SURELY_DECIMAL.fullmatch(text):
            return float(text)
        if not text:
            raise InputError(f"{where}: {what} is missing.")
        readings = {mark: value for mark in ".," if (value := _read(text, mark)) is not None}
        if not readings:
            raise InputError(f"{where}: {what} must be a finite number, not {shorten(text)}.")
        if len(set(readings.values())) == 1 or small:
            return _finite(min(readings.values(), key=abs), text, what, where)
        if self.decimal and (self.decimal in text or not self.only_as_decimal):
            return readings[self.decimal]
        low, high = sorted(readings.values(), key=abs)
        raise InputError(
            f"{where}: {what} {text} is ambiguous: it may mean {low:g} or {high:g}. "
            "Name the decimal mark with --decimal point or --decimal comma."
        )

    def parse_count(self, text: str, what: str, where: str) -> int:
        value = self.parse(text, what, where)
        if value < 0 or not value.is_integer():
            raise InputError(f"{where}: {what} must be a whole number of 0 or more, not {shorten(text)}.")
        return int(value)


def _finite(value: float, text: str, what: str, where: str) -> float:
    if not math.isfinite(value):
        raise InputError(f"{where}: {what} must be a finite number, not {shorten(text)}.")
    return value
