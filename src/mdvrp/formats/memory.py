"""Instances from arrays and data frames, judged by the same rules as files."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mdvrp.errors import InputError
from mdvrp.formats.assemble import assemble
from mdvrp.formats.options import options_from
from mdvrp.formats.parsed import Matrix, ParsedInstance, Site, require_matrix_size, require_size
from mdvrp.formats.tables import matrix as matrices
from mdvrp.formats.tables.sheet import Cell, Sheet, StreamedRows, held
from mdvrp.formats.tables.sites import MAX_ROWS, parse_tables
from mdvrp.model.attributes import ATTRIBUTES, Owner
from mdvrp.model.instance import Id, Instance
from mdvrp.model.travel import Floats

_ROWS_AT_ONCE = 500


def from_arrays(
    *,
    demands: ArrayLike,
    capacity: ArrayLike,
    customers: ArrayLike | None = None,
    depots: ArrayLike | None = None,
    matrix: ArrayLike | None = None,
    vehicles: ArrayLike | None = None,
    service_times: ArrayLike | None = None,
    max_duration: ArrayLike | None = None,
    max_distance: ArrayLike | None = None,
    customer_ids: Sequence[Id] | None = None,
    depot_ids: Sequence[Id] | None = None,
    geographic: bool = False,
    speed: float | str | None = None,
    round: bool = False,
    name: str = "instance",
    **attributes: ArrayLike,
) -> Instance:
    """`customers` and `depots` hold a row of x and y each, or of latitude and longitude if `geographic`.

    `matrix` lists the customers first, then the depots. Limits are one number, or one per depot.
    Ids count from 1 unless given, customers first. Any other attribute is a keyword of its name.
    """
    for key in attributes.keys() - ATTRIBUTES.keys():
        raise TypeError(f"from_arrays() got an unexpected keyword argument '{key}'")
    count = _floats("demands", demands).size
    distances = None if matrix is None else _floats("matrix", matrix)
    if depots is None and distances is None:
        raise InputError("give the coordinates of customers and depots, or a matrix.")
    if distances is not None and depots is None:
        depot_count = max(len(np.atleast_1d(distances)) - count, 0)
    else:
        depot_count = _floats("depots", depots).size // 2
    require_size(count, depot_count, name)
    if distances is not None:
        require_matrix_size(count + depot_count, "matrix")
        if distances.shape != (count + depot_count,) * 2:
            raise InputError(
                f"matrix must be square, with {count + depot_count} rows, but has shape {distances.shape}."
            )

    given = {"demand": demands, "service_time": service_times, "capacity": capacity, "vehicles": vehicles}
    given |= {"max_duration": max_duration, "max_distance": max_distance, **attributes}

    def of(owner: Owner) -> dict[str, Any]:
        return {key: values for key, values in given.items() if ATTRIBUTES[key].owner == owner}

    found = ParsedInstance(
        name,
        _sites("customers", 1, count, customer_ids, customers, of("customer")),
        _sites("depots", count + 1, depot_count, depot_ids, depots, of("vehicle")),
        None if distances is None else Matrix(distances.copy(), name),
        geographic,
    )
    for site in found.customers + found.depots:
        if geographic and site.point:
            site.point = site.point[1], site.point[0]
    return assemble(name, found, options_from(speed=speed, round=round))


def _floats(name: str, values: Any) -> Floats:
    try:
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be an array of numbers.") from error


def _sites(
    kind: str, first: int, count: int, ids: Sequence[Id] | None, points: Any, values: dict[str, Any]
) -> list[Site]:
    labels = range(first, first + count) if ids is None else ids
    if len(labels) != count:
        raise InputError(f"there are {count} {kind}, but {len(labels)} ids for them.")
    sites = [
        Site(f"{kind}[{index}]", int(label) if isinstance(label, Integral) else str(label))
        for index, label in enumerate(labels)
    ]
    if points is not None:
        rows = np.atleast_2d(_floats(kind, points))
        if rows.shape != (count, 2):
            raise InputError(f"{kind} must have {count} rows of 2 coordinates, but has shape {rows.shape}.")
        for site, (x, y) in zip(sites, rows.tolist(), strict=True):
            site.point = x, y
    for key, given in values.items():
        if given is not None:
            column = _floats(key, given)
            if column.shape not in ((), (count,)):
                raise InputError(f"{key} must be one number, or one for each of the {count} {kind}.")
            for site, value in zip(sites, np.broadcast_to(column, count).tolist(), strict=True):
                site.values[key] = value
    return sites


def from_frames(
    customers: Any, depots: Any = None, *, matrix: Any = None, name: str = "instance", **options: Any
) -> Instance:
    """Data frames with a spreadsheet's columns: one with a `type` column, or one each for customers and depots.

    `matrix` is a data frame with ids as its index and columns. Other keywords are those of `read`.
    """
    settings = options_from(**options)
    sheets = [
        [held(_sheet(frame, kind, frame.index.name is not None), MAX_ROWS)] if frame is not None else []
        for kind, frame in (("" if depots is None else "customers", customers), ("depots", depots))
    ]
    found, titles = parse_tables(sheets[0], sheets[1], name, settings, has_matrix=matrix is not None)
    if matrix is not None:
        titles += matrices.read_matrix(
            _sheet(matrix, "matrix", with_index=True), found, matrices.places_of(found), settings
        )
    settings.meanings.require_all_used(name, titles)
    return assemble(name, found, settings)


def _sheet(frame: Any, name: str, with_index: bool) -> Sheet:
    source, start = name or "the data frame", 0 if with_index else 1

    def read() -> Iterator[tuple[str, list[Cell]]]:
        yield f"{source}, header", [_cell(str(title)) for title in (frame.index.name or "", *frame.columns)][start:]
        for first in range(0, len(frame), _ROWS_AT_ONCE):
            block = frame.iloc[first : first + _ROWS_AT_ONCE]
            for label, values in zip(
                block.index, block.astype(object).where(block.notna(), "").to_numpy(), strict=True
            ):
                yield f"{source}, row {label}", [_cell(value) for value in (label, *values)[start:]]

    return Sheet(name, source, StreamedRows(read))


def _cell(value: Any) -> Cell:
    if isinstance(value, timedelta):
        return f"{value.total_seconds():f} s"
    return float(value) if isinstance(value, Real) and not isinstance(value, Integral) else str(value)
