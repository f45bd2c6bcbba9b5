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
    seen: np.ndarray  # the vector from each kept segment to a block's centre, and its square
    alive: np.ndarray  # whether each survives
    leaf: np.ndarray  # a small block's points, and their least squared distance
    blocks: np.ndarray  # those waiting: a window, and a stretch of `kept`
    spacings: np.ndarray  # of their cells, where known


@dataclass(frozen=True, eq=False)
class Segments:
    """Segments in Earth-centred metres, in bundles of near neighbours that can be passed over as one."""

    bundles: np.ndarray  # (n, _BUNDLE, 6 or more); the last is filled up with its last segment
    spheres: np.ndarray  # (4, n): a centre and a radius round each

    @classmethod
    def bundled(cls, ends: np.ndarray) -> Self:
        """Index segments, given as rows of two Earth-centred points. Further columns are carried along."""
        order = _along_z_curve(ends[:, :3])
        order = np.append(order, order[-1:].repeat(-len(order) % _BUNDLE))
        bundles = ends.take(order, axis=0).reshape(-1, _BUNDLE, ends.shape[1])
        points, starts = bundles[:, :, :6].reshape(-1, 3), np.arange(len(bundles)) * 2 * _BUNDLE
        low, high = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
        return cls(bundles, np.array([*(low + high).T / 2, np.linalg.norm(high - low, axis=1) / 2]))

    def near(self, points: Ramps, reach: float) -> np.ndarray:
        """Return the segments that can be nearest to one of some points, and within `reach` m of it."""
        chosen = np.empty(len(self.bundles), np.intp)
        count = _choose_bundles(points, self.spheres, float(reach), np.empty(len(chosen)), chosen)
        return self.bundles.take(chosen[:count], axis=0).reshape(-1, 6)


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
        seen=np.empty((4, len(ends))),
        alive=np.empty(len(ends), np.uint8),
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


@kernel
def _choose_bundles(points: Ramps, spheres: np.ndarray, reach: float, away: np.ndarray, chosen: np.ndarray) -> int:
    height, width = len(points.band), points.start.shape[2]
    (x, y, z), radius = _point(points, height // 2, width // 2), _block_radius(points, 0, 0, height, width)
    for i in range(len(away)):
        dx, dy, dz = spheres[0, i] - x, spheres[1, i] - y, spheres[2, i] - z
        away[i] = np.sqrt(dx * dx + dy * dy + dz * dz)
    for i in range(len(away)):
        reach = min(reach, away[i] + spheres[3, i] + radius)
    count = 0
    for i in range(len(away)):
        if radius == np.inf or away[i] - spheres[3, i] <= reach + radius:
            chosen[count], count = i, count + 1
    return count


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
    along = min(max(along, 0.0), 1.0)
    return px - along * dx, py - along * dy, pz - along * dz


@inner
def _prune(
    search: _Search, first: int, count: int, centre: Point, radius: float, thresholds: np.ndarray
) -> tuple[float, int]:
    """Copy on the segments that can be nearest within a sphere.

    Return the distance at its centre, and how many were copied: none, if no threshold passes through it.
    """
    segments, seen, best, least = search.segments, search.seen, np.uint64(0), np.inf
    kept, surviving = search.kept[first : first + count], search.kept[first + count :]
    for j in range(len(kept)):
        i = kept[j]
        px, py, pz = centre[0] - segments[i, 0], centre[1] - segments[i, 1], centre[2] - segments[i, 2]
        x, y, z = _offset(px, py, pz, segments[i, 3], segments[i, 4], segments[i, 5], segments[i, 6])
        squared = x * x + y * y + z * z
        seen[0, j], seen[1, j], seen[2, j], seen[3, j] = x, y, z, squared
        best, least = (np.uint64(j) if squared < least else best), (squared if squared < least else least)
    nearest = np.sqrt(least) + 1e-9

    low, high = _arc(max(nearest - radius, 0.0)) * 0.999999 - 1e-6, _arc(nearest + radius) * 1.000001
    last_threshold = -1.0 if len(thresholds) else np.inf  # of those that pass through the sphere
    for j in range(len(thresholds)):
        if low <= thresholds[j] <= high:
            last_threshold = max(last_threshold, thresholds[j])
    if last_threshold < 0:
        return _arc(nearest), 0
    reach = max((last_threshold + radius) * 1.00001 + 1e-5, nearest)  # a segment beyond it brings no cell within that

    # Distance is convex, so a segment gains on the nearest only as fast as their bearings differ. That difference,
    # as a chord of the unit circle, has the square 2 (1 - along / length).
    bx, by, bz = seen[0, best] / nearest, seen[1, best] / nearest, seen[2, best] / nearest
    bend, per_radius, survivors = radius / (2 * nearest), 1 / (radius + 1e-9), 0
    alive = search.alive
    for j in range(len(kept)):
        length = np.sqrt(seen[3, j]) + 1e-9
        behind, along = (length - nearest - 1e-6) * per_radius, seen[0, j] * bx + seen[1, j] * by + seen[2, j] * bz
        turn = behind - bend
        can_gain = (turn <= 0) | ((turn * turn - 1e-12) * length <= 2 * (length - along))
        alive[j] = (behind <= 2) & (length <= reach) & can_gain
    for j in range(len(kept)):
        surviving[np.uint64(survivors)] = kept[j]
        survivors += alive[j] > 0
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
        # A long block is cut across only, since square ones keep the fewest segments.
        upper = height if width >= 2 * height else (height + 1) // 2
        near = width if height >= 2 * width else (width + 1) // 2
        for quarter in range(4):
            row, rows = (top + upper, height - upper) if quarter >> 1 else (top, upper)
            col, cols = (left + near, width - near) if quarter & 1 else (left, near)
            if rows and cols:
                _push(search, waiting, (row, col, rows, cols, first, count), spacing)
                waiting += 1
