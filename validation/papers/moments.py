"""Catenacci: Tables 4.2 to 4.4, and the real data of section 5.4."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import Any

import pyspecies as ps
from pyspecies import moments
from validation.papers.figures import Figure, printed
from validation.papers.simulation import Study

TITLE = "Catenacci: sharpest lower bounds, the moment MLE and Bayesian inference"

#: Table 4.1: the shape and mean of each gamma, which have equal weights.
SETTINGS = {
    "1": [(4, Fraction(13, 4))],
    "2": [(4, Fraction(1))],
    "3": [(1, Fraction(1, 4))],
    "4": [(2, Fraction(1)), (2, Fraction(2))],
    "5": [(2, Fraction(1)), (4, Fraction(1))],
}
#: From independent programs: the bound, the MLE, and the posterior median and 95% limits.
RECOMPUTED = {
    "cholera": ("87.000", "86", "127", "80", "466"),
    "traffic": ("5479.982", "5647", "7435", "5409", "17363"),
    "est_tomato": ("7023.807", "7472", "9276", "6644", "18448"),
    "polyps_low": ("458.280", "621", "612", "453", "1179"),
    "polyps_high": ("510.967", "inf", "741", "514", "1533"),
}
CALLS: dict[str, tuple[str, dict[str, Any]]] = {
    "BPM": ("moment_bayes", {"draws": 25_000}),
    "TAF": ("moment_bayes", {"draws": 25_000, "variant": "bounded"}),
    "DS": ("moment_bound", {"variant": "bagged", "resamples": 20_000}),
    "Z": ("moment_bound", {"variant": "bagged", "resamples": 20_000, "resampling": "dirichlet"}),
}

ROUNDING = (
    "The thesis works in doubles, which fail from about 18 moments on. Ours is exact, and equals "
    "60-digit arithmetic."
)
BISECTION = "The thesis's bisection stops early, up to 4e-4 away. Its other routes side with ours."
REASONS = {
    "BPM": (
        "The printed figures do not follow from the stated model: two independent samplers side "
        "with ours (see the table above). The thesis's Jacobian (5.4) is misprinted, and its "
        "parameters reach outside the moment space."
    ),
    "TAF": "The thesis does not say how it bounds the support. Ours is bounded at T.",
}
LIMITS = (
    "The bound's upper tail is so heavy that a limit depends on which resamples are kept, and "
    "the thesis does not say. Ours also redraws the number seen, and each resample's f1."
)


def chances(setting: list[tuple[int, Fraction]], last: int) -> list[Fraction]:
    """The exact chances of the counts ``0..last``."""

    def chance(j: int, shape: int, mean: Fraction) -> Fraction:
        p = shape / (shape + mean)
        return math.comb(shape + j - 1, j) * p**shape * (1 - p) ** j

    return [
        sum((chance(j, *gamma) for gamma in setting), Fraction()) / len(setting)
        for j in range(last + 1)
    ]


def sharpest_chance(setting: list[tuple[int, Fraction]], last: int, route: str) -> float:
    """The thesis's ``τ``: the least ``P(0)`` with the same zero-truncated chances."""
    zero, *rest = chances(setting, last)
    odds = moments.unseen_bound([p / (1 - zero) for p in rest], order=last // 2, route=route).unseen
    return odds / (1 + odds)


def figures(study: Study) -> Iterator[Figure]:
    """Nothing here is simulated from a design, so the study's size plays no part."""
    yield from real_data()
    for row in printed("moments_4"):
        last = int(row["M"])
        for route in ("algebraic", "sequential", "quadrature"):
            if row[route]:
                ours = sharpest_chance(SETTINGS[row["setting"]], last, route)
                reason = BISECTION if route == "sequential" else ROUNDING if last > 18 else None
                name = f"setting {row['setting']} M={last} {route}"
                yield Figure(
                    "Tables 4.2 to 4.4: the bound on P(0)", name, row[route], ours, 0, reason
                )


def real_data() -> Iterator[Figure]:
    """The five tables, beside the recomputed figures and then the thesis's own."""
    title = "Recomputed by independent programs. Medians are allowed 3%, and limits 5%."
    for name, (bound, mle, median, low, high) in RECOMPUTED.items():
        table, figure = ps.datasets.load(name), partial(Figure, title)
        posterior = ps.moment_bayes(table, draws=25_000, rng=1)
        yield figure(f"{_label(name)}: bound", bound, ps.moment_bound(table, resamples=0).estimate)
        yield figure("  MLE", mle, ps.moment_mle(table).estimate)
        yield figure("  posterior median", median, posterior.estimate, share=0.03)
        yield figure("  low", low, posterior.details.equal_tail[0], share=0.05)
        yield figure("  high", high, posterior.details.equal_tail[1], share=0.05)
    title = "Tables 5.6 to 5.13. Each figure is random, and is allowed 5%."
    for row in printed("moments_5"):
        method, options = CALLS[row["method"]]
        fit = ps.estimate(ps.datasets.load(row["data"]), method, rng=1, **options)
        for key in ("estimate", "low", "high"):
            name = f"{_label(row['data'])} {row['method']}" if key == "estimate" else f"  {key}"
            reason = REASONS.get(row["method"], None if key == "estimate" else LIMITS)
            yield Figure(title, name, row[key], getattr(fit, key), 0, reason, share=0.05)


def _label(name: str) -> str:
    truth = ps.datasets.info(name).true_n
    return f"{name} (true N {truth:,})" if truth else name
