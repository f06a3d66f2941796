"""The sharpest lower bound for many tables at once, in floats.

A resample's noise is far above rounding, so floats serve here where they would not for one table.
"""

from __future__ import annotations

import numpy as np

from pyspecies.solvers import Floats

# A difference below this share of its terms is rounding's version of 0.
_CANCELLED = 1e-11


def highest_bounds(tables: Floats) -> Floats:
    """For each row of ``f_1 .. f_2k``, the bound at its highest admissible order; NaN if none.

    In the pseudo-canonical moments it is ``f1 (1/z1 + z2/(z1 z3) + z2 z4/(z1 z3 z5) + …)``.
    """
    singletons = tables[:, 0]
    moments = tables * np.cumprod(np.arange(1.0, tables.shape[1] + 1))
    unseen = np.zeros(len(tables))
    going = np.flatnonzero(singletons > 0)
    term = singletons[going]
    row = moments[going] / term[:, np.newaxis]
    before = np.zeros(row.shape)
    for k in range(1, tables.shape[1]):  # Chebyshev's algorithm, half a step at a time
        after = row[:, 1:] - before[:, 1 : row.shape[1]]
        kept = after[:, 0] > _CANCELLED * row[:, 1]
        going, term, z = going[kept], term[kept], after[kept, 0]
        row, before = after[kept] / z[:, np.newaxis], row[kept]
        term = term / z if k % 2 else term * z
        if k % 2:
            unseen[going] += term
    return np.where((singletons > 0) & (unseen == 0), np.nan, unseen)
