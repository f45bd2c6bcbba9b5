"""Time a layout of about 100,000 turbines: layout.py FOLDER."""

import json
import sys
from pathlib import Path

from timing import SITING, compare, run_once

STUDY = """
area: {bounds: [37, 8, 39.85, 10.85]}
grid: {resolution: 100 m}
layout: {spacing: 1000 m}
outputs: {rasters: [], report: false}
"""

if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "study.yaml").write_text(STUDY)
    command = [*SITING, "run", folder / "study.yaml", "--output", folder / "out"]
    run_once([*command, "--set", "area.bounds=[37, 8, 37.1, 8.1]"])  # compiles
    compare({"layout": command}, 1)
    print(json.loads((folder / "out" / "summary.json").read_text("utf-8"))["layout"]["turbines"], "turbines")
