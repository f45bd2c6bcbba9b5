"""A fine raster's own overviews, in its place under a coarse grid."""

import math
import random
from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from siting.errors import listing, warn
from siting.geo.grid import Grid, Window
from siting.geo.sampling import MUCH_FINER, fineness
from siting.readers.rasters.mosaic import window_round
from siting.readers.rasters.raster_file import RasterFile

_FINER_FOR_CLASSES = 4  # with fewer cells to vote, ties are many, and the least code wins them all
_SEARCHED = 128  # cells of an overview along the side of a block
_PATCH_REACH = 12  # the cells of a patch lie close together, so that little is decoded beneath them
_PATCHES_COMPARED = 4
_CELLS_COMPARED = 40  # of each patch
_OVERSHOOT = 0.25  # of the range beneath, as cubic resampling gives


def overviews_for(files: list[RasterFile], grid: Grid, *, classes: bool) -> list[RasterFile]:
    """Replace each file by its coarsest overview that is fine enough for a grid, or tell why not."""
    chosen, kept_whole = [], dict[str, list[str]]()
    for file in files:
        most_factor = fineness(grid, file.grid) / (_FINER_FOR_CLASSES if classes else MUCH_FINER)
        overview = file.coarsest_overview(most_factor)
        if most_factor >= 2 and (objection := _objection(file, overview, grid, classes=classes)):
            kept_whole.setdefault(objection, []).append(file.label)
            overview = None
        chosen.append(overview or file)
    for objection, labels in kept_whole.items():
        warn(f"Read in full, despite `overviews`: {listing(labels, 4)}. {objection}")
    unsure = [file.label for file, read in zip(files, chosen, strict=True) if read.may_hide_gaps and not classes]
    if unsure:
        warn(
            f"No nodata is declared in {listing(unsure, 4)}, so the overviews count a gap such as -9999 as a value. "
            "If there are gaps, remove `overviews`."
        )
    return chosen


def _objection(file: RasterFile, overview: RasterFile | None, grid: Grid, *, classes: bool) -> str | None:
    making = f"`gdaladdo -r {'mode' if classes else 'average'}`"
    if overview is None:
        return f"No overview suits the grid. {making} makes them."
    if file.masked:  # GDAL may report a mask for an overview that has none
        return "The overviews may lack the mask of missing cells. Mark those by nodata, and make them anew."
    if not classes and overview.blends_gaps:
        return "The overviews may count missing cells as values. Declare nodata in the file, and make them anew."
    if not _matches(file, overview, grid, classes=classes):
        return f"The overviews do not hold the same {'class codes' if classes else 'values'}. Renew them with {making}."
    return None


def _matches(file: RasterFile, overview: RasterFile, grid: Grid, *, classes: bool) -> bool:
    """Files seldom say how their overviews were made, or when. So compare a sample with the cells beneath."""
    across, down = file.grid.width / overview.grid.width, file.grid.height / overview.grid.height
    for row, col, value in _sample(overview, grid, classes=classes):
        under = Window(int(row * down), int(col * across), math.ceil(down), math.ceil(across))
        # An overview that is made from another may have slipped a little.
        beneath = _read(file, under.grown(math.ceil(down / 2)))
        if not (value in beneath if classes else _could_be_mean(value, beneath)):
            return False
    return True


def _sample(overview: RasterFile, grid: Grid, *, classes: bool) -> Iterator[tuple[int, int, float]]:
    """The row, column and value of some cells in the area; of classes, also where they meet."""
    round_area = window_round(grid, on=overview.grid)
    in_area = (round_area and round_area.overlap(overview.grid.window)) or overview.grid.window
    for telling in (np.isfinite, _class_borders) if classes else (np.isfinite,):
        for patch in islice(_patches(overview, in_area, telling), _PATCHES_COMPARED):
            yield from patch[:: math.ceil(len(patch) / _CELLS_COMPARED)]


def _could_be_mean(value: float, cells: np.ndarray) -> bool:
    least, greatest = np.fmin.reduce(cells, axis=None), np.fmax.reduce(cells, axis=None)
    slack = _OVERSHOOT * (greatest - least) + 1e-5 * abs(value)
    return bool(least - slack <= value <= greatest + slack)


def _class_borders(codes: np.ndarray) -> np.ndarray:
    """Whether a cell's code differs from the next or the lower. There a mean gives codes that are not beneath."""
    own = codes[:-1, :-1]
    return (abs(own - codes[:-1, 1:]) > 0) | (abs(own - codes[1:, :-1]) > 0)


def _patches(
    overview: RasterFile, window: Window, telling: Callable[[np.ndarray], np.ndarray]
) -> Iterator[list[tuple[int, int, float]]]:
    """For patches all over a window, the row, column and value of each cell that is `telling`."""
    blocks = list(filter(None, (block.overlap(window) for block in window.blocks(_SEARCHED, _SEARCHED))))
    random.Random(0).shuffle(blocks)
    for block in blocks:
        values = _read(overview, block)
        if len(cells := np.argwhere(telling(values))):
            near = cells[abs(cells - cells[len(cells) // 2]).max(axis=1) <= _PATCH_REACH]
            yield [(block.row + row, block.col + col, values[row, col]) for row, col in near.tolist()]


def _read(file: RasterFile, window: Window) -> np.ndarray:
    """The part of a window that lies in a file."""
    inside = window.overlap(file.grid.window)
    assert inside is not None
    values = np.empty(inside.shape, np.float32)
    file.read_into(values, inside)
    return values
