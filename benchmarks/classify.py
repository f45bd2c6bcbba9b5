"""Time `siting classify` on a made-up image as large as a Sentinel-2 tile, of four bands: classify.py FOLDER."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import rasterio
import shapely
from timing import SITING, compare, folder_with_inputs

SIDE, FIELD, CLASSES = 10_980, 183, 7


def write_inputs(folder: Path) -> None:
    rng = np.random.default_rng(1)
    fields, means = rng.integers(0, CLASSES, (SIDE // FIELD,) * 2), rng.integers(500, 4000, (4, CLASSES))
    place = {"crs": "EPSG:32637", "transform": rasterio.Affine(10, 0, 400_000, 0, -10, 1_100_000)}
    layout = {
        "width": SIDE,
        "height": SIDE,
        "count": 4,
        "dtype": "uint16",
        "tiled": True,
        "compress": "deflate",
        "zlevel": 1,
    }
    folder.mkdir(parents=True, exist_ok=True)
    with rasterio.open(folder / "image.tif", "w", **place, **layout) as image:
        for index, row in enumerate(fields):
            pixels = means[:, None, row.repeat(FIELD)].astype("uint16") + rng.integers(
                0, 400, (4, FIELD, SIDE), "uint16"
            )
            image.write(pixels, window=((index * FIELD, (index + 1) * FIELD), (0, SIDE)))
    rows, cols = rng.integers(0, len(fields), (2, 80))
    centres = shapely.points(400_000 + (cols + 0.5) * FIELD * 10, 1_100_000 - (rows + 0.5) * FIELD * 10)
    gpd.GeoDataFrame({"cover": fields[rows, cols]}, geometry=shapely.buffer(centres, 400), crs=32637).to_file(
        folder / "training.gpkg"
    )


if __name__ == "__main__":
    folder = folder_with_inputs(write_inputs, "training.gpkg")
    options = ["--training", folder / "training.gpkg", "--class-column", "cover", "--output", folder / "cover.tif"]
    compare({"classify": [*SITING, "classify", folder / "image.tif", *options]}, 1)
