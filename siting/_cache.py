"""Caches for worker threads: one of bounded size that they share, and one for an object's attribute."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from typing import Any, Generic, Protocol, TypeVar

_ENTRY_BYTES = 500  # so that empty arrays cannot pile up for ever


class _Array(Protocol):
    @property
    def nbytes(self) -> int: ...


A = TypeVar("A", bound=_Array)
T = TypeVar("T")


class once(Generic[T]):
    """Like `functools.cached_property`, which in Python 3.11 makes a thread wait for another's object too."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, owner: Any, _: type | None = None) -> T:
        if owner is None:
            return self  # type: ignore[return-value]
        value = owner.__dict__[self._compute.__name__] = self._compute(owner)
        return value


class ArrayCache(Generic[A]):
    """Keeps the arrays used last, up to a number of bytes. Two threads never make the same one."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._lock = threading.Lock()
        self._entries: OrderedDict[Hashable, Future[A]] = OrderedDict()
        self._sizes: dict[Hashable, int] = {}
        self._held = 0

    def get(self, key: Hashable, make: Callable[[], A]) -> A:
        """Return the array stored under `key`, calling `make` if there is none."""
        mine: Future[A] = Future()
        with self._lock:
            entry = self._entries.setdefault(key, mine)
            self._entries.move_to_end(key)
        if entry is mine:
            try:
                mine.set_result(make())
            except BaseException as error:
                mine.set_exception(error)
                with self._lock:
                    self._entries.pop(key, None)
                raise
            self._account(key, mine.result().nbytes + _ENTRY_BYTES)
        return entry.result()

    def _account(self, key: Hashable, size: int) -> None:
        with self._lock:
            if key in self._entries and key not in self._sizes:
                self._sizes[key] = size
                self._held += size
            while self._held > self._capacity and len(self._entries) > 1:
                oldest, _ = self._entries.popitem(last=False)
                self._held -= self._sizes.pop(oldest, 0)

    def clear(self) -> None:
        """Forget everything."""
        with self._lock:
            self._entries.clear()
            self._sizes.clear()
            self._held = 0
