"""Clocks, and gauges of memory."""

from __future__ import annotations

import math
import re
import statistics
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

Work = Callable[[], object]


class Cost(NamedTuple):
    """Seconds. Work that has not ``finished`` counts at its time limit."""

    cpu: float
    wall: float
    finished: bool = True


def cost(work: Work, rounds: int = 5) -> Cost:
    """The median of some rounds of at least 20 ms each, after a first call."""
    work()
    found = []
    for _ in range(rounds):
        cpu, wall, calls = time.process_time(), time.perf_counter(), 0
        while (spent := time.perf_counter() - wall) < 0.02 or not calls:
            work()
            calls += 1
        found.append(((time.process_time() - cpu) / calls, spent / calls))
    return Cost(statistics.median(x for x, _ in found), statistics.median(x for _, x in found))


def allocated(work: Work) -> float:
    """The most that one call holds at once, in MB, beyond its input."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 2**20
    finally:
        tracemalloc.stop()


def resident(pid: int | None = None) -> float:
    """The peak memory of a process so far, in MB. It is NaN except on Linux."""
    try:
        status = Path(f"/proc/{pid or 'self'}/status").read_text(encoding="utf-8")
    except OSError:
        return math.nan
    found = re.search(r"VmHWM:\s*(\d+)", status)
    return int(found[1]) / 1024 if found else math.nan
