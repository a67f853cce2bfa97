"""A plan as a workbook: the stop list, a summary, a printable sheet for each driver, and the unserved orders."""

import io
from collections.abc import Sequence
from typing import Any

from mdvrp.engine.feasibility import why_unserved
from mdvrp.formats import wording
from mdvrp.formats.stop_list import stop_table
from mdvrp.formats.tables.sheet import Cell
from mdvrp.model.check import Report, RouteReport
from mdvrp.model.instance import Instance, id_key
from mdvrp.model.solution import Solution

MOST_DRIVER_SHEETS = 500
WIDEST_COLUMN = 38


def format_xlsx(instance: Instance, solution: Solution, report: Report) -> bytes:
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    stops = stop_table(instance, report)
    _add_sheet(book, "Stops", [], stops, bold=[number for number, row in enumerate(stops) if row[2] == 0], prints=False)
    _add_summary(book, instance, report)
    for route in report.routes[:MOST_DRIVER_SHEETS]:
        _add_driver(book, instance, route)
    places, left_out = instance.customer_places(), list[Sequence[Cell]]()
    for label, reason in why_unserved(instance, report).items():
        address, name, _ = wording.details_of(instance, place := places[id_key(label)])
        priority = float(instance.orders["priority"][place]) if instance.orders.uses("priority") else ""
        left_out.append(
            [
                address,
                name,
                str(label),
                priority,
                wording.window_of(instance, place),
                f"{reason[0].upper()}{reason[1:]}.",
            ]
        )
    heading = [f"Unserved orders: {len(left_out) or 'none'}"]
    _add_sheet(
        book, "Unserved", heading, _used_columns(["Address", "Name", "Order", "Priority", "Window", "Why"], left_out)
    )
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
    heading += ["To change the plan, edit the sheet Stops. mdvrp check and --initial read no other."]
    heading += [f"Only the first {MOST_DRIVER_SHEETS} routes have a sheet."] * (len(report.routes) > MOST_DRIVER_SHEETS)
    is_timed, has_clock, has_costs = instance.travel.timed, wording.has_clock(instance), report.cost != report.distance
    rows: list[Sequence[Cell]] = [
        [
            route.number,
            wording.vehicle_of(instance, route),
            len(route.places) - 2,
            *(instance.moment(route.schedule.starts[end]) * has_clock for end in (0, -1)),
            round(route.duration, 2) if is_timed else "",
            round(route.distance, 2),
            wording.fullest(instance, route),
            round(route.cost, 2) if has_costs else "",
        ]
        for route in report.routes
    ]
    time, length = (f" ({unit})" * bool(unit) for unit in instance.units[1:])
    titles = ["Route", "Vehicle", "Stops", "Leaves", "Returns", f"Duration{time}", f"Distance{length}", "Load", "Cost"]
    _add_sheet(book, "Summary", heading, _used_columns(titles, rows))


def _add_driver(book: Any, instance: Instance, route: RouteReport) -> None:
    rows: list[Sequence[Cell]] = []
    last = len(route.places) - 1
    for stop, (place, *times) in enumerate(zip(route.places, *route.schedule, strict=True)):
        address, name, notes = wording.details_of(instance, place)
        label, (arrives, starts, leaves) = (
            wording.label_of(instance, place),
            (instance.moment(time) * instance.travel.timed for time in times),
        )
        if place >= instance.customers:
            aboard = (
                load.amount(each[-bool(stop)], ".6g")
                for load, each in zip(instance.loads, route.on_board, strict=True)
                if each[-bool(stop)]
            )
            task = f"{'Unload' if stop else 'Load'} {amounts}" if (amounts := ", ".join(aboard)) else ""
            rows.append(
                [
                    address or label,
                    f"Depot {label}",
                    "",
                    "",
                    arrives * (stop == last),
                    "",
                    leaves * (stop == 0),
                    "",
                    "",
                    "",
                    task,
                ]
            )
        else:
            loads = (wording.amounts_of(instance, place, column) for column in ("demand", "pickup"))
            window = wording.window_of(instance, place)
            rows.append(
                [
                    address or _position(instance, place) or label,
                    name,
                    stop,
                    label,
                    arrives,
                    starts * (starts != arrives),
                    leaves,
                    window,
                    *loads,
                    notes,
                ]
            )
    titles = [
        "Address",
        "Name",
        "Stop",
        "Order",
        "Arrive",
        "Wait until",
        "Leave",
        "Window",
        "Deliver",
        "Pick up",
        "Notes",
    ]
    facts = f"{last - 1} stops, {wording.length_of(instance, route.distance)}."
    facts += f" Most on board: {wording.fullest(instance, route)}."
    facts += " Times count from the start." * (instance.travel.timed and not wording.has_clock(instance))
    heading = [f"Route {route.number}: {wording.vehicle_of(instance, route)}", facts]
    _add_sheet(book, f"Route {route.number}", heading, _used_columns(titles, rows), bold=[1, last + 1])


def _position(instance: Instance, place: int) -> str:
    """As a phone's map takes it."""
    if not instance.travel.geographic or instance.travel.coordinates is None:
        return ""
    return "{1:.5f}, {0:.5f}".format(*instance.travel.coordinates[place])


def _used_columns(titles: Sequence[str], rows: Sequence[Sequence[Cell]]) -> list[Sequence[Cell]]:
    used = [column for column in range(len(titles)) if any(row[column] != "" for row in rows)]
    return [[row[column] for column in used] for row in (titles, *rows)]


def _add_sheet(
    book: Any,
    name: str,
    heading: list[str],
    table: Sequence[Sequence[Cell]],
    bold: Sequence[int] = (),
    prints: bool = True,
) -> None:
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Alignment, Border, Font, Side
    from openpyxl.utils import get_column_letter

    sheet, top, heavy = book.create_sheet(name), len(heading) + bool(heading), {0, *bold}
    strong, ruled = Font(bold=True), Border(bottom=Side("thin", color="999999"))
    wrapped = Alignment(horizontal="left", vertical="top", wrap_text=True)

    def put(row: int, column: int, value: Cell) -> Any:
        cell = sheet.cell(row, column, ILLEGAL_CHARACTERS_RE.sub(" ", value) if isinstance(value, str) else value)
        if isinstance(value, str):  # never a formula
            cell.data_type, cell.number_format = "s", "@"
        return cell

    for number, line in enumerate(heading, start=1):
        put(number, 1, line).font = Font(bold=number == 1, size=14 if number == 1 else 11)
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
