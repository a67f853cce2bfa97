"""A table of vehicle types, beside the depots."""

import math
import re
from collections.abc import Sequence

from mdvrp.formats.parsed import ParsedInstance, Site
from mdvrp.formats.quantities import tighten
from mdvrp.formats.tables.columns import Table
from mdvrp.formats.tables.day_rules import DepotNames
from mdvrp.formats.tables.titles import IGNORE, column_flag
from mdvrp.formats.unmodelled import words_of
from mdvrp.model.attributes import ATTRIBUTES

_SHEET = re.compile(r"vehicles?|vehicle types|fleet|trucks|vans|fahrzeuge|fuhrpark|车辆(表|信息)?|车队|车型")
_COUNT = re.compile(r"count|number|quantity|qty|amount|available|units|n|anzahl|数量|台数")
_HOME = re.compile(r"(home|base|start|starts at|based at|location|site|standort)")


def is_fleet(table: Table, tables: Sequence[Table]) -> bool:
    """By its sheet's name, or because it gives capacities where another table gives the depots' places."""
    if len(tables) < 2 or table.columns.keys() & {"x", "latitude"}:
        return False
    names_depots = bool(table.columns.keys() & {"depot", "depot_id", "assigned_depot"})
    is_named = bool(table.columns.keys() & {"vehicle_type", "type"})
    return bool(_SHEET.fullmatch(words_of(table.sheet.name))) or (
        names_depots and is_named and "capacity" in table.columns
    )


def settle_fleet_roles(table: Table) -> None:
    """Among vehicles, an id names a vehicle, a quantity counts them, and a volume is a capacity."""
    table.kind, columns = "vehicle", table.columns
    spare = [columns.pop(role) for role in ("vehicle_type", "name", "id", "type") if role in columns]
    spare += [columns.pop(role) for role in list(columns) if role.partition(" ")[0] == "demand"]
    homes = [columns.pop(role) for role in ("assigned_depot", "depot_id", "depot") if role in columns]
    for column in [*spare, *table.others]:
        role, name = column.title.role, column.title.name
        if (
            role != IGNORE
            and _COUNT.fullmatch(name)
            and "vehicles" not in columns
            and (role != "id" or spare[0] != column)
        ):
            columns["vehicles"] = column
        elif role in ("vehicle_type", "name", "id", "type") and "vehicle_type" not in columns:
            columns["vehicle_type"] = column
        elif role == "demand":
            columns[table.free_key("capacity")] = column
        elif role is None and name in ("equipment", "capabilities", "features") and "skills" not in columns:
            columns["skills"] = column
        elif role is None and _HOME.fullmatch(name) and not homes:
            homes.append(column)
    if homes:
        columns["assigned_depot"] = homes[0]
    table.others = sorted({*table.others, *spare, *homes} - {*columns.values()})


def station_fleet(found: ParsedInstance, table: Table, vehicles: list[Site]) -> None:
    """A depot's own limits and hours hold for each of its vehicles."""
    names, problems = DepotNames(found.depots), found.problems
    if "assigned_depot" not in table.columns and len(found.depots) > 1:
        problems.add(
            f"{table.header.where}: no column says at which depot each vehicle stands. "
            f"Add one, or name it, as in {column_flag('TITLE', 'assigned_depot')}."
        )
        return
    if "vehicles" not in table.columns:
        found.assumed.append("each row of the fleet is one vehicle")
    found.types = []
    for site in vehicles if found.depots else ():
        with problems.noted():
            depot = found.depots[names.require(site.home, site.where) if site.home or len(found.depots) > 1 else 0]
            site.id, site.skills = depot.id, site.skills | depot.skills
            site.values.setdefault("vehicles", math.inf if "vehicles" in table.columns else 1)
            for name in depot.values:
                _inherit(site, depot, name)
            found.types.append(site)
    for depot in found.depots:
        if given := depot.values.keys() & {"vehicles", "capacity"}:
            problems.add(
                f"{depot.where}: this depot gives its {' and '.join(sorted(given))}, and so does {table.sheet.source}. "
                f"Keep one, or give {column_flag('TITLE', IGNORE)}."
            )
        if all(site.id != depot.id for site in found.types):
            found.types.append(Site(depot.where, depot.id, values={"vehicles": 0, "capacity": math.inf}))


def _inherit(vehicle: Site, depot: Site, name: str) -> None:
    if ATTRIBUTES[name].is_limit or ATTRIBUTES[name].is_moment:
        tighten(vehicle, name, depot, name)
    elif name not in vehicle.values:
        vehicle.values[name] = depot.values[name]
        vehicle.units |= {name: depot.units[name]} if name in depot.units else {}
