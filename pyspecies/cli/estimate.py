"""``pyspecies estimate``."""

from __future__ import annotations

from typing import Annotated

import typer

from pyspecies.cli import arguments
from pyspecies.cli.output import Format, check_output, emit, format_for
from pyspecies.comparison import run_all
from pyspecies.presentation.records import to_csv, to_json
from pyspecies.presentation.text import to_table
from pyspecies.registry import METHODS, STANDARD_METHODS

_WRITERS = {Format.TABLE: to_table, Format.CSV: to_csv, Format.JSON: to_json}


def estimate(
    source: Annotated[str, typer.Argument(metavar="SOURCE", help=arguments.SOURCE_HELP)],
    methods: arguments.Methods = None,
    layout: arguments.Layout = None,
    cutoff: arguments.Cutoff = None,
    resamples: arguments.Resamples = None,
    seed: arguments.Seed = None,
    workers: arguments.Workers = -1,
    confidence_level: arguments.ConfidenceLevel = None,
    pairs: arguments.Options = None,
    form: Annotated[
        Format | None, typer.Option("--format", help="Default: by --output's extension, or table.")
    ] = None,
    output: arguments.Output = None,
) -> None:
    """Estimate the number of species, with intervals.

    By default it runs the methods of the R package SPECIES. `--method all` runs every method, and
    `pyspecies methods` lists them.
    """
    check_output(output, source)
    options = arguments.method_options(
        pairs, cutoff=cutoff, resamples=resamples, rng=seed, confidence_level=confidence_level
    )
    samples = {name: rows.table for name, rows in arguments.load_source(source, layout).items()}
    every = methods == ["all"]
    default = METHODS if every else STANDARD_METHODS
    outcomes = run_all(
        samples, None if every else methods or None, default, workers=workers, **options
    )
    emit(_WRITERS[form or format_for(output)](outcomes), output)
