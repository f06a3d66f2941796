"""From a file's bytes to its text."""

from __future__ import annotations

import codecs
import re
import sys
from pathlib import Path

from pyspecies.errors import InputError

MAX_BYTES = 64 * 2**20

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook or a zip archive; save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "a workbook; save the sheet as CSV",
    b"\x1f\x8b": "compressed; unpack it first",
}


def read_text(path: Path | None) -> str:
    """The text of a file, or of standard input."""
    try:
        if path is None:
            data = sys.stdin.buffer.read(MAX_BYTES + 1) if sys.stdin else b""
        else:
            with path.open("rb") as file:
                data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror})") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_BYTES // 2**20} MiB")
    for start, kind in _NOT_TEXT.items():
        if data.startswith(start):
            raise InputError(f"the file is {kind}")
    text = _decode(data).rstrip("\x1a").replace("\ufeff", "")
    if re.search(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]", text):
        raise InputError("the file is binary, not text; save it as CSV")
    return text


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data.count(0) > len(data) // 4:  # UTF-16 that has lost its mark
        encoding = "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is not None:
            raise InputError(f"the file is not valid {encoding} at byte {error.start}") from None
    # Some legacy code page. Which one cannot matter: digits are alike in all of them, and Latin-1
    # keeps different labels different.
    return data.decode("latin-1")
