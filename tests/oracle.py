"""The mixture objectives, and their maxima by a general optimiser."""

import numpy as np
from scipy import optimize

from validation.optimality import kernels, penalty


def objective(method, frequencies, support, weights, shape, chao):
    """The penalised log-likelihood, and the odds."""
    chances, odds = kernels(support, shape, len(frequencies))
    seen, theta = frequencies > 0, odds @ weights
    fit = frequencies[seen] @ np.log((chances @ weights)[seen])
    return fit - penalty(method, theta, chao)[0], theta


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
