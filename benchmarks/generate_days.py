"""Writes made-up days: a workbook each, and its roads as OSRM would give them.

A `day` has windows, skills and a mixed fleet. A `week` adds breaks, several windows and open routes, and leaves out
what VROOM lacks. A `tight` day is built around a plan that needs every vehicle.
"""

import argparse
import json
import math
from pathlib import Path
from typing import Any

import numpy as np
from openpyxl import Workbook

from mdvrp.files import replacing, write_file

DEPOTS = {"West": (52.09, 4.95), "North": (52.33, 5.45), "East": (52.02, 5.72)}
TOWNS = ("Elmford", "Ashby", "Oakham", "Birchley", "Willow End", "Maplewick", "Alderton", "Hazelmere")
STREETS = ("Mill Lane", "High Street", "Station Road", "Market Place", "Church Street", "Canal Side", "Park Road")
SHOPS = ("Bakery", "Café", "Grocer", "Hotel", "Canteen", "Butcher")
WINDOWS = ("08:00-12:00", "13:00-17:00", "08:00-17:00", "08:00-10:00", "09:00-11:00", "10:00-12:00", "14:00-16:00", "")
# Name, orders per vehicle and depot, kg, m3, fixed cost, cost per km, cost per hour, shift, hours, skills.
VEHICLES = (
    ("Van", 80, 1100, 9, 45, 0.32, 24, "07:00-17:30", 8, ""),
    ("Chilled van", 125, 950, 8, 60, 0.38, 24, "07:00-17:30", 8, "chilled"),
    ("Truck", 125, 3200, 24, 110, 0.68, 28, "06:30-17:00", 9, "tail lift"),
)
SPLIT_WINDOWS = {"08:00-17:00": "08:00-12:00, 14:00-17:00", "09:00-11:00": "09:00-11:00, 15:00-16:30"}
TIGHT_STOPS, TIGHT_LOAD, TIGHT_SERVICE = 12, 900, 10
KM_PER_DEGREE = np.array([111.2, 68.2])


def orders_of(count: int, rng: np.random.RandomState) -> list[dict[str, Any]]:
    """One order in five goes to the address of another."""
    towns, orders = rng.uniform((51.92, 4.8), (52.42, 5.9), (len(TOWNS), 2)), []
    for number in range(1, count + 1):
        if number == 1 or rng.rand() > 0.2:
            town = rng.randint(len(TOWNS))
            point = towns[town] + rng.normal(0, rng.choice([2.5, 2.5, 8]), 2) / KM_PER_DEGREE
            nearest = min(DEPOTS, key=lambda name: np.hypot(*(point - DEPOTS[name]) * KM_PER_DEGREE))
            address = {
                "Name": f"{rng.choice(SHOPS)} {number}",
                "Address": f"{rng.randint(1, 120)} {rng.choice(STREETS)}, {TOWNS[town]}",
                "Latitude": round(point[0], 5),
                "Longitude": round(point[1], 5),
                "Time window": str(rng.choice(WINDOWS)),
                "Assigned depot": nearest if rng.rand() < 0.1 else "",
            }
        skill = str(rng.choice(["", "chilled", "tail lift"], p=[0.84, 0.1, 0.06]))
        weight = int(min(rng.lognormal(4.2, 0.7), 500) + 200 * (skill == "tail lift"))
        orders.append(
            {
                "Order": f"{number:03}",
                **address,
                "Weight (kg)": weight,
                "Volume (m3)": round(weight * rng.uniform(0.003, 0.012), 2),
                "Returns (kg)": int(rng.uniform(10, 150)) * (rng.rand() < 0.25),
                "Service time (min)": 5 + weight // 40,
                "Skills": skill,
                "Priority": 1 + int(rng.rand() < 0.2),
            }
        )
    return orders


def fleet_of(count: int) -> list[dict[str, Any]]:
    titles = [
        "Capacity (kg)",
        "Capacity (m3)",
        "Fixed cost",
        "Cost per km",
        "Cost per hour",
        "Shift",
        "Max duration (h)",
        "Skills",
    ]
    return [
        {"Vehicle": f"{name} {depot[0]}", "Depot": depot, "Count": math.ceil(count / per_vehicle)}
        | dict(zip(titles, rest, strict=True))
        for depot in DEPOTS
        for name, per_vehicle, *rest in VEHICLES
    ]


def write_week(path: Path, orders: list[dict[str, Any]]) -> None:
    orders = [
        order | {"Time window": SPLIT_WINDOWS.get(order["Time window"], order["Time window"])} for order in orders
    ]
    fleet = [
        {title: value for title, value in row.items() if title not in ("Cost per hour", "Max duration (h)")}
        | {"Break (min)": 30, "Break window": "11:30-13:30", "Return to depot": "yes" if row["Skills"] else "no"}
        for row in fleet_of(len(orders))
    ]
    write_day(path, orders, fleet)


def write_tight(path: Path, count: int, rng: np.random.RandomState) -> None:
    """The planted routes sweep around their depots, nearest stop first, and are 90 % full."""
    points, depots = rng.uniform(0, 100, (count, 2)).round(2), np.array([(25, 30), (75, 30), (50, 75)])
    homes = np.linalg.norm(points[:, None] - depots, axis=2).argmin(axis=1)
    swept = np.lexsort((np.arctan2(*(points - depots[homes]).T), homes))
    lines, vehicles = ["id,type,x,y,demand,service_time,opens,closes,vehicles,capacity"], np.zeros(len(depots), int)
    for stops in map(list, np.split(swept, range(TIGHT_STOPS, count, TIGHT_STOPS))):
        here, now, shares = depots[homes[stops[0]]], 0.0, rng.uniform(1, 3, len(stops))
        vehicles[homes[stops[0]]] += 1
        for demand in (TIGHT_LOAD * shares / shares.sum()).astype(int):
            stops.remove(stop := min(stops, key=lambda each: math.dist(here, points[each])))
            now, here = now + math.dist(here, points[stop]), points[stop]
            opens = max(math.ceil(now - rng.uniform(0, 2 * TIGHT_SERVICE)) - 1, math.ceil(now) - 2 * TIGHT_SERVICE, 0)
            window = f"{opens},{opens + 2 * TIGHT_SERVICE}"
            lines.append(f"{stop + 1},customer,{here[0]},{here[1]},{demand},{TIGHT_SERVICE},{window},,")
            now += TIGHT_SERVICE
    lines += [f"D{number + 1},depot,{x},{y},,,,,{vehicles[number]},1000" for number, (x, y) in enumerate(depots)]
    write_file(path, "\n".join(lines) + "\n")


def write_day(path: Path, orders: list[dict[str, Any]], fleet: list[dict[str, Any]]) -> None:
    book = Workbook()
    for name, rows in {
        "Orders": [list(orders[0]), *(list(order.values()) for order in orders)],
        "Depots": [
            ["ID", "Latitude", "Longitude", "Opens", "Closes"],
            *([name, *at, "06:00", "18:00"] for name, at in DEPOTS.items()),
        ],
        "Vehicles": [list(fleet[0]), *(list(row.values()) for row in fleet)],
    }.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cells in sheet.columns:
            sheet.column_dimensions[cells[0].column_letter].width = max(len(str(cell.value)) for cell in cells) + 2
    book.remove(book.worksheets[0])
    with replacing(path) as scratch:
        book.save(scratch)


def write_roads(path: Path, orders: list[dict[str, Any]], rng: np.random.RandomState) -> None:
    """Each way has its own detour, and long ways are faster."""
    points = np.array([*((order["Latitude"], order["Longitude"]) for order in orders), *DEPOTS.values()])
    address = np.unique(points, axis=0, return_inverse=True)[1].ravel()
    detours = rng.uniform(1.22, 1.34, (len(points), len(points)))[np.ix_(address, address)]
    km = np.linalg.norm((points[:, None] - points) * KM_PER_DEGREE, axis=2) * detours
    hours = km / 75 + 0.08 * (1 - np.exp(-km / 3))
    tables = {"distances": np.rint(1000 * km).astype(int), "durations": np.rint(3600 * hours).astype(int)}
    write_file(path, json.dumps({"code": "Ok", **{key: table.tolist() for key, table in tables.items()}}))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 1001], help="report from 1 up; tune from 1001 up")
    parser.add_argument("--sizes", type=int, nargs="+", default=[250, 1000])
    parser.add_argument("--folder", type=Path, default=Path("results/generated"))
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for seed in arguments.seeds:
        for size in arguments.sizes:
            rng, path = np.random.RandomState([seed, size]), arguments.folder / f"day-{size}-{seed}.xlsx"
            write_day(path, orders := orders_of(size, rng), fleet_of(size))
            write_week(path.with_name(f"week-{size}-{seed}.xlsx"), orders)
            write_roads(path.with_name(f"roads-{size}-{seed}.json"), orders, rng)
            write_tight(path.with_name(f"tight-{size}-{seed}.csv"), size, rng)


if __name__ == "__main__":
    main()
