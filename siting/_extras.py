"""Libraries that only some features need."""

from importlib import import_module
from types import ModuleType

from siting.errors import InputError


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import a module, or say how to install it."""
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f"{purpose} needs the extra '{extra}', which is not installed. In siting's source folder, run: "
            f'python -m pip install ".[{extra}]"'
        ) from None
