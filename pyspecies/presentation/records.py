"""Outcomes as records: a frame, CSV or JSON."""

from __future__ import annotations

import csv
import dataclasses
import io
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from pyspecies._version import __version__
from pyspecies.diagnostics import diagnose
from pyspecies.outcomes import Outcome
from pyspecies.registry import METHODS
from pyspecies.result import Estimate
from pyspecies.table import FrequencyTable

#: The version of the JSON results. Fields may be added under it; none is changed or removed.
FORMAT_VERSION = 1

_STEERING = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")

FIGURES = ("estimate", "standard_error", "low", "high", "confidence_level")
COLUMNS = ("sample", "method", "observed", *FIGURES, "status", "options", "note")


def record(outcome: Outcome) -> dict[str, Any]:
    """One outcome as plain values, with its options and notes still apart."""
    job, result = outcome.job, outcome.result
    head = {"sample": job.sample, "method": job.method, "observed": job.table.observed}
    if isinstance(result, Estimate):
        figures = {name: getattr(result, name) for name in FIGURES}
        rest = {"status": result.status, "options": result.options, "notes": result.notes}
        return {**head, **figures, **rest}
    options = {**METHODS[job.method].defaults, **job.options}
    options = {k: v for k, v in options.items() if k != "workers" and v is not None}
    reason = str(result)
    notes = (f"{reason[0].upper()}{reason[1:]}.", *job.table.notes)
    return (
        head | dict.fromkeys(FIGURES) | {"status": "undefined", "options": options, "notes": notes}
    )


def spell_options(options: Mapping[str, Any]) -> str:
    """Options as ``name=value`` pairs, each in the form that ``--option`` takes."""

    def spell(value: Any) -> str:
        if isinstance(value, Iterable) and not isinstance(value, str):
            return ",".join(map(spell, value))
        return str(value).removesuffix(".0")

    return " ".join(f"{name}={spell(value)}" for name, value in options.items())


def to_csv(columns: Any) -> str:
    """A frame, or a mapping of columns, as CSV, at full precision. NaN is an empty cell."""
    cells = {name: [_cell(value) for value in values.tolist()] for name, values in columns.items()}
    rows = (dict(zip(cells, line, strict=True)) for line in zip(*cells.values(), strict=True))
    return csv_text(list(cells), rows)


def _cell(value: Any) -> Any:
    """Text from users' files must not run in a spreadsheet, or steer a terminal."""
    if not isinstance(value, str):
        return None if value != value else value
    value = printable(value)
    return f"'{value}" if value.lstrip().startswith(tuple("=+-@")) else value


def printable(name: object) -> str:
    """A name from a user's file, with anything that would steer a terminal spelled out."""
    text = str(name)
    return text if text.isprintable() else _STEERING.sub(lambda found: ascii(found[0])[1:-1], text)


def to_json(outcomes: Sequence[Outcome]) -> str:
    """The results with their details, and the tables that they came from."""
    tables = {outcome.job.sample: outcome.job.table for outcome in outcomes}
    results = [
        {**record(outcome), "details": getattr(outcome.result, "details", None)}
        for outcome in outcomes
    ]
    samples = [
        {"sample": name, **table_record(table), "diagnostics": diagnose(table)}
        for name, table in tables.items()
    ]
    return json_text({"pyspecies": __version__, "samples": samples, "results": results})


def table_record(table: FrequencyTable) -> dict[str, Any]:
    """A table as plain values."""
    return {"frequencies": list(table), "open_ended": table.open_ended, "notes": table.notes}


def csv_text(columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> str:
    """Rows as CSV."""
    text = io.StringIO()
    writer = csv.DictWriter(text, columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def json_text(document: Mapping[str, Any], format_version: int = FORMAT_VERSION) -> str:
    """A document as strict JSON, in which a number that is not finite is ``null``."""
    return (
        json.dumps(plain({"format_version": format_version, **document}), indent=2, allow_nan=False)
        + "\n"
    )


def row(outcome: Outcome) -> dict[str, Any]:
    """One outcome as the cells of a frame or a CSV file."""
    cells = record(outcome)
    cells["options"], cells["note"] = spell_options(cells["options"]), " ".join(cells.pop("notes"))
    return cells


def plain(value: Any) -> Any:
    """A value as strict JSON holds it."""
    if dataclasses.is_dataclass(value):
        stored = (f.name for f in dataclasses.fields(value) if f.metadata.get("stored", True))
        value = {name: getattr(value, name) for name in stored}
    if isinstance(value, Mapping):
        return {name: plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
