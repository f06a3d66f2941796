"""Least squares on the whole numbers ``1..end``, under the constraint that the fit is convex."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from pyspecies.solvers import Floats


def warm_up() -> None:
    """Load the solver from its cache, or compile it."""
    project(np.ones(1), np.ones((1, 1)), [1, 3])


def project(
    points: Floats, values: Floats, breaks: Sequence[float]
) -> tuple[Floats, Floats, Floats]:
    """Fit each row of ``values``, which gives the data at the rising ``points``; elsewhere it is 0.

    ``breaks`` runs from 1 to the end. The fit is convex between each two, and may bend either way
    at them. Returns each row's fit at 1 and 2, and the last row's corners and its values at them.
    The work grows with the number of points, however far apart they are.
    """
    from pyspecies.solvers.convex.support_reduction import project_batch

    return project_batch(
        np.array(points, dtype=float),
        np.array(values, dtype=float, order="C"),
        np.array(breaks, dtype=float),
    )
