"""Exact ground distance from cell centres to the nearest of many segments.

A block of cells is split in four, again and again, and each part keeps only the segments that can be
nearest to one of its cells. That needs no halo, however far away the nearest segment is.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from siting._kernel import inner, kernel
from siting.geo.ellipsoid import MEAN_RADIUS
from siting.geo.lattice import Ramps

_ALIKE = 12_000.0  # metres
_BUNDLE = 64
_SHORT = 250_000.0  # metres, up to which a series gives the arc
_LEAF_WORK = 700  # cells times segments, below which splitting costs more than it saves


Point = tuple[float, float, float]


class _Search(NamedTuple):
    """Room for the descent to work in."""

    segments: np.ndarray  # each one's start, its vector d, and 1/d²
    kept: np.ndarray  # numbers of segments; a part's stretch follows its parent's
    seen: np.ndarray  # the vector from each kept segment to a block's centre, and its length
    leaf: np.ndarray  # a small block's points, and their least squared distance
    blocks: np.ndarray  # those waiting: a window, and a stretch of `kept`
    spacings: np.ndarray  # of their cells, where known


@dataclass(frozen=True, eq=False)
class Segments:
    """Segments in Earth-centred metres, in bundles of near neighbours that can be passed over as one."""

    ends: np.ndarray  # (n, 6)
    centres: np.ndarray
    radii: np.ndarray

    @classmethod
    def bundled(cls, ends: np.ndarray) -> Self:
        """Index segments, given as rows of two Earth-centred points."""
        ends = ends[_along_z_curve(ends[:, :3])]
        starts = np.arange(0, 2 * len(ends), 2 * _BUNDLE)
        points = ends.reshape(-1, 3)
        low, high = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
        return cls(ends, (low + high) / 2, np.linalg.norm(high - low, axis=1) / 2)

    def near(self, points: Ramps, reach: float) -> np.ndarray:
        """Return the segments that can be nearest to one of some points, and within `reach` m of it."""
        if not len(self.ends):
            return self.ends
        centre, radius = bounding_sphere(points)
        away = np.linalg.norm(self.centres - centre, axis=1)
        limit = min((away + self.radii).min() + radius, reach) + radius
        chosen = (np.flatnonzero(away - self.radii <= limit)[:, None] * _BUNDLE + np.arange(_BUNDLE)).ravel()
        return self.ends.take(chosen, axis=0, mode="clip")  # the last bundle repeats its last segment


def _along_z_curve(points: np.ndarray) -> np.ndarray:
    """Return an order in which points that follow each other are mostly close together."""
    if not len(points):
        return np.arange(0)
    spread = sum(((np.arange(1024) >> bit) & 1) << (3 * bit) for bit in range(10))
    cells = ((points - points.min(axis=0)) * (1023 / max(np.ptp(points, axis=0).max(), 1))).astype(np.int16)
    return np.argsort(sum(np.take(spread, cells[:, axis]) << axis for axis in range(3)))


def bounding_sphere(points: Ramps) -> tuple[np.ndarray, float]:
    """Return the centre and radius, in metres, of a sphere round a window's cell centres."""
    height, width = points.shape
    radius = _block_radius(points, 0, 0, height, width)
    return (np.array(_point(points, height // 2, width // 2)) if radius < np.inf else np.zeros(3)), radius


def ground_distance(points: Ramps, ends: np.ndarray, thresholds: np.ndarray | None = None) -> np.ndarray:
    """Return the distance along the ground from each cell centre to the nearest segment.

    Parameters
    ----------
    points
        Earth-centred cell centres in metres.
    ends
        Earth-centred ends of the segments in metres, shaped (n, 6).
    thresholds
        Distances in metres. If given, a result is only sure to lie on the right side of each, which
        spares most of the work.

    Returns
    -------
    numpy.ndarray
        Metres, as float32; infinite where there is no segment.
    """
    if not len(ends):
        return np.full(points.shape, np.inf, np.float32)
    distance, levels = np.empty(points.shape, np.float32), max(points.shape).bit_length() + 2
    search = _Search(
        segments=np.empty((len(ends), 7)),
        kept=np.empty(len(ends) * levels + 1, np.uint32),
        seen=np.empty((len(ends), 4)),
        leaf=np.empty((4, _LEAF_WORK)),
        blocks=np.empty((4 * levels, 6), np.int64),
        spacings=np.empty(4 * levels),
    )
    _descend(points, ends, np.empty(0) if thresholds is None else np.array(thresholds, float), search, distance)
    return distance


@inner
def _point(points: Ramps, row: int, col: int) -> Point:
    band, share, at = points.band[np.uint64(row)], points.share[np.uint64(row)], np.uint64(col)
    return (
        points.start[band, 0, at] + share * points.rise[band, 0, at],
        points.start[band, 1, at] + share * points.rise[band, 1, at],
        points.start[band, 2, at] + share * points.rise[band, 2, at],
    )


@inner
def _short_arc(chord: float) -> float:
    squared = chord * chord * (1 / (2 * MEAN_RADIUS) ** 2)
    return chord * (1 + squared * (1 / 6 + squared * 0.075))


@inner
def _arc(chord: float) -> float:
    return _short_arc(chord) if chord < _SHORT else 2 * MEAN_RADIUS * np.arcsin(min(chord / (2 * MEAN_RADIUS), 1.0))


@inner
def _block_radius(points: Ramps, top: int, left: int, height: int, width: int) -> float:
    """How far a block's cells lie from its middle one; infinite if its rim says too little."""
    (x, y, z), farthest = _point(points, top + height // 2, left + width // 2), 0.0
    for corner in range(4):
        cx, cy, cz = _point(points, top + (corner >> 1) * (height - 1), left + (corner & 1) * (width - 1))
        squared = (cx - x) * (cx - x) + (cy - y) * (cy - y) + (cz - z) * (cz - z)
        if not squared < 4e12:
            return np.inf
        farthest = max(farthest, squared)
    return 1.02 * np.sqrt(farthest)


@inner
def _greatest_spacing(points: Ramps, row: int, col: int) -> float:
    """The most metres that a step of one cell, in any direction, covers near a cell."""
    here, beside, below = _point(points, row, col), _point(points, row, col + 1), _point(points, row + 1, col)
    across = both = down = 0.0
    for axis in range(3):
        x, y = beside[axis] - here[axis], below[axis] - here[axis]
        across, both, down = across + x * x, both + x * y, down + y * y
    return 1.03 * np.sqrt(max(across, down) + abs(both))


@inner
def _offset(px: float, py: float, pz: float, dx: float, dy: float, dz: float, inverse: float) -> Point:
    """The vector to a point p from the nearest point of the segment from 0 to d, given 1/d²."""
    along = (px * dx + py * dy + pz * dz) * inverse
    along = 0.0 if along < 0.0 else along
    along = 1.0 if along > 1.0 else along
    return px - along * dx, py - along * dy, pz - along * dz


@inner
def _prune(
    search: _Search, first: int, count: int, centre: Point, radius: float, thresholds: np.ndarray
) -> tuple[float, int]:
    """Copy on the segments that can be nearest within a sphere.

    Return the distance at its centre, and how many were copied: none, if no threshold passes through it.
    """
    segments, kept, seen, best, nearest = search.segments, search.kept, search.seen, 0, np.inf
    for j in range(count):
        i = kept[np.uint64(first + j)]
        px, py, pz = centre[0] - segments[i, 0], centre[1] - segments[i, 1], centre[2] - segments[i, 2]
        x, y, z = _offset(px, py, pz, segments[i, 3], segments[i, 4], segments[i, 5], segments[i, 6])
        length = np.sqrt(x * x + y * y + z * z) + 1e-9
        seen[j, 0], seen[j, 1], seen[j, 2], seen[j, 3] = x, y, z, length
        best, nearest = (j if length < nearest else best), (length if length < nearest else nearest)

    low, high = _arc(max(nearest - radius, 0.0)) * 0.999999 - 1e-6, _arc(nearest + radius) * 1.000001
    settled = len(thresholds) > 0
    for j in range(len(thresholds)):
        settled &= (thresholds[j] < low) | (thresholds[j] > high)
    survivors, bend = 0, radius / (2 * nearest)
    bx, by, bz = seen[best, 0], seen[best, 1], seen[best, 2]
    for j in range(0 if settled else count):
        behind = seen[j, 3] - nearest - 1e-6
        # Distance is convex, so a segment gains on the nearest only as fast as their bearings differ.
        cosine = (seen[j, 0] * bx + seen[j, 1] * by + seen[j, 2] * bz) / (seen[j, 3] * nearest)
        kept[np.uint64(first + count + survivors)] = kept[np.uint64(first + j)]
        survivors += behind <= min(np.sqrt(max(2 - 2 * cosine, 0.0) + 1e-12) + bend, 2.0) * radius
    return _arc(nearest), survivors


@inner
def _measure(
    points: Ramps,
    search: _Search,
    first: int,
    count: int,
    top: int,
    left: int,
    height: int,
    width: int,
    distance: np.ndarray,
) -> None:
    """Try some kept segments on every cell of a small block, laid in a row so that the loop vectorises."""
    segments, xs, ys, zs, least = search.segments, search.leaf[0], search.leaf[1], search.leaf[2], search.leaf[3]
    for row in range(height):
        for col in range(width):
            cell = np.uint64(row * width + col)
            xs[cell], ys[cell], zs[cell] = _point(points, top + row, left + col)
            least[cell] = np.inf
    for j in range(first, first + count):
        i = search.kept[j]
        ax, ay, az = segments[i, 0], segments[i, 1], segments[i, 2]
        dx, dy, dz, inverse = segments[i, 3], segments[i, 4], segments[i, 5], segments[i, 6]
        for k in range(height * width):
            x, y, z = _offset(xs[k] - ax, ys[k] - ay, zs[k] - az, dx, dy, dz, inverse)
            squared = x * x + y * y + z * z
            least[k] = squared if squared < least[k] else least[k]
    far, arcs = False, xs
    for k in range(height * width):
        arcs[k] = _short_arc(np.sqrt(least[k]))
        far |= not least[k] < _SHORT * _SHORT
    for k in range(height * width if far else 0):
        arcs[k] = _arc(np.sqrt(least[k]))
    for row in range(height):
        for col in range(width):
            distance[np.uint64(top + row), np.uint64(left + col)] = arcs[np.uint64(row * width + col)]


@inner
def _push(search: _Search, place: int, block: tuple[int, int, int, int, int, int], spacing: float) -> None:
    for k in range(6):
        search.blocks[place, k] = block[k]
    search.spacings[place] = spacing


@kernel
def _descend(points: Ramps, ends: np.ndarray, thresholds: np.ndarray, search: _Search, distance: np.ndarray) -> None:
    segments = search.segments
    for i in range(len(ends)):
        squared = 1e-30
        for axis in range(3):
            along = ends[i, axis + 3] - ends[i, axis]
            segments[i, axis], segments[i, axis + 3], squared = ends[i, axis], along, squared + along * along
        segments[i, 6], search.kept[i] = 1 / squared, i
    _push(search, 0, (0, 0, distance.shape[0], distance.shape[1], 0, len(ends)), np.inf)
    waiting = 1
    while waiting:
        waiting -= 1
        (top, left, height, width, first, count), spacing = search.blocks[waiting], search.spacings[waiting]
        # Within a few kilometres the cells are all alike, and a block's size need not be measured again.
        steps = np.sqrt((height // 2) * (height // 2) + (width // 2) * (width // 2))
        radius = spacing * steps if spacing < np.inf else _block_radius(points, top, left, height, width)
        if spacing == np.inf and radius < _ALIKE and height > 1 and width > 1:
            spacing = _greatest_spacing(points, top, left)
        if radius < np.inf:
            centre = _point(points, top + height // 2, left + width // 2)
            value, survivors = _prune(search, first, count, centre, radius, thresholds)
            if not survivors:
                for row in range(top, top + height):
                    for col in range(width):
                        distance[np.uint64(row), np.uint64(left + col)] = value
                continue
            first, count = first + count, survivors
        cells = height * width
        if cells * (count + 2) <= _LEAF_WORK or cells <= 4:
            _measure(points, search, first, count, top, left, height, width, distance)
            continue
        upper, near = (height + 1) // 2, (width + 1) // 2
        for quarter in range(4):
            row, rows = (top + upper, height - upper) if quarter >> 1 else (top, upper)
            col, cols = (left + near, width - near) if quarter & 1 else (left, near)
            if rows and cols:
                _push(search, waiting, (row, col, rows, cols, first, count), spacing)
                waiting += 1
