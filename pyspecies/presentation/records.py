"""Outcomes as records: a frame, CSV or JSON."""

from __future__ import annotations

import csv
import dataclasses
import io
import json
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from pyspecies._version import __version__
from pyspecies.comparison import Outcome
from pyspecies.registry import METHODS
from pyspecies.result import Estimate
from pyspecies.table import FrequencyTable

if TYPE_CHECKING:
    import pandas as pd

#: The version of the JSON results. Fields may be added under it; none is changed or removed.
FORMAT_VERSION = 1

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


def to_frame(outcomes: Sequence[Outcome]) -> pd.DataFrame:
    """The tidy frame. A figure that was not computed is pandas' missing value."""
    import pandas as pd

    frame = pd.DataFrame([_row(outcome) for outcome in outcomes], columns=list(COLUMNS))
    return frame.astype({"observed": "int64"} | dict.fromkeys(FIGURES, "float64"))


def to_csv(outcomes: Sequence[Outcome]) -> str:
    """The frame's columns, at full precision. A figure that was not computed is empty."""
    rows = [_row(outcome) for outcome in outcomes]
    for row in rows:
        if str(row["sample"]).startswith(tuple("=+-@\t\r")):  # a spreadsheet would run it
            row["sample"] = f"'{row['sample']}"
    return csv_text(COLUMNS, rows)


def to_json(outcomes: Sequence[Outcome]) -> str:
    """The results with their details, and the tables that they came from."""
    tables = {outcome.job.sample: outcome.job.table for outcome in outcomes}
    results = [
        {**record(outcome), "details": getattr(outcome.result, "details", None)}
        for outcome in outcomes
    ]
    samples = [{"sample": name, **table_record(table)} for name, table in tables.items()]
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


def _row(outcome: Outcome) -> dict[str, Any]:
    row = record(outcome)
    row["options"], row["note"] = spell_options(row["options"]), " ".join(row.pop("notes"))
    return row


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
