"""Layers interpolated from stations."""

from pathlib import Path

import numpy as np

from siting.errors import InputError, counted, warn
from siting.geo import ellipsoid
from siting.geo.grid import Grid
from siting.geo.idw import inverse_distance
from siting.readers.features import NAME_COLUMNS, Column
from siting.readers.numbers import SENTINELS
from siting.readers.vectors import read_features
from siting.study.layer_schema import InterpolateSpec
from siting.study.layers.base import Layer
from siting.study.layers.placement import check_placement
from siting.study.tile import Tile


class InterpolatedLayer(Layer):
    """A column of a table of stations, by inverse distance weighting."""

    def __init__(self, name: str, spec: InterpolateSpec) -> None:
        super().__init__(name)
        self.spec = spec

    def open(self, grid: Grid, folder: Path) -> None:
        columns = {"value": Column([self.spec.value], numeric=True, required=True), "name": Column(NAME_COLUMNS)}
        stations = read_features(self.spec.interpolate, folder, self.spec.options, columns)
        values = stations.attributes["value"]
        blank = ~np.isfinite(values) | np.isin(values, SENTINELS)
        if blank.all():
            raise InputError(
                f"{stations.source} has no value in the column '{self.spec.value}'. Fill it in, or name another."
            )
        if blank.any():
            warn(
                f"{stations.source}: left out {counted(blank.sum(), 'station')} with no {self.spec.value}: "
                f"{stations.places(blank)}."
            )
            stations.keep(~blank)
        check_placement(stations, grid)
        self.stations, self.files = stations, stations.files
        self.points = ellipsoid.earth_centred(*stations.lonlat())

    def evaluate(self, tile: Tile) -> np.ndarray:
        neighbours = None if self.spec.neighbours == "all" else self.spec.neighbours
        values = self.stations.attributes["value"]
        return inverse_distance(tile.lattice.points, self.points, values, self.spec.power, neighbours)

    def describe(self) -> str:
        return f"IDW of {self.spec.value} at {counted(len(self.stations), 'station')} of {self.stations.source}"
