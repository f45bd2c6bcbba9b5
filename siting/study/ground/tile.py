"""One window of the grid, and what has been worked out for it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, Generic, Protocol, TypeVar

import numpy as np

from siting._cache import once
from siting.errors import InputError
from siting.geo.ellipsoid import LONLAT, describe_crs
from siting.geo.grid import Grid, Window
from siting.geo.lattice import Lattice
from siting.geo.sampling import Method, fineness
from siting.geo.zonal import Partition
from siting.study.ground.region import Region

T_co = TypeVar("T_co", covariant=True)
_UNKNOWN = object()
_MOST_AT_ONCE = 2_000_000  # cells


class Step(Protocol[T_co]):
    """Something computed for each tile. Equal steps are computed once, which is how scenarios share work."""

    def evaluate(self, tile: "Tile", /) -> T_co:
        """Compute it. Ask `tile.get` for other steps, and never change what that returns."""


class PlacelessStep(ABC, Generic[T_co]):
    """A step that only combines other steps' results, and so works on any `Cells`."""

    @abstractmethod
    def evaluate(self, cells: "Cells") -> T_co:
        """Compute it from what `cells.get` gives."""


class Cells(ABC):
    """What can be judged and summed: a tile's cells, or groups of them."""

    def __init__(self, inside: np.ndarray) -> None:
        self.inside, self.shape = inside, inside.shape
        self._results: dict[Step[Any], Any] = {}

    def get(self, step: Step[T_co]) -> T_co:
        """Return a step's result."""
        found: Any = self._results.get(step, _UNKNOWN)  # one look-up, since a step's hash is that of all its parts
        if found is _UNKNOWN:
            found = self._results[step] = self._evaluate(step)
        return found

    @abstractmethod
    def _evaluate(self, step: Step[T_co]) -> T_co: ...

    @once
    def all_inside(self) -> bool:
        """Whether every cell is in the area."""
        return bool(self.inside.all())

    @once
    @abstractmethod
    def areas(self) -> np.ndarray:
        """Of each cell, in km²."""

    @once
    @abstractmethod
    def partition(self) -> Partition:
        """The area's cells, by zone."""

    @once
    @abstractmethod
    def undivided(self) -> Partition:
        """The area's cells, as one piece."""


class Tile(Cells):
    """A window of the grid. It has a place on the Earth, so layers can be evaluated on it."""

    split: float = 1  # of its cells along the side of one of the study's

    def __init__(self, region: Region, window: Window, *, exact: bool = False) -> None:
        """With `exact`, a distance is true everywhere, and not only near the limits that it is compared with."""
        super().__init__(region.area.mask(window, split=self.split))
        self.region, self.window, self.exact = region, window, exact

    def _evaluate(self, step: Step[T_co]) -> T_co:
        return step.evaluate(self)

    @once
    def lattice(self) -> Lattice:
        """Where the cells lie on the Earth."""
        return Lattice(self.region.grid, self.window)

    @once
    def areas(self) -> np.ndarray:
        areas = self.lattice.cell_areas()
        if np.isnan(self.lattice.metric[1]).any() and np.isnan(areas[self.inside]).any():
            raise InputError(
                f"the area reaches the edge of the map in the CRS {describe_crs(self.region.grid.crs)}, where cells "
                "cannot be measured. Choose a smaller area, or another `grid.crs`."
            )
        return areas

    @once
    def partition(self) -> Partition:
        return Partition(self.window, self.inside, self.region.zone_masks(self.window))

    @once
    def undivided(self) -> Partition:
        return Partition(self.window, self.inside, []) if self.region.zones else self.partition

    def method_for(self, source: Grid, usual: Method) -> Method:
        """Return how a raster's values come to the cells."""
        return usual

    def full(self, value: float) -> np.ndarray:
        """Return a float32 array of one value."""
        return np.full(self.window.shape, value, np.float32)


_refined, _fineness = lru_cache(maxsize=32)(Grid.refined), lru_cache(maxsize=256)(fineness)


class Spots(Tile):
    """Points, `split` along the side of each cell, that are judged by what lies just there. They have no zones."""

    def __init__(self, region: Region, window: Window, split: float, *, exact: bool = False) -> None:
        self.split = split
        super().__init__(region, window, exact=exact)

    @once
    def lattice(self) -> Lattice:
        return Lattice(_refined(self.region.grid, self.split), self.window)

    def method_for(self, source: Grid, usual: Method) -> Method:
        """Only a raster that is coarser than the study's grid is still blended."""
        return "bilinear" if usual == "bilinear" and _fineness(self.region.grid, source) < 0.99 else "nearest"

    def by_cell(self, step: Step[np.ndarray]) -> np.ndarray:
        """Return the values of the study's cells that hold the points."""
        top, left, height, width = self.window
        rows = np.floor((top + 0.5 + np.arange(height)) / self.split).astype(int)
        cols = np.floor((left + 0.5 + np.arange(width)) / self.split).astype(int)
        return values_on(step, self.region, Window.holding(rows, cols))[np.ix_(rows - rows[0], cols - cols[0])]


class _MeasuringSpots(Spots):
    """Where an instrument stands. A raster of amounts is read between its cells' centres."""

    def method_for(self, source: Grid, usual: Method) -> Method:
        return "bilinear" if usual in ("bilinear", "average") else "nearest"


def sample_tiles(region: Region, count: int) -> list[Tile]:
    """Return patches of a few cells, from a mesh of `count` by `count` over the area."""
    cols, rows = region.sample_cells(count)
    return [Tile(region, Window(int(row), int(col), 4, 4)) for col, row in zip(cols, rows, strict=True)]


def values_on(step: Step[np.ndarray], region: Region, window: Window) -> np.ndarray:
    """Return a step's values in all cells of a window, outside the area too."""
    if window.height * window.width > _MOST_AT_ONCE:
        halves = [values_on(step, region, half) for half in window.halves()]
        return np.concatenate(halves, axis=0 if window.height >= window.width else 1)
    tile = Tile(region, window)
    tile.inside[:] = True
    return tile.get(step)


def _single_cells(region: Region, cols: np.ndarray, rows: np.ndarray, split: float) -> Iterator[tuple[int, Tile]]:
    for index in np.flatnonzero(np.abs(cols) + np.abs(rows) < 1e8 / split):
        window = Window(math.floor(rows[index] * split), math.floor(cols[index] * split), 1, 1)
        tile = Tile(region, window) if split == 1 else _MeasuringSpots(region, window, split)
        tile.inside[:] = True
        yield int(index), tile


def tiles_at(region: Region, longitude: np.ndarray, latitude: np.ndarray) -> Iterator[tuple[int, Tile]]:
    """Yield the index and the cell of each place that the grid's projection has room for."""
    return _single_cells(region, *region.grid.locate(longitude, latitude, LONLAT), 1)


def values_on_cells(
    step: Step[np.ndarray], region: Region, cols: np.ndarray, rows: np.ndarray, split: float = 1
) -> np.ndarray:
    """Return a step's values at column and row coordinates: those of their cells, or of spots `split` times finer."""
    values = np.full(len(cols), np.nan)
    for index, tile in _single_cells(region, cols, rows, split):
        values[index] = tile.get(step).item()
    return values


def values_at(
    step: Step[np.ndarray], region: Region, longitude: np.ndarray, latitude: np.ndarray, split: float = 1
) -> np.ndarray:
    """Return the same at some places, which may lie outside the area."""
    return values_on_cells(step, region, *region.grid.locate(longitude, latitude, LONLAT), split=split)
