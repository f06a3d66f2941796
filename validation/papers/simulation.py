"""Seeded runs of a paper's design, and their Monte Carlo errors."""

from __future__ import annotations

import math
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

import pyspecies as ps
from pyspecies.parallel import parallel_map
from pyspecies.solvers import Floats

Trial = Callable[[np.random.Generator], Any]


@dataclass(frozen=True)
class Study:
    """How many ``samples`` to draw in each cell, and on how many processes."""

    samples: int
    workers: int

    def run(self, label: str, trial: Trial, samples: int | None = None) -> Floats:
        """A row of results for each sample. The label is the seed."""
        samples = samples or self.samples

        def batch(start: int) -> Floats:
            generator = np.random.default_rng([zlib.crc32(label.encode()), start])
            return np.array([trial(generator) for _ in range(min(10, samples - start))], float)

        starts = range(0, samples, 10)
        return np.concatenate(
            parallel_map(batch, starts, workers=self.workers, label=label, processes=True)
        )


def attempt(table: Any, method: str, **options: Any) -> Sequence[float]:
    """The formula's own value, the limits and the standard error; NaN for what does not exist."""
    try:
        fit = ps.estimate(table, method, **options)
    except ps.NotEstimableError:
        return [math.nan] * 4
    figures = getattr(fit.details, "raw_estimate", fit.estimate), fit.low, fit.high
    return [math.nan if value is None else value for value in (*figures, fit.standard_error)]


def measure(statistic: Callable[[Floats], Any], values: Floats, theirs: int) -> tuple[float, float]:
    """A statistic of the finite values, and the error of its difference from ``theirs`` runs."""
    values = values[np.isfinite(values)]
    draws = np.random.default_rng(0).choice(values, (200, len(values)))
    own = float(np.std([statistic(draw) for draw in draws]))
    return float(statistic(values)), own * math.sqrt(1 + len(values) / theirs)


def percentage(events: Any, printed: str, theirs: int) -> tuple[float, float]:
    """The same for a rate, whose error is taken at the two runs' pooled rate."""
    pooled = (events.sum() + theirs * float(printed) / 100) / (len(events) + theirs)
    return 100 * events.mean(), 100 * math.sqrt(
        pooled * (1 - pooled) * (1 / len(events) + 1 / theirs)
    )
