"""Inverse distance weighting, with distances along the ground."""

from typing import Any, NamedTuple

import numpy as np

from siting._kernel import inner, kernel
from siting.geo.ellipsoid import MEAN_RADIUS
from siting.geo.lattice import Ramps

_ROWS, _COLS = 1, 512
_SIDE = 16  # of the blocks for which the nearest stations are sorted out, or thresholds settled
_SMALL_BLOCK = 0.3  # Earth radii from its middle, up to which a block's corners are its farthest cells
_GROUP = 4  # stations that are added in one pass over a block


Place = tuple[np.float32, np.float32, np.float32]


class _Block(NamedTuple):
    """Room to work on some cells, laid in a row. Places are in Earth radii, and all is float32."""

    x: np.ndarray
    y: np.ndarray
    z: np.ndarray
    cutoff: np.ndarray  # the squared chord up to which a station counts
    total: np.ndarray
    second_total: np.ndarray
    weights: np.ndarray


class _Stations(NamedTuple):
    """Rows of a place and two values. A row whose place is NaN counts for nothing, and fills up the last group."""

    every: np.ndarray
    chosen: np.ndarray  # those that a block needs
    sure: np.ndarray  # whether all of its cells need a chosen one
    away: np.ndarray  # the chord from its middle to each
    scratch: np.ndarray


def inverse_distance(
    points: Ramps,
    stations: np.ndarray,
    values: np.ndarray,
    power: float = 2,
    neighbours: int | None = 12,
    thresholds: np.ndarray | None = None,
) -> np.ndarray:
    """Interpolate values from stations.

    Parameters
    ----------
    points
        Earth-centred cell centres in metres.
    stations
        Earth-centred stations in metres, shaped (3, n).
    values
        One for each station.
    power
        The exponent of distance.
    neighbours
        How many of the nearest stations count, or None for all. Stations tied for last place all count.
    thresholds
        Values. If given, a result is only sure to lie on the right side of each, which at power 2 spares most
        of the work.

    Returns
    -------
    numpy.ndarray
        float32, in the unit of `values`.
    """
    return _interpolated(points, stations, values[None], power, neighbours, thresholds)[0]


def inverse_squares_of_two(
    points: Ramps, stations: np.ndarray, values: np.ndarray, neighbours: int | None
) -> np.ndarray:
    """Return just what `inverse_distance` gives at power 2, for two rows of values, in little more time than one."""
    return _interpolated(points, stations, values, 2, neighbours, None)


def _interpolated(
    points: Ramps,
    stations: np.ndarray,
    values: np.ndarray,
    power: float,
    neighbours: int | None,
    thresholds: np.ndarray | None,
) -> np.ndarray:
    # Taken from the middle of the stations and of their values, float32 is exact enough, and twice as fast.
    origin, middles, count = np.median(stations, axis=1), np.median(values, axis=1).astype(float), values.shape[1]
    chosen = np.zeros((count + _GROUP, 5), np.float32)
    chosen[count:, 0] = np.nan
    chosen[:count, :3], chosen[:count, 3 : 3 + len(values)] = (stations.T - origin) / MEAN_RADIUS, values.T - middles
    table = _Stations(chosen[:count].copy(), chosen, np.ones(count, np.bool_), *np.empty((2, count), np.float32))
    # Numba compiles no branch for an argument that is None.
    nearest = neighbours if neighbours and neighbours < count else None
    exponent = None if power == 2 else float(power)
    limits = None if thresholds is None or exponent else thresholds - middles[0]
    rows, cols = (_ROWS, _COLS) if nearest is None and limits is None else (_SIDE, _SIDE)
    block = _Block(*np.full((7, rows * cols + 16), np.inf, np.float32))
    results = np.empty((len(values), *points.shape), np.float32)
    _interpolate(points, origin, table, middles, exponent, nearest, limits, rows, cols, block, results)
    return results


@inner
def _squared_chord(x: np.float32, y: np.float32, z: np.float32, place: Place) -> np.float32:
    """A millimetre more keeps a station on a cell's centre finite."""
    dx, dy, dz = x - place[0], y - place[1], z - place[2]
    return dx * dx + dy * dy + dz * dz + np.float32(2.5e-20)


@inner
def _place(stations: np.ndarray, number: int) -> Place:
    return stations[number, 0], stations[number, 1], stations[number, 2]


@inner
def _smallest(values: np.ndarray, count: int, rank: int) -> float:
    """The rank-th smallest (from 1) of the first `count` values, which are reordered."""
    for i in range(rank):
        for j in range(i + 1, count):
            values[i], values[j] = min(values[i], values[j]), max(values[i], values[j])
    return values[rank - 1]


@inner
def _cell(points: Ramps, origin: np.ndarray, row: int, col: int) -> Place:
    band, share = points.band[row], points.share[row]
    x = points.start[band, 0, col] + share * points.rise[band, 0, col] - origin[0]
    y = points.start[band, 1, col] + share * points.rise[band, 1, col] - origin[1]
    z = points.start[band, 2, col] + share * points.rise[band, 2, col] - origin[2]
    return np.float32(x / MEAN_RADIUS), np.float32(y / MEAN_RADIUS), np.float32(z / MEAN_RADIUS)


@inner
def _survey(points: Ramps, origin: np.ndarray, window: tuple[int, int, int, int], stations: _Stations) -> float:
    """Note how far each station is from a block's middle cell. Return how far the other cells are, at most."""
    top, left, height, width = window
    x, y, z = _cell(points, origin, top + height // 2, left + width // 2)
    for s in range(len(stations.every)):
        stations.away[s] = np.sqrt(_squared_chord(x, y, z, _place(stations.every, s)))
    farthest = 0.0
    for corner in range(4):
        place = _cell(points, origin, top + (corner >> 1) * (height - 1), left + (corner & 1) * (width - 1))
        chord = np.sqrt(_squared_chord(x, y, z, place))
        farthest = max(farthest, chord) if chord < _SMALL_BLOCK else np.inf
    return 1.02 * farthest + 1e-7  # for the grid's curvature, and for float32's rounding


@inner
def _choose(stations: _Stations, radius: float, neighbours: int) -> int:
    """Choose the stations that some cell of a surveyed block needs. Return how many they are."""
    every, chosen, sure, away, scratch = stations
    for s in range(len(every)):
        scratch[s] = away[s]
    last = _smallest(scratch, len(every), neighbours)
    slack, count = 2.001 * radius + 1e-6 * last, 0
    for s in range(len(every)):
        if not away[s] > last + slack:
            for k in range(5):
                chosen[count, k] = every[s, k]
            sure[count], away[count], count = away[s] < last - slack, away[s], count + 1
    for s in range(count, count + _GROUP):
        chosen[s, 0] = np.nan
    for s in range(count if count == neighbours else 0):
        sure[s] = True
    return count


@inner
def _set_cutoffs(block: _Block, cells: int, stations: _Stations, count: int, neighbours: int) -> None:
    for i in range(cells):
        block.cutoff[i] = np.inf
    for i in range(cells if count > neighbours else 0):
        x, y, z, doubts = block.x[i], block.y[i], block.z[i], 0
        for s in range(count):
            if not stations.sure[s]:
                stations.scratch[doubts], doubts = _squared_chord(x, y, z, _place(stations.chosen, s)), doubts + 1
        block.cutoff[i] = _smallest(stations.scratch, doubts, neighbours - (count - doubts))


@inner
def _settled(stations: _Stations, count: int, radius: float, thresholds: np.ndarray, middle: float) -> float:
    """Return a value on the same side of each threshold as all cells of a surveyed block, or else NaN.

    Over the block, each weight stays between a light and a heavy one. So no cell is farther from the mean under
    the middle weights than Σ (middle - light) |value - mean| / Σ light.
    """
    total = weights = lightest = largest = 0.0
    for s in range(count):
        near, far = max(stations.away[s] * 0.9999 - 1.001 * radius, 1e-10), stations.away[s] * 1.0001 + 1.001 * radius
        heavy, light = _inverse_squared_arc(near * near), _inverse_squared_arc(far * far) * stations.sure[s]
        weight, value = (heavy + light) / 2, stations.chosen[s, 3]
        total, weights, lightest = total + weight * value, weights + weight, lightest + light
        largest, stations.scratch[s] = max(largest, abs(value)), weight - light
    mean, pull = total / weights, 0.0
    for s in range(count):
        pull += stations.scratch[s] * abs(stations.chosen[s, 3] - mean)
    doubt = 1.001 * pull / lightest + 1e-4 * largest + 1e-6 * abs(middle)  # the last two for float32's rounding
    for threshold in thresholds:
        if not (abs(threshold - mean) > doubt and lightest > 0):
            return np.nan
    return middle + mean


@inner
def _inverse_squared_arc(chord: Any) -> Any:
    """Of a squared chord; good to 4e-5 at 4,000 km."""
    return np.float32(1) / chord - np.float32(1 / 12) - np.float32(1 / 240) * chord


@inner
def _weight(x: np.float32, y: np.float32, z: np.float32, cutoff: np.float32, place: Place) -> np.float32:
    chord = _squared_chord(x, y, z, place)
    weight = _inverse_squared_arc(chord)
    return weight if chord <= cutoff else np.float32(0)


@inner
def _add_squares(block: _Block, cells: int, chosen: np.ndarray, count: int) -> None:
    xs, ys, zs, cutoffs, total, second_total, weights = block
    for i in range(cells):
        total[i] = second_total[i] = weights[i] = 0
    for s in range(0, count, _GROUP):
        pa, pb, pc, pd = _place(chosen, s), _place(chosen, s + 1), _place(chosen, s + 2), _place(chosen, s + 3)
        va, vb, vc, vd = chosen[s, 3], chosen[s + 1, 3], chosen[s + 2, 3], chosen[s + 3, 3]
        wa, wb, wc, wd = chosen[s, 4], chosen[s + 1, 4], chosen[s + 2, 4], chosen[s + 3, 4]
        for i in range(cells):
            x, y, z, cutoff = xs[i], ys[i], zs[i], cutoffs[i]
            a, b = _weight(x, y, z, cutoff, pa), _weight(x, y, z, cutoff, pb)
            c, d = _weight(x, y, z, cutoff, pc), _weight(x, y, z, cutoff, pd)
            total[i] = total[i] + a * va + b * vb + c * vc + d * vd
            second_total[i] = second_total[i] + a * wa + b * wb + c * wc + d * wd
            weights[i] = weights[i] + a + b + c + d


@inner
def _add_powers(block: _Block, cells: int, chosen: np.ndarray, count: int, power: float) -> None:
    """In float64, since high powers outrun float32."""
    for i in range(cells):
        total = weights = 0.0
        for s in range(count):
            squared = _weight(block.x[i], block.y[i], block.z[i], block.cutoff[i], _place(chosen, s))
            weight = np.float64(squared) ** (power / 2)
            total, weights = total + weight * chosen[s, 3], weights + weight
        block.total[i], block.weights[i] = total / weights, 1


@kernel
def _interpolate(
    points: Ramps,
    origin: np.ndarray,
    stations: _Stations,
    middles: np.ndarray,
    power: float | None,
    neighbours: int | None,
    thresholds: np.ndarray | None,
    rows: int,
    cols: int,
    block: _Block,
    results: np.ndarray,
) -> None:
    result = results[0]
    for top in range(0, result.shape[0], rows):
        for left in range(0, result.shape[1], cols):
            height, width = min(rows, result.shape[0] - top), min(cols, result.shape[1] - left)
            cells, count, radius = height * width, len(stations.every), 0.0
            if neighbours is not None or thresholds is not None:
                radius = _survey(points, origin, (top, left, height, width), stations)
            if neighbours is not None:
                count = _choose(stations, radius, neighbours)
            value = np.nan if thresholds is None else _settled(stations, count, radius, thresholds, middles[0])
            if not np.isnan(value):
                for r in range(height):
                    line = result[top + r, left:]
                    for c in range(width):
                        line[c] = value
                continue
            for axis in range(3):
                for r in range(height):
                    band, share, shift = points.band[top + r], points.share[top + r], origin[axis]
                    start, rise = points.start[band, axis, left:], points.rise[band, axis, left:]
                    target = block[axis][r * width :]
                    for c in range(width):
                        target[c] = (start[c] + share * rise[c] - shift) * (1 / MEAN_RADIUS)
            if neighbours is not None:
                _set_cutoffs(block, cells, stations, count, neighbours)
            if power is None:
                _add_squares(block, cells, stations.chosen, count)
            else:
                _add_powers(block, cells, stations.chosen, count, power)
            for k in range(len(results)):
                middle, totals = middles[k], block.second_total if k else block.total
                for r in range(height):
                    sums, divisors, line = totals[r * width :], block.weights[r * width :], results[k, top + r, left:]
                    for c in range(width):
                        line[c] = middle + sums[c] / divisors[c]
