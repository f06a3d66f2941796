"""Where SPECIES 1.2.0 parts from the native estimators, and the warnings that say so."""

from __future__ import annotations

from enum import IntEnum


class Behaviour(IntEnum):
    """R's oddities, under the numbers that the manual and the audit use."""

    INTERVAL_BASE = 1
    ACE1_INTERVAL = 2
    ROW_CAP = 3
    NEGATIVE_CHAO_BUNGE = 4
    CHAO_FALLBACK = 5
    PCG_RESAMPLE_SIZE = 6
    LITERAL_TABLE = 7
    ARRAY_OVERRUN = 8
    HANG = 9
    UNBOUNDED = 10
    DEGENERATE = 11
    BELOW_OBSERVED = 12
    NO_SINGLETONS = 13
    CUTOFF_CAP = 14
    GIVES_UP = 15
    ERRATIC = 16

    def __str__(self) -> str:
        return f"behaviour {self.value}: {self.summary}"

    @property
    def summary(self) -> str:
        """What R does."""
        return _SUMMARIES[self]


_SUMMARIES = {
    Behaviour.INTERVAL_BASE: "R builds the interval on the rare species, not on all those seen",
    Behaviour.ACE1_INTERVAL: "asked for ACE-1 alone, R returns ACE's interval",
    Behaviour.ROW_CAP: "R lets the rows written, zero rows included, set the cutoff or the order",
    Behaviour.NEGATIVE_CHAO_BUNGE: "R reports Chao-Bunge although its denominator is negative",
    Behaviour.CHAO_FALLBACK: "R returns Chao's estimate when its first fit falls below it",
    Behaviour.PCG_RESAMPLE_SIZE: "R resamples as many species as it estimates, not as it saw",
    Behaviour.LITERAL_TABLE: (
        "R divides by zero doubletons, and keeps only the last of two rows with one count"
    ),
    Behaviour.ARRAY_OVERRUN: "with a count above 50, R reads past the end of an array",
    Behaviour.HANG: "with no doubletons, R's mixture estimators may never return",
    Behaviour.UNBOUNDED: "R reports a number where the likelihood has no finite maximum",
    Behaviour.DEGENERATE: "R gives NaN or an error for a short or degenerate table",
    Behaviour.BELOW_OBSERVED: "R lets an estimate or a limit fall below the species seen",
    Behaviour.NO_SINGLETONS: (
        "with no singletons, R's pnpmle reports one Poisson whose mean is the mean count less 1"
    ),
    Behaviour.CUTOFF_CAP: "R lowers a mixture's cutoff to 50 (pcg: 49)",
    Behaviour.GIVES_UP: 'with method="N-P", R gives up at 20 times the rare species seen',
    Behaviour.ERRATIC: "on some small tables, R's mixture fits change from call to call",
}


class RBehaviourWarning(UserWarning):
    """One of R's oddities bears on the answer. ``behaviour`` says which."""

    def __init__(self, message: str, behaviour: Behaviour | None = None) -> None:
        super().__init__(message)
        self.behaviour = behaviour


class NearTieWarning(UserWarning):
    """``pcg``'s ``shapes`` score so nearly alike that R may choose any of them."""

    def __init__(self, message: str, shapes: tuple[float, ...] = ()) -> None:
        super().__init__(message)
        self.shapes = shapes
