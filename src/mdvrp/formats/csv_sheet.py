"""CSV text to a sheet, whichever delimiter it uses; and text that is safe in a CSV cell."""

import csv
import io
import re
from collections.abc import Callable
from contextlib import suppress
from itertools import islice

from mdvrp.errors import InputError
from mdvrp.formats.sheet import Row, Sheet, append_row

_DELIMITERS = ",;\t|"
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def as_csv_text(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the text as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def from_csv_text(text: str) -> str:
    return text.removeprefix("'") if _FORMULA.match(text) else text


def read_csv(text: str, source: str, header_score: Callable[[list[str]], int], max_rows: int) -> Sheet:
    """The right delimiter is the one under which some early row scores best as a header."""

    def score(delimiter: str) -> int:
        best = 0
        with suppress(csv.Error):
            for cells in islice(csv.reader(io.StringIO(text[:1_000_000]), delimiter=delimiter), 100):
                best = max(best, header_score(cells))
        return best

    delimiter = max(_DELIMITERS, key=score)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    number = 0
    try:
        for number, cells in enumerate(reader, start=1):
            where = f"{source}, row {number}"
            if any(cell.count("\n") and cell.count(delimiter) >= 2 * len(cells) + 4 for cell in cells):
                raise InputError(f"{where}: a quotation mark opens here and takes in the rows below. Close it.")
            append_row(rows, where, list(cells))
            if len(rows) > max_rows:
                raise InputError(f"{source}: the table has more rows than the limit of {max_rows:,}.")
    except csv.Error as error:
        raise InputError(f"{source}, row {number + 1}: the row cannot be read: {error}.") from error
    return Sheet("", source, rows, usual_decimal="," if delimiter == ";" else ".")
