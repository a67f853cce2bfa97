"""Recognises a file by its content, and hands it to its format's parser."""

from collections.abc import Callable
from pathlib import Path

from mdvrp.errors import InputError
from mdvrp.files import PathLike, decode, read_bytes, read_text
from mdvrp.formats import columns, cordeau, json_solution, matrix, tables, vrplib_instance, vrplib_solution
from mdvrp.formats.assemble import Options, ParsedInstance, assemble, require_matrix_size
from mdvrp.formats.csv_sheet import read_csv
from mdvrp.formats.sheet import Sheet
from mdvrp.formats.vrplib_blocks import looks_like_vrplib
from mdvrp.model.instance import Instance
from mdvrp.model.solution import Solution
from mdvrp.model.travel import Floats

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MAX_MATRIX_ROWS = 10_000_000


def read(
    path: PathLike,
    *,
    capacity: float | None = None,
    vehicles: int | None = None,
    max_duration: float | None = None,
    max_distance: float | None = None,
    service_time: float | None = None,
    speed: float | None = None,
    matrix: PathLike | None = None,
    round: bool = False,
    decimal: str | None = None,
) -> Instance:
    """Read a Cordeau, VRPLIB, CSV or xlsx instance. The keywords are the flags of `mdvrp solve`."""
    path = Path(path)
    options = Options(capacity, vehicles, max_duration, max_distance, service_time, speed, round, decimal)
    found = _parse(path, options)
    if matrix is not None:
        found.matrix = _read_matrix(Path(matrix), found, options)
    return assemble(path.stem, found, options)


def read_solution(path: PathLike, instance: Instance) -> Solution:
    """Read a JSON, `.res` or `.sol` solution of the instance, without judging it."""
    text, source = read_text(Path(path)), str(path)
    if text.lstrip().startswith(("{", "[")):
        return json_solution.from_document(json_solution.load(text, source), source)
    for kind in (vrplib_solution, cordeau):
        if kind.looks_like_solution(text):
            solution: Solution = kind.parse_solution(text, source, instance)
            return solution
    raise InputError(f"{source}: this is not a solution in JSON, Cordeau's .res or VRPLIB's .sol.")


def _parse(path: Path, options: Options) -> ParsedInstance:
    data, source = read_bytes(path), str(path)
    if not data.startswith((_ZIP, _OLD_EXCEL)):
        text = decode(data, path)
        if not text.strip():
            raise InputError(f"{source}: the file is empty.")
        if looks_like_vrplib(text):
            return vrplib_instance.parse_instance(text, source, options)
        if cordeau.looks_like_instance(text):
            return cordeau.parse_instance(text, source, options)
    return tables.parse_tables(_sheets(data, path, columns.header_score, tables.MAX_ROWS, 256), source, options)


def _sheets(data: bytes, path: Path, score: Callable[[list[str]], int], rows: int, width: int | None) -> list[Sheet]:
    if data.startswith(_OLD_EXCEL):
        raise InputError(f"{path}: this is an old .xls workbook, or one with a password. Save it as plain xlsx or CSV.")
    if data.startswith(_ZIP):
        from mdvrp.formats.xlsx_sheets import read_xlsx

        return read_xlsx(data, str(path), rows, width)
    return [read_csv(decode(data, path), str(path), score, rows)]


def _read_matrix(path: Path, found: ParsedInstance, options: Options) -> Floats:
    require_matrix_size(len(found.customers) + len(found.depots), found.source)
    places = matrix.places_by_id(found.customers + found.depots)
    sheets = _sheets(read_bytes(path), path, lambda cells: matrix.header_score(cells, places), _MAX_MATRIX_ROWS, None)
    sheets = [sheet for sheet in sheets if sheet.rows]
    if len(sheets) != 1:
        raise InputError(f"{path}: a matrix file needs exactly one sheet with values, not {len(sheets)}.")
    return matrix.parse_matrix(sheets[0], places, options)
