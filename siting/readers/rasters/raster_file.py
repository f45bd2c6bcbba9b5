"""One band of one raster file, decoded in chunks that all threads share."""

import os
import re
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple
from warnings import catch_warnings

import numpy as np
import rasterio
import rasterio.windows
from affine import Affine
from rasterio._err import CPLE_BaseError
from rasterio.enums import MaskFlags
from rasterio.errors import RasterioError

from siting._cache import ArrayCache
from siting.errors import InputError, warn
from siting.geo.grid import Grid, Window
from siting.readers.file_kinds import other_format
from siting.readers.files import is_url
from siting.readers.rasters import header
from siting.readers.rasters.netcdf_axes import in_map_order

_GDAL_OPTIONS = {
    "GDAL_CACHEMAX": 32 << 20,  # chunks are kept here instead, once for all threads
    "GDAL_HTTP_TIMEOUT": 120,
    "GDAL_HTTP_CONNECTTIMEOUT": 20,
    "GDAL_VRT_ENABLE_PYTHON": "NO",
    "GDAL_PAM_ENABLED": "YES",
}
_UNTAGGED = (-9999, -32767, -32768, -99999)
_MOST_OPEN = 32
_PAUSES = (0.2, 0.5, 1, 2, 4)  # seconds before each further try


class _Decoded(NamedTuple):
    """A chunk's numbers. Their range spares most searches for nodata."""

    stored: np.ndarray
    least: float
    greatest: float

    @property
    def nbytes(self) -> int:
        return self.stored.nbytes


_chunks: ArrayCache[_Decoded] = ArrayCache(128 << 20)
_idle: list[tuple[tuple[str, int | None], Any]] = []  # by name and overview
_idle_lock = threading.Lock()


@dataclass(frozen=True)
class RasterOptions:
    """How to read a raster source. The study file's keys have the same names."""

    band: int | None = None
    variable: str | None = None
    crs: str | None = None
    nodata: float | None = None
    every_band: bool = False  # whether the others are read too, and need no account


def release_rasters() -> None:
    """Close every file and forget its chunks."""
    with _idle_lock:
        while _idle:
            _idle.pop()[1].close()
    _chunks.clear()


@contextmanager
def _borrowed(name: str, overview: int | None) -> Iterator[Any]:
    """A dataset that no other thread is using."""
    with _idle_lock:
        index = next((i for i in reversed(range(len(_idle))) if _idle[i][0] == (name, overview)), None)
        dataset = None if index is None else _idle.pop(index)[1]
    # No side files are looked for, and GDAL forgets a failed answer when the dataset closes.
    remote = (
        {"GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR", "CPL_VSIL_CURL_NON_CACHED": "/vsicurl/"} if is_url(name) else {}
    )
    level = {} if overview is None else {"overview_level": overview}
    with rasterio.Env(**_GDAL_OPTIONS, **remote):
        # As a Path, a name with `!` or `://` in it is not taken for an address.
        dataset = dataset or rasterio.open(Path(name) if os.path.isfile(name) else name, **level)
        try:
            yield dataset
        except BaseException:
            dataset.close()
            raise
    with _idle_lock:
        _idle.append(((name, overview), dataset))
        if len(_idle) > _MOST_OPEN:
            _idle.pop(0)[1].close()


def _attempt(name: str, label: str, action: Callable[[Any], Any], overview: int | None = None) -> Any:
    """Do something with a dataset, several times over if it is on the web, and turn failure into one message."""
    for pause in (*(_PAUSES if is_url(name) else ()), None):
        try:
            with _borrowed(name, overview) as dataset:
                return action(dataset)
        except InputError:
            raise
        except (RasterioError, CPLE_BaseError, ValueError, MemoryError) as error:
            cause: BaseException = error
            while cause.__cause__:
                cause = cause.__cause__
        if pause is None or re.search(r"code: 40[0-7]", str(cause)):
            break
        time.sleep(pause)
    if foreign := other_format(Path(name), raster=True):
        raise InputError(f"{label} {foreign}")
    remedy = "It may be cut short or damaged: download or export it again"
    if is_url(name):
        remedy = "Check the address and the connection, and run again; or download the file"
    raise InputError(f"{label} cannot be read as a raster ({str(cause).rstrip('. ')}). {remedy}.")


@dataclass(frozen=True, eq=False)
class RasterFile:
    """Where a band lies, and how its stored numbers become values."""

    name: str  # as GDAL knows it
    label: str  # as the user knows it
    version: int  # tells a file from its earlier self in the cache
    grid: Grid
    band: int
    bands: int  # in the file, less any alpha band
    nodata: tuple[float, ...]
    valid: tuple[float, float]  # stored numbers outside this range are missing too
    scale: float
    offset: float
    unit: str  # as stated; a known one in its standard spelling
    masked: bool  # whether GDAL has a mask of the missing cells
    alpha: int | None  # the band that is 0 on missing cells
    chunk: tuple[int, int]
    tags: dict[str, str]
    factor: float = 1.0  # from its unit to its layer's
    overview: int | None = None  # which is read in its place, from 0
    blends_gaps: bool = False  # whether that was made without knowing all of `nodata` and `valid`
    may_hide_gaps: bool = False  # whether that was made from numbers that could hold an undeclared nodata

    @classmethod
    def open(cls, name: str, label: str, options: RasterOptions) -> "RasterFile":
        """Read a file's header, and account for its bands and variables."""
        with catch_warnings(action="ignore"):
            name = _attempt(name, label, partial(_dataset_to_read, name=name, label=label, variable=options.variable))
            return _attempt(name, label, partial(cls._describe, name=name, label=label, options=options))

    @classmethod
    def _describe(cls, dataset: Any, *, name: str, label: str, options: RasterOptions) -> "RasterFile":
        band = (options.band or 1) if options.every_band else header.chosen_band(dataset, label, options.band)
        alpha = header.alpha_band(dataset)
        transform = dataset.transform
        if transform.is_identity or not abs(transform.determinant) > 0 or not np.isfinite(transform[:6]).all():
            raise InputError(f"{label} does not say where on the Earth it lies. Export it again as a GeoTIFF.")
        if "complex" in dataset.dtypes[band - 1]:
            raise InputError(f"{label} holds complex numbers. Export the band that you need as a GeoTIFF.")
        tags = dataset.tags() | dataset.tags(band)
        marks, valid = header.marks_of_gaps(dataset, band)
        mask_flags = dataset.mask_flag_enums[band - 1]
        return cls(
            name=name,
            label=label,
            version=time.time_ns(),
            grid=Grid(options.crs or header.crs_of(dataset, label, tags), transform, dataset.width, dataset.height),
            band=band,
            bands=dataset.count - bool(alpha),
            nodata=tuple(marks if options.nodata is None else [options.nodata, *marks]),
            valid=valid,
            scale=dataset.scales[band - 1],
            offset=dataset.offsets[band - 1],
            unit=header.unit_of(dataset, band),
            masked=not {MaskFlags.all_valid, MaskFlags.nodata, MaskFlags.alpha} & set(mask_flags),
            alpha=None if alpha == band else alpha,
            chunk=_chunk_shape(dataset, band),
            tags=tags,
        )

    def coarsest_overview(self, most_factor: float) -> "RasterFile | None":
        """Return the one with the largest cells, up to `most_factor` of the file's own along a side."""
        factors = _attempt(self.name, self.label, lambda dataset: dataset.overviews(self.band))
        if not (fitting := [factor for factor in factors if factor <= most_factor]):
            return None
        overview = factors.index(max(fitting))
        label = f"an overview of {self.label}"
        return _attempt(self.name, label, partial(self._describe_overview, overview=overview, label=label), overview)

    def _describe_overview(self, dataset: Any, *, overview: int, label: str) -> "RasterFile":
        t, across, down = self.grid.transform, self.grid.width / dataset.width, self.grid.height / dataset.height
        transform = Affine(t.a * across, t.b * down, t.c, t.d * across, t.e * down, t.f)
        declared = dataset.nodatavals[self.band - 1]
        unknown_marks = [mark for mark in self.nodata if mark != declared and not np.isnan(mark)]
        signed = not dataset.dtypes[self.band - 1].startswith("u")
        return replace(
            self,
            label=label,
            grid=Grid(self.grid.crs, transform, dataset.width, dataset.height),
            chunk=_chunk_shape(dataset, self.band),
            overview=overview,
            blends_gaps=bool(unknown_marks or np.isfinite(self.valid).any()),
            may_hide_gaps=signed and MaskFlags.all_valid in dataset.mask_flag_enums[self.band - 1],
        )

    def read_into(self, target: np.ndarray, window: Window) -> None:
        """Fill a float32 array with a window that lies inside the file, NaN where there is no data."""
        for block in window.blocks(*self.chunk):
            chunk = block.overlap(self.grid.window)
            part = chunk and chunk.overlap(window)
            if chunk and part:
                key = self.name, self.version, self.band, self.overview, chunk
                decoded = _chunks.get(key, partial(self._decode, chunk))
                self._convert(decoded, part.within(chunk), target[part.within(window)])

    def _decode(self, chunk: Window) -> _Decoded:
        window = rasterio.windows.Window(chunk.col, chunk.row, chunk.width, chunk.height)
        stored = _attempt(self.name, self.label, partial(self._stored_numbers, window=window), self.overview)
        return _Decoded(stored, float(np.fmin.reduce(stored, axis=None)), float(np.fmax.reduce(stored, axis=None)))

    def _stored_numbers(self, dataset: Any, *, window: Any) -> np.ndarray:
        stored = dataset.read(self.band, window=window)
        masks = [dataset.read_masks(self.band, window=window)] if self.masked else []
        if self.alpha:  # GDAL heeds only those of one or two bytes, and none beside a nodata value
            masks.append(dataset.read(self.alpha, window=window))
        for mask in masks:
            if not (present := mask > 0).all():
                stored = np.where(present, stored, np.float32(np.nan))
        return stored

    def _convert(self, decoded: _Decoded, part: tuple[slice, slice], values: np.ndarray) -> None:
        stored, low, high = decoded.stored[part], decoded.least, decoded.greatest
        with np.errstate(over="ignore", invalid="ignore"):
            packed = self.scale != 1 or self.offset != 0
            values[:] = stored * np.float64(self.scale) + self.offset if packed else stored
            declared = [float(stored.dtype.type(v)) if stored.dtype.kind == "f" else v for v in self.nodata]
        # In a packed file, any stored number can be a value.
        for marker in dict.fromkeys([*declared, *(() if packed else _UNTAGGED)]):
            if low <= marker <= high and (hits := stored == marker).any():
                values[hits] = np.nan
                if marker not in declared and self.overview is not None:
                    raise InputError(
                        f"{self.label} holds {marker}, which it does not declare as nodata, and may have blended "
                        f"that with values. Give `nodata: {marker}`, or remove `overviews`."
                    )
                if marker not in declared:
                    warn(
                        f"{self.label} holds {marker}, which it does not declare as nodata. "
                        f"It was taken as missing; `nodata: {marker}` confirms that."
                    )
        if low < self.valid[0] or high > self.valid[1]:
            values[(stored < self.valid[0]) | (stored > self.valid[1])] = np.nan
        if max(-low, high) > 1e30:
            values[np.abs(stored) > 1e30] = np.nan
        if self.factor != 1:
            values[:] = values * np.float64(self.factor)


def _chunk_shape(dataset: Any, band: int) -> tuple[int, int]:
    """Whole blocks. A strip is decoded from end to end, so keep as much of it as lets a tile's rows fit the cache."""
    rows, cols = dataset.block_shapes[band - 1]
    widest = 32_768 // max(np.dtype(dataset.dtypes[band - 1]).itemsize, 2)
    if cols >= dataset.width:
        return min(rows * max(128 // rows, 1), 2048), widest
    return min(rows * max(512 // rows, 1), 2048), min(cols * max(512 // cols, 1), widest)


def _dataset_to_read(dataset: Any, *, name: str, label: str, variable: str | None) -> str:
    """GDAL's name for the file, or for one variable of it."""
    variable, own_name = header.chosen_variable(dataset, label, variable)
    if dataset.driver == "netCDF" and not is_url(name):
        return in_map_order(name, label, variable) or own_name or name
    return own_name or name
