"""Inverse distance weighting, with distances along the ground."""

import numpy as np

from siting._kernel import kernel
from siting.geo.ellipsoid import MEAN_RADIUS

_BLOCK = 16
# (arc / chord)² as a series in chord², good to 1e-5 at 4,000 km.
_SERIES = (1 / (12 * MEAN_RADIUS**2), 1 / (90 * MEAN_RADIUS**4), 1 / (560 * MEAN_RADIUS**6))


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
    _interpolate(points, np.array(stations.T, float, order="C"), np.array(values, float), float(power), count, result)
    return result


@kernel
def _smallest(values: np.ndarray, count: int, rank: int) -> float:
    """The rank-th smallest (from 1) of the first `count` values, which are reordered."""
    for i in range(rank):
        for j in range(i + 1, count):
            if values[j] < values[i]:
                values[i], values[j] = values[j], values[i]
    return values[rank - 1]


@kernel
def _cutoffs(
    x: np.ndarray,
    y: np.ndarray,
    z: np.ndarray,
    stations: np.ndarray,
    neighbours: int,
    used: np.ndarray,
    cutoff: np.ndarray,
) -> None:
    """Mark the stations that any of some cells needs, and give each cell the squared chord that admits them."""
    middle, radius, total = len(x) // 2, 0.0, len(stations)
    for i in range(len(x)):
        radius = max(radius, (x[i] - x[middle]) ** 2 + (y[i] - y[middle]) ** 2 + (z[i] - z[middle]) ** 2)
    slack = 2.001 * np.sqrt(radius)
    away, scratch = np.empty(total), np.empty(total)
    for s in range(total):
        dx, dy, dz = x[middle] - stations[s, 0], y[middle] - stations[s, 1], z[middle] - stations[s, 2]
        away[s] = scratch[s] = np.sqrt(dx * dx + dy * dy + dz * dz)
    last = _smallest(scratch, total, neighbours)
    doubtful, doubts, sure = np.empty(total, np.int64), 0, 0
    for s in range(total):
        used[s] = not away[s] > last + slack
        if away[s] < last - slack:
            sure += 1
        elif used[s]:
            doubtful[doubts], doubts = s, doubts + 1
    for i in range(len(x)):
        cutoff[i] = np.inf
        if sure + doubts > neighbours:
            for d in range(doubts):
                s = doubtful[d]
                dx, dy, dz = x[i] - stations[s, 0], y[i] - stations[s, 1], z[i] - stations[s, 2]
                scratch[d] = dx * dx + dy * dy + dz * dz
            cutoff[i] = _smallest(scratch, doubts, neighbours - sure)
    for s in range(total):
        if away[s] < last - slack:
            used[s] = 2


@kernel
def _interpolate(
    points: np.ndarray, stations: np.ndarray, values: np.ndarray, power: float, neighbours: int, result: np.ndarray
) -> None:
    size = _BLOCK * _BLOCK
    xs, ys, zs = np.empty(size), np.empty(size), np.empty(size)
    total, weights, cutoff = np.empty(size), np.empty(size), np.empty(size)
    used = np.full(len(values), 2, np.uint8)  # 0: by no cell, 1: by those that admit it, 2: by all
    for top in range(0, result.shape[0], _BLOCK):
        for left in range(0, result.shape[1], _BLOCK):
            height, width = min(_BLOCK, result.shape[0] - top), min(_BLOCK, result.shape[1] - left)
            cells = height * width
            for r in range(height):
                px, py, pz = points[0, top + r, left:], points[1, top + r, left:], points[2, top + r, left:]
                for c in range(width):
                    at = np.uint32(r * width + c)
                    xs[at], ys[at], zs[at], total[at], weights[at] = px[c], py[c], pz[c], 0.0, 0.0
            if neighbours < len(values):
                _cutoffs(xs[:cells], ys[:cells], zs[:cells], stations, neighbours, used, cutoff)
            for s in range(len(values)):
                if not used[s]:
                    continue
                sx, sy, sz, value, always = (stations[s, 0], stations[s, 1], stations[s, 2], values[s], used[s] == 2)
                for i in range(cells):
                    dx, dy, dz = xs[i] - sx, ys[i] - sy, zs[i] - sz
                    chord = dx * dx + dy * dy + dz * dz
                    # A square millimetre more keeps a station on a cell's centre finite.
                    arc = chord * (1 + chord * (_SERIES[0] + chord * (_SERIES[1] + chord * _SERIES[2]))) + 1e-6
                    weight = 1 / arc if power == 2 else arc ** (-power / 2)
                    weight = weight if always or chord <= cutoff[i] else 0.0
                    total[i] += weight * value
                    weights[i] += weight
            for r in range(height):
                line = result[top + r, left:]
                for c in range(width):
                    at = np.uint32(r * width + c)
                    line[c] = total[at] / weights[at]
