"""From what a reader found to a valid instance. Every format's values are judged here."""

import math
import re
import warnings
from collections import Counter

import numpy as np

from mdvrp.errors import InputNote
from mdvrp.formats import quantities
from mdvrp.formats.options import Options, flag
from mdvrp.formats.parsed import Matrix, ParsedInstance, Site, note_duplicates, require_size
from mdvrp.formats.strays import warn_of_strays
from mdvrp.formats.units import Unit, convert
from mdvrp.limits import MAX_MAGNITUDE
from mdvrp.model.attributes import ATTRIBUTES, Attribute, Owner, attributes_of
from mdvrp.model.instance import Customers, Id, Instance, Units, VehicleTypes, id_key
from mdvrp.model.travel import Floats, Travel

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def assemble(name: str, found: ParsedInstance, options: Options) -> Instance:
    require_size(len(found.customers), len(found.owners("vehicle")), found.source)
    problems = found.problems
    for kind, sites in (("customer", found.customers), ("depot", found.depots)):
        if not sites and not problems.messages:
            hint = " Give them in this file, or in another with --depots." if kind == "depot" else ""
            problems.add(f"{found.source}: there is no {kind}.{hint}")
        note_duplicates(sites, problems)
    for owner in ("customer", "vehicle"):
        for site in found.owners(owner):
            _judge(found, site, owner)
    units: dict[str, Unit | None] = {}
    for quantity, settle in (
        ("load", quantities.load_unit),
        ("time", quantities.time_unit),
        ("length", quantities.length_unit),
    ):
        with problems.noted():
            units[quantity] = settle(found, options)
    columns = {each.name: _column(found, each, options, units.get(each.quantity)) for each in ATTRIBUTES.values()}
    travel = _travel(found, options, units, is_limited=bool(np.isfinite(columns["max_duration"]).any()))
    problems.raise_any()

    warn_of_strays(found, travel)
    if np.isinf(columns["vehicles"]).any():
        found.assumed.append(
            f"{'the fleet' if np.isinf(columns['vehicles']).all() else 'a fleet without a count'} is unlimited"
        )
    return Instance(
        name=name,
        orders=Customers(tuple(site.id for site in found.customers), _owned(columns, "customer")),
        fleet=_fleet(found, _owned(columns, "vehicle")),
        depot_ids=tuple(site.id for site in found.depots),
        travel=travel,
        units=Units(**{quantity: unit.name if unit else "" for quantity, unit in units.items()}),
        details=tuple(site.details for site in found.places) if any(site.details for site in found.places) else (),
        understood=(*found.understood, *([f"Assumed: {'; '.join(found.assumed)}."] if found.assumed else [])),
        node_order=found.node_order,
        vehicle_depots=found.vehicle_depots,
    )


def _owned(columns: dict[str, Floats], owner: Owner) -> dict[str, Floats]:
    return {attribute.name: columns[attribute.name] for attribute in attributes_of(owner)}


def _fleet(found: ParsedInstance, columns: dict[str, Floats]) -> VehicleTypes:
    """A type is known by its own name, or else by its depot's and its place there."""
    numbers = {id_key(depot.id): number for number, depot in enumerate(found.depots)}
    types = found.owners("vehicle")
    depots = [numbers[id_key(site.id)] for site in types]
    names = Counter(zip(depots, (site.vehicle for site in types), strict=True))
    ids: list[Id] = []
    for kind, (depot, site) in enumerate(zip(depots, types, strict=True)):
        if depots.count(depot) == 1:
            ids.append(site.id)
        elif site.vehicle and names[depot, site.vehicle] == 1:
            ids.append(site.vehicle)
        else:
            ids.append(f"{site.vehicle or site.id} {kind - depots.index(depot) + 1}")
    return VehicleTypes(tuple(ids), columns, np.array(depots, np.int64))


def _judge(found: ParsedInstance, site: Site, owner: str) -> None:
    kind = "customer" if owner == "customer" else "depot"
    faults = []
    if site.id == "" or _UNPRINTABLE.search(f"{site.id}{site.vehicle}"):
        faults.append("the id is missing, or holds a line break or another control character.")
    for name, value in site.values.items():
        attribute = ATTRIBUTES[name]
        if attribute.owner != owner and value != 0:
            faults.append(f"{kind} {site.id} has {attribute.words} {value:g}, which a {kind} cannot have.")
        elif value < 0:
            faults.append(
                f"{attribute.words} {value:g} is negative.{' Pickups are not supported.' * (name == 'demand')}"
            )
        elif not (
            value <= MAX_MAGNITUDE
            or (value == math.inf and owner == "vehicle" and attribute.default in (None, math.inf))
        ):
            faults.append(f"{attribute.words} must be a finite number up to {MAX_MAGNITUDE:g}, not {value:g}.")
        elif attribute.quantity == "count" and math.isfinite(value) and value != math.floor(value):
            faults.append(f"{attribute.words} must be a whole number, not {value:g}.")
        elif (kind, name) == ("depot", "capacity") and value < 1 / MAX_MAGNITUDE:
            faults.append("the capacity must be positive. To close a depot, give it 0 vehicles.")
    for fault in faults:
        found.problems.add(f"{site.where}: {fault}")


def _column(found: ParsedInstance, attribute: Attribute, options: Options, unit: Unit | None) -> Floats:
    name, sites, supplied = attribute.name, found.owners(attribute.owner), options.fills.get(attribute.name)
    given = [
        quantities.converted(site.values[name], site.units.get(name), unit)
        if name in site.values and (site.values[name] or not attribute.is_limit)
        else None
        for site in sites
    ]
    if supplied is not None and None not in given:
        warnings.warn(f"{found.source} gives its own values, so {flag(name)} has no effect.", InputNote, stacklevel=2)
    filler = attribute.default if supplied is None else quantities.converted(*supplied, unit)
    for site in (site for site in sites if filler is None and name not in site.values and name not in site.faulty):
        hint = f" Add it, or give {flag(name)}." if attribute.flag else ""
        found.problems.add(f"{site.where}: the {attribute.words} is missing.{hint}")
    return np.array([filler if value is None else value for value in given], dtype=np.float64)


def _travel(found: ParsedInstance, options: Options, units: dict[str, Unit | None], is_limited: bool) -> Travel:
    coordinates, time = _coordinates(found), units.get("time")
    speed = quantities.speed_in(options, units.get("length"))
    timed = speed is not None or found.durations is not None or not (found.geographic or time)
    if is_limited and not timed:
        mend = (
            "as in --speed 40km/h."
            if time
            else "as distance per unit of time of the file: 0.8 is 48 km/h if its times are minutes."
        )
        found.problems.add(f"{found.source}: a duration limit needs travel times. Give --speed, {mend}")
    durations = _judged_matrix(found, found.durations, "travel time")
    if durations is not None and found.durations and found.durations.unit and time:
        durations *= convert(1.0, found.durations.unit, time)
    if durations is not None and speed is not None:
        warnings.warn("The matrix gives travel times, so --speed has no effect.", InputNote, stacklevel=2)
    matrix = _judged_matrix(found, found.distances, "distance")
    geographic = found.geographic and coordinates is not None
    return Travel(coordinates, matrix, durations, geographic, options.round, speed or 1.0, timed)


def _coordinates(found: ParsedInstance) -> Floats | None:
    if found.distances is not None and any(site.point is None for site in found.places):
        found.geographic = False
        return None
    axes = (
        (("longitude", 180.0), ("latitude", 90.0)) if found.geographic else (("x", MAX_MAGNITUDE), ("y", MAX_MAGNITUDE))
    )
    for site in found.places:
        if site.point is None and "point" not in site.faulty:
            found.problems.add(f"{site.where}: the coordinates are missing. Add them, or give distances with --matrix.")
        for value, (axis, limit) in zip(site.point or (), axes, strict=False):
            if not abs(value) <= limit:
                hint = " That is outside the globe: are the columns swapped?" if found.geographic else ""
                found.problems.add(
                    f"{site.where}: {axis} {value:g} is not a number from {-limit:g} to {limit:g}.{hint}"
                )
    return np.array([site.point or (0, 0) for site in found.places], dtype=np.float64)


def _judged_matrix(found: ParsedInstance, matrix: Matrix | None, what: str) -> Floats | None:
    if matrix is None:
        return None
    values = np.ascontiguousarray(matrix.values, np.float64)
    np.fill_diagonal(values, 0.0)  # files often put a huge number there
    if values.size and not (values.min() >= 0 and values.max() <= MAX_MAGNITUDE):
        row, column = divmod(int(((values >= 0) & (values <= MAX_MAGNITUDE)).argmin()), len(values))
        found.problems.add(
            f"{matrix.source}: the {what} from {found.places[row].id} to {found.places[column].id} is "
            f"{values[row, column]:g}. It must be a number from 0 to {MAX_MAGNITUDE:g}."
        )
    return values
