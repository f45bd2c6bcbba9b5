"""Only decode the basin's rasters and encode those of a finished run, on one core: floor.py FOLDER RESULTS..."""

import sys
import time
from pathlib import Path

import rasterio

from siting.geo.grid import Window
from siting.writers.blocks import Band, Pyramid


def decoding(path: Path) -> float:
    start = time.perf_counter()
    with rasterio.open(path) as dataset:
        for _, window in dataset.block_windows(1):
            dataset.read(1, window=window)
    return time.perf_counter() - start


def encoding(path: Path) -> float:
    seconds = []
    with rasterio.open(path) as dataset:
        smooth = dataset.tags(ns="IMAGE_STRUCTURE").get("PREDICTOR") == "3"
        pyramid = Pyramid(Window(0, 0, *dataset.shape), Band("", dataset.dtypes[0], smooth=smooth))
        for _, window in dataset.block_windows(1):
            values, start = dataset.read(1, window=window), time.perf_counter()
            pyramid.encode(Window(window.row_off, window.col_off, *values.shape), values)
            seconds.append(time.perf_counter() - start)
    return sum(seconds[1:])  # the first loads the compiled code


if __name__ == "__main__":
    with rasterio.Env(GDAL_CACHEMAX=32 << 20):
        inputs = sum(decoding(Path(sys.argv[1], name)) for name in ("dem.tif", "landcover.tif"))
        for results in map(Path, sys.argv[2:]):
            outputs = sum(map(encoding, results.rglob("*.tif")))
            print(f"Floor of {results.name}: {inputs:.1f} s to decode and {outputs:.1f} s to encode, on one core")
