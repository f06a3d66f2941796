"""Seeded tables of four kinds, each with options for an audit."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from pyspecies import FrequencyTable

_Generator = np.random.Generator


def _counts(rng: _Generator, species: float, mean: float, spread: float) -> list[list[int]]:
    """Poisson counts of a log-normal community."""
    rates = mean * rng.lognormal(0, spread, int(species))
    return [list(row) for row in FrequencyTable.from_abundances(rng.poisson(rates))]


def _small(rng: _Generator) -> list[list[int]]:
    return _counts(rng, rng.uniform(10, 120), rng.uniform(0.5, 2.5), rng.uniform(0, 0.9))


def _gappy(rng: _Generator) -> list[list[int]]:
    """Rows knocked out; then perhaps written as zeros, shuffled, or one of them repeated."""
    rows = _counts(rng, rng.uniform(60, 500), rng.uniform(0.6, 2), rng.uniform(0.6, 1.1))
    rows = [[j, f] for j, f in rows if rng.random() > (0.04 if j < 3 else 0.4)]
    style = rng.random()
    if rows and style < 0.3:
        kept = {row[0]: row[1] for row in rows}
        rows = [[j, kept.get(j, 0)] for j in range(1, rows[-1][0] + 3)]
    elif style < 0.45:
        rows = [rows[index] for index in rng.permutation(len(rows))]
    elif rows and style < 0.6:
        rows.append([rows[rng.integers(len(rows))][0], int(rng.integers(1, 9))])
    return rows


def _long_tailed(rng: _Generator) -> list[list[int]]:
    return _counts(rng, rng.uniform(200, 2500), 10 ** rng.uniform(-1.5, 0.4), rng.uniform(1.6, 3))


def _large(rng: _Generator) -> list[list[int]]:
    return _counts(rng, 10 ** rng.uniform(3.7, 5.7), rng.uniform(0.2, 2), rng.uniform(0.1, 1.1))


KINDS: dict[str, Callable[[_Generator], list[list[int]]]] = {
    "small": _small,
    "gappy": _gappy,
    "long-tailed": _long_tailed,
    "large": _large,
}


def simulate(seed: int, number: int) -> dict[str, Any]:
    """Table ``number`` of a run: its kind, its rows, and the arguments of its audits."""
    rng = np.random.default_rng([seed, number])
    kind = list(KINDS)[number % len(KINDS)]
    rows = next(rows for rows in (KINDS[kind](rng) for _ in range(100)) if rows)
    closed = {
        "methods": ["chao1", "ace", "ace1", "chao_bunge", "jackknife"],
        "cutoff": int(rng.choice([3, 5, 10, 10, 20])),
        "max_order": int(rng.choice([2, 5, 5, 10])),
        "confidence_level": float(rng.choice([0.8, 0.9, 0.95, 0.95, 0.99])),
    }
    poisson = {
        "methods": ["pnpmle", "unpmle"],
        "cutoff": int(rng.choice([6, 10, 15, 15])),
        "variant": str(rng.choice(["wang_lindsay", "wang_lindsay", "norris_pollock"])),
        "pool": bool(rng.random() < 0.8),
    }
    # Few shapes and a low cutoff, so that R's pcg has a chance to finish.
    shapes = sorted(rng.choice([1, 2, 3, 5, 10], size=2, replace=False).tolist())
    gamma = {"methods": ["pcg"], "cutoff": int(rng.choice([5, 6, 8, 10])), "shapes": shapes}
    return {"number": number, "kind": kind, "rows": rows, "audits": [closed, poisson, gamma]}
