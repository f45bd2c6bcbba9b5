"""Time siting and its peers in turn on the made-up basin: basin.py FOLDER [SIDE_KM] [REPEATS].

The peers need Debian's gdal-bin and python3-gdal, and `pip install atlite`. Those that are missing are left out, as
they are above 245 km, where they outgrow a laptop.
"""

import json
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from timing import SITING, compare, run_once

HERE = Path(__file__).parent
TABLES_ONLY = "outputs: {rasters: [], report: false}\n"
EXCLUSIONS = """
area: area.gpkg
grid: {resolution: 30 m, crs: EPSG:32637}
layers:
  cover: {raster: landcover.tif}
  parks: {distance: parks.gpkg}
  towns: {distance: towns.gpkg}
  roads: {distance: roads.gpkg}
exclusions: {cover: {classes: [50, 80, 90]}, parks: {within: 1 km}, towns: {within: 500 m}, roads: {within: 100 m}}
outputs: {rasters: [exclusions], report: false}
"""
RATIOS = [
    ("GDAL chain", "scoring", "at least 6"),
    ("GDAL chain", "study", "at least 2"),
    ("atlite", "exclusions", "at least 1.5"),
    ("ten_scenarios", "tables", "at most 2"),
    ("sensitivity", "study", "at most 1.25"),
]


def write_studies(folder: Path) -> list[str]:
    study = (folder / "study.yaml").read_text()
    scenarios = {
        f"s{i}": {"weights": {"wind": 20 + 4 * i}, "exclusions": {"steep": {"layer": "slope", "above": 6 + i}}}
        for i in range(10)
    }
    texts = {
        "exclusions": EXCLUSIONS,
        "tables": study + TABLES_ONLY,
        "ten_scenarios": f"{study}{TABLES_ONLY}scenarios: {json.dumps(scenarios)}\n",
        "sensitivity": study + "sensitivity: {samples: 1000}\n",
    }
    for name, text in texts.items():
        (folder / f"{name}.yaml").write_text(text)
    return ["scoring", "study", *texts]


def main(place: str, side: str = "245", repeats: str = "3") -> None:
    folder, small = Path(place), int(side) <= 245
    if not (folder / "scoring.yaml").exists():
        run_once([sys.executable, HERE / "make_basin.py", folder, side])
    names = write_studies(folder)[: None if small else 2]
    commands = {name: [*SITING, "run", folder / f"{name}.yaml", "--output", folder / "out" / name] for name in names}
    for command in commands.values():  # compiles, on a coarse grid
        run_once(
            [*command, "--set", f"grid.resolution={int(side) // 5 + 1}", "--set", "area={bounds: [37, 8.2, 37.2, 8.4]}"]
        )
    if small and shutil.which("gdal_calc.py"):
        commands["GDAL chain"] = ["bash", HERE / "peer_gdal.sh", folder, folder / "out" / "peer", side]
    if small and find_spec("atlite"):
        commands["atlite"] = [sys.executable, HERE / "peer_atlite.py", folder]
    found = compare(commands, int(repeats))
    for above, below, target in RATIOS:
        if above in found:
            print(f"{above} / {below}: {found[above].seconds / found[below].seconds:.2f} ({target})", flush=True)
    subprocess.run([sys.executable, HERE / "floor.py", folder, folder / "out/scoring/suitability.tif"], check=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
