"""Fingerprints of code. They key the compile cache, and tell the workflow whose runs an edit outdates."""

import ast
import hashlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]


def hash_files(paths: Iterable[Path]) -> str:
    """Line ends play no part, since a checkout on Windows may change them."""
    digests = sorted(hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).digest() for path in paths)
    return hashlib.sha256(b"".join(digests)).hexdigest()[:16]


def with_imports(paths: Iterable[Path], roots: Iterable[Path], within: Iterable[Path] = ()) -> set[Path]:
    """The files, and all that they import from below `roots`. If `within` names folders, only from those."""
    found, waiting, roots, within = set(), list(paths), list(roots), list(within)
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            imported = (file for name, level in _imports(path) for file in _files_of(name, level, path, roots))
            waiting += [file for file in imported if not within or any(map(file.is_relative_to, within))]
    return found


@cache
def solver_hash(folder: Path) -> str:
    """A solver's own files and what they use of the engine: nothing that a new solver or attribute touches."""
    return hash_files(with_imports(folder.rglob("*.py"), [PACKAGE.parent], [folder, PACKAGE / "engine"]))


def _imports(path: Path) -> Iterator[tuple[str, int]]:
    with suppress(SyntaxError, ValueError):  # whoever imports the file will say so
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from ((alias.name, 0) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield node.module or "", node.level
                yield from ((f"{node.module or ''}.{alias.name}", node.level) for alias in node.names)


def _files_of(module: str, level: int, importer: Path, roots: list[Path]) -> Iterator[Path]:
    for root in importer.parents[level - 1 : level] if level else roots:
        stem = root.joinpath(*module.split("."))
        yield from (file for file in (Path(f"{stem}.py"), stem / "__init__.py") if file.is_file())
