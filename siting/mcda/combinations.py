"""The area of each combination of scores. It is a small table, and gives class areas for any weights."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from siting._kernel import kernel
from siting.mcda.levels import Levels, scores_at
from siting.mcda.overlay import DecisionRule

_BATCH = 8192  # combinations that are classed at once
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def distinct(labels: Sequence[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """Number the combinations in some arrays of whole numbers from 0, in which neighbours are mostly equal.

    Return each cell's number as uint32, and for each number a flat position at which it occurs.
    """
    keys = _as_one_key(labels)
    most = 1 + int(np.count_nonzero(keys[1:] != keys[:-1]))  # runs of one key, so no more keys can differ
    slot_bits = most.bit_length() + 1
    slots, known = np.zeros(1 << slot_bits, np.uint32), np.empty(most + 1, np.uint64)
    number, cells = np.empty(labels[0].shape, np.uint32), np.empty(most, np.intp)
    count = _number(keys, slot_bits, slots, known, number.reshape(-1), cells)
    return number, cells[:count]


def _as_one_key(labels: Sequence[np.ndarray]) -> np.ndarray:
    """Each label is a digit. The keys stay as narrow as they can for as long as they can, since that is faster."""
    keys, span = np.zeros(labels[0].size, np.uint8), 1
    digits = [(int(each.max()) + 1, int(each.min()), each.ravel()) for each in labels]
    for base, least, values in sorted(digits, key=lambda digit: digit[0]):
        if least == base - 1:  # the same everywhere
            continue
        if span * base >= 2**64:
            (keys, old), (values, new) = pd.factorize(keys), pd.factorize(values)
            span, base = len(old), len(new)
        span *= base
        kind = np.min_scalar_type(span)
        keys = keys.astype(kind, copy=False)
        keys *= kind.type(base)
        keys += values.astype(kind, copy=False)
    return keys.astype(np.uint64, copy=False)


@kernel
def _number(
    keys: np.ndarray, slot_bits: int, slots: np.ndarray, known: np.ndarray, number: np.ndarray, cells: np.ndarray
) -> int:
    """A hash table, whose slots hold a key's place in `known`, from 1. Return how many keys differ."""
    count, mask = 0, np.uint64(len(slots) - 1)
    for i in range(len(keys)):
        slot = keys[i] * _MIXER >> np.uint64(64 - slot_bits)
        while slots[slot] and known[slots[slot]] != keys[i]:
            slot = (slot + np.uint64(1)) & mask
        if not slots[slot]:
            cells[count], count = i, count + 1
            slots[slot], known[count] = count, keys[i]
        number[i] = slots[slot] - 1
    return count


def combination_keys(level_numbers: np.ndarray) -> np.ndarray:
    """Return a uint64 for each cell that tells combinations apart: exactly up to 8 criteria, as a hash beyond."""
    keys = np.zeros(level_numbers.shape[1:], np.uint64)
    _mix(level_numbers.reshape(len(level_numbers), -1), keys.reshape(-1))
    return keys


@kernel
def _mix(level_numbers: np.ndarray, keys: np.ndarray) -> None:
    for start in range(0, len(keys), 2048):
        these = keys[start : start + 2048]
        for criterion in range(len(level_numbers)):
            if criterion and criterion % 8 == 0:
                for i in range(len(these)):
                    these[i] = (these[i] ^ (these[i] >> np.uint64(29))) * _MIXER
            scores, shift = level_numbers[criterion, start : start + 2048], np.uint64(criterion % 8 * 8)
            for i in range(len(these)):
                these[i] ^= np.uint64(scores[i]) << shift


class Combinations(NamedTuple):
    """Available land by its scores. Entry i of `km2` is the area of combination `number[i]` in zone `zone[i]`."""

    level_numbers: np.ndarray  # (combinations, criteria)
    number: np.ndarray
    zone: np.ndarray  # 0 is the whole area
    km2: np.ndarray
    levels: Sequence[Levels]  # of each criterion
    rule: DecisionRule

    @property
    def whole_km2(self) -> np.ndarray:
        """The area of each combination in the whole area."""
        whole = self.zone == 0
        return np.bincount(self.number[whole], self.km2[whole], len(self.level_numbers)).astype(
            float
        )  # also when empty

    def _classes(self, start: int, weights: np.ndarray) -> np.ndarray:
        return self.rule.classes_under(scores_at(self.level_numbers[start : start + _BATCH], self.levels), weights)

    def class_areas(self, weights: np.ndarray) -> np.ndarray:
        """Return km² in each class for each row of weights."""
        areas, km2 = np.zeros((len(weights), 1 + len(self.rule.scale.classes))), self.whole_km2
        for start in range(0, len(km2), _BATCH):
            _add_by_class(self._classes(start, weights), km2[start : start + _BATCH], areas)
        return areas[:, 1:]

    def good_areas(self, weights: np.ndarray, zones: int) -> np.ndarray:
        """Return km² in the good classes, shaped (1 + zones, rows of weights)."""
        areas, order = np.zeros((zones + 1, len(weights))), np.argsort(self.number, kind="stable")
        index, zone, km2 = self.number[order], self.zone[order], self.km2[order]
        for start in range(0, len(self.level_numbers), _BATCH):
            part = slice(*index.searchsorted([start, start + _BATCH]))
            good = self._classes(start, weights) >= self.rule.scale.good[0]
            _add_if_good(good, index[part] - start, zone[part], km2[part], areas)
        return areas


@kernel
def _add_by_class(classes: np.ndarray, km2: np.ndarray, areas: np.ndarray) -> None:
    for row in range(len(classes)):
        for i in range(classes.shape[1]):
            areas[i, classes[row, i]] += km2[row]


@kernel
def _add_if_good(good: np.ndarray, index: np.ndarray, zone: np.ndarray, km2: np.ndarray, areas: np.ndarray) -> None:
    for entry in range(len(index)):
        these, sums, area = good[index[entry]], areas[zone[entry]], km2[entry]
        for i in range(len(sums)):
            sums[i] += area if these[i] else 0.0
