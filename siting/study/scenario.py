"""One way to judge the land: the study itself, or one of its scenarios."""

from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from siting._cache import once
from siting.mcda.overlay import weighted_overlay
from siting.mcda.sensitivity import random_weights
from siting.study.climate import MeanSpeed
from siting.study.cost_steps import Costs
from siting.study.criteria import Criterion, Rule
from siting.study.energy import Energy
from siting.study.farm_plan import Farms
from siting.study.layers.base import Layer, Missing
from siting.study.schema import StudySpec
from siting.study.tile import Step, Tile
from siting.study.weights import Weights

# A cell's status. 1 to 5 are the classes of available land.
EXCLUDED, UNSCORED, NO_DATA, OUTSIDE = 0, 6, 7, 8
STATUSES = OUTSIDE  # that a cell of the area can have


@dataclass(frozen=True)
class Stack:
    """The scores of several criteria in one array."""

    criteria: tuple[Criterion, ...]

    def evaluate(self, tile: Tile) -> np.ndarray:
        return np.stack([tile.get(criterion) for criterion in self.criteria])


@dataclass(frozen=True)
class Bits:
    """Bit i is set where rule i holds."""

    rules: tuple[Rule, ...]

    @property
    def dtype(self) -> np.dtype:
        """The narrowest that has a bit to spare."""
        return np.min_scalar_type(1 << len(self.rules))

    def evaluate(self, tile: Tile) -> np.ndarray:
        bits = np.zeros(tile.shape, self.dtype)
        for index, rule in enumerate(self.rules):
            bits |= tile.get(rule).view(np.uint8) * self.dtype.type(1 << index)
        return bits


@dataclass(frozen=True)
class Gaps:
    """The cells of the area where any of some values is missing, or None if there are none."""

    values: tuple[Step[np.ndarray], ...]

    def evaluate(self, tile: Tile) -> np.ndarray | None:
        gaps = [missing for values in self.values if (missing := tile.get(Missing(values))) is not None]
        return reduce(np.logical_or, gaps) if gaps else None


class Verdict:
    """What a scenario says of each cell of a tile, worked out when first asked for."""

    def __init__(self, scenario: "Scenario", tile: Tile) -> None:
        self.scenario, self.tile = scenario, tile

    @once
    def _overlay(self) -> tuple[np.ndarray | None, np.ndarray]:
        if not self.scenario.criteria:
            return None, np.full(self.tile.shape, UNSCORED, np.uint8)
        return weighted_overlay(self.tile.get(self.scenario.scores), list(self.scenario.weights.shares.values()))

    @property
    def suitability(self) -> np.ndarray | None:
        """The weighted mean of the scores, if there are criteria."""
        return self._overlay[0]

    @once
    def status(self) -> np.ndarray:
        """A class, or another of the statuses."""
        tile, status = self.tile, self._overlay[1]  # changed in place: nothing else reads the bare classes
        if (gaps := tile.get(self.scenario.gaps)) is not None:
            status[gaps] = NO_DATA
        status *= (tile.get(self.scenario.bits) == 0).view(np.uint8)  # EXCLUDED is 0
        if not tile.all_inside:
            status[~tile.inside] = OUTSIDE
        return status

    @once
    def available(self) -> np.ndarray:
        """True on available land."""
        return self.status - np.uint8(1) < UNSCORED  # EXCLUDED wraps round


@dataclass(frozen=True, eq=False)
class Scenario:
    """The steps of the study, whose `name` is None, or of a scenario merged over it."""

    name: str | None
    spec: StudySpec
    layers: dict[str, Layer]
    criteria: dict[str, Criterion]
    weights: Weights
    rules: dict[str, Rule]
    energy: Energy | None
    costs: Costs | None
    farms: Farms

    @property
    def folder(self) -> str:
        """What the names of its files start with."""
        return "" if self.name is None else f"scenarios/{self.name}/"

    @cached_property
    def used_layers(self) -> tuple[Layer, ...]:
        """The layers without which a cell cannot be judged."""
        used = [criterion.layer for criterion in self.criteria.values()]
        used += [rule.values for rule in self.rules.values() if isinstance(rule.values, Layer)]
        used += [layer for part in (self.energy, self.costs) if part for layer in part.layers]
        return tuple(dict.fromkeys(used))

    @cached_property
    def bits(self) -> Bits:
        """The step that applies all rules."""
        return Bits(tuple(self.rules.values()))

    @cached_property
    def gaps(self) -> Gaps:
        """The step that finds missing data."""
        return Gaps((*self.used_layers, *([self.energy.factor] if self.energy else [])))

    @cached_property
    def scores(self) -> Stack:
        """The step that scores all criteria."""
        return Stack(tuple(self.criteria.values()))

    @cached_property
    def weight_samples(self) -> np.ndarray | None:
        """The rows of weights that the sensitivity analysis tries, if there is one."""
        spec, weights = self.spec.sensitivity, list(self.weights.shares.values())
        return random_weights(weights, spec.spread, spec.samples, spec.seed) if spec and weights else None

    @property
    def reported(self) -> bool:
        """Whether there is a report on it. Scenarios appear in the study's."""
        return self.name is None and self.spec.outputs.report

    @property
    def shown_values(self) -> dict[str, Step[np.ndarray]]:
        """The steps of the report's maps of amounts, by their rasters' names."""
        energy = self.energy
        if energy is None:
            return {}
        shown: dict[str, Step[np.ndarray]] = {
            "energy_yield": energy.per_km2,
            "capacity_factor": energy.factor,
            "wind_speed": MeanSpeed(energy.climate),
        }
        return shown | ({"lcoe": self.costs} if self.costs else {})
