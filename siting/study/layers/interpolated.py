"""Layers interpolated from stations."""

from pathlib import Path

import numpy as np

from siting.errors import counted
from siting.geo import ellipsoid
from siting.geo.grid import Grid
from siting.geo.idw import inverse_distance
from siting.study.layer_schema import InterpolateSpec
from siting.study.layers.base import Layer
from siting.study.layers.placement import check_placement
from siting.study.layers.stations import read_stations
from siting.study.tile import Tile


class InterpolatedLayer(Layer):
    """A column of a table of stations, by inverse distance weighting."""

    def __init__(self, name: str, spec: InterpolateSpec) -> None:
        super().__init__(name)
        self.spec = spec

    def open(self, grid: Grid, folder: Path) -> None:
        stations, self.height = read_stations(self.spec, folder)
        check_placement(stations, grid)
        self.stations, self.files = stations, stations.files
        self.points = ellipsoid.earth_centred(*stations.lonlat())

    def evaluate(self, tile: Tile) -> np.ndarray:
        neighbours = None if self.spec.neighbours == "all" else self.spec.neighbours
        values = self.stations.attributes["value"]
        return inverse_distance(tile.lattice.points, self.points, values, self.spec.power, neighbours)

    def describe(self) -> str:
        return f"IDW of {self.spec.value} at {counted(len(self.stations), 'station')} of {self.stations.source}"
