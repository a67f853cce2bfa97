"""From what a reader found to a valid instance. Every format's values are judged here."""

import math
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from numbers import Real

import numpy as np

from mdvrp.errors import InputError, InputNote
from mdvrp.limits import MAX_CUSTOMERS, MAX_DEPOTS, MAX_MAGNITUDE, MAX_MATRIX_PLACES, require_at_most
from mdvrp.model.instance import Customers, Id, Instance, VehicleTypes
from mdvrp.model.travel import Floats, Travel

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
DECIMAL_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class Options:
    """What the user says beside the file. The first five fill in values that the file lacks."""

    capacity: float | None = None
    vehicles: int | None = None
    max_duration: float | None = None
    max_distance: float | None = None
    service_time: float | None = None
    speed: float | None = None
    round: bool = False
    decimal: str | None = None

    def __post_init__(self) -> None:
        for name in ("capacity", "vehicles", "max_duration", "max_distance", "service_time", "speed"):
            value = getattr(self, name)
            if value is None:
                continue
            least = 0 if name == "service_time" else 1 / MAX_MAGNITUDE
            if isinstance(value, bool) or not isinstance(value, Real) or not least <= float(value) <= MAX_MAGNITUDE:
                raise InputError(f"{flag(name)} must be a positive number, not {value!r}.")
        if self.decimal not in (None, *DECIMAL_MARKS):
            raise InputError(f"--decimal must be point or comma, not {self.decimal!r}.")

    @property
    def decimal_mark(self) -> str | None:
        return DECIMAL_MARKS.get(self.decimal or "")


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")


@dataclass
class Site:
    """A customer or a depot. None stands for a value that the file does not give."""

    where: str
    id: Id
    point: tuple[float, float] | None = None
    demand: float | None = None
    service_time: float | None = None
    vehicles: float | None = None
    capacity: float | None = None
    max_duration: float | None = None
    max_distance: float | None = None
    details: dict[str, str] = field(default_factory=dict)


@dataclass
class ParsedInstance:
    source: str
    customers: list[Site]
    depots: list[Site]
    matrix: Floats | None = None  # customers first, then depots
    geographic: bool = False
    in_hours: bool = False  # the file names its unit of time
    node_order: tuple[int, ...] | None = None
    vehicle_depots: tuple[int, ...] | None = None


CUSTOMER_VALUES = ("demand", "service_time")
DEPOT_VALUES = ("vehicles", "capacity", "max_duration", "max_distance")


def require_size(customers: int, depots: int, where: str) -> None:
    require_at_most(customers, MAX_CUSTOMERS, "customers", where)
    require_at_most(depots, MAX_DEPOTS, "depots", where)


def require_matrix_size(places: int, where: str) -> None:
    require_at_most(places, MAX_MATRIX_PLACES, "places in a distance matrix", where)


def require_unique(sites: Sequence[Site]) -> None:
    seen: dict[str, Site] = {}
    for site in sites:
        first = seen.setdefault(str(site.id), site)
        if first is not site and site.id != "":  # a missing id has a message of its own
            raise InputError(f"{site.where}: duplicate id {site.id}, first used at {first.where}.")


def assemble(name: str, found: ParsedInstance, options: Options) -> Instance:
    require_size(len(found.customers), len(found.depots), found.source)
    for kind, sites, foreign in (("customer", found.customers, DEPOT_VALUES), ("depot", found.depots, CUSTOMER_VALUES)):
        if not sites:
            raise InputError(f"{found.source}: there is no {kind}.")
        require_unique(sites)
        for site in sites:
            _judge(site, kind, foreign)
    places = found.customers + found.depots
    service_times = _column(found, "service_time", options.service_time, 0.0)
    max_durations = _column(found, "max_duration", options.max_duration, math.inf)
    timed = options.speed is not None or not (found.geographic or found.in_hours)
    if not timed and np.isfinite(max_durations).any():
        raise InputError(
            f"{found.source}: a duration limit needs travel times. Give --speed, as distance per "
            + ("hour." if found.in_hours else "unit of time of the file: 0.8 is 48 km/h if its times are minutes.")
        )
    return Instance(
        name=name,
        orders=Customers(
            tuple(site.id for site in found.customers),
            {"demand": _column(found, "demand", None, None), "service_time": service_times},
        ),
        fleet=VehicleTypes(
            tuple(site.id for site in found.depots),
            {
                "vehicles": _column(found, "vehicles", options.vehicles, math.inf),
                "capacity": _column(found, "capacity", options.capacity, None),
                "max_duration": max_durations,
                "max_distance": _column(found, "max_distance", options.max_distance, math.inf),
            },
            np.arange(len(found.depots)),
        ),
        depot_ids=tuple(site.id for site in found.depots),
        travel=Travel(
            _coordinates(found),
            _judged_matrix(found),
            None,
            found.geographic,
            bool(options.round),
            float(options.speed or 1.0),
            timed,
        ),
        details=tuple(site.details for site in places) if any(site.details for site in places) else (),
        node_order=found.node_order,
        vehicle_depots=found.vehicle_depots,
    )


def _judge(site: Site, kind: str, foreign: tuple[str, ...]) -> None:
    if site.id == "" or _UNPRINTABLE.search(str(site.id)):
        raise InputError(f"{site.where}: the id is missing, or holds a line break or another control character.")
    for key in CUSTOMER_VALUES + DEPOT_VALUES:
        value, words = getattr(site, key), key.replace("_", " ")
        if value is None:
            continue
        if key in foreign and value != 0:
            raise InputError(f"{site.where}: {kind} {site.id} has {words} {value:g}, which a {kind} cannot have.")
        if value < 0:
            hint = " Pickups are not supported." if key == "demand" else ""
            raise InputError(f"{site.where}: {words} {value:g} is negative.{hint}")
        if not (value <= MAX_MAGNITUDE or (value == math.inf and key in DEPOT_VALUES)):
            raise InputError(f"{site.where}: {words} must be a finite number up to {MAX_MAGNITUDE:g}, not {value:g}.")
    if kind == "depot" and site.capacity is not None and site.capacity < 1 / MAX_MAGNITUDE:
        raise InputError(f"{site.where}: the capacity must be positive. To close a depot, give it 0 vehicles.")


def _column(found: ParsedInstance, key: str, supplied: float | None, default: float | None) -> Floats:
    sites = found.customers if key in CUSTOMER_VALUES else found.depots
    given = [getattr(site, key) for site in sites]
    if key.startswith("max_"):
        given = [value or None for value in given]  # 0 means no limit, as in Cordeau's files
    if supplied is not None and None not in given:
        warnings.warn(f"{found.source} gives its own values, so {flag(key)} has no effect.", InputNote, stacklevel=2)
    filler = default if supplied is None else supplied
    if filler is None and None in given:
        hint = f" Add it, or give {flag(key)}." if key in DEPOT_VALUES else ""
        raise InputError(f"{sites[given.index(None)].where}: the {key} is missing.{hint}")
    values = np.array([filler if value is None else value for value in given], dtype=np.float64)
    if key == "vehicles" and len(broken := np.flatnonzero(values != np.floor(values))):
        raise InputError(f"{sites[broken[0]].where}: vehicles must be a whole number, not {values[broken[0]]:g}.")
    return values


def _coordinates(found: ParsedInstance) -> Floats | None:
    places = found.customers + found.depots
    if found.matrix is not None and any(site.point is None for site in places):
        found.geographic = False
        return None
    for site in places:
        if site.point is None:
            raise InputError(f"{site.where}: the coordinates are missing. Add them, or give distances with --matrix.")
        axes = (
            (("longitude", 180.0), ("latitude", 90.0))
            if found.geographic
            else (("x", MAX_MAGNITUDE), ("y", MAX_MAGNITUDE))
        )
        for value, (axis, limit) in zip(site.point, axes, strict=True):
            if not abs(value) <= limit:
                hint = " That is outside the globe: are the columns swapped?" if found.geographic else ""
                raise InputError(f"{site.where}: {axis} {value:g} is not a number from {-limit:g} to {limit:g}.{hint}")
    return np.array([site.point for site in places], dtype=np.float64)


def _judged_matrix(found: ParsedInstance) -> Floats | None:
    if found.matrix is None:
        return None
    matrix = np.array(found.matrix, dtype=np.float64, order="C")
    np.fill_diagonal(matrix, 0.0)  # files often put a huge number there
    wrong = ~((matrix >= 0) & (matrix <= MAX_MAGNITUDE))
    if wrong.any():
        row, column = divmod(int(wrong.argmax()), len(matrix))
        places = found.customers + found.depots
        raise InputError(
            f"{found.source}: the distance from {places[row].id} to {places[column].id} is {matrix[row, column]:g}. "
            f"It must be a number from 0 to {MAX_MAGNITUDE:g}."
        )
    return matrix
