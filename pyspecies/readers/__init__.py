"""From a file to frequency tables: bytes, then text, then a sheet of cells, then a layout."""

from __future__ import annotations

import os
from pathlib import Path

from pyspecies.errors import InputError
from pyspecies.options import check_choice
from pyspecies.readers.decoding import read_text
from pyspecies.readers.delimited import split_cells
from pyspecies.readers.layouts import LAYOUTS, Rows, read_rows
from pyspecies.readers.sheet import find_sheet
from pyspecies.table import FrequencyTable

__all__ = ["read"]


def read(source: str | os.PathLike[str], *, layout: str | None = None) -> dict[str, FrequencyTable]:
    """Read a frequency table or a list of abundances from delimited text.

    Parameters
    ----------
    source : path, or "-" for standard input
    layout : {"frequencies", "abundances"}, optional
        Needed only where the file could be either.

    Returns
    -------
    dict
        The table, under the file's name less its extension. Its ``notes`` say how it was read.

    Raises
    ------
    InputError
        With the file, the line and the cause.
    """
    return {name: rows.table for name, rows in read_as_written(source, layout=layout).items()}


def read_as_written(
    source: str | os.PathLike[str], *, layout: str | None = None
) -> dict[str, Rows]:
    """:func:`read`, keeping the rows as the file has them beside each table."""
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"read takes a path, not {type(source).__name__}")
    if layout is not None:
        layout = check_choice("layout", layout, LAYOUTS)
    path = None if source == "-" else Path(source)
    try:
        rows = read_rows(find_sheet(*split_cells(read_text(path))), layout)
    except InputError as error:
        raise InputError(f"{path or 'standard input'}: {error}") from None
    return {path.stem if path else "stdin": rows}
