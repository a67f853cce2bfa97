"""A stop list, read back after a planner has edited it."""

import io
import warnings
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from mdvrp.errors import InputError, InputWarning
from mdvrp.model.instance import Id, Instance, id_key
from mdvrp.model.solution import Route, Solution
from mdvrp.parsed.numbers import NumberStyle
from mdvrp.tables.csv_sheet import from_csv_text, stream_csv
from mdvrp.tables.sheet import Sheet, text_of

_NEEDED = {"route", "id"}
_STYLE = NumberStyle(None)


class _Stop(NamedTuple):
    where: str
    position: int
    cells: dict[str, str]

    def number(self, title: str) -> float | None:
        text = self.cells.get(title)
        return _STYLE.parse(text, title, self.where, small=True) if text else None


def _is_header(cells: Iterable[object]) -> bool:
    return {str(cell).strip().lower() for cell in cells} >= _NEEDED


def _csv_sheet(text: str, source: str) -> Sheet:
    return stream_csv(text[:100_000], lambda: io.StringIO(text), source, _is_header)


def looks_like_solution(text: str) -> bool:
    return any(_is_header(line.replace('"', "").split(mark)) for line in text[:5000].splitlines() for mark in ",;\t|")


def parse_solution(text: str, source: str, instance: Instance) -> Solution:
    return _parse(_csv_sheet(text, source), instance, is_csv=True)


def parse_workbook(data: bytes, source: str, instance: Instance) -> Solution:
    """The sheet 'Stops' counts. The drivers' sheets are for printing."""
    from mdvrp.tables.xlsx_sheets import read_xlsx

    sheets = sorted(read_xlsx(data, source, None, 256), key=lambda sheet: sheet.name != "Stops")
    for sheet in (sheet for sheet in sheets if any(_is_header(row.cells) for row in sheet.rows)):
        return _parse(sheet, instance, is_csv=False)
    raise InputError(f"{source}: no sheet is a stop list, with the columns route and id.")


def _parse(sheet: Sheet, instance: Instance, is_csv: bool) -> Solution:
    titles: list[str] = []
    routes: dict[int, list[_Stop]] = {}
    unserved: list[Id] = []
    label = _Labels(instance)
    for position, (where, cells) in enumerate(sheet.rows):
        texts = [from_csv_text(text_of(cell)) if is_csv else text_of(cell) for cell in cells]
        if _is_header(texts):
            # Beside our own titles, 'Vehicle' is a column of the input.
            titles = texts if set(texts) >= _NEEDED else [text.lower() for text in texts]
        elif titles:
            stop = _Stop(where, position, dict(reversed(list(zip(titles, texts, strict=False)))))
            if not stop.cells.get("id"):
                if stop.cells.get("route"):
                    raise InputError(f"{where}: the id is missing.")
            elif stop.cells.get("route"):
                routes.setdefault(_STYLE.parse_count(stop.cells["route"], "the route", where), []).append(stop)
            elif stop.cells.get("type") != "depot":
                unserved.append(label.customer(stop.cells["id"]))
    return Solution(
        tuple(_route(number, stops, label) for number, stops in sorted(routes.items())), unserved=tuple(unserved)
    )


class _Labels:
    """A spreadsheet turns the id 007 into 7."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.places = instance, instance.customer_places()
        self._customers, self._depots = self._index(instance.customer_ids), self._index(instance.depot_ids)

    @staticmethod
    def _index(ids: tuple[Id, ...]) -> dict[str, Id]:
        bare = Counter(id_key(label).lstrip("0") for label in ids)
        loose = {key: label for label in ids if (key := id_key(label).lstrip("0")).isdigit() and bare[key] == 1}
        return loose | {id_key(label): label for label in ids}

    def customer(self, text: str) -> Id:
        return self._customers.get(id_key(text), text)

    def depot(self, text: str) -> Id:
        return self._depots.get(id_key(text), text)

    def is_depot(self, stop: _Stop) -> bool:
        kind, key = stop.cells.get("type"), id_key(stop.cells["id"])
        return kind == "depot" if kind else key in self._depots and key not in self._customers


def _route(number: int, stops: list[_Stop], label: _Labels) -> Route:
    """A row that was given another route keeps its old depot and vehicle, so the depot's own rows decide."""
    ends = [stop for stop in stops if label.is_depot(stop)]

    def usual(title: str) -> str | None:
        values = Counter(filter(None, (stop.cells.get(title) for stop in ends or stops))).most_common()
        if ends and len(values) > 1:
            raise InputError(f"{ends[-1].where}: route {number} starts and ends with another {title}. Make them agree.")
        return values[0][0] if values else None

    depot = usual("id" if ends else "depot")
    if ends and (named := usual("depot")) and label.depot(named) != label.depot(depot or ""):
        raise InputError(f"{ends[0].where}: route {number} has the depot {named}, but this row's id is {depot}.")
    if depot is None and label.instance.depots > 1:
        raise InputError(f"{stops[0].where}: route {number} has no depot.")
    visits = _in_order(number, [stop for stop in stops if stop not in ends], stops)
    home = label.instance.depot_ids[0] if depot is None else label.depot(depot)
    return Route(home, tuple(label.customer(stop.cells["id"]) for stop in visits), usual("vehicle"), number or None)


def _in_order(number: int, visits: list[_Stop], rows: list[_Stop]) -> list[_Stop]:
    """By the stop numbers, unless rows were moved: those stand together, but with their distances out of order."""
    if any(stop.number("stop") is None for stop in visits):
        return visits
    numbered = sorted(visits, key=lambda stop: stop.number("stop") or 0)
    if numbered == visits:
        return visits
    driven = [stop.number("total_distance") or 0 for stop in visits]
    were_moved = rows[-1].position - rows[0].position < len(rows) and driven != sorted(driven)
    warnings.warn(
        f"{visits[0].where}: in route {number}, the rows and the stop numbers differ in order. "
        f"The {'rows' if were_moved else 'numbers'} count.",
        InputWarning,
        stacklevel=2,
    )
    return visits if were_moved else numbered
