"""Where results go: standard output, or a file that is written whole or not at all."""

from __future__ import annotations

import os
import shutil
import sys
from enum import StrEnum
from pathlib import Path

from pyspecies.errors import InputError


class Format(StrEnum):
    """The forms that results take."""

    TABLE = "table"
    CSV = "csv"
    JSON = "json"


def format_for(output: Path | None) -> Format:
    """The format that a file's extension asks for."""
    suffix = output.suffix.lower() if output else ""
    return {".csv": Format.CSV, ".json": Format.JSON}.get(suffix, Format.TABLE)


def check_output(output: Path | None, source: str | Path | None = None) -> None:
    """Refuse, before any work is done, a file that cannot or must not be written."""
    if output is None:
        return
    if output.is_dir():
        raise InputError(f"cannot write {output}: it is a folder")
    if not output.parent.is_dir():
        raise InputError(f"cannot write {output}: there is no folder {output.parent}")
    if source and output.is_file() and Path(source).is_file() and output.samefile(source):
        raise InputError(f"cannot write {output}: it is the input")


def emit(text: str, output: Path | None = None) -> None:
    """Print ``text``, or write it to ``output``."""
    if output is not None:
        write_whole(output, text)
        return
    encoding = sys.stdout.encoding or "utf-8"
    sys.stdout.write(text.encode(encoding, "backslashreplace").decode(encoding))
    sys.stdout.flush()


def write_whole(path: Path, text: str) -> None:
    """Write a file beside ``path`` and then rename it, so that a failure loses nothing."""
    data = text.encode("utf-8", "backslashreplace")
    target = path.resolve()  # through a link, not over it
    draft = target.with_name(f".pyspecies-{os.urandom(8).hex()}.tmp")
    try:
        if path.exists() and not path.is_file():  # a pipe or a device
            path.write_bytes(data)
            return
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
