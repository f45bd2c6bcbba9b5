"""Exact ground distance from cell centres to the nearest of many segments.

A block of cells is split in four, again and again, and each part keeps only the segments that can be
nearest to one of its cells. That needs no halo, however far away the nearest segment is.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from siting._kernel import kernel
from siting.geo.ellipsoid import MEAN_RADIUS

_ALIKE = 12_000.0  # metres
_BUNDLE = 64
_SHORT = 250_000.0  # metres, up to which a series gives the arc
_LEAF_WORK = 700  # cells times segments, below which splitting costs more than it saves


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
        chosen = (np.flatnonzero(away - self.radii <= limit)[:, None] * _BUNDLE + np.arange(_BUNDLE)).ravel()
        return self.ends.take(chosen, axis=0, mode="clip")  # the last bundle repeats its last segment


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
    limits = np.empty(0) if thresholds is None else np.array(thresholds, float)
    _descend(points, ends, limits, levels, distance)
    return distance


@kernel
def _short_arc(chord: float) -> float:
    squared = chord * chord * (1 / (2 * MEAN_RADIUS) ** 2)
    return chord * (1 + squared * (1 / 6 + squared * 0.075))


@kernel
def _arc(chord: float) -> float:
    return _short_arc(chord) if chord < _SHORT else 2 * MEAN_RADIUS * np.arcsin(min(chord / (2 * MEAN_RADIUS), 1.0))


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
def _greatest_spacing(points: np.ndarray, row: int, col: int) -> float:
    """The most metres that a step of one cell, in any direction, covers near a cell."""
    across = both = down = 0.0
    for axis in range(3):
        x, y = points[axis, row, col + 1] - points[axis, row, col], points[axis, row + 1, col] - points[axis, row, col]
        across, both, down = across + x * x, both + x * y, down + y * y
    return 1.03 * np.sqrt(max(across, down) + abs(both))


@kernel
def _offset(
    px: float, py: float, pz: float, dx: float, dy: float, dz: float, inverse: float
) -> tuple[float, float, float]:
    """The vector to a point p from the nearest point of the segment from 0 to d, given 1/d²."""
    along = (px * dx + py * dy + pz * dz) * inverse
    along = 0.0 if along < 0.0 else 1.0 if along > 1.0 else along
    return px - along * dx, py - along * dy, pz - along * dz


@kernel
def _prune(
    segments: np.ndarray,
    kept: np.ndarray,
    first: int,
    count: int,
    centre: tuple[float, float, float],
    radius: float,
    thresholds: np.ndarray,
    seen: np.ndarray,
) -> tuple[float, int]:
    """Copy on the segments that can be nearest within a sphere.

    Return the distance at its centre, and how many were copied: none, if no threshold passes through it.
    """
    best = 0
    for j in range(count):
        i = kept[first + j]
        px, py, pz = centre[0] - segments[i, 0], centre[1] - segments[i, 1], centre[2] - segments[i, 2]
        x, y, z = _offset(px, py, pz, segments[i, 3], segments[i, 4], segments[i, 5], segments[i, 6])
        seen[j, 0], seen[j, 1], seen[j, 2], seen[j, 3] = x, y, z, np.sqrt(x * x + y * y + z * z) + 1e-9
        best = j if seen[j, 3] < seen[best, 3] else best
    nearest = seen[best, 3]

    low, high = _arc(max(nearest - radius, 0.0)) * 0.999999 - 1e-6, _arc(nearest + radius) * 1.000001
    settled = len(thresholds) > 0
    for j in range(len(thresholds)):
        settled &= (thresholds[j] < low) | (thresholds[j] > high)
    survivors = 0
    for j in range(0 if settled else count):
        behind = seen[j, 3] - nearest - 1e-6
        if behind <= 2 * radius:
            # Distance is convex, so a segment gains on the nearest only as fast as their bearings differ.
            cosine = (seen[j, 0] * seen[best, 0] + seen[j, 1] * seen[best, 1] + seen[j, 2] * seen[best, 2]) / (
                seen[j, 3] * nearest
            )
            kept[first + count + survivors] = kept[first + j]
            survivors += behind <= (np.sqrt(max(2 - 2 * cosine, 0.0) + 1e-12) + radius / (2 * nearest)) * radius
    return _arc(nearest), survivors


@kernel
def _measure(
    points: np.ndarray,
    segments: np.ndarray,
    chosen: np.ndarray,
    top: int,
    left: int,
    height: int,
    width: int,
    work: np.ndarray,
    distance: np.ndarray,
) -> None:
    """Try every chosen segment on every cell of a small block, laid in a row so that the loop vectorises."""
    cells = np.uint64(0)
    for row in range(top, top + height):
        for col in range(left, left + width):
            r, c = np.uint64(row), np.uint64(col)
            work[0, cells], work[1, cells], work[2, cells], work[3, cells] = (
                points[0, r, c],
                points[1, r, c],
                points[2, r, c],
                np.inf,
            )
            cells += np.uint64(1)
    for j in range(len(chosen)):
        i = chosen[j]
        ax, ay, az, dx, dy, dz, inverse = (
            segments[i, 0],
            segments[i, 1],
            segments[i, 2],
            segments[i, 3],
            segments[i, 4],
            segments[i, 5],
            segments[i, 6],
        )
        for cell in range(height * width):
            x, y, z = _offset(work[0, cell] - ax, work[1, cell] - ay, work[2, cell] - az, dx, dy, dz, inverse)
            squared = x * x + y * y + z * z
            work[3, cell] = squared if squared < work[3, cell] else work[3, cell]
    far = False
    for cell in range(height * width):
        work[3, cell] = np.sqrt(work[3, cell])
        work[0, cell] = _short_arc(work[3, cell])
        far |= not work[3, cell] < _SHORT
    for cell in range(height * width if far else 0):
        work[0, cell] = _arc(work[3, cell])
    for row in range(height):
        for col in range(width):
            distance[np.uint64(top + row), np.uint64(left + col)] = work[0, np.uint64(row * width + col)]


@kernel
def _descend(points: np.ndarray, ends: np.ndarray, thresholds: np.ndarray, levels: int, distance: np.ndarray) -> None:
    segments, kept = np.empty((len(ends), 7)), np.empty(len(ends) * levels + 1, np.uint32)
    for i in range(len(ends)):
        squared = 1e-30
        for axis in range(3):
            segments[i, axis], segments[i, axis + 3] = ends[i, axis], ends[i, axis + 3] - ends[i, axis]
            squared += segments[i, axis + 3] ** 2
        segments[i, 6], kept[i] = 1 / squared, i
    seen, work = np.empty((len(ends), 4)), np.empty((4, _LEAF_WORK))
    # A block is its window and its stretch of `kept`. A part's stretch follows its parent's.
    blocks = [(0, 0, distance.shape[0], distance.shape[1], 0, len(ends), np.inf)]
    while blocks:
        top, left, height, width, first, count, spacing = blocks.pop()
        # Within a few kilometres the cells are all alike, and a block's size need not be measured again.
        steps = np.sqrt((height // 2) ** 2 + (width // 2) ** 2)
        radius = spacing * steps if spacing < np.inf else _block_radius(points, top, left, height, width)
        if spacing == np.inf and radius < _ALIKE and min(height, width) > 1:
            spacing = _greatest_spacing(points, top, left)
        if radius < np.inf:
            row, col = top + height // 2, left + width // 2
            centre = (points[0, row, col], points[1, row, col], points[2, row, col])
            value, survivors = _prune(segments, kept, first, count, centre, radius, thresholds, seen)
            if not survivors:
                for row in range(top, top + height):
                    for col in range(width):
                        distance[np.uint64(row), np.uint64(left + col)] = value
                continue
            first, count = first + count, survivors
        cells = height * width
        if cells * (count + 2) <= _LEAF_WORK or cells <= 4:
            _measure(points, segments, kept[first : first + count], top, left, height, width, work, distance)
            continue
        upper, inner = (height + 1) // 2, (width + 1) // 2
        for row, rows in ((top, upper), (top + upper, height - upper)):
            for col, cols in ((left, inner), (left + inner, width - inner)):
                if rows and cols:
                    blocks.append((row, col, rows, cols, first, count, spacing))
