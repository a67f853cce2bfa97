"""What a column's title says: its role and its unit. The user's own word, from `--column`, comes first."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from mdvrp.errors import InputError, suggest
from mdvrp.formats.units import is_usual_unit, unit_for
from mdvrp.formats.unmodelled import MEANINGS, unmodelled_feature, words_of
from mdvrp.model.attributes import ATTRIBUTES

IGNORE = "ignore"
KINDS = ("customer", "depot")
MATRIX_ROLES = ("from", "to", "distance", "duration")

_CUSTOMER = "customer|client|cust|stop|node|location|loc|site|order|shipment|客户|顾客|节点|站点|门店|订单|地点"
_DEPOT = "depot|warehouse|车场|仓库|配送中心"
_PLACE = f"({_CUSTOMER}|{_DEPOT}|delivery|destination|dest|shipto|address|geo|gps){{0,2}}"
_ID = "(id|no|nr|nbr|num|number|code|cd|key|ref|编号|编码|代码|序号|号)"
_NAME = "(name|label|名称)"
_COORDINATE = "(coord|coordinate|pos|position|坐标)?"
# Matched against a name in lower case, without spaces, punctuation or its unit.
_ROLES = {
    "id": f"({_CUSTOMER})?{_ID}",
    "name": f"({_CUSTOMER})?{_NAME}|customer|client|stop|node|location|site|客户",
    "depot_id": f"({_DEPOT}){_ID}",
    "depot": f"({_DEPOT}){_NAME}?",
    "type": f"({_CUSTOMER}|{_DEPOT}|record)?(type|kind|role|类型|类别)",
    "x": f"{_PLACE}(x{_COORDINATE}|{_COORDINATE}x|easting|横坐标)",
    "y": f"{_PLACE}(y{_COORDINATE}|{_COORDINATE}y|northing|纵坐标)",
    "latitude": f"{_PLACE}(lat|latitude|纬度)(dd|deg|degrees)?",
    "longitude": f"{_PLACE}(lon|lng|long|longitude|经度)(dd|deg|degrees)?",
    "vehicle_type": "(vehicle|truck)(type|kind|name)?|车型|车辆类型",
    "duration": "duration",
    "window": "(time|delivery|service|visit)?(windows?|slots?)|tw|(opening|delivery)times"
    "|zeitfenster|öffnungszeiten|lieferfenster|时间窗口?|营业时间",
    "shift": "(shift|working)times|班次",
    "skills": "(required|needed|vehicle|driver)?skills?(required|needed)?|技能",
    "assigned_depot": f"(assigned|fixed|required|home|serving|source|from|start|base)({_DEPOT})({_ID}|{_NAME})?"
    f"|(served|delivered)(from|bydepot)|(所属|指定)({_DEPOT})",
}
# Databases put such words before what is a customer's.
_QUALIFIER = f"({_CUSTOMER}|total|delivery|总){{0,2}}"
_RATE = re.compile(
    r"(?:.*(?:costs?|rate|price|wage|kosten|eur|usd|gbp|[€$£¥元]|成本|费用)\W*)"
    r"(?:per|pro|/|每) ?([^\W\d]+)\W*(?:[(\[].*)?"
)
_RATE_WORDS = {
    "hourly": "h",
    "hour": "h",
    "km": "km",
    "kilometre": "km",
    "kilometer": "km",
    "mile": "mi",
    "mileage": "mi",
}
CLOCK_FORMAT = re.compile(r"\[?h{1,2}\]?:mm?(:ss?)?|\[?m{1,2}\]?:ss?|min:sec|h:min|时:分|分:秒")


class Title(NamedTuple):
    text: str
    role: str | None
    name: str  # its words, without the unit
    unit: str  # as written; not every remark in brackets is one
    is_chosen: bool = False  # by the user


def split_title(title: str) -> tuple[str, str]:
    """Its words, and what may be its unit: in brackets, or a last word that can be nothing else."""
    title = unicodedata.normalize("NFKC", title[:200]).replace("【", "[").replace("】", "]")
    if match := re.fullmatch(r"(.*?)[(\[](.*)[)\]]\W*", title, re.S):
        return words_of(match[1]), match[2].strip()
    if (match := CLOCK_FORMAT.search(title.casefold())) and match.end() == len(title):
        return words_of(title[: match.start()]), match[0]
    words = words_of(
        re.sub(r"(?<=[^\x00-\u2fff])(?=[A-Za-z])|(?<=[^\x00-\u2fff])(?=千克|公斤|吨|分钟|小时|公里)", " ", title)
    ).split()
    for length in (2, 1):
        unit, name = " ".join(words[-length:]), words[:-length]
        if len(words) >= length and is_usual_unit(unit):
            return " ".join(name[:-1] if name[-1:] == ["in"] else name), unit
    return " ".join(words), ""


@lru_cache(4096)
def _role_of(name: str) -> str | None:
    name = name.replace(" ", "")
    patterns = _ROLES | {
        each.name: f"{_QUALIFIER if each.owner == 'customer' else ''}({each.titles})"
        for each in ATTRIBUTES.values()
        if each.titles
    }
    return next((role for role, pattern in patterns.items() if re.fullmatch(pattern, name)), None)


def _rate_in(title: str) -> tuple[str, str] | None:
    """The role and the unit of a title such as 'Cost per km', 'Rate (€/h)' or 'Hourly cost'."""
    text = unicodedata.normalize("NFKC", title[:200]).casefold().replace("_", " ")
    match = _RATE.fullmatch(re.sub(r"(?<=cost)per", " per ", text))
    first, _, rest = split_title(title)[0].partition(" ")
    word = match[1] if match else _RATE_WORDS.get(first, "") if rest in ("cost", "costs", "rate", "wage") else ""
    for role, quantity in (("distance_cost", "length"), ("time_cost", "time")) if is_usual_unit(word) else ():
        if unit_for(word, quantity) and (word != "m" or quantity == "length"):
            return role, word
    return None


def meanings_for_columns() -> list[str]:
    roles = [
        "id",
        "name",
        "type",
        "x",
        "y",
        "latitude",
        "longitude",
        *(each.name for each in ATTRIBUTES.values() if each.titles),
    ]
    return [*roles, "window", "shift", "skills", "assigned_depot", "vehicle_type", IGNORE]


class Meanings:
    """The user's `--column TITLE=MEANING`. A value of the type column can be given `customer` or `depot` so too."""

    def __init__(self, *given: Any) -> None:
        self._chosen: dict[str, tuple[str, str, str]] = {}
        self._used: set[str] = set()
        for each in filter(None, given):
            entries = (
                each.items()
                if isinstance(each, Mapping)
                else map(_split_entry, [each] if isinstance(each, str) else each)
            )
            for title, meaning in entries:
                self._add(str(title).strip(), str(meaning))

    def _add(self, title: str, meaning: str) -> None:
        name, unit = split_title(meaning)
        role, known = name.replace(" ", "_"), [*meanings_for_columns(), *KINDS, *MATRIX_ROLES]
        role, unit = _rate_in(meaning) or (role if role in known else _role_of(name) or role, unit)
        if role not in known:
            feature = unmodelled_feature(meaning)
            hint = f"mdvrp does not model {feature}." if feature and feature not in MEANINGS else suggest(role, known)
            raise InputError(f"--column {title}={meaning}: '{meaning}' is no meaning that a column can have. {hint}")
        if self._chosen.setdefault(_key(title), (title, role, unit))[1:] != (role, unit):
            raise InputError(f"--column gives '{title}' two meanings.")

    def chosen(self, text: str, mark: bool = True) -> tuple[str, str] | None:
        """The role and unit that the user gave this title, with or without its own unit."""
        for key in (_key(text), split_title(text)[0]) if self._chosen else ():
            if key in self._chosen:
                self._used |= {key} if mark else set()
                return self._chosen[key][1:]
        return None

    def read(self, text: str, mark: bool = True) -> Title:
        name, unit = split_title(text)
        rate = _rate_in(text)
        if chosen := self.chosen(text, mark):
            return Title(text, chosen[0], name, chosen[1] or (rate[1] if rate else unit), is_chosen=True)
        if rate:
            return Title(text, rate[0], name, rate[1])
        # 'Pallets' is a name and a unit at once.
        return Title(text, _role_of(name) if name else _role_of(words_of(unit)), name, unit)

    def require_all_used(self, source: str, titles: list[str]) -> None:
        for title, role, _ in (self._chosen[key] for key in self._chosen.keys() - self._used):
            hint = suggest(title, titles) if titles else "It has no columns with titles."
            raise InputError(f"{source}: --column {title}={role} has no effect, since no column has that title. {hint}")


def _key(title: str) -> str:
    return words_of(title) or title


def _split_entry(entry: Any) -> tuple[str, str]:
    title, equals, meaning = str(entry).rpartition("=")
    if not equals:
        raise InputError(f"--column takes TITLE=MEANING, not '{entry}'.")
    return title, meaning


def column_flag(title: str, meaning: str) -> str:
    """Fit to be pasted into a shell. Double quotes work on Windows too."""
    entry = f"{' '.join(title.split())}={meaning}"
    if re.search(r'["$`\\!%]', entry) or entry.startswith("-"):
        entry = f"{words_of(title)}={meaning}"
    return f"--column {entry}" if re.fullmatch(r"[\w=.]+", entry) else f'--column "{entry}"'
