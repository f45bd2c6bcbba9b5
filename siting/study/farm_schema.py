"""The keys of `sites`, `layout`, `wakes` and `costs`."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from siting import units
from siting.errors import InputError
from siting.study.fields import (
    Fraction,
    Length,
    Number,
    Positive,
    Score,
    Section,
    Source,
    Text,
    json_types,
    number_or_layer,
    short_for,
)

_NUMBER_OR_TEXT = json_types("number", "string")
Area = Annotated[float, BeforeValidator(units.to_square_kilometres), Field(ge=0), _NUMBER_OR_TEXT]
Capacity = Annotated[float, BeforeValidator(units.to_megawatts), Field(gt=0), _NUMBER_OR_TEXT]
Money = Annotated[Number, Field(ge=0, le=1e15)]


class SitesSpec(Section):
    """Which land makes a site, and how sites are ranked."""

    min_class: Score | None = None
    min_score: Annotated[Number, Field(ge=1, le=5)] | None = None
    min_capacity_factor: Fraction | None = None
    min_area: Area = 1
    max_gap: Length | None = None
    max_capacity: Capacity | None = None
    total_capacity: Capacity | None = None
    rank_by: Literal["lcoe", "suitability", "capacity_factor", "energy", "area"] | None = None


def _gap(value: Any) -> str:
    """A length, or rotor diameters such as `5 D`."""
    diameters = re.fullmatch(r"(.*\d)\s*(d|rotor diameters?)", str(value).strip(), re.IGNORECASE)
    number = units.to_number(diameters[1]) if diameters else units.to_metres(value)
    if diameters and not 1 <= number <= 100:
        raise InputError(f"{value} is not a spacing of turbines, which is usually 3 D to 10 D.")
    if not diameters and not 20 <= number <= 100_000:
        raise InputError(
            f"{number:g} m is not a spacing of turbines. "
            f"For rotor diameters write '{value} D', and for kilometres '{value} km'."
        )
    return f"{number!r} {'D' if diameters else 'm'}"


Gap = Annotated[str, BeforeValidator(_gap), _NUMBER_OR_TEXT]


class LayoutSpec(Section):
    """The room between turbines: one `spacing`, or `along` and `across` the wind."""

    spacing: Gap | None = None
    along: Gap | None = None
    across: Gap | None = None
    direction: Annotated[Any, number_or_layer(units.to_layer_value), _NUMBER_OR_TEXT] | None = None
    rose: Source | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        given = {key for key, value in self if value is not None}
        if given not in ({"spacing"}, {"along", "across", "direction"}, {"along", "across", "rose"}):
            raise InputError(
                "give either `spacing`; or `along` and `across`, with a `direction` or a station's `rose`."
            )
        return self


class WakesSpec(Section):
    """Each site's own wake loss."""

    rose: Source | None = None
    decay: Annotated[Positive, Field(le=0.5)] = 0.075


class GridCostSpec(Section):
    """A line to the nearest point of a distance layer, and a substation."""

    layer: Text
    per_mw_km: Money = 1059
    substation_per_mw: Money = 75_970
    detour: Annotated[Number, Field(ge=1, le=5)] = 1


class RoadCostSpec(Section):
    """A road to the nearest point of a distance layer."""

    layer: Text
    per_km: Money = 435_490
    shared_by: Capacity = 50


class CostsSpec(Section):
    """In any one currency. The defaults are placeholders, in US dollars."""

    capex_per_kw: Money = 1500
    opex_per_kw_year: Money = 64.2
    discount_rate: Fraction = 0.1
    lifetime: Annotated[Number, Field(ge=1, le=100)] = 25
    price: Money | None = None
    grid: Annotated[GridCostSpec, *short_for("layer", "string")] | None = None
    road: Annotated[RoadCostSpec, *short_for("layer", "string")] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.discount_rate >= 1:
            raise InputError("a `discount_rate` of 1 is 100 % a year. For 1 %, write 0.01.")
        return self
