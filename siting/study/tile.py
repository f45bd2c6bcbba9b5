"""One window of the grid, and what has been worked out for it."""

from typing import Any, Protocol, TypeVar

import numpy as np

from siting._cache import once
from siting.geo.ellipsoid import LONLAT
from siting.geo.grid import Window
from siting.geo.lattice import Lattice
from siting.geo.zonal import Partition
from siting.study.region import Region

T_co = TypeVar("T_co", covariant=True)
_UNKNOWN = object()


class Step(Protocol[T_co]):
    """Something computed for each tile. Equal steps are computed once, which is how scenarios share work."""

    def evaluate(self, tile: "Tile") -> T_co:
        """Compute it. Ask `tile.get` for other steps, and never change what that returns."""


class Tile:
    """A window's geometry, and the results of steps so far."""

    def __init__(self, region: Region, window: Window) -> None:
        self.region, self.window = region, window
        self.shape: tuple[int, ...] = window.shape
        self.inside = region.area.mask(window)
        self._results: dict[Step[Any], Any] = {}

    def get(self, step: Step[T_co]) -> T_co:
        """Return a step's result."""
        found: Any = self._results.get(step, _UNKNOWN)  # one look-up, since a step's hash is that of all its parts
        if found is _UNKNOWN:
            found = self._results[step] = step.evaluate(self)
        return found

    @once
    def all_inside(self) -> bool:
        """Whether every cell is in the area."""
        return bool(self.inside.all())

    @once
    def lattice(self) -> Lattice:
        """Where the cells lie on the Earth."""
        return Lattice(self.region.grid, self.window)

    @once
    def areas(self) -> np.ndarray:
        """Of each cell, in km²."""
        return self.lattice.cell_areas()

    @once
    def partition(self) -> Partition:
        """The area's cells, by zone."""
        return Partition(self.window, self.inside, self.region.zone_masks(self.window))

    @once
    def undivided(self) -> Partition:
        """The area's cells, as one piece."""
        return Partition(self.window, self.inside, []) if self.region.zones else self.partition

    def full(self, value: float) -> np.ndarray:
        """Return a float32 array of one value."""
        return np.full(self.window.shape, value, np.float32)


def values_at(step: Step[np.ndarray], region: Region, longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    """Return a step's values in the cells of some places, which may lie outside the area."""
    values = np.full(len(longitude), np.nan)
    cols, rows = np.floor(region.grid.locate(longitude, latitude, LONLAT))
    for index in np.flatnonzero(np.abs(cols) + np.abs(rows) < 1e8):
        tile = Tile(region, Window(int(rows[index]), int(cols[index]), 1, 1))
        tile.inside[:] = True
        values[index] = tile.get(step).item()
    return values
