"""The likelihood and the estimating equations of a symmetric Dirichlet population.

``n`` species have shape ``θ``, and ``γ = nθ``. A sample of ``k`` individuals shows ``P`` of them.
``θ`` may be infinite, and so may ``n``.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pyspecies.solvers import Floats
from pyspecies.solvers.bell import bell_ratio
from pyspecies.solvers.roots import first_root, root_between
from pyspecies.solvers.special import gauss_legendre, harmonic, log_falling, log_growth

#: A shape above this is reported as infinite.
MAX_THETA = 1e6
#: In a larger sample, rounding would show in the likelihood.
MAX_SIZE = 10**11


def log_chance_missed(n: float, theta: float, k: float) -> float:
    """The log of ``((n − 1)θ)_k / (nθ)_k``, the chance that a given species is not seen."""
    if n <= 1:
        return -math.inf if k else 0.0
    if theta == math.inf:
        return k * math.log1p(-1 / n)
    if n < 2:
        growth = log_growth(1 / ((n - 1) * theta), k) - log_growth(1 / (n * theta), k)
        return k * math.log1p(-1 / n) + float(growth)
    # The difference of two huge logs is taken as the integral of their derivative.
    nodes, weights = gauss_legendre(16)
    return -theta * float(weights @ harmonic((n - nodes) * theta, k))


def _crowding_series(n: float, size: int) -> float:
    """``Σ_{j<size} j/(n − j)`` for a far larger ``|n|``, where its closed form would cancel."""
    pairs = size * (size - 1) / 2
    return pairs / n * (1 + (2 * size - 1) / (3 * n) + pairs / n**2)


@dataclass(frozen=True, eq=False)
class Sample:
    """``frequencies[i]`` species were seen ``counts[i]`` times."""

    counts: Floats
    frequencies: Floats

    @functools.cached_property
    def seen(self) -> int:
        """``P``."""
        return int(self.frequencies.sum())

    @functools.cached_property
    def size(self) -> int:
        """``k``."""
        return self.seen + int(self.frequencies @ (self.counts - 1))

    @property
    def limit(self) -> float:
        """The number unseen beyond which it counts as infinite."""
        return 1e6 * self.seen * self.size / max(self.size - self.seen, 1)

    def pair_matching(self) -> float:
        """The share of pairs of individuals that are of one species."""
        pairs = float(self.frequencies @ (self.counts * (self.counts - 1)))
        return pairs / max(self.size * (self.size - 1), 1)

    def simpson(self) -> float:
        """Chao and Shen's estimate of Simpson's index, the paper's ``ψ``."""
        shares = self.counts / self.size
        with np.errstate(divide="ignore"):
            seen = -np.expm1(self.size * np.log1p(-np.minimum(shares, 1)))
        return float(self.frequencies @ (shares**2 / seen))

    def log_likelihood(self, n: float, gamma: float) -> float:
        """The log of the chance of one sequence of individuals, with its species unnamed."""
        total = log_falling(n, self.seen) - log_growth(1 / gamma, self.size)
        if self.size > self.seen:
            match = 1 / n + 1 / gamma
            total += (self.size - self.seen) * math.log(match)
            total += self.frequencies @ log_growth(1 / gamma / match, self.counts - 1)
        return float(total)

    def unseen(
        self, theta_at: Callable[[float], float], *, unbiased: bool, limit: float | None = None
    ) -> float:
        """The root of equation 18, or of 19 if ``unbiased``, with ``θ`` a function of ``n``."""

        def excess(unseen: float) -> float:
            n = self.seen + unseen
            theta = theta_at(n)
            if unbiased:
                return unseen - self.unbiased_unseen(theta)
            missed = log_chance_missed(n, theta, self.size)
            if missed < -1:
                return unseen - n * math.exp(missed)
            return -n * math.expm1(missed) - self.seen

        if self.seen == 1 < self.size:
            return 0.0
        if self.seen == self.size:
            return math.inf
        return first_root(excess, 0.0, self.seen, limit or self.limit)

    def unbiased_unseen(self, theta: float) -> float:
        """``B_{k,P−1}(θ)/B_{k,P}(θ)``, of equation 14."""
        return bell_ratio(self.size, self.seen, 1 / (1 + theta)) * (1 + 1 / theta)

    def kingman_gamma(self) -> float:
        """The root of equation 15."""
        if self.seen in (1, self.size):
            return math.inf if self.seen == self.size else 0.0

        def excess(gamma: float) -> float:
            return gamma * float(harmonic(1 + gamma, self.size - 1)) - (self.seen - 1)

        return first_root(excess, 0.0, self.seen, self.limit)

    def best_theta(self, n: float) -> float:
        """The most likely ``θ`` for ``n`` species."""

        def fall(log_theta: float) -> float:
            gamma = n * math.exp(log_theta)
            fresh = 1 + gamma * float(harmonic(1 + gamma, self.size - 1)) - self.seen
            if gamma > 1e4 * self.size:
                fresh = self.size - self.seen + _crowding_series(-gamma, self.size)
            return fresh - self._revisits(math.exp(log_theta))

        top = math.log(MAX_THETA)
        found = root_between(fall, math.log(1e-6 / n), top, 1e-10)
        return math.inf if found == top else math.exp(found)

    def profile(self, n: float) -> float:
        """The log-likelihood of ``n``, at its best ``θ``."""
        return self.log_likelihood(n, n * self.best_theta(n))

    def profile_slope(self, n: float) -> float:
        """The derivative of :meth:`profile` in ``log n``."""
        return self._crowding(n) - self._revisits(self.best_theta(n))

    def equal_shares_unseen(self) -> float:
        """The number unseen, as a real number, at the maximum of the likelihood for ``θ = ∞``."""
        if self.seen == self.size:
            return math.inf
        repeats = self.size - self.seen
        return first_root(
            lambda e: repeats - self._crowding(self.seen + e), 0, self.seen, self.limit
        )

    def joint_unseen(self) -> float:
        """The number unseen, as a real number, at the likelihood's maximum in ``n`` and ``θ``."""
        if self.seen in (1, self.size):
            return math.inf if self.seen == self.size else 0.0
        # Further out, rounding hides the slope.
        limit = min(self.limit, 1e11 * self.seen)
        return first_root(lambda e: -self.profile_slope(self.seen + e), 0, self.seen, limit, 1e-10)

    def _crowding(self, n: float) -> float:
        """``Σ_{j<P} j/(n − j)``."""
        if n > 1e4 * self.seen:
            return _crowding_series(n, self.seen)
        return n * float(harmonic(n - self.seen + 1, self.seen)) - self.seen

    def _revisits(self, theta: float) -> float:
        """``Σ_species Σ_{0<j<count} θ/(θ + j)``."""
        if theta == math.inf:
            return self.size - self.seen
        return theta * float(self.frequencies @ harmonic(1 + theta, self.counts - 1))
