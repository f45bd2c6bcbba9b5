"""Errors and warnings, and the phrases that their messages share."""

import difflib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class SitingError(Exception):
    """The root of every error that siting raises on purpose."""


class InputError(SitingError, ValueError):
    """A study file, data file or argument cannot be used. The message gives place, cause and remedy."""


class OutputError(SitingError, OSError):
    """Results could not be written. Earlier results are as they were."""


class SitingWarning(UserWarning):
    """Something was assumed, repaired or left out, and the work went on."""


_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


def warn(message: str) -> None:
    """Hand a warning to the enclosing `collect_warnings`, or else to Python's own machinery."""
    collected = _collected.get()
    if collected is None:
        warnings.warn(message, SitingWarning, stacklevel=3)
    elif message not in collected:
        collected.append(message)


@contextmanager
def collect_warnings() -> Iterator[list[str]]:
    """Gather this thread's warnings, each once, so that they can be stored with a result."""
    messages: list[str] = []
    token = _collected.set(messages)
    try:
        yield messages
    finally:
        _collected.reset(token)


def listing(items: Iterable[object], most: int = 12) -> str:
    """Join items with commas, cutting a long list short."""
    texts = [str(item) for item in items]
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def counted(number: int, noun: str) -> str:
    """Put a number before a noun, in the plural where it needs one."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def nearest_name(word: object, names: Iterable[str]) -> str | None:
    """Return the name that a mistyped word most likely means."""
    by_folded = {name.casefold(): name for name in names}
    matches = difflib.get_close_matches(str(word).casefold().strip(), by_folded, n=1)
    return by_folded[matches[0]] if matches else None


def suggest(word: object, names: Iterable[str]) -> str:
    """Return a sentence that offers the nearest valid name, or else all of them."""
    names = list(names)
    if nearest := nearest_name(word, names):
        return f"Did you mean '{nearest}'?"
    return f"Choose from: {listing(names, 24)}." if names else "There are none to choose from."
