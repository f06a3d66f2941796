"""Koladjo, Ohannessian and Gassiat: Tables 1 to 3. Figure 2 prints no numbers."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import pyspecies as ps
from validation.papers.figures import Figure, printed
from validation.papers.simulation import Study, attempt, measure, percentage

TITLE = "Koladjo, Ohannessian and Gassiat: the truncation estimator"
THEIRS = 1000
TRUE_CUTOFF = 9

LOW = (
    "The printed mean is below N, and its intervals miss on that side. The estimator shows no such "
    "bias at the true cutoff (see that row); a cutoff of 10 or more takes in abundant species and "
    "pulls it down. So the paper's runs chose such cutoffs more often than its rule does here."
)
FORM = (
    "The paper does not say which form of Lanumteang and Böhning's estimator it used. Holding ours "
    "at or above Chao's comes nearer in most cells (see those rows)."
)
TAIL = (
    "Chao and Bunge's estimate has no finite moments: its denominator can come near 0, so a few "
    "samples decide these figures."
)


def draw(cell: dict[str, str], generator: np.random.Generator) -> ps.FrequencyTable:
    """Rare species with chance ``q``, and the others uniform on 10 to 40."""
    total = int(cell.get("N", 1000))
    rare = generator.binomial(total, float(cell["q"]))
    if "r" in cell:  # "p = 0.8" gives a mean of 4 r
        counts = generator.negative_binomial(float(cell["r"]), 0.2, rare)
    else:
        counts = generator.poisson(float(cell["theta"]), rare)
    return ps.FrequencyTable.from_abundances(
        np.append(counts, generator.integers(10, 41, total - rare))
    )


def figures(study: Study) -> Iterator[Figure]:
    """Table 1 at ``N = 1000`` or ``q = 0.6``, Table 2 at ``N = 10000``, and all of Table 3."""
    cells = [c for c in printed("truncation_1") if c["N"] == "1000" or c["q"] == "0.6"]
    yield from _performance(study, "Table 1: Poisson", "poisson", cells, study.samples)
    cells = [c for c in printed("truncation_2") if c["N"] == "10000" and c["q"] == "0.6"]
    yield from _performance(
        study, "Table 2: negative binomial", "negbin", cells, study.samples // 4
    )
    yield from _comparison(study)


def _performance(
    study: Study, table: str, model: str, cells: list[dict[str, str]], samples: int
) -> Iterator[Figure]:
    def trial(cell: dict[str, str], generator: np.random.Generator) -> Any:
        sample = draw(cell, generator)
        return [
            attempt(sample, "truncation", model=model, rng=generator),
            attempt(sample, "truncation", model=model, cutoff=TRUE_CUTOFF, resamples=0),
        ]

    for cell in cells:
        name, total = " ".join(f"{k}={cell[k]}" for k in list(cell)[:3]), int(cell["N"])
        runs = study.run(f"{table} {name}", partial(trial, cell), samples)
        (chosen, low, high, _), known = runs[:, 0].T, runs[:, 1, 0]
        figure = partial(Figure, f"{table}, {samples} samples a cell")
        reason = LOW if float(cell["mean"]) < total * 0.999 else None
        for label, values in ((f"{name}: ", chosen), ("  at the true cutoff: ", known)):
            yield figure(f"{label}mean", cell["mean"], *measure(np.mean, values, THEIRS), reason)
            spread = measure(np.std, values / total, THEIRS)
            yield figure("    se/N", cell["relative_se"], *spread, reason)
        for side, missed in (("below", total < low), ("above", total > high)):
            rate = percentage(missed, cell[side], THEIRS)
            yield figure(f"  % with N {side} the interval", cell[side], *rate, reason)


def _comparison(study: Study) -> Iterator[Figure]:
    """The paper gives no cutoff for ACE or Chao and Bunge's estimate, so they get the true one."""

    def trial(row: dict[str, str], floor: bool, generator: np.random.Generator) -> float:
        sample, method = draw(row, generator), row["method"]
        options = {"cutoff": TRUE_CUTOFF} if method in ("ace", "chao_bunge") else {}
        resamples = 200 * (method == "truncation")
        estimate = attempt(sample, method, resamples=resamples, rng=generator, **options)[0]
        return max(estimate, ps.chao1(sample).estimate) if floor else estimate

    figure = partial(Figure, f"Table 3: N = 1000, {study.samples} samples a cell")
    for row in sorted(printed("truncation_3"), key=lambda row: (row["q"], row["theta"])):
        cell, method = f"q={row['q']} theta={row['theta']}", row["method"]
        reason = {"lanumteang_bohning": FORM, "chao_bunge": TAIL}.get(method)
        for floor in (False, True) if method == "lanumteang_bohning" else (False,):
            errors = study.run(f"Table 3 {cell}", partial(trial, row, floor)) / 1000 - 1
            name = "  at or above Chao's" if floor else f"{cell} {method}"
            for label, key, values in (
                (f"{name}: mean", "mean", 1000 * (1 + errors)),
                ("    rMAE", "relative_mae", abs(errors)),
                ("    100 rMSE", "relative_mse_100", 100 * errors**2),
            ):
                yield figure(label, row[key], *measure(np.mean, values, THEIRS), reason)
