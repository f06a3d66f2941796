"""The audit: choose the comparisons, run them, and gather the findings."""

from __future__ import annotations

import math
import os
import platform
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from pyspecies._version import __version__
from pyspecies.compat.derivation import Written
from pyspecies.compat.functions import MAX_SEED
from pyspecies.errors import InputError
from pyspecies.estimators.npmle import UNPMLE_VARIANTS
from pyspecies.estimators.pcg import check_shapes
from pyspecies.files import write_whole
from pyspecies.options import check_choice, check_seed, check_whole, check_workers
from pyspecies.planning import Job, plan_jobs
from pyspecies.progress import watcher
from r_bridge.auditing.case import Asked, Case
from r_bridge.auditing.closed_forms import audit_against_vegan, audit_closed_form
from r_bridge.auditing.findings import Finding, Verdict
from r_bridge.auditing.second_opinions import audit_mixture
from r_bridge.recording import Recorder
from r_bridge.session import RSource, check_timeout, default_session

DEFAULT_TIMEOUT = 60.0


@dataclass(frozen=True)
class Audit:
    """The findings on one table, with all that is needed to repeat them.

    Attributes
    ----------
    rows : tuple of (j, n_j)
        The table as it was written.
    methods, options, pool, timeout
        The arguments of :func:`audit`. ``options`` holds the seed, as ``rng``.
    findings : tuple of Finding
    r_calls : tuple of dict
        Each call to R, and what came back.
    versions : dict
        Of Python, pyspecies, NumPy, R, rpy2 and the R packages.
    """

    rows: tuple[tuple[int, int], ...]
    methods: tuple[str, ...] | None
    options: Mapping[str, Any]
    pool: bool
    timeout: float
    findings: tuple[Finding, ...]
    r_calls: tuple[dict[str, Any], ...] = field(repr=False)
    versions: Mapping[str, str]

    @property
    def unexplained(self) -> tuple[Finding, ...]:
        """The differences for which no reason could be shown."""
        return tuple(finding for finding in self.findings if finding.is_open)

    @property
    def counts(self) -> Counter[Verdict]:
        """How many figures got each verdict."""
        return Counter(finding.verdict for finding in self.findings)

    def to_json(self) -> str:
        """The record, which :func:`r_bridge.replay` reruns."""
        from r_bridge.auditing.record import record_text

        return record_text(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the record, whole or not at all."""
        write_whole(Path(path), self.to_json())

    def __repr__(self) -> str:
        from r_bridge.auditing.text import audit_text

        return audit_text(self)


def audit(
    n: Any,
    methods: str | Iterable[str] | None = None,
    *,
    pool: bool = True,
    timeout: float = DEFAULT_TIMEOUT,
    session: RSource = default_session,
    workers: int = 1,
    **options: Any,
) -> Audit:
    """Run the native estimators and R on one table, and give each figure a verdict.

    Parameters
    ----------
    n : FrequencyTable, or (j, n_j) rows
        R gets the rows as they are written, zero rows included.
    methods : str or sequence of str, optional
        Native names; by default, all that SPECIES has. ``chao1_bc`` is compared with vegan.
    pool : bool
        With ``False``, R gets counts above 50 as they are, as an author's script gave them.
    timeout : float
        The seconds allowed to each of R's calls.
    session : RSession
    workers : int
        Threads for Python's bootstrap.
    **options
        The native options, as for :func:`pyspecies.compare`. ``resamples`` is 0 unless given,
        since R's bootstrap can take hours. ``rng`` is also R's ``seed``. As in R, the Poisson
        kernel is added to ``pcg``'s ``shapes``.

    Raises
    ------
    RUnavailableError
        If R, rpy2 or the R package is missing.
    """
    written, timeout, workers = Written.of(n), check_timeout(timeout), check_workers(workers)
    if not written.table.observed:
        raise InputError("the table holds no species, so there is nothing to audit")
    names = None if methods is None else (methods,) if isinstance(methods, str) else tuple(methods)
    options = _checked(options)
    jobs = plan_jobs({"": written.table}, names, options, default=_SPECIES_METHODS)
    recorder = Recorder(session)
    cases = [_case(job, written, Asked(recorder, timeout), pool, workers) for job in jobs]
    findings: list[Finding] = []
    for found in watcher().track(map(_run, cases), len(cases), "asking R"):
        findings += found
    versions = {
        "python": platform.python_version(),
        "pyspecies": __version__,
        "numpy": np.__version__,
    }
    for entry in recorder.entries:
        versions.update(entry["versions"])
    calls = tuple(recorder.entries)
    return Audit(
        written.rows, names, options, bool(pool), timeout, tuple(findings), calls, versions
    )


def _checked(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options as plain values that R and a record can both take."""
    plain = {name: v.item() if isinstance(v, np.generic) else v for name, v in options.items()}
    rng = options.get("rng")
    seed = rng if isinstance(rng, int | np.integer) else check_seed(rng) % MAX_SEED
    checked = {"resamples": 0, **plain, "rng": check_whole("the seed", seed, 0, MAX_SEED)}
    if "shapes" in options:
        checked["shapes"] = tuple(sorted({*check_shapes(options["shapes"]), math.inf}))
        if checked["shapes"] == (math.inf,):
            raise InputError("R's pcg needs a finite shape; it adds the Poisson kernel itself")
    if "variant" in options:
        checked["variant"] = check_choice("variant", options["variant"], UNPMLE_VARIANTS)
    if options.get("order") is not None:
        raise InputError("R's jackknife has no fixed order; give max_order, which is R's k")
    return checked


def _case(job: Job, written: Written, r: Asked, pool: bool, workers: int) -> Case:
    if job.method not in _AUDITORS:
        raise InputError(f"R has no counterpart of {job.method}; audit {', '.join(_AUDITORS)}")
    return Case(job.method, job.options, written, r, pool, workers)


def _run(case: Case) -> list[Finding]:
    return list(_AUDITORS[case.method](case))


_AUDITORS: dict[str, Callable[[Case], Iterable[Finding]]] = {
    **dict.fromkeys(("chao1", "ace", "ace1", "chao_bunge", "jackknife"), audit_closed_form),
    **dict.fromkeys(("pnpmle", "unpmle", "pcg"), audit_mixture),
    "chao1_bc": audit_against_vegan,
}
_SPECIES_METHODS = tuple(name for name in _AUDITORS if name != "chao1_bc")
