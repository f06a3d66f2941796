"""From text to lines of cells."""

from __future__ import annotations

import csv
import io
import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from pyspecies.errors import InputError
from pyspecies.readers.cells import is_number

# In order of preference: a comma inside a cell is far commoner than a tab or a semicolon.
_DELIMITERS = ("\t", ";", ",", "|", " ")
_ONE_COLUMN = "\x1f"  # occurs in no text file
_SAMPLE_LINES = 200


class Line(NamedTuple):
    """The trimmed cells of a line that is not blank, and its number in the file."""

    number: int
    cells: list[str]


def split_cells(text: str) -> tuple[list[Line], str]:
    """Find the delimiter, and split the text by it."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if declared := re.match(r'"?sep=(.)"?\n', text):  # Excel's hint
        text, delimiter = text[declared.end() - 1 :], declared[1]
    else:
        scores = {each: _data_lines(text, each) for each in (*_DELIMITERS, _ONE_COLUMN)}
        best = max(scores.values())
        delimiter = next((each for each, score in scores.items() if 2 * score > best), ",")
    return list(_lines(text, delimiter)), delimiter


def _lines(text: str, delimiter: str) -> Iterator[Line]:
    if delimiter == " ":
        text = text.replace("\t", " ")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if any("\n" in cell and re.search(r"\d[ \t]*\n|\n[ \t]*\d", cell) for cell in cells):
                raise csv.Error("a quotation mark is not closed")  # it has swallowed other rows
            if any(trimmed := [cell.strip() for cell in cells]):
                yield Line(number, trimmed)
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {number}: {error}") from None


def _data_lines(text: str, delimiter: str) -> int:
    """How many of the first lines this delimiter turns into rows that hold a number."""
    least = 1 if delimiter == _ONE_COLUMN else 2
    try:
        lines = list(itertools.islice(_lines(text[:100_000], delimiter), _SAMPLE_LINES))
    except InputError as error:
        if "not closed" in str(error):
            raise
        return 0
    return sum(len(cells) >= least and any(map(is_number, cells)) for _, cells in lines)
