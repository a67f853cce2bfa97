"""A plan as a workbook: the stop list, a summary, a printable sheet for each driver, and the unserved orders."""

import io
import re
from collections.abc import Sequence
from typing import Any

from mdvrp.engine.feasibility import why_unserved
from mdvrp.model.check import Report, RouteReport
from mdvrp.model.instance import Instance, id_key
from mdvrp.model.solution import Solution
from mdvrp.outputs import wording
from mdvrp.outputs.stop_list import Row, stop_table
from mdvrp.tables.sheet import Cell

MOST_DRIVER_SHEETS = 500
WIDEST_COLUMN = 38
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def format_xlsx(instance: Instance, solution: Solution, report: Report) -> bytes:
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    stops = stop_table(instance, report)
    _add_sheet(book, "Stops", [], stops, bold=[number for number, row in enumerate(stops) if row[2] == 0], prints=False)
    _add_summary(book, instance, report)
    for route in report.routes[:MOST_DRIVER_SHEETS]:
        _add_driver(book, instance, route)
    places = instance.customer_places()
    left_out = [
        _unserved_row(instance, places[id_key(label)], why) for label, why in why_unserved(instance, report).items()
    ]
    _add_sheet(book, "Unserved", [f"Unserved orders: {len(left_out) or 'none'}"], _table(left_out))
    if moves := wording.moves_of(instance, solution):
        _add_sheet(book, "Moved", ["Changes from the earlier plan"], [["Order", "Change"], *moves])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _add_summary(book: Any, instance: Instance, report: Report) -> None:
    heading = [
        f"Plan for {instance.name}",
        "; ".join(f"{name}: {value}" for name, value in wording.totals_of(instance, report)),
    ]
    heading += [f"INFEASIBLE: {violation}" for violation in report.violations[:20]]
    heading += filter(None, [wording.caveat_of(instance, report)])
    heading += ["To change the plan, edit the sheet Stops. mdvrp check and --initial read no other."]
    heading += [f"Only the first {MOST_DRIVER_SHEETS} routes have a sheet."] * (len(report.routes) > MOST_DRIVER_SHEETS)
    time, length = (f" ({unit})" * bool(unit) for unit in instance.units[1:])
    has_clock = wording.has_clock(instance)
    rows: list[Row] = [
        {
            "Route": route.number,
            "Vehicle": wording.vehicle_of(instance, route),
            "Stops": len(route.places) - 2,
            "Leaves": instance.moment(route.schedule.starts[0]) * has_clock,
            "Returns": instance.moment(route.schedule.starts[-1]) * has_clock,
            f"Duration{time}": round(route.duration, 2) if instance.travel.timed else "",
            f"Distance{length}": round(route.distance, 2),
            "Load": wording.fullest(instance, route),
            "Cost": round(route.cost, 2) if report.cost != report.distance else "",
        }
        for route in report.routes
    ]
    _add_sheet(book, "Summary", heading, _table(rows))


def _unserved_row(instance: Instance, place: int, why: str) -> Row:
    address, name, _ = wording.details_of(instance, place)
    return {
        "Address": address,
        "Name": name,
        "Order": wording.label_of(instance, place),
        "Priority": float(instance.orders["priority"][place]) if instance.orders.uses("priority") else "",
        "Window": wording.window_of(instance, place),
        "Why": f"{why[0].upper()}{why[1:]}.",
    }


def _add_driver(book: Any, instance: Instance, route: RouteReport) -> None:
    rows = [_driver_row(instance, route, stop) for stop in range(len(route.places))]
    facts = f"{len(rows) - 2} stops, {wording.length_of(instance, route.distance)}."
    facts += f" Most on board: {wording.fullest(instance, route)}."
    facts += " Times count from the start." * (instance.travel.timed and not wording.has_clock(instance))
    heading = [f"Route {route.number}: {wording.vehicle_of(instance, route)}", facts]
    _add_sheet(book, f"Route {route.number}", heading, _table(rows), bold=[1, len(rows)])


def _driver_row(instance: Instance, route: RouteReport, stop: int) -> Row:
    place = route.places[stop]
    label, (address, name, notes) = wording.label_of(instance, place), wording.details_of(instance, place)
    arrives, starts, leaves = (instance.moment(times[stop]) * instance.travel.timed for times in route.schedule)
    row: Row = {"Address": address or _position(instance, place) or label, "Name": name, "Stop": stop, "Order": label}
    row |= {"Arrive": arrives, "Wait until": starts * (starts != arrives), "Leave": leaves}
    if place < instance.customers:
        deliver, pick_up = (wording.amounts_of(instance, place, column) for column in ("demand", "pickup"))
        return row | {
            "Window": wording.window_of(instance, place),
            "Deliver": deliver,
            "Pick up": pick_up,
            "Notes": notes,
        }
    on_board = zip(instance.loads, (legs[-1 if stop else 0] for legs in route.on_board), strict=True)
    amounts = ", ".join(load.amount(amount, ".6g") for load, amount in on_board if amount)
    row |= {"Name": f"Depot {label}", "Stop": "", "Order": "", "Leave" if stop else "Arrive": "", "Window": ""}
    return row | {"Deliver": "", "Pick up": "", "Notes": amounts and f"{'Unload' if stop else 'Load'} {amounts}"}


def _position(instance: Instance, place: int) -> str:
    """As a phone's map takes it."""
    if not instance.travel.geographic or instance.travel.coordinates is None:
        return ""
    return "{1:.5f}, {0:.5f}".format(*instance.travel.coordinates[place])


def _table(rows: list[Row]) -> list[Sequence[Cell]]:
    """Without the columns that stay empty."""
    titles = [title for title in (rows[0] if rows else ()) if any(row[title] != "" for row in rows)]
    return [titles, *([row[title] for title in titles] for row in rows)]


def _add_sheet(
    book: Any,
    name: str,
    heading: list[str],
    table: Sequence[Sequence[Cell]],
    bold: Sequence[int] = (),
    prints: bool = True,
) -> None:
    from openpyxl.styles import Alignment, Border, Font, Side
    from openpyxl.utils import get_column_letter

    sheet, top, heavy = book.create_sheet(name), len(heading) + bool(heading), {0, *bold}
    strong, ruled = Font("Calibri", bold=True), Border(bottom=Side("thin", color="999999"))
    wrapped = Alignment(horizontal="left", vertical="top", wrap_text=True)

    def put(row: int, column: int, value: Cell) -> Any:
        cell = sheet.cell(row, column, _NOT_IN_XML.sub(" ", value) if isinstance(value, str) else value)
        if isinstance(value, str):  # never a formula
            cell.data_type, cell.number_format = "s", "@"
        return cell

    for number, line in enumerate(heading, start=1):
        put(number, 1, line).font = Font("Calibri", bold=number == 1, size=14 if number == 1 else 11)
    for number, row in enumerate(table):
        for column, value in enumerate(row, start=1):
            cell = put(top + number + 1, column, value)
            if number in heavy:
                cell.font = strong
            if prints:
                cell.border, cell.alignment = ruled, wrapped
    for column, values in enumerate(zip(*table, strict=True), start=1):
        sheet.column_dimensions[get_column_letter(column)].width = min(
            max(len(str(each)) for each in values) + 3, WIDEST_COLUMN
        )
    sheet.freeze_panes, sheet.print_title_rows = f"A{top + 2}", f"1:{top + 1}"
    sheet.page_setup.orientation, sheet.page_setup.paperSize = "landscape", sheet.PAPERSIZE_A4
    sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight = True, 0
    sheet.page_margins.left = sheet.page_margins.right = 0.4
    sheet.oddFooter.center.text = "&A, page &P of &N"
