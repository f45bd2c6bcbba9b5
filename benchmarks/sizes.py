"""Time scoring and the full study on basins of three sizes, in turn: sizes.py FOLDER [REPEATS].

It needs 5 GB of disk.
"""

import sys
from pathlib import Path

from basin import made_basin, warm_up
from timing import SITING, compare

SIDES = (245, 450, 775)


def main(place: str, repeats: str = "3") -> None:
    folders = {side: made_basin(Path(place), side) for side in SIDES}
    for name in ("scoring", "study"):
        commands = {
            f"{name}, {side} km": [*SITING, "run", folder / f"{name}.yaml", "--output", folder / "out" / name]
            for side, folder in folders.items()
        }
        warm_up(commands.values())
        small, *_, large = compare(commands, int(repeats)).values()
        print(f"{SIDES[-1]} km / {SIDES[0]} km: {large.seconds / small.seconds:.2f} (at most 11)", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
