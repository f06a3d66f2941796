"""From bytes to text, a piece at a time."""

from __future__ import annotations

import codecs
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from pyspecies.errors import InputError
from pyspecies.readers.source import CHUNK, load, opened, peek

#: The longest line of a table, and the longest run without a space in a text.
MAX_LINE = 2**25

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
# Windows-1252, with its five gaps filled, so that different labels always stay different.
_WINDOWS = "".join(bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(256))


class Text:
    """A stream's text. ``guessed`` becomes true if it turns out to be in an unnamed code page."""

    def __init__(self, stream: IO[bytes], encoding: str | None) -> None:
        start = peek(stream)
        encoding = next((name for mark, name in _MARKS if start.startswith(mark)), encoding)
        if encoding is None and start.count(0) > len(start) // 4:  # UTF-16 that has lost its mark
            encoding = "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
        self._stream, self._encoding, self.guessed = stream, encoding, False

    def pieces(self, ends: str = "\n") -> Iterator[str]:
        """The text from its start, with ``\\n`` for every line end, cut after one of ``ends``."""
        rest = returns = ""
        for chunk in self._decoded():
            if _CONTROL.search(chunk):
                raise InputError("the file is binary, not text; save it as CSV")
            chunk = returns + chunk.replace("\ufeff", "").replace("\x1a", "")
            body = chunk.rstrip("\r")  # its line feed may be in the next chunk
            returns = chunk[len(body) :][:2]
            rest += body.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
            if cut := max(map(rest.rfind, ends)) + 1:
                yield rest[:cut]
                rest = rest[cut:]
            if len(rest) > MAX_LINE:
                raise InputError(f"a line is longer than the limit of {MAX_LINE:,} characters")
        yield rest

    def _decoded(self) -> Iterator[str]:
        self._stream.seek(0)
        decoder, self.guessed = codecs.getincrementaldecoder(self._encoding or "utf-8")(), False
        while True:
            data, pending = self._stream.read(CHUNK), decoder.getstate()[0]
            if not self.guessed:
                try:
                    yield decoder.decode(data, final=not data)
                except UnicodeError:
                    if self._encoding is not None:
                        raise InputError(f"the file is not valid {self._encoding}") from None
                    self.guessed, data = True, pending + data
            if self.guessed:
                yield codecs.charmap_decode(data, "strict", _WINDOWS)[0]
            if not data:
                return


def read_text(path: Path) -> str:
    """The whole text of a file."""
    with opened(path) as stream:
        return "".join(Text(io.BytesIO(load(stream)), None).pieces())
