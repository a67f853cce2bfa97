"""Recognises a file by its content, and hands it to its format's parser."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from mdvrp.errors import InputError
from mdvrp.files import PathLike, decode, read_bytes
from mdvrp.formats import cordeau, edited_stops, json_solution, road_json, solomon, vrplib_instance, vrplib_solution
from mdvrp.formats.assemble import assemble
from mdvrp.formats.foreign import refuse_foreign_bytes, refuse_foreign_text
from mdvrp.formats.options import Options, options_from
from mdvrp.formats.parsed import ParsedInstance
from mdvrp.formats.tables import columns, sites
from mdvrp.formats.tables import matrix as matrices
from mdvrp.formats.tables.csv_sheet import stream_csv
from mdvrp.formats.tables.sheet import Sheet, held
from mdvrp.formats.text_file import TextFile
from mdvrp.formats.vrplib_blocks import looks_like_vrplib
from mdvrp.model.instance import Instance
from mdvrp.model.solution import Solution

_ZIP = b"PK\x03\x04"
_MOST_COLUMNS = 256


def read(
    path: PathLike,
    *,
    matrix: PathLike | None = None,
    depots: PathLike | None = None,
    fleet: PathLike | None = None,
    durations: PathLike | None = None,
    **flags: Any,
) -> Instance:
    """Read a Cordeau, Solomon, VRPLIB, CSV or xlsx instance. The keywords are the flags of `mdvrp solve`."""
    options = options_from(**flags)
    found, titles = _parse(_open(path, options), depots, fleet, options, has_matrix=matrix is not None)
    try:
        if matrix is not None:
            titles += _read_matrix(matrix, found, options, ("distance",) if durations else ("distance", "duration"))
        if durations is not None:
            titles += _read_matrix(durations, found, options, ("duration",))
    except InputError as error:
        found.problems.messages |= dict.fromkeys(str(error).splitlines())
        found.problems.raise_any()
    with found.problems.noted():
        options.meanings.require_all_used(found.source, titles)
    return assemble(Path(path).stem, found, options)


def read_solution(path: PathLike, instance: Instance) -> Solution:
    """Read a JSON, `.res` or `.sol` solution, or a stop list, of the instance, without judging it."""
    data, source = read_bytes(Path(path)), str(path)
    if data.startswith(_ZIP):
        return edited_stops.parse_workbook(data, source, instance)
    text = decode(data, Path(path))
    if text.lstrip().startswith(("{", "[")):
        return json_solution.from_document(json_solution.load(text, source), source)
    for kind in (vrplib_solution, cordeau, edited_stops):
        if kind.looks_like_solution(text):
            solution: Solution = kind.parse_solution(text, source, instance)
            return solution
    raise InputError(f"{source}: this is not a solution in JSON, Cordeau's .res or VRPLIB's .sol, nor a stop list.")


def _open(path: PathLike, options: Options, may_be_json: bool = False) -> TextFile:
    file = TextFile(Path(path), options.encoding)
    refuse_foreign_bytes(file.start, file.source)
    if not file.start.startswith(_ZIP):
        if not file.head.strip():
            raise InputError(f"{file.source}: the file is empty.")
        if not (may_be_json and road_json.looks_like_json(file.head)):
            refuse_foreign_text(file.head, file.source)
    return file


def _parse(
    file: TextFile, depots: PathLike | None, fleet: PathLike | None, options: Options, has_matrix: bool
) -> tuple[ParsedInstance, list[str]]:
    head = "" if file.start.startswith(_ZIP) else file.head
    is_vrplib = looks_like_vrplib(head)
    if is_vrplib or solomon.looks_like_instance(head) or cordeau.looks_like_instance(head):
        for name in (name for name, given in (("depots", depots), ("fleet", fleet)) if given is not None):
            raise InputError(f"{file.source} has its own {name}, so --{name} cannot be used with it.")
        if solomon.looks_like_instance(head):
            return solomon.parse_instance("".join(file.lines()), file.source), []
        if is_vrplib:
            return vrplib_instance.parse_instance(file.lines(), file.source, options), []
        return cordeau.parse_instance("".join(file.lines()), file.source, options), []

    def tables_of(each: TextFile) -> list[Sheet]:
        score = partial(columns.header_score, meanings=options.meanings)
        return [held(sheet, sites.MAX_ROWS) for sheet in _sheets(each, score, sites.MAX_ROWS, _MOST_COLUMNS)]

    depot_sheets, fleet_sheets = ([] if each is None else tables_of(_open(each, options)) for each in (depots, fleet))
    return sites.parse_tables(tables_of(file), depot_sheets, fleet_sheets, file.source, options, has_matrix)


def _sheets(file: TextFile, score: Callable[[list[str]], int], rows: int | None, width: int | None) -> list[Sheet]:
    if file.start.startswith(_ZIP):
        from mdvrp.formats.tables.xlsx_sheets import read_xlsx

        return read_xlsx(file.data(), file.source, rows, width)
    return [stream_csv(file.head, file.lines, file.source, score)]


def _read_matrix(path: PathLike, found: ParsedInstance, options: Options, wanted: tuple[str, ...]) -> list[str]:
    file = _open(path, options, may_be_json=True)
    if not file.start.startswith(_ZIP) and road_json.looks_like_json(file.head):
        road_json.read_roads("".join(file.lines()), file.source, found, tuple(f"{each}s" for each in wanted))
        return []
    places = matrices.places_of(found)
    score = partial(matrices.header_score, places=places, meanings=options.meanings, first=wanted[0])
    sheets = [sheet for sheet in _sheets(file, score, None, None) if any(True for _ in sheet.rows)]
    if len(sheets) != 1:
        raise InputError(f"{file.source}: a matrix file needs exactly one sheet with values, not {len(sheets)}.")
    return matrices.read_matrix(sheets[0], found, places, options, wanted)
