"""Exact positions at every few cells, interpolated in between.

Projecting each cell would cost more than the rest of a run. The nodes are counted from the grid's first
cell, not from the window's, so a cell gets the same bits in whatever window it is asked for.
"""

from functools import cached_property

import numpy as np

from siting._kernel import kernel
from siting.geo.grid import Grid, Window


class Lattice:
    """The nodes round one window of a grid, with a spare ring for derivatives."""

    def __init__(self, grid: Grid, window: Window) -> None:
        self.grid, self.window, self.step = grid, window, grid.lattice_step
        self._first_row, self._first_col = window.row // self.step - 1, window.col // self.step - 1
        rows = np.arange(self._first_row, (window.row + window.height - 1) // self.step + 3)
        cols = np.arange(self._first_col, (window.col + window.width - 1) // self.step + 3)
        self.cols, self.rows = np.meshgrid(cols * self.step + 0.5, rows * self.step + 0.5)

    def expand(self, nodes: np.ndarray, part: Window | None = None, dtype: type = np.float64) -> np.ndarray:
        """Interpolate values at the nodes to the cell centres of the window, or of a part of it."""
        part = part or self.window
        cells: np.ndarray = np.empty(part.shape, dtype)
        self._expand_into(cells, nodes, part)
        return cells

    def _expand_into(self, cells: np.ndarray, nodes: np.ndarray, part: Window) -> None:
        row, col = part.row - self._first_row * self.step, part.col - self._first_col * self.step
        _bilinear(np.ascontiguousarray(nodes), self.step, row, col, cells)

    def around(self, nodes: np.ndarray, part: Window) -> np.ndarray:
        """Return the values at those nodes from which `part` is interpolated."""
        top, left = part.row // self.step - self._first_row, part.col // self.step - self._first_col
        bottom = (part.row + part.height - 1) // self.step - self._first_row
        right = (part.col + part.width - 1) // self.step - self._first_col
        return nodes[top : bottom + 2, left : right + 2]

    def derivatives(self, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the change of values at the nodes, for one column and for one row."""
        return np.gradient(nodes, self.step, axis=-1), np.gradient(nodes, self.step, axis=-2)

    @cached_property
    def _on_earth(self) -> np.ndarray:
        return self.grid.on_earth(self.cols, self.rows)

    @cached_property
    def metric(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The dot products, in m² at the nodes, of a cell's sides: across², across·down and down²."""
        across, down = self.derivatives(self._on_earth)
        return (across * across).sum(axis=0), (across * down).sum(axis=0), (down * down).sum(axis=0)

    @cached_property
    def points(self) -> np.ndarray:
        """Earth-centred coordinates of the cell centres in metres, shaped (3, rows, columns)."""
        points = np.empty((3, *self.window.shape))
        for cells, nodes in zip(points, self._on_earth, strict=True):
            self._expand_into(cells, nodes, self.window)
        return points

    @cached_property
    def cell_areas(self) -> np.ndarray:
        """Each cell's area on the ellipsoid, in km²."""
        across, both, down = self.metric
        return self.expand(np.sqrt(np.maximum(across * down - both**2, 0)) / 1e6)


@kernel
def _bilinear(nodes: np.ndarray, step: int, first_row: int, first_col: int, cells: np.ndarray) -> None:
    height, width = cells.shape
    upper, rise = np.empty(width), np.empty(width)
    for row in range(height):
        node_row, below = divmod(first_row + row, step)
        if row == 0 or below == 0:
            node_col, beyond = divmod(first_col, step)
            above, under = nodes[node_row], nodes[node_row + 1]
            for col in range(width):
                share = beyond / step
                upper[col] = above[node_col] + share * (above[node_col + 1] - above[node_col])
                rise[col] = under[node_col] + share * (under[node_col + 1] - under[node_col]) - upper[col]
                beyond += 1
                if beyond == step:
                    node_col, beyond = node_col + 1, 0
        share, line = below / step, cells[row]
        for col in range(width):
            line[col] = upper[col] + share * rise[col]
