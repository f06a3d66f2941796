"""How the solvers are compiled and cached."""

from __future__ import annotations

import functools
import inspect
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

_Function = TypeVar("_Function", bound=Callable[..., Any])

# No fastmath: with it, the order of a sum can depend on where an array lies in memory, and one seed
# no longer gives one result to the last bit.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


def compiled(function: _Function) -> _Function:
    """Compile a function that only other compiled functions call."""
    return cast(_Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def leaf(function: _Function) -> _Function:
    """The same, for a function that makes no array, and so need not count references to any.

    Counting is atomic, and in a short function costs more than the arithmetic.
    """
    return cast(_Function, numba.njit(no_cpython_wrapper=True, _nrt=False, **_OPTIONS)(function))


def inlined(function: _Function) -> _Function:
    """Compile a function into its one caller.

    Numba optimises a function again inside each level above it, so fewer levels compile sooner.
    """
    return cast(_Function, numba.njit(inline="always", **_OPTIONS)(function))


def entry_point(function: _Function) -> _Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    # Numba notices a change only in the function's own file, so the cache is named for its folder.
    paths = [Path(__file__), *sorted(Path(inspect.getfile(function)).parent.glob("*.py"))]
    sources = b"".join(path.read_bytes() for path in paths)
    function.__qualname__ += f"_{zlib.crc32(sources):08x}"
    try:
        dispatcher = numba.njit(nogil=True, cache=True, **_OPTIONS)(function)
    except RuntimeError:  # no folder for a cache can be written
        dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        try:
            return dispatcher(*arguments)
        except SystemError as error:
            # Ctrl-C takes effect while Numba builds the result, and comes out wrapped in these.
            cause: BaseException = error
            while isinstance(cause, SystemError) and cause.__cause__:
                cause = cause.__cause__
            raise cause from None

    return cast(_Function, call)


@contextmanager
def on_compilation(callback: Callable[[], None]) -> Iterator[None]:
    """Call ``callback`` once if Numba starts to compile, as it does when it has no cache."""
    pending = [callback]

    def on_start(listener: object, started: object) -> None:
        while pending:
            pending.pop()()

    methods = {"on_start": on_start, "on_end": lambda listener, ended: None}
    with event.install_listener("numba:compile", type("Watch", (event.Listener,), methods)()):
        yield
