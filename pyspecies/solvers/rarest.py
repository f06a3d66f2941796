"""The chance that a sample misses the rarest species of a Dirichlet population.

Give each of the ``n`` species a gamma weight ``x`` of shape ``θ``, and a Poisson count of mean
``c x``. Given that the counts sum to ``k``, that is the Dirichlet sample. So the chance is an
integral over the least weight: of its count being 0, and of the other counts, whose weights are
larger, summing to ``k``. That sum's law is a convolution, taken by FFT.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from pyspecies.solvers import Floats
from pyspecies.solvers.dirichlet import log_chance_missed
from pyspecies.solvers.special import log_growth

# With more species than this, the others' sum says nothing of the least weight.
_MAX_COUPLED = 100_000


def chance_rarest_missed(n: int, theta: float, k: int) -> float:
    """``E (1 − least share)^k``."""
    from scipy.integrate import quad
    from scipy.special import gammainc, gammainccinv, gammaincinv

    any_one = math.exp(log_chance_missed(n, theta, k))
    if n == 1 or k == 0 or theta > 1e12 or n * any_one < 1e-17:
        return any_one
    c = k / (n * theta)
    coupling = _coupling(n, theta, k) if n <= _MAX_COUPLED else lambda x: 1.0

    def integrand(s: float) -> float:  # e^s = −log P(least > x) is a unit exponential
        tail = math.exp(s) / n
        x = (
            gammaincinv(theta, -math.expm1(-tail))
            if tail < 1
            else gammainccinv(theta, math.exp(-tail))
        )
        density = math.exp(s - math.exp(s) - c * x)
        return density * coupling(float(x)) if density > 1e-40 else 0.0

    fall = math.log(max(n * gammainc(theta, 1 / c), 1e-15))  # where c x passes 1
    marks = sorted({min(fall, 3.0), -3.0, 0.0})
    chance = quad(integrand, -40, 4, points=marks, epsabs=1e-10, epsrel=1e-6, full_output=1)[0]
    return min(max(float(chance), any_one), 1.0)


def _coupling(n: int, theta: float, k: int) -> Callable[[float], float]:
    """``P(the others sum to k | their weights are above x) / P(all sum to k)``.

    In a large sample the counts' own noise hardly matters, so a smaller one stands in for it here.
    """
    from scipy.fft import irfft, next_fast_len, rfft
    from scipy.special import gammaincc, gammaln

    gamma = n * theta
    k = min(k, math.ceil(max(2 * gamma, 100 * math.sqrt(gamma), 2000)))
    c = k / gamma

    def negative_binomial(shape: float, j: Floats) -> Floats:
        logs = j * math.log(shape * c) + log_growth(1 / shape, j) - gammaln(j + 1)
        return np.asarray(np.exp(logs - (shape + j) * math.log1p(c)))

    def reach(shape: float) -> float:
        return 10 * math.sqrt(shape * c * (1 + c)) + 40 * (1 + c) + theta * c

    # The sum wraps around the transform: make that long enough, or damp what wraps.
    damped = 2 * reach(gamma) > 8 * k
    size = next_fast_len(math.ceil(8 * k if damped else 2 * reach(gamma)), real=True)
    damping = 30 / size if damped else 0.0
    counts = np.arange(min(k, math.ceil(reach(theta))) + 1.0)
    plain = negative_binomial(theta, counts) * np.exp(-damping * counts)
    whole = float(negative_binomial(gamma, np.array(float(k)))) * math.exp(-damping * k)

    def coupling(x: float) -> float:
        above = plain * gammaincc(theta + counts, x * (1 + c)) / gammaincc(theta, x)
        return max(float(irfft(rfft(above, size) ** (n - 1), size)[k % size]), 0.0) / whole

    return coupling
