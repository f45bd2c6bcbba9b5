"""One way to judge the land: the study itself, or one of its scenarios."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from siting._kernel import kernel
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

    def evaluate(self, tile: Tile) -> np.ndarray:
        bits = np.zeros(tile.window.shape, np.uint32)
        for index, rule in enumerate(self.rules):
            _set_bit(tile.get(rule).ravel(), index, bits.ravel())
        return bits


@dataclass(frozen=True)
class Gaps:
    """True where any of some values is missing."""

    values: tuple[Step[np.ndarray], ...]

    def evaluate(self, tile: Tile) -> np.ndarray:
        gaps = np.zeros(tile.window.shape, np.bool_)
        for values in self.values:
            if (missing := tile.get(Missing(values))) is not None:
                gaps |= missing
        return gaps


@dataclass(frozen=True, eq=False)
class Verdict:
    """What a scenario says of each cell of a tile."""

    status: np.ndarray
    suitability: np.ndarray | None

    @cached_property
    def available(self) -> np.ndarray:
        """True on available land."""
        return (self.status != EXCLUDED) & (self.status < NO_DATA)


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

    @property
    def used_layers(self) -> tuple[Layer, ...]:
        """The layers without which a cell cannot be judged."""
        used = [criterion.layer for criterion in self.criteria.values()]
        used += [rule.values for rule in self.rules.values() if isinstance(rule.values, Layer)]
        used += [layer for part in (self.energy, self.costs) if part for layer in part.layers]
        return tuple(dict.fromkeys(used))

    @property
    def bits(self) -> Bits:
        """The step that applies all rules."""
        return Bits(tuple(self.rules.values()))

    @property
    def gaps(self) -> Gaps:
        """The step that finds missing data."""
        return Gaps((*self.used_layers, *([self.energy.factor] if self.energy else [])))

    @property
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

    def judge(self, tile: Tile) -> Verdict:
        """Give each cell its status. The tile does not keep this, since no other scenario can use it."""
        suitability = None
        if self.criteria:
            suitability, status = weighted_overlay(tile.get(self.scores), list(self.weights.shares.values()))
        else:
            status = np.full(tile.window.shape, UNSCORED, np.uint8)
        gaps = tile.get(self.gaps)
        _overrule(tile.inside.ravel(), tile.get(self.bits).ravel(), gaps.ravel(), status.ravel())
        return Verdict(status, suitability)


@kernel
def _set_bit(holds: np.ndarray, index: int, bits: np.ndarray) -> None:
    bit, none = np.uint32(1 << index), np.uint32(0)
    for i in range(len(bits)):
        bits[i] |= bit if holds[i] else none


@kernel
def _overrule(inside: np.ndarray, bits: np.ndarray, gaps: np.ndarray, status: np.ndarray) -> None:
    for i in range(len(status)):
        value = np.uint8(NO_DATA) if gaps[i] else status[i]
        value = np.uint8(EXCLUDED) if bits[i] else value
        status[i] = value if inside[i] else np.uint8(OUTSIDE)
