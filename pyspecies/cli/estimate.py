"""``pyspecies estimate``."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

from pyspecies.cli import arguments
from pyspecies.cli.inputs import Reading, Source, reads_input
from pyspecies.cli.output import Format, check_output, emit, format_for
from pyspecies.diagnostics import MAX_DIAGNOSED, diagnose
from pyspecies.outcomes import run_jobs
from pyspecies.parallel import on_cluster
from pyspecies.planning import plan_jobs, plan_settings
from pyspecies.presentation.records import printable, to_csv, to_json
from pyspecies.presentation.text import to_table
from pyspecies.progress import watcher
from pyspecies.readers import tables_of
from pyspecies.registry import METHODS, STANDARD_METHODS
from pyspecies.tabulation import tabulate


@reads_input
def estimate(
    reading: Reading,
    source: Source,
    methods: arguments.Methods = None,
    cutoff: arguments.Cutoff = None,
    resamples: arguments.Resamples = None,
    seed: arguments.Seed = None,
    workers: arguments.Workers = -1,
    scheduler: arguments.Scheduler = None,
    confidence_level: arguments.ConfidenceLevel = None,
    pairs: arguments.Options = None,
    form: arguments.Form = None,
    output: arguments.Output = None,
) -> None:
    """Estimate the number of species, with intervals.

    By default it gives the recommended estimate, the lower bound, and the methods of the R package
    SPECIES. `--method all` runs every method, and `pyspecies methods` lists them.
    """
    check_output(output, source)
    options = arguments.method_options(
        pairs, cutoff=cutoff, resamples=resamples, rng=seed, confidence_level=confidence_level
    )
    samples = tables_of(reading.load(source))
    every = methods == ["all"]
    chosen, default = None if every else methods or None, METHODS if every else STANDARD_METHODS
    form = form or format_for(output)
    with on_cluster(scheduler):
        if form is Format.CSV:
            emit(
                to_csv(tabulate(samples, plan_settings(chosen, options, default), workers)), output
            )
            _warn(samples)
            return
        outcomes = run_jobs(
            plan_jobs(samples, chosen, options, default), workers, lambda whole: whole
        )
    emit(to_json(outcomes) if form is Format.JSON else to_table(outcomes), output)


def _warn(samples: Mapping[Hashable, Any]) -> None:
    """CSV has no place for the diagnostics, so their warnings go to standard error."""
    for name in samples if len(samples) <= MAX_DIAGNOSED else ():
        for warning in diagnose(samples[name]).warnings:
            watcher().announce(f"{printable(name)}: {warning}")
