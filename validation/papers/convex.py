"""Durot, Huet, Koladjo and Robin: Tables 1 to 3."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

import pyspecies as ps
import r_bridge
from pyspecies.progress import watcher
from validation import tables
from validation.papers.figures import Figure, printed
from validation.papers.simulation import Study, attempt, measure, percentage

TITLE = "Durot, Huet, Koladjo and Robin: convex abundance distributions"
THEIRS = 1000

TOMATO = "The Tomato column is 1 too low throughout, as if one abundant gene were left out."
BASE = (
    "The paper took this interval from SPECIES, which builds it on the rare species alone "
    "(behaviour 1 in docs/from-r.md)."
)
MISPRINT = "A misprint: it is above the prediction error printed under it, which includes it."
CUTOFF = "The paper's cutoff is given only inside a figure. Ours is the default."


def draw(cell: dict[str, str], generator: np.random.Generator) -> ps.FrequencyTable:
    """The gamma-Poisson of equation 21 that is straight from 0 to 2, or its bent form (5.5)."""
    nu, total = float(cell["nu"]), int(cell["N"])
    mu = 1 - (2 * nu - math.sqrt(2 * nu * (nu - 1))) / (nu * (nu + 1))
    zero = mu**nu
    if cell["table"] == "2":
        zero *= (1 + nu * (1 - mu)) / 2
    counts = generator.negative_binomial(nu, mu, 4 * total + 100)
    return ps.FrequencyTable.from_abundances(
        counts[counts > 0][: generator.binomial(total, 1 - zero)]
    )


def figures(study: Study) -> Iterator[Figure]:
    """Table 3 but for the birds, and the paper's own methods and Chao's in Tables 1 and 2."""
    data = tables.published()
    try:
        with r_bridge.RSession() as session:
            data |= tables.from_species(session)
    except r_bridge.RUnavailableError:
        watcher().announce("Without SPECIES, Table 3's microbial and butterfly data are left out.")
    yield from real_data(data)
    for cell in printed("convex_1_2"):
        if cell["method"] in ("convex_empirical", "convex", "chao1"):
            yield from _simulated(study, cell)


def real_data(data: Mapping[str, tables.Rows]) -> Iterator[Figure]:
    """Table 3, on those of its tables that are in ``data``."""
    for row in sorted(printed("convex_3"), key=lambda row: row["data"]):
        name, method = row["data"], row["method"]
        if name not in data:
            continue
        mixture = method in ("pcg", "pnpmle", "unpmle")
        options = {"cutoff": 3} if method == "chao_bunge" and name != "butterfly" else {}
        table = ps.FrequencyTable.from_frequencies(data[name])
        fit = ps.estimate(table, method, resamples=0 if mixture else 4000, rng=1, **options)
        for key in ("estimate",) if mixture else ("estimate", "low", "high"):
            ours, reason = getattr(fit, key), CUTOFF if mixture else None
            if name == "est_tomato" and abs(ours - 1 - float(row[key])) < 1:
                reason = TOMATO
            elif key != "estimate" and method in ("ace1", "chao_bunge"):
                reason = BASE
            yield Figure("Table 3: real data", f"{name} {method} {key}", row[key], ours, 0, reason)


def _simulated(study: Study, cell: dict[str, str]) -> Iterator[Figure]:
    def trial(generator: np.random.Generator) -> Any:
        return attempt(draw(cell, generator), cell["method"], resamples=1000, rng=generator)

    name, total = f"N={cell['N']} nu={cell['nu']}", int(cell["N"])
    estimates, low, high, _ = study.run(f"Table {cell['table']} {name}", trial).T
    errors = 1 - estimates / total
    figure = partial(Figure, f"Table {cell['table']}: {study.samples} samples a cell")
    yield figure(
        f"{name} {cell['method']}: bias/N", cell["bias"], *measure(np.mean, errors, THEIRS)
    )
    reason = MISPRINT if float(cell["se"]) > float(cell["error"]) else None
    yield figure("  se/N", cell["se"], *measure(np.std, errors, THEIRS), reason)
    yield figure("  EP/N", cell["error"], *measure(lambda e: np.mean(e**2) ** 0.5, errors, THEIRS))
    for side, missed in (("below", total < low), ("above", total > high)):
        rate = percentage(missed, cell[side], THEIRS)
        yield figure(f"  % with N {side} the interval", cell[side], *rate)
