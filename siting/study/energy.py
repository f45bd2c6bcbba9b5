"""Wind at the hub and a turbine's yield, as steps on a tile."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from siting.errors import warn
from siting.mcda.scoring import score_by_breaks
from siting.study.layers.base import Layer
from siting.study.tile import Step, Tile
from siting.wind.air import SCALE_HEIGHT, STANDARD_DENSITY
from siting.wind.resource import HOURS
from siting.wind.turbine import Turbine
from siting.wind.yield_table import SHAPE_RANGE, YieldTable, mean_over_scale, pattern_factor

Field = Step[np.ndarray]


@dataclass(frozen=True)
class Constant:
    """One value everywhere."""

    value: float

    def evaluate(self, tile: Tile) -> np.ndarray:
        return tile.full(self.value)


@dataclass(frozen=True)
class Steps:
    """A value for each range of a layer."""

    layer: Layer
    breaks: tuple[float, ...]
    values: tuple[float, ...]

    def evaluate(self, tile: Tile) -> np.ndarray:
        table = np.full(256, np.nan, np.float32)
        table[: len(self.values)] = self.values
        return table.take(score_by_breaks(tile.get(self.layer), self.breaks, range(len(self.values))))


class HubWind(NamedTuple):
    """The wind at hub height, in the logarithms that the yield table takes."""

    log_speed: np.ndarray
    log_shape: np.ndarray
    log_density: np.ndarray  # over the standard density

    def speed(self) -> np.ndarray:
        """The mean, in m/s."""
        return np.exp(self.log_speed)

    def shape(self) -> np.ndarray:
        """Weibull k."""
        return np.exp(self.log_shape)

    def scale(self) -> np.ndarray:
        """Weibull c, in m/s."""
        return self.speed() / mean_over_scale(self.log_shape)

    def density(self) -> np.ndarray:
        """Of the air, in kg/m³."""
        return STANDARD_DENSITY * np.exp(self.log_density)

    def power_density(self) -> np.ndarray:
        """W/m²."""
        return STANDARD_DENSITY / 2 * np.exp(3 * self.log_speed + self.log_density) * pattern_factor(self.log_shape)


@dataclass(frozen=True)
class Climate:
    """The wind as given, and the way up to the hub."""

    speed: Field
    is_scale: bool  # whether `speed` is Weibull c and not the mean
    height: float
    shape: Field
    std: Field | None
    shear: Field
    elevation: Field
    hub_height: float

    def evaluate(self, tile: Tile) -> HubWind:
        speed = tile.get(self.speed)
        _check_speed(speed, tile)
        with np.errstate(divide="ignore", invalid="ignore"):
            # A calm stays finite; a negative speed becomes missing.
            log_speed = np.log(speed + np.float32(1e-12))
            if self.std is None:
                log_shape = np.log(tile.get(self.shape))
            else:
                log_shape = np.float32(1.086) * (log_speed - np.log(tile.get(self.std) + np.float32(1e-12)))
        low, high = np.log(np.array(SHAPE_RANGE, np.float32))
        if (((log_shape < low) | (log_shape > high)) & tile.inside).any():
            warn(
                "Weibull k falls outside {:g} to {:g} in places, and was held to that. Check `shape` or `std`.".format(
                    *SHAPE_RANGE
                )
            )
        np.clip(log_shape, low, high, out=log_shape)
        if self.is_scale:
            log_speed += np.log(mean_over_scale(log_shape))
        log_speed += tile.get(self.shear) * np.float32(math.log(self.hub_height / self.height))
        log_density = (tile.get(self.elevation) + np.float32(self.hub_height)) * np.float32(-1 / SCALE_HEIGHT)
        return HubWind(log_speed, log_shape, log_density)


def _check_speed(speed: np.ndarray, tile: Tile) -> None:
    if ((speed < 0) & tile.inside).any():
        warn("The wind speed is negative in places, which count as having no data. Check the layer's `nodata`.")
    if ((speed > 25) & tile.inside).any():
        warn("The mean wind speed is above 25 m/s in places. Check that the layer is in m/s, or set its `unit`.")


@dataclass(frozen=True)
class GrossFactor:
    """A turbine's capacity factor before losses."""

    climate: Climate
    table: YieldTable

    def evaluate(self, tile: Tile) -> np.ndarray:
        return self.table.capacity_factor(*tile.get(self.climate))


@dataclass(frozen=True)
class NetFactor:
    """The capacity factor after losses."""

    gross: GrossFactor
    kept: float

    def evaluate(self, tile: Tile) -> np.ndarray:
        return tile.get(self.gross) * np.float32(self.kept)


@dataclass(frozen=True)
class Capacity:
    """The megawatts that each cell could hold."""

    density: Field

    def evaluate(self, tile: Tile) -> np.ndarray:
        return tile.lattice.cell_areas * tile.get(self.density)


@dataclass(frozen=True)
class Yield:
    """MWh for each km² and year."""

    factor: NetFactor
    density: Field

    def evaluate(self, tile: Tile) -> np.ndarray:
        return tile.get(self.factor) * tile.get(self.density) * np.float32(HOURS)


@dataclass(frozen=True)
class Output:
    """The MWh a year that each cell could give."""

    per_km2: Yield

    def evaluate(self, tile: Tile) -> np.ndarray:
        return tile.lattice.cell_areas * tile.get(self.per_km2)


@dataclass(frozen=True)
class Energy:
    """The steps that the `energy` section makes, and the layers that they read."""

    turbine: Turbine
    climate: Climate
    factor: NetFactor
    density: Field
    layers: tuple[Layer, ...]

    @property
    def per_km2(self) -> Yield:
        """The yield of land that is built on."""
        return Yield(self.factor, self.density)
