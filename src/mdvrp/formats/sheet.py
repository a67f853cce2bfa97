"""A grid of cells, whether it came from CSV, xlsx or a data frame."""

from collections.abc import Iterable
from typing import NamedTuple

Cell = str | float  # text, or a number that the source stored as one


class Row(NamedTuple):
    where: str
    cells: list[Cell]  # without the empty ones at the end


class Sheet(NamedTuple):
    name: str
    source: str
    rows: list[Row]  # without the empty ones
    usual_decimal: str = "."


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.0f}" if cell.is_integer() else f"{cell:.15g}"


def append_row(rows: list[Row], where: str, given: Iterable[Cell]) -> None:
    cells = [cell.strip().strip("\u200b\ufeff") if isinstance(cell, str) else cell for cell in given]
    while cells and cells[-1] == "":
        cells.pop()
    if cells:
        rows.append(Row(where, cells))
