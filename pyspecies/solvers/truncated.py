"""Maximum likelihood for counts that are truncated to ``1..t``, on many tables at once.

Each function takes rows of ``f_1 .. f_t``, and returns components that expect as many species on
``1..t`` as the row holds.
"""

from __future__ import annotations

import numpy as np

from pyspecies.solvers import Floats, mixture
from pyspecies.solvers.components import Components

_MAX_STEPS = 100


def fit_poisson(tables: Floats) -> Components:
    """One Poisson."""
    return _components(tables, np.zeros(len(tables)))


def fit_negative_binomial(tables: Floats) -> Components:
    """One negative binomial, or either of its limits: the Poisson and the log series.

    The likelihood is profiled in ``w = 1/(1 + r)``, and its slope is brought to 0 in ``[0, 1]`` by
    the Illinois method.
    """
    low, high = np.zeros(len(tables)), np.ones(len(tables))
    at_low, at_high = _profile_slope(tables, low), _profile_slope(tables, high)
    found = np.where(at_low > 0, high, low)
    rows = np.flatnonzero((at_low > 0) & (at_high < 0))
    kept, last, at_kept, at_last = low[rows], high[rows], at_low[rows], at_high[rows]
    for _ in range(_MAX_STEPS):
        if not rows.size:
            break
        found[rows] = trial = last - at_last * (last - kept) / (at_last - at_kept)
        slope = _profile_slope(tables[rows], trial)
        crossed = slope * at_last < 0
        kept, at_kept = np.where(crossed, last, kept), np.where(crossed, at_last, at_kept / 2)
        going = (abs(trial - last) > 1e-12) & (slope != 0)
        rows, kept, at_kept = rows[going], kept[going], at_kept[going]
        last, at_last = trial[going], slope[going]
    return _components(tables, found)


def fit_poisson_mixture(tables: Floats, components: int) -> Components:
    """That many Poissons. One whose mean is infinite holds only species seen ``t`` times."""
    means, weights = np.zeros((2, len(tables), components))
    filled = tables.any(axis=1)
    means[filled], weights[filled] = mixture.fit_finite(tables[filled], components)
    with np.errstate(divide="ignore"):
        log_means = np.log(means).clip(-700, 700).ravel()
    first = _chances(log_means, _log_terms(np.zeros(1), tables.shape[1]))[:, 0]
    singletons = tables.sum(axis=1, keepdims=True) * weights * first.reshape(means.shape)
    return Components(singletons, np.where(singletons > 0, means, 0), np.zeros(means.shape))


def _log_terms(w: Floats, cutoff: int) -> Floats:
    """``log(R(x)/R(1))`` for ``x = 1..t``, at ``α + β = 1`` and ``β = w``."""
    steps = np.arange(cutoff)
    return np.cumsum(np.log((1 + w[:, np.newaxis] * np.maximum(steps - 1, 0)) / (steps + 1)), 1)


def _chances(log_scale: Floats, log_terms: Floats) -> Floats:
    logs = log_terms + log_scale[:, np.newaxis] * np.arange(log_terms.shape[1])
    terms = np.exp(logs - logs.max(axis=1, keepdims=True))
    return np.asarray(terms / terms.sum(axis=1, keepdims=True))


def _match_mean(tables: Floats, w: Floats) -> tuple[Floats, Floats]:
    """``α + β`` and the chances at the best fit for each ``w``: equation 18, by Newton's method.

    The equation is put in logits, where it is nearly linear, and each step stays in a bracket.
    """
    above = np.arange(tables.shape[1], dtype=float)
    below = above[::-1]
    up, down = tables @ above, tables @ below
    inside = (up > 0) & (down > 0)
    target = np.log(np.where(inside, up, 1) / np.where(inside, down, 1))
    log_terms = _log_terms(w, tables.shape[1])
    mean = np.where(inside, up, 1) / np.maximum(tables.sum(axis=1), 1)
    x = np.log(2 * mean / (1 + mean + w * mean) + (1 - w) * mean**2 / (1 + mean))
    low, high = np.full(len(x), -60.0), np.full(len(x), 60.0)
    for _ in range(_MAX_STEPS):
        chances = _chances(x, log_terms)
        rise, fall = chances @ above, chances @ below
        residual = np.log(rise / fall) - target
        if (abs(residual) < 1e-13).all():
            break
        variance = (chances * (above - rise[:, np.newaxis]) ** 2).sum(axis=1)
        low, high = np.where(residual < 0, x, low), np.where(residual > 0, x, high)
        step = residual / (variance * (1 / rise + 1 / fall))
        trial = x - step.clip(-3, 3)
        x = np.where((abs(step) < 1e-9) | ((low < trial) & (trial < high)), trial, (low + high) / 2)
        if (abs(step) < 1e-14).all():
            break
    # With the species all at one end, the fit is a point there.
    chances[~inside] = tables[~inside] > 0
    return np.where(inside, np.exp(x), 0), chances


def _profile_slope(tables: Floats, w: Floats) -> Floats:
    steps = np.maximum(np.arange(tables.shape[1]) - 1, 0)
    scores = np.cumsum(steps / (1 + w[:, np.newaxis] * steps), axis=1)
    shares = tables / np.maximum(tables.sum(axis=1, keepdims=True), 1)
    return np.asarray(((shares - _match_mean(tables, w)[1]) * scores).sum(axis=1))


def _components(tables: Floats, w: Floats) -> Components:
    scale, chances = _match_mean(tables, w)
    parts = (tables.sum(axis=1) * chances[:, 0], scale * (1 - w), scale * w)
    return Components(*(part[:, np.newaxis] for part in parts))
