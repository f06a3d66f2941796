"""The mixture objectives straight from their definitions, with SciPy's distributions."""

import math

import numpy as np
from scipy import optimize, stats

MEANS = np.r_[np.geomspace(1e-7, 0.1, 400), np.linspace(0.32, 9, 4000) ** 2]


def kernels(means, shape, cutoff):
    """The zero-truncated chances of 1..cutoff (rows) at each mean, and its odds of going unseen."""
    means, counts = np.asarray(means), np.arange(1, cutoff + 1)[:, None]
    if shape == math.inf:
        odds = 1 / np.expm1(means)
        return stats.poisson.pmf(counts, means) * (1 + odds), odds
    odds = 1 / np.expm1(shape * np.log1p(means / shape))
    ways = stats.nbinom.pmf(counts, shape, 0.5) * 2.0 ** (counts + shape)
    return ways * (means / (shape + means)) ** counts * odds, odds


def penalty(method, odds, chao):
    """The penalty and its slope."""
    if method == "pnpmle":
        excess = max(odds - chao, 0)
        return excess**2 / (2 * chao), excess / chao
    if method == "unpmle":
        return 0.5 * math.log(odds / (1 + odds)), 0.5 / (odds * (1 + odds))
    return math.log(odds), 1 / odds


def objective(method, frequencies, support, weights, shape, chao):
    """The penalised log-likelihood, and the odds."""
    chances, odds = kernels(support, shape, len(frequencies))
    seen, theta = frequencies > 0, odds @ weights
    fit = frequencies[seen] @ np.log((chances @ weights)[seen])
    return fit - penalty(method, theta, chao)[0], theta


def steepest_ascent(fit, table):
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
    chances, odds = kernels(MEANS, mixture.shape, len(frequencies))
    derivative = (frequencies[seen] / fitted[seen]) @ chances[seen] - rare - slope * (odds - theta)
    return (derivative / (rare + slope * odds)).max()


def best_by_search(method, frequencies, points, shape):
    """The best mixture of that many points that a general optimiser finds: (objective, odds)."""
    chao = frequencies[0] ** 2 / (2 * frequencies[1] * frequencies.sum())

    def evaluate(x):
        weights = np.exp(np.r_[0, x[points:]])
        return objective(
            method, frequencies, np.exp(x[:points]), weights / weights.sum(), shape, chao
        )

    options = {"xatol": 1e-9, "fatol": 1e-13, "maxiter": 5000, "maxfev": 5000}
    searches = [
        optimize.minimize(
            lambda x: -evaluate(x)[0],
            np.r_[np.log(np.geomspace(*span, points)), np.full(points - 1, tilt)],
            method="Nelder-Mead",
            options=options,
        )
        for span, tilt in [((0.5, 3), -1), ((0.1, 1), 3)]
    ]
    return max(evaluate(search.x) for search in searches)
