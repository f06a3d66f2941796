"""Huillet and Paroissin: section 4, and Tables 1 to 3."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import pyspecies as ps
from validation.papers.figures import Figure, printed
from validation.papers.simulation import Study

TITLE = "Huillet and Paroissin: Dirichlet populations"
PARTITIONS = 30

#: Each data set's printed n and theta, by the pair-matching statistic and then by Simpson's.
SECTION_4 = {
    "federalist_madison": (("274.6", "1.09"), ("274.6", "0.32")),
    "federalist_hamilton": (("253.5", "0.85"), ("4526.3", "0.01")),
    "beetles_1967_day": (("162.7", "0.219"), ("162.7", "0.211")),
    "beetles_1967_night": (("184.1", "0.268"), ("184.1", "0.252")),
    "beetles_1968_day": (("173.6", "0.111"), ("173.6", "0.108")),
}

NOT_ROOTS = (
    "The printed figures do not solve equation 18. They are the one-step estimates, as the table "
    "above shows."
)
DIVERGENT = "The printed figure is a divergent iteration, stopped. Equation 18 has no finite root."
KEENER = (
    "Keener's figure is a search that ran off along a nearly flat ridge. The likelihood is higher "
    "at ours."
)
ITERATION = (
    "In this row the paper's iteration left its one-step start in some samples and ran off toward "
    "infinity, so the figures depend on where it was stopped. At n = 100 the standard deviations "
    "are also printed under the wrong columns. The rows in which it stayed put agree."
)
GARBLED = (
    "No correct program gives these rows. With the shape known the estimate is consistent, yet the "
    "printed mean falls to half of n as n grows, with a standard deviation as large as itself."
)


def figures(study: Study) -> Iterator[Figure]:
    """All of Table 1, and the columns of Tables 2 and 3 in which the shape is known."""
    yield from real_data()
    rows = printed("dirichlet_1_3")
    for _, cell in itertools.groupby(rows, key=lambda row: (row["table"], row["n"], row["k"])):
        yield from _simulated(study, list(cell))


def real_data() -> Iterator[Figure]:
    """Section 4."""
    for fit, title in (("one_step", "by the one-step estimate"), ("mle", "by equation 18")):
        for name, pairs in SECTION_4.items():
            for statistic, (n, theta) in zip(("pair_matching", "simpson"), pairs, strict=True):
                found = ps.dirichlet(
                    ps.datasets.load(name), fit=fit, statistic=statistic, resamples=0
                )
                reason = DIVERGENT if n == "4526.3" else NOT_ROOTS if fit == "mle" else None
                figure = partial(Figure, f"Section 4, {title}", reason=reason)
                yield figure(f"{name} {statistic}: n", n, found.estimate)
                yield figure("  theta", theta, found.details.theta)
    for name, n, theta in (
        ("federalist_madison", "217", "1.998"),
        ("federalist_hamilton", "10000001", "0.00001094"),
    ):
        table = ps.datasets.load(name)
        found = ps.dirichlet(table)
        theirs = ps.ewens.Population(int(n), float(theta)).log_probability_of_table(table)
        higher = found.details.population.log_probability_of_table(table) > theirs + 0.01
        figure = partial(
            Figure, "Section 4.1, Keener's joint MLE", reason=KEENER if higher else None
        )
        yield figure(f"{name}: n", n, found.estimate)
        yield figure("  theta", theta, found.details.theta)


def _simulated(study: Study, rows: list[dict[str, str]]) -> Iterator[Figure]:
    """The paper draws one partition and does not print it, so its error is that of one."""
    theta, n = float(rows[0]["theta"]), int(rows[0]["n"])
    k = int(rows[0]["k"].replace("250", "500"))  # the design has k = n there
    samples = max(study.samples // 10, 5)

    def value(table: ps.FrequencyTable, estimator: str) -> float:
        if "_" not in estimator:
            return ps.dirichlet(table, theta=theta, fit=estimator).estimate
        statistic = "simpson" if estimator.endswith("2") else "pair_matching"
        found = ps.dirichlet(table, fit="one_step", statistic=statistic, resamples=0)
        return found.details.theta if estimator.startswith("theta") else found.estimate

    def trial(generator: np.random.Generator) -> Any:
        drawn = generator.multinomial(k, generator.dirichlet(np.full(n, theta)), samples)
        tables = map(ps.FrequencyTable.from_abundances, drawn)
        values = np.array([[value(table, row["estimator"]) for row in rows] for table in tables])
        finite = np.ma.masked_invalid(values)
        return [finite.mean(axis=0), finite.std(axis=0, ddof=1)]

    title = (
        f"Table {rows[0]['table']}: theta = {theta:g}, {PARTITIONS} partitions of {samples} samples"
    )
    runs = study.run(f"{title} {n} {k}", trial, PARTITIONS)
    ran_off = len({row["mean"] for row in rows if row["estimator"] in ("mle", "n_1", "n_2")}) > 1
    for row, (means, spreads) in zip(rows, runs.transpose(2, 1, 0), strict=True):
        reason = GARBLED if row["table"] != "1" else None
        if "_" in row["estimator"] and ran_off:
            reason = ITERATION
        for name, key, values in (
            (f"n={n} k={k} {row['estimator']}: mean", "mean", means),
            ("  sd", "sd", spreads),
        ):
            yield Figure(title, name, row[key], values.mean(), values.std(ddof=1), reason)
