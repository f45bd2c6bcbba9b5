"""What is added up over each zone's cells, tile by tile."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from siting._kernel import kernel
from siting.mcda.levels import Levels
from siting.study.ground.tile import Cells, PlacelessStep, Tile
from siting.study.layers.base import Gaps, Missing
from siting.study.model.costs import Costs
from siting.study.model.criteria import listed_scores
from siting.study.model.energy import Energy
from siting.study.model.exclusions import ExclusionBits
from siting.study.model.hub_wind import PowerDensity
from siting.study.model.lookups import CellValues
from siting.study.model.overlay import EXCLUDED, NO_DATA, STATUSES, UNSCORED, Overlay
from siting.wind.resource import HOURS, power_class_limits

YIELD_STEP, YIELD_BINS = 5000, 7
FACTOR_STEP, FACTOR_BINS = 0.1, 8
POWER_CLASSES = 7
_COST_STEP, _COST_STEPS = 0.02, 800  # each 2 % dearer, from 1 to millions, whatever the currency
_BINS = (YIELD_BINS, FACTOR_BINS, POWER_CLASSES)
_EXTREMES = {"least": (np.minimum, np.inf), "greatest": (np.maximum, -np.inf)}  # all other kinds of sum add up
_UNBINNED = 2 * YIELD_BINS * FACTOR_BINS * POWER_CLASSES

# By name, an array with a row for each zone of a tile's partition; under `whole/`, only the whole area's row.
TileSums = dict[str, np.ndarray]
AVAILABLE, WITHOUT_DATA = slice(1, -1), -1  # columns of the sums by status, after that of excluded land
AREA_BY_RANK = "whole/ranks"  # against which existing farms are ranked


@dataclass(frozen=True)
class _RuleAreas(PlacelessStep[np.ndarray]):
    """Where each rule holds, and where lifting it alone would make land available."""

    bits: ExclusionBits
    gaps: Gaps

    def evaluate(self, cells: Cells) -> np.ndarray:
        bits, gaps = cells.get(self.bits), cells.get(self.gaps)
        # Missing data stands in the way like one more rule.
        if gaps is not None:
            spare_bit = bits.dtype.type(1 << len(self.bits.rules))
            bits = bits | gaps * spare_bit
        return cells.partition.tally_bits(bits, len(self.bits.rules), cells.areas)


@dataclass(frozen=True)
class _MissingArea(PlacelessStep[np.ndarray | None]):
    values: CellValues

    def evaluate(self, cells: Cells) -> np.ndarray | None:
        if (missing := cells.get(Missing(self.values))) is None:
            return None
        return cells.partition.tally(missing.view(np.uint8), 2, cells.areas)[:, 1]


@dataclass(frozen=True)
class _ScoreAreas(PlacelessStep[np.ndarray]):
    """Of each of the listed scores."""

    scores: CellValues
    listed: Levels

    def evaluate(self, cells: Cells) -> np.ndarray:
        scores, listed = cells.get(self.scores), self.listed.values
        areas = cells.partition.tally(self.listed.numbers(scores), 256, cells.areas)
        return areas[:, np.array(listed, int)] if scores.dtype == np.uint8 else areas[:, : len(listed)]


@dataclass(frozen=True)
class _TotalAndExtremes:
    """Over the whole area, so that scenarios share it."""

    values: CellValues

    def evaluate(self, tile: Tile) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        return tile.partition.describe(tile.get(self.values), tile.areas)


@cache
def _power_class_limits(hub_height: float) -> np.ndarray:
    return power_class_limits(hub_height).astype(np.float32)


@dataclass(frozen=True)
class EnergyBins:
    """Each cell's bins of yield, capacity factor and power class, as one even number. The last bit is left free."""

    energy: Energy

    def evaluate(self, tile: Tile) -> np.ndarray:
        energy, bins = self.energy, np.empty(tile.window.shape, np.uint16)
        yields, factors, powers = (
            tile.get(step).ravel() for step in (energy.per_km2, energy.factor, PowerDensity(energy.climate))
        )
        _bin(yields, factors, powers, _power_class_limits(energy.climate.hub_height), bins.ravel())
        return bins


def sums_by_label(overlay: Overlay[Cells]) -> TileSums:
    """Return a scenario's sums by status, rule, score and bin."""
    scenario, cells = overlay.scenario, overlay.cells
    sums = {"rules": cells.get(_RuleAreas(scenario.bits, scenario.gaps))}
    if cells.get(scenario.gaps) is not None:
        for layer in scenario.used_layers:
            if (missing := cells.get(_MissingArea(layer))) is not None:
                sums[f"missing/{layer.name}"] = missing
    if scenario.reported:
        for name, criterion in scenario.criteria.items():
            sums[f"scores/{name}"] = cells.get(_ScoreAreas(criterion, listed_scores(criterion, scenario.scale)))
    statuses = [EXCLUDED, *scenario.scale.classes, UNSCORED, NO_DATA]
    if (energy := scenario.energy) is None:
        return sums | {"area": cells.partition.tally(overlay.status, STATUSES, cells.areas)[:, statuses]}
    by_status = _tally_energy(energy, cells, overlay.status, STATUSES, cells.get(energy.per_km2))[..., statuses]
    bin_and_availability = cells.get(EnergyBins(energy)) | overlay.available
    by_bin = cells.partition.tally(bin_and_availability, _UNBINNED + 2, cells.areas)
    by_bin = by_bin[:, :-2].reshape(-1, *_BINS, 2)
    return sums | {
        "area": by_status[:, 0],
        "capacity": by_status[:, 1],
        "energy": by_status[:, 2],
        "shares/yield": np.einsum("zyfpa->zya", by_bin),
        "shares/capacity_factor": np.einsum("zyfpa->zfa", by_bin),
        "shares/power_class": np.einsum("zyfpa->zpa", by_bin),
    }


def sums_of_values(overlay: Overlay[Tile]) -> TileSums:
    """Return a scenario's sums that need each cell's own values."""
    scenario = overlay.scenario
    sums: TileSums = {}
    for name in scenario.spec.outputs.statistics:
        sums |= _layer_statistics(name, overlay)
    if scenario.costs and scenario.energy:
        sums |= _cost_sums(scenario.costs, scenario.energy, overlay)
    if scenario.energy:
        sums |= _energy_sums(scenario.energy, overlay)
    return sums


def _layer_statistics(name: str, overlay: Overlay[Tile]) -> TileSums:
    tile, layer = overlay.cells, overlay.scenario.layers[name]
    on_available = np.where(overlay.available, tile.get(layer), np.float32(np.nan))
    by_land = {
        "all": tile.get(_TotalAndExtremes(layer)),
        "available": tile.partition.describe(on_available, tile.areas),
    }
    sums: TileSums = {}
    for land, (total, least, greatest) in by_land.items():
        sums |= {f"total/{land}/{name}": total, f"least/{land}/{name}": least, f"greatest/{land}/{name}": greatest}
    return sums


def _tally_energy(energy: Energy, cells: Cells, labels: np.ndarray, count: int, per_km2: np.ndarray) -> np.ndarray:
    """Area, capacity, and the total of something for each km²: (zones, 3, count)."""
    return cells.partition.tally_amounts(labels, count, cells.areas, cells.get(energy.density), per_km2)


def _energy_sums(energy: Energy, overlay: Overlay[Tile]) -> TileSums:
    tile = overlay.cells
    sums = {
        "theoretical": tile.get(_TotalAndExtremes(energy.per_km2))[0],
        "power": tile.get(_TotalAndExtremes(PowerDensity(energy.climate)))[0],
    }
    if energy.special_class:
        special = overlay.available & tile.get(energy.special_class)
        sums["special_class"] = tile.partition.tally(special.view(np.uint8), 2, tile.areas)[:, 1]
    if len(energy.machines) > 1:
        chosen, by_turbine = tile.get(energy.factor.best).number, []
        for number, machine in enumerate(energy.machines, 1):
            # 1 where it may stand, and 2 where it is the best too.
            allowed = overlay.available & energy.factor.best.allows(machine, tile)
            labels = allowed * (np.uint8(1) + (chosen == number))
            output = tile.get(energy.density).astype(float) * tile.get(machine) * (energy.factor.kept * HOURS)
            by_turbine.append(_tally_energy(energy, tile, labels, 3, output)[..., 1:])
        sums["turbines"] = np.stack(by_turbine, axis=1)
    return sums


def _cost_sums(costs: Costs, energy: Energy, overlay: Overlay[Tile]) -> TileSums:
    tile = overlay.cells
    cost, output = np.where(overlay.available, tile.get(costs), np.float32(np.nan)), tile.get(energy.per_km2)
    with np.errstate(divide="ignore"):
        steps = np.nan_to_num(np.clip(np.log(cost) / _COST_STEP, 0, _COST_STEPS - 1), nan=_COST_STEPS).astype(np.uint32)
    supply = _tally_energy(energy, tile, steps, _COST_STEPS + 1, output)
    spent = tile.partition.tally(steps, _COST_STEPS + 1, tile.areas * output * cost)
    sums = {"supply": np.stack([supply[:, 1], supply[:, 2], spent], axis=1)[..., :-1]}
    if "price" in costs.rates:
        pays = (cost <= np.float32(costs.rates_on(tile)["price"])).view(np.uint8)
        sums["economic"] = _tally_energy(energy, tile, pays, 2, output)[..., 1]
    return sums


class ZonalSums(dict[str, np.ndarray]):
    """One scenario's sums so far. Row 0 is the whole area, and row n is zone n."""

    def __init__(self, zones: int) -> None:
        super().__init__()
        self._rows = zones + 1

    def missing_km2(self, layer: str) -> float:
        """Return how much of the whole area a layer leaves without data."""
        return float(self.get(f"missing/{layer}", [0])[0])

    def add(self, zones: list[int], partial: TileSums) -> None:
        """Take in a tile."""
        indices = np.array(zones)
        for name, values in partial.items():
            kind = name.split("/")[0]
            combine, start = _EXTREMES.get(kind, (np.add, 0.0))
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


def ratio(above: np.ndarray, below: np.ndarray) -> np.ndarray:
    """Divide, with NaN where there is nothing to divide by."""
    return above / np.where(below > 0, below, np.nan)
