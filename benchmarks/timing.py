"""Time whole processes, in turn, and print a table."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

SITING = [sys.executable, "-m", "siting"]


class Timing(NamedTuple):
    seconds: float
    megabytes: float
    cpu_seconds: float


def run_once(command: Sequence[object]) -> Timing:
    """Wall time, the peak memory of the largest process, and CPU time. Needs Linux or macOS."""
    with tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        process = subprocess.Popen([str(part) for part in command], stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status:
            log.seek(0)
            sys.exit(f"{command} failed:\n{log.read()}")
    return Timing(
        seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3), usage.ru_utime + usage.ru_stime
    )


def compare(commands: Mapping[str, Sequence[object]], repeats: int) -> dict[str, Timing]:
    """Run each command in turn, `repeats` times over, and print the median time and the peak memory."""
    rounds = [{name: run_once(command) for name, command in commands.items()} for _ in range(repeats)]
    found = {}
    for name in commands:
        seconds, megabytes, cpu = zip(*(timings[name] for timings in rounds), strict=True)
        found[name] = Timing(statistics.median(seconds), max(megabytes), statistics.median(cpu))
        print(
            f"{name:<40}{found[name].seconds:8.2f} s{max(megabytes):8.0f} MB   ({min(seconds):.2f} to "
            f"{max(seconds):.2f} s)",
            flush=True,
        )
    return found


def print_floor(results: Path, inputs: Iterable[Path]) -> None:
    """In another process, since a child starts with its parent's peak memory."""
    subprocess.run([sys.executable, Path(__file__).with_name("floor.py"), results, *inputs], check=True)


def folder_with_inputs(write: Callable[[Path], None], last_file: str) -> Path:
    """Return the script's FOLDER, filled by another process, since a child starts with its parent's peak memory."""
    folder = Path(sys.argv[1])
    if sys.argv[2:] == ["write"]:
        write(folder)
        sys.exit()
    if not (folder / last_file).exists():
        run_once([sys.executable, sys.argv[0], folder, "write"])
    return folder
