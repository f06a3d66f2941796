"""The compiled entry point: many tables and shapes in one call, without the GIL."""

from __future__ import annotations

import math

import numpy as np

from pyspecies.solvers import Floats
from pyspecies.solvers.jit import compiled, entry_point, inlined
from pyspecies.solvers.mixture import Penalty
from pyspecies.solvers.mixture.climb import Summit, climb
from pyspecies.solvers.mixture.kernel import Family, make_family


@compiled
def _cold_start(frequencies: Floats, support: Floats, weights: Floats) -> int:
    """Put a point under the singletons, and one under each run of counts between squares."""
    size, band = 0, -1
    for j in range(1, frequencies.size + 1):
        if frequencies[j - 1] > 0.0:
            own = 0 if j == 1 else int(math.sqrt(j))
            if own != band:
                support[size] = weights[size] = 0.0
                size, band = size + 1, own
            weights[size - 1] += frequencies[j - 1]
            mean = j - 0.6 / j
            support[size - 1] += (mean - support[size - 1]) * frequencies[j - 1] / weights[size - 1]
    return size


@inlined
def _refit(family: Family, frequencies: Floats, penalty: int, anchor: float, fit: Summit) -> Summit:
    nearby = np.bool_(True)  # a plain True would have Numba compile the climb a second time
    return climb(
        family, frequencies, penalty, anchor, fit.odds, fit.support, fit.weights, nearby, 0.0
    )


@inlined
def _best_whole_number(
    family: Family, frequencies: Floats, species: float, start: Summit
) -> tuple[Summit, float]:
    """The full likelihood's maximum over a whole number of unseen species.

    Wang and Lindsay's penalty is this likelihood with the number made continuous, so the search
    starts from their fit and has only a step or two to go.
    """
    penalty = Penalty.FIXED_UNSEEN.value
    best, unseen = start, np.floor(species * start.odds)
    trial, direction, first = unseen, 1.0, unseen
    for attempt in range(200):
        fit = _refit(family, frequencies, penalty, trial, best)
        if attempt == 0 or fit.objective > best.objective + 1e-14 * species:
            best, unseen = fit, trial
        elif direction > 0.0 and unseen == first and unseen > 0.0:
            direction = -1.0
        else:
            break
        trial = unseen + direction
        if trial < 0.0:
            break
    return best, unseen


@inlined
def _cross_validate(
    family: Family, frequencies: Floats, species: float, fit: Summit
) -> tuple[float, float, float]:
    """The least-squares cross-validation score, and its refits' worst gradient and imbalance."""
    penalty = Penalty.LOG_ODDS.value
    score, gradient, imbalance = 0.0, fit.gradient, fit.imbalance
    fewer = np.empty(frequencies.size)
    for j in range(frequencies.size):
        fewer[j] = frequencies[j]
    for j in range(frequencies.size):
        score += fit.probabilities[j] ** 2
        if frequencies[j] > 0.0:
            fewer[j] -= 1.0
            refit = _refit(family, fewer, penalty, 0.0, fit)
            fewer[j] += 1.0
            score -= 2.0 * frequencies[j] / species * refit.probabilities[j]
            gradient, imbalance = max(gradient, refit.gradient), max(imbalance, refit.imbalance)
    return score, gradient, imbalance


@entry_point
def fit_batch(
    tables: Floats,
    dispersions: Floats,
    cut_to: float,
    penalty: int,
    anchors: Floats,
    start_odds: Floats,
    start_mixtures: Floats,
    cross_validate: bool,
    known_odds: float,
) -> tuple[Floats, Floats]:
    """Fit each table with each shape. :func:`pyspecies.solvers.mixture.fit` names the parts."""
    cutoff = tables.shape[1]
    figures = np.empty((7, tables.shape[0], dispersions.size))
    arrays = np.zeros((3, tables.shape[0], dispersions.size, start_mixtures.shape[2]))
    whole = penalty == Penalty.NORRIS_POLLOCK
    first = Penalty.WANG_LINDSAY.value if whole else penalty
    support, weights = np.empty(start_mixtures.shape[2]), np.empty(start_mixtures.shape[2])
    for s in range(dispersions.size):
        family = make_family(dispersions[s], cutoff, cut_to)
        for b in range(tables.shape[0]):
            frequencies = tables[b]
            size = 0
            while size < support.size and start_mixtures[1, s, size] > 0.0:
                support[size], weights[size] = (
                    start_mixtures[0, s, size],
                    start_mixtures[1, s, size],
                )
                size += 1
            size = size or _cold_start(frequencies, support, weights)
            fit = climb(
                family,
                frequencies,
                first,
                anchors[b],
                start_odds[b],
                support[:size],
                weights[:size],
                start_mixtures[1, s, 0] > 0.0 and first == Penalty.QUADRATIC,
                known_odds,
            )
            species = 0.0
            for j in range(cutoff):
                species += frequencies[j]
            unseen = np.inf if fit.unbounded else species * fit.odds
            if whole and not fit.unbounded:
                fit, unseen = _best_whole_number(family, frequencies, species, fit)
            score, gradient, imbalance = 0.0, fit.gradient, fit.imbalance
            if cross_validate:
                score, gradient, imbalance = _cross_validate(family, frequencies, species, fit)
            if fit.support.size > support.size:
                gradient = np.inf  # more points than an optimal mixture can have
            figures[0, b, s], figures[1, b, s], figures[2, b, s] = unseen, fit.odds, fit.objective
            figures[3, b, s], figures[4, b, s] = score, gradient
            figures[5, b, s] = 0.0 if fit.unbounded else imbalance
            for k in range(min(fit.support.size, support.size)):
                arrays[0, b, s, k], arrays[1, b, s, k] = fit.support[k], fit.weights[k]
            for j in range(cutoff):
                arrays[2, b, s, j] = fit.probabilities[j]
    return figures[:6], arrays
