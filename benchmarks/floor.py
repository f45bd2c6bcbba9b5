"""Only decode the basin's rasters and encode a finished suitability map, on one core: floor.py FOLDER MAP.tif."""

import sys
import time
from pathlib import Path

import rasterio
from isal import isal_zlib

seconds = 0.0
for path in (Path(sys.argv[1], "dem.tif"), Path(sys.argv[1], "landcover.tif"), Path(sys.argv[2])):
    with rasterio.Env(GDAL_CACHEMAX=32 << 20), rasterio.open(path) as dataset:
        for _, window in dataset.block_windows(1):
            start = time.perf_counter()
            block = dataset.read(1, window=window)
            if block.dtype == "float32":
                start = time.perf_counter()
                isal_zlib.compress(block.data, 1)
            seconds += time.perf_counter() - start
print(f"Floor: {seconds:.1f} s of one core")
