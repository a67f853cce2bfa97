"""The meaning of a VRPLIB file's keywords and sections."""

import re

import numpy as np

from mdvrp.errors import InputError
from mdvrp.formats.assemble import Options, ParsedInstance, Site, require_matrix_size
from mdvrp.formats.numbers import NumberStyle, shorten
from mdvrp.formats.unmodelled import unmodelled_feature
from mdvrp.formats.vrplib_blocks import Block, split_blocks
from mdvrp.limits import MAX_CUSTOMERS, MAX_DEPOTS, MAX_VEHICLES, require_at_most
from mdvrp.model.travel import Floats

# Each may be one keyword for the whole fleet, or a section with a line per vehicle.
_FLEET_KEYS = {
    "CAPACITY": "capacity",
    "VEHICLES_MAX_DURATION": "max_duration",
    "MAX_DURATION": "max_duration",
    "DURATION": "max_duration",
    "VEHICLES_MAX_DISTANCE": "max_distance",
    "MAX_DISTANCE": "max_distance",
}
_KNOWN = {
    *("NAME", "COMMENT", "AUTHOR", "BKS", "BEST_KNOWN", "OPTIMAL_VALUE", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
    *("TYPE", "DIMENSION", "DEPOTS", "NUM_DEPOTS", "VEHICLES", "DISTANCE", "SERVICE_TIME"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", *_FLEET_KEYS),
    *(f"{name}_SECTION" for name in ("NODE_COORD", "DISPLAY_DATA", "DEMAND", "SERVICE_TIME", "DEPOT")),
    *(f"{name}_SECTION" for name in ("EDGE_WEIGHT", "VEHICLES_DEPOT", *_FLEET_KEYS)),
}
# Which half the values fill when taken row by row, and its offset from the diagonal.
_TRIANGLES = {
    "LOWER_ROW": ("lower", 1),
    "UPPER_COL": ("lower", 1),
    "LOWER_DIAG_ROW": ("lower", 0),
    "UPPER_DIAG_COL": ("lower", 0),
    "UPPER_ROW": ("upper", 1),
    "LOWER_COL": ("upper", 1),
    "UPPER_DIAG_ROW": ("upper", 0),
    "LOWER_DIAG_COL": ("upper", 0),
}
_STYLE = NumberStyle(".", only_as_decimal=True)
Rows = dict[int, tuple[str, list[float]]]


def parse_instance(text: str, source: str, options: Options) -> ParsedInstance:
    blocks = split_blocks(text, source)
    _refuse_unmodelled(blocks)
    size = _count(_need(blocks, "DIMENSION", source))
    require_at_most(size, MAX_CUSTOMERS + MAX_DEPOTS, "nodes", blocks["DIMENSION"].where)
    matrix = _matrix(blocks, size, source)
    nodes = _nodes(blocks, size, source)
    depots = _depots(_need(blocks, "DEPOT_SECTION", source), nodes)
    customers = [site for node, site in nodes.items() if node not in depots]
    if "SERVICE_TIME" in blocks and "SERVICE_TIME_SECTION" not in blocks:
        for site in customers:
            site.service_time = _number(blocks["SERVICE_TIME"])
    vehicle_depots = _fleets(blocks, depots, options)
    place_of = {site.id: place for place, site in enumerate([*customers, *depots.values()])}
    node_order = tuple(place_of[node] for node in nodes)
    if matrix is not None:
        by_place = np.argsort(node_order)
        matrix = matrix[np.ix_(by_place, by_place)]
    return ParsedInstance(
        source, customers, [*depots.values()], matrix, node_order=node_order, vehicle_depots=vehicle_depots
    )


def _need(blocks: dict[str, Block], name: str, source: str) -> Block:
    if name not in blocks:
        raise InputError(f"{source}: {name} is missing.")
    return blocks[name]


def _number(block: Block) -> float:
    return _STYLE.parse(block.value, block.name, block.where)


def _count(block: Block) -> int:
    return _STYLE.parse_count(block.value, block.name, block.where)


def _refuse_unmodelled(blocks: dict[str, Block]) -> None:
    for block in blocks.values():
        if block.name not in _KNOWN:
            feature = unmodelled_feature(block.name)
            cause = f"gives {feature}, which mdvrp does not model" if feature else "is not a keyword that mdvrp knows"
            raise InputError(f"{block.where}: {block.name} {cause}. Remove it to solve without it.")
    if (kind := blocks.get("TYPE")) and not re.fullmatch(r"(MD|HF|[ACDH_-])*VRP\b.*", kind.value.upper()):
        feature = "time windows" if "TW" in kind.value.upper() else "rules"
        raise InputError(f"{kind.where}: TYPE {shorten(kind.value)} has {feature} that mdvrp does not model.")


def _rows(block: Block, width: int, count: int | None) -> Rows:
    """A section's lines by their first value, in the order of that value."""
    rows: Rows = {}
    for where, line in block.lines:
        label, *values = line.split()
        if len(values) != width:
            raise InputError(f"{where}: a line of {block.name} needs {width + 1} values, not {len(values) + 1}.")
        number = _STYLE.parse_count(label, "the id", where)
        if number in rows:
            raise InputError(f"{where}: duplicate id {number} in {block.name}.")
        rows[number] = where, [_STYLE.parse(text, f"a value of {block.name}", where) for text in values]
    if count is not None and len(rows) != count:
        raise InputError(f"{block.where}: {block.name} should have {count} lines, but has {len(rows)}.")
    return dict(sorted(rows.items()))


def _nodes(blocks: dict[str, Block], size: int, source: str) -> dict[int, Site]:
    demands = _rows(_need(blocks, "DEMAND_SECTION", source), 1, size)
    nodes = {node: Site(where, node, demand=values[0]) for node, (where, values) in demands.items()}
    for name, width in (("DISPLAY_DATA_SECTION", 2), ("NODE_COORD_SECTION", 2), ("SERVICE_TIME_SECTION", 1)):
        for node, (where, values) in (_rows(blocks[name], width, size) if name in blocks else {}).items():
            if node not in nodes:
                raise InputError(f"{where}: node {node} has no line in DEMAND_SECTION.")
            if width == 2:
                nodes[node].point = values[0], values[1]
            else:
                nodes[node].service_time = values[0]
    return nodes


def _depots(block: Block, nodes: dict[int, Site]) -> dict[int, Site]:
    depots = {}
    for node in block.numbers().tolist():
        if node in nodes:
            depots[int(node)] = nodes[node]
        elif node != -1:
            raise InputError(f"{block.where}: DEPOT_SECTION names node {node:g}, which does not exist.")
    return depots


def _matrix(blocks: dict[str, Block], size: int, source: str) -> Floats | None:
    kind = blocks.get("EDGE_WEIGHT_TYPE")
    if kind and kind.value.upper() not in ("EUC_2D", "EXPLICIT"):
        raise InputError(
            f"{kind.where}: EDGE_WEIGHT_TYPE {shorten(kind.value)} is not supported. Use EUC_2D or EXPLICIT."
        )
    if "EDGE_WEIGHT_SECTION" not in blocks and not (kind and kind.value.upper() == "EXPLICIT"):
        return None
    require_matrix_size(size, blocks["DIMENSION"].where)
    section, layout = _need(blocks, "EDGE_WEIGHT_SECTION", source), _need(blocks, "EDGE_WEIGHT_FORMAT", source)
    shape = layout.value.upper()
    if shape != "FULL_MATRIX" and shape not in _TRIANGLES:
        raise InputError(f"{layout.where}: EDGE_WEIGHT_FORMAT {shorten(layout.value)} is not supported.")
    half, offset = _TRIANGLES.get(shape, ("full", 0))
    values, expected = section.numbers(), size * size if half == "full" else size * (size + 1) // 2 - offset * size
    if len(values) != expected:
        raise InputError(
            f"{section.where}: {shape} for {size} nodes takes {expected} values, but there are {len(values)}."
        )
    if half == "full":
        return values.reshape(size, size)
    matrix, lower = np.zeros((size, size)), np.tri(size, k=-offset, dtype=bool)
    matrix[lower if half == "lower" else lower.T] = values
    return matrix + matrix.T


def _fleets(blocks: dict[str, Block], depots: dict[int, Site], options: Options) -> tuple[int, ...] | None:
    """Give each depot its vehicles and limits. Returns each vehicle's depot, if the file lists them."""
    homes = _homes(blocks, depots, options)
    if homes is not None:
        for node, site in depots.items():
            site.vehicles = homes.count(node)
    # The classic files count service in DISTANCE, so it limits the duration unless another keyword does.
    has_duration = any("DURATION" in name for name in blocks)
    for name, key in {"DISTANCE": "max_distance" if has_duration else "max_duration", **_FLEET_KEYS}.items():
        if name in blocks:
            for site in depots.values():
                setattr(site, key, _number(blocks[name]))
        if section := blocks.get(f"{name}_SECTION"):
            _per_vehicle(section, key, homes, depots)
    numbers = {node: number for number, node in enumerate(depots)}
    return None if homes is None else tuple(numbers[node] for node in homes)


def _homes(blocks: dict[str, Block], depots: dict[int, Site], options: Options) -> list[int] | None:
    count = _count(blocks["VEHICLES"]) if "VEHICLES" in blocks else None
    if count is not None:
        require_at_most(count, MAX_VEHICLES, "vehicles", blocks["VEHICLES"].where)
    if section := blocks.get("VEHICLES_DEPOT_SECTION"):
        rows = _rows(section, 1, count).values()
        for where, (node,) in rows:
            if node not in depots:
                raise InputError(f"{where}: node {node:g} is not in DEPOT_SECTION.")
        return [int(node) for _, (node,) in rows]
    if count is None or (len(depots) > 1 and options.vehicles is not None):
        return None
    if len(depots) > 1:
        raise InputError(
            f"{blocks['VEHICLES'].where}: VEHICLES is ambiguous with several depots: it does not say how many each "
            "has. Add a VEHICLES_DEPOT_SECTION, or give the number per depot with --vehicles."
        )
    return [*depots] * count


def _per_vehicle(section: Block, key: str, homes: list[int] | None, depots: dict[int, Site]) -> None:
    if not homes:
        raise InputError(f"{section.where}: {section.name} needs VEHICLES and VEHICLES_DEPOT_SECTION.")
    by_depot: dict[int, float] = {}
    for node, (where, (value,)) in zip(homes, _rows(section, 1, len(homes)).values(), strict=True):
        if by_depot.setdefault(node, value) != value:
            raise InputError(
                f"{where}: the vehicles of depot {node} differ in {section.name}. mdvrp does not model a mixed fleet "
                "at one depot: list the depot once for each kind of vehicle."
            )
    for node, site in depots.items():
        setattr(site, key, by_depot.get(node, max(by_depot.values())))
