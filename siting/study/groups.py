"""A tile with alike cells taken as one, so that each further scenario or sum costs next to nothing."""

from collections.abc import Sequence

import numpy as np

from siting._cache import once
from siting.geo.zonal import Partition
from siting.mcda.combinations import distinct
from siting.study.criteria import SmoothScores
from siting.study.layers.base import Missing
from siting.study.scenario import Bits, Scenario
from siting.study.sums import Bins
from siting.study.tile import Step, Tile

_RULES_IN_A_BYTE = 7


class Groups(Tile):
    """Stands in for a tile where scenarios are judged and summed. Each of its cells is a group of the tile's.

    A group's cells agree in their zones, scores, rules, gaps and bins of energy. It has their whole area, and their
    mean capacity and yield. It has no place, so no layer can be evaluated on it.
    """

    def __init__(self, tile: Tile, scenarios: Sequence[Scenario]) -> None:
        energies = dict.fromkeys(scenario.energy for scenario in scenarios if scenario.energy)
        rules = tuple(dict.fromkeys(rule for scenario in scenarios for rule in scenario.rules.values()))
        steps: list[Step[np.ndarray | None]] = [Bins(energy) for energy in energies]
        for scenario in scenarios:
            steps += [*scenario.criteria.values(), *map(Missing, scenario.gaps.values)]
        labels = {step: tile.get(step) for step in steps}
        packed = [tile.get(Bits(rules[i : i + _RULES_IN_A_BYTE])) for i in range(0, len(rules), _RULES_IN_A_BYTE)]
        number, self._cells = distinct([tile.partition.piece, *packed, *(a for a in labels.values() if a is not None)])

        self._tile, self.shape, self.inside = tile, self._cells.shape, tile.inside.take(self._cells)
        labels |= {rule: tile.get(rule) for rule in rules}
        known = {step: None if each is None else each.take(self._cells) for step, each in labels.items()}
        if not energies:
            self.areas = tile.undivided.tally(number, len(self._cells), tile.areas)[0]
        for energy in energies:
            amounts = tile.get(energy.density), tile.get(energy.per_km2)
            sums = tile.undivided.tally_amounts(number, len(self._cells), tile.areas, *amounts)[0]
            self.areas, (density, per_km2) = sums[0], sums[1:] / np.maximum(sums[0], 1e-300)
            known |= {energy.density: density, energy.per_km2: per_km2}
        self._results = known

    @once
    def partition(self) -> Partition:
        return self._tile.partition.of_cells(self._cells)

    @once
    def undivided(self) -> Partition:
        return self._tile.undivided.of_cells(self._cells)


def grouped(tile: Tile, scenarios: Sequence[Scenario]) -> Tile:
    """Return a tile's groups; or the tile, where there is little to sum or continuous scores set all cells apart."""
    study = scenarios[0]
    much = len(scenarios) > 2 or (study.criteria and (study.reported or study.spec.sensitivity))
    smooth = any(isinstance(each, SmoothScores) for scenario in scenarios for each in scenario.criteria.values())
    return Groups(tile, scenarios) if much and not smooth else tile
