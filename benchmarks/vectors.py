"""Time a million road segments and half a million building outlines, 100 km square at 30 m: vectors.py FOLDER."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely
from timing import SITING, compare, folder_with_inputs

STUDY = """
area: area.gpkg
grid: {resolution: 30 m, crs: EPSG:32637}
layers: {roads: {distance: roads.gpkg}, buildings: {distance: buildings.gpkg}}
criteria:
  roads: {breaks: [100, 250, 500, 1 km], scores: [5, 4, 3, 2, 1]}
  buildings: {breaks: [250, 500, 1 km, 2 km], scores: [1, 2, 3, 4, 5]}
weights: {roads: 1, buildings: 1}
exclusions: {roads: {within: 50}, buildings: {within: 200}}
"""


def write_inputs(folder: Path) -> None:
    rng, corner = np.random.default_rng(1), np.array([450_000, 950_000])
    starts = corner + rng.uniform(0, 100_000, (1_000_000, 2))
    villages = corner + rng.uniform(0, 100_000, (5000, 2))
    houses = np.repeat(villages, 100, axis=0) + rng.normal(0, 200, (500_000, 2))
    layers = {
        "area": [shapely.box(*corner, *(corner + 100_000))],
        "roads": shapely.linestrings(np.stack([starts, starts + rng.normal(0, 40, starts.shape)], axis=1)),
        "buildings": shapely.box(*houses.T, *(houses + 12).T),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, shapes in layers.items():
        gpd.GeoDataFrame(geometry=shapes, crs=32637).to_crs(4326).to_file(folder / f"{name}.gpkg")
    (folder / "study.yaml").write_text(STUDY)


if __name__ == "__main__":
    folder = folder_with_inputs(write_inputs, "study.yaml")
    run = [*SITING, "run", folder / "study.yaml", "--output", folder / "out"]
    compare({"scored": run, "with exact distances": [*run, "--set", "outputs.rasters=all"]}, 1)
