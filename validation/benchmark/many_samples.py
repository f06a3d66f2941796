"""Thousands of samples beside scikit-bio, and large inputs."""

from __future__ import annotations

import importlib.metadata
import importlib.util
import multiprocessing
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

import pyspecies as ps
from validation.benchmark.measure import allocated, cost, resident
from validation.benchmark.results import Figure, Lap, Race, check_close

_SPECIES = 5000


def _matrix(samples: int) -> Any:
    """Log-normal communities, in which about a quarter of the species are seen."""
    generator = np.random.default_rng(1)
    blocks = (
        sparse.csr_array(generator.poisson(generator.lognormal(-2, 1.5, (500, _SPECIES))))
        for _ in range(samples // 500)
    )
    return sparse.vstack(list(blocks), format="csr")


def _compare(matrix: Any, methods: Any) -> Any:
    return ps.compare(matrix, methods, layout="sample_by_species", workers=1)


def skbio() -> Iterator[Race | str]:
    """``alpha_diversity``, whose ``chao1`` is the bias-corrected one, on one dense matrix."""
    if not importlib.util.find_spec("skbio"):
        yield "== scikit-bio: SKIPPED, as it is not installed\n"
        return
    from skbio.diversity import alpha_diversity

    dense, version = _matrix(2000).toarray(), importlib.metadata.version("scikit-bio")
    for method, metric in (("chao1_bc", "chao1"), ("ace", "ace")):
        ours, theirs = partial(_compare, dense, method), partial(alpha_diversity, metric, dense)
        check_close(ours().estimate, theirs(), 1e-12)
        lap = Lap(f"2,000 by {_SPECIES:,}", cost(ours, 9), cost(theirs, 9))
        memory = allocated(ours), allocated(theirs)
        yield Race(f"{method}, against scikit-bio {version}", [lap], 5, memory, "beyond the input")


def inputs() -> Iterator[Figure]:
    """Ten times the input should take at most ten times as much, and a half again for noise."""
    works = [partial(_compare, _matrix(size), ["chao1", "ace"]) for size in (2000, 20_000)]
    for unit, (small, large) in {
        "s": [cost(work).cpu for work in works],
        "MB": [allocated(work) for work in works],
    }.items():
        yield Figure(f"chao1 and ace on 20,000 sparse samples, {unit}", large)
        yield Figure("  over that for 2,000", large / small, "under", 15)
    with tempfile.TemporaryDirectory() as folder:
        for layout in ("text", "records"):
            path, found = Path(folder, f"{layout}.txt"), []
            for millions in (1, 10):
                _write_words(path, millions, layout)
                with multiprocessing.get_context("spawn").Pool(1) as fresh:
                    found.append(fresh.apply(_read, (path, millions, layout)))
            (_, small), (seconds, large) = found
            yield Figure(f"reading ten million as {layout}, s", seconds)
            yield Figure("  peak memory of the process, MB", large)
            yield Figure("  over that for one million", large / small, "under", 1.2)


def _read(path: Path, millions: int, layout: str) -> tuple[float, float]:
    start = time.process_time()
    (table,) = ps.read(path, layout=layout).values()
    check_close(table.individuals, millions * 10**6, 0)
    return time.process_time() - start, resident()


def _write_words(path: Path, millions: int, layout: str) -> None:
    """Draws from one vocabulary, ten or one to a line."""
    letters, generator = str.maketrans("0123456789", "bcdfghjklm"), np.random.default_rng(1)
    names = np.array([f"a{number}".translate(letters) for number in range(20_000)])
    with path.open("w", encoding="utf-8") as file:
        file.write("species\n" * (layout == "records"))
        for _ in range(millions):
            lines = generator.choice(names, 10**6).reshape(-1, 10 if layout == "text" else 1)
            file.writelines(" ".join(line) + "\n" for line in lines.tolist())
