"""The keys of a study file."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from siting.errors import InputError, listing
from siting.study.energy_schema import EnergySpec
from siting.study.farm_schema import CostsSpec, LayoutSpec, SitesSpec, WakesSpec
from siting.study.fields import (
    Classes,
    Crs,
    Fraction,
    Length,
    Name,
    Number,
    Quantities,
    Quantity,
    Score,
    Section,
    Source,
    Text,
    as_list,
    json_types,
)
from siting.study.layer_schema import AreaSpec, LayerSpec, SourceSpec, ZonesSpec, with_path

MAX_LAYERS, MAX_CRITERIA, MAX_SCENARIOS = 500, 100, 200
MAX_RULES = 31  # with one more bit, a uint32 would have no value left for nodata


class GridSpec(Section):
    """The cells that the study is worked out on."""

    resolution: Length | None = None
    crs: Crs | None = None
    like: Source | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.resolution is None) == (self.like is None):
            raise InputError("give either a `resolution`, such as 100 m, or `like`, a raster to align with.")
        return self


class CriterionSpec(Section):
    """A layer scored from 1 to 5."""

    layer: Text | None = None
    breaks: Quantities | None = None
    scores: list[Score] | None = None
    classes: dict[Score, Classes] | None = None
    otherwise: Score | None = None
    continuous: bool = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        by_breaks = self.breaks is not None and self.scores is not None
        given = {key for key in ("breaks", "scores", "classes", "otherwise") if getattr(self, key) is not None}
        if given != {"breaks", "scores"} if by_breaks else given - {"otherwise"} != {"classes"}:
            raise InputError("a criterion needs either `breaks` and `scores`, or `classes` and perhaps `otherwise`.")
        if self.continuous and not by_breaks:
            raise InputError("classes have nothing between them. Remove `continuous`.")
        return self


class WeightsSpec(Section):
    """A number for each criterion, or pairwise judgements."""

    model_config = ConfigDict(extra="allow")

    pairwise: Annotated[Any, json_types("string", "object", "array")] = None
    groups: dict[Text, "WeightsSpec"] = {}
    method: Literal["eigenvector", "column_mean", "geometric_mean"] = "eigenvector"
    random_index: Literal["saaty_1980", "saaty_2005", "donegan_dodd_1991"] = "saaty_1980"
    max_consistency_ratio: Annotated[Number, Field(ge=0)] = 0.1


class ExclusionSpec(Section):
    """A rule that takes land out."""

    layer: Text | None = None
    above: Quantity | None = None
    below: Quantity | None = None
    within: Quantity | None = None
    classes: Classes | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        tests = ("above", "below", "within", "classes")
        if sum(getattr(self, test) is not None for test in tests) != 1:
            raise InputError(f"a rule needs exactly one of {listing(tests)}. For two limits, write two rules.")
        return self


class SensitivitySpec(Section):
    """How far, and how often, to vary the weights."""

    spread: Fraction = 0.2
    samples: Annotated[int, Field(ge=1, le=20_000)] = 1000
    seed: Annotated[int, Field(ge=0, lt=2**32)] = 0


def _switch(value: Any) -> Any:
    """Let `true` stand for a section with its defaults, and `false` for none."""
    return {} if value is True else None if value is False else value


class OutputsSpec(Section):
    """What to write."""

    rasters: Annotated[list[Text], BeforeValidator(as_list)] | None = None
    statistics: Annotated[list[Text], BeforeValidator(as_list)] = []
    report: bool = True
    figures: bool = False
    cog: bool = False


class StudySpec(Section):
    """A wind farm siting study."""

    name: Text | None = None
    area: Annotated[AreaSpec | None, BeforeValidator(with_path)] = None
    zones: Annotated[ZonesSpec | None, BeforeValidator(with_path)] = None
    grid: GridSpec
    layers: dict[Name, LayerSpec] = {}
    criteria: dict[Name, CriterionSpec] = {}
    weights: WeightsSpec | None = None
    exclusions: dict[Text, ExclusionSpec] = {}
    energy: EnergySpec | None = None
    existing: Annotated[SourceSpec | None, BeforeValidator(with_path)] = None
    sensitivity: Annotated[SensitivitySpec | None, BeforeValidator(_switch)] = None
    sites: Annotated[SitesSpec | None, BeforeValidator(_switch)] = None
    layout: LayoutSpec | None = None
    wakes: Annotated[WakesSpec | None, BeforeValidator(_switch)] = None
    costs: Annotated[CostsSpec | None, BeforeValidator(_switch)] = None
    scenarios: dict[Name, dict[str, Any] | None] = {}
    outputs: OutputsSpec = Field(default_factory=OutputsSpec)

    @model_validator(mode="before")
    @classmethod
    def _skip_empty_sections(cls, data: Any) -> Any:
        return {key: value for key, value in data.items() if value is not None or key not in cls.model_fields}

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.area is None and self.zones is None:
            raise InputError("the study does not say where it is. Add `area` or `zones`.")
        for section, most in (("layers", MAX_LAYERS), ("criteria", MAX_CRITERIA), ("scenarios", MAX_SCENARIOS)):
            names = list(getattr(self, section))
            if len(names) > most:
                raise InputError(f"there are {len(names):,} `{section}`, over the limit of {most}. Split the study.")
            folded = [name.casefold() for name in names]
            if twins := [name for name in names if folded.count(name.casefold()) > 1]:
                raise InputError(f"the {section} {listing(twins)} differ only in case, which files cannot. Rename one.")
        return self


def json_schema() -> dict[str, Any]:
    """Return the JSON Schema of a study file, with the short forms that validators allow."""
    schema = StudySpec.model_json_schema()
    for key in ("area", "zones", "existing"):
        schema["properties"][key]["anyOf"].append({"type": ["string", "array"]})
    for key in ("sensitivity", "sites", "wakes", "costs"):
        schema["properties"][key]["anyOf"].append({"type": "boolean"})
    return {"$schema": "https://json-schema.org/draft/2020-12/schema"} | schema | {"title": "siting study"}
