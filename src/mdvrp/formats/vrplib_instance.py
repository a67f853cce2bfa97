"""The meaning of a VRPLIB file's keywords and sections."""

import re
from collections.abc import Iterable
from typing import get_args

import numpy as np

from mdvrp.errors import InputError
from mdvrp.formats.numbers import NumberStyle, shorten
from mdvrp.formats.options import Options
from mdvrp.formats.parsed import Matrix, ParsedInstance, Site, require_matrix_size
from mdvrp.formats.unmodelled import unmodelled_feature
from mdvrp.formats.vrplib_blocks import Block, split_blocks
from mdvrp.limits import MAX_CUSTOMERS, MAX_DEPOTS, MAX_VEHICLES, require_at_most
from mdvrp.model.attributes import Owner, attributes_of
from mdvrp.model.travel import Floats, Ints

# Each may be one keyword for all, or a section with a line per node or vehicle.
_NODE_KEYS, _FLEET_KEYS = (
    {keyword: attribute.name for attribute in attributes_of(owner) for keyword in attribute.vrplib}
    for owner in get_args(Owner)
)
_KNOWN = {
    *("NAME", "COMMENT", "AUTHOR", "BKS", "BEST_KNOWN", "OPTIMAL_VALUE", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
    *("TYPE", "DIMENSION", "DEPOTS", "NUM_DEPOTS", "VEHICLES", "DISTANCE"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", *_NODE_KEYS.keys() - {"DEMAND"}, *_FLEET_KEYS),
    *(f"{name}_SECTION" for name in ("NODE_COORD", "DISPLAY_DATA", "DEPOT", *_NODE_KEYS)),
    *(f"{name}_SECTION" for name in ("EDGE_WEIGHT", "VEHICLES_DEPOT", *_FLEET_KEYS)),
}
# Multi-depot, heterogeneous, asymmetric, distance-limited and capacitated, each at most once.
_PLAIN_TYPE = re.compile(r"(C?MD)?(HF?)?(MD)?A?D?(?<!CMD)C?VRP|CMDVRP|CDVRP|DACVRP")
_EDGE_WEIGHT_TYPES = ("EUC_2D", "EXACT_2D", "CEIL_2D", "EXPLICIT")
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


def parse_instance(lines: Iterable[str], source: str, options: Options) -> ParsedInstance:
    blocks = split_blocks(lines, source)
    _refuse_unmodelled(blocks)
    size = _count(_need(blocks, "DIMENSION", source))
    require_at_most(size, MAX_CUSTOMERS + MAX_DEPOTS, "nodes", blocks["DIMENSION"].where)
    matrix = _matrix(blocks, size, source)
    nodes = _nodes(blocks, size, source)
    depots = _depots(_need(blocks, "DEPOT_SECTION", source), nodes)
    customers = [site for node, site in nodes.items() if node not in depots]
    for keyword, name in _NODE_KEYS.items():
        for site in customers if keyword in blocks and f"{keyword}_SECTION" not in blocks else ():
            site.values[name] = _number(blocks[keyword])
    found = ParsedInstance(source, customers, [*depots.values()], vehicle_depots=_fleets(blocks, depots, options))
    place_of = {site.id: place for place, site in enumerate(found.places)}
    found.node_order = tuple(place_of[node] for node in nodes)
    if matrix is not None:
        found.distances = Matrix(_reordered(matrix, np.argsort(found.node_order)), source)
    elif (kind := blocks.get("EDGE_WEIGHT_TYPE")) and kind.value.upper() == "CEIL_2D":
        found.distances = _rounded_up(found, kind.where)
    return found


def _reordered(matrix: Floats, order: Ints) -> Floats:
    """In place, a row at a time along each cycle of the order: a copy would double the memory."""
    done = np.zeros(len(order), bool)
    for start in range(len(order)):
        row, first = start, matrix[start, order]
        while not done[row]:
            done[row] = True
            matrix[row] = first if order[row] == start else matrix[order[row], order]
            row = order[row]
    return matrix


def _rounded_up(found: ParsedInstance, where: str) -> Matrix | None:
    require_matrix_size(len(found.places), where)
    if any(site.point is None for site in found.places):
        return None
    points = np.array([site.point for site in found.places]).reshape(-1, 2)
    matrix = np.empty((len(points), len(points)))
    for row, point in zip(matrix, points, strict=True):
        row[:] = np.ceil(np.hypot(*(points - point).T).round(9))
    found.understood.append(f"Read {found.source}: Euclidean distances, rounded up, as CEIL_2D says.")
    return Matrix(matrix, found.source)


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
    if kind := blocks.get("TYPE"):
        name, _, remark = kind.value.upper().partition("(")
        feature = "time windows" if "TW" in name else unmodelled_feature(remark)
        if feature or not _PLAIN_TYPE.fullmatch(re.sub(r"[\s_-]", "", name)):
            cause = f"has {feature}, which mdvrp does not model" if feature else "is not a problem that mdvrp knows"
            raise InputError(f"{kind.where}: TYPE {shorten(kind.value)} {cause}. It solves CVRP and MDVRP.")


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
    nodes = {node: Site(where, node) for node, (where, _) in demands.items()}
    for keyword, width in (("DISPLAY_DATA", 2), ("NODE_COORD", 2), *((keyword, 1) for keyword in _NODE_KEYS)):
        name = f"{keyword}_SECTION"
        for node, (where, values) in (_rows(blocks[name], width, size) if name in blocks else {}).items():
            if node not in nodes:
                raise InputError(f"{where}: node {node} has no line in DEMAND_SECTION.")
            if width == 2:
                nodes[node].point = values[0], values[1]
            else:
                nodes[node].values[_NODE_KEYS[keyword]] = values[0]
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
    if kind and kind.value.upper() not in _EDGE_WEIGHT_TYPES:
        raise InputError(
            f"{kind.where}: EDGE_WEIGHT_TYPE {shorten(kind.value)} is not supported. Use "
            f"{', '.join(_EDGE_WEIGHT_TYPES)}."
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
    matrix, start = np.zeros((size, size)), 0
    for row in range(size):
        span = slice(0, row + 1 - offset) if half == "lower" else slice(row + offset, size)
        matrix[row, span] = matrix[span, row] = values[start : (start := start + span.stop - span.start)]
    return matrix


def _fleets(blocks: dict[str, Block], depots: dict[int, Site], options: Options) -> tuple[int, ...] | None:
    """Give each depot its vehicles and limits. Returns each vehicle's depot, if the file lists them."""
    homes = _homes(blocks, depots, options)
    if homes is not None:
        for node, site in depots.items():
            site.values["vehicles"] = homes.count(node)
    # The classic files count service in DISTANCE, so it limits the duration unless another keyword does.
    has_duration = any("DURATION" in name for name in blocks)
    for name, key in {"DISTANCE": "max_distance" if has_duration else "max_duration", **_FLEET_KEYS}.items():
        if name in blocks:
            for site in depots.values():
                site.values[key] = _number(blocks[name])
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
    if count is None or (len(depots) > 1 and "vehicles" in options.fills):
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
                f"{where}: the vehicles of depot {node} differ in {section.name}. A mixed fleet is not read from "
                "VRPLIB: list the depot once for each kind of vehicle."
            )
    for node, site in depots.items():
        site.values[key] = by_depot.get(node, max(by_depot.values()))
