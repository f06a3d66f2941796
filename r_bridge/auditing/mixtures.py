"""Verdicts on the mixture estimators' point estimates."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from enum import Enum
from typing import Any

from pyspecies.compat.behaviours import Behaviour
from pyspecies.compat.derivation import Written, whole
from pyspecies.compat.mixtures import MixtureDerivation, RBootstrap, gives_up, r_cutoff
from pyspecies.estimators.mixture_model import MixtureFit, MixtureModel
from pyspecies.estimators.npmle import UNPMLE_PENALTIES
from pyspecies.result import Estimate
from pyspecies.solvers.mixture import GRADIENT_TOLERANCE, Penalty
from r_bridge import species
from r_bridge.auditing.case import Case, figure_of
from r_bridge.auditing.findings import Finding, Pairing, Reason, Verdict, mixture_tolerance, within
from r_bridge.auditing.scoring import ScoredMixture
from r_bridge.auditing.shapes import judge_shape
from r_bridge.results import MixtureResult


def ask_r(case: Case) -> MixtureResult:
    """Put the case to SPECIES."""
    options: dict[str, Any] = {"t": case["cutoff"], "pool": case.pool, "session": case.r}
    if case["resamples"]:
        options.update(C=1, b=case["resamples"], seed=case["rng"], conf=case["confidence_level"])
    if case.method == "pcg":
        alpha = [shape for shape in case["shapes"] if shape < math.inf]
        return species.pcg(case.written.rows, alpha=alpha, **options)
    if case.method == "unpmle":
        method = "N-P" if case["variant"] == "norris_pollock" else "W-L"
        return species.unpmle(case.written.rows, method=method, **options)
    return species.pnpmle(case.written.rows, **options)


def model_of(case: Case) -> MixtureModel:
    """The model that the case fits."""
    if case.method == "pcg":
        return MixtureModel(Penalty.LOG_ODDS, tuple(map(float, case["shapes"])))
    if case.method == "unpmle":
        return MixtureModel(UNPMLE_PENALTIES[case["variant"]])
    return MixtureModel(Penalty.QUADRATIC)


def derive(case: Case, plan: RBootstrap | None = None) -> MixtureDerivation:
    """``compat``'s way to R's figures."""
    return MixtureDerivation(model_of(case), case.written, case["cutoff"], plan)


def printed_mixture(case: Case, result: MixtureResult) -> ScoredMixture | None:
    """The mixture that R printed."""
    cutoff = r_cutoff(model_of(case), case.written, case["cutoff"])
    shape, truncated = result.AlphaModel or math.inf, case.method != "unpmle"
    return ScoredMixture.of(result.support, result.weights, shape, cutoff, truncated=truncated)


def judge_point(case: Case, fit: Estimate[Any] | None, result: MixtureResult) -> list[Finding]:
    """The findings on the estimate, the objective and, for ``pcg``, the shape."""
    pairing = Pairing(case.method, str(result.call))
    steps = derive(case)
    if fit is None or steps.fit is None or not math.isfinite(result.Nhat):
        known = case.known_failures(steps)
        if not math.isfinite(result.Nhat):
            return [pairing.failure("estimate", figure_of(fit), None, known)]
        finding = pairing.compare("estimate", figure_of(fit), result.Nhat, None)
        if fit is None and not steps.native:
            return [finding.explained([Behaviour.DEGENERATE], "too few rare species for a fit")]
        return [finding]
    if result.AlphaModel is None:
        return _at_one_shape(case, pairing, fit, result)

    shape = judge_shape(pairing, fit, steps, result.AlphaModel)
    if not shape.is_open and result.AlphaModel == fit.details.shape:
        return [shape, *_at_one_shape(_fixed(case, result.AlphaModel), pairing, fit, result)]
    fixed = _fixed(case, result.AlphaModel)
    at_shape, *rest = _at_one_shape(fixed, pairing, fixed.native() or fit, result)
    tolerance = mixture_tolerance(result.Nhat, case.method, None)
    estimate = pairing.compare("estimate", fit.estimate, result.Nhat, tolerance)
    if estimate.is_open and not (shape.is_open or at_shape.is_open) and _starts_at(steps, fit):
        evidence = f"at R's shape, {result.AlphaModel:g}, Python gives {at_shape.python:,.1f}"
        estimate = estimate.explained([*shape.reasons, *at_shape.reasons], evidence)
    return [shape, estimate, replace(at_shape, figure="estimate at R's shape"), *rest]


def _fixed(case: Case, shape: float) -> Case:
    return replace(case, options={**case.options, "shapes": (shape,), "resamples": 0})


def _starts_at(steps: MixtureDerivation, fit: Estimate[Any]) -> bool:
    return steps.native["estimate"] == fit.observed + whole(fit.unseen, math.floor)


@dataclass(frozen=True)
class _Scores:
    """Both mixtures under one objective, and whether each side's figure follows from its own."""

    python: float
    r: float
    tolerance: float
    figures_follow: bool


def _score_both(case: Case, fit: Estimate[Any], result: MixtureResult) -> _Scores | None:
    """Score both on the table and at the cutoff that R used."""
    table, cutoff = case.written.r_table, r_cutoff(model_of(case), case.written, case["cutoff"])
    theirs = printed_mixture(case, result)
    if theirs is None or (case.method == "pnpmle" and not (table[1] and table[2])):
        return None
    if table != case.written.table or cutoff < min(case["cutoff"], table.largest_count):
        options = {**case.options, "cutoff": max(cutoff, 2), "resamples": 0}
        fit = replace(case, options=options, written=Written(tuple(table))).native() or fit
    mixture, rare = fit.details.mixture, table.head(cutoff).sum()
    ours = ScoredMixture.of(mixture.support, mixture.weights, mixture.shape, cutoff, truncated=True)
    if ours is None:
        return None
    unseen = rare * ours.odds if fit.status == "unbounded" else fit.unseen
    unseen_in_r = result.Nhat - table.observed
    whole_number = case["variant"] == "norris_pollock"
    follow = within(unseen, rare * ours.odds, whole_number + 1e-8 * unseen) and (
        whole_number or within(unseen_in_r, rare * theirs.odds, 1 + 1e-4 * unseen_in_r)
    )
    return _Scores(
        ours.objective(case.method, table, unseen if whole_number else None),
        theirs.objective(case.method, table, unseen_in_r if whole_number else None),
        GRADIENT_TOLERANCE * rare,
        follow,
    )


def _why_r_stopped(avoided: list[Behaviour], fit: MixtureFit, result: MixtureResult) -> Enum:
    if Behaviour.UNBOUNDED in avoided:
        return Behaviour.UNBOUNDED
    if Behaviour.GIVES_UP in avoided and gives_up(fit.rare, result.Nhat - fit.table.observed + 1):
        return Behaviour.GIVES_UP
    return Reason.STOPPED_SHORT


def _at_one_shape(
    case: Case, pairing: Pairing, fit: Estimate[Any], result: MixtureResult
) -> list[Finding]:
    steps, scores = derive(case), _score_both(case, fit, result)
    tolerance = mixture_tolerance(result.Nhat, case.method, case["variant"])
    estimate = pairing.compare("estimate", fit.estimate, result.Nhat, tolerance)
    causes = steps.causes.get("estimate", [])
    sound = _starts_at(steps, fit)
    if estimate.is_open and sound and within(steps.figures["estimate"], result.Nhat, tolerance):
        evidence = f"compat gives {steps.figures['estimate']:,}"
        estimate = estimate.explained(causes, evidence) if causes else estimate
    if scores is None:
        return [estimate]

    objective = pairing.compare("objective", scores.python, scores.r, scores.tolerance)
    lead = scores.python - scores.r
    if lead >= 0:  # one-sided: Python's mixture need only be no worse
        objective = replace(objective, verdict=Verdict.AGREES)
    if estimate.is_open and sound and scores.figures_follow and steps.fit is not None:
        if not objective.is_open:
            reason = _why_r_stopped(steps.avoided, steps.fit, result)
            reading = [c for c in causes if c is not Behaviour.CHAO_FALLBACK]
            estimate = estimate.explained(
                [*reading, reason], f"R's mixture scores {lead:.1e} lower"
            )
        elif (rival := steps.fit.better_maximum()) is not None:
            evidence = f"Python finds it too, at {steps.fit.table.observed + rival:,.1f}"
            estimate = estimate.explained([*causes, Reason.OTHER_MAXIMUM], evidence)
            objective = objective.explained([Reason.OTHER_MAXIMUM], evidence)
    return [estimate, objective]
