"""The tables that OSRM and openrouteservice return, from a saved file."""

import json
import re
from typing import Any

import numpy as np

from mdvrp.errors import InputError
from mdvrp.formats.parsed import Matrix, ParsedInstance, require_matrix_size
from mdvrp.formats.units import find_unit
from mdvrp.model.travel import Floats, Ints, Travel

# A server moves each place to a road.
MOST_SNAPPING_KM = 5.0


def looks_like_json(text: str) -> bool:
    return bool(re.match(r'\s*\{\s*"', text))


def read_roads(text: str, source: str, found: ParsedInstance, wanted: tuple[str, ...]) -> None:
    """Its rows are the places in the order in which the instance's files list them."""
    require_matrix_size(len(found.places), source)
    document = _load(text, source)
    order, present = _order(document, source, found), [key for key in wanted if document.get(key) is not None]
    if not present:
        raise InputError(f"{source}: a table from OSRM or openrouteservice needs {' or '.join(wanted)}.")
    units = {"distances": _length_unit(document, source), "durations": "s"}
    for key in present:
        values = _square(document.pop(key), key, source, len(order))[np.ix_(order, order)]
        np.fill_diagonal(values, 0.0)
        if np.isnan(values).any():
            start, end = (found.places[place].id for place in divmod(int(np.isnan(values).argmax()), len(order)))
            raise InputError(f"{source}: the server found no road from {start} to {end}. Are their coordinates right?")
        setattr(found, key, Matrix(values, source, find_unit(units[key])))
    lacking = " It has no distances, so those follow from the coordinates." * ("distances" in {*wanted} - {*present})
    words = " and ".join(f"{key} in {units[key]}" for key in present)
    found.understood.append(f"Read {source}: {words}, for the places in the order of their rows.{lacking}")


def _load(text: str, source: str) -> dict[str, Any]:
    try:
        document: dict[str, Any] = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source}, line {getattr(error, 'lineno', 1)}: the JSON is damaged or cut short.") from error
    if document.get("code", "Ok") != "Ok" or "error" in document:
        said = document.get("message") or document.get("error") or document["code"]
        raise InputError(f"{source}: this is the server's error, not a table: {str(said)[:200]}")
    return document


def _length_unit(document: Any, source: str) -> str:
    try:
        unit = document["metadata"]["query"]["units"]
    except (KeyError, TypeError):
        return "m"
    if unit not in ("m", "km", "mi"):
        raise InputError(f"{source}: the units must be m, km or mi, not {str(unit)[:40]!r}.")
    return str(unit)


def _square(rows: Any, key: str, source: str, size: int) -> Floats:
    try:
        values = np.array(rows, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f'{source}: "{key}" must be rows of numbers, all of one length.') from error
    if values.shape != (size, size):
        shape = " by ".join(map(str, values.shape)) or "one number"
        raise InputError(f'{source}: "{key}" is {shape}, but the instance has {size} depots and customers.')
    return values


def _order(document: Any, source: str, found: ParsedInstance) -> Ints:
    """The table's row for each place. Where the table says where its places are, that is tested."""
    row_of = {id(site): row for row, site in enumerate(found.listed or found.places)}
    order, size = np.array([row_of[id(site)] for site in found.places]), len(found.places)
    if not found.geographic or any(site.point is None for site in found.places):
        return order
    for side in ("sources", "destinations"):
        try:
            snapped = np.array([each["location"][:2] for each in document[side]], np.float64).reshape(size, 2)
        except (KeyError, TypeError, ValueError):
            continue
        globe = Travel(np.vstack([[site.point for site in found.places], snapped]), geographic=True).points_in_space
        depots_first = np.roll(np.arange(size), -len(found.depots))
        choices = [order, depots_first, np.arange(size)] if side == "sources" else [order]
        apart = [np.linalg.norm(globe[:size] - globe[size + each], axis=1) * 6371 for each in choices]
        best = int(np.argmin([each.sum() for each in apart]))
        order, worst = choices[best], int(apart[best].argmax())
        if apart[best][worst] > MOST_SNAPPING_KM:
            raise InputError(
                f"{source}: number {order[worst] + 1} of its {side} lies {apart[best][worst]:.0f} km from "
                f"{found.places[worst].id}. Ask for the places in the order of their rows, with the longitude first."
            )
    return order
