"""Judges a column that no title explains, by its values and its unit. What may be a rule is refused."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from mdvrp.errors import InputError
from mdvrp.formats.numbers import NumberStyle
from mdvrp.formats.parsed import ParsedInstance, Site
from mdvrp.formats.tables.columns import Column, Table, kind_of
from mdvrp.formats.tables.moments import looks_like_window
from mdvrp.formats.tables.sheet import Row, text_of
from mdvrp.formats.tables.titles import CLOCK_FORMAT, IGNORE, Meanings, column_flag
from mdvrp.formats.units import Unit, find_unit, is_usual_unit, split_amount
from mdvrp.formats.unmodelled import ALLOWED_VEHICLES, MEANINGS, PAIRS, PICKUP_WORDS, unmodelled_feature, words_of
from mdvrp.model.attributes import PICKUPS, TIED_TO_DEPOTS, TIME_WINDOWS
from mdvrp.model.instance import id_key

_TIME = r"\d{1,2}[:h\uff1a]\d\d(?::\d\d(?:[.,]\d+)?)?|\d{1,2} ?(?:[ap]\.?m\b|uhr\b|h\b|点|時|时)"
_HOURS = r"([01]?\d|2[0-4])(?:[.,]?[0-5][05])? ?(?:-|–|~|to|bis|à|至|到) ?([01]?\d|2[0-4])(?:[.,]?[0-5][05])?"
_DATE = r"\d{4}[-/.年]\d\d?[-/.月]\d\d?日?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)\b|\d\d?[- ][^\W\d]{3,9}[- ]\d{2,4}"
_DAYS_ENDS = re.compile(
    r"0?0[:h]00(:00)?|23[:h]59(:59(\.\d+)?)?|24[:h]00(:00)?|12:00(:00)? ?am|11:59(:59)? ?pm|\b0+\b"
    r"|\b24(00)?\b|[-–~\s]|to"
)
_NOTHING = re.compile(
    r"(?i)[+-]?0*[.,]?0+ ?\D{0,6}|no|n|false|nein|non|否|any|anytime|all day|全天|unlimited|no limit|不限"
)
# Titles under which numbers and times are no rule.
_HARMLESS = re.compile(
    r"\b(phone|tel|telephone|mobile|fax|zip|post ?code|postal|plz|house|street|address|floor|notes?|comments?|remarks?"
    r"|since|born|last|created|updated|modified|invoice|credit|account|order(ed)? (date|at|on)|row|index|unnamed)\b"
    r"|电话|手机|邮编|地址|备注|下单|创建"
)
_SOUNDS_BINDING = re.compile(r"\b(max|maximum|limit|capacity|demand|vehicles|service (time|duration))\b|最大|上限")
_GUESSES = {
    **{(kind, "customer"): "demand" for kind in ("mass", "volume")},
    **{(kind, "depot"): "capacity" for kind in ("mass", "volume")},
    **{("time", "customer"): "service_time", ("time", "depot"): "max_duration", ("length", "depot"): "max_distance"},
}
MOST_VEHICLES = 999


class _Values(NamedTuple):
    """A column's cells that are not empty."""

    customers: list[str]
    depots: list[str]

    @property
    def all(self) -> list[str]:
        return self.customers + self.depots


class _Suspicion(NamedTuple):
    words: str  # what the column holds
    meaning: str = ""  # what it may be, if mdvrp models that


def refuse_rules(tables: Sequence[Table], found: ParsedInstance, meanings: Meanings) -> None:
    by_name: dict[str, _Values] = {}
    columns = [
        (table, column)
        for table in tables
        for column in table.others
        if column.title.role != IGNORE and column not in table.columns.values()
    ]
    values = [
        _Values(
            column.texts(table.rows_of("customer")), column.texts(table.rows_of("depot") + table.rows_of("vehicle"))
        )
        for table, column in columns
    ]
    for (_, column), own in zip(columns, values, strict=True):
        shared = by_name.setdefault(column.title.name, _Values([], []))
        shared.customers.extend(own.customers)
        shared.depots.extend(own.depots)
    windows = {pair for table in tables for pair in _bare_windows(table)}
    for (table, column), own in zip(columns, values, strict=True):
        if (table, column.number) in windows:
            suspicion: _Suspicion | None = _Suspicion(
                f"hours of the day, which may be {TIME_WINDOWS}",
                "closes" if (table, column.number - 1) in windows else "opens",
            )
        else:
            suspicion = _suspect(column, own, by_name[column.title.name], found, meanings)
        if suspicion:
            title = column.title.text
            say = (
                f"Say what it is, as in {column_flag(title, suspicion.meaning)}, or"
                if suspicion.meaning
                else "mdvrp does not model that. You can"
            )
            found.problems.add(
                f"{table.header.where}: the column '{title}' holds {suspicion.words}. "
                f"{say} solve without it: {column_flag(title, IGNORE)}"
            )


def _is_depot(table: Table, row: Row) -> bool:
    return kind_of(text_of(table.cell(row, "type")), Meanings()) == "depot"


def binds_nothing(column: Column, table: Table) -> bool:
    """All zeros, one priority for all, one date, or windows for the whole day."""
    texts = [text for text in column.texts(table.rows) if not _NOTHING.fullmatch(text)]
    if not texts or column.title.role == "priority":
        given = [text_of(column.cell(row)) for row in table.rows if table.kind or not _is_depot(table, row)]
        return not texts or len(set(given)) == 1
    if column.title.role not in ("opens", "closes", "shift_start", "shift_end", "window", "shift"):
        return False
    if _most(texts, _is_dated) or _most(texts, _is_clock):
        return _suspect_times(texts, _Values(texts, [])) is None
    is_serial = len(set(texts)) == 1 and re.fullmatch(r"[3-6]\d{4}", texts[0])  # a spreadsheet's number for a date
    return bool(is_serial and re.search(r"\b(date|day)\b", column.title.name))


def _suspect(
    column: Column, own: _Values, shared: _Values, found: ParsedInstance, meanings: Meanings
) -> _Suspicion | None:
    title, texts = column.title, [text for text in own.all if not _NOTHING.fullmatch(text)]
    feature = unmodelled_feature(title.text)
    if not texts or (
        _HARMLESS.search(title.name) and feature != PAIRS and not (title.unit and is_usual_unit(title.unit))
    ):
        return None
    if feature and feature not in MEANINGS:
        return _Suspicion(feature)
    if _most(texts, _is_dated) or _most(texts, _is_clock):
        return _suspect_times(texts, own)
    if len(set(texts)) == 1 and re.search(r"\b(date|day)\b|日期", title.name):
        return None  # one date, however it is written
    if "priority" in title.name.split() or title.role == "priority":
        return (
            None if own.customers == own.customers[:1] * len(found.customers) else _Suspicion("priorities", "priority")
        )
    if title.role in ("depot", "depot_id") or feature == TIED_TO_DEPOTS or _names_depots(own.customers, found):
        return (
            _Suspicion(f"depots, which would be {TIED_TO_DEPOTS}", "assigned_depot")
            if own.customers and len(found.depots) != 1 and not any(site.home for site in found.customers)
            else None
        )
    if title.role == "vehicle_type" and not own.customers:
        return None
    if feature or title.role == "vehicle_type":
        return _Suspicion(feature or ALLOWED_VEHICLES, MEANINGS.get(feature or ALLOWED_VEHICLES, ""))
    if unit := _unit_of(column, texts):
        kind = "customer" if own.customers else "depot"
        guess = _GUESSES.get((unit.kind if unit.is_physical else "mass", kind), "")
        return _Suspicion(f"amounts in {unit.name}, which may be a rule", guess)
    if _are_other_units(shared.all, found):
        return _Suspicion("the units of another column, which belong in its title or in its cells, as in '400 kg'")
    if _has_pickups(own.customers, meanings):
        return _Suspicion(f"kinds of stop, which may be {PICKUPS}")
    customers, depots = _amounts(shared.customers), _amounts(shared.depots)
    if customers and depots and 0 < max(customers) <= max(depots) and not _are_labels(customers + depots):
        return _Suspicion("numbers for both customers and vehicles, which may be a load and its capacity")
    counts = _amounts(own.depots) if not shared.customers else []
    lack_count = any("vehicles" not in site.values for site in found.owners("vehicle"))
    if lack_count and counts and all(count.is_integer() and count <= MOST_VEHICLES for count in counts):
        return _Suspicion("a count beside depots that have no number of vehicles", "vehicles")
    if _SOUNDS_BINDING.search(title.name) and _amounts(texts):
        return _Suspicion("what sounds like a limit", "MEANING")
    return None


def _most(texts: list[str], test: Callable[[str], object]) -> bool:
    return 2 * sum(bool(test(text)) for text in texts) >= len(texts)


def _is_dated(text: str) -> bool:
    return bool(re.match(rf"(\w{{2,9}},? )?({_DATE})(?![\d-])", text)) and len(text) <= 45


def _is_clock(text: str) -> bool:
    """Times with a few words between them, or a span of hours. A sentence that mentions a time is text."""
    rest, count = re.subn(rf"(?<![\d.:])(?:{_TIME})(?!\d)", "", text.casefold())
    span = re.fullmatch(_HOURS, text)
    return bool(count and len(re.findall(r"\w", rest)) <= 12) or bool(span and int(span[1]) < int(span[2]))


def _suspect_times(texts: list[str], own: _Values) -> _Suspicion | None:
    if len({date for text in texts for date in re.findall(_DATE, text)}) > 1:
        return _Suspicion("several dates, which may be days of delivery")
    times = (re.sub(rf"({_DATE})T?|^\w{{2,9}},? (?=\d)", "", text).casefold() for text in texts)
    if all(not _DAYS_ENDS.sub("", time) for time in times):
        return None
    if all(re.fullmatch(r"0?0:\d\d(:\d\d)?", text) for text in texts):
        return _Suspicion("lengths of time, which may be a rule", "service_time" if own.customers else "max_duration")
    return _Suspicion(
        f"clock times, which may be {TIME_WINDOWS}", "window" if _most(texts, looks_like_window) else "closes"
    )


def _names_depots(texts: list[str], found: ParsedInstance) -> bool:
    names = {id_key(name).casefold() for depot in found.depots for name in (depot.id, *names_of(depot))}
    return bool(texts) and all(
        text.casefold() in names or all(part.strip() in names for part in re.split(r"[,;|/]", id_key(text).casefold()))
        for text in set(texts)
    )


def names_of(depot: Site) -> list[str]:
    return [text for title, text in depot.details.items() if text and Meanings().read(title).role in ("name", "depot")]


def _unit_of(column: Column, texts: list[str]) -> Unit | None:
    """The title's, beside numbers; or the cells' own."""
    written = column.title.unit
    if written and _most(texts, lambda text: text[0].isdigit() or text[0] in "+-.,"):
        if CLOCK_FORMAT.fullmatch(written.replace(" ", "")):
            return Unit(written, "time")
        if unit := find_unit(written):
            return unit
    if (
        _most(texts, lambda text: text[0].isdigit())
        and (word := next(filter(is_usual_unit, column.title.name.split()), ""))
        and len(word) > 1
    ):
        return find_unit(word)
    words = [split_amount(text)[1] for text in texts]
    return (
        find_unit(next(filter(is_usual_unit, words))) if _most(words, is_usual_unit) and len(set(words)) <= 3 else None
    )


def _are_other_units(texts: list[str], found: ParsedInstance) -> bool:
    """Each cell is a unit, and they differ from each other or from the loads' own."""
    words = set(texts)
    if not all(map(is_usual_unit, words)) or max(map(len, words), default=0) < 2:
        return False
    named = {site.units[role] for site in found.places for role in ("demand", "capacity") if role in site.units}
    return len({*map(find_unit, words), *(unit for unit in named if unit.name)}) > 1


def _has_pickups(texts: list[str], meanings: Meanings) -> bool:
    """A value says so, or only some of a few kinds of value say 'delivery'."""
    kinds = {words_of(text) for text in set(texts)}
    if any(re.fullmatch(PICKUP_WORDS, kind) for kind in kinds):
        return True
    delivering = {
        kind
        for kind in kinds
        if re.fullmatch(r"deliver(y|ies)?|drop ?(off)?|lieferung|livraison|entrega|送货|配送", kind)
    }
    others = [kind for kind in kinds - delivering if kind_of(kind, meanings) != "customer"]
    return bool(delivering and others and len(kinds) <= 4) or kinds == {"p", "d"}


def _amounts(texts: list[str]) -> list[float]:
    """Empty unless all are numbers that could be amounts: not phone numbers, nor codes with leading zeros."""
    if any(re.match(r"0\d|\+|\d{7}", text) for text in texts):
        return []
    try:
        return [NumberStyle().parse(text, "", "") for text in set(texts)]
    except InputError:
        return []


def _are_labels(numbers: list[float]) -> bool:
    """Postcodes have one length, and row numbers follow each other."""
    if not all(number.is_integer() for number in numbers):
        return False
    digits = {len(f"{number:.0f}") for number in numbers}
    is_postcode = len(digits) == 1 and min(digits) >= 4 and any(number % 10 for number in numbers)
    return is_postcode or (len(numbers) > 3 and max(numbers) - min(numbers) < len(numbers) == len(set(numbers)))


def _bare_windows(table: Table) -> Iterator[tuple[Table, int]]:
    """Two columns side by side that read as opening and closing hours, such as 8 and 12, or 800 and 1230."""
    rows = table.rows_of("customer")
    unknown = [
        column for column in table.others if column.title.role is None and not _HARMLESS.search(column.title.name)
    ]
    for first, second in pairwise(unknown):
        opens, closes = first.texts(rows), second.texts(rows)
        if (
            second.number == first.number + 1
            and len(opens) == len(closes) >= 3
            and not (first.title.unit or second.title.unit)
        ):
            hours = [(_hour(start), _hour(end)) for start, end in zip(opens, closes, strict=True)]
            if all(4 <= start < end <= 24 for start, end in hours):
                yield from ((table, first.number), (table, second.number))


def _hour(text: str) -> float:
    match = re.fullmatch(r"(\d\d?)(?:[.,]?([0-5][05])|[.,](?:5|25|75|0|3))?", text)
    return int(match[1]) + int(match[2] or 0) / 60 if match else -1.0
