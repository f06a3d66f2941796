"""R's default random numbers, so that a seed gives the resamples that R draws."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

_CHUNK = 2**20


class RStream:
    """The Mersenne Twister as R's ``set.seed(seed)`` leaves it.

    >>> RStream(1).uniform(3).round(7).tolist()
    [0.2655087, 0.3721239, 0.5728534]
    """

    def __init__(self, seed: int) -> None:
        words = []
        for _ in range(51 + 624):
            seed = (69069 * seed + 1) % 2**32
            words.append(seed)
        key = np.array(words[51:], dtype=np.uint32)
        self._bits = np.random.MT19937()
        self._bits.state = {"bit_generator": "MT19937", "state": {"key": key, "pos": 624}}

    def uniform(self, size: int) -> NDArray[np.float64]:
        """R's ``runif(size)``."""
        return self._bits.random_raw(size) / 2.0**32

    def tally(self, chances: NDArray[np.float64], size: int) -> NDArray[np.float64]:
        """How often each index comes up in R's ``sample(..., size, replace=TRUE, prob=chances)``.

        R sorts the chances downward, and inverts their running sum with one uniform a draw.
        """
        order = np.argsort(-chances, kind="stable")
        edges = np.cumsum(chances[order] / chances.sum())[:-1]
        counts = np.zeros(len(chances))
        for start in range(0, size, _CHUNK):
            ranks = edges.searchsorted(self.uniform(min(_CHUNK, size - start)))
            counts[order] += np.bincount(ranks, minlength=len(chances))
        return counts
