"""Horn's slope and aspect, on a DEM's own cells and with their true spacing on the ground."""

import numpy as np

from siting._kernel import inner, kernel
from siting.geo.grid import Grid, Window
from siting.geo.lattice import Lattice, Ramps

FLAT = -1.0  # the aspect of ground that faces no way
_LEAST_FALL = 1e-6  # a millimetre in a kilometre is rounding


def horn_slope(heights: np.ndarray, grid: Grid, window: Window) -> np.ndarray:
    """Return the slope of a window of a DEM.

    Parameters
    ----------
    heights
        Metres as float32, NaN where missing, for the window and one more cell on each side.
    grid
        The DEM's grid. Its cells need be neither square nor right-angled on the ground.
    window
        The cells to compute.

    Returns
    -------
    numpy.ndarray
        Degrees, as float32. A cell beside a gap or an edge uses the neighbours that it has.

    References
    ----------
    Horn, B. K. P. (1981). Hill shading and the reflectance map. Proceedings of the IEEE 69(1).
    """
    lattice = Lattice(grid, window)
    across, both, down = lattice.metric
    squared_area = np.maximum(across * down - both**2, 1e-12)
    slope = np.empty(window.shape, np.float32)
    _steepness(heights, lattice.ramps(np.array([down, -2 * both, across]) / squared_area).as_float32(), slope)
    return slope


def horn_fall(heights: np.ndarray, grid: Grid, window: Window) -> np.ndarray:
    """Return how steeply a window of a DEM falls to true east and to true north.

    The parameters are those of `horn_slope`.

    Returns
    -------
    numpy.ndarray
        Metres for each metre, as float32, shaped (2, rows, columns). Unlike angles, these can be blended.
    """
    lattice = Lattice(grid, window)
    (across_east, across_north), (down_east, down_north) = lattice.compass_sides()
    area = across_east * down_north - across_north * down_east
    area[area == 0] = np.nan
    fall = np.empty((2, *window.shape), np.float32)
    turn = lattice.ramps(np.array([-down_north, across_north, down_east, -across_east]) / area)
    _fall(heights, turn.as_float32(), fall)
    return fall


def aspect_of(east: np.ndarray, north: np.ndarray) -> np.ndarray:
    """Return the way downhill, from the float32 falls to the east and north.

    Returns
    -------
    numpy.ndarray
        Degrees clockwise from north, from 0 to under 360, as float32. `FLAT` where the ground does not fall.
    """
    aspect = np.empty_like(east)
    _bearings(east.ravel(), north.ravel(), aspect.ravel())
    return aspect


@inner
def _rise(heights: np.ndarray, row: int, col: int, down: int, across: int) -> float:
    """The rise for one cell in a direction, from those of the three lines that have two heights."""
    total = weights = 0.0
    for side in range(-1, 2):
        r, c = row + side * across, col + side * down
        before, middle, after = heights[r - down, c - across], heights[r, c], heights[r + down, c + across]
        rise = (after - before) / 2
        if np.isnan(rise):
            rise = after - middle if np.isnan(before) else middle - before
        if not np.isnan(rise):
            total, weights = total + (2 - abs(side)) * rise, weights + 2 - abs(side)
    return total / weights if weights else 0.0


@inner
def _tangent(u: float, v: float, start: np.ndarray, rise: np.ndarray, share: float, col: int) -> float:
    """Turn the rises for one column and one row into metres for each metre."""
    uu = start[0, col] + share * rise[0, col]
    uv = start[1, col] + share * rise[1, col]
    vv = start[2, col] + share * rise[2, col]
    return np.sqrt(uu * u * u + uv * u * v + vv * v * v)


@inner
def _rises(above: np.ndarray, level: np.ndarray, below: np.ndarray, i: int) -> tuple[float, float]:
    """The rises for one column and for one row, from the eight neighbours."""
    two, eighth = np.float32(2), np.float32(0.125)
    u = ((above[i + 2] - above[i]) + two * (level[i + 2] - level[i]) + (below[i + 2] - below[i])) * eighth
    v = ((below[i] - above[i]) + two * (below[i + 1] - above[i + 1]) + (below[i + 2] - above[i + 2])) * eighth
    return u, v


@kernel
def _steepness(heights: np.ndarray, metric: Ramps, slope: np.ndarray) -> None:
    one = np.float32(1)
    for row in range(slope.shape[0]):
        above, level, below, line = heights[row], heights[row + 1], heights[row + 2], slope[row]
        start, rise, share = metric.start[metric.band[row]], metric.rise[metric.band[row]], metric.share[row]
        gaps = False
        for i in range(len(line)):
            u, v = _rises(above, level, below, i)
            # The last term is 0, or NaN where the cell itself has no height.
            line[i] = _tangent(u, v, start, rise, share, i) + (level[i + 1] - level[i + 1])
            gaps |= np.isnan(line[i])
        for i in range(len(line) if gaps else 0):
            if np.isnan(line[i]) and not np.isnan(level[i + 1]):
                x, y = _rise(heights, row + 1, i + 1, 0, 1), _rise(heights, row + 1, i + 1, 1, 0)
                line[i] = _tangent(x, y, start, rise, share, i)
        for i in range(len(line)):
            gentle = line[i] < one
            angle = _arctan(line[i] if gentle else one, one if gentle else line[i])
            line[i] = angle if gentle else np.float32(90) - angle


@inner
def _fall_along(axis: int, u: float, v: float, start: np.ndarray, rise: np.ndarray, share: float, col: int) -> float:
    """Turn the rises for one column and one row into the fall to the east (axis 0) or to the north (axis 1)."""
    for_u = start[2 * axis, col] + share * rise[2 * axis, col]
    for_v = start[2 * axis + 1, col] + share * rise[2 * axis + 1, col]
    return for_u * u + for_v * v


@kernel
def _fall(heights: np.ndarray, turn: Ramps, fall: np.ndarray) -> None:
    for row in range(fall.shape[1]):
        above, level, below = heights[row], heights[row + 1], heights[row + 2]
        start, rise, share = turn.start[turn.band[row]], turn.rise[turn.band[row]], turn.share[row]
        for axis in range(2):
            line, gaps = fall[axis, row], False
            for i in range(len(line)):
                u, v = _rises(above, level, below, i)
                line[i] = _fall_along(axis, u, v, start, rise, share, i) + (level[i + 1] - level[i + 1])
                gaps |= np.isnan(line[i])
            for i in range(len(line) if gaps else 0):
                if np.isnan(line[i]) and not np.isnan(level[i + 1]):
                    x, y = _rise(heights, row + 1, i + 1, 0, 1), _rise(heights, row + 1, i + 1, 1, 0)
                    line[i] = _fall_along(axis, x, y, start, rise, share, i)


@inner
def _arctan(less: np.float32, more: np.float32) -> np.float32:
    """Degrees, from 0 to 45. The series vectorises, which the C library's function does not, and is within 1e-5°."""
    beyond_half = less > np.float32(np.sqrt(2) - 1) * more
    x = (less - more if beyond_half else less) / (less + more if beyond_half else more)
    series = np.float32(0)
    for odd in range(15, 0, -2):
        series = np.float32(180 / np.pi / odd) - x * x * series
    return x * series + np.float32(45 if beyond_half else 0)


@kernel
def _bearings(east: np.ndarray, north: np.ndarray, aspect: np.ndarray) -> None:
    quarter, half, whole = np.float32(90), np.float32(180), np.float32(360)
    for i in range(len(aspect)):
        x, y = abs(east[i]), abs(north[i])
        angle = _arctan(x if x < y else y, y if x < y else x)
        angle = angle if x < y else quarter - angle
        angle = half - angle if north[i] < 0 else angle
        angle = whole - angle if east[i] < 0 else angle
        angle = np.float32(0) if angle == whole else angle
        aspect[i] = np.float32(FLAT) if x + y < np.float32(_LEAST_FALL) else angle
