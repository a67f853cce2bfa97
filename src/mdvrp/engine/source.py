"""Fingerprints of code. They key the compile cache, and tell the workflow whose runs an edit outdates."""

import ast
import hashlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).parents[1]


def hash_files(paths: Iterable[Path]) -> str:
    """Line ends play no part, since a checkout on Windows may change them."""
    digests = sorted(hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).digest() for path in paths)
    return hashlib.sha256(b"".join(digests)).hexdigest()[:16]


def with_imports(paths: Iterable[Path], roots: Iterable[Path], within: Iterable[Path] = ()) -> set[Path]:
    """The files, and all that they import from below `roots`. If `within` names folders, only from those."""
    found, waiting, roots, within = set(), list(paths), list(roots), list(within)
    looked_up: set[tuple[str, int]] = set()
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            names = set(_imports(path.read_bytes())) - looked_up
            looked_up |= {(name, level) for name, level in names if not level}  # these mean the same in every file
            imported = (file for name, level in names for file in _files_of(name, level, path, roots))
            waiting += [file for file in imported if not within or any(map(file.is_relative_to, within))]
    return found


@cache
def solver_hash(folder: Path) -> str:
    """A solver's own files and what they use of the engine: nothing that a new solver or attribute touches."""
    return hash_files(with_imports(folder.rglob("*.py"), [PACKAGE.parent], [folder, PACKAGE / "engine"]))


@lru_cache(1024)
def _imports(code: bytes) -> list[tuple[str, int]]:
    """Each with its level: 0 if it is absolute."""
    found: list[tuple[str, int]] = []
    with suppress(SyntaxError, ValueError):  # whoever imports the file will say so
        statements: list[Any] = list(ast.parse(code).body)
        while statements:
            node = statements.pop()
            if isinstance(node, ast.Import):
                found += [(alias.name, 0) for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                module = node.module or ""
                found += [(name, node.level) for name in (module, *(f"{module}.{each.name}" for each in node.names))]
            for block in ("body", "orelse", "handlers", "finalbody", "cases"):
                statements += getattr(node, block, [])
    return found


def _files_of(module: str, level: int, importer: Path, roots: list[Path]) -> Iterator[Path]:
    for root in importer.parents[level - 1 : level] if level else roots:
        stem = root.joinpath(*module.split("."))
        yield from (file for file in (Path(f"{stem}.py"), stem / "__init__.py") if file.is_file())
