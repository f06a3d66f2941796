"""Figures that independent programs computed from the papers' formulas."""

import json
import math

import pytest

import pyspecies as ps
from tests.support import PUBLISHED, ROOT, named, shared_rows

LINES = (ROOT / "tests" / "data" / "recomputed.jsonl").read_text().splitlines()
STATISTICS = {"D": "pair_matching", "psi": "simpson"}


def plain(fit):
    # The reference takes z to be 1.96.
    margin = 1.96 * (fit.standard_error or 0)
    limits = {"ci_lo": fit.estimate - margin, "ci_hi": fit.estimate + margin}
    if fit.method == "convex_empirical":
        limits = {"ci_lo": fit.low, "ci_hi": fit.high}
    return {"N": fit.estimate, "se": fit.standard_error, "se_delta": fit.standard_error, **limits}


def dirichlet(table, **options):
    fit = ps.dirichlet(table, resamples=0, **options)
    return {"n": fit.estimate, "theta": fit.details.theta, "gamma_hat": fit.details.gamma}


def known_shape(table, theta=1):
    fits = [ps.dirichlet(table, theta=float(theta), fit=fit) for fit in ("mle", "umvu")]
    sizes = {"k": table.individuals, "P": table.observed}
    statistics = {"D": fits[0].details.pair_matching, "psi": fits[0].details.simpson}
    return {"n_hat": fits[0].estimate, "n_tilde": fits[1].estimate, **sizes, **statistics}


def coverage(table, kappa):
    cutoff = kappa or table.largest_count
    cv = ps.martingale(table, cutoff=cutoff, orders=1, resamples=0).details.cv
    return {**plain(ps.ace(table, cutoff=cutoff)), "cv": cv}


def truncation(table, model, tau):
    fit = ps.truncation(table, model=model, cutoff=tau, resamples=0)
    theta = fit.details.theta
    unclamped = {
        "q_unclamped": fit.details.unclamped_q,
        "N_unclamped": fit.details.unclamped_estimate,
    }
    return {**theta, "theta": theta.get("mean"), "N_clamped": fit.estimate, **unclamped}


def extrapolation(text, percent, tokens, tau):
    fits = [
        ps.truncation(
            text.head(tokens), model="negbin", cutoff=tau, clamp=clamp, resamples=0
        ).details
        for clamp in (True, False)
    ]
    clamped, unclamped = (fit.expected_species(len(text) / tokens) for fit in fits)
    theta = {"r": fits[0].theta["r"], "u=1-p": 1 - fits[0].theta["p"]}
    return {"vocabulary_clamped": clamped, "vocabulary_unclamped": unclamped, **theta}


OURS = {
    "convex_empirical": lambda table: plain(ps.convex_empirical(table)),
    "convex_lse": lambda table: plain(ps.convex(table, resamples=0)),
    "lanumteang_bohning": lambda table, z: plain(ps.lanumteang_bohning(table)),
    "mle_equiprobable": lambda table, eq: plain(ps.equiprobable(table)),
    "sample_coverage": coverage,
    "dirichlet": known_shape,
    "kingman": lambda table: dirichlet(table, theta="kingman"),
    "dirichlet_plugin": lambda table, n, stat: dirichlet(
        table, fit="one_step", statistic=STATISTICS[stat]
    ),
    "dirichlet_joint": lambda table, stat, estimator: dirichlet(
        table, statistic=STATISTICS[stat], fit={"hat": "mle", "tilde": "umvu"}[estimator]
    ),
    "dirichlet_full_mle": lambda table, n=None: dirichlet(table),
    "truncation_poisson": lambda table, tau: truncation(table, "poisson", tau),
    "truncation_negbin": lambda table, tau: truncation(table, "negbin", tau),
    "truncation_negbin_extrapolation": extrapolation,
}


@pytest.mark.parametrize(
    "line", [*map(json.loads, LINES)], ids=lambda r: f"{r['data']}-{r['method']}-{r['quantity']}"
)
def test_recomputed(line, request):
    if "tokens" in line["params"]:
        path = request.getfixturevalue("shared") / "data" / "tartuffe" / "verse.txt"
        data = ps.Observations.from_text(path.read_text(encoding="utf-8"))
    elif line["data"] in PUBLISHED:
        data = named(line["data"])
    else:
        rows = shared_rows(request.getfixturevalue("shared"), line["data"])
        data = ps.FrequencyTable.from_frequencies(rows)
    ours = OURS[line["method"]](data, **line["params"])[line["quantity"]]
    expected = math.inf if line["value"] == "no finite root" else float(line["value"])
    # The joint MLE's shape is given to five decimals, and all else to nine digits.
    tolerance = {"abs": 1e-5} if line["method"] == "dirichlet_full_mle" else {"rel": 1e-6}
    assert ours == pytest.approx(expected, **tolerance)
