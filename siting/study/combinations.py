"""The combinations of scores and of rules that a run meets, gathered tile by tile."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from siting.errors import warn
from siting.mcda.combinations import Combinations, classes_under, combination_keys, distinct, in_quarters
from siting.study.scenario import Stack, Verdict
from siting.study.tile import Tile

MAX_ENTRIES = 3_000_000


@dataclass(frozen=True)
class Combined:
    """Each cell's combination; and each combination's key, and its scores in quarters."""

    scores: Stack

    def evaluate(self, tile: Tile) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        quarters = in_quarters(tile.get(self.scores))
        keys = combination_keys(quarters)
        number, cells = distinct([keys])
        return number, keys.take(cells), quarters.reshape(len(quarters), -1)[:, cells].T


@dataclass(frozen=True, eq=False)
class Probability:
    """The share of some samples of weights under which a cell is of class 4 or better."""

    scores: Stack
    samples: np.ndarray

    def evaluate(self, tile: Tile) -> np.ndarray:
        number, _, quarters = tile.get(Combined(self.scores))
        shares = [
            (classes_under(quarters[start : start + 4096], self.samples) >= 4).mean(axis=1)
            for start in range(0, len(quarters), 4096)
        ]
        return np.concatenate(shares).astype(np.float32).take(number)


class Entries(NamedTuple):
    """Rows of a zone, a combination and its available area there."""

    zone: np.ndarray
    key: np.ndarray
    quarters: np.ndarray
    km2: np.ndarray


def tile_entries(verdict: Verdict) -> Entries:
    """Return a tile's available land by combination, for the whole area and, for sensitivity, each zone."""
    scenario, tile = verdict.scenario, verdict.tile
    number, keys, quarters = tile.get(Combined(scenario.scores))
    partition = tile.partition if scenario.spec.sensitivity else tile.undivided
    areas = partition.tally((number + np.uint32(1)) * verdict.available, len(quarters) + 1, tile.areas)[:, 1:]
    row, index = np.nonzero(areas)
    return Entries(np.array(partition.zones)[row], keys[index], quarters[index], areas[row, index])


class CombinationSums:
    """Adds up tiles' entries, in bounded memory."""

    def __init__(self) -> None:
        self._parts: list[Entries] = []
        self._waiting, self._overflowed = 0, False

    def add(self, entries: Entries) -> None:
        """Take in a tile."""
        if not self._overflowed:
            self._parts.append(entries)
            self._waiting += len(entries.km2)
            if self._waiting > 1_000_000:
                self._merge()

    def _merge(self) -> None:
        zone, key, quarters, km2 = map(np.concatenate, zip(*self._parts, strict=True))
        codes, pairs = pd.factorize(pd.factorize(key)[0] * (zone.max(initial=0) + 1) + zone)
        one = np.empty(len(pairs), np.intp)
        one[codes] = np.arange(len(codes))
        self._overflowed = len(pairs) > MAX_ENTRIES
        self._parts = (
            []
            if self._overflowed
            else [Entries(zone[one], key[one], quarters[one], np.bincount(codes, km2, len(pairs)))]
        )
        self._waiting = 0

    def table(self) -> Combinations | None:
        """Return the whole table, or None if none was gathered."""
        if self._parts:
            self._merge()
        if self._overflowed:
            warn(
                f"The scores combine in over {MAX_ENTRIES:,} ways, so there is no sensitivity, and no live areas in "
                "the report."
            )
        if not self._parts:
            return None
        zone, key, quarters, km2 = self._parts[0]
        _, first, index = np.unique(key, return_index=True, return_inverse=True)
        return Combinations(quarters[first], index, zone, km2)
