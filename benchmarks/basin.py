"""Time siting and its peers in turn on the made-up basin of 245 km: basin.py FOLDER [REPEATS].

The peers need Debian's gdal-bin and python3-gdal, and `pip install atlite`. Those that are missing are left out.
"""

import compileall
import json
import shutil
import sys
import tempfile
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path

from timing import SITING, compare, print_floor, run_once

HERE = Path(__file__).parent
SIDE = 245
CORNER = ["--set", "area={bounds: [37, 8.2, 37.2, 8.4]}"]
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
    ("GDAL chain", "scoring", "at least 9"),
    ("GDAL chain", "study", "at least 4"),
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


def made_basin(parent: Path, side: int) -> Path:
    folder = parent / f"basin{side}"
    if not (folder / "scoring.yaml").exists():
        run_once([sys.executable, HERE / "make_basin.py", folder, side])
    return folder


def warm_up(commands: Iterable[list[object]]) -> None:
    """Compile the loops on a corner of the basin, and the modules as pip does when it installs them."""
    compileall.compile_dir(HERE.parent / "siting", quiet=1)
    for command in commands:
        run_once([*command, *CORNER])


def main(place: str, repeats: str = "3") -> None:
    folder = made_basin(Path(place), SIDE)
    out = folder / "out"
    commands = {
        name: [*SITING, "run", folder / f"{name}.yaml", "--output", out / name] for name in write_studies(folder)
    }
    warm_up(commands.values())
    commands["--help"] = [*SITING, "--help"]
    if shutil.which("gdal_calc.py"):
        commands["GDAL chain"] = ["bash", HERE / "peer_gdal.sh", folder, out / "peer", SIDE]
    if find_spec("atlite"):
        commands["atlite"] = [sys.executable, HERE / "peer_atlite.py", folder]
    found = compare(commands, int(repeats))
    for above, below, target in RATIOS:
        if above in found:
            print(f"{above} / {below}: {found[above].seconds / found[below].seconds:.2f} ({target})", flush=True)
    for name in ("scoring", "study"):
        print_floor(out / name, [folder / "dem.tif", folder / "landcover.tif"])
    with tempfile.TemporaryDirectory() as empty:
        first, second = (run_once(["env", f"NUMBA_CACHE_DIR={empty}", *commands["study"], *CORNER]) for _ in range(2))
    print(f"Compiling for the study: {first.seconds - second.seconds:.1f} s (under 20)")


if __name__ == "__main__":
    main(*sys.argv[1:])
