"""Roots on the half-line."""

from __future__ import annotations

import math
from collections.abc import Callable


def root_between(
    function: Callable[[float], float], low: float, high: float, tolerance: float = 1e-12
) -> float:
    """Where a function rises through 0 in a range, or the end beyond which it does."""
    from scipy.optimize import brentq

    if function(low) >= 0:
        return low
    if function(high) <= 0:
        return high
    return float(brentq(function, low, high, xtol=tolerance, rtol=tolerance, disp=False))


def first_root(
    function: Callable[[float], float],
    low: float,
    guess: float,
    limit: float,
    tolerance: float = 1e-12,
) -> float:
    """Where a function first rises through 0 above ``low``; infinity if not by ``limit``.

    The search tries ``guess``, and then goes four times as far from ``low`` at each step.
    """
    origin, high = low, min(guess, limit)
    while not function(high) >= 0:
        if high >= limit:
            return math.inf
        low, high = high, min(high + 3 * (high - origin), limit)
    return root_between(function, low, high, tolerance)
