"""The column `record` of a stop list, which holds the routes' logs exactly, beside the rounded cells that people read.

Each cell is a small JSON object:

- `shown`: the row's times as they were written, so that an edit of them is noticed;
- `route`, `first`, `entries`: a part of that route's log. The first of these entries has the index `first`;
- `facts`: how many of the log's entries are in the past;
- `head`, on one row of each route: what belongs to the route or the plan as a whole;
- `name`: the customer's, for when the order has left the list.
"""

import json
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from mdvrp.errors import InputError
from mdvrp.io.formats import json_log
from mdvrp.io.formats.json_log import DAMAGED, number_from
from mdvrp.io.plans.stop_rows import ENDS, REMARKS, USE_EVENTS, StopRow
from mdvrp.io.sheets.sheet import Cell
from mdvrp.io.text.numbers import shorten
from mdvrp.io.text.times import moment_in
from mdvrp.model.day.events import log_of
from mdvrp.model.day.joining import shown_place
from mdvrp.model.day.log import Activity, Entry, Past
from mdvrp.model.instance import Instance
from mdvrp.model.notes import details_of
from mdvrp.model.parts import NOWHERE, id_key
from mdvrp.model.solution import Route, Solution

_TIMES = ("arrival", "start", "departure", "fixed_at")
# Each order that is done or has failed has its entries on its own row, since a workbook's cell holds only so much.
_WITHOUT_ENTRIES = ("break", "passed", "held", "stopped")


def add_records(
    instance: Instance, plan: Solution, route: Route, vehicle_type: int, rows: list[dict[str, Cell]]
) -> None:
    """Add the cell `record` to the rows of a route. The row of a place gets the entries that lead up to it."""
    past, log = route.past or Past(), log_of(route)
    holders = [index for index, row in enumerate(rows) if row["type"] not in _WITHOUT_ENTRIES] or [0]
    ends = [index + 1 for index, entry in enumerate(log) if _has_row(instance, vehicle_type, entry)]
    bounds = [0, *ends[: len(holders) - 1], len(log)]
    parts = {holder: range(first, last) for holder, first, last in zip(holders, bounds, bounds[1:], strict=False)}
    head = {
        **json_log.state_document(past),
        "depot": str(route.depot),
        "vehicle": str(instance.fleet.ids[vehicle_type]),
        "units": json_log.log_units(instance),
        "revised": route.revised,
        "now": plan.now,
        "withdrawn": plan.withdrawn,
        "names": _names_of_cancelled_goods(plan, past, rows),
    }
    for index, row in enumerate(rows):
        record: dict[str, Any] = {"shown": [row.get(title, "") for title in _TIMES]}
        if index in parts:
            entries = [json_log.entry_document(log[each]) for each in parts[index]]
            record |= {"route": route.number, "facts": len(past.entries), "first": parts[index].start}
            record["entries"] = entries
        if index == holders[0]:
            record["head"] = {key: value for key, value in head.items() if value not in (None, (), {})}
        if name := _name(instance, plan, row):
            record["name"] = name
        row["record"] = json.dumps(record, separators=(",", ":"))


def _has_row(instance: Instance, vehicle_type: int, entry: Entry) -> bool:
    """Whether the entry has a row that holds a part of the log."""
    if entry.activity == Activity.END:
        return entry.place is not None
    if entry.activity in (Activity.SERVE, Activity.FAIL):
        return True
    return shown_place(instance, vehicle_type, entry) not in (None, NOWHERE)


def _names_of_cancelled_goods(plan: Solution, past: Past, rows: list[dict[str, Cell]]) -> dict[str, str]:
    """Return the names of the orders that were loaded and have no row on the route."""
    loaded = {str(goods.order) for entry in past.entries for goods in entry.loaded}
    without_row = loaded - {str(row["id"]) for row in rows}
    return {order: plan.names[order] for order in sorted(without_row) if order in plan.names}


def _name(instance: Instance, plan: Solution, row: dict[str, Cell]) -> str:
    place = instance.customer_places().get(id_key(str(row["id"]))) if row["type"] == "customer" else None
    return plan.names.get(str(row["id"]), "") if place is None else details_of(instance, place).name


class _Part(NamedTuple):
    """A row's share of a log."""

    row: StopRow
    facts: int
    first: int
    entries: tuple[Entry, ...]

    @property
    def has_begun(self) -> bool:
        return bool(self.row.cells.get("fixed_at")) and self.first < self.facts


class Records:
    """What the records of a stop list say. Rows may have been moved, copied or deleted since they were written."""

    def __init__(self, instance: Instance, rows: Sequence[StopRow]) -> None:
        self.now: float | None = None
        self.withdrawn: tuple[int, ...] = ()
        self.units: list[str] | None = None
        self.names: dict[str, str] = {}
        self._instance = instance
        self._parts: dict[int, dict[int, _Part]] = defaultdict(dict)  # by the recorded route, and by `first`
        self._heads: dict[int, tuple[StopRow, Any]] = {}
        # In a list of an earlier release, a column of that title came from the input.
        are_ours = any('"shown"' in row.cells.get("record", "") for row in rows)
        for row in rows if are_ours else ():
            if text := row.cells.get("record"):
                try:
                    self._take(row, json.loads(text))
                except InputError:
                    raise
                except DAMAGED as error:
                    raise InputError(f"{row.where}: the record is not as mdvrp wrote it. {USE_EVENTS}") from error

    def _take(self, row: StopRow, record: Any) -> None:
        self._require_same_times(row, record["shown"])
        if "name" in record:
            self.names[row.cells["id"]] = str(record["name"])
        if "route" not in record:
            return
        number, first = int(record["route"]), int(record["first"])
        if first in self._parts[number] and row.route != number:
            return  # a copy of a row, as for a new route
        entries = tuple(map(json_log.entry_from, record["entries"]))
        self._parts[number][first] = _Part(row, int(record["facts"]), first, entries)
        if head := record.get("head"):
            self._heads[number] = row, head
            self.names |= {order: str(name) for order, name in head.get("names", {}).items()}
            self.units = list(head["units"])
            self.now = None if "now" not in head else number_from(head["now"])
            self.withdrawn = tuple(map(int, head.get("withdrawn", ())))

    def _require_same_times(self, row: StopRow, shown: list[Cell]) -> None:
        unit = self._instance.units.time
        for title, written in zip(_TIMES, shown, strict=True):
            text = row.cells.get(title, "")
            if not text or text == written:
                continue
            # A spreadsheet may write the same time in another way, or with fewer digits.
            was = moment_in(written, unit) if isinstance(written, str) else written
            time = row.time(title, unit)
            if was is None or time is None or abs(time - was) > 0.006 + 1e-9 * was:
                raise InputError(
                    f"{row.where}: the {title} was changed to {shorten(text)}, but a plan's times follow from its "
                    f"stops. {USE_EVENTS}"
                )

    def attach(self, routes: dict[int, Route], visits: dict[int, list[StopRow]]) -> dict[int, Route]:
        """Return the routes with their logs. `visits` has each route's rows of orders and reloads, in turn."""
        routes = dict(routes)
        for recorded, by_first in self._parts.items():
            parts = [by_first[first] for first in sorted(by_first)]
            log = _unbroken(parts)
            has_past = parts[0].facts > 0
            if len(log) < parts[0].facts or (has_past and recorded not in self._heads):
                raise InputError(
                    f"{parts[0].row.where}: a row of route {recorded} that had begun is gone. {USE_EVENTS}"
                )
            if recorded not in self._heads:
                continue
            row, head = self._heads[recorded]
            number = row.route if row.type in (*ENDS, *REMARKS) else recorded  # a whole route may be renumbered
            is_same = number in routes and _is_same_vehicle(routes[number], head)
            if has_past and not is_same:
                raise InputError(f"{row.where}: route {recorded} has begun, so its vehicle cannot change. {USE_EVENTS}")
            if number is not None and is_same:
                _require_begun_rows_first(parts, visits[number])
                routes[number] = _with_log(routes[number], log, parts[0].facts, row, head)
        return routes


def _unbroken(parts: list[_Part]) -> list[Entry]:
    """Return the entries up to the first row that was deleted."""
    log: list[Entry] = []
    for part in parts:
        if part.first != len(log):
            break
        log += part.entries
    return log


def _is_same_vehicle(route: Route, head: Any) -> bool:
    """A spreadsheet turns 007 into 7."""
    pairs = ((route.depot, head.get("depot")), (route.vehicle, head.get("vehicle")))
    return all(own is None or id_key(own).lstrip("0") == id_key(str(written)).lstrip("0") for own, written in pairs)


def _require_begun_rows_first(parts: list[_Part], visits: list[StopRow]) -> None:
    begun = [part.row for part in parts if part.has_begun and part.row.type not in (*ENDS, *REMARKS)]
    for position, row in enumerate(begun):
        if position >= len(visits) or visits[position] is not row:
            raise InputError(
                f"{row.where}: this stop has begun, so it cannot be moved, and no other can come before it. "
                f"{USE_EVENTS}"
            )


def _with_log(route: Route, log: list[Entry], facts: int, row: StopRow, head: Any) -> Route:
    try:
        json_log.require_coherent(log)
        revised = None if "revised" not in head else number_from(head["revised"])
        past = json_log.past_from(log[:facts], head)
    except DAMAGED as error:
        raise InputError(f"{row.where}: the records of this route are not as mdvrp wrote them. {USE_EVENTS}") from error
    return route._replace(past=past, planned=tuple(log[facts:]), revised=revised, times=())
