"""The efficient information of a truncation model, and standard errors from it.

With the abundant species' distribution left free, all that they tell is their number. So the
efficient information (Koladjo et al., equations 33 to 35) is that of a table with the cells
``1..t`` and one more for the rest, which is what is computed here.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from pyspecies.solvers import Floats
from pyspecies.solvers.components import Components

_STEP = 1e-6


def variances(
    fit: Components,
    cutoff: int,
    observed: float,
    target: Callable[[Components, float], Floats],
    *,
    dispersed: bool,
) -> Floats:
    """The variances of ``target(components, species observed)``; NaN where there is none.

    ``fit`` is one population, with no empty component. Its ``β`` is a parameter if ``dispersed``.
    """
    counts = np.arange(1.0, cutoff + 1)
    alpha = np.maximum(fit.alpha, 1e-12 * (fit.beta == 0))
    parts = fit._replace(alpha=alpha).frequencies(counts)
    steps = counts[:, np.newaxis] - 1
    inverse = (steps > 0) / (alpha + fit.beta * np.maximum(steps, 1))
    slopes = [parts / fit.singletons, parts * inverse.cumsum(axis=0)]
    if dispersed:
        slopes.append(parts * (steps * inverse).cumsum(axis=0))
    jacobian, cells = np.hstack(slopes), parts.sum(axis=1)

    def slope(step: Floats, more_seen: float) -> Floats:
        up = target(Components(*(np.array(fit) + step)), observed + more_seen)
        down = target(Components(*(np.array(fit) - step)), observed - more_seen)
        return (up - down) / 2

    # Each parameter moves the target directly, and through the number of species seen.
    sizes = _STEP * np.concatenate([fit.singletons, np.where(fit.alpha > 0, fit.alpha, 1e-3), [1]])
    moves = np.eye(jacobian.shape[1], 3 * len(alpha)).reshape(-1, 3, len(alpha))
    with np.errstate(all="ignore"):
        gradient = np.array(
            [
                slope(size * move, size * seen) / size
                for size, move, seen in zip(sizes, moves, jacobian.sum(axis=0), strict=False)
            ]
        )
        from_rest = (slope(0 * moves[0], _STEP * observed) / (_STEP * observed)) ** 2
        root = jacobian[cells > 0] / np.sqrt(cells[cells > 0, np.newaxis])
        scale = np.linalg.norm(root, axis=0)
        if len(root) < len(scale) or not (np.isfinite(scale) & (scale > 0)).all():
            return np.full(len(from_rest), np.nan)
        _, spectrum, axes = np.linalg.svd(root / scale, full_matrices=False)
        spread = axes @ (gradient / scale[:, np.newaxis]) / spectrum[:, np.newaxis]
        found = (spread**2).sum(axis=0) + from_rest * max(observed - cells.sum(), 0)
    return np.where(np.isfinite(found) & (spectrum[-1] > 1e-12), found, np.nan)
