"""Reading and writing files, with errors that name the file."""

import codecs
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from mdvrp.errors import InputError
from mdvrp.limits import MAX_FILE_BYTES, require_at_most

PathLike = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    try:
        require_at_most(path.stat().st_size, MAX_FILE_BYTES, "bytes", str(path))
        with path.open("rb") as file:
            # A pipe reports no size.
            data = file.read() if path.is_file() else file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from error
    require_at_most(len(data), MAX_FILE_BYTES, "bytes", str(path))
    return data


def decode(data: bytes, path: Path) -> str:
    """Text in any encoding that Excel and Notepad write, with Unix line ends."""
    marked = marked_encoding(data)
    for encoding in [marked] if marked else ["utf-8", "cp1252", "mac-roman"]:
        with suppress(UnicodeError):
            text = data.decode(encoding)
            if "\0" not in text:
                return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(f"{path}: this is not a text file, or it is damaged.")


def marked_encoding(data: bytes) -> str | None:
    """What a byte-order mark, or the zeros of UTF-16, give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if data[1:8:2] == b"\0\0\0\0":
        return "utf-16-le"
    if data[0:8:2] == b"\0\0\0\0":
        return "utf-16-be"
    return None


def read_text(path: Path) -> str:
    return decode(read_bytes(path), path)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch file that takes the place of `path` only once it is whole."""
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        if target.exists():
            scratch.chmod(target.stat().st_mode)
        scratch.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_file(path: Path, content: str | bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content.encode(errors="replace") if isinstance(content, str) else content)


def require_writable(path: Path) -> None:
    """Find out before a long search, and leave no trace."""
    probe = Path(os.path.realpath(path)).with_name(f".{secrets.token_hex(8)}.part")
    try:
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise InputError(f"{path}: cannot be written: it is read-only, or not a plain file.")
        probe.touch()
        probe.unlink()
    except FileNotFoundError as error:
        raise InputError(f"{path}: cannot be written: the folder {path.parent} does not exist.") from error
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from error
