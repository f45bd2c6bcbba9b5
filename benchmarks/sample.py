"""Time the README's sample, the usual shape of study, beside the basin's scoring: sample.py FOLDER [REPEATS]."""

import subprocess
import sys
import tempfile
from pathlib import Path

from basin import HERE, SIDE, made_basin, warm_up
from timing import SITING, compare, run_once

TELLING_SERIAL_SHARE = """
import atexit, time
from siting.cli import main
atexit.register(lambda: print(time.thread_time() / time.process_time()))
main()
"""


def serial_share(command: list[object]) -> float:
    """The main thread's share of a run's CPU time. It imports, plans and reports, but computes no tile."""
    arguments = map(str, command[len(SITING) :])
    done = subprocess.run([sys.executable, "-c", TELLING_SERIAL_SHARE, *arguments], capture_output=True, check=True)
    return float(done.stdout.split()[-1])


def main(place: str, repeats: str = "3") -> None:
    folder = made_basin(Path(place), SIDE)
    scoring = [*SITING, "run", folder / "scoring.yaml", "--output", folder / "out/scoring"]
    sample = [*SITING, "run", HERE.parent / "config/blue_nile.yaml", "--output", folder / "out/sample"]
    finer = [*sample, "--set", "grid.resolution=100 m", "--workers"]
    warm_up([scoring])
    run_once(sample)
    commands = {"scoring": scoring, "sample": sample, "100 m, one worker": [*finer, 1], "100 m, two": [*finer, 2]}
    found = {name: timing.seconds for name, timing in compare(commands, int(repeats)).items()}
    print(f"The sample over the basin's scoring: {found['sample'] / found['scoring']:.2f} (at most 1.5)")
    print(f"Two workers over one: {found['100 m, one worker'] / found['100 m, two']:.2f} (at least 1.6)")
    serial = serial_share(commands["100 m, two"])
    print(f"{serial:.0%} of the CPU time is serial, which allows {1 / (serial + (1 - serial) / 2):.2f} at best")
    with tempfile.TemporaryDirectory() as empty:
        first, second = (run_once(["env", f"NUMBA_CACHE_DIR={empty}", *sample]) for _ in range(2))
    print(f"The first run less the second: {first.seconds - second.seconds:.1f} s (at most 10)")


if __name__ == "__main__":
    main(*sys.argv[1:])
