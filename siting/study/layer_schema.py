"""The keys of `area`, `zones` and `layers`."""

from dataclasses import fields
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from siting import units
from siting.errors import InputError, listing, nearest_name
from siting.readers.features import VectorOptions
from siting.readers.legends import legend_named
from siting.readers.raster_files import RasterOptions
from siting.study.fields import (
    Classes,
    Crs,
    Height,
    Number,
    Positive,
    Section,
    Source,
    Text,
    as_list,
    json_types,
    short_for,
)

SPEED_DEPENDENT = "speed-dependent"


def _tag_values(value: Any) -> Any:
    return ["*"] if value is True else as_list(value)


class VectorKeys(Section):
    """What every vector source can have."""

    layer: Annotated[list[Text], BeforeValidator(as_list), json_types("string", "array")] | None = None
    where: str | None = None
    crs: Crs | None = None
    encoding: Text | None = None
    x: Text | None = None
    y: Text | None = None
    tags: (
        Annotated[
            dict[Text, Annotated[list[Text], BeforeValidator(_tag_values), json_types("string", "array", "boolean")]],
            Field(min_length=1),
        ]
        | None
    ) = None

    @property
    def options(self) -> VectorOptions:
        """The same, for the reader."""
        return VectorOptions(**{f.name: getattr(self, f.name, None) for f in fields(VectorOptions)})


def with_path(value: Any) -> Any:
    """Let a bare source stand for `{path: source}`."""
    return value if isinstance(value, dict) or value is None else {"path": value}


class AreaSpec(VectorKeys):
    """A vector source, or bounds in degrees."""

    path: Source | None = None
    bounds: list[Number] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.path is None) == (self.bounds is None):
            raise InputError("give either a file, or `bounds: [west, south, east, north]` in degrees.")
        if self.bounds is not None:
            west, south, east, north = self.bounds if len(self.bounds) == 4 else (0, 0, 0, 0)
            if not (-90 <= south < north <= 90 and west != east and max(abs(west), abs(east), east - west) <= 360):
                raise InputError(f"{self.bounds} is not [west, south, east, north] in degrees. Check the order.")
            if west > east and east + 360 - west > 180:
                raise InputError(f"west ({west:g}) is east of east ({east:g}). Swap them.")
        return self


class SourceSpec(VectorKeys):
    """A vector source."""

    path: Source


class ConsumptionSpec(Section):
    """The column `value` of the zones, or of a table whose column `name` matches their names."""

    value: Text
    path: Source | None = None
    name: Text | None = None


class ZonesSpec(SourceSpec):
    """A vector source, and the column that names each zone."""

    name: Text | None = None
    consumption: Annotated[ConsumptionSpec, *short_for("value", "string")] | None = None


def _legend(value: Any) -> Any:
    return dict(legend_named(value)) if isinstance(value, str) else value


class RasterSpec(Section):
    """A raster in any CRS and resolution."""

    raster: Source
    band: Annotated[int, Field(ge=1)] | None = None
    variable: Text | None = None
    crs: Crs | None = None
    nodata: Number | None = None
    fill: Number | None = None
    resampling: Literal["nearest", "bilinear", "average", "mode"] | None = None
    legend: Annotated[dict[int, Text], BeforeValidator(_legend), json_types("string", "object")] | None = None
    unit: str | None = None

    @property
    def options(self) -> RasterOptions:
        """The keys that the reader needs."""
        return RasterOptions(self.band, self.variable, self.crs, self.nodata)


class SlopeSpec(Section):
    """The slope of a raster layer of heights."""

    slope: Source


class DistanceSpec(VectorKeys):
    """The distance to a vector source, or to classes of a raster layer."""

    distance: Source
    classes: Classes | None = None
    circles: Text | None = None


def _neighbours(value: Any) -> Any:
    if value == "all" or (isinstance(value, int) and value >= 1):
        return value
    raise InputError(f"this is a number of stations from 1 up, or `all`, but it is {value!r}.")


def _shear(value: Any) -> Any:
    """Read an exponent, or the name of the law by which it follows from the speed."""
    if isinstance(value, str) and value.replace("_", "-") == SPEED_DEPENDENT:
        return SPEED_DEPENDENT
    if isinstance(value, str) or not -0.2 <= (shear := units.to_number(value)) <= 1:
        raise InputError(f"this is an exponent such as 0.2, or `{SPEED_DEPENDENT}`, but it is {value!r}.")
    return shear


Shear = Annotated[Any, BeforeValidator(_shear), json_types("number", "string")]


class InterpolateSpec(VectorKeys):
    """Values at stations, spread over the area."""

    interpolate: Source
    value: Text
    method: Literal["idw", "kriging"] = "idw"
    drift: Text | None = None
    power: Annotated[Positive, Field(le=16)] = 2
    neighbours: Annotated[Any, BeforeValidator(_neighbours), json_types("integer", "string")] = 12
    height: Height | None = None
    shear: Shear | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if strays := self.model_fields_set & ({"drift"} if self.method == "idw" else {"power", "neighbours"}):
            raise InputError(
                f"`{min(strays)}` does not go with `method: {self.method}`. Remove it, or change the method."
            )
        return self


class StandardErrorSpec(Section):
    """The standard error of a kriged layer."""

    standard_error: Text


class SeriesSpec(Section):
    """The mean or the deviation of a gridded wind series in NetCDF."""

    series: Source
    value: Literal["mean_speed", "std_speed"] = "mean_speed"
    variable: (
        Annotated[list[Text], BeforeValidator(as_list), Field(max_length=2), json_types("string", "array")] | None
    ) = None
    height: Height | None = None
    from_height: Height | None = None
    shear: Shear = SPEED_DEPENDENT


KINDS = ("raster", "slope", "distance", "interpolate", "series", "standard_error")


def _one_kind(value: Any) -> Any:
    kinds = [key for key in KINDS if key in value] if isinstance(value, dict) else []
    if len(kinds) != 1:
        slips = [(key, nearest_name(key, KINDS)) for key in value] if isinstance(value, dict) and not kinds else []
        hint = next((f" '{key}' is not a key. Did you mean '{near}'?" for key, near in slips if near), "")
        raise InputError(f"a layer needs exactly one of the keys {listing(KINDS)}, as in {{raster: wind.tif}}.{hint}")
    source = value[kinds[0]]
    if isinstance(source, dict) and "path" in source:  # written as `zones` is
        return value | {key: item for key, item in source.items() if key != "path"} | {kinds[0]: source["path"]}
    return value


def _kind(value: Any) -> str:
    return next(f"<{key}>" for key in KINDS if (key in value if isinstance(value, dict) else hasattr(value, key)))


LayerSpec = Annotated[
    Annotated[RasterSpec, Tag("<raster>")]
    | Annotated[SlopeSpec, Tag("<slope>")]
    | Annotated[DistanceSpec, Tag("<distance>")]
    | Annotated[InterpolateSpec, Tag("<interpolate>")]
    | Annotated[SeriesSpec, Tag("<series>")]
    | Annotated[StandardErrorSpec, Tag("<standard_error>")],
    Discriminator(_kind),
    BeforeValidator(_one_kind),
]
