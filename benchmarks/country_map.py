"""Time the map alone of the made-up country, against osmium and GDAL: country_map.py FOLDER [REPEATS].

FOLDER is as `country.py FOLDER --no-run` leaves it. The map is the fetched study's suitability, without yield, sites
and report. A first run has its loops compiled, but no prepared inputs. The peer needs Debian's osmium-tool, gdal-bin
and python3-gdal.
"""

import json
import sys
from pathlib import Path

from ruamel.yaml import YAML
from timing import SITING, compare, print_floor, run_once

HERE = Path(__file__).parent
SECTIONS = ("name", "area", "grid", "layers", "criteria", "weights", "exclusions")
UNUSED_LAYERS = ("weibull_a", "weibull_k", "air_density")
WIND = "wind-speed_100m.tif"
LEAST_AGREEMENT = 0.9  # the peer's distances are off by up to a cell


def write_map_study(fetched: Path) -> Path:
    study = YAML(typ="safe").load(fetched)
    kept = {name: study[name] for name in SECTIONS} | {"outputs": {"rasters": ["suitability"], "report": False}}
    kept["layers"] = {name: layer for name, layer in study["layers"].items() if name not in UNUSED_LAYERS}
    path = fetched.with_name("map.yaml")
    path.write_text(json.dumps(kept, indent=1), "utf-8")
    return path


def peer_command(data: Path, out: Path, grid: dict) -> list[object]:
    cell, _, west, _, _, north = grid["transform"]
    bounds = west, north - cell * grid["height"], west + cell * grid["width"], north
    return ["bash", HERE / "peer_country.sh", data, out, grid["crs"], *bounds, cell]


def check_agreement(own_path: Path, peer_path: Path) -> None:
    # Imported last, since a child starts with its parent's peak memory.
    import numpy as np
    import rasterio

    with rasterio.open(own_path) as own_file, rasterio.open(peer_path) as peer_file:
        own, peer = own_file.read(1), peer_file.read(1)
    inside = ~np.isnan(own)
    print(f"{inside.sum():,} cells in the area, and {(inside != (peer >= 0)).sum():,} that only one map has")
    own, peer = own[inside], peer[inside]
    same_score, same_exclusion = np.isclose(own, peer, atol=1e-3).mean(), ((own == 0) == (peer == 0)).mean()
    print(f"The same score in {same_score:.1%}, and the same verdict on exclusion in {same_exclusion:.1%}")
    print(f"Available: {(own > 0).mean():.1%} by siting, and {(peer > 0).mean():.1%} by the peer")
    if same_score < LEAST_AGREEMENT:
        sys.exit("The maps disagree.")


def main(place: str, repeats: str = "1") -> None:
    work = Path(place) / "work"
    out, cache = work / "map", work / "map_cache"
    run = [*SITING, "run", write_map_study(work / "study/study.yaml"), "--output", out / "siting"]
    with_cache = ["env", f"SITING_CACHE={cache}", *run]
    run_once(with_cache)
    grid = json.loads((out / "siting/summary.json").read_text("utf-8"))["grid"]
    commands = {
        "osmium and GDAL": peer_command(work / "study/data", out / "peer", grid),
        "siting, first run": ["sh", "-c", 'rm -r "$0" && exec "$@"', cache, *with_cache],
        "siting, second run": with_cache,
    }
    peer, *own = compare(commands, int(repeats)).values()
    for name, timing in zip(list(commands)[1:], own, strict=True):
        by_cpu = f"{peer.cpu_seconds:.1f} s against {timing.cpu_seconds:.1f} s of CPU time"
        print(f"{name}: {peer.seconds / timing.seconds:.1f} times as fast (at least 10); {by_cpu}", flush=True)
    data = work / "study/data"
    print_floor(out / "siting", [*data.glob("elevation/*.tif"), *data.glob("land_cover/*.tif"), data / WIND])
    check_agreement(out / "siting/suitability.tif", out / "peer/suitability.tif")


if __name__ == "__main__":
    main(*sys.argv[1:])
