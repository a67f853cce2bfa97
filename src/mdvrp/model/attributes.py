"""Each attribute of a customer or a vehicle type, declared once.

Readers, flags, config keys, renumbering and the fingerprint follow from this table. What an attribute means is
stated by the checker, and by each solver that supports its feature.
"""

import math
from typing import Literal, NamedTuple

Owner = Literal["customer", "vehicle"]
Quantity = Literal["load", "time", "length", "count", "number"]

# What an instance may need beyond the paper's model. A solver lists those that it supports.
MIXED_FLEET = "several vehicle types at one depot"
TRAVEL_TIMES = "travel times of their own"
VEHICLE_COSTS = "vehicle costs"
ADVICE = {
    MIXED_FLEET: "Use sisr, or list each kind of vehicle under a depot id of its own.",
    TRAVEL_TIMES: "To go by --speed, pass the matrix's column of durations over with --column TITLE=ignore.",
}


class Attribute(NamedTuple):
    name: str
    owner: Owner
    quantity: Quantity
    default: float | None  # None if each owner needs a value
    feature: str | None = None  # what a solver must support once a value differs from the default
    titles: str | None = None  # a pattern for a column's title: in lower case, without spaces or its unit
    vrplib: tuple[str, ...] = ()  # keywords; each may also be a section
    flag: str | None = None  # the help of a flag that fills in what a file lacks

    @property
    def words(self) -> str:
        return self.name.replace("_", " ")

    @property
    def is_limit(self) -> bool:
        """As in Cordeau's files, a limit of 0 is none."""
        return self.default == math.inf and self.quantity != "count"


_DECLARED = (
    Attribute(
        "demand",
        "customer",
        "load",
        None,
        titles="demands?|quantity|qty|load|(gross)?weight|volume|amount|ordersize|pallets|units"
        "|(需求|配送|送货|订货|货物|货运|货)(重|数)?量|需求|重量|数量|体积",
        vrplib=("DEMAND",),
    ),
    Attribute(
        "service_time",
        "customer",
        "time",
        0.0,
        titles="service(times?|duration)?|(stop|unloading|dwell)(time|duration)|(服务|卸货|装卸|停留)(时间|时长)",
        vrplib=("SERVICE_TIME",),
        flag="at each customer",
    ),
    Attribute(
        "vehicles",
        "vehicle",
        "count",
        math.inf,
        titles="(n|nb|num|no|noof|numberof|max|available)?(vehicles|trucks|vans)|(vehicle|truck)(count|qty|quantity)"
        "|fleet(size)?|(可用)?车辆?(数|数量|数目)",
        flag="per depot (default: as many as needed)",
    ),
    Attribute(
        "capacity",
        "vehicle",
        "load",
        None,
        titles="(vehicle|truck|van|max|load|weight)?(capacity|cap|payload)|(max|maximum)(load|weight)"
        "|capacitypervehicle|(车辆)?(最大|额定)?(载重量?|载货量|装载量|容量)",
        vrplib=("CAPACITY",),
        flag="of each vehicle",
    ),
    Attribute(
        "max_duration",
        "vehicle",
        "time",
        math.inf,
        titles="(max|maximum)(route)?(duration|time)|(route)?(duration|time)limit|shift(length|duration)?"
        "|(最大|最长)(工作|路线)?(时间|时长)",
        vrplib=("VEHICLES_MAX_DURATION", "MAX_DURATION", "DURATION"),
        flag="of a route: travel and service",
    ),
    Attribute(
        "max_distance",
        "vehicle",
        "length",
        math.inf,
        titles="(max|maximum)(route)?(distance|length|dist)|(route)?(distance|length)limit|range"
        "|(最大|最长)(行驶)?(距离|里程)|续航(里程)?",
        vrplib=("VEHICLES_MAX_DISTANCE", "MAX_DISTANCE"),
        flag="of a route",
    ),
    Attribute("fixed_cost", "vehicle", "number", 0.0, VEHICLE_COSTS),
    Attribute("distance_cost", "vehicle", "number", 1.0, VEHICLE_COSTS),
    Attribute("time_cost", "vehicle", "number", 0.0, VEHICLE_COSTS),
)
ATTRIBUTES = {attribute.name: attribute for attribute in _DECLARED}


def attributes_of(owner: Owner) -> list[Attribute]:
    return [attribute for attribute in ATTRIBUTES.values() if attribute.owner == owner]


def flagged_attributes() -> list[Attribute]:
    return [attribute for attribute in ATTRIBUTES.values() if attribute.flag]


def all_features() -> list[str]:
    declared = (attribute.feature for attribute in ATTRIBUTES.values() if attribute.feature)
    return list(dict.fromkeys([MIXED_FLEET, TRAVEL_TIMES, *declared]))
