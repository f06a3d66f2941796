"""A printed figure beside ours, and the verdict on the two."""

from __future__ import annotations

import csv
import itertools
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from pyspecies.presentation.text import columns, wrapped

#: A simulated figure agrees within this many standard errors of the difference. Over some
#: hundreds of figures, fewer than one should fail by chance.
STANDARD_ERRORS = 3.5


def printed(name: str) -> list[dict[str, str]]:
    """A paper's table, with each figure as it is written there."""
    with (Path(__file__).with_name("printed") / f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@dataclass(frozen=True)
class Figure:
    """One figure. ``error`` is the Monte Carlo error of the difference, the paper's included.

    ``reason`` is shown if the two differ. Papers round or cut off their last digit, so one unit of
    that is always allowed. So is the ``share`` of it, for a figure that is rough by its source.
    """

    table: str
    name: str
    printed: str
    ours: float
    error: float = 0.0
    reason: str | None = None
    share: float = 0.0

    @property
    def unit(self) -> float:
        """The value of the last printed digit."""
        exponent = Decimal(self.printed).as_tuple().exponent
        return 10.0**exponent if isinstance(exponent, int) else 1.0

    @property
    def allowed(self) -> float:
        """The largest difference that counts as agreement."""
        return (
            max(self.unit, self.share and self.share * float(self.printed))
            + STANDARD_ERRORS * self.error
        )

    @property
    def verdict(self) -> str:
        """``agrees``, ``differs`` (for a reason given) or ``UNEXPLAINED``."""
        if self.ours == float(self.printed) or abs(self.ours - float(self.printed)) < self.allowed:
            return "agrees"
        return "differs" if self.reason else "UNEXPLAINED"


def report(title: str, figures: Sequence[Figure]) -> str:
    """The figures table by table, then the reasons, then the count of each verdict."""
    reasons: dict[str, int] = {}

    def row(figure: Figure) -> list[str]:
        digits = max(1 - round(math.log10(figure.unit)), 0)
        verdict = figure.verdict
        if verdict == "differs" and figure.reason:
            verdict += f" [{reasons.setdefault(figure.reason, len(reasons) + 1)}]"
        ours, allowed = (f"{value:.{digits}f}" for value in (figure.ours, figure.allowed))
        return [f"  {figure.name}", figure.printed, ours, allowed, verdict]

    lines = [title, ""]
    for table, group in itertools.groupby(figures, key=lambda figure: figure.table):
        head = ["", "printed", "ours", "allowed", "verdict"]
        lines += [wrapped(table), *columns([head, *map(row, group)], (1, 2, 3)), ""]
    lines += [wrapped(reason, f"[{number}] ") for reason, number in reasons.items()]
    return "\n".join([*lines, "", tally(figures)]) + "\n"


def tally(figures: Iterable[Figure]) -> str:
    """The count of each verdict."""
    counts = Counter(figure.verdict for figure in figures)
    return (
        f"{counts.total()} figures: {counts['agrees']} agree, {counts['differs']} differ for a "
        f"reason given, {counts['UNEXPLAINED']} unexplained."
    )
