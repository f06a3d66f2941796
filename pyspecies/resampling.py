"""The one resampling driver."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pyspecies import options
from pyspecies.intervals import Interval, percentile_interval
from pyspecies.parallel import parallel_map
from pyspecies.solvers import Floats


@dataclass(frozen=True)
class Resampling:
    """The checked options of a bootstrap."""

    resamples: int
    confidence_level: float
    seed: int
    workers: int

    @classmethod
    def checked(
        cls, resamples: int, confidence_level: float, rng: options.Rng, workers: int
    ) -> Resampling:
        """Check an estimator's options."""
        resamples = options.check_resamples(resamples)
        return cls(
            resamples,
            options.check_confidence_level(confidence_level),
            options.check_seed(rng) if resamples else 0,
            options.check_workers(workers),
        )

    @property
    def recorded(self) -> Mapping[str, Any]:
        """The options that decide the result, which ``workers`` does not."""
        if not self.resamples:
            return {"resamples": 0}
        level = self.confidence_level
        return {"resamples": self.resamples, "confidence_level": level, "rng": self.seed}


@dataclass(frozen=True)
class Bootstrap:
    """The estimates from the resamples that could be fitted, and how many could not.

    An unbounded fit is no failure: its replicate is ``inf``, and it counts in the interval.
    """

    replicates: tuple[float, ...] = field(repr=False)
    failed: int

    @property
    def unbounded(self) -> int:
        """The number of resamples whose likelihood had no finite maximum."""
        return self.replicates.count(math.inf)

    @property
    def standard_error(self) -> float | None:
        """The standard deviation of the replicates, if there are two or more and all are finite."""
        if len(self.replicates) < 2 or self.unbounded:
            return None
        return float(np.std(self.replicates, ddof=1))

    def interval(self, level: float) -> Interval | None:
        """The percentile interval, if there are two replicates or more."""
        return percentile_interval(self.replicates, level) if len(self.replicates) > 1 else None

    def notes(self, level: float) -> list[str]:
        """What a reader of the interval should know."""
        total = len(self.replicates) + self.failed
        notes = []
        if self.failed:
            notes.append(f"{self.failed} of {total} resamples had no fit, and were left out.")
        if self.unbounded:
            notes.append(
                f"{self.unbounded} of {total} resamples were unbounded. They count as infinite "
                "in the interval, and leave no standard error."
            )
        if (len(self.replicates) + 1) * (1 - level) < 2 - 1e-9:
            notes.append(f"Too few resamples for a {level * 100:g}% interval; raise resamples.")
        return notes


def bootstrap(
    draw: Callable[[np.random.Generator, int], Floats],
    refit: Callable[[Floats], Floats],
    plan: Resampling,
    *,
    batch: int,
    label: str,
) -> Bootstrap:
    """Draw and refit resamples, ``batch`` at a time.

    ``draw(generator, size)`` returns that many resamples, one a row. ``refit`` returns an estimate
    for each row, or NaN where it fails. Each batch has a random stream of its own, so the result
    does not depend on the number of workers.
    """

    def run(start: int) -> Floats:
        generator = np.random.default_rng(np.random.SeedSequence(plan.seed, spawn_key=[start]))
        return refit(draw(generator, min(batch, plan.resamples - start)))

    starts = range(0, plan.resamples, batch)
    estimates = np.concatenate(parallel_map(run, starts, workers=plan.workers, label=label))
    failed = np.isnan(estimates)
    return Bootstrap(tuple(estimates[~failed].tolist()), int(failed.sum()))
