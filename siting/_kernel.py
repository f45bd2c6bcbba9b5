"""The one way in which loops are compiled."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])

# There is no `fastmath`: it lets a cell's value depend on its place in a vector register, and so on the tile size.
# Without Numba's reference counts a loop compiles and runs faster, but cannot allocate: its caller brings the arrays.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compile a serial loop that releases the GIL, and keep it on disk."""
    return cast(F, numba.njit(nogil=True, cache=True, **_OPTIONS)(function))


def inner(function: F) -> F:
    """Let the kernels of the same module call a function. Numba's cache would miss a change in another file."""
    return register_jitable(**_OPTIONS)(function)


class _FirstCompilation(event.Listener):
    def __init__(self, announce: Callable[[], object]) -> None:
        self.waiting = [announce]

    def on_start(self, _: event.Event) -> None:
        if self.waiting:
            self.waiting.pop()()

    def on_end(self, _: event.Event) -> None:
        """Numba asks for both ends; only the start matters here."""


@contextmanager
def on_first_compilation(announce: Callable[[], object]) -> Iterator[None]:
    """Call `announce` once if a kernel has to be compiled instead of loaded."""
    with event.install_listener("numba:compile", _FirstCompilation(announce)):
        yield
