"""GeoTIFFs written window by window, with overviews and exact statistics from the same pass."""

import threading
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import rasterio
import rasterio.shutil
from affine import Affine

from siting.errors import OutputError
from siting.geo.grid import Grid, Window
from siting.writers.blocks import BLOCK, Band, Block, Encoded, Fragment, Pyramid
from siting.writers.qgis import write_sidecars
from siting.writers.styles import Look, Style, rgb
from siting.writers.tiff import TiffFile

_SAMPLE_SIDE = 200


class Statistics(NamedTuple):
    """Of all cells that have a value."""

    cells: int
    minimum: float
    maximum: float
    mean: float
    deviation: float


class Written(NamedTuple):
    """A finished raster."""

    band: Band
    statistics: Statistics | None
    look: Look


class RasterWriter:
    """Takes each cell of a grid once, in windows of any size, from any thread."""

    def __init__(self, path: Path, grid: Grid, band: Band) -> None:
        self.path, self.grid, self.band = path, grid, band
        self._pyramid = Pyramid(grid.window, band)
        path.parent.mkdir(parents=True, exist_ok=True)
        self._file = TiffFile(path, [(*level.cells.shape, level.side) for level in self._pyramid.levels])
        self._lock = threading.Lock()
        self._unfinished: dict[tuple[int, Window], tuple[int, np.ndarray | None]] = {}  # cells lacking, and values
        self._moments = np.zeros((-(-grid.height // BLOCK), -(-grid.width // BLOCK), 5))

    def write(self, window: Window, values: np.ndarray | None) -> None:
        """Store a window's values, or None where it has no data at all."""
        self.add(self._pyramid.encode(window, values))

    def add(self, encoded: Encoded) -> None:
        """Store a window that has been encoded elsewhere."""
        for item in encoded:
            if isinstance(item, Block):
                self._file.add_block(item.level, item.row, item.col, item.deflated)
                if item.moments:
                    self._moments[item.row, item.col] = item.moments
            else:
                self._gather(item)

    def _gather(self, fragment: Fragment) -> None:
        level, block, part, values = fragment
        with self._lock:
            lacking, cells = self._unfinished.pop((level, block), (block.height * block.width, None))
            if values is not None:
                cells = self._pyramid.blank(block.shape) if cells is None else cells
                cells[part.within(block)] = values
            if lacking := lacking - part.height * part.width:
                self._unfinished[level, block] = lacking, cells
        if not lacking:
            self.add(self._pyramid.encode(block, cells, level))

    def _statistics(self) -> Statistics | None:
        count, total, squares, least, greatest = self._moments[self._moments[..., 0] > 0].T
        if not len(count):
            return None
        mean = total.sum() / count.sum()
        deviation = np.sqrt(max(squares.sum() / count.sum() - mean**2, 0))
        return Statistics(int(count.sum()), *map(float, (least.min(), greatest.max(), mean, deviation)))

    def _sample(self) -> np.ndarray:
        """Values from all over the finished file, which an overview gives quickly."""
        with rasterio.open(self.path) as dataset:
            shape = tuple(min(side, _SAMPLE_SIDE) for side in dataset.shape)
            values = dataset.read(1, out_shape=shape)
        return values[values != self.band.nodata]

    def finish(self, style: Style, present: Iterable[int] = (), *, cog: bool = False) -> Written:
        """Complete the file and its sidecars, once every cell is written. `present` is as for `Style.resolved`."""
        assert not self._unfinished
        statistics, band = self._statistics(), self.band
        low, high = statistics[1:3] if statistics else (0, 1)
        tags, look = dict(band.tags), style.resolved(low, high, present)
        if statistics:
            names = ("MINIMUM", "MAXIMUM", "MEAN", "STDDEV", "VALID_PERCENT")
            values = (*statistics[1:], 100 * statistics.cells / (self.grid.width * self.grid.height))
            tags |= {f"STATISTICS_{name}": repr(value) for name, value in zip(names, values, strict=True)}
        layout = {"tiled": True, "blockxsize": 16, "blockysize": 16, "bigtiff": "yes", "endianness": "little"}
        place = {"width": 1, "height": 1, "crs": self.grid.crs, "transform": self.grid.transform}
        with rasterio.MemoryFile() as memory:
            with memory.open(
                driver="GTiff", count=1, dtype=band.dtype, nodata=band.nodata, **place, **layout
            ) as template:
                template.descriptions, template.units = (band.description,), (band.unit,)
                template.update_tags(1, **tags)
                if look.classes and band.dtype == "uint8":
                    template.write_colormap(1, {entry.value: rgb(entry.colour) for entry in look.entries})
            self._file.finish(memory.read(), float_predictor=band.smooth)
        if style.follows_values:
            look = style.resolved(low, high, sample=self._sample())
        if cog:
            _optimise_for_cloud(self.path)
        write_sidecars(self.path, look, crs=None if _keys_can_hold(self.grid.crs) else self.grid.crs)
        return Written(band, statistics, look)


@cache
def _keys_can_hold(crs: str) -> bool:
    """Whether a CRS comes back from a GeoTIFF alone. Some, such as ESRI's Equal Earth, need a sidecar."""
    one_cell = {"width": 1, "height": 1, "count": 1, "dtype": "uint8", "transform": Affine.scale(2, -2)}
    with rasterio.MemoryFile() as memory:
        memory.open(driver="GTiff", crs=crs, **one_cell).close()
        without_sidecar = memory.read()
    with rasterio.MemoryFile(without_sidecar) as memory, memory.open() as dataset:
        return bool(dataset.crs == rasterio.CRS.from_user_input(crs))


def _optimise_for_cloud(path: Path) -> None:
    copy = path.with_suffix(".cog")
    options = {"compress": "deflate", "level": 1, "overviews": "force_use_existing", "bigtiff": "if_safer"}
    try:
        with rasterio.Env(GDAL_CACHEMAX=64 << 20), rasterio.open(path) as source:
            rasterio.shutil.copy(source, copy, driver="COG", num_threads="all_cpus", statistics="auto", **options)
    except (rasterio.errors.RasterioError, rasterio._err.CPLE_BaseError) as error:
        raise OutputError(str(error)) from None
    copy.replace(path)
