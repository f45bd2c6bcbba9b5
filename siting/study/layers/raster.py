"""The layer `raster`."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from siting import units
from siting.errors import InputError, counted, listing, warn
from siting.geo import ellipsoid
from siting.geo.grid import Grid, Window
from siting.geo.sampling import Method, default_method, fineness, resample
from siting.readers import account
from siting.readers.crs import unit_of_heights
from siting.readers.files import is_url
from siting.readers.rasters.legends import legend_in, legend_named
from siting.readers.rasters.mosaic import Mosaic, elsewhere, mosaics_near, open_files, window_round
from siting.readers.rasters.overlaps import warn_of_hidden_files
from siting.readers.rasters.overviews import overviews_for
from siting.readers.rasters.raster_file import RasterOptions
from siting.study.ground.placement import check_datum
from siting.study.ground.region import Region
from siting.study.ground.tile import Spots, Tile
from siting.study.layers import uses
from siting.study.layers.base import Layer, LayerLookup, LayerSpec
from siting.study.spec.section import Section
from siting.study.spec.value_types import Crs, Limit, Number, Source, Text, json_types

_MOST_FINENESS = 6000  # a cell's source cells are held at once
_PATCH = 64  # source cells along the side of a sample


def _legend(value: Any) -> Any:
    return dict(legend_named(value)) if isinstance(value, str) else value


class RasterKeys(Section):
    """How to read a raster source."""

    band: Annotated[int, Field(ge=1)] | None = None
    variable: Text | None = None
    crs: Crs | None = None
    nodata: Number | None = None
    fill: Limit | None = None
    resampling: Literal["nearest", "bilinear", "average", "mode"] | None = None
    unit: Text | None = None

    @model_validator(mode="before")
    @classmethod
    def _keep_the_unit_of_heights(cls, keys: Any) -> Any:
        """`crs` itself keeps only the map."""
        if isinstance(keys, dict) and keys.get("crs") and not keys.get("unit"):
            return keys | {"unit": unit_of_heights(str(keys["crs"])) or None}
        return keys

    @property
    def options(self) -> RasterOptions:
        """The keys that the reader needs."""
        return RasterOptions(self.band, self.variable, self.crs, self.nodata)


class RasterSpec(LayerSpec, RasterKeys):
    """A raster in any CRS and resolution."""

    raster: Source
    legend: Annotated[dict[int, Text], BeforeValidator(_legend), json_types("string", "object")] | None = None
    overviews: bool | None = None

    def make(self, name: str, layers: LayerLookup) -> Layer:
        return RasterLayer(name, self)


def resampled(
    tile: Tile, parts: list[tuple[Mosaic, Method]], read: Callable[[Mosaic, Window], np.ndarray], fill: float | None
) -> np.ndarray:
    """Resample mosaics to a tile, each filling the gaps that those before it left."""
    values = None
    for mosaic, method in parts:
        wanted = tile.inside if values is None else tile.inside & np.isnan(values)
        found = resample(tile.lattice, mosaic.grid, partial(read, mosaic), tile.method_for(mosaic.grid, method), wanted)
        values = found if values is None else np.where(wanted, found, values)
    values = tile.full(np.nan) if values is None else values
    if fill is not None:
        values[np.isnan(values)] = fill
    return values


def check_fineness(grid: Grid, parts: list[tuple[Mosaic, Method]]) -> None:
    """Refuse to blend more source cells into one than can be held."""
    if any(method in ("average", "mode") and fineness(grid, m.grid) > _MOST_FINENESS for m, method in parts):
        raise InputError(
            f"the raster is finer than the grid by more than the limit of {_MOST_FINENESS:,} times. "
            "Choose a finer `resolution`, or `resampling: nearest`."
        )


def _with_methods(
    mosaics: list[Mosaic], grid: Grid, chosen: Method | None, classes: bool
) -> list[tuple[Mosaic, Method]]:
    parts = [(mosaic, chosen or default_method(grid, mosaic.grid, classes=classes)) for mosaic in mosaics]
    check_fineness(grid, parts)
    return parts


class RasterLayer(Layer):
    """A raster, resampled to the grid. Lengths come out in metres and speeds in m/s."""

    def __init__(self, name: str, spec: RasterSpec) -> None:
        super().__init__(name)
        self.spec, self.legend = spec, spec.legend
        self.searched_beyond = False  # whether a distance looks for its classes outside the area

    def read_headers(self, folder: Path) -> None:
        files, self.files = open_files(self.spec.raster, folder, self.spec.options)
        self.legend = self.legend or legend_in(files[0].tags)
        stated = [units.stated_unit(self.spec.unit) if self.spec.unit else file.unit for file in files]
        factors = [1.0] * len(files) if self.legend else self.take_units(stated)
        self.rasters = [replace(file, factor=factor) for file, factor in zip(files, factors, strict=True)]
        self.fill = None if self.spec.fill is None else self.in_own_unit(self.spec.fill)
        self._unstated = [file for file, unit in zip(files, stated, strict=True) if not unit]
        if self._unstated and self.converted_from:
            warn(
                f"Some files of layer '{self.name}' are in {listing(self.converted_from)}, but these state no unit and "
                f"are taken in {self.unit}: {listing((file.label for file in self._unstated), 4)}. If all are alike, "
                "give their `unit`."
            )

    def open(self, region: Region, folder: Path) -> None:
        grid = self._grid = region.grid
        self.mosaics = mosaics_near(self.rasters, grid, self.margin)
        if not self.searched_beyond:
            near = {file for mosaic in self.mosaics for file in mosaic.files}
            account.unused((file.label for file in self.rasters if file not in near), "outside the area")
        warn_of_hidden_files(self.mosaics, grid)
        for mosaic in self.mosaics:
            check_datum(mosaic.grid.crs, mosaic.files[0].label, grid)
        if uses.ELEVATION in self.uses and any(ellipsoid.metres_per_unit(file.grid.crs) < 1 for file in self._unstated):
            warn(
                f"The CRS of layer '{self.name}' is in feet, but its heights were taken as metres. "
                "Set its `unit:` to m or ft."
            )
        classes = self.categorical or self.legend is not None
        if classes and self.spec.resampling in ("bilinear", "average"):
            raise InputError(f"`resampling: {self.spec.resampling}` would blend class codes. Use nearest or mode.")
        self.parts = self.methods(grid, self.spec.resampling, classes) if self.used or self.mosaics else []
        self._parts_for_cells = self._with_overviews(grid, classes) if self.spec.overviews else self.parts

    def _with_overviews(self, grid: Grid, classes: bool) -> list[tuple[Mosaic, Method]]:
        """`parts`, but from overviews. Slopes and distances to classes do not come this way."""
        near = {file for mosaic in self.mosaics for file in mosaic.files}
        files = overviews_for([file for file in self.rasters if file in near], grid, classes=classes)
        side_files = (Path(f"{file.name}.ovr") for file in files if file.overview is not None)
        self.files = [*self.files, *filter(os.path.isfile, side_files)]
        return _with_methods(mosaics_near(files, grid, self.margin), grid, self.spec.resampling, classes)

    def methods(self, grid: Grid, chosen: Method | None, classes: bool) -> list[tuple[Mosaic, Method]]:
        """Pair each mosaic with the way to resample it."""
        if not self.mosaics and self.spec.fill is None:
            raise elsewhere(self.rasters, grid)
        if not self.mosaics:
            warn(f"{elsewhere(self.rasters, grid)} Layer '{self.name}' is its `fill` everywhere.")
        return _with_methods(self.mosaics, grid, chosen, classes)

    def evaluate(self, tile: Tile) -> np.ndarray:
        parts = self.parts if isinstance(tile, Spots) else self._parts_for_cells
        return resampled(tile, parts, Mosaic.read, self.fill)

    def sample(self, region: Region, *, closely: bool) -> np.ndarray:
        remote = any(is_url(file.name) for file in self.rasters)  # each place costs a download
        mesh = (2, 4) if remote else (3, 12)
        x, y = region.grid.coordinates(*region.sample_cells(mesh[closely]))
        patches = [np.empty(0, np.float32)]
        for mosaic in self.mosaics:
            in_area = window_round(region.grid, on=mosaic.grid)
            cols, rows = np.floor(mosaic.grid.locate(x, y, region.grid.crs))
            for col, row in zip(cols[np.isfinite(cols)], rows[np.isfinite(cols)], strict=True):
                block = Window(int(row) // _PATCH * _PATCH, int(col) // _PATCH * _PATCH, _PATCH, _PATCH)
                if patch := in_area and block.overlap(in_area):
                    patches.append(mosaic.read(patch).ravel())
        return np.concatenate(patches)

    def sample_at_large(self) -> np.ndarray:
        """Return values from all over the files near the area, and not only from the area."""
        patches = [np.empty(0, np.float32)]
        for mosaic in self.mosaics:
            cols, rows = (axis[1::2, 1::2].astype(int).ravel().tolist() for axis in mosaic.grid.mesh(9))
            corners = zip(rows, cols, strict=True)
            patches += [mosaic.read(Window(row, col, 1, 1).grown(_PATCH // 2)).ravel() for row, col in corners]
        return np.concatenate(patches)

    def describe(self) -> str:
        grids = [mosaic.grid for mosaic in self.mosaics] or [self.rasters[0].grid]
        source = Path(self.rasters[0].label).name if len(self.rasters) == 1 else counted(len(self.rasters), "file")
        cell_size = self._cell_size_at_the_area(grids[0]) if self.mosaics else grids[0].cell_size
        facts = [source, *(ellipsoid.describe_crs(grid.crs) for grid in grids), f"cells of {cell_size:,.0f} m"]
        overview_cells = [
            self._cell_size_at_the_area(mosaic.grid)
            for mosaic, _ in self._parts_for_cells
            if any(file.overview is not None for file in mosaic.files)
        ]
        if overview_cells:
            ends = dict.fromkeys(f"{size:,.0f}" for size in (min(overview_cells), max(overview_cells)))
            facts.append(f"read from overviews of {' to '.join(ends)} m")
        facts += [method for _, method in self._parts_for_cells]
        facts += [f"converted from {unit}" for unit in self.converted_from]
        return listing(dict.fromkeys(facts))

    def _cell_size_at_the_area(self, source: Grid) -> float:
        at_the_area = window_round(self._grid, on=source)
        return source.cut(at_the_area).cell_size if at_the_area else source.cell_size


def raster_layer(source: Any, layers: LayerLookup, *, needed_by: str) -> RasterLayer:
    """Return the raster layer of a name, or one made on the spot from a path."""
    is_path = not isinstance(source, str) or bool(set(".*/\\") & set(source)) or os.path.isdir(layers.folder / source)
    unlisted = is_path and source not in layers
    layer = layers.make(needed_by, RasterSpec(raster=source)) if unlisted else layers[source]
    if not isinstance(layer, RasterLayer):
        raise InputError(
            f"'{source}' is not a raster layer. Name one that has the key `raster`. To use a layer that is worked out, "
            f"write it with `outputs: {{rasters: [layers/{source}]}}`, and read that file in a second study."
        )
    return layer


def layer_or_raster(source: Any, layers: LayerLookup, *, needed_by: str) -> Layer:
    """Return a layer of any kind by its name, or a raster by its path."""
    return layers[source] if source in layers else raster_layer(source, layers, needed_by=needed_by)
