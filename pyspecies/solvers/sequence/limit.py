"""The sums that a random order gives in a large sample, from the table alone."""

from __future__ import annotations

import math

import numpy as np

from pyspecies.solvers import Floats
from pyspecies.solvers.special import gauss_legendre


def limiting_sums(
    counts: Floats, frequencies: Floats, start: int, *, weighted: bool, adaptive: bool
) -> Floats:
    """Each sum as an integral over the share ``t`` of the sample, its terms at their means."""
    size = float(frequencies @ counts)
    # The nodes are even in logit t, since a common species turns up in the first moments.
    first = min(max(start - 1, 0.5), size - 1)
    low, high = math.log(first / (size - first)), math.log(2 * size)
    nodes, weights = gauss_legendre(200)
    logits = low + (high - low) * nodes
    share, log_rest = 1 / (1 + np.exp(-logits)), -np.log1p(np.exp(logits))
    before, steps = size * share, size * (high - low) * weights * share * np.exp(log_rest)

    seen = -np.expm1(np.outer(log_rest, counts)) @ frequencies
    others = np.outer(log_rest, counts - 1)
    repeats = -np.expm1(others) @ (counts * frequencies) / size  # the coverage
    fresh = np.exp(others) @ (counts * frequencies) / size
    singletons = before * fresh
    weight = before / np.maximum(singletons, 1) if weighted else np.ones(len(steps))
    match = frequencies @ (counts * (counts - 1)) / size**2
    squared_cv = np.maximum(seen * match / np.maximum(repeats, 1e-300) - 1, 0) if adaptive else 1
    terms = [seen, squared_cv * singletons, repeats, weight * repeats * fresh]
    return np.asarray(np.array(terms) @ (weight * steps))
