"""Inverse distance weighting, with distances along the ground."""

import numpy as np

from siting._kernel import kernel
from siting.geo.ellipsoid import MEAN_RADIUS

_ROWS, _COLS = 1, 512
_SIDE = 16  # of the blocks for which the nearest stations are sorted out
_UNUSED, _DOUBTFUL, _SURE = 0, 1, 2


def inverse_distance(
    points: np.ndarray, stations: np.ndarray, values: np.ndarray, power: float = 2, neighbours: int | None = 12
) -> np.ndarray:
    """Interpolate values from stations.

    Parameters
    ----------
    points
        Earth-centred cell centres in metres, shaped (3, rows, columns).
    stations
        Earth-centred stations in metres, shaped (3, n).
    values
        One for each station.
    power
        The exponent of distance.
    neighbours
        How many of the nearest stations count, or None for all. Stations tied for last place all count.

    Returns
    -------
    numpy.ndarray
        float32, in the unit of `values`.
    """
    result = np.empty(points.shape[1:], np.float32)
    count = min(neighbours or len(values), len(values))
    # Taken from the middle of the stations and of their values, float32 is exact enough, and twice as fast.
    origin, middle = np.median(stations, axis=1), float(np.median(values))
    offsets = np.array((stations.T - origin) / MEAN_RADIUS, np.float32, order="C")
    rows, cols = (_ROWS, _COLS) if count == len(values) else (_SIDE, _SIDE)
    _interpolate(
        points, origin, offsets, (values - middle).astype(np.float32), middle, float(power), count, rows, cols, result
    )
    return result


@kernel
def _squared_chord(
    x: np.float32, y: np.float32, z: np.float32, sx: np.float32, sy: np.float32, sz: np.float32
) -> np.float32:
    """In Earth radii. A millimetre more keeps a station on a cell's centre finite."""
    return (x - sx) * (x - sx) + (y - sy) * (y - sy) + (z - sz) * (z - sz) + np.float32(2.5e-20)


@kernel
def _smallest(values: np.ndarray, count: int, rank: int) -> float:
    """The rank-th smallest (from 1) of the first `count` values, which are reordered."""
    for i in range(rank):
        for j in range(i + 1, count):
            values[i], values[j] = min(values[i], values[j]), max(values[i], values[j])
    return values[rank - 1]


@kernel
def _cutoffs(
    xyz: np.ndarray, cells: int, stations: np.ndarray, neighbours: int, used: np.ndarray, cutoff: np.ndarray
) -> None:
    """Mark the stations that some cells need, and give each cell the squared chord that admits the doubtful."""
    x, y, z = xyz[0, cells // 2], xyz[1, cells // 2], xyz[2, cells // 2]
    radius, total = np.float32(0), len(stations)
    for i in range(cells):
        radius = max(radius, _squared_chord(xyz[0, i], xyz[1, i], xyz[2, i], x, y, z))
    away, scratch = np.empty(total, np.float32), np.empty(total, np.float32)
    for s in range(total):
        away[s] = scratch[s] = np.sqrt(_squared_chord(x, y, z, stations[s, 0], stations[s, 1], stations[s, 2]))
    last = _smallest(scratch, total, neighbours)
    slack = 2.001 * np.sqrt(radius) + 1e-6 * last
    doubtful, doubts, sure = np.empty(total, np.int64), 0, 0
    for s in range(total):
        used[s] = _SURE if away[s] < last - slack else _UNUSED if away[s] > last + slack else _DOUBTFUL
        sure += used[s] == _SURE
        if used[s] == _DOUBTFUL:
            doubtful[doubts], doubts = s, doubts + 1
    for i in range(cells):
        cutoff[i] = np.inf
        if sure + doubts > neighbours:
            for d in range(doubts):
                s = doubtful[d]
                scratch[d] = _squared_chord(
                    xyz[0, i], xyz[1, i], xyz[2, i], stations[s, 0], stations[s, 1], stations[s, 2]
                )
            cutoff[i] = _smallest(scratch, doubts, neighbours - sure)


@kernel
def _inverse_squared_arc(chord: np.float32) -> np.float32:
    """Of a squared chord; good to 4e-5 at 4,000 km."""
    return np.float32(1) / chord - np.float32(1 / 12) - np.float32(1 / 240) * chord


@kernel
def _add_squares(
    xs: np.ndarray,
    ys: np.ndarray,
    zs: np.ndarray,
    station: np.ndarray,
    value: np.float32,
    cutoff: np.ndarray,
    total: np.ndarray,
    weights: np.ndarray,
) -> None:
    sx, sy, sz = station[0], station[1], station[2]
    for i in range(len(xs)):
        chord = _squared_chord(xs[i], ys[i], zs[i], sx, sy, sz)
        weight = _inverse_squared_arc(chord) * np.float32(chord <= cutoff[i])
        total[i] += weight * value
        weights[i] += weight


@kernel
def _other_power(
    xyz: np.ndarray, cell: int, stations: np.ndarray, values: np.ndarray, power: float, used: np.ndarray, cutoff: float
) -> float:
    """In float64, since high powers outrun float32."""
    total = weights = 0.0
    for s in range(len(values)):
        chord = _squared_chord(xyz[0, cell], xyz[1, cell], xyz[2, cell], stations[s, 0], stations[s, 1], stations[s, 2])
        if used[s] == _SURE or (used[s] == _DOUBTFUL and chord <= cutoff):
            weight = np.float64(_inverse_squared_arc(chord)) ** (power / 2)
            total, weights = total + weight * values[s], weights + weight
    return total / weights


@kernel
def _interpolate(
    points: np.ndarray,
    origin: np.ndarray,
    stations: np.ndarray,
    values: np.ndarray,
    middle: float,
    power: float,
    neighbours: int,
    rows: int,
    cols: int,
    result: np.ndarray,
) -> None:
    xyz, work = np.empty((3, rows * cols + 16), np.float32), np.empty((4, rows * cols + 16), np.float32)
    total, weights, cutoff, no_cutoff = work[0], work[1], work[2], work[3]
    no_cutoff[:] = np.inf
    used = np.full(len(values), _SURE, np.uint8)
    for top in range(0, result.shape[0], rows):
        for left in range(0, result.shape[1], cols):
            height, width = min(rows, result.shape[0] - top), min(cols, result.shape[1] - left)
            cells = height * width
            for axis in range(3):
                for r in range(height):
                    source, target, shift = points[axis, top + r, left:], xyz[axis, r * width :], origin[axis]
                    for c in range(width):
                        target[c] = (source[c] - shift) * (1 / MEAN_RADIUS)
            if neighbours < len(values):
                _cutoffs(xyz, cells, stations, neighbours, used, cutoff)
            for i in range(cells):
                total[i], weights[i] = 0, power != 2
            for i in range(cells if power != 2 else 0):
                total[i] = _other_power(xyz, i, stations, values, power, used, cutoff[i])
            xs, ys, zs = xyz[0, :cells], xyz[1, :cells], xyz[2, :cells]
            for s in range(len(values) if power == 2 else 0):
                if used[s]:
                    _add_squares(
                        xs, ys, zs, stations[s], values[s], no_cutoff if used[s] == _SURE else cutoff, total, weights
                    )
            for r in range(height):
                sums, divisors, line = total[r * width :], weights[r * width :], result[top + r, left:]
                for c in range(width):
                    line[c] = middle + sums[c] / divisors[c]
