"""Notice features that lie nowhere near the area, which is what a wrong CRS looks like."""

import numpy as np
import shapely

from siting.errors import InputError
from siting.geo import ellipsoid
from siting.geo.ellipsoid import LONLAT, Bounds
from siting.geo.grid import Grid
from siting.readers.features import Features

NOWHERE_NEAR = 1_000_000.0
_CLOSE = 100_000.0


def _any_meets(boxes: np.ndarray, crs: str, bounds: Bounds, margin: float) -> bool:
    west, south, east, north = boxes.T
    return any(
        ((east >= box[0]) & (north >= box[1]) & (west <= box[2]) & (south <= box[3])).any()
        for box in ellipsoid.boxes_in(crs, ellipsoid.grow_bounds(bounds, margin))
    )


def check_placement(features: Features, grid: Grid, reach: float = 0) -> None:
    """Refuse a source whose features are all far from a grid, and farther than `reach` metres."""
    boxes, crs = shapely.bounds(features.geometries), features.crs
    if not len(features):
        boxes, crs = np.array([features.extent]), LONLAT
    elif not ellipsoid.is_geographic(crs):
        # A projection made for one country says nothing useful about a box on another continent.
        corners = np.array(ellipsoid.reproject(boxes[:, [0, 0, 2, 2]], boxes[:, [1, 3, 1, 3]], crs, LONLAT))
        boxes, crs = np.hstack([np.fmin.reduce(corners, axis=2).T, np.fmax.reduce(corners, axis=2).T]), LONLAT
    area = grid.lonlat_bounds
    if _any_meets(boxes, crs, area, _CLOSE):
        return
    extent = (*np.fmin.reduce(boxes[:, :2]), *np.fmax.reduce(boxes[:, 2:]))
    geographic, mirrored = ellipsoid.is_geographic(features.crs), boxes[:, [1, 0, 3, 2]]
    mostly_swapped = geographic and _any_meets(np.median(mirrored, axis=0)[None], crs, area, _CLOSE)
    if _any_meets(np.array([extent]), crs, area, 0) and not mostly_swapped:
        return  # a continent's file with nothing in this country
    swapped = geographic and _any_meets(mirrored, crs, area, _CLOSE)
    far = not _any_meets(boxes, crs, area, max(NOWHERE_NEAR, reach))
    if far or (swapped and _any_meets(mirrored, crs, area, 0)):
        remedy = (
            "Latitude and longitude seem to be swapped: swap them back" if swapped else "Check the file and its `crs:`"
        )
        raise InputError(
            f"{features.source} lies nowhere near the area. It covers {ellipsoid.describe_bounds(extent)}; "
            f"the area is at {ellipsoid.describe_bounds(area)}. {remedy}."
        )
