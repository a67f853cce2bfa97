"""An Excel workbook to sheets."""

import datetime
import io
import re
import warnings
import zipfile
from typing import Any

from mdvrp.errors import InputError
from mdvrp.formats.sheet import Cell, Row, Sheet, append_row
from mdvrp.limits import MAX_UNPACKED_XLSX_BYTES, require_at_most

EXCEL_ROWS = 1_048_576
UNCALCULATED = "a formula without a saved result"


def read_xlsx(data: bytes, source: str, max_rows: int, max_columns: int | None) -> list[Sheet]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(entry.file_size for entry in archive.infolist())
        require_at_most(unpacked, MAX_UNPACKED_XLSX_BYTES, "unpacked bytes", source)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results) for results in (True, False)
            )
            return [
                _read_sheet(sheet, formulas[sheet.title], source, max_rows, max_columns)
                for sheet in values.worksheets
                if sheet.sheet_state == "visible"
            ]
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its ZIP and XML parsers raise
        raise InputError(f"{source}: this is not a readable xlsx workbook. Save it again as xlsx or CSV.") from error


def _read_sheet(sheet: Any, formulas: Any, source: str, max_rows: int, max_columns: int | None) -> Sheet:
    source = f"{source}, sheet '{sheet.title}'"
    # The size that a workbook declares is often wrong.
    sheet.reset_dimensions()
    formulas.reset_dimensions()
    rows: list[Row] = []
    for number, (cells, written) in enumerate(zip(sheet.iter_rows(), formulas.iter_rows(), strict=True), start=1):
        if number > EXCEL_ROWS or len(rows) > max_rows:
            raise InputError(f"{source}: the sheet has more rows than the limit of {min(max_rows, EXCEL_ROWS):,}.")
        append_row(rows, f"{source}, row {number}", list(map(_cell, cells[:max_columns], written)))
    return Sheet(sheet.title, source, rows)


def _cell(cell: Any, written: Any) -> Cell:
    value = cell.value
    if value is None:
        return UNCALCULATED if written.data_type == "f" and cell.data_type == "n" else ""
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if float(value).is_integer() and re.fullmatch("00+", cell.number_format or ""):
        return f"{value:0{len(cell.number_format)}.0f}"  # an id shown as 007
    return float(value)
