"""What is added up over each zone's cells, tile by tile."""

from dataclasses import dataclass

import numpy as np

from siting.study.energy import Capacity, Output
from siting.study.layers.base import Layer, Missing
from siting.study.scenario import OUTSIDE, Bits, Scenario, Verdict
from siting.study.tile import Tile

# By name, an array with a row for each zone of a tile's partition.
Partial = dict[str, np.ndarray]


@dataclass(frozen=True)
class _RuleAreas:
    bits: Bits

    def evaluate(self, tile: Tile) -> np.ndarray:
        return tile.partition.tally_bits(tile.get(self.bits), len(self.bits.rules), tile.lattice.cell_areas)


@dataclass(frozen=True)
class _MissingArea:
    layer: Layer

    def evaluate(self, tile: Tile) -> np.ndarray:
        missing = tile.get(Missing(self.layer))
        if missing is None:
            return np.zeros(len(tile.partition.zones))
        return tile.partition.tally(missing.view(np.uint8), 2, tile.lattice.cell_areas)[:, 1]


def tile_sums(scenario: Scenario, tile: Tile, verdict: Verdict) -> Partial:
    """Return a scenario's sums over one tile."""
    tally = tile.partition.tally
    sums = {
        "area": tally(verdict.status, OUTSIDE, tile.lattice.cell_areas),
        "rules": tile.get(_RuleAreas(scenario.bits)),
    }
    for layer in scenario.used_layers:
        sums[f"missing/{layer.name}"] = tile.get(_MissingArea(layer))
    if energy := scenario.energy:
        sums["capacity"] = tally(verdict.status, OUTSIDE, tile.get(Capacity(energy.density)))
        sums["energy"] = tally(verdict.status, OUTSIDE, tile.get(Output(energy.per_km2)))
    return sums


class Sums(dict[str, np.ndarray]):
    """One scenario's sums so far. Row 0 is the whole area, and row n is zone n."""

    def __init__(self, zones: int) -> None:
        super().__init__()
        self._rows = zones + 1

    def add(self, zones: list[int], partial: Partial) -> None:
        """Take in a tile."""
        for name, values in partial.items():
            if name not in self:
                self[name] = np.zeros((self._rows, *values.shape[1:]))
            self[name][zones] += values
