"""Errors and warnings as plain lines, and the exit status that goes with each."""

import functools
import sys
import warnings
from collections.abc import Callable
from typing import Any

import typer

from siting.errors import InputError, SitingError, SitingWarning


def tell(error: SitingError) -> int:
    """Print an error and return its exit status."""
    print(f"Error: {error}", file=sys.stderr)
    return 2 if isinstance(error, InputError) else 1


def reported(command: Callable[..., None]) -> Callable[..., None]:
    """Wrap a command so that what siting itself raises needs no traceback."""

    @functools.wraps(command)
    def wrapper(*args: Any, **kwargs: Any) -> None:
        with warnings.catch_warnings():
            warnings.simplefilter("always", SitingWarning)
            warnings.showwarning = lambda message, *_, **__: print(f"Warning: {message}", file=sys.stderr)
            try:
                command(*args, **kwargs)
            except SitingError as error:
                raise typer.Exit(tell(error)) from None
            except KeyboardInterrupt:
                print("Interrupted. Any earlier results are unchanged.", file=sys.stderr)
                raise typer.Exit(1) from None

    return wrapper
