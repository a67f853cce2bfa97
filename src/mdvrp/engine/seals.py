"""Checksums beside cached machine code. Numba runs whatever a cache file holds, so a zeroed block would crash it."""

import zlib
from pathlib import Path

from mdvrp.files import write_file


def _checksum(path: Path) -> str:
    return f"{zlib.crc32(path.read_bytes()):08x}"


def drop_damaged(folder: Path, name: str) -> None:
    """Numba compiles anew when a file is missing."""
    for path in folder.glob(f"*{name}*.nbc"):
        stated = path.with_suffix(".crc")
        if not stated.exists() or stated.read_bytes() != _checksum(path).encode():
            path.unlink(missing_ok=True)


def seal(folder: Path, name: str) -> None:
    for path in folder.glob(f"*{name}*.nbc"):
        write_file(path.with_suffix(".crc"), _checksum(path))
