"""Several methods on one sample or many."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from pyspecies.errors import InputError, NotEstimableError
from pyspecies.observations import Observations
from pyspecies.options import check_choice, check_seed, check_workers
from pyspecies.parallel import parallel_map
from pyspecies.registry import BOOTSTRAP_OPTIONS, METHODS, estimate, find_method
from pyspecies.result import Estimate
from pyspecies.table import FrequencyTable, TableLike, as_table

if TYPE_CHECKING:
    import pandas as pd

#: The name of a table that is given without one.
DEFAULT_SAMPLE = "sample"


@dataclass(frozen=True)
class Job:
    """One method, with its options, on one sample."""

    sample: Hashable
    data: FrequencyTable | Observations
    method: str
    options: Mapping[str, Any]

    @property
    def table(self) -> FrequencyTable:
        """The sample's table."""
        return as_table(self.data)


@dataclass(frozen=True)
class Outcome:
    """A job, and its estimate or the reason that there is none."""

    job: Job
    result: Estimate[Any] | NotEstimableError


def compare(
    samples: TableLike | Mapping[Any, TableLike],
    methods: str | Iterable[str] | None = None,
    *,
    workers: int = 1,
    **options: Any,
) -> pd.DataFrame:
    """Run several methods on one sample or many, and return a tidy frame.

    Parameters
    ----------
    samples : FrequencyTable, Observations, sequence of abundances, or mapping of names to those
    methods : str or sequence of str, optional
        By default all of them, with ``unpmle`` in both its variants.
    workers : int
        Threads; -1 is one for each core. The result does not depend on it.
    **options
        Each goes to the methods that have it. Every row uses the same seed, so it equals the
        direct call with that ``rng``.

    Returns
    -------
    pandas.DataFrame
        A row for each sample and method, with the columns ``sample, method, observed, estimate,
        standard_error, low, high, confidence_level, status, options, note``. Where an estimate
        does not exist, the status is ``"undefined"`` and the note says why.

    Examples
    --------
    >>> frame = compare({"A": [1, 1, 2, 5, 1], "B": [1, 1]}, ["chao1", "ace"])
    >>> frame[["sample", "method", "status"]]
      sample method     status
    0      A  chao1         ok
    1      A    ace         ok
    2      B  chao1         ok
    3      B    ace  undefined
    """
    from pyspecies.presentation.records import to_frame

    return to_frame(run_all(samples, methods, workers=workers, **options))


def run_all(
    samples: TableLike | Mapping[Any, TableLike],
    methods: str | Iterable[str] | None = None,
    default: Iterable[str] = METHODS,
    /,
    *,
    workers: int = 1,
    **options: Any,
) -> list[Outcome]:
    """:func:`compare`, with the estimates whole. With no ``methods``, those in ``default`` run."""
    jobs = plan_jobs(samples, methods, options, default)
    workers = check_workers(workers)
    # Many samples share the threads among themselves; one shares them among its resamples.
    outer, inner = (workers, 1) if len({job.sample for job in jobs}) > 1 else (1, workers)
    return parallel_map(lambda job: run_job(job, inner), jobs, workers=outer, label="estimates")


def run_job(job: Job, workers: int = 1) -> Outcome:
    """Run one job. An estimate that does not exist is an outcome, not an error."""
    try:
        return Outcome(job, estimate(job.data, job.method, workers=workers, **job.options))
    except NotEstimableError as error:
        return Outcome(job, error)


def plan_jobs(
    samples: TableLike | Mapping[Any, TableLike],
    methods: str | Iterable[str] | None,
    options: Mapping[str, Any],
    default: Iterable[str] = METHODS,
) -> list[Job]:
    """Pair each sample with each method, and hand each method the options that it has.

    With no ``methods``, those in ``default`` run, in each of their variants.
    """
    names = [methods] if isinstance(methods, str) else methods
    chosen = [find_method(name) for name in (default if names is None else names)]
    if not chosen:
        raise InputError("no method was given; leave methods out to run them all")
    for name, value in options.items():
        if name in BOOTSTRAP_OPTIONS and name != "rng":
            BOOTSTRAP_OPTIONS[name](value)
        elif name != "rng" and not any(name in method.defaults for method in chosen):
            offered = ", ".join(dict.fromkeys(key for m in chosen for key in m.defaults))
            raise InputError(f"no method chosen has an option {name!r}; they have {offered}")
    options = {**options, "rng": check_seed(options.get("rng"))}

    variant = options.pop("variant", None)
    if variant is not None:
        variant = check_choice("variant", variant, [s for m in chosen for s in m.spellings])

    settings = []
    for method in chosen:
        own = {name: value for name, value in options.items() if name in method.defaults}
        if variant in method.spellings:
            settings.append((method.name, {**own, "variant": variant}))
        elif names is None and method.variants:
            settings += [(method.name, {**own, "variant": form}) for form in method.variants]
        else:
            settings.append((method.name, own))
    return [
        Job(sample, data, method, own)
        for sample, data in _named_samples(samples).items()
        for method, own in settings
    ]


def _named_samples(
    samples: TableLike | Mapping[Any, TableLike],
) -> dict[Hashable, FrequencyTable | Observations]:
    def checked(data: TableLike) -> FrequencyTable | Observations:
        return data if isinstance(data, Observations) else as_table(data)

    if not isinstance(samples, Mapping):
        return {DEFAULT_SAMPLE: checked(samples)}
    tables = {}
    for name, data in samples.items():
        try:
            tables[name] = checked(data)
        except InputError as error:
            raise InputError(f"sample {name!r}: {error}") from None
    return tables
