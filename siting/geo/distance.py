"""Exact ground distance from cell centres to the nearest of many segments.

A block of cells is split in four, again and again, and each part keeps only the segments that can be
nearest to one of its cells. That needs no halo, however far away the nearest segment is.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from siting._kernel import kernel
from siting.geo.ellipsoid import MEAN_RADIUS

_BUNDLE = 64
_LEAF_WORK = 160  # cells times segments, below which splitting costs more than it saves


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

    def near(self, points: np.ndarray, reach: float) -> np.ndarray:
        """Return the segments that can be nearest to one of some points, and within `reach` m of it."""
        if not len(self.ends):
            return self.ends
        centre, radius = bounding_sphere(points)
        away = np.linalg.norm(self.centres - centre, axis=1)
        limit = min((away + self.radii).min() + radius, reach) + radius
        return self.ends[np.repeat(away - self.radii <= limit, _BUNDLE)[: len(self.ends)]]


def _along_z_curve(points: np.ndarray) -> np.ndarray:
    """Return an order in which points that follow each other are mostly close together."""
    if not len(points):
        return np.arange(0)
    spread = sum(((np.arange(1024) >> bit) & 1) << (3 * bit) for bit in range(10))
    cells = ((points - points.min(axis=0)) * (1023 / max(np.ptp(points, axis=0).max(), 1))).astype(np.int16)
    return np.argsort(sum(np.take(spread, cells[:, axis]) << axis for axis in range(3)))


def bounding_sphere(points: np.ndarray) -> tuple[np.ndarray, float]:
    """Return the centre and radius, in metres, of a sphere round a window's cell centres."""
    _, height, width = points.shape
    radius = _block_radius(points, 0, 0, height, width)
    return (points[:, height // 2, width // 2] if radius < np.inf else np.zeros(3)), radius


def ground_distance(points: np.ndarray, ends: np.ndarray, thresholds: np.ndarray | None = None) -> np.ndarray:
    """Return the distance along the ground from each cell centre to the nearest segment.

    Parameters
    ----------
    points
        Earth-centred cell centres in metres, shaped (3, rows, columns).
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
        return np.full(points.shape[1:], np.inf, np.float32)
    distance = np.empty(points.shape[1:], np.float32)
    levels = int(max(distance.shape)).bit_length() + 2
    kept = np.empty(len(ends) * levels, np.int32)
    kept[: len(ends)] = np.arange(len(ends))
    limits = np.empty(0) if thresholds is None else np.array(thresholds, float)
    _descend(points, ends, limits, kept, np.empty((len(ends), 4)), distance)
    return distance


@kernel
def _arc(chord: float) -> float:
    sine = min(chord / (2 * MEAN_RADIUS), 1.0)
    if sine < 0.02:
        return chord * (1 + sine * sine * (1 / 6 + sine * sine * 0.075))
    return 2 * MEAN_RADIUS * np.arcsin(sine)


@kernel
def _block_radius(points: np.ndarray, top: int, left: int, height: int, width: int) -> float:
    """How far a block's cells lie from its middle one; infinite if its rim says too little."""
    row, col, farthest = top + height // 2, left + width // 2, 0.0
    for r in (top, top + height - 1):
        for c in (left, left + width - 1):
            squared = 0.0
            for axis in range(3):
                squared += (points[axis, r, c] - points[axis, row, col]) ** 2
            if not squared < 4e12:
                return np.inf
            farthest = max(farthest, squared)
    return 1.02 * np.sqrt(farthest)


@kernel
def _offset(ends: np.ndarray, i: int, x: float, y: float, z: float) -> tuple[float, float, float]:
    """The vector to a point from the nearest point of segment i."""
    dx, dy, dz = ends[i, 3] - ends[i, 0], ends[i, 4] - ends[i, 1], ends[i, 5] - ends[i, 2]
    px, py, pz = x - ends[i, 0], y - ends[i, 1], z - ends[i, 2]
    along = min(max((px * dx + py * dy + pz * dz) / (dx * dx + dy * dy + dz * dz + 1e-30), 0.0), 1.0)
    return px - along * dx, py - along * dy, pz - along * dz


@kernel
def _descend(
    points: np.ndarray,
    ends: np.ndarray,
    thresholds: np.ndarray,
    kept: np.ndarray,
    seen: np.ndarray,
    distance: np.ndarray,
) -> None:
    # A block is its window and its stretch of `kept`. A part's stretch follows its parent's.
    blocks = [(0, 0, distance.shape[0], distance.shape[1], 0, len(ends))]
    while blocks:
        top, left, height, width, first, count = blocks.pop()
        radius = _block_radius(points, top, left, height, width)
        if radius < np.inf:
            row, col = top + height // 2, left + width // 2
            best = 0
            for j in range(count):
                x, y, z = _offset(ends, kept[first + j], points[0, row, col], points[1, row, col], points[2, row, col])
                away = np.sqrt(x * x + y * y + z * z) + 1e-9
                seen[j, 0], seen[j, 1], seen[j, 2], seen[j, 3] = x / away, y / away, z / away, away
                if away < seen[best, 3]:
                    best = j
            nearest = seen[best, 3]

            low, high = _arc(max(nearest - radius, 0.0)) * 0.999999 - 1e-6, _arc(nearest + radius) * 1.000001
            settled = len(thresholds) > 0
            for threshold in thresholds:
                settled &= not low <= threshold <= high
            if settled:
                value = _arc(nearest)
                for row in range(top, top + height):
                    line = distance[row, left : left + width]
                    for col in range(width):
                        line[col] = value
                continue

            # Distance is convex, so a segment gains on the nearest only as fast as their bearings differ.
            start, survivors = first + count, 0
            for j in range(count):
                turn = 0.0
                for axis in range(3):
                    turn += (seen[j, axis] - seen[best, axis]) ** 2
                gain = min(np.sqrt(turn) + radius / (2 * nearest), 2.0) * radius
                if seen[j, 3] - nearest <= gain + 1e-6:
                    kept[start + survivors] = kept[first + j]
                    survivors += 1
            first, count = start, survivors

        if height * width * count <= _LEAF_WORK or height * width <= 4:
            for row in range(top, top + height):
                for col in range(left, left + width):
                    least = np.inf
                    for j in range(first, first + count):
                        x, y, z = _offset(ends, kept[j], points[0, row, col], points[1, row, col], points[2, row, col])
                        least = min(least, x * x + y * y + z * z)
                    distance[row, col] = _arc(np.sqrt(least))
            continue
        upper, inner = (height + 1) // 2, (width + 1) // 2
        for row, rows in ((top, upper), (top + upper, height - upper)):
            for col, cols in ((left, inner), (left + inner, width - inner)):
                if rows and cols:
                    blocks.append((row, col, rows, cols, first, count))
