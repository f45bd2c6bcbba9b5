"""On a first run, other cores compile the loops that the run will come to later.

Numba compiles one loop at a time in a process. So helper processes work backwards through those that a usual study
needs, and the run finds them in the cache. They are only a head start: whatever they lack, the run compiles itself.
"""

import importlib
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import numba
import numpy as np

from siting._environment import tune_memory
from siting._kernel import on_first_compilation
from siting._workers import default_workers

USUAL_KERNELS = Path(__file__).with_name("usual_kernels.json")  # from `python -m tests.usual_kernels`
_MOST_HELPERS = 2  # each takes about 200 MB


@contextmanager
def compiling_ahead(workers: int | None) -> Iterator[None]:
    """Start helpers if a loop has to be compiled, and stop them at the end."""
    with ExitStack() as helpers:

        def start() -> None:
            count = min((workers or default_workers()) - 1, _MOST_HELPERS)
            for number in range(count):
                with suppress(OSError):
                    helpers.enter_context(_helper(number, count))

        with on_first_compilation(start):
            yield


@contextmanager
def _helper(number: int, count: int) -> Iterator[None]:
    # -P keeps modules in the current folder from being imported.
    command = [sys.executable, "-P", "-m", __name__, str(number), str(count)]
    paths = os.pathsep.join(filter(None, [str(Path(__file__).parent.parent), os.environ.get("PYTHONPATH")]))
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, env=os.environ | {"PYTHONPATH": paths})
    try:
        yield
    finally:
        process.kill()
        process.wait()


def described(kind: Any) -> Any:
    """Return a Numba type as JSON: `float32 2` for an array, or a named tuple's class and fields."""
    if isinstance(kind, numba.types.NamedTuple | numba.types.NamedUniTuple):
        own_class = kind.instance_class
        return {f"{own_class.__module__}.{own_class.__name__}": [described(field) for field in kind.types]}
    if isinstance(kind, numba.types.Array):
        return f"{kind.dtype} {kind.ndim}"
    return None if kind == numba.types.none else str(kind)


def _named(path: str) -> Any:
    module, _, name = path.rpartition(".")
    return getattr(importlib.import_module(module), name)


def _example(description: Any) -> Any:
    if isinstance(description, dict):
        [(path, fields)] = description.items()
        return _named(path)(*map(_example, fields))
    if description is None:
        return None
    dtype, _, dimensions = description.partition(" ")
    return np.zeros((1,) * int(dimensions or 0), dtype)[()]


def compile_kernel(path: str, arguments: list[Any]) -> None:
    """Compile a loop for arguments as `described`, unless it is in the cache."""
    _named(path).compile(tuple(numba.typeof(_example(argument)) for argument in arguments))


if __name__ == "__main__":
    tune_memory()
    own, helper_count = map(int, sys.argv[1:])
    for kernel_path, kernel_arguments in json.loads(USUAL_KERNELS.read_text("utf-8"))[::-1][own::helper_count]:
        compile_kernel(kernel_path, kernel_arguments)
