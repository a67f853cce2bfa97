"""Columns whose meaning depends on their values: windows, skills, priorities and depots beside customers."""

import re
import unicodedata

from mdvrp.errors import InputError
from mdvrp.formats.numbers import shorten
from mdvrp.formats.parsed import ParsedInstance, Site
from mdvrp.formats.tables.cells import BLANK
from mdvrp.formats.tables.columns import Column, Table
from mdvrp.formats.tables.moments import looks_like_clock, looks_like_window
from mdvrp.formats.tables.unknown import binds_nothing, names_of
from mdvrp.formats.unmodelled import unmodelled_feature
from mdvrp.model.instance import id_key

WINDOWS = {"window": ("opens", "closes"), "shift": ("shift_start", "shift_end")}
MOMENTS = [name for pair in WINDOWS.values() for name in pair]
PRIORITIES = {"low": 1.0, "normal": 2.0, "medium": 2.0, "standard": 2.0, "high": 3.0, "urgent": 4.0, "critical": 5.0}
PRIORITIES |= {"低": 1.0, "中": 2.0, "高": 3.0}
# These mean a window only above clock times.
_VAGUE = {"opens": r"(from|start|begin|von|ab)( time)?", "closes": r"(to|until|till|end|finish|bis)( time)?"}
_NO_SKILL = (*BLANK, "no", "any", "0", "false")


def settle_day_roles(table: Table) -> None:
    """A column that binds nothing, such as a window for the whole day, is only copied."""
    columns, rows = table.columns, table.rows

    def take(column: Column, role: str) -> None:
        columns[role] = column._replace(title=column.title._replace(role=role))

    for column in [each for each in table.others if each.title.role is None]:
        for role, pattern in _VAGUE.items():
            if (
                role not in columns
                and re.fullmatch(pattern, column.title.name)
                and all(map(looks_like_clock, column.texts(rows)))
            ):
                table.others.remove(column)
                take(column, role)
    for group in (
        *WINDOWS.values(),
        *((role,) for role in (*WINDOWS, "pickup", "skills", "priority", "assigned_depot")),
    ):
        present = [role for role in group if role in columns]
        if all(binds_nothing(columns[role], table) for role in present):
            table.others += [column for role in present if (column := columns.pop(role)).texts(rows)]
    for role in [role for role, column in columns.items() if _is_namesake(role, column, table)]:
        table.others.append(columns.pop(role))
    table.others.sort()


def _is_namesake(role: str, column: Column, table: Table) -> bool:
    """A customer's 'Day rate' is no vehicle's cost, and a 'Slot' that holds no times may be a shelf."""
    if column.title.is_chosen or not (texts := column.texts(table.rows)):
        return False
    if role.endswith("_cost"):
        return table.kind == "customer"
    has_times = any(looks_like_clock(text) or looks_like_window(text) for text in texts)
    return role in (*WINDOWS, *MOMENTS) and not (
        has_times or column.title.unit or unmodelled_feature(column.title.text)
    )


def parts_of(text: str) -> list[str]:
    return [
        part for each in re.split(r"[,;|/+\n\uff0c\uff1b、]", text) if (part := each.strip()).lower() not in _NO_SKILL
    ]


def skills_in(text: str) -> frozenset[str]:
    if text.lower() in _NO_SKILL:
        return frozenset()
    # A data frame's cell may hold a list.
    parts = (part.strip("[]{}()'\". ") for part in parts_of(unicodedata.normalize("NFKC", text).casefold()))
    return frozenset(" ".join(part.split()) for part in parts if part)


class DepotNames:
    """A depot is known by its id, and else by its id or name in any case."""

    def __init__(self, depots: list[Site]) -> None:
        self._exact = {id_key(depot.id): number for number, depot in enumerate(depots)}
        self._loose: dict[str, set[int]] = {}
        for number, depot in enumerate(depots):
            for name in (depot.id, *names_of(depot)):
                self._loose.setdefault(id_key(name).casefold(), set()).add(number)

    def find(self, name: str) -> int | None:
        alike = self._loose.get(id_key(name).casefold(), set())
        return self._exact.get(id_key(name), min(alike) if len(alike) == 1 else None)

    def require(self, name: str, where: str) -> int:
        if (number := self.find(name)) is None:
            raise InputError(
                f"{where}: there is no depot {shorten(name)}. The depots are {', '.join(list(self._exact)[:10])}."
            )
        return number


def tie_customers(found: ParsedInstance) -> None:
    names = DepotNames(found.depots)
    for site in found.customers:
        if site.home.lower() not in (*_NO_SKILL, "all") or names.find(site.home) is not None:
            parts = [site.home] if names.find(site.home) is not None else parts_of(site.home)
            with found.problems.noted():
                site.ties = frozenset(names.require(part, site.where) for part in parts)
