"""What is left to plan of a day, as an instance of its own, so that a solver needs to know nothing of the past.

A vehicle that is held to its route becomes a type of its own. One that is under way starts from a depot of its own,
at the place that it has reached. The goods on board are tied to that depot, and a stand-in order there, at the time
that it gets free, makes it go on and holds what it has collected.
"""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mdvrp.model.attributes import ATTRIBUTES, attributes_of
from mdvrp.model.check import check
from mdvrp.model.instance import Instance
from mdvrp.model.parts import NOWHERE, Break, Customers, Load, VehicleTypes, id_key
from mdvrp.model.route_report import RouteReport, loaded
from mdvrp.model.running_day import Progress, is_over, progress_of
from mdvrp.model.solution import Route, Solution, route_of


class _Vehicle(NamedTuple):
    depot: int
    kind: int  # in the whole day
    report: RouteReport | None = None  # of the route that it is held to
    progress: Progress | None = None


class Remainder:
    def __init__(self, day: Instance, earlier: Solution, now: float | None, move_cost: float) -> None:
        self.day, self.now, places = day, now, day.customer_places()
        self.locked = {places[key] for key in map(id_key, earlier.locked) if key in places}
        routes = progress_of(day, earlier, now)
        self.begun = [progress for _, progress in routes if progress]
        self.under_way = [each for each in self.begun if not is_over(day, each)]
        held = [each for each, progress in routes if not progress and (move_cost or self.locked & set(each.customers))]
        vehicles = [_Vehicle(depot, kind) for kind, depot in enumerate(day.fleet.depot.tolist())]
        vehicles += [_Vehicle(each.depot, each.vehicle_type, each) for each in held]
        vehicles += [
            _Vehicle(depot, each.report.vehicle_type, each.report, each)
            for depot, each in enumerate(self.under_way, start=day.depots)
        ]
        self.vehicles = sorted(vehicles, key=lambda each: each.depot)
        served = {place for each in self.begun for place in each.served}
        self.waiting = [place for place in range(day.customers) if place not in served]
        self.instance = self._instance(move_cost)
        self.initial = Solution(tuple(self._rest_of(report, progress) for report, progress in routes))

    def _instance(self, move_cost: float) -> Instance:
        day, count = self.day, len(self.under_way)
        positions = [each.report.places[each.reached] for each in self.under_way]
        depots, own_ends = np.split(np.arange(day.customers, day.places), [day.depots])
        places = np.concatenate([self.waiting, positions, depots, positions, own_ends]).astype(np.int64)
        names = tuple(f"the position of route {each.report.number}" for each in self.under_way)
        first, *further = (self._load(number) for number in range(len(day.loads)))
        hours = {
            name: np.append(values, [ATTRIBUTES[name].default] * count) for name, values in day.depot_columns.items()
        }
        return Instance(
            day.name,
            self._orders(first, names, move_cost),
            self._fleet(first),
            day.depot_ids + names,
            day.travel.reordered(places),
            day.units,
            further_loads=tuple(further),
            depot_columns=hours | {"stock": first.stock},
            own_end_ids=day.own_end_ids,
            profiles=tuple(each.reordered(places) for each in day.profiles),
            adds_priorities=day.adds_priorities,
        )

    def _on_board(self, progress: Progress) -> list[int]:
        """The orders whose goods it has loaded or picked up, and not yet delivered."""
        orders, served = self.day.orders, set(progress.served)
        return [
            place
            for place in progress.report.trips[progress.trips_begun - 1].customers
            if place not in served and any(load.demand[place] for load in self.day.loads) | orders.ends_shipment[place]
            if not orders.ends_shipment[place] or orders.partners[place] in served
        ]

    def _load(self, number: int) -> Load:
        load, stock, collected = self.day.loads[number], np.array(self.day.loads[number].stock), []
        for each in self.begun:
            for trip in each.report.trips[: each.trips_begun]:
                stock[trip.depot] -= loaded(self.day, load, trip)
        for each in self.under_way:
            stops = set(each.report.trips[each.trips_begun - 1].customers) & set(each.served)
            collected.append(math.fsum(load.pickup[stop] for stop in stops if self.day.orders.partners[stop] < 0))
        return Load(
            load.unit,
            np.pad(load.demand[self.waiting], (0, len(collected))),
            np.append(load.pickup[self.waiting], collected),
            load.capacity[[each.kind for each in self.vehicles]],
            np.append(np.maximum(stock, 0.0), [math.inf] * len(collected)),
        )

    def _orders(self, load: Load, names: tuple[str, ...], move_cost: float) -> Customers:
        day, rest, count = self.day, self.day.orders.picked(np.array(self.waiting, np.int64)), len(names)
        columns = {
            each.name: np.append(rest[each.name], [each.default or 0.0] * count) for each in attributes_of("customer")
        }
        columns |= {
            "demand": load.demand,
            "pickup": load.pickup,
            "release": np.maximum(columns["release"], self.now or 0),
        }
        own_type = {
            place: kind for kind, each in enumerate(self.vehicles) if each.report for place in each.report.customers
        }
        carrier = {
            place: depot for depot, each in enumerate(self.under_way, day.depots) for place in self._on_board(each)
        }
        ties, pins, urgent = [], [], 1 + columns["priority"].sum()
        for row, place in enumerate(self.waiting):
            allowed = rest.pins[row] if rest.pins else ()
            pins.append(
                frozenset(kind for kind, each in enumerate(self.vehicles if allowed else ()) if each.kind in allowed)
            )
            ties.append(frozenset([carrier[place]]) if place in carrier else self._sources(place))
            if place in carrier:
                columns["release"][row], columns["priority"][row] = 0.0, urgent
            if place in own_type and (place in carrier or place in self.locked):
                pins[-1] = frozenset([own_type[place]])
                columns["prize"][[row, *[rest.partners[row]] * int(rest.partners[row] >= 0)]] = math.inf
        for row, each in enumerate(self.under_way, start=len(self.waiting)):
            columns["opens"][row] = columns["closes"][row] = each.free_at
            columns["release"][row], columns["priority"][row] = 0.0, urgent * (1 + len(carrier))
        return Customers(
            rest.ids + names,
            columns,
            skills=rest.skills and rest.skills + (frozenset(),) * count,
            depots=(*ties, *(frozenset([day.depots + number]) for number in range(count))),
            pins=(*pins, *[frozenset()] * count),
            windows=rest.windows and rest.windows + ((),) * count,
            kept_on=(*(own_type.get(place, -1) for place in self.waiting), *[-1] * count) if move_cost else (),
            move_cost=move_cost,
            shipments=rest.shipments,
        )

    def _sources(self, place: int) -> frozenset[int]:
        """An order that needs no goods from a depot may also join a trip that is under way."""
        day, orders = self.day, self.day.orders
        ties = orders.depots[place] if orders.depots else frozenset()
        sources = set(ties or range(day.depots if self.under_way else 0))
        if orders.ends_shipment[place] or not any(load.demand[place] for load in day.loads):
            for depot, each in enumerate(self.under_way, start=day.depots):
                trip = each.report.trips[each.trips_begun - 1]
                was_ready = orders["release"][place] <= each.past.starts[trip.position]
                sources |= {depot} if each.is_loaded and was_ready and trip.depot in sources else set()
        return frozenset(sources)

    def _fleet(self, load: Load) -> VehicleTypes:
        fleet, kinds = self.day.fleet, [each.kind for each in self.vehicles]
        columns = {each.name: fleet[each.name][kinds] for each in attributes_of("vehicle")} | {
            "capacity": load.capacity
        }
        taken = [each.report for each in self.begun] + [
            each.report for each in self.vehicles if each.report and not each.progress
        ]
        idle = fleet["vehicles"] - np.bincount([each.vehicle_type for each in taken], minlength=len(fleet.ids))
        ids, ends, reloads, breaks = [], [], [], []
        for row, (depot, kind, report, progress) in enumerate(self.vehicles):
            values = {name: float(column[row]) for name, column in columns.items()}
            values["vehicles"] = 1.0 if report else idle[kind]
            start, end = map(self._end_number, self.day.ends_of(kind))
            ids.append(f"{fleet.ids[kind]} on route {report.number}" if report else fleet.ids[kind])
            ends.append((depot if progress else start, end))
            breaks.append(
                _carry_on(values, progress, self.day) if progress else _wait(values, fleet.breaks_of(kind), self.now)
            )
            is_heading_in = progress and not progress.is_loaded
            reloads.append(
                (report.places[progress.reached] - self.day.customers,)
                if report and progress and is_heading_in
                else fleet.reload_depots(kind)
            )
            for name, value in values.items():
                columns[name][row] = value
        own: dict[str, Any] = {
            name: each and tuple(each[kind] for kind in kinds)
            for name in ("skills", "profiles")
            for each in [getattr(fleet, name)]
        }
        return VehicleTypes(
            tuple(ids),
            columns,
            np.array([each.depot for each in self.vehicles], np.int64),
            ends=tuple(ends) if fleet.ends or self.under_way else (),
            reloads=tuple(reloads),
            breaks=tuple(breaks) if any(breaks) else (),
            **own,
        )

    def _end_number(self, place: int) -> int:
        number = place if place == NOWHERE else place - self.day.customers
        return number + len(self.under_way) * (number >= self.day.depots)

    def _rest_of(self, report: RouteReport, progress: Progress | None) -> Route:
        kinds = [kind for kind, each in enumerate(self.vehicles) if each.kind == report.vehicle_type]
        held = [kind for kind in kinds if (own := self.vehicles[kind].report) and own.number == report.number]
        row, stops = {place: row for row, place in enumerate(self.waiting)}, []
        if progress and held:
            stops.append(len(self.waiting) + self.vehicles[held[0]].depot - self.day.depots)
        for place in report.places[1 + len(progress.served if progress else ()) : -1]:
            stops.append(row.get(place, self.instance.customers + place - self.day.customers))
        return route_of(self.instance, (held or kinds)[0], stops)

    def whole(self, found: Solution) -> Solution:
        """A plan for the remainder, joined to what has begun."""
        day, rest, routes, onward = self.day, self.instance, [], {}
        for report in check(rest, Solution(found.routes)).routes:
            vehicle = self.vehicles[report.vehicle_type]
            stops = [
                self.waiting[place] if place < rest.customers else day.customers + place - rest.customers
                for place in report.places[1:-1]
                if not len(self.waiting) <= place < rest.customers
            ]
            if vehicle.progress:
                onward[vehicle.progress.report.number] = stops
            else:
                routes.append(
                    route_of(day, vehicle.kind, stops)._replace(number=vehicle.report and vehicle.report.number)
                )
        for each in self.begun:
            report, stops = each.report, onward.get(each.report.number, [])
            if not (stops or each.is_loaded) and report.places[each.reached] != report.places[-1]:
                stops = [report.places[each.reached]]  # it is on its way there
            route = route_of(day, report.vehicle_type, each.served + stops)
            routes.append(route._replace(number=report.number, past=each.past))
        locked = tuple(day.customer_ids[place] for place in sorted(self.locked))
        return replace(found, routes=tuple(routes), now=self.now, locked=locked)


def _carry_on(values: dict[str, float], progress: Progress, day: Instance) -> tuple[Break, ...]:
    """Take from a vehicle's limits what it has used. Returns the breaks that are left."""
    report, spent = progress.report, progress.free_at - progress.past.starts[0]
    used = {
        "max_duration": spent,
        "paid_time": spent,
        "max_distance": math.fsum(report.legs[: progress.reached]),
        "max_driving": math.fsum(report.travel_times[: progress.reached]),
        "max_stops": sum(place < day.customers for place in progress.served) - 1,
        "max_trips": progress.trips_begun - 1,
    }
    values |= {name: max(values[name] - amount, 0.0) for name, amount in used.items()}
    values["shift_start"] = progress.free_at
    return progress.breaks


def _wait(values: dict[str, float], breaks: list[Break], now: float | None) -> tuple[Break, ...]:
    """A vehicle that has not left has had the breaks that were due."""
    start = max(values["shift_start"], now or 0.0)
    while now and breaks and (breaks[0].opens + breaks[0].length <= start or breaks[0].closes < start):
        start, breaks = max(start, breaks[0].opens + breaks[0].length), breaks[1:]
    values["shift_start"] = start
    return tuple(breaks)
