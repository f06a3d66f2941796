"""Optimality conditions straight from their definitions, with none of the solvers' code."""

from __future__ import annotations

import functools
import math
from typing import Any

import numpy as np
from scipy import stats

from pyspecies import Estimate, FrequencyTable

MEANS = np.r_[np.geomspace(1e-7, 0.1, 400), np.linspace(0.32, 9, 4000) ** 2]


def kernels(means: Any, shape: float, cutoff: int) -> tuple[Any, Any]:
    """The zero-truncated chances of 1..cutoff (rows) at each mean, and its odds of going unseen."""
    means, counts = np.asarray(means), np.arange(1, cutoff + 1)[:, None]
    if shape == math.inf:
        odds = 1 / np.expm1(means)
        return stats.poisson.pmf(counts, means) * (1 + odds), odds
    odds = 1 / np.expm1(shape * np.log1p(means / shape))
    ways = stats.nbinom.pmf(counts, shape, 0.5) * 2.0 ** (counts + shape)
    return ways * (means / (shape + means)) ** counts * odds, odds


def penalty(method: str, odds: float, chao: float) -> tuple[float, float]:
    """The penalty and its slope."""
    if method == "pnpmle":
        excess = max(odds - chao, 0)
        return excess**2 / (2 * chao), excess / chao
    if method == "unpmle":
        return 0.5 * math.log(odds / (1 + odds)), 0.5 / (odds * (1 + odds))
    return math.log(odds), 1 / odds


@functools.lru_cache(maxsize=32)
def _on_grid(shape: float, cutoff: int) -> tuple[Any, Any]:
    return kernels(MEANS, shape, cutoff)


def steepest_ascent(fit: Estimate[Any], table: FrequencyTable) -> float:
    """The largest directional derivative of a fit's objective, per species, on a dense grid.

    A derivative is taken per unit of the mass that the penalty tilts, or the kernels nearest 0,
    with their huge odds, would magnify rounding errors without limit.
    """
    details, mixture = fit.details, fit.details.mixture
    frequencies = table.head(len(details.fitted_frequencies))
    seen, rare = frequencies > 0, frequencies.sum()
    chances, odds = kernels(mixture.support, mixture.shape, len(frequencies))
    fitted, theta = chances @ mixture.weights, odds @ mixture.weights
    slope = penalty(fit.method, theta, details.chao_odds)[1]
    chances, odds = _on_grid(mixture.shape, len(frequencies))
    derivative = (frequencies[seen] / fitted[seen]) @ chances[seen] - rare - slope * (odds - theta)
    return float((derivative / (rare + slope * odds)).max())
