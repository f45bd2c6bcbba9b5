"""Bring a raster's values to the cells of another grid."""

import math
from collections.abc import Callable
from typing import Literal

import numpy as np

from siting._kernel import inner, kernel
from siting.geo import ellipsoid
from siting.geo.grid import Grid, Window
from siting.geo.lattice import Lattice, Ramps

Method = Literal["nearest", "bilinear", "average", "mode"]
Reader = Callable[[Window], np.ndarray]

MUCH_FINER = 1.999  # source cells along a cell's side, from which all of them count
_MOST_SOURCE_CELLS = 1_200_000
_MOST_CODES = 1024  # that can compete for one cell
_SMALL_BOX = 49  # source cells
_NO_BOXES = np.zeros(0, np.bool_)
_GRAIN = 2.0**-20


def _source_cells_at(x: np.ndarray, y: np.ndarray, grid: Grid, source: Grid) -> tuple[np.ndarray, np.ndarray]:
    """Turn coordinates in a source's CRS into its columns and rows, unbroken across a grid on the antimeridian."""
    if ellipsoid.is_geographic(source.crs):
        west, _, east, _ = grid.lonlat_bounds
        own = ellipsoid.same_crs(grid.crs, source.crs) and east - west > 340
        x = x if own else ellipsoid.near_longitude(x, (west + east) / 2)
    return source.cells_at(x, y)


def fineness(grid: Grid, source: Grid) -> float:
    """Return how many source cells typically lie along the side of one of a grid's cells."""
    cols, rows = (axis[1:-1, 1:-1] for axis in grid.mesh(5))
    x, y = grid.coordinates([cols, cols + 1, cols], [rows, rows, rows + 1])
    here, across, down = np.stack(_source_cells_at(*ellipsoid.reproject(x, y, grid.crs, source.crs), grid, source), 1)
    (a, b), (c, d) = across - here, down - here
    ratios = np.sqrt(np.abs(a * d - b * c))
    return 1.0 if np.isnan(ratios).all() else float(np.nanmedian(ratios))


def default_method(grid: Grid, source: Grid, *, classes: bool) -> Method:
    """Choose the method that suits the kind of data and the two resolutions."""
    if fineness(grid, source) >= MUCH_FINER:
        return "mode" if classes else "average"
    return "nearest" if classes else "bilinear"


def resample(lattice: Lattice, source: Grid, read: Reader, method: Method, wanted: np.ndarray) -> np.ndarray:
    """Return a source's values at the cells of a lattice's window.

    Parameters
    ----------
    lattice
        The cells to fill.
    source
        The source's own grid.
    read
        Gives float32 values for a window of the source, NaN where it has none.
    method
        How source cells combine.
    wanted
        The cells that matter. Where none does, the source is not read.

    Returns
    -------
    numpy.ndarray
        float32, NaN where the source has no data.
    """
    # Rounding away the arithmetic's noise lets a source that lines up with the grid pass unchanged.
    cols, rows = (
        np.round(np.array(_source_cells_at(*lattice.nodes_in(source.crs), lattice.grid, source)) / _GRAIN) * _GRAIN
    )
    # A centre on a border takes the cell to its south, whichever way up the source is stored.
    nudge = _GRAIN / 4 if source.transform.e < 0 else -_GRAIN / 4
    spans = []
    if method in ("average", "mode"):
        spans = [np.round(np.hypot(*lattice.derivatives(axis)) / 2 / _GRAIN) * _GRAIN for axis in (cols, rows)]

    values = np.full(lattice.window.shape, np.nan, np.float32)
    parts = [lattice.window]
    while parts:
        part = parts.pop()
        place = part.within(lattice.window)
        window = _footprint(lattice, part, cols, rows, spans)
        window = window.overlap(source.window) if window and wanted[place].any() else None
        if window is None:
            continue
        if window.height * window.width > _MOST_SOURCE_CELLS and part.shape != (1, 1):
            parts += reversed(part.halves())
            continue
        whole = part == lattice.window
        cells = values if whole else np.full(part.shape, np.nan, np.float32)
        data, places = read(window), lattice.ramps([cols, rows, *spans], part)
        if method == "mode":
            plain = _plain_boxes(data, *(np.fmax.reduce(lattice.around(span, part), axis=None) for span in spans))
            _summarise(data, plain, window.row, window.col, places, np.empty((2, _MOST_CODES)), cells)
        elif method == "average":
            _summarise(data, _NO_BOXES, window.row, window.col, places, None, cells)
        elif method == "nearest":
            _nearest(data, window.row, window.col, places, nudge, np.empty(part.width, np.int32), cells)
        else:
            at, shares = np.empty(part.width, np.int32), np.empty((2, part.width), np.float32)
            _bilinear(data, window.row, window.col, places, nudge, at, shares, cells)
        if not whole:
            values[place] = cells
    return values


def _footprint(
    lattice: Lattice, part: Window, cols: np.ndarray, rows: np.ndarray, spans: list[np.ndarray]
) -> Window | None:
    """The source cells that a part needs."""
    limits = []
    for axis, span in zip((rows, cols), spans[::-1] or (None, None), strict=True):
        # Nodes reach past a small part, and could ask for far more of a fine source than it needs.
        small = part.height * part.width < 64 * lattice.step**2
        at = lattice.ramps([axis], part).spread() if small else lattice.around(axis, part)
        low, high = np.fmin.reduce(at, axis=None), np.fmax.reduce(at, axis=None)
        margin = 1 if span is None else 1 + np.fmax.reduce(lattice.around(span, part), axis=None)
        if np.isnan(low + margin):
            return None
        limits.append((int(np.floor(low - margin)), int(np.ceil(high + margin))))
    (top, bottom), (left, right) = limits
    return Window(top, left, bottom - top, right - left)


def _plain_boxes(data: np.ndarray, half_width: float, half_height: float) -> np.ndarray:
    """By flat position, True where a box that starts there holds one code. Most small ones do, and need no tally."""
    rows, cols = math.ceil(2 * half_height) + 1, math.ceil(2 * half_width) + 1
    if rows * cols > _SMALL_BOX:
        return _NO_BOXES
    flat, width = data.ravel(), data.shape[1]  # NumPy is several times as fast on one long row
    across = flat[1:] == flat[:-1]
    plain = across[width:] & across[:-width] & (flat[width:-1] == flat[: -width - 1])
    for step in [width] * (rows - 2) + [1] * (cols - 2):
        plain = plain[step:] & plain[:-step]
    return plain


@inner
def _value_at(data: np.ndarray, row: float, col: float) -> float:
    if 0 <= row < data.shape[0] and 0 <= col < data.shape[1]:
        return data[np.uint32(row), np.uint32(col)]
    return np.nan


@inner
def _place(start: np.ndarray, rise: np.ndarray, share: float, j: int) -> tuple[float, float]:
    """A cell's column and row in the source, from one band of ramps."""
    return start[0, j] + share * rise[0, j], start[1, j] + share * rise[1, j]


@kernel
def _nearest(
    data: np.ndarray, top: int, left: int, places: Ramps, nudge: float, at: np.ndarray, cells: np.ndarray
) -> None:
    # Finding the places first, in a loop that vectorises, leaves only a plain look-up for each cell.
    flat, (height, width) = data.reshape(-1), data.shape
    for i in range(cells.shape[0]):
        start, rise, share = places.start[places.band[i]], places.rise[places.band[i]], places.share[i]
        for j in range(len(at)):
            x, y = _place(start, rise, share, j)
            row, col = np.floor(y + nudge) - top, np.floor(x + _GRAIN / 4) - left
            at[j] = np.int32(row * width + col if (row >= 0) & (row < height) & (col >= 0) & (col < width) else -1.0)
        for j in range(len(at)):
            if at[j] >= 0:
                cells[i, j] = flat[np.uint32(at[j])]


@kernel
def _bilinear(
    data: np.ndarray,
    top: int,
    left: int,
    places: Ramps,
    nudge: float,
    at: np.ndarray,
    shares: np.ndarray,
    cells: np.ndarray,
) -> None:
    """Weigh the four cells round each centre. The one that holds the centre must have a value."""
    flat, (height, width), downs, acrosses = data.reshape(-1), data.shape, shares[0], shares[1]
    one, below = np.uint64(1), np.uint64(width)
    for i in range(cells.shape[0]):
        start, rise, share = places.start[places.band[i]], places.rise[places.band[i]], places.share[i]
        for j in range(len(at)):
            x, y = _place(start, rise, share, j)
            row, col = np.floor(y - 0.5), np.floor(x - 0.5)
            downs[j], acrosses[j] = y - 0.5 - row, x - 0.5 - col
            row, col = row - top, col - left
            at[j] = np.int32(
                row * width + col if (row >= 0) & (row < height - 1) & (col >= 0) & (col < width - 1) else -1.0
            )
        line, gaps = cells[i], False
        for j in range(len(at)):
            if at[j] >= 0:
                first = np.uint64(at[j])
                a, b, c, d = flat[first], flat[first + one], flat[first + below], flat[first + below + one]
                upper, lower = a + acrosses[j] * (b - a), c + acrosses[j] * (d - c)
                line[j] = upper + downs[j] * (lower - upper)
        for j in range(len(at)):
            gaps |= np.isnan(line[j])
        for j in range(len(at) if gaps else 0):
            if np.isnan(line[j]):
                x, y = _place(start, rise, share, j)
                line[j] = _beside_gaps(data, top, left, y, x, nudge)


@inner
def _beside_gaps(data: np.ndarray, top: int, left: int, row: float, col: float, nudge: float) -> float:
    """The same, from those of the four cells that have a value."""
    if np.isnan(_value_at(data, np.floor(row + nudge) - top, np.floor(col + _GRAIN / 4) - left)):
        return np.nan
    upper, before = np.floor(row - 0.5), np.floor(col - 0.5)
    down, across, total, weights = row - 0.5 - upper, col - 0.5 - before, 0.0, 0.0
    for corner in range(4):
        below, beside = corner >> 1, corner & 1
        neighbour = _value_at(data, upper - top + below, before - left + beside)
        if not np.isnan(neighbour):
            weight = (down if below else 1 - down) * (across if beside else 1 - across)
            total, weights = total + weight * neighbour, weights + weight
    return total / weights


@kernel
def _summarise(
    data: np.ndarray, plain: np.ndarray, top: int, left: int, places: Ramps, tally: np.ndarray | None, cells: np.ndarray
) -> None:
    """Take the mean under each cell or, given room to tally codes, the commonest. Source cells count by their share."""
    for i in range(cells.shape[0]):
        start, rise, share = places.start[places.band[i]], places.rise[places.band[i]], places.share[i]
        for j in range(cells.shape[1]):
            x, y = _place(start, rise, share, j)
            half_width, half_height = start[2, j] + share * rise[2, j], start[3, j] + share * rise[3, j]
            west, east, north, south = x - half_width, x + half_width, y - half_height, y + half_height
            if np.isnan(west + north):
                continue
            if north >= top and west >= left and east <= left + data.shape[1]:
                down, across = np.uint64(north - top), np.uint64(west - left)
                corner = down * np.uint64(data.shape[1]) + across
                if corner < np.uint64(len(plain)) and plain[corner]:
                    cells[i, j] = data[down, across]
                    continue
            total = covered = 0.0
            found = 0
            first, last = max(int(np.floor(west)), left), min(int(np.ceil(east)), left + data.shape[1])
            for row in range(max(int(np.floor(north)), top), min(int(np.ceil(south)), top + data.shape[0])):
                tall, line, col = min(row + 1.0, south) - max(row * 1.0, north), data[row - top], first
                while col < last:
                    value, begin = line[np.uint32(col - left)], col
                    col += 1
                    while col < last and line[np.uint32(col - left)] == value:
                        col += 1
                    if np.isnan(value):
                        continue
                    weight = tall * (min(col * 1.0, east) - max(begin * 1.0, west))
                    total, covered = total + weight * value, covered + weight
                    if tally is not None:
                        found = _count(tally, found, value, weight)
            own = _value_at(data, np.floor(y) - top, np.floor(x) - left)
            if covered == 0 or (np.isnan(own) and covered < 0.5 * (east - west) * (south - north)):
                continue
            cells[i, j] = total / covered if tally is None else _commonest(tally, found, covered)


@inner
def _count(tally: np.ndarray, found: int, code: float, weight: float) -> int:
    """Add to a code's weight. Return how many codes are now in the tally."""
    for slot in range(found):
        if tally[0, slot] == code:
            tally[1, slot] += weight
            return found
    if found == _MOST_CODES:
        return found
    tally[0, found], tally[1, found] = code, weight
    return found + 1


@inner
def _commonest(tally: np.ndarray, found: int, covered: float) -> float:
    """Of codes that tie, the least."""
    best = 0
    for slot in range(1, found):
        lead = (tally[1, slot] - tally[1, best]) / covered
        if lead > 1e-9 or (lead > -1e-9 and tally[0, slot] < tally[0, best]):
            best = slot
    return tally[0, best]
