"""Standard errors and confidence intervals."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyspecies.solvers.roots import first_root, root_between


class Interval(NamedTuple):
    """Two limits and their nominal coverage."""

    low: float
    high: float
    level: float


def normal_quantile(level: float) -> float:
    """The ``z`` for a two-sided interval: 1.96 for 0.95."""
    return -NormalDist().inv_cdf((1 - level) / 2)


def normal_interval(estimate: float, standard_error: float, level: float) -> Interval:
    """The estimate, plus and minus ``z`` standard errors."""
    margin = normal_quantile(level) * standard_error
    return Interval(estimate - margin, estimate + margin, level)


def lognormal_interval(
    estimate: float, standard_error: float, base: float, level: float
) -> Interval:
    """Chao's (1987) interval, which takes ``estimate − base`` to be log-normal."""
    excess = estimate - base
    if excess == 0:
        return Interval(base, base, level)
    spread = math.sqrt(math.log1p((standard_error / excess) ** 2))
    factor = math.exp(normal_quantile(level) * spread)
    return Interval(base + excess / factor, base + excess * factor, level)


def percentile_interval(replicates: Sequence[float], level: float) -> Interval:
    """The equal-tail quantiles, interpolated as R does by default. Replicates may be infinite."""
    ordered = sorted(replicates)

    def quantile(share: float) -> float:
        position = round(share * (len(ordered) - 1), 9)
        below, above = ordered[math.floor(position)], ordered[math.ceil(position)]
        return below if below == above else below + (position % 1) * (above - below)

    return Interval(quantile((1 - level) / 2), quantile((1 + level) / 2), level)


def likelihood_interval(
    profile: Callable[[float], float], observed: int, unseen: float, limit: float, level: float
) -> Interval:
    """The totals that a likelihood-ratio test does not reject.

    ``profile`` is the log-likelihood of a number unseen, and is highest at ``unseen``. A number
    beyond ``limit`` counts as infinite.
    """
    peak = min(unseen, limit)
    floor = profile(peak) - normal_quantile(level) ** 2 / 2
    # Both searches are in log(1 + unseen), since a limit can be of any size.
    top = math.log1p(peak)
    low = root_between(lambda x: profile(math.expm1(x)) - floor, 0.0, top, 1e-9)
    high = math.inf
    if profile(limit) < floor:
        high = first_root(
            lambda x: floor - profile(math.expm1(x)), top, top + 0.5, math.log1p(limit), 1e-9
        )
    return Interval(observed + math.expm1(low), observed + math.expm1(high), level)


def delta_standard_error(
    formula: Callable[..., Any],
    terms: NDArray[np.float64],
    frequencies: NDArray[np.float64],
    unseen: float,
) -> float:
    """The delta-method standard error of ``Σ frequencies + formula(*(terms @ frequencies))``.

    ``formula`` gives the number unseen from some sums over the table, and each row of ``terms``
    holds one sum's coefficients. The frequencies and ``unseen`` are the cells of a multinomial.
    The formula is differentiated by a complex step, which is exact to rounding.
    """
    step = 1e-100
    sums = (terms @ frequencies)[:, np.newaxis] + 1j * step * np.eye(len(terms))
    gradient = 1 + (np.imag(formula(*sums)) / step) @ terms
    mean = gradient @ frequencies / (frequencies.sum() + unseen)
    # Σ g²f − (Σ gf)²/N, written as a sum of squares so that nothing cancels.
    return math.sqrt(max((gradient - mean) ** 2 @ frequencies + mean**2 * unseen, 0.0))
