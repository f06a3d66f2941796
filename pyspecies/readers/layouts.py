"""Decide whether a sheet holds frequencies or abundances, and read it as that."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

from pyspecies.errors import InputError
from pyspecies.readers import headers
from pyspecies.readers.cells import open_count, parse_count
from pyspecies.readers.delimited import Line
from pyspecies.readers.sheet import Sheet
from pyspecies.table import FrequencyTable

LAYOUTS = {
    "frequencies": "frequencies",
    "frequency": "frequencies",
    "abundances": "abundances",
    "abundance": "abundances",
}
_SETTLE = "say which with --layout frequencies or --layout abundances (layout= in Python)"


@dataclass(frozen=True)
class Rows:
    """A table, and its ``(j, n_j)`` rows as they were written: R's answers depend on those."""

    table: FrequencyTable
    written: tuple[tuple[int, int], ...]


def read_rows(sheet: Sheet, layout: str | None) -> Rows:
    """Read a sheet in the given layout, or in the only one that it can have."""
    if sheet.width > 2:
        sheet = _two_columns(sheet)
    sheet = _without_total(_counts_last(sheet))
    if (layout or _layout_of(sheet)) == "abundances":
        return _abundances(sheet)
    if sheet.width < 2:
        raise InputError("a frequency table needs two columns, j and n_j, but this has one")
    return _frequencies(sheet)


def _two_columns(sheet: Sheet) -> Sheet:
    """Keep the two columns that the header names, if the others can only be remarks."""
    names = [headers.key(name) for name in sheet.header or []]
    for kinds in ((headers.TIMES, headers.SPECIES_SEEN), (headers.LABEL, headers.COUNT)):
        found = [[c for c, name in enumerate(names) if name in kind] for kind in kinds]
        if any(len(columns) != 1 for columns in found):
            continue
        kept = [columns[0] for columns in found]
        others = [c for c in range(sheet.width) if c not in kept]
        # Numbers elsewhere, a column of sites or a repeated first cell may mean several samples.
        repeated = len({row.cells[kept[0]] for row in sheet.rows}) < len(sheet.rows)
        if not repeated and not any(
            sheet.is_numeric(c) or names[c] in headers.SAMPLE for c in others
        ):
            rows = [Line(row.number, [row.cells[c] for c in kept]) for row in sheet.rows]
            note = f"Only columns {kept[0] + 1} and {kept[1] + 1} were read."
            return Sheet([names[c] for c in kept], rows, sheet.delimiter, (*sheet.notes, note))
    raise InputError(
        f"line {sheet.rows[0].number}: {sheet.width} columns; expected j and n_j, a name and a "
        "count, or counts alone, for one sample"
    )


def _counts_last(sheet: Sheet) -> Sheet:
    """Swap the columns of a sheet that has the counts first."""
    if sheet.width < 2:
        return sheet
    first, second = map(headers.key, sheet.header or ["", ""])
    if sheet.is_numeric(0) and sheet.is_numeric(1):
        swap = first in headers.SPECIES_SEEN or second in headers.TIMES
        swap |= first in headers.COUNT and second in headers.LABEL - {"species", "taxa"}
    else:
        named = second in headers.COUNT | headers.SPECIES_SEEN or first in headers.TIMES
        swap = sheet.is_numeric(0) and not named
    if not swap:
        return sheet
    rows = [Line(row.number, row.cells[::-1]) for row in sheet.rows]
    return replace(sheet, header=sheet.header and sheet.header[::-1], rows=rows)


def _without_total(sheet: Sheet) -> Sheet:
    """Drop a first or last row that is named as a total, or not named, and holds the sum."""
    if sheet.width < 2 or len(sheet.rows) < 2:
        return sheet
    for row, others in ((sheet.rows[-1], sheet.rows[:-1]), (sheet.rows[0], sheet.rows[1:])):
        name = row.cells[0]
        if name and headers.key(name) not in headers.TOTALS:
            continue
        total = sum(_counts(sheet, others))
        if _counts(sheet, [row]) == [total]:
            note = f"Line {row.number} is a total, and was set aside."
            return replace(sheet, rows=others, notes=(*sheet.notes, note))
        if "total" in headers.key(name) and row is sheet.rows[-1]:
            raise InputError(
                f"line {row.number}: {name!r} is not the sum of the rows above, {total:,}; mend "
                "or remove it, or move it up if it is a species"
            )
    return sheet


def _layout_of(sheet: Sheet) -> str:
    names = [headers.key(name) for name in sheet.header or []]
    if names and (names[0] in headers.TIMES or names[-1] in headers.SPECIES_SEEN):
        return "frequencies"
    if sheet.width == 1:
        return "abundances"
    firsts = [row.cells[0] for row in sheet.rows]
    if not sheet.is_numeric(0):
        if all(re.fullmatch(r"[fn]_?\d+|\d+ ?[-–] ?\d+|\d+\+?", name) for name in firsts):
            raise InputError(
                "the first column looks like classes of counts, not names; write each as one whole "
                "number j, or pass --layout abundances if they are names"
            )
        return "abundances"
    if names and (names[0] in headers.LABEL or names in (["", "x"], ["", "0"])):
        return "abundances"
    if not names or all(name in headers.COUNT or name.isdecimal() for name in names):
        times = _times(sheet)[0]
        if all(a < b for a, b in itertools.pairwise(times)):
            return "frequencies"
    raise InputError(f"two columns of numbers could be j and n_j, or an ID and a count; {_SETTLE}")


def _counts(sheet: Sheet, rows: Iterable[Line]) -> list[int]:
    return [parse_count(row.cells[-1], row.number, sheet.delimiter) for row in rows]


def _times(sheet: Sheet) -> tuple[list[int], bool]:
    """The column ``j``, and whether its largest value means "or more"."""
    times = [
        parse_count(open_count(row.cells[0]) or row.cells[0], row.number, sheet.delimiter)
        for row in sheet.rows
    ]
    opened = [
        (row, j) for row, j in zip(sheet.rows, times, strict=True) if open_count(row.cells[0])
    ]
    for row, j in opened:
        if sum(other >= j for other in times) > 1:
            raise InputError(f'line {row.number}: only the largest count can mean "or more"')
    return times, bool(opened)


def _frequencies(sheet: Sheet) -> Rows:
    times, open_ended = _times(sheet)
    species = _counts(sheet, sheet.rows)
    reading = "Read as frequencies: a count j, then the number of species seen j times."
    if sheet.header is None:
        reading += " There is no header; if the first column holds IDs, use the abundances layout."
    rows = tuple(zip(times, species, strict=True))
    table = FrequencyTable.from_frequencies(rows, open_ended=open_ended)
    return Rows(replace(table, notes=(reading, *sheet.notes, *table.notes)), rows)


def _abundances(sheet: Sheet) -> Rows:
    notes = ["Read as abundances: one count a species.", *sheet.notes]
    counts = _counts(sheet, sheet.rows)
    first = sheet.rows[0]
    if sheet.width == 2:
        if sheet.header is None and headers.key(first.cells[0]) in headers.LABEL:
            raise InputError(
                f"line {first.number}: this could be a header or a species; start the file with "
                "a header whose names are not numbers, such as species,count"
            )
        are_species = sheet.header is not None and headers.key(sheet.header[0]) in headers.LABEL
        tally: Counter[str] = Counter()
        for row, count in zip(sheet.rows, counts, strict=True):
            if not row.cells[0]:
                raise InputError(f"line {row.number}: the species has no name")
            if row.cells[0] in tally and not are_species:
                raise InputError(
                    f"line {row.number}: {row.cells[0][:40]!r} occurs twice; to add such rows up, "
                    "head that column 'species', and if it does not name species, remove it"
                )
            tally[row.cells[0]] += count
        if len(tally) < len(counts):
            notes.append("Rows with the same name were added up.")
        counts = list(tally.values())
    elif (blank := sheet.rows[-1].number - first.number + 1 - len(counts)) > 0:
        notes.append(f"Lines between the counts that hold none were skipped: {blank:,}.")
    if len(counts) > 3 and 2 * counts[-1] == sum(counts) > 0:
        notes.append("The last count is the sum of the others. It was kept; remove it if a total.")
    table = FrequencyTable.from_abundances(counts)
    return Rows(replace(table, notes=tuple(notes)), tuple(table))
