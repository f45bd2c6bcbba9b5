"""A layer of the mean or the deviation of a gridded wind series."""

from functools import lru_cache
from pathlib import Path

import numpy as np

from siting.errors import InputError, listing, warn
from siting.geo import ellipsoid
from siting.geo.ellipsoid import Bounds
from siting.geo.grid import Window
from siting.geo.sampling import default_method, resample
from siting.readers.files import find_files
from siting.readers.gridded import NETCDF_SUFFIXES, Moments, Wind, find_wind, reduce_series
from siting.study.layer_schema import SPEED_DEPENDENT, SeriesSpec
from siting.study.layers.base import Layer
from siting.study.region import Region
from siting.study.tile import Tile
from siting.wind.shear import power_law, speed_dependent_shear


@lru_cache(maxsize=2)
def reduced(
    wind: Wind, files: tuple[tuple[Path, ...], ...], bounds: Bounds, to: float | None, shear: float | str
) -> Moments:
    """Reduce a series. The mean and the deviation are two layers, but need only one pass."""

    def lift(speeds: np.ndarray) -> np.ndarray:
        if to is None or wind.height is None:
            return speeds
        exponent = speed_dependent_shear(np.maximum(speeds, 1e-6), wind.height) if shear == SPEED_DEPENDENT else shear
        return power_law(speeds, wind.height, to, exponent)

    return reduce_series(wind, [list(paths) for paths in files], bounds, lift)


class SeriesLayer(Layer):
    """Each speed of the series is brought to the height first, since the deviation does not scale with the mean."""

    unit = "m/s"

    def __init__(self, name: str, spec: SeriesSpec) -> None:
        super().__init__(name)
        self.spec = spec

    def open(self, region: Region, folder: Path) -> None:
        spec, self.files = self.spec, find_files(self.spec.series, folder, NETCDF_SUFFIXES)
        wind, files = find_wind(self.files, spec.variable)
        self.wind = wind._replace(height=spec.from_height or wind.height)
        if spec.height and not self.wind.height:
            raise InputError(f"the name '{wind.names[0]}' does not tell its height. Give it with `from_height`.")
        self.height = spec.height or self.wind.height
        bounds = ellipsoid.grow_bounds(region.grid.lonlat_bounds, self.margin)
        self.moments = reduced(self.wind, tuple(map(tuple, files)), bounds, spec.height, spec.shear)
        self.method = default_method(region.grid, self.moments.grid, classes=False)
        label, days = self.files[0].name, self.moments.steps * self.moments.step_days
        if days < 360:
            warn(f"The series in {label} covers only {days:.3g} days. Less than a year does not stand for the climate.")
        if self.moments.step_days > 0.9 and spec.value == "std_speed":
            warn(
                f"The series in {label} holds means over a day or more, which vary less than wind does. "
                "Yields will be off."
            )

    def _read(self, window: Window) -> np.ndarray:
        values = self.moments.mean if self.spec.value == "mean_speed" else self.moments.std
        return values[window.within(self.moments.grid.window)].copy()

    def evaluate(self, tile: Tile) -> np.ndarray:
        return resample(tile.lattice, self.moments.grid, self._read, self.method, tile.inside)

    def describe(self) -> str:
        height = f" at {self.height:g} m" if self.height else ""
        source = f"{self.moments.steps:,} times in {self.files[0].name}"
        return f"{self.spec.value}{height} of {listing(self.wind.names)} over {source}, {self.method}"
