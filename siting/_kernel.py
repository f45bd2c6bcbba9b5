"""The one way in which loops are compiled."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile a serial loop that releases the GIL, and keep it on disk.

    There is no `fastmath`: it lets a cell's value depend on its place in a vector register, and so on
    the tile size. Numba's cache watches one file, so a kernel calls only kernels of its own module.
    """
    return cast(F, numba.njit(nogil=True, cache=True, error_model="numpy")(function))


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
