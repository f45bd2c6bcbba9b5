"""What a run would take if it computed nothing: floor.py RESULTS INPUT_RASTERS...

It still starts Python, imports the libraries, decodes its inputs and encodes the rasters in RESULTS.
"""

import os
import statistics
import sys
import time
from pathlib import Path

import rasterio
from timing import run_once

from siting.geo.grid import Window
from siting.writers.blocks import Band, Pyramid

LIBRARIES = "numba, pandas, pydantic, pyogrio, pyproj, rasterio, shapely, typer"


def importing() -> float:
    program = f"import gc, os; gc.disable(); import {LIBRARIES}; os._exit(0)"
    command = ["env", "OPENBLAS_NUM_THREADS=1", sys.executable, "-c", program]  # as `siting` starts
    return statistics.median(run_once(command).seconds for _ in range(5))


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


def main(results: str, *inputs: str) -> None:
    with rasterio.Env(GDAL_CACHEMAX=32 << 20):
        decoded, encoded = sum(map(decoding, map(Path, inputs))), sum(map(encoding, Path(results).rglob("*.tif")))
    imported, cores = importing(), os.cpu_count()
    print(
        f"Floor of {Path(results).name}: {imported + (decoded + encoded) / cores:.2f} s. "
        f"Imports take {imported:.2f} s; {cores} cores decode for {decoded:.2f} s and encode for {encoded:.2f} s"
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
