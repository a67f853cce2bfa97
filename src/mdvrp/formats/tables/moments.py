"""Times of day in cells: 08:15, 8.15 pm, a date with a time, or a whole window such as 08:00-12:00."""

import re

from mdvrp.errors import InputError
from mdvrp.formats.numbers import NumberStyle, shorten
from mdvrp.formats.tables.cells import BLANK, Scale
from mdvrp.formats.tables.sheet import Cell
from mdvrp.formats.units import HOUR, Amount

DATE = r"\d{4}[-/.年]\d\d?[-/.月]\d\d?日?|\d\d?([-/.])\d\d?\1(?:\d{4}|\d\d)\b|\d\d?[- ][^\W\d]{3,9}[- ]\d{2,4}"
_DATED = re.compile(rf"(?:[^\W\d]{{2,9}},? )?(?<![\d:.])(?:{DATE})(?![:\d])[T ,]*")
_CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?:(?P<mark>[:\uff1ah.点时時]?)(?P<minute>[0-5]\d)分?(?::(?P<second>[0-5]\d(?:[.,]\d+)?))?)?"
    r" ?(?P<word>[ap]\.?m\.?|uhr|h|点|时|時)?",
    re.I | re.A,
)
_BETWEEN = re.compile(r"\s*(?:[-–\u2014~\uff5e至到]|\b(?:to|until|till|bis|à)\b)\s*", re.I)
_OPEN_ENDED = re.compile(r"(?i)(?:(before|by|until|till|<=?)|after|from|>=?) ?(.+)")
_ALWAYS = (*BLANK, "any", "anytime", "any time", "all day", "no", "全天", "不限", "24h", "24/7", "unlimited", "inf")


def clock_time(text: str, in_window: bool = False) -> float | None:
    """In hours. None if it is a plain number: 8.30 is a time only in a window, and 830 only with a leading zero."""
    if not (match := _CLOCK.fullmatch(text)):
        return None
    word, mark = (match["word"] or "").lower(), match["mark"]
    is_marked = (
        mark not in (None, "", ".") or (mark == "." and in_window) or (mark == "" and text[0] == "0" and len(text) == 4)
    )
    hour = int(match["hour"])
    if not (word or is_marked) or (word[:1] in ("a", "p") and not 1 <= hour <= 12):
        return None
    if word[:1] in ("a", "p"):
        hour = hour % 12 + 12 * (word[0] == "p")
    return hour + int(match["minute"] or 0) / 60 + float((match["second"] or "0").replace(",", ".")) / 3600


def looks_like_clock(text: str) -> bool:
    return clock_time(_DATED.sub("", text).strip()) is not None


def looks_like_window(text: str) -> bool:
    parts = _BETWEEN.split(_DATED.sub("", text).strip())
    return len(parts) == 2 and all(clock_time(part, in_window=True) is not None or part.isdigit() for part in parts)


class Calendar:
    """Reads the times of one file, which must all be of one day."""

    def __init__(self) -> None:
        self._date: str | None = None

    def moment(self, cell: Cell, what: str, scale: Scale, style: NumberStyle, where: str) -> Amount | None:
        if not isinstance(cell, str):
            return Amount(cell, scale.unit)
        text = self._without_date(cell, where)
        if text.lower() in _ALWAYS:
            return None
        if (hours := clock_time(text, in_window=bool(scale.layout))) is not None:
            return Amount(hours, HOUR)
        if (seconds := re.fullmatch(r"([\d.]+) s", text)) and scale.unit is None:  # a data frame's time since midnight
            return Amount(style.parse(seconds[1], what, where) / HOUR.size, HOUR)
        try:
            return Amount(style.parse(text, what, where), scale.unit)
        except InputError as error:
            raise InputError(f"{where}: {what} must be a time such as 08:30, not {shorten(cell)}.") from error

    def window(self, cell: Cell, scale: Scale, style: NumberStyle, where: str) -> list[Amount | None]:
        text = self._without_date(str(cell), where)
        if text.lower() in _ALWAYS:
            return [None, None]
        parts = _BETWEEN.split(re.sub(r"(?i)^(from|between) (?=.*\d.*( and | to |-))", "", text).replace(" and ", "-"))
        if (ended := _OPEN_ENDED.fullmatch(text)) and len(_BETWEEN.split(ended[2])) == 1:
            parts = ["", ended[2]] if ended[1] else [ended[2], ""]
        if len(parts) != 2:
            cause = "holds several windows, and mdvrp keeps only one" if len(parts) > 2 else "is no window"
            raise InputError(f"{where}: {shorten(str(cell))} {cause}. Write it as in 08:00-12:00.")
        hours = [clock_time(part, in_window=scale.unit is None) for part in parts]
        if (half := re.search(r"(?i)[ap]\.?m\.?$", parts[1])) and parts[0] and not re.search(r"(?i)m\.?$", parts[0]):
            same = clock_time(parts[0] + half[0])  # 2-4pm starts at 14:00, but 10-2pm at 10:00
            hours[0] = same if same is not None and hours[1] is not None and same <= hours[1] else hours[0]
        if hours == [None, None]:
            return [self.moment(part, "a window", scale, style, where) for part in parts]
        return [
            Amount(hour, HOUR) if hour is not None else self._hour(part, style, where)
            for hour, part in zip(hours, parts, strict=True)
        ]

    def _hour(self, text: str, style: NumberStyle, where: str) -> Amount | None:
        """Beside a clock time, 12 and 1200 are noon."""
        text = f"{text[:-2]}:{text[-2:]}" if re.fullmatch(r"\d{3,4}", text) else text
        return self.moment(text, "a window", Scale(HOUR), style, where)

    def _without_date(self, text: str, where: str) -> str:
        for match in re.finditer(DATE, " ".join(each[0] for each in _DATED.finditer(text))):
            self._date = self._date or match[0]
            if match[0] != self._date:
                raise InputError(
                    f"{where}: this time is on {match[0]}, and others on {self._date}. mdvrp plans one day."
                )
        return _DATED.sub("", text).strip()
