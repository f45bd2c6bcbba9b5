"""Time siting beside the GDAL chain: basin.py FOLDER [SIDE_KM]. It needs Debian's gdal-bin and python3-gdal."""

import sys
from pathlib import Path

from timing import SITING, compare, run_once

HERE = Path(__file__).parent

if __name__ == "__main__":
    folder, side = Path(sys.argv[1]), sys.argv[2] if len(sys.argv) > 2 else "245"
    if not (folder / "scoring.yaml").exists():
        run_once([sys.executable, HERE / "make_basin.py", folder, side])
    ours = [*SITING, "run", folder / "scoring.yaml", "--output", folder / "out"]
    run_once(ours)  # compiles
    found = compare({"GDAL chain": ["bash", HERE / "peer_gdal.sh", folder, folder / "peer", side], "siting": ours}, 3)
    print(f"siting is {found['GDAL chain'].seconds / found['siting'].seconds:.1f} times as fast")
