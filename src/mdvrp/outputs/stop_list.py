"""A plan as one table, with a row per stop."""

import csv
import io
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

from mdvrp.engine.feasibility import why_unserved
from mdvrp.model.check import Report, RouteReport, check
from mdvrp.model.instance import Instance, id_key
from mdvrp.model.solution import Solution
from mdvrp.outputs.wording import has_clock, label_of
from mdvrp.tables.csv_sheet import as_csv_text
from mdvrp.tables.sheet import Cell

Row = dict[str, Cell]


def stop_table(instance: Instance, report: Report, clock_as_text: bool = True) -> list[list[Cell]]:
    """The titles come first. An unserved order has a row with no route."""
    stops = _Stops(instance, clock_as_text)
    rows = [row for route in report.routes for row in stops.of_route(route)]
    places = instance.customer_places() if report.unserved else {}
    for label, reason in why_unserved(instance, report).items():
        place = places[id_key(label)]
        rows.append(stops.with_details({**stops.of_place(place), "type": "unserved", "reason": reason}, place))
    titles = list(dict.fromkeys(["route", "depot", "stop", *(title for row in rows for title in row)]))
    return [[*titles], *([row.get(title, "") for title in titles] for row in rows)]


class _Stops:
    def __init__(self, instance: Instance, clock_as_text: bool) -> None:
        self.instance, self.has_clock = instance, has_clock(instance)
        self.as_text = self.has_clock and clock_as_text and instance.units.time == "h"
        has_times = (
            instance.service_times.any() or instance.fleet.uses("max_duration") or instance.travel.usual_speed != 1
        )
        self.is_timed = self.has_clock or (instance.travel.timed and has_times)
        self.names_vehicles = any(instance.vehicle_name(kind) is not None for kind in range(len(instance.fleet.ids)))
        # The first kind of load keeps the plain titles.
        self.loads = [
            (f"_{load.unit or number + 1}" * (number > 0), load) for number, load in enumerate(instance.loads)
        ]
        self.amounts = [
            (f"{name}{suffix}", getattr(load, name))
            for suffix, load in self.loads
            for name in ("demand", "pickup")
            if name == "demand" or load.pickup.any()
        ]

    def time(self, value: float) -> Cell:
        return "" if value == float("inf") else self.instance.moment(value) if self.as_text else round(value, 4)

    def of_place(self, place: int) -> Row:
        instance, is_customer = self.instance, place < self.instance.customers
        row: Row = {"id": label_of(instance, place), "type": "customer" if is_customer else "depot"}
        if instance.travel.coordinates is not None:
            x, y = instance.travel.coordinates[place].tolist()
            row |= {"latitude": y, "longitude": x} if instance.travel.geographic else {"x": x, "y": y}
        return row | {title: float(values[place]) if is_customer else 0.0 for title, values in self.amounts}

    def with_details(self, row: Row, place: int) -> Row:
        details = self.instance.details[place] if self.instance.details else {}
        return row | {
            f"{title} (input)" if title in {*row, *_RESERVED} else title: text for title, text in details.items()
        }

    def of_route(self, route: RouteReport) -> Iterator[Row]:
        instance, schedule = self.instance, route.schedule
        for stop, (place, driven) in enumerate(zip(route.places, accumulate(route.legs, initial=0.0), strict=True)):
            row: Row = {"route": route.number, "depot": str(route.route.depot), "stop": stop, **self.of_place(place)}
            for (suffix, _), carried in zip(self.loads, route.on_board, strict=True):
                row[f"load_after{suffix}"] = round((*carried, 0.0)[stop], 6)
            row |= {"leg_distance": round(route.legs[stop - 1], 4) if stop else 0, "total_distance": round(driven, 4)}
            if self.is_timed:
                row["arrival"] = self.time(schedule.arrivals[stop])
            if self.has_clock:
                row |= {"start": self.time(schedule.starts[stop]), "departure": self.time(schedule.departures[stop])}
                for name in ("opens", "closes"):
                    row[name] = self.time(float(instance.orders[name][place])) if place < instance.customers else ""
            if self.names_vehicles:
                row["vehicle"] = str(instance.fleet.ids[route.vehicle_type])
            row |= {f"{quantity}_unit": name for quantity, name in instance.units.named().items()}
            yield self.with_details(row, place)


# A column of the input under such a title would be taken for ours when the list is read back.
_RESERVED = ("route", "depot", "stop", "vehicle")


def format_csv(instance: Instance, solution: Solution, report: Report) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(
        [as_csv_text(cell) if isinstance(cell, str) else f"{cell:.15g}" for cell in row]
        for row in stop_table(instance, report)
    )
    return text.getvalue().encode("utf-8-sig", errors="replace")  # Excel needs the mark to see UTF-8


def to_frame(instance: Instance, solution: Solution) -> Any:
    """The stop list as a pandas data frame. Times are numbers, in the instance's unit."""
    import pandas as pd

    titles, *rows = stop_table(instance, check(instance, solution), clock_as_text=False)
    frame = pd.DataFrame([[None if cell == "" else cell for cell in row] for row in rows], columns=titles)
    return frame.astype({"route": "Int64", "stop": "Int64"})
