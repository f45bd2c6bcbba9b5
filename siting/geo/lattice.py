"""Exact positions at every few cells, interpolated in between.

Projecting each cell would cost more than the rest of a run. The nodes are counted from the grid's first
cell, not from the window's, so a cell gets the same bits in whatever window it is asked for.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from siting._cache import once
from siting._kernel import kernel
from siting.geo import ellipsoid
from siting.geo.grid import Grid, Window


class Ramps(NamedTuple):
    """Some quantities for each cell of a window, as straight lines down its columns from node to node.

    Quantity q of a cell is `start[band[row], q, col] + share[row] * rise[band[row], q, col]`. A kernel works that
    out faster than it could fetch it from a full array, which would not stay in the processor's cache.
    """

    start: np.ndarray
    rise: np.ndarray
    band: np.ndarray
    share: np.ndarray

    @classmethod
    def of(cls, cells: np.ndarray) -> "Ramps":
        """Hold any values, shaped (quantities, rows, columns)."""
        start = np.array(cells.swapaxes(0, 1), float, order="C")
        return cls(start, np.zeros_like(start), np.arange(len(start), dtype=np.uint64), np.zeros(len(start)))

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and columns."""
        return len(self.band), self.start.shape[2]

    def as_float32(self) -> "Ramps":
        """Return ramps that a kernel follows twice as fast, for quantities that need only seven digits."""
        start, rise, share = (each.astype(np.float32) for each in (self.start, self.rise, self.share))
        return Ramps(start, rise, self.band, share)

    def spread(self) -> np.ndarray:
        """Return the values in full, shaped (quantities, rows, columns)."""
        cells = np.empty((self.start.shape[1], *self.shape))
        _spread(self, cells)
        return cells


class Lattice:
    """The nodes round one window of a grid, with a spare ring for derivatives."""

    def __init__(self, grid: Grid, window: Window) -> None:
        self.grid, self.window, self.step = grid, window, grid.lattice_step
        self._first_row, self._first_col = window.row // self.step - 1, window.col // self.step - 1
        rows = np.arange(self._first_row, (window.row + window.height - 1) // self.step + 3)
        cols = np.arange(self._first_col, (window.col + window.width - 1) // self.step + 3)
        self.cols, self.rows = np.meshgrid(cols * self.step + 0.5, rows * self.step + 0.5)
        self._projected: dict[str, tuple[np.ndarray, np.ndarray]] = {}

    def ramps(self, nodes: ArrayLike, part: Window | None = None) -> Ramps:
        """Interpolate some quantities at the nodes to the cell centres of the window, or of a part of it."""
        nodes, part = np.ascontiguousarray(nodes), part or self.window
        row, col = part.row - self._first_row * self.step, part.col - self._first_col * self.step
        bands = (row + part.height - 1) // self.step - row // self.step + 1
        start, rise = np.empty((2, bands, len(nodes), part.width))
        ramps = Ramps(start, rise, np.empty(part.height, np.uint64), np.empty(part.height))
        _interpolate(nodes, self.step, row, col, ramps)
        return ramps

    def around(self, nodes: np.ndarray, part: Window) -> np.ndarray:
        """Return the values at those nodes from which `part` is interpolated."""
        top, left = part.row // self.step - self._first_row, part.col // self.step - self._first_col
        bottom = (part.row + part.height - 1) // self.step - self._first_row
        right = (part.col + part.width - 1) // self.step - self._first_col
        return nodes[top : bottom + 2, left : right + 2]

    def derivatives(self, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the change of values at the nodes, for one column and for one row."""
        return np.gradient(nodes, self.step, axis=-1), np.gradient(nodes, self.step, axis=-2)

    def nodes_in(self, crs: str) -> tuple[np.ndarray, np.ndarray]:
        """Return the nodes' coordinates in any CRS."""
        if crs not in self._projected:
            self._projected[crs] = ellipsoid.reproject(*self.grid.coordinates(self.cols, self.rows), self.grid.crs, crs)
        return self._projected[crs]

    @once
    def _on_earth(self) -> np.ndarray:
        return ellipsoid.earth_centred(*self.nodes_in(ellipsoid.LONLAT))

    @once
    def metric(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The dot products, in m² at the nodes, of a cell's sides: across², across·down and down²."""
        across, down = self.derivatives(self._on_earth)
        return (across * across).sum(axis=0), (across * down).sum(axis=0), (down * down).sum(axis=0)

    def compass_sides(self) -> np.ndarray:
        """Return the metres to true east and to true north, at the nodes, of a step of one column and of one row."""
        longitude, latitude = np.radians(self.nodes_in(ellipsoid.LONLAT))
        east = np.array([-np.sin(longitude), np.cos(longitude), np.zeros_like(longitude)])
        north = np.array([-np.sin(latitude) * east[1], np.sin(latitude) * east[0], np.cos(latitude)])
        return np.array([[side * east, side * north] for side in self.derivatives(self._on_earth)]).sum(axis=2)

    @once
    def points(self) -> Ramps:
        """Earth-centred coordinates of the cell centres, in metres."""
        return self.ramps(self._on_earth)

    def shortest_step(self) -> float:
        """Return the fewest metres that a step of one row, or of one column, can cover."""
        across, both, down = self.metric
        return 0.995 * float(np.sqrt(np.nanmin((across * down - both**2) / np.maximum(across, down))))

    def cell_areas(self) -> np.ndarray:
        """Return each cell's area on the ellipsoid, in km²."""
        across, both, down = self.metric
        return self.ramps([np.sqrt(np.maximum(across * down - both**2, 0)) / 1e6]).spread()[0]


@kernel
def _interpolate(nodes: np.ndarray, step: int, first_row: int, first_col: int, ramps: Ramps) -> None:
    bands, quantities, width = ramps.start.shape
    top, per_step = first_row // step, 1 / step  # exact, since a step is a power of two
    for row in range(len(ramps.band)):
        ramps.band[row], ramps.share[row] = (first_row + row) // step - top, (first_row + row) % step * per_step
    for band in range(bands):
        for quantity in range(quantities):
            above, under = nodes[quantity, top + band], nodes[quantity, top + band + 1]
            start, rise = ramps.start[band, quantity], ramps.rise[band, quantity]
            for node in range(first_col // step, (first_col + width - 1) // step + 1):
                upper, lower, left = above[node], under[node], node * step - first_col
                upper_gain, lower_gain = above[node + 1] - upper, under[node + 1] - lower
                for col in range(max(left, 0), min(left + step, width)):
                    share, at = (col - left) * per_step, np.uint64(col)
                    start[at] = upper + share * upper_gain
                    rise[at] = lower + share * lower_gain - start[at]


@kernel
def _spread(ramps: Ramps, cells: np.ndarray) -> None:
    for quantity in range(cells.shape[0]):
        for row in range(cells.shape[1]):
            start, rise = ramps.start[ramps.band[row], quantity], ramps.rise[ramps.band[row], quantity]
            share, line = ramps.share[row], cells[quantity, row]
            for col in range(len(line)):
                line[col] = start[col] + share * rise[col]
