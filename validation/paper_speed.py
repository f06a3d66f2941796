"""``python -m validation.paper_speed``: the time and memory of the papers' heaviest methods."""

from __future__ import annotations

import resource
from collections.abc import Iterator
from functools import partial

import numpy as np
import typer

import pyspecies as ps
from pyspecies.cli.output import emit
from pyspecies.cli.running import make_app, run
from pyspecies.presentation.text import columns
from validation.benchmark import cpu_seconds
from validation.papers import convex
from validation.papers.moments import RECOMPUTED

app = make_app()


def measurements() -> Iterator[tuple[str, float, str, float]]:
    """Each piece of work, its figure, and the side of its target on which that should lie."""
    # The convex paper's slowest design, with as many simulations as it used.
    generator, cell = np.random.default_rng(1), {"table": "1", "N": "800", "nu": "1.01"}
    tables = [convex.draw(cell, generator) for _ in range(20)]
    slowest = max(cpu_seconds(partial(ps.convex, table, resamples=1000, rng=1)) for table in tables)
    yield "convex plug-in interval, the slowest of 20 tables, s", slowest, "under", 0.1
    tartuffe = ps.datasets.load("tartuffe")
    unbiased = partial(ps.dirichlet, tartuffe, theta=0.5, fit="umvu")
    yield "minimum-variance estimate on tartuffe, s", cpu_seconds(unbiased), "under", 1
    times = []
    for length in (10**5, 10**6):
        stream = ps.Observations(generator.integers(length // 2, size=length).tolist())
        times.append(cpu_seconds(partial(ps.martingale, stream, resamples=0)))
    yield "martingale on a million observations, s", times[1], "under", 1
    yield "  over the time for a tenth as many", times[1] / times[0], "under", 20
    for name in RECOMPUTED:
        table = ps.datasets.load(name)
        for resampling in ("multinomial", "dirichlet"):
            bag = partial(ps.moment_bound, table, variant="bagged", resampling=resampling, rng=1)
            seconds = cpu_seconds(partial(bag, resamples=20_000))
            yield f"{name}: 20,000 bagged bounds, {resampling}, s", seconds, "under", 0.5
        sample = partial(ps.moment_bayes, table, rng=1)
        rate = sample().details.effective_size / cpu_seconds(sample)
        yield f"{name}: effective posterior draws a second", rate, "over", 3000
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    yield "peak memory of this process, MB", peak, "under", 500


@app.command()
def command() -> None:
    """Time whole public calls in CPU seconds, once compiled. Exit 1 if a target is missed."""
    rows, all_met = [["work", "figure", "target", ""]], True
    for name, figure, side, target in measurements():
        met = figure < target if side == "under" else figure > target
        shown = f"{figure:,.0f}" if figure > 100 else f"{figure:.3g}"
        rows.append([name, shown, f"{side} {target:,}", "met" if met else "NOT met"])
        all_met &= met
    emit("\n".join(columns(rows, (1,))) + "\n")
    raise typer.Exit(0 if all_met else 1)


if __name__ == "__main__":
    run(app, "python -m validation.paper_speed")
