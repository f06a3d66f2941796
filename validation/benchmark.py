"""``python -m validation.benchmark``: the CPU time of the mixture estimators, beside SPECIES."""

from __future__ import annotations

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Annotated

import typer

import pyspecies
import r_bridge
from pyspecies.cli.output import emit
from pyspecies.cli.running import make_app, run
from pyspecies.presentation.text import columns
from pyspecies.progress import watcher
from r_bridge.auditing.text import versions_line
from validation import tables

#: How many times faster than SPECIES each method should be.
TARGETS = {"pnpmle": 100, "unpmle": 100, "pcg": 1000}

app = make_app()


@dataclass(frozen=True)
class Timing:
    """CPU seconds on each side. If R did not ``finish``, it counts at the time limit."""

    name: str
    python: float
    r: float
    finished: bool
    agrees: bool

    @property
    def ratio(self) -> float:
        """How many times faster Python is."""
        return self.r / self.python


def cpu_seconds(work: Callable[[], object]) -> float:
    """The median of five rounds of at least 20 ms each, after a first call."""
    work()
    rounds = []
    for _ in range(5):
        start, calls = time.process_time(), 0
        while (spent := time.process_time() - start) < 0.02:
            work()
            calls += 1
        rounds.append(spent / calls)
    return statistics.median(rounds)


def measure(method: str, name: str, rows: tables.Rows, timeout: float) -> Timing:
    """Check that the answers agree, and time the whole public call on each side."""
    audit = r_bridge.audit(rows, [method], timeout=timeout)
    (call,) = audit.r_calls
    if call["status"] not in ("ok", "timeout"):
        raise r_bridge.RCallError(f"{method} on {name}: {call['message']}")
    seconds = call.get("cpu_seconds", timeout)
    if seconds < 1:  # R gets its best of three, so that loading its code is not counted
        again = (getattr(r_bridge, method)(rows).reply.cpu_seconds for _ in range(2))
        seconds = min(seconds, *again)
    table = pyspecies.FrequencyTable.from_frequencies(rows)
    ours = cpu_seconds(partial(pyspecies.estimate, table, method, resamples=0))
    return Timing(name, ours, seconds, call["status"] == "ok", not audit.unexplained)


def report(method: str, timings: list[Timing]) -> str:
    """A table of times, and the geometric mean of the ratios."""
    rows = [[method, "Python, ms", "R, ms", "ratio", ""]]
    for t in timings:
        bound = "" if t.finished else "> "
        cells = [f"{t.python * 1e3:.2f}", f"{bound}{t.r * 1e3:,.0f}", f"{bound}{t.ratio:,.0f}"]
        rows.append([f"  {t.name}", *cells, "" if t.agrees else "UNEXPLAINED DIFFERENCE"])
    mean = statistics.geometric_mean(t.ratio for t in timings)
    finished = [t.ratio for t in timings if t.finished]
    line = f"geometric mean: {mean:,.0f} times"
    if 0 < len(finished) < len(timings):
        exact = statistics.geometric_mean(finished)
        line += f" or more; {exact:,.0f} on the {len(finished)} that R finished"
    verdict = "met" if mean >= TARGETS[method] else "NOT met"
    return "\n".join([*columns(rows, (1, 2, 3)), f"{line} (target {TARGETS[method]:,}: {verdict})"])


@app.command()
def command(
    timeout: Annotated[float, typer.Option(metavar="S", help="Seconds for each call to R.")] = 60,
) -> None:
    """Time the default point estimates on the 17 data sets. Needs SPECIES and an idle machine."""
    with r_bridge.RSession() as session:
        versions = session.versions()
        data = tables.published() | tables.from_species(session)
    agreed = True
    for method in TARGETS:
        work = (measure(method, name, rows, timeout) for name, rows in data.items())
        timings = list(watcher().track(work, len(data), method))
        agreed &= all(timing.agrees for timing in timings)
        emit(report(method, timings) + "\n\n")
    emit(f"R was LIVE, {timeout:g} s a call: {versions_line(versions)}\n")
    raise typer.Exit(0 if agreed else 1)


if __name__ == "__main__":
    run(app, "python -m validation.benchmark")
