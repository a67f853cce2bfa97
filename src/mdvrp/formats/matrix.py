"""A distance matrix from a table, matched by id: a square, or a list of from, to and distance."""

import re
from collections.abc import Iterator

import numpy as np

from mdvrp.errors import InputError
from mdvrp.formats.assemble import Options, Site, require_unique
from mdvrp.formats.numbers import NumberStyle
from mdvrp.formats.sheet import Cell, Row, Sheet, text_of
from mdvrp.formats.unmodelled import words_of
from mdvrp.model.travel import Floats

_LIST_COLUMNS = (r"(from|origin|source)( id)?", r"(to|destination|target)( id)?", r"(distance|dist|length|km)\b.*")


def header_score(cells: list[str], places: dict[str, int]) -> int:
    return max(sum(cell.strip() in places for cell in cells), 3 * bool(_list_columns(cells)))


def places_by_id(sites: list[Site]) -> dict[str, int]:
    require_unique(sites)
    return {str(site.id): place for place, site in enumerate(sites)}


def parse_matrix(sheet: Sheet, places: dict[str, int], options: Options) -> Floats:
    scores = [header_score([text_of(cell) for cell in row.cells], places) for row in sheet.rows[:20]]
    if max(scores, default=0) < 2:
        raise InputError(
            f"{sheet.source}: no header lists the ids of the instance, such as {next(iter(places))}, "
            "or has the columns from, to and distance."
        )
    header, *rows = sheet.rows[scores.index(max(scores)) :]
    titles = [text_of(cell) for cell in header.cells]
    columns = _list_columns(titles)
    entries = list(_listed(rows, columns, places) if columns else _square(header, rows, places))
    texts = (cell for _, _, _, cells in entries for cell in cells if isinstance(cell, str))
    plain = sheet.usual_decimal == "." and options.decimal_mark != "," and not any("," in text for text in texts)
    texts = (cell for _, _, _, cells in entries for cell in cells if isinstance(cell, str))
    style = NumberStyle() if plain else NumberStyle.infer(texts, sheet.usual_decimal, options.decimal_mark)

    matrix = np.full((len(places), len(places)), np.nan)
    for where, start, ends, cells in entries:
        if not np.isnan(matrix[start, ends]).all():
            raise InputError(f"{where}: this row repeats an earlier one's id.")
        matrix[start, ends] = _distances(cells, style, plain, where)
    np.fill_diagonal(matrix, 0.0)
    # A triangle gives each distance once. One that is missing from an otherwise full table is a fault.
    if (np.isnan(matrix) | np.isnan(matrix.T)).sum() == matrix.size - len(matrix):
        matrix = np.fmax(matrix, matrix.T)
    if np.isnan(matrix).any():
        start, end = divmod(int(np.isnan(matrix).argmax()), len(matrix))
        raise InputError(f"{sheet.source}: the distance from {list(places)[start]} to {list(places)[end]} is missing.")
    return matrix


Entry = tuple[str, int, list[int], list[Cell]]


def _list_columns(titles: list[str]) -> list[int]:
    words = [words_of(title) for title in titles[:20]]
    found = [[n for n, title in enumerate(words) if re.fullmatch(pattern, title)] for pattern in _LIST_COLUMNS]
    return [numbers[0] for numbers in found] if all(found) else []


def _listed(rows: list[Row], columns: list[int], places: dict[str, int]) -> Iterator[Entry]:
    for where, cells in rows:
        start, end, value = (cells[number] if number < len(cells) else "" for number in columns)
        if text_of(start) in places and text_of(end) in places:
            yield where, places[text_of(start)], [places[text_of(end)]], [value]


def _square(header: Row, rows: list[Row], places: dict[str, int]) -> Iterator[Entry]:
    titles = [text_of(cell) for cell in header.cells]
    # Some programs write no cell for the corner.
    if titles[0] in places and any(len(row.cells) > len(titles) for row in rows):
        titles = ["", *titles]
    numbers = [number for number, title in enumerate(titles) if number and title in places]
    ends = [places[titles[number]] for number in numbers]
    if len(set(ends)) < len(ends):
        raise InputError(f"{header.where}: an id heads two columns.")
    if absent := places.keys() - set(titles[1:]):
        raise InputError(f"{header.where}: there is no column for id {min(absent)}.")
    for where, cells in rows:
        if len(cells) > len(titles):
            raise InputError(f"{where}: the row has {len(cells)} values, but the header has {len(titles)}.")
        label = text_of(cells[min(numbers[0] - 1, next(n for n, cell in enumerate(cells) if cell != ""))])
        if label in places:
            yield where, places[label], ends, [cells[number] if number < len(cells) else "" for number in numbers]


def _distances(cells: list[Cell], style: NumberStyle, plain: bool, where: str) -> Floats:
    def one(cell: Cell) -> float:
        return (
            np.nan if cell in ("", "-") else style.parse(cell, "a distance", where) if isinstance(cell, str) else cell
        )

    try:
        values = np.array(cells if plain else [one(cell) for cell in cells], dtype=np.float64)
    except ValueError:
        values = np.array([one(cell) for cell in cells])
    if (wrong := (values < 0) | np.isinf(values)).any():
        raise InputError(f"{where}: a distance must be finite and not negative, but one is {values[wrong][0]:g}.")
    return values
