"""The one way in which loops are compiled."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])

# There is no `fastmath`: it lets a cell's value depend on its place in a vector register, and so on the tile size.
# Without Numba's reference counts a loop compiles and runs faster, but cannot allocate: its caller brings the arrays.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_NEWEST_TRIED = (0, 68)  # `_Cache` leans on Numba's internals, so a newer Numba uses its own


class _Cache(FunctionCache):
    """Numba's cache on disk, made quick to read and safe to share."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Numba's own method first imports the whole compiler, for half a second.
        rtsys.initialize(target_context)
        try:
            found = self._load_overload(sig, target_context)
        except Exception:  # cut short, or left by another release
            with suppress(OSError):
                self.flush()
            return None
        # Two processes that compile at once can give two signatures the same file.
        return found if found and found.signature.args == tuple(sig) else None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)


def kernel(function: F) -> F:
    """Compile a serial loop that releases the GIL. It is kept beside its source, or else in the user's cache."""
    compiled: Any = numba.njit(nogil=True, **_OPTIONS)(function)
    with suppress(RuntimeError):  # no folder can be written to, so each run compiles
        if numba.version_info.short <= _NEWEST_TRIED:
            compiled._cache = _Cache(function)
        else:
            compiled.enable_caching()
    return cast(F, compiled)


def inner(function: F) -> F:
    """Let the kernels of the same module call a function. Numba's cache would miss a change in another file."""
    return register_jitable(forceinline=True, **_OPTIONS)(function)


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
