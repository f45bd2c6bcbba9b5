"""Distance to the outlines of a raster's marked cells, looking no farther than needed."""

from collections.abc import Callable, Sequence

import numpy as np

from siting.geo.distance import bounding_sphere, ground_distance
from siting.geo.grid import Grid, Window
from siting.geo.lattice import Ramps
from siting.geo.paths import Paths

_BLOCK = 512
_BATCH_SEGMENTS = 400_000


def trace(marked: np.ndarray, grid: Grid, window: Window, tolerance: float) -> np.ndarray:
    """Return the borders between marked and other cells as Earth-centred segments, shaped (n, 6).

    `marked` covers `window` with one more cell on each side. Neighbouring windows both hold the border
    between them.
    """
    line, first, last = _runs(marked[:-1, 1:-1] != marked[1:, 1:-1])
    level = np.column_stack([first, line, last, line])
    line, first, last = _runs((marked[1:-1, :-1] != marked[1:-1, 1:]).T)
    upright = np.column_stack([line, first, line, last])
    cols, rows = np.vstack([level, upright]).reshape(-1, 2).T
    corners = np.column_stack(grid.coordinates(cols + window.col, rows + window.row))
    paths = Paths(corners, np.arange(len(corners)) // 2)
    return paths.densified(grid.crs, tolerance).segments_on_earth(grid.crs)


def _runs(flags: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The row, start and end of each unbroken run of True."""
    changes = np.flatnonzero(np.diff(flags, axis=1, prepend=False, append=False))
    rows, cols = np.divmod(changes, flags.shape[1] + 1)
    return rows[::2], cols[::2], cols[1::2]


class Blocks:
    """The blocks of some rasters, each with a sphere round it."""

    def __init__(self, parts: Sequence[tuple[Grid, Window]]) -> None:
        """Divide one window of each raster's grid."""
        self.items: list[tuple[int, Window]] = []
        centres, radii = [np.empty((0, 3))], [np.empty(0)]
        for index, (grid, window) in enumerate(parts):
            blocks = [cut for block in window.blocks(_BLOCK, _BLOCK) if (cut := block.overlap(grid.window))]
            row, col, height, width = np.array(blocks).reshape(-1, 4).T[:, :, None]
            across, down = (axis.ravel() for axis in np.meshgrid(*[np.linspace(0, 1, 5)] * 2))
            points = grid.on_earth(col + width * across, row + height * down)
            middle = points[:, :, 12]
            self.items += [(index, block) for block in blocks]
            centres.append(middle.T)
            radii.append(1.05 * np.linalg.norm(points - middle[:, :, None], axis=0).max(axis=1))
        self.centres = np.nan_to_num(np.vstack(centres))
        self.radii = np.nan_to_num(np.concatenate(radii), nan=1e8)

    def distance(
        self, points: Ramps, outline: Callable[[int, Window], np.ndarray], thresholds: np.ndarray | None
    ) -> np.ndarray:
        """Return metres from cell centres to the nearest segment that `outline` gives for any block.

        Blocks are visited from the nearest outward, in batches, until no other can matter.
        """
        centre, radius = bounding_sphere(points)
        gaps = np.linalg.norm(self.centres - centre, axis=1) - self.radii - radius
        reach = np.inf if thresholds is None else max(thresholds)
        best = np.full(points.shape, np.inf, np.float32)
        batch: list[np.ndarray] = []
        waiting, searched = 0, 0.0

        def measure() -> None:
            if batch:
                np.minimum(best, ground_distance(points, np.vstack(batch), thresholds), out=best)
                batch.clear()

        for index in np.argsort(gaps):
            gap = gaps[index]
            if gap > reach:
                break
            # Without thresholds, each doubling of the search is a chance to stop.
            if waiting > _BATCH_SEGMENTS or (waiting and thresholds is None and gap > 2 * searched):
                measure()
                waiting, searched = 0, max(gap, 0)
                if thresholds is None and gap > (reach := float(best.max())):
                    break
            batch.append(outline(*self.items[index]))
            waiting += len(batch[-1])
        measure()
        return best
