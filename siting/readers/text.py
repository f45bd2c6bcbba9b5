"""Open text in whatever encoding it was saved."""

import codecs
import gzip
import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TextIO, cast

from siting.errors import InputError, warn

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@contextmanager
def open_bytes(path: Path) -> Iterator[IO[bytes]]:
    """Open a file, unpacking it if it is gzipped."""
    try:
        with path.open("rb") as file:
            packed = file.read(2) == b"\x1f\x8b"
            file.seek(0)
            yield cast(IO[bytes], gzip.GzipFile(fileobj=file)) if packed else file
    except (OSError, EOFError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path} cannot be read ({cause}). Check the path, or copy the file again.") from None


def _decodes(path: Path, encoding: str) -> bool:
    decoder = codecs.getincrementaldecoder(encoding)()
    with open_bytes(path) as file:
        try:
            while chunk := file.read(1 << 20):
                decoder.decode(chunk)
            decoder.decode(b"", final=True)
        except UnicodeError:
            return False
    return True


def detect_encoding(path: Path) -> str:
    """Name a text file's encoding, with a warning where nothing in the file settles it."""
    with open_bytes(path) as file:
        start = file.read(4096)
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    if b"\0" in start.rstrip(b"\0"):
        raise InputError(f"{path} is not a text file. Save it as CSV, or check that it is the right file.")
    if _decodes(path, "utf-8"):
        return "utf-8"
    warn(f"{path.name} is not UTF-8, so it was read as Windows-1252. If letters look wrong, save it as UTF-8.")
    return "cp1252" if _decodes(path, "cp1252") else "latin-1"


@contextmanager
def open_text(path: Path, encoding: str | None = None) -> Iterator[TextIO]:
    """Open a text file, with every kind of line end turned into a newline."""
    encoding = encoding or detect_encoding(path)
    try:
        with open_bytes(path) as file:
            yield io.TextIOWrapper(file, "utf-8-sig" if codecs.lookup(encoding).name == "utf-8" else encoding)
    except UnicodeError as error:
        raise InputError(f"{path} is not {encoding} throughout ({error}). Save it as UTF-8.") from None
    except LookupError as error:
        if type(error) is not LookupError:
            raise
        raise InputError(f"'{encoding}' is not a known encoding. Try utf-8, cp1252 or cp1256.") from None


def read_text(path: Path, most: int) -> str:
    """Return a small file's text, refusing one of more than `most` characters."""
    with open_text(path) as file:
        text = file.read(most + 1)
    if len(text) > most:
        raise InputError(f"{path} is over the limit of {most:,} characters. Check that it is the right file.")
    return text.rstrip("\0\x1a")
