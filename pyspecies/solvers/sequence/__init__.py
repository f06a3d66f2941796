"""Passes along a sequence of species, which are numbered from 0."""

from __future__ import annotations

import numpy as np

from pyspecies.solvers import Floats, Integers


def warm_up() -> None:
    """Load :func:`sums` from its cache, or compile it."""
    sums(np.zeros(1, dtype=np.int64), 1, weighted=False, adaptive=False)


def sums(codes: Integers, start: int, *, weighted: bool, adaptive: bool) -> Floats:
    """The sums of a martingale estimating function, over the steps ``k`` from ``start`` on::

        Σ w D,    Σ w γ² f1,    Σ w [step k repeats a species],    Σ w² C (1 − C).

    ``w``, ``D``, ``f1``, ``γ²`` and the coverage ``C`` are as they stood after ``k − 1`` steps.
    ``w`` is 1, or the estimated ``1/(1 − C)`` if ``weighted``. ``γ²`` is the running estimate if
    ``adaptive``, and otherwise 1, for the caller to scale.
    """
    from pyspecies.solvers.sequence.walk import walk

    return walk(np.array(codes, dtype=np.int32), start, weighted, adaptive)


def shuffled(counts: Floats, frequencies: Floats, generator: np.random.Generator) -> Integers:
    """A sequence with that table, in a random order."""
    abundances = np.repeat(counts.astype(np.int64), frequencies.astype(np.int64))
    codes = np.repeat(np.arange(len(abundances)), abundances)
    generator.shuffle(codes)
    return codes


def first_times(codes: Integers) -> Floats:
    """The step, counted from 1, at which each species first comes, rising."""
    times = np.full(codes.max() + 1, np.inf)
    np.minimum.at(times, codes, np.arange(1.0, len(codes) + 1))
    return np.sort(times[times < np.inf])
