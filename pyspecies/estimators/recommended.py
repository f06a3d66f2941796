"""The one estimate to report."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from pyspecies.errors import NotEstimableError
from pyspecies.estimators.common import conclude, nonempty_table
from pyspecies.estimators.coverage import ace1
from pyspecies.estimators.lower_bound import lower_bound
from pyspecies.estimators.moment_bayes import moment_bayes
from pyspecies.intervals import Interval
from pyspecies.options import Rng, check_choice, check_confidence_level
from pyspecies.result import Estimate
from pyspecies.table import TableLike

#: The recipes, oldest first. A released one never changes.
RECIPES = ("v1",)
ASSUMPTIONS = (
    "This assumes that individuals were sampled independently, and that the unseen species are not "
    "far rarer than the rarest seen; only the lower limit holds if they are."
)


@dataclass(frozen=True)
class RecommendedDetails:
    """The two figures whose geometric mean is the estimate."""

    ace1: float
    posterior_quartile: float


def recommended(
    table: TableLike,
    *,
    variant: str = RECIPES[-1],
    confidence_level: float = 0.95,
    rng: Rng = None,
    workers: int = 1,
) -> Estimate[RecommendedDetails]:
    """One estimate and interval to report, chosen by simulation.

    In recipe ``"v1"`` the estimate is the geometric mean of :func:`ace1`, which runs low, and the
    lower quartile of :func:`moment_bayes`, which runs high. The lower limit is :func:`lower_bound`,
    and the upper limit is the posterior's.

    Parameters
    ----------
    variant : str
        The recipe. The default may change between releases, and ``options`` records the one used.

    Raises
    ------
    NotEstimableError
        If no species was seen from two to ten times.

    Examples
    --------
    >>> from pyspecies import datasets
    >>> fit = recommended(datasets.load("federalist_madison"), rng=1)
    >>> fit.low < 262 < fit.high  # the true number
    True
    """
    variant, level = (
        check_choice("variant", variant, RECIPES),
        check_confidence_level(confidence_level),
    )
    table = nonempty_table(table)
    if not table.head(10)[1:].any():
        raise NotEstimableError(
            "no species was seen from two to ten times, so the data say too little for an "
            "estimate; use lower_bound"
        )
    posterior = moment_bayes(table, confidence_level=level, rng=rng, workers=workers)
    least = lower_bound(table, confidence_level=(1 + level) / 2)
    details = RecommendedDetails(
        ace1(table).estimate, float(np.quantile(posterior.details.draws, 0.25))
    )
    low, high = sorted([least.estimate, posterior.details.equal_tail[1]])
    converged = posterior.status == least.status == "ok"
    return conclude(
        "recommended",
        table,
        min(max(math.sqrt(details.ace1 * details.posterior_quartile), low), high),
        standard_error=None,
        interval=Interval(low, high, level),
        reads_up_to=10,
        options={"variant": variant, "confidence_level": level, "rng": posterior.options["rng"]},
        details=details,
        notes=[ASSUMPTIONS]
        + ["A solver did not converge, so the figures are rough."] * (not converged),
        converged=converged,
    )
