"""The keys of `energy`."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from siting import units
from siting.errors import InputError
from siting.study.fields import (
    Fraction,
    Length,
    Number,
    Quantities,
    Section,
    Source,
    Speed,
    Text,
    json_types,
    number_or_layer,
)

NumberOrLayer = Annotated[Any, number_or_layer(), json_types("number", "string")]
SpeedOrLayer = Annotated[Any, number_or_layer(units.to_metres_per_second), json_types("number", "string")]
HeightOrLayer = Annotated[Any, number_or_layer(units.to_metres), json_types("number", "string")]


class StepsSpec(Section):
    """A value for each range of a layer."""

    layer: Text | None = None
    breaks: Quantities = []
    values: list[Annotated[Number, Field(ge=0)]]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.breaks and self.layer is None:
            raise InputError("the key 'layer' is missing. Name the layer that the breaks apply to.")
        return self


def _steps(value: Any) -> Any:
    return value if isinstance(value, dict) else {"values": [value]}


class EnergySpec(Section):
    """The wind climate, the turbine and the losses."""

    speed: SpeedOrLayer | None = None
    scale: SpeedOrLayer | None = None
    height: Length
    shape: NumberOrLayer | None = None
    std: SpeedOrLayer | None = None
    shear: NumberOrLayer | None = None
    elevation: HeightOrLayer | None = None
    turbine: Source
    cut_out: Speed | None = None
    hub_height: Length | None = None
    availability: Fraction | None = None
    array_efficiency: Fraction | None = None
    capacity_density: Annotated[StepsSpec, BeforeValidator(_steps), json_types("number", "object")] | None = None
    min_capacity_factor: Fraction | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.speed is None) == (self.scale is None):
            raise InputError("give either `speed`, a layer of mean speed, or `scale`, a layer of Weibull c.")
        if self.std is not None and (self.shape is not None or self.speed is None):
            raise InputError("`std` gives the shape together with `speed`. Remove it, or remove `shape` and `scale`.")
        return self
