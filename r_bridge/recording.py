"""Keep what R answered, and answer from it later without R."""

from __future__ import annotations

import hashlib
import json
import math
from collections.abc import Iterable
from typing import Any

from r_bridge.errors import RCallError, RCrashError, RError, RTimeoutError, RUnavailableError
from r_bridge.session import RCall, RReply, RSession

_FAILURES: dict[str, type[RError]] = {
    "error": RCallError,
    "crash": RCrashError,
    "timeout": RTimeoutError,
}
_SPECIAL = {"NaN": math.nan, "Inf": math.inf, "-Inf": -math.inf}


class Recorder:
    """A live session that keeps each call and its outcome in ``entries``, as strict JSON."""

    def __init__(self, session: RSession) -> None:
        self._session = session
        self.entries: list[dict[str, Any]] = []

    def call(self, call: RCall, *, timeout: float | None = None) -> RReply:
        """Call R, and keep the reply or the failure."""
        entry: dict[str, Any] = {
            "call": f"{call.package}::{call}",
            "data_sha256": _data_digest(call),
            "versions": self._session.versions(call.package),
        }
        try:
            reply = self._session.call(call, timeout=timeout)
        except (RCallError, RCrashError, RTimeoutError) as error:
            status = next(name for name, kind in _FAILURES.items() if isinstance(error, kind))
            self.entries.append({**entry, "status": status, "message": str(error)})
            raise
        entry.update(status="ok", value=_spell(reply.value), printed=reply.printed)
        self.entries.append({**entry, "cpu_seconds": round(reply.cpu_seconds, 4)})
        return reply


class Recording:
    """Answers calls from a :class:`Recorder`'s entries, failures included.

    An entry is found by the call and a hash of its data, so it cannot answer for another table.
    """

    def __init__(self, entries: Iterable[dict[str, Any]]) -> None:
        self._entries = {(entry["call"], entry["data_sha256"]): entry for entry in entries}

    def call(self, call: RCall, *, timeout: float | None = None) -> RReply:
        """Repeat what R did."""
        entry = self._entries.get((f"{call.package}::{call}", _data_digest(call)))
        if entry is None:
            raise RUnavailableError(f"the recording does not hold {call} for this table")
        if entry["status"] != "ok":
            raise _FAILURES[entry["status"]](entry["message"])
        value = _unspell(entry["value"])
        return RReply(value, entry["printed"], entry["cpu_seconds"], entry["versions"])


def _data_digest(call: RCall) -> str:
    data = next(iter(call.arguments.values()))
    return hashlib.sha256(json.dumps(data, separators=(",", ":")).encode()).hexdigest()


def _spell(value: Any) -> Any:
    """Write NaN and the infinities as R spells them, since JSON has no such numbers."""
    if isinstance(value, dict):
        return {name: _spell(item) for name, item in value.items()}
    if isinstance(value, list):
        return [_spell(item) for item in value]
    if math.isfinite(value):
        return value
    return "NaN" if math.isnan(value) else "Inf" if value > 0 else "-Inf"


def _unspell(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _unspell(item) for name, item in value.items()}
    if isinstance(value, list):
        return [_unspell(item) for item in value]
    return _SPECIAL[value] if isinstance(value, str) else float(value)
