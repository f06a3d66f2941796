"""The papers' heaviest methods, in CPU time."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

import pyspecies as ps
from validation.benchmark.measure import cost, resident
from validation.benchmark.results import Figure
from validation.papers import convex
from validation.papers.moments import RECOMPUTED


def papers() -> Iterator[Figure]:
    """Whole public calls."""
    # The convex paper's slowest design, with as many simulations as it used.
    generator, cell = np.random.default_rng(1), {"table": "1", "N": "800", "nu": "1.01"}
    tables = [convex.draw(cell, generator) for _ in range(20)]
    slowest = max(cost(partial(ps.convex, table, resamples=1000, rng=1)).cpu for table in tables)
    yield Figure("convex plug-in interval, the slowest of 20 tables, s", slowest, "under", 0.1)
    tartuffe = ps.datasets.load("tartuffe")
    unbiased = partial(ps.dirichlet, tartuffe, theta=0.5, fit="umvu")
    yield Figure("minimum-variance estimate on tartuffe, s", cost(unbiased).cpu, "under", 1)
    times = []
    for length in (10**5, 10**6):
        stream = ps.Observations(generator.integers(length // 2, size=length).tolist())
        times.append(cost(partial(ps.martingale, stream, resamples=0)).cpu)
    yield Figure("martingale on a million observations, s", times[1], "under", 1)
    yield Figure("  over the time for a tenth as many", times[1] / times[0], "under", 20)
    for name in RECOMPUTED:
        table = ps.datasets.load(name)
        for resampling in ("multinomial", "dirichlet"):
            bag = partial(ps.moment_bound, table, variant="bagged", resampling=resampling, rng=1)
            seconds = cost(partial(bag, resamples=20_000)).cpu
            yield Figure(f"{name}: 20,000 bagged bounds, {resampling}, s", seconds, "under", 0.5)
        sample = partial(ps.moment_bayes, table, rng=1)
        rate = sample().details.effective_size / cost(sample).cpu
        yield Figure(f"{name}: effective posterior draws a second", rate, "over", 3000)
    yield Figure("peak memory of the process, MB", resident(), "under", 500)
