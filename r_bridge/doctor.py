"""Check R, rpy2 and SPECIES in turn, and give the fix for the first that fails."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from r_bridge import installation
from r_bridge.errors import RError, RUnavailableError
from r_bridge.session import RSession
from r_bridge.species import pnpmle


@dataclass(frozen=True)
class Check:
    """One part of the set-up: its version if it works, and otherwise the fix."""

    part: str
    ok: bool
    detail: str
    required: bool = True


def diagnose() -> list[Check]:
    """Check each part that the bridge needs, as far as the checks can go."""
    checks = []
    with RSession(timeout=30) as session:

        def species() -> str:
            version = session.versions("SPECIES")["SPECIES"]
            pnpmle([(1, 32), (2, 16), (3, 6), (4, 1)], session=session)  # its Fortran loads too
            return version + " (pyspecies is validated against 1.2.0)" * (version != "1.2.0")

        parts: dict[str, Callable[[], str]] = {
            "R": _r,
            "rpy2": lambda: session.versions("base")["rpy2"],
            "SPECIES": species,
            "vegan": lambda: session.versions("vegan")["vegan"],
        }
        for part, probe in parts.items():
            try:
                checks.append(Check(part, True, probe(), part != "vegan"))
            except RError as error:
                checks.append(Check(part, False, str(error), part != "vegan"))
                if part in ("R", "rpy2"):
                    break
    return checks


def _r() -> str:
    if problem := installation.missing_r():
        raise RUnavailableError(problem)
    if (version := installation.r_version()) is None:
        raise RUnavailableError(f"{installation.r_executable()} does not run. Install R again.")
    return f"{'.'.join(map(str, version))} at {installation.r_executable()}"
