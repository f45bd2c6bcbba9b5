"""A raster's cells on the Earth, and rectangles of them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from affine import Affine
from numpy.typing import ArrayLike
from pyproj.crs import ProjectedCRS
from pyproj.crs.coordinate_operation import LambertAzimuthalEqualAreaConversion

from siting.geo import ellipsoid
from siting.geo.ellipsoid import LONLAT, Bounds

_BAND_WIDTH = 32_768
# Cells are judged at their centres, so rounding noise in the bounds need not add a row.
_SNAP = 0.01


class Window(NamedTuple):
    """A rectangle of cells, counted from the grid's first."""

    row: int
    col: int
    height: int
    width: int

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and columns."""
        return self.height, self.width

    @classmethod
    def holding(cls, rows: ArrayLike, cols: ArrayLike) -> "Window":
        """Return the smallest window that holds some cells."""
        top, left = int(np.min(rows)), int(np.min(cols))
        return cls(top, left, int(np.max(rows)) + 1 - top, int(np.max(cols)) + 1 - left)

    def including(self, rows: ArrayLike = (), cols: ArrayLike = ()) -> "Window":
        """Return the smallest window that holds this one, and some more rows and columns."""
        bottom, right = self.row + self.height - 1, self.col + self.width - 1
        return self.holding(np.append([self.row, bottom], rows), np.append([self.col, right], cols))

    def grown(self, cells: int, sideways: int | None = None) -> "Window":
        """Return the window with a margin on each side, or with another to the left and right."""
        sideways = cells if sideways is None else sideways
        return Window(self.row - cells, self.col - sideways, self.height + 2 * cells, self.width + 2 * sideways)

    def overlap(self, other: "Window") -> "Window | None":
        """Return the cells that both windows hold, if any."""
        row, col = max(self.row, other.row), max(self.col, other.col)
        height = min(self.row + self.height, other.row + other.height) - row
        width = min(self.col + self.width, other.col + other.width) - col
        return Window(row, col, height, width) if height > 0 and width > 0 else None

    def within(self, outer: "Window") -> tuple[slice, slice]:
        """Return the slices that cut this window from an array of `outer`."""
        row, col = self.row - outer.row, self.col - outer.col
        return slice(row, row + self.height), slice(col, col + self.width)

    def refined(self, split: int) -> "Window":
        """Return the same ground on a grid that is `split` times as fine."""
        return Window(self.row * split, self.col * split, self.height * split, self.width * split)

    def round(self, marked: np.ndarray) -> "Window":
        """Return the smallest part that holds some of its cells."""
        rows, cols = np.flatnonzero(marked.any(axis=1)).tolist(), np.flatnonzero(marked.any(axis=0)).tolist()
        return Window(self.row + rows[0], self.col + cols[0], rows[-1] + 1 - rows[0], cols[-1] + 1 - cols[0])

    def halves(self) -> tuple["Window", "Window"]:
        """Cut across the longer side."""
        if self.height >= self.width:
            half = self.height // 2
            return self._replace(height=half), self._replace(row=self.row + half, height=self.height - half)
        half = self.width // 2
        return self._replace(width=half), self._replace(col=self.col + half, width=self.width - half)

    def blocks(self, height: int, width: int) -> Iterator["Window"]:
        """Yield the whole blocks, of a regular tiling from cell (0, 0), that this window touches."""
        for row in range(self.row // height * height, self.row + self.height, height):
            for col in range(self.col // width * width, self.col + self.width, width):
                yield Window(row, col, height, width)


@dataclass(frozen=True)
class Grid:
    """Rows and columns of cells in a CRS. Cell (0, 0) spans 0 to 1 in column and row coordinates."""

    crs: str
    transform: Affine
    width: int
    height: int
    margin: float = 0.0  # metres beyond its edge up to which polygons that are placed on it stay whole

    @classmethod
    def covering(cls, x: np.ndarray, y: np.ndarray, crs: str, lattice: Affine) -> Self:
        """Return the smallest grid that holds some points and whose cells line up with `lattice`."""
        endless = cls(crs, lattice, 0, 0)
        cols, rows = endless.cells_at(x, y)
        col, row = math.floor(cols.min() + _SNAP), math.floor(rows.min() + _SNAP)
        width, height = math.ceil(cols.max() - _SNAP) - col, math.ceil(rows.max() - _SNAP) - row
        return endless.cut(Window(row, col, max(height, 1), max(width, 1)))

    def cut(self, window: Window) -> Self:
        """Return the grid of a window's cells."""
        west, north = self.coordinates(window.col, window.row)
        t = self.transform
        moved = Affine(t.a, t.b, float(west), t.d, t.e, float(north))
        return type(self)(self.crs, moved, window.width, window.height)

    def refined(self, split: float) -> Self:
        """Return the grid of the same ground with `split` cells along each cell's side."""
        t = self.transform
        finer = Affine(t.a / split, t.b / split, t.c, t.d / split, t.e / split, t.f)
        return type(self)(self.crs, finer, math.ceil(self.width * split), math.ceil(self.height * split))

    def stretched(self, height: int, width: int) -> Self:
        """Return the grid of exactly the same ground in other numbers of rows and columns."""
        t, across, down = self.transform, self.width / width, self.height / height
        wider = Affine(t.a * across, t.b * down, t.c, t.d * across, t.e * down, t.f)
        return type(self)(self.crs, wider, width, height)

    @property
    def window(self) -> Window:
        """All cells."""
        return Window(0, 0, self.height, self.width)

    def tiles(self, height: int, width: int | None = None) -> Iterator[Window]:
        """Yield windows, square by default, row by row within wide bands, so that no cache need span a continent."""
        width = width or height
        band = max(_BAND_WIDTH // width, 1) * width
        for left in range(0, self.width, band):
            for row in range(0, self.height, height):
                for col in range(left, min(left + band, self.width), width):
                    yield Window(row, col, min(height, self.height - row), min(width, self.width - col))

    def coordinates(self, cols: ArrayLike, rows: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """Turn column and row coordinates into those of the CRS."""
        t, cols, rows = self.transform, np.asarray(cols, float), np.asarray(rows, float)
        return t.c + t.a * cols + t.b * rows, t.f + t.d * cols + t.e * rows

    def cells_at(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Turn coordinates of the CRS into column and row coordinates."""
        t = self.transform
        east, north, determinant = x - t.c, y - t.f, t.a * t.e - t.b * t.d
        return (t.e * east - t.b * north) / determinant, (t.a * north - t.d * east) / determinant

    def locate(self, x: ArrayLike, y: ArrayLike, crs: str) -> tuple[np.ndarray, np.ndarray]:
        """Return the column and row coordinates of points in any CRS."""
        x, y = ellipsoid.reproject(x, y, crs, self.crs)
        if ellipsoid.is_geographic(self.crs):
            x = ellipsoid.near_longitude(x, float(self.coordinates(self.width / 2, self.height / 2)[0]))
        return self.cells_at(x, y)

    def on_earth(self, cols: ArrayLike, rows: ArrayLike) -> np.ndarray:
        """Return Earth-centred coordinates, in metres, of column and row coordinates."""
        return ellipsoid.earth_centred(*self.coordinates(cols, rows), self.crs)

    def metric(self, cols: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """Return the dot products, in m², of a cell's sides at some places: across², across·down and down²."""
        across = self.on_earth(cols + 0.5, rows) - self.on_earth(cols - 0.5, rows)
        down = self.on_earth(cols, rows + 0.5) - self.on_earth(cols, rows - 0.5)
        return np.array([across * across, across * down, down * down]).sum(axis=1)

    def cells_within(self, metres: float, cols: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """Return how many rows, and how many columns, a distance can span at some places."""
        across, both, down = self.metric(cols, rows)
        return metres * np.sqrt(np.array([across, down]) / np.maximum(across * down - both**2, 1e-12))

    def mesh(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Return `count` by `count` column and row coordinates, from edge to edge."""
        cols, rows = np.meshgrid(np.linspace(0, self.width, count), np.linspace(0, self.height, count))
        return cols, rows

    @cached_property
    def cell_size(self) -> float:
        """The side, in metres on the ground, of a square as large as a typical cell."""
        cols, rows = (axis[1:-1, 1:-1] for axis in self.mesh(5))
        here = self.on_earth(cols, rows)
        normal = np.cross(self.on_earth(cols + 1, rows) - here, self.on_earth(cols, rows + 1) - here, axis=0)
        areas = np.linalg.norm(normal, axis=0)
        if np.isnan(areas).all():
            return math.sqrt(abs(self.transform.determinant)) * ellipsoid.metres_per_unit(self.crs)
        return math.sqrt(np.nanmedian(areas))

    @property
    def tolerance(self) -> float:
        """How far, in metres, a position may be off for the sake of speed."""
        return max(0.0005 * self.cell_size, 0.01)

    @cached_property
    def lonlat_bounds(self) -> Bounds:
        """A box in degrees round the grid. Across the antimeridian, east is above 180."""
        x, y = self.coordinates(*self.mesh(65))
        if ellipsoid.is_geographic(self.crs) and np.ptp(x) > 350:
            middle = float(x.min() + x.max()) / 2  # shapes are cut at this box, so its seam must be that of `locate`
            return middle - 180, max(float(y.min()), -90), middle + 180, min(float(y.max()), 90)
        longitude, latitude = ellipsoid.reproject(x, y, self.crs, LONLAT)
        if np.isnan(longitude).all():
            return -180, -90, 180, 90
        west, south, east, north = ellipsoid.lonlat_bounds(longitude.ravel(), latitude.ravel())
        if east - west > 340:  # round a pole, or round the world
            return -180, -90 if south < -60 else south, 180, 90 if north > 60 else north
        return west, south, east, north

    @cached_property
    def lattice_step(self) -> int:
        """The most cells, up to 64, across which positions can be interpolated within the tolerance."""
        cols, rows = self.mesh(7)
        exact = self.on_earth(cols, rows)
        for step in (64, 32, 16, 8, 4, 2):
            half = step / 2
            corners = [self.on_earth(cols + i, rows + j) for i in (-half, half) for j in (-half, half)]
            along_row = [self.on_earth(cols + i, rows) for i in (-half, half)]
            errors = [np.linalg.norm(np.mean(ends, axis=0) - exact, axis=0) for ends in (corners, along_row)]
            if not (np.array(errors) > self.tolerance).any():
                return step
        return 1


def default_crs(bounds: Bounds) -> str:
    """Return the UTM zone that holds a box in degrees, or else an equal-area CRS centred on it."""
    west, south, east, north = bounds
    zone = math.floor((west + 180) / 6 + 1e-9)
    if east <= zone * 6 - 174 + 1e-9 and south >= -80 and north <= 84:
        return f"EPSG:{(32601 if south + north >= 0 else 32701) + zone % 60}"
    if east - west > 300:  # an azimuthal map of the whole world has no edge to speak of
        return "EPSG:6933"
    latitude, longitude = round((south + north) / 2, 2), round(((west + east) / 2 + 180) % 360 - 180, 2)
    conversion = LambertAzimuthalEqualAreaConversion(latitude, longitude)
    name = f"Lambert equal-area at latitude {latitude:g}, longitude {longitude:g}"
    return ProjectedCRS(conversion, name=name, geodetic_crs=LONLAT).to_wkt()
