"""Make the layers that a study and its scenarios name, each distinct one once."""

import os
from collections.abc import Mapping
from typing import Any

import pandas as pd

from siting.errors import InputError, suggest
from siting.study.document import AlreadyReportedError, Problems
from siting.study.layer_schema import (
    DistanceSpec,
    InterpolateSpec,
    RasterSpec,
    SeriesSpec,
    SlopeSpec,
    StandardErrorSpec,
)
from siting.study.layers.base import Layer
from siting.study.layers.distance import ClassDistance, VectorDistance
from siting.study.layers.interpolated import InterpolatedLayer, StandardErrorLayer
from siting.study.layers.raster import RasterLayer, SlopeLayer
from siting.study.layers.series import SeriesLayer
from siting.study.region import Region

_MOST_IN_A_CHAIN = 20


def _hashable(value: Any) -> Any:
    if isinstance(value, dict):
        return tuple((key, _hashable(item)) for key, item in value.items())
    if isinstance(value, list | tuple):
        return tuple(map(_hashable, value))
    return id(value) if isinstance(value, pd.DataFrame | pd.Series) else value


class Library:
    """Every layer of a study and its scenarios, each after those that it needs."""

    def __init__(self) -> None:
        self._layers: dict[Any, tuple[Layer, Problems]] = {}

    def share(self, layer: Layer, spec: Any, problems: Problems) -> Layer:
        """Return an equal layer made earlier, or else keep this one."""
        key = (layer.name, _hashable(dict(spec)), layer.needs)
        if key not in self._layers and isinstance(layer, RasterLayer):
            layer.read_headers(problems.document.folder)
        return self._layers.setdefault(key, (layer, problems))[0]

    def open(self, region: Region) -> list[Layer]:
        """Open them all, now that their uses are known, and return those that did open."""
        opened: list[Layer] = []
        for layer, problems in self._layers.values():
            if all(needed in opened for needed in layer.needs):
                with problems.at("layers", layer.name):
                    layer.open(region, problems.document.folder)
                    opened.append(layer)
        return opened


class Layers:
    """The layers of the study or of one scenario, by name."""

    def __init__(self, specs: Mapping[str, Any], library: Library, problems: Problems) -> None:
        self._specs, self._library, self._problems = specs, library, problems
        self.by_name: dict[str, Layer] = {}
        self._failed: set[str] = set()
        self._making: list[str] = []
        for name in specs:
            with problems.at("layers", name):
                self[name]

    def __getitem__(self, name: str) -> Layer:
        if name in self._failed or {("layers", name), ("layers",)} & self._problems.dropped:
            raise AlreadyReportedError
        if name not in self._specs:
            raise InputError(f"there is no layer '{name}'. {suggest(name, self._specs)}")
        if name in self._making:
            cycle = " → ".join([*self._making[self._making.index(name) :], name])
            raise InputError(f"the layers form a cycle: {cycle}. Start one of them from a file.")
        if len(self._making) > _MOST_IN_A_CHAIN:
            raise InputError(
                f"layers rest on each other more than the limit of {_MOST_IN_A_CHAIN} deep. Start one from a file."
            )
        if name not in self.by_name:
            self._making.append(name)
            with self._problems.at("layers", name):
                spec = self._specs[name]
                self.by_name[name] = self._library.share(self._make(name, spec), spec, self._problems)
            self._making.pop()
        if name not in self.by_name:
            self._failed.add(name)
            raise AlreadyReportedError
        return self.by_name[name]

    def _make(self, name: str, spec: Any) -> Layer:
        match spec:
            case RasterSpec():
                return RasterLayer(name, spec)
            case SlopeSpec():
                return SlopeLayer(name, self._raster(name, spec.slope))
            case DistanceSpec() if spec.classes is not None:
                if extra := spec.model_fields_set - {"distance", "classes"}:
                    raise InputError(
                        f"`{min(extra)}` does not go with `classes`, which is for a raster layer. Remove one."
                    )
                return ClassDistance(name, self._raster(name, spec.distance), spec.classes)
            case DistanceSpec() if isinstance(spec.distance, str) and spec.distance in self._specs:
                self[spec.distance]
                raise InputError(
                    f"'{spec.distance}' is a layer. Say which of its `classes` to measure the distance to."
                )
            case DistanceSpec():
                return VectorDistance(name, spec)
            case SeriesSpec():
                return SeriesLayer(name, spec)
            case StandardErrorSpec():
                return StandardErrorLayer(name, self[spec.standard_error])
        assert isinstance(spec, InterpolateSpec)
        return InterpolatedLayer(name, spec, self[spec.drift] if spec.drift else None)

    def _raster(self, user: str, source: Any) -> RasterLayer:
        """The raster layer of a name, or one made on the spot from a path."""
        folder = self._problems.document.folder
        if isinstance(source, str) and (source in self._specs or not ("." in source or os.path.isdir(folder / source))):
            layer = self[source]
        else:
            spec = RasterSpec(raster=source)
            layer = self._library.share(RasterLayer(user, spec), spec, self._problems)
        if not isinstance(layer, RasterLayer):
            raise InputError(f"'{source}' is not a raster layer. Name one that has the key `raster`.")
        return layer
