"""The Poisson and negative binomial kernels, tilted by a penalty.

With mean ``μ`` and dispersion ``a = 1/shape`` (0 for the Poisson), both are power series::

    p_j / p_0 = Π_{i≤j} ratio_i · x,    ratio_i = (1 + (i − 1) a) / i,    x = μ / (1 + a μ).

Write ``R = (1 − p_0)/p_0`` for the odds of being seen. A linear penalty on the odds of going
unseen turns the zero-truncated likelihood into a plain mixture likelihood with kernel::

    K_j(μ) = (p_j / p_0) / (R + c),

where ``c > 0`` is the *tilt*. At ``c = 0`` that is the zero-truncated kernel.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from pyspecies.solvers.jit import Floats, compiled

# Where the search for support points starts: even in √μ, in which every Poisson kernel has about
# the same width, and even in log μ near 0. It runs from 1e-17 to 670.
GRID = (np.log1p(np.exp(np.arange(-19.0, 52.0, 0.1))) / 2) ** 2
MIN_MEAN = float(GRID[0])
MAX_MEAN = float(GRID[-1])


class Family(NamedTuple):
    """The kernels of one shape on the counts ``1..t``, with ``x`` and ``R`` along the grid."""

    dispersion: float
    ratios: Floats
    grid_x: Floats
    grid_seen: Floats


@compiled
def seen_odds(dispersion: float, mean: float) -> float:
    """``R``: the odds that a species with this mean is seen."""
    if dispersion == 0.0:
        return math.expm1(mean)
    return math.expm1(math.log1p(dispersion * mean) / dispersion)


@compiled
def make_family(dispersion: float, cutoff: int) -> Family:
    """Tabulate what every fit with this shape and cutoff shares."""
    ratios = np.empty(cutoff)
    for j in range(cutoff):
        ratios[j] = (1.0 + j * dispersion) / (j + 1.0)
    grid_x, grid_seen = np.empty(GRID.size), np.empty(GRID.size)
    for g in range(GRID.size):
        grid_x[g] = GRID[g] / (1.0 + dispersion * GRID[g])
        grid_seen[g] = seen_odds(dispersion, GRID[g])
    return Family(dispersion, ratios, grid_x, grid_seen)


@compiled
def centre(tilt: float, mean: float, seen: float) -> float:
    """The count ``M`` whose kernel peaks at this mean. It rises with the mean."""
    return mean * (seen + 1.0) / (seen + tilt)


@compiled
def log_derivatives(
    dispersion: float, tilt: float, mean: float, seen: float
) -> tuple[float, float, float]:
    """``(s, M − 1, V)``, which give the derivatives of ``log K_j`` in ``log μ``.

    The first derivative is ``s (j − M)``, and the second is ``(s − 1) s (j − M) − V``.
    """
    s = 1.0 / (1.0 + dispersion * mean)
    m = centre(tilt, mean, seen)
    excess = m - 1.0
    if mean * (1.0 + dispersion) < 1e-5:  # by its series, where that difference cancels
        series = mean * mean * (1.0 + dispersion) * (0.5 + (1.0 - dispersion) * mean / 3.0)
        excess = (series - tilt) / (seen + tilt)
    return s, excess, s * m * (1.0 + s * (mean - m))


@compiled
def kernel_rows(family: Family, tilt: float, support: Floats) -> tuple[Floats, Floats]:
    """``K_1 .. K_t`` for each support point, by recurrence, and each point's ``R``."""
    ratios = family.ratios
    rows, seen = np.empty((support.size, ratios.size)), np.empty(support.size)
    for k in range(support.size):
        x = support[k] / (1.0 + family.dispersion * support[k])
        seen[k] = seen_odds(family.dispersion, support[k])
        value = 1.0 / (seen[k] + tilt)
        for j in range(ratios.size):
            value *= x * ratios[j]
            rows[k, j] = value
    return rows, seen


@compiled
def mix(rows: Floats, weights: Floats) -> Floats:
    """The weighted sum of the kernels."""
    fitted = np.empty(rows.shape[1])
    for j in range(fitted.size):
        fitted[j] = weights[0] * rows[0, j]
    for k in range(1, weights.size):
        for j in range(fitted.size):
            fitted[j] += weights[k] * rows[k, j]
    return fitted
