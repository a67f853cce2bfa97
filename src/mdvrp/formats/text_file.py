"""A user's file as text. A large one is read line by line, so that it is never in memory whole."""

import codecs
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import BinaryIO

from mdvrp.errors import InputError, InputWarning
from mdvrp.files import marked_encoding, read_bytes
from mdvrp.limits import MAX_FILE_BYTES, require_at_most

HEAD_BYTES = 1_000_000
_STREAM_FROM = 16_000_000
_CANDIDATES = ["gb18030", "big5", "cp932", "cp949", "cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp1252"]


class TextFile:
    def __init__(self, path: Path, encoding: str | None = None) -> None:
        self.path, self.source, self._given = path, str(path), encoding
        try:
            size = path.stat().st_size
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}.") from error
        require_at_most(size, MAX_FILE_BYTES, "bytes", self.source)
        self._data = None if size >= _STREAM_FROM else read_bytes(path)  # a pipe can be read only once
        with self._open() as file:
            self.start = file.read(HEAD_BYTES)

    def _open(self) -> BinaryIO:
        try:
            return self.path.open("rb") if self._data is None else io.BytesIO(self._data)
        except OSError as error:
            raise InputError(f"{self.path}: cannot be read: {error.strerror}.") from error

    def data(self) -> bytes:
        return read_bytes(self.path) if self._data is None else self._data

    @cached_property
    def encoding(self) -> str:
        """A byte-order mark is surer than the user's word, which may be meant for another of their files."""
        if encoding := marked_encoding(self.start) or self._given:
            return encoding
        decoder = codecs.getincrementaldecoder("utf-8")()
        with self._open() as file:
            try:
                while chunk := file.read(HEAD_BYTES) + file.readline(HEAD_BYTES):
                    decoder.decode(sample := chunk)
                decoder.decode(b"", final=True)
            except UnicodeError:
                if b"\0" in sample:
                    raise InputError(f"{self.source}: this is not a text file, or it is damaged.") from None
                guess = guess_encoding(sample)
                warnings.warn(
                    f"{self.source}: the file is not UTF-8, so its encoding is a guess: {guess}. "
                    "If names look wrong, give --encoding.",
                    InputWarning,
                    stacklevel=2,
                )
                return guess
        return "utf-8"

    def lines(self) -> Iterator[str]:
        """Each ends in a Unix line end, but perhaps the last."""
        with io.TextIOWrapper(self._open(), self.encoding) as file:
            try:
                for number, line in enumerate(file):
                    if "\0" in line:
                        raise InputError(f"{self.source}: this is not a text file, or it is damaged.")
                    yield (line if number else line.lstrip("\ufeff")).rstrip("\x1a")
            except UnicodeError as error:
                raise InputError(f"{self.source}: this is not text in {self.encoding}. Give its --encoding.") from error

    @cached_property
    def head(self) -> str:
        """The first lines."""
        kept, size = [], 0
        for line in self.lines():
            kept.append(line[:HEAD_BYTES])
            if (size := size + len(line)) >= HEAD_BYTES:
                break
        return "".join(kept)


def guess_encoding(data: bytes) -> str:
    """A few names are too little for a detector, so two clear patterns come first."""
    runs = re.findall(rb"([a-z]?)([\x80-\xff]+)(?=([a-z]?))", data)
    lengths = [len(run) for _, run, _ in runs]
    # Accents stand alone within Latin words. Other scripts come in runs.
    is_western = max(lengths) <= 3 and (any(length % 2 for length in lengths) or all(a or z for a, _, z in runs))
    if not is_western:
        from charset_normalizer import from_bytes

        best = from_bytes(b" ".join(re.findall(rb"[\x80-\xff][\x40-\xff]*", data)), cp_isolation=_CANDIDATES).best()
        with suppress(UnicodeError):
            # Korean is valid GB 2312 too, but keeps to the first third of its common characters.
            if data.decode("gb2312") and not (best and best.encoding == "cp949" and _is_hangul(data)):
                return "gb18030"
        for encoding in (*([best.encoding] if best else []), "gb18030"):
            with suppress(UnicodeError):
                return data.decode(encoding) and encoding
    with suppress(UnicodeError):
        return data.decode("cp1252") and "cp1252"
    return "mac-roman"


def _is_hangul(data: bytes) -> bool:
    letters = {letter for letter in data.decode("cp949", "replace") if not letter.isascii()}
    return len(letters) > 5 and all("가" <= letter <= "힣" for letter in letters)
