"""The one parallel map."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from pyspecies.progress import watcher

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


def parallel_map(
    function: Callable[[_Item], _Result], items: Sequence[_Item], *, workers: int, label: str
) -> list[_Result]:
    """Apply ``function`` to each item, in order, and report progress under ``label``.

    The workers are threads, since the solvers release the GIL. ``joblib.parallel_config`` can
    choose another backend.
    """
    results: Iterable[_Result] = map(function, items)
    if workers > 1 and len(items) > 1:
        from joblib import Parallel, delayed

        pool = Parallel(n_jobs=min(workers, len(items)), prefer="threads", return_as="generator")
        results = pool(delayed(function)(item) for item in items)
    return list(watcher().track(results, len(items), label))
