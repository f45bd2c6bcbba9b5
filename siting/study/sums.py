"""What is added up over each zone's cells, tile by tile."""

from dataclasses import dataclass

import numpy as np

from siting._kernel import kernel
from siting.study.climate import PowerDensity
from siting.study.cost_steps import Costs
from siting.study.energy import Energy
from siting.study.layers.base import Missing
from siting.study.scenario import STATUSES, Bits, Gaps, Verdict
from siting.study.tile import Tile
from siting.study.values import Field
from siting.wind.resource import HOURS, power_class_limits

YIELD_STEP, YIELD_BINS = 5000, 7
FACTOR_STEP, FACTOR_BINS = 0.1, 8
POWER_CLASSES = 7
_COST_STEP, _COST_STEPS = 0.02, 800  # each 2 % dearer, from 1 to millions, whatever the currency
_BINS = (YIELD_BINS, FACTOR_BINS, POWER_CLASSES)
_UNBINNED = 2 * YIELD_BINS * FACTOR_BINS * POWER_CLASSES

# By name, an array with a row for each zone of a tile's partition; under `whole/`, only the whole area's row.
Partial = dict[str, np.ndarray]


@dataclass(frozen=True)
class _RuleAreas:
    """Where each rule holds, and where lifting it alone would make land available."""

    bits: Bits
    gaps: Gaps

    def evaluate(self, tile: Tile) -> np.ndarray:
        bits, gaps = tile.get(self.bits), tile.get(self.gaps)
        # Missing data stands in the way like one more rule.
        bits = bits | gaps * bits.dtype.type(1 << len(self.bits.rules)) if gaps is not None else bits
        return tile.partition.tally_bits(bits, len(self.bits.rules), tile.areas)


@dataclass(frozen=True)
class _MissingArea:
    values: Field

    def evaluate(self, tile: Tile) -> np.ndarray | None:
        if (missing := tile.get(Missing(self.values))) is None:
            return None
        return tile.partition.tally(missing.view(np.uint8), 2, tile.areas)[:, 1]


@dataclass(frozen=True)
class _ScoreAreas:
    """Of scores 1 to 5; continuous ones are rounded."""

    scores: Field

    def evaluate(self, tile: Tile) -> np.ndarray:
        scores = tile.get(self.scores)
        whole = scores if scores.dtype == np.uint8 else (scores + np.float32(0.5)).astype(np.uint8)
        return tile.partition.tally(whole, 256, tile.areas)[:, 1:6]


@dataclass(frozen=True)
class _Described:
    """Over the whole area, so that scenarios share it."""

    values: Field

    def evaluate(self, tile: Tile) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        return tile.partition.describe(tile.get(self.values), tile.areas)


@dataclass(frozen=True)
class Bins:
    """Each cell's bins of yield, capacity factor and power class, as one even number. The last bit is left free."""

    energy: Energy

    def evaluate(self, tile: Tile) -> np.ndarray:
        energy, bins = self.energy, np.empty(tile.window.shape, np.uint16)
        yields, factors, powers = (
            tile.get(step).ravel() for step in (energy.per_km2, energy.factor, PowerDensity(energy.climate))
        )
        _bin(yields, factors, powers, power_class_limits(energy.climate.hub_height).astype(np.float32), bins.ravel())
        return bins


def label_sums(verdict: Verdict) -> Partial:
    """Return a scenario's sums by status, rule, score and bin. The verdict may be on groups."""
    scenario, tile = verdict.scenario, verdict.tile
    sums = {"rules": tile.get(_RuleAreas(scenario.bits, scenario.gaps))}
    for layer in scenario.used_layers if tile.get(scenario.gaps) is not None else ():
        if (missing := tile.get(_MissingArea(layer))) is not None:
            sums[f"missing/{layer.name}"] = missing
    for name, criterion in scenario.criteria.items() if scenario.reported else ():
        sums[f"scores/{name}"] = tile.get(_ScoreAreas(criterion))
    if (energy := scenario.energy) is None:
        return sums | {"area": tile.partition.tally(verdict.status, STATUSES, tile.areas)}
    by_status = _tally_energy(energy, tile, verdict.status, STATUSES, tile.get(energy.per_km2))
    by_bin = tile.partition.tally(tile.get(Bins(energy)) | verdict.available, _UNBINNED + 2, tile.areas)
    by_bin = by_bin[:, :-2].reshape(-1, *_BINS, 2)
    return sums | {
        "area": by_status[:, 0],
        "capacity": by_status[:, 1],
        "energy": by_status[:, 2],
        "shares/yield": np.einsum("zyfpa->zya", by_bin),
        "shares/capacity_factor": np.einsum("zyfpa->zfa", by_bin),
        "shares/power_class": np.einsum("zyfpa->zpa", by_bin),
    }


def value_sums(verdict: Verdict) -> Partial:
    """Return a scenario's sums that need each cell's own values."""
    scenario, tile = verdict.scenario, verdict.tile
    sums: Partial = {}
    for name in scenario.spec.outputs.statistics:
        layer = scenario.layers[name]
        available = tile.partition.describe(
            np.where(verdict.available, tile.get(layer), np.float32(np.nan)), tile.areas
        )
        for land, found in (("all", tile.get(_Described(layer))), ("available", available)):
            sums |= dict(zip((f"{part}/{land}/{name}" for part in ("total", "least", "greatest")), found, strict=True))
    if scenario.costs and scenario.energy:
        sums |= _cost_sums(scenario.costs, scenario.energy, tile, verdict)
    return sums | (_energy_sums(scenario.energy, tile, verdict) if scenario.energy else {})


def _tally_energy(energy: Energy, tile: Tile, labels: np.ndarray, count: int, per_km2: np.ndarray) -> np.ndarray:
    """Area, capacity, and the total of something for each km²: (zones, 3, count)."""
    return tile.partition.tally_amounts(labels, count, tile.areas, tile.get(energy.density), per_km2)


def _energy_sums(energy: Energy, tile: Tile, verdict: Verdict) -> Partial:
    sums = {
        "theoretical": tile.get(_Described(energy.per_km2))[0],
        "power": tile.get(_Described(PowerDensity(energy.climate)))[0],
    }
    if len(energy.machines) > 1:
        chosen, by_turbine = tile.get(energy.factor.best).number, []
        for number, machine in enumerate(energy.machines, 1):
            # 1 where it may stand, and 2 where it is the best too.
            labels = (verdict.available & ~machine.too_windy(tile)) * (np.uint8(1) + (chosen == number))
            output = tile.get(energy.density).astype(float) * tile.get(machine) * (energy.factor.kept * HOURS)
            by_turbine.append(_tally_energy(energy, tile, labels, 3, output)[..., 1:])
        sums["turbines"] = np.stack(by_turbine, axis=1)
    return sums


def _cost_sums(costs: Costs, energy: Energy, tile: Tile, verdict: Verdict) -> Partial:
    cost, output = np.where(verdict.available, tile.get(costs), np.float32(np.nan)), tile.get(energy.per_km2)
    with np.errstate(divide="ignore"):
        steps = np.nan_to_num(np.clip(np.log(cost) / _COST_STEP, 0, _COST_STEPS - 1), nan=_COST_STEPS).astype(np.uint16)
    supply = _tally_energy(energy, tile, steps, _COST_STEPS + 1, output)
    spent = tile.partition.tally(steps, _COST_STEPS + 1, tile.areas * output * cost)
    sums = {"supply": np.stack([supply[:, 1], supply[:, 2], spent], axis=1)[..., :-1]}
    if costs.spec.price is not None:
        pays = (cost <= np.float32(costs.spec.price)).view(np.uint8)
        sums["economic"] = _tally_energy(energy, tile, pays, 2, output)[..., 1]
    return sums


class Sums(dict[str, np.ndarray]):
    """One scenario's sums so far. Row 0 is the whole area, and row n is zone n."""

    def __init__(self, zones: int) -> None:
        super().__init__()
        self._rows = zones + 1

    def missing_km2(self, layer: str) -> float:
        """Return how much of the whole area a layer leaves without data."""
        return float(self.get(f"missing/{layer}", [0])[0])

    def add(self, zones: list[int], partial: Partial) -> None:
        """Take in a tile."""
        indices = np.array(zones)
        for name, values in partial.items():
            kind = name.split("/")[0]
            combine, start = {"least": (np.minimum, np.inf), "greatest": (np.maximum, -np.inf)}.get(kind, (np.add, 0.0))
            rows = indices[:1] if kind == "whole" else indices
            if name not in self:
                self[name] = np.full((1 if kind == "whole" else self._rows, *values.shape[1:]), start)
            self[name][rows] = combine(self[name][rows], values)


@kernel
def _bin(yields: np.ndarray, factors: np.ndarray, powers: np.ndarray, limits: np.ndarray, bins: np.ndarray) -> None:
    for i in range(len(bins)):
        number = 0
        for step in range(1, YIELD_BINS):
            number += yields[i] > np.float32(step * YIELD_STEP)
        number *= FACTOR_BINS
        for step in range(1, FACTOR_BINS):
            number += factors[i] > np.float32(step * FACTOR_STEP)
        number *= POWER_CLASSES
        for step in range(POWER_CLASSES - 1):
            number += powers[i] > limits[step]
        bins[i] = _UNBINNED if np.isnan(yields[i]) else 2 * number
