"""A list of stops that a driver can follow, as CSV or xlsx."""

import csv
import io
import math
from collections.abc import Iterator
from itertools import accumulate

from mdvrp.formats.tables.csv_sheet import as_csv_text
from mdvrp.formats.tables.sheet import Cell
from mdvrp.model.check import Report, RouteReport
from mdvrp.model.instance import Instance
from mdvrp.model.solution import Solution


def _table(instance: Instance, report: Report) -> list[list[Cell]]:
    rows = [row for number, route in enumerate(report.routes, start=1) for row in _stops(instance, number, route)]
    titles = list(dict.fromkeys(title for row in rows for title in row))
    return [[*titles], *([row.get(title, "") for title in titles] for row in rows)]


def _stops(instance: Instance, number: int, route: RouteReport) -> Iterator[dict[str, Cell]]:
    ids = instance.customer_ids + instance.depot_ids
    on_board, service = route.load, 0.0
    for stop, (place, driven) in enumerate(zip(route.places, accumulate(route.legs, initial=0.0), strict=True)):
        is_customer = place < instance.customers
        demand = float(instance.demands[place]) if is_customer else 0.0
        on_board = max(on_board - demand, 0.0)
        row: dict[str, Cell] = {"route": number, "depot": str(route.route.depot), "stop": stop, "id": str(ids[place])}
        row["type"] = "customer" if is_customer else "depot"
        if instance.travel.coordinates is not None:
            x, y = instance.travel.coordinates[place].tolist()
            row |= {"latitude": y, "longitude": x} if instance.travel.geographic else {"x": x, "y": y}
        row |= {"demand": demand, "load_after": round(on_board, 6)}
        row |= {"leg_distance": round(route.legs[stop - 1], 4) if stop else 0, "total_distance": round(driven, 4)}
        if instance.travel.timed and (
            instance.service_times.any() or math.isfinite(instance.max_durations.min()) or instance.travel.speed != 1
        ):
            row["arrival"] = round(math.fsum(route.travel_times[:stop]) + service, 4)
        service += float(instance.service_times[place]) if is_customer else 0.0
        if len(instance.fleet.ids) > instance.depots:
            row["vehicle"] = str(instance.fleet.ids[route.vehicle_type])
        row |= {f"{quantity}_unit": name for quantity, name in instance.units.named().items()}
        details = instance.details[place] if instance.details else {}
        yield row | {f"{title} (input)" if title in row else title: text for title, text in details.items()}


def format_csv(instance: Instance, solution: Solution, report: Report) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(
        [as_csv_text(cell) if isinstance(cell, str) else f"{cell:.15g}" for cell in row]
        for row in _table(instance, report)
    )
    return text.getvalue().encode("utf-8-sig", errors="replace")  # Excel needs the mark to see UTF-8


def format_xlsx(instance: Instance, solution: Solution, report: Report) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book, table, bold = Workbook(), _table(instance, report), Font(bold=True)
    sheet = book.active
    sheet.title, sheet.freeze_panes, sheet.print_title_rows = "Stops", "A2", "1:1"
    for number, row in enumerate(table, start=1):
        for column, value in enumerate(row, start=1):
            cell = sheet.cell(
                number, column, ILLEGAL_CHARACTERS_RE.sub(" ", value) if isinstance(value, str) else value
            )
            if isinstance(value, str):
                cell.data_type, cell.number_format = "s", "@"
            if number == 1 or row[2] == 0:
                cell.font = bold
    for column, values in enumerate(zip(*table, strict=True), start=1):
        sheet.column_dimensions[get_column_letter(column)].width = min(max(len(str(value)) for value in values) + 2, 50)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()
