"""Time single layers against GDAL and SciPy on the made-up basin of 245 km: terrain.py FOLDER [REPEATS] [JOB...].

Each side starts from the DEM in degrees, and ends with a compressed GeoTIFF on the study's grid. So a peer's time is
that of gdalwarp and its own. The peers need Debian's gdal-bin.
"""

import json
import sys
from pathlib import Path

from basin import HERE, SIDE, made_basin, warm_up
from make_basin import CRS, SOUTH, WEST
from timing import SITING, compare, print_floor

CELL = 30
TOGETHER = ("formula", "aspect", "focal_1km_fft")
COMPRESSED = ["-co", "TILED=YES", "-co", "COMPRESS=DEFLATE", "-co", "ZLEVEL=1", "-co", "NUM_THREADS=2"]
Command = list[object]


def jobs(warped: Path, target: Path) -> dict[str, tuple[dict[str, object], Command]]:
    """By name, a layer of `elevation` and the peer's command."""

    def mean_within(radius: int, method: str) -> tuple[dict[str, object], Command]:
        layer = {"focal": "elevation", "statistic": "mean", "radius": radius}
        return layer, [sys.executable, HERE / "peer_scipy.py", warped, target, radius / CELL, method]

    calculation = ["gdal_calc.py", "--quiet", "--overwrite", "-A", warped, "--outfile", target, "--type", "Float32"]
    calculation += [f"--co={option}" for option in COMPRESSED[1::2]]
    return {
        "formula": (
            {"formula": "where(elevation > 1500, 1.225 * exp(-elevation / 8434), 0)"},
            [*calculation, "--calc", "where(A > 1500, 1.225 * exp(-A / 8434), 0)"],
        ),
        "aspect": ({"aspect": "elevation"}, ["gdaldem", "aspect", "-q", "-compute_edges", *COMPRESSED, warped, target]),
        "focal_300m_direct": mean_within(300, "direct"),
        "focal_1km_fft": mean_within(1000, "fft"),
        "focal_5km_fft": mean_within(5000, "fft"),
    }


def run_of(layers: dict[str, dict[str, object]], name: str, folder: Path) -> Command:
    study = {
        "area": "area.gpkg",
        "grid": {"resolution": CELL, "crs": CRS},
        "layers": {"elevation": {"raster": "dem.tif"}} | layers,
        "outputs": {"rasters": [f"layers/{each}" for each in layers], "report": False},
    }
    (folder / f"{name}.yaml").write_text(json.dumps(study))
    return [*SITING, "run", folder / f"{name}.yaml", "--output", folder / "out" / name]


def warp(source: Path, target: Path) -> Command:
    side = -(-SIDE * 1000 // CELL) * CELL
    grid = ["-t_srs", CRS, "-te", WEST, SOUTH, WEST + side, SOUTH + side, "-tr", CELL, CELL]
    options = ["-q", "-overwrite", "-multi", "-wo", "NUM_THREADS=2", "-r", "bilinear", "-ot", "Float32"]
    return ["gdalwarp", *options, *grid, "-co", "TILED=YES", source, target]


def main(place: str, repeats: str = "3", *names: str) -> None:
    folder = made_basin(Path(place), SIDE)
    warped = folder / "warped.tif"
    chosen = {name: job for name, job in jobs(warped, folder / "peer.tif").items() if name in names or not names}
    ours = {name: run_of({name: layer}, name, folder) for name, (layer, _) in chosen.items()}
    peers = {f"{name}, peer": command for name, (_, command) in chosen.items()}
    if set(TOGETHER) <= set(chosen):
        ours["together"] = run_of({name: chosen[name][0] for name in TOGETHER}, "together", folder)
    warm_up(ours.values())
    found = compare({"gdalwarp": warp(folder / "dem.tif", warped)} | ours | peers, int(repeats))
    for name in chosen:
        own, peer, warping = found[name], found[f"{name}, peer"], found["gdalwarp"]
        print(
            f"{name}: {(warping.seconds + peer.seconds) / own.seconds:.1f} times as fast (at least 3), "
            f"{peer.seconds / own.seconds:.1f} without gdalwarp; CPU {own.cpu_seconds:.1f} s against "
            f"{warping.cpu_seconds:.1f} + {peer.cpu_seconds:.1f} s",
            flush=True,
        )
        print_floor(folder / "out" / name, [folder / "dem.tif"])
    if "together" in found:
        chain = sum(found[name].seconds for name in ("gdalwarp", *(f"{each}, peer" for each in TOGETHER)))
        print(f"{', '.join(TOGETHER)} in one study: {chain / found['together'].seconds:.1f} times as fast")


if __name__ == "__main__":
    main(*sys.argv[1:])
