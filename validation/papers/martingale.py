"""Chao, Yip and Lin: Tables 1 and 3."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import pyspecies as ps
from validation.papers.figures import Figure, printed
from validation.papers.simulation import Study, attempt, measure

TITLE = "Chao, Yip and Lin: martingale estimators"
THEIRS = 200
OFFSETS = {"1": 0, "2": 2, "3": 5, "4": 20, "5": 50}

ORDER = (
    "The figure depends on the order of the characters, which is not published. Ours is the mean "
    "over random orders, and the allowance is for their spread; a text is not in random order."
)
MISPRINT = "A misprint for 101: the bias beside it is 1."


def figures(study: Study) -> Iterator[Figure]:
    """Table 3, and Table 1's five Zipf cases. The other three rest on unpublished draws."""
    yield from real_data()
    for cell in printed("martingale_1"):
        yield from _simulated(study, cell)


def real_data() -> Iterator[Figure]:
    """Table 3, and the coefficients of variation in the text."""
    poems, figure = ps.datasets.load("chinese_poems"), partial(Figure, "Table 3: Chinese poems")
    fits: list[tuple[str, str, str, ps.Estimate[Any]]] = [
        ("equiprobable", "896", "7", ps.equiprobable(poems)),
        ("ace", "1372", "57", ps.ace(poems)),
        ("schnabel", "910", "18", ps.schnabel(poems, rng=1)),
        ("schnabel, cutoff 10", "910", "18", ps.schnabel(poems, cutoff=10, rng=1)),
    ]
    for variant, estimate, error in (
        ("adaptive", "1297", "44"),
        ("final", "1216", "41"),
        ("weighted_adaptive", "1311", "46"),
        ("weighted_final", "1264", "46"),
    ):
        fits.append((variant, estimate, error, ps.martingale(poems, variant=variant, rng=1)))
    for name, estimate, error, fit in fits:
        reason = ORDER if fit.method in ("schnabel", "martingale") else None
        ours = getattr(fit.details, "raw_estimate", fit.estimate)
        spread = getattr(fit.details, "order_spread", None) or 0
        yield figure(name, estimate, ours, spread, reason)
        standard_error = fit.standard_error or 0
        noise = standard_error / THEIRS**0.5 * (fit.method == "martingale")
        yield figure("  standard error", error, standard_error, noise, reason)
    yield figure("CV", "1.43", fits[0][3].details.cv)
    yield figure("CV, cutoff 10", "0.78", fits[-1][3].details.cv)
    yield figure("start", "940", fits[-2][3].details.start)


def _simulated(study: Study, cell: dict[str, str]) -> Iterator[Figure]:
    shares = 1 / (np.arange(1, 101) + OFFSETS[cell["case"]])

    def trial(generator: np.random.Generator) -> Any:
        stream = ps.Observations(generator.choice(100, int(cell["n"]), p=shares / shares.sum()))
        if cell["estimator"] == "ace":
            return attempt(stream, "ace")
        return attempt(stream, "martingale", variant=cell["estimator"], resamples=50, rng=generator)

    name = f"case {cell['case']} n={cell['n']}"
    estimates, _, _, errors = study.run(name, trial).T
    figure = partial(Figure, f"Table 1: N = 100, {study.samples} samples a cell, 50 resamples")
    mean, reason = measure(np.mean, estimates, THEIRS), MISPRINT if cell["mean"] == "201" else None
    yield figure(f"{name} {cell['estimator']}: mean", cell["mean"], *mean, reason)
    yield figure("  estimated s.e.", cell["estimated_se"], *measure(np.mean, errors, THEIRS))
    yield figure("  sample s.e.", cell["se"], *measure(np.std, estimates, THEIRS))
    rmse = measure(lambda values: np.mean((values - 100) ** 2) ** 0.5, estimates, THEIRS)
    yield figure("  RMSE", cell["rmse"], *rmse)
