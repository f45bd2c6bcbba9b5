"""A thinned copy of the study's rasters for the report and the maps' context, picked up during the pass."""

from dataclasses import dataclass, field

import numpy as np

from siting.geo.grid import Grid, Window
from siting.study.ground.tile import Tile
from siting.study.model.overlay import OUTSIDE, Overlay

_LONGEST_SIDE = 900


@dataclass(eq=False)
class Preview:
    """The rows and columns that are shown, and their values by name."""

    rows: np.ndarray
    cols: np.ndarray
    arrays: dict[str, np.ndarray] = field(default_factory=dict)

    @classmethod
    def of(cls, grid: Grid, layers: int) -> "Preview":
        """Choose the cells; fewer where there are very many layers to show."""
        side = min(_LONGEST_SIDE, int((2e7 / layers) ** 0.5))
        shrink = max(grid.width / side, grid.height / side, 1)
        rows, cols = (_decimation(size, max(round(size / shrink), 1)) for size in (grid.height, grid.width))
        return cls(rows, cols)

    def grid_over(self, grid: Grid) -> Grid:
        """Return the grid of its cells, given the study's."""
        return grid.stretched(len(self.rows), len(self.cols))

    def _within(self, window: Window) -> tuple[slice, slice]:
        rows = self.rows.searchsorted([window.row, window.row + window.height])
        cols = self.cols.searchsorted([window.col, window.col + window.width])
        return slice(*rows), slice(*cols)

    def pick(self, overlay: Overlay[Tile]) -> dict[str, np.ndarray]:
        """Return a tile's share."""
        scenario, tile = overlay.scenario, overlay.cells
        rows, cols = self._within(tile.window)
        cells = np.ix_(self.rows[rows] - tile.window.row, self.cols[cols] - tile.window.col)
        found = {"status": overlay.status, "bits": tile.get(scenario.bits)}
        found |= {f"scores/{name}": tile.get(criterion) for name, criterion in scenario.criteria.items()}
        found |= {name: tile.get(step) for name, step in scenario.shown_values.items()}
        own = Window(int(rows.start), int(cols.start), int(rows.stop - rows.start), int(cols.stop - cols.start))
        backdrop = scenario.backdrop.pick(tile, cells, self.grid_over(tile.region.grid), own)
        flat = np.ravel_multi_index(cells, tile.shape)
        return {name: values.take(flat) for name, values in found.items()} | backdrop

    def add(self, window: Window, picked: dict[str, np.ndarray]) -> None:
        """Take in a tile's share."""
        for name, values in picked.items():
            if name not in self.arrays:
                self.arrays[name] = np.full((len(self.rows), len(self.cols)), OUTSIDE, values.dtype)
            self.arrays[name][self._within(window)] = values


def _decimation(size: int, reduced: int) -> np.ndarray:
    """The cell under the centre of each of fewer, larger cells."""
    return ((np.arange(reduced) + 0.5) * size / reduced).astype(np.intp)
