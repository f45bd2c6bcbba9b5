"""Meridians and parallels at round degrees, for drawing over a grid."""

from typing import NamedTuple

import numpy as np

from siting.geo.ellipsoid import LONLAT
from siting.geo.grid import Grid

_STEPS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60)


class Line(NamedTuple):
    """One meridian or parallel, in column and row coordinates shaped (n, 2)."""

    label: str
    meridian: bool
    cells: np.ndarray


def graticule(grid: Grid) -> list[Line]:
    """Return up to six lines each way."""
    west, south, east, north = grid.lonlat_bounds
    step = next(step for step in _STEPS if 6 * step >= max(east - west, north - south))
    longitudes, latitudes = np.linspace(west, east, 60), np.linspace(south, north, 60)
    lines = []
    for meridian, (low, high), sides in ((True, (west, east), "EW"), (False, (south, north), "NS")):
        for value in np.arange(np.ceil(low / step), high / step) * step:
            fixed = np.full(60, value)
            cells = np.column_stack(
                grid.locate(fixed if meridian else longitudes, latitudes if meridian else fixed, LONLAT)
            )
            named = round((value + 180) % 360 - 180, 6)
            if (known := np.isfinite(cells).all(axis=1)).any():
                lines.append(Line(f"{abs(named):g}°{sides[int(named < 0)] if named else ''}", meridian, cells[known]))
    return lines
