"""The layer `distance`: its keys, and the distance along the ground to features."""

import re
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator

from siting import units
from siting.errors import InputError, counted, warn
from siting.geo import ellipsoid, shapes
from siting.geo.buffers import buffered_distance
from siting.geo.ellipsoid import LONLAT, Bounds
from siting.geo.grid import Grid
from siting.geo.polygons import Polygons
from siting.readers.vectors.circles import draw_circles
from siting.readers.vectors.features import Column, Features
from siting.readers.vectors.outlines import Outlines, expect_outlines, has_vertex_in, pages_meeting, read_outlines
from siting.readers.vectors.pages import PageFile
from siting.readers.vectors.place_names import PLACE_COLUMNS
from siting.readers.vectors.setbacks import WIDEST, read_setbacks
from siting.readers.vectors.source import VectorSource
from siting.study.ground.placement import NOWHERE_NEAR, check_boxes
from siting.study.ground.region import Region
from siting.study.ground.tile import Tile
from siting.study.layers.base import Layer, LayerLookup, LayerSpec
from siting.study.layers.class_distance import ClassDistance
from siting.study.layers.distance_base import Distance
from siting.study.layers.feature_outlines import MOST_HELD, measurable, zero_inside
from siting.study.layers.feature_segments import SegmentGatherer
from siting.study.layers.meanings import meaning_of_name, meaning_of_tags
from siting.study.layers.raster import raster_layer
from siting.study.spec.value_types import NUMBER_OR_TEXT, Classes, Source, Text
from siting.study.spec.vector_source import VectorKeys


def _length_or_column(value: Any) -> float | str:
    if isinstance(value, str) and value.strip() and not re.fullmatch(r"\s*[-+.]?\d[\d.,]*\s*[a-z ]*", value):
        return value
    if not 0 <= (metres := units.to_metres(value)) <= WIDEST:
        raise InputError(f"this is a column's name, or a length from 0 to {WIDEST / 1000:,.0f} km, but it is {value}.")
    return metres


class DistanceSpec(LayerSpec, VectorKeys):
    """The distance to a vector source, or to classes of a raster layer."""

    distance: Source
    classes: Classes | None = None
    circles: Text | None = None
    buffer: Annotated[Any, BeforeValidator(_length_or_column), NUMBER_OR_TEXT] | None = None

    def make(self, name: str, layers: LayerLookup) -> Layer:
        if self.classes is not None:
            if strays := self.model_fields_set - {"distance", "classes"}:
                raise InputError(
                    f"`{min(strays)}` does not go with `classes`, which is for a raster layer. Remove one."
                )
            return ClassDistance(name, raster_layer(self.distance, layers, needed_by=name), self.classes)
        if self.distance in layers:
            other = layers[self.distance]
            raise InputError(f"'{other.name}' is a layer. Say which of its `classes` to measure the distance to.")
        if isinstance(self.buffer, str):
            return OwnBufferDistance(name, self, self.buffer)
        return VectorDistance(name, self)


class VectorDistance(Distance):
    """Distance to points, lines and polygons, which may all be grown by one length."""

    gapless = True

    def __init__(self, name: str, spec: DistanceSpec) -> None:
        super().__init__(name)
        self.spec, self._buffer = spec, spec.buffer or 0.0
        self.inside_only = False  # whether a rule asks for `within: 0`
        self.meaning = meaning_of_tags(spec.tags) if spec.tags else meaning_of_name(name)

    def read_headers(self, folder: Path) -> None:
        columns = PLACE_COLUMNS if self.meaning == "towns" else None
        self._source = VectorSource(self.spec.distance, folder, self.spec.options, columns)
        expect_outlines(self._source)

    def _near(self, grid: Grid, metres: float) -> Bounds:
        metres += self._buffer + self.margin
        return ellipsoid.grow_bounds(
            grid.lonlat_bounds, 1.01 * metres + grid.cell_size + NOWHERE_NEAR * bool(self.spec.circles)
        )

    def _read(self, near: Bounds, folder: Path) -> Outlines:
        try:
            return read_outlines(self._source, near)
        except InputError:
            if not PLACE_COLUMNS.keys() & self._source.columns:
                raise
        # Names are only for the maps, so those that cannot be read must not stop a run.
        self._source = VectorSource(self.spec.distance, folder, self.spec.options)
        outlines = read_outlines(self._source, near)
        warn(f"The names in layer '{self.name}' cannot be read, so the maps have none. Try giving its `encoding`.")
        return outlines

    def open(self, region: Region, folder: Path) -> None:
        grid = region.grid
        super().open(region, folder)
        # With any feature in the grid's box, no cell's nearest is farther than that box is wide and high.
        west, south, east, north = grid.lonlat_bounds
        across = ellipsoid.METRES_PER_DEGREE * (east - west + north - south) + 2 * self.margin
        near = self._near(grid, min(self.reach, across))
        outlines = self._read(near, folder)
        if self.reach > across and not has_vertex_in(outlines.file, grid.lonlat_bounds):
            near = self._near(grid, self.reach)
            outlines = self._read(near, folder) if outlines.partial else outlines
        boxes = {crs: _boxes(outlines.file, crs) for crs in dict.fromkeys(page.crs for page in outlines.file.pages)}
        reach = self.reach if self.reach < np.inf else 0
        check_boxes(outlines.source, boxes or {LONLAT: np.array([outlines.extent])}, grid, reach + self._buffer)

        outlines.file.pages = pages_meeting(outlines.file.pages, near)
        self._shapes, self.files = measurable(outlines.file, grid), outlines.files
        self.outlines = outlines  # for the maps
        self._facts = (
            f"{counted(outlines.features, 'feature')} of {outlines.source}, {ellipsoid.describe_crs(outlines.crs)}"
        )
        if self.inside_only and outlines.points_and_lines and not self._buffer:
            warn(
                f"`within: 0` excludes nothing round the {counted(outlines.points_and_lines, 'point or line')} of "
                f"layer '{self.name}'. Give a setback, such as `within: 500 m`."
            )

    def evaluate(self, tile: Tile) -> np.ndarray:
        thresholds = None if tile.exact else self.thresholds
        distance = self._shapes.distance(tile, None if thresholds is None else thresholds + self._buffer)
        return np.maximum(distance - np.float32(self._buffer), 0) if self._buffer else distance

    def describe(self) -> str:
        return f"distance to {self._facts}" + (f", grown by {self._buffer:,g} m" if self._buffer else "")


class OwnBufferDistance(Distance):
    """Distance to features that are each grown by a length of their own."""

    def __init__(self, name: str, spec: DistanceSpec, column: str) -> None:
        super().__init__(name)
        self.spec, self._column = spec, column

    def read_headers(self, folder: Path) -> None:
        columns = {"buffer": Column([self._column], required=True)}
        self._source = VectorSource(self.spec.distance, folder, self.spec.options, columns)
        self._source.announce()

    def open(self, region: Region, folder: Path) -> None:
        super().open(region, folder)
        grid, gatherer = region.grid, SegmentGatherer(region.grid)
        self._polygons: list[Polygons] = []
        extremes, widest_without_unit = list[float](), [0.0]

        def take(batch: Features) -> None:
            if not len(batch):
                return
            metres, unit_assumed = read_setbacks(batch, "buffer", self._column)
            extremes.extend([metres.min(), metres.max()])
            widest_without_unit.append(metres.max() if unit_assumed else 0)
            draw_circles(batch, self.spec.circles)
            gatherer.add(batch, metres, self.reach + self.margin + metres.max())
            self._polygons.append(Polygons.on_grid(batch.geometries, batch.crs, grid))

        whole = self._source.stream(None, take)  # how far a feature reaches is known only once it is read
        self._segments, self.files = gatherer.finish(whole, max(extremes)), whole.files
        self._facts = (
            f"{counted(whole.count, 'feature')} of {whole.source}, {ellipsoid.describe_crs(whole.crs)}, "
            f"grown by '{self._column}': {min(extremes):,g} to {max(extremes):,g} m"
        )
        if 0 < max(widest_without_unit) < 25:
            warn(
                f"The buffers of layer '{self.name}', up to {max(widest_without_unit):g}, are taken as metres. "
                f"To be sure, name the column '{self._column}_m' or '{self._column}_km'."
            )

    def evaluate(self, tile: Tile) -> np.ndarray:
        points, thresholds = tile.lattice.points, None if tile.exact else self.thresholds
        segments = self._segments.nearest_when_grown(points, np.inf if thresholds is None else thresholds.max() + 1)
        distance = buffered_distance(points.spread(), segments, thresholds)
        for polygons in self._polygons:
            zero_inside(polygons, tile, distance)
        return distance

    def describe(self) -> str:
        return f"distance to {self._facts}"


def _boxes(file: PageFile, crs: str) -> np.ndarray:
    """In one CRS, of each shape; of very many, only of each page."""
    pages = [page for page in file.pages if page.crs == crs]
    if sum(page.size for page in pages) > MOST_HELD:
        return np.array([page.box for page in pages])
    vertices = np.concatenate([file.read(page) for page in pages])
    return shapes.boxes_of(vertices, shapes.shape_starts(vertices))
