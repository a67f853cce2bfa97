"""The syntax of a VRPLIB file: keywords and sections, in any order.

The `vrplib` package's own parser drops node ids and line numbers, and wants keywords before sections.
"""

import re
from dataclasses import dataclass, field

import numpy as np

from mdvrp.errors import InputError
from mdvrp.formats.numbers import NumberStyle, shorten
from mdvrp.model.travel import Floats

_HEADING = re.compile(r"([A-Za-z][A-Za-z0-9_]*)\s*[:=]?\s*(.*)")
_NOT_HEADINGS = ("NAN", "INF", "INFINITY")


@dataclass
class Block:
    """A keyword with its value, or a section with its lines."""

    name: str
    where: str
    value: str
    lines: list[tuple[str, str]] = field(default_factory=list)  # each with its place

    def numbers(self) -> Floats:
        """All of a section's values, however they are wrapped."""
        rows = [np.zeros(0)]
        for where, line in self.lines:
            try:
                row = np.array(line.split(), dtype=np.float64)
            except ValueError:
                row = np.array([np.nan])
            if not np.isfinite(row).all():
                style = NumberStyle(".", only_as_decimal=True)
                row = np.array([style.parse(text, f"a value of {self.name}", where) for text in line.split()])
            rows.append(row)
        return np.concatenate(rows)


def looks_like_vrplib(text: str) -> bool:
    return bool(re.search(r"(?im)^[ \t]*(DIMENSION[ \t]*[:= ][ \t]*\S+|[A-Z_]+_SECTION[ \t:]*)[ \t]*$", text[:100_000]))


def split_blocks(text: str, source: str) -> dict[str, Block]:
    blocks: dict[str, Block] = {}
    section = None
    for number, raw in enumerate(text.split("\n"), start=1):
        line, where = raw.strip(), f"{source}, line {number}"
        if not line or line.startswith("#"):
            continue
        heading = _HEADING.fullmatch(line)
        if heading is None or heading[1].upper() in _NOT_HEADINGS:
            if section is None:
                raise InputError(f"{where}: {shorten(line)} is neither a keyword nor part of a section.")
            section.lines.append((where, line))
            continue
        name = heading[1].upper()
        if name == "EOF":
            section = None
            continue
        if name in blocks and name != "COMMENT":
            raise InputError(f"{where}: {name} appears a second time.")
        block = blocks[name] = Block(name, where, heading[2])
        section = block if name.endswith("_SECTION") else None
        if section is not None and block.value:
            section.lines.append((where, block.value))
    return blocks
