"""GeoTIFFs written window by window, with overviews and exact statistics from the same pass."""

import threading
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
import rasterio
import rasterio.shutil
from isal import isal_zlib

from siting._kernel import kernel
from siting.errors import OutputError
from siting.geo.grid import Grid, Window
from siting.writers.qgis import write_sidecars
from siting.writers.styles import Look, Style, rgb
from siting.writers.tiff import TiffFile

BLOCK = 512
_SMALLEST_OVERVIEW = 256


@dataclass(frozen=True)
class Band:
    """What a raster holds."""

    description: str
    dtype: str = "float32"
    unit: str = ""
    tags: Mapping[str, str] = field(default_factory=dict)
    smooth: bool = False  # float32 that changes little from cell to cell, and so compresses best as differences

    @property
    def nodata(self) -> float:
        """NaN, or the greatest whole number."""
        return np.nan if self.dtype == "float32" else np.iinfo(self.dtype).max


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


def decimation(size: int, reduced: int) -> np.ndarray:
    """Return the cell under the centre of each of fewer, larger cells."""
    return ((np.arange(reduced) + 0.5) * size / reduced).astype(np.intp)


class RasterWriter:
    """Takes each cell of a grid once, in windows of any size, from any thread.

    Overviews take the nearest cell, since a mean would blur classes, and the 0 of excluded land.
    """

    def __init__(self, path: Path, grid: Grid, band: Band) -> None:
        self.path, self.grid, self.band = path, grid, band
        self._shapes = [(grid.height, grid.width)]
        while max(self._shapes[-1]) > _SMALLEST_OVERVIEW:
            rows, cols = self._shapes[-1]
            self._shapes.append(((rows + 1) // 2, (cols + 1) // 2))
        self._picks = [(decimation(grid.height, rows), decimation(grid.width, cols)) for rows, cols in self._shapes]
        path.parent.mkdir(parents=True, exist_ok=True)
        self._file = TiffFile(path, self._shapes, BLOCK)
        self._empty = self._deflated(self._blank())
        self._lock = threading.Lock()
        self._unfinished: dict[tuple[int, Window], tuple[int, np.ndarray | None]] = {}
        self._moments = np.zeros((-(-grid.height // BLOCK), -(-grid.width // BLOCK), 5))

    def _blank(self) -> np.ndarray:
        return np.full((BLOCK, BLOCK), self.band.nodata, self.band.dtype)

    def _deflated(self, cells: np.ndarray) -> bytes:
        return isal_zlib.compress((_byte_differences(cells.view(np.uint32)) if self.band.smooth else cells).data, 1)

    def write(self, window: Window, values: np.ndarray | None) -> None:
        """Store a window's values, or None where it has no data at all."""
        self._place(0, window, values)
        for level, (rows, cols) in enumerate(self._picks[1:], 1):
            top, bottom = rows.searchsorted((window.row, window.row + window.height)).tolist()
            left, right = cols.searchsorted((window.col, window.col + window.width)).tolist()
            if top == bottom or left == right:
                continue
            picked = None
            if values is not None:
                picked = _pick(values, rows[top:bottom] - window.row, cols[left:right] - window.col)
            self._place(level, Window(top, left, bottom - top, right - left), picked)

    def _place(self, level: int, window: Window, values: np.ndarray | None) -> None:
        for block in window.blocks(BLOCK, BLOCK):
            part, real = block.overlap(window), block.overlap(Window(0, 0, *self._shapes[level]))
            assert part is not None and real is not None  # noqa: PT018
            piece = None if values is None else values[part.within(window)]
            if part == block:
                self._store(level, block, piece)
                continue
            with self._lock:
                lacking, cells = self._unfinished.pop((level, block), (real.height * real.width, None))
                if piece is not None:
                    cells = self._blank() if cells is None else cells
                    cells[part.within(block)] = piece
                if lacking := lacking - part.height * part.width:
                    self._unfinished[level, block] = lacking, cells
            if not lacking:
                self._store(level, block, cells)

    def _store(self, level: int, block: Window, cells: np.ndarray | None) -> None:
        row, col = block.row // BLOCK, block.col // BLOCK
        if cells is None:
            self._file.add_block(level, row, col, self._empty)
            return
        cells = np.ascontiguousarray(cells, self.band.dtype)
        if level == 0:
            _measure(cells, float(self.band.nodata), self._moments[row, col])
        self._file.add_block(level, row, col, self._deflated(cells))

    def _statistics(self) -> Statistics | None:
        count, total, squares, least, greatest = self._moments[self._moments[..., 0] > 0].T
        if not len(count):
            return None
        mean = total.sum() / count.sum()
        deviation = np.sqrt(max(squares.sum() / count.sum() - mean**2, 0))
        return Statistics(int(count.sum()), *map(float, (least.min(), greatest.max(), mean, deviation)))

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
        if cog:
            _optimise_for_cloud(self.path)
        write_sidecars(self.path, look)
        return Written(band, statistics, look)


def _optimise_for_cloud(path: Path) -> None:
    copy = path.with_suffix(".cog")
    options = {"compress": "deflate", "level": 1, "overviews": "force_use_existing", "bigtiff": "if_safer"}
    try:
        with rasterio.Env(GDAL_CACHEMAX=64 << 20), rasterio.open(path) as source:
            rasterio.shutil.copy(source, copy, driver="COG", num_threads="all_cpus", statistics="auto", **options)
    except (rasterio.errors.RasterioError, rasterio._err.CPLE_BaseError) as error:
        raise OutputError(str(error)) from None
    copy.replace(path)


@kernel
def _measure(cells: np.ndarray, nodata: float, moments: np.ndarray) -> None:
    """Count, sum, sum of squares, least and greatest. Summing down the columns lets the loop vectorise."""
    count, total, squares = np.zeros(BLOCK), np.zeros(BLOCK), np.zeros(BLOCK)
    least, greatest = np.full(BLOCK, np.inf), np.full(BLOCK, -np.inf)
    for row in range(BLOCK):
        line = cells[row]
        for i in range(BLOCK):
            value = np.float64(line[i])
            real = (abs(value) < np.inf) & (value != nodata)
            kept = value if real else 0.0
            count[i] += 1.0 if real else 0.0
            total[i] += kept
            squares[i] += kept * kept
            least[i] = value if real & (value < least[i]) else least[i]
            greatest[i] = value if real & (value > greatest[i]) else greatest[i]
    moments[3], moments[4] = np.inf, -np.inf
    for i in range(BLOCK):
        moments[0], moments[1], moments[2] = (moments[0] + count[i], moments[1] + total[i], moments[2] + squares[i])
        moments[3], moments[4] = min(moments[3], least[i]), max(moments[4], greatest[i])


@kernel
def _pick(values: np.ndarray, rows: np.ndarray, cols: np.ndarray) -> np.ndarray:
    picked = np.empty((len(rows), len(cols)), values.dtype)
    for i in range(len(rows)):
        for j in range(len(cols)):
            picked[i, j] = values[np.uint64(rows[i]), np.uint64(cols[j])]
    return picked


@kernel
def _byte_differences(floats: np.ndarray) -> np.ndarray:
    """TIFF's floating-point predictor: each row's bytes by significance, each less the one before."""
    result, planes = np.empty((BLOCK, 4 * BLOCK), np.uint8), np.zeros(4 * BLOCK + 1, np.uint8)
    for row in range(BLOCK):
        line, target = floats[row], result[row]
        for plane in range(4):
            part, shift = planes[1 + plane * BLOCK :], np.uint32(24 - 8 * plane)
            for i in range(BLOCK):
                part[i] = line[i] >> shift
        for i in range(4 * BLOCK):
            target[i] = planes[i + 1] - planes[i]
    return result
