"""Sums over the cells of an area and of zones, which may overlap."""

from collections.abc import Iterable

import numpy as np

from siting._kernel import kernel
from siting.geo.grid import Window

WHOLE_AREA = 0


class Partition:
    """A window's cells, divided into pieces that each lie in one set of zones.

    Every cell is then visited once, however many zones hold it. Results have a row for each entry of
    `zones`: first `WHOLE_AREA`, then the zones that have a cell here.
    """

    def __init__(self, window: Window, inside: np.ndarray, zones: Iterable[tuple[int, Window, np.ndarray]]) -> None:
        """Divide the cells `inside` the area by zones, each a number above 0, a part of the window and its mask."""
        piece = inside.astype(np.int32)  # 0 is outside the area
        members: list[tuple[int, ...]] = [(), (0,)]
        self.zones = [WHOLE_AREA]
        for zone, part, mask in zones:
            children, parents = np.zeros((2, len(members)), np.int32)
            count = _divide(piece, part.row - window.row, part.col - window.col, mask, children, parents)
            if count:
                members += [(*members[parent], len(self.zones)) for parent in parents[:count]]
                self.zones.append(zone)
        self._pieces = len(members)
        self._row = np.array([row for rows in members for row in rows])
        self._piece = np.repeat(np.arange(len(members)), [len(rows) for rows in members])
        flat = piece.ravel()
        starts = np.append(0, np.flatnonzero(flat[1:] != flat[:-1]) + 1)
        runs = np.column_stack([starts, np.append(starts[1:], flat.size), flat[starts]])
        self._runs = runs[runs[:, 2] > 0]

    def _by_zone(self, by_piece: np.ndarray, combine: np.ufunc = np.add, start: float = 0) -> np.ndarray:
        by_zone = np.full((len(self.zones), *by_piece.shape[1:]), float(start))
        combine.at(by_zone, self._row, by_piece[self._piece])
        return by_zone

    def tally(self, labels: np.ndarray, count: int, weights: np.ndarray) -> np.ndarray:
        """Add up float64 weights by label. Labels are unsigned, and below `count`."""
        sums = np.zeros((self._pieces, count))
        _tally(self._runs, labels.ravel(), weights.ravel(), sums)
        return self._by_zone(sums)

    def tally_bits(self, bits: np.ndarray, count: int, weights: np.ndarray) -> np.ndarray:
        """Add up weights where each bit of uint32 values is set, and where it alone is: (zones, 2, count)."""
        sums = np.zeros((self._pieces, 2, count))
        _tally_bits(self._runs, bits.ravel(), weights.ravel(), sums)
        return self._by_zone(sums)

    def describe(self, values: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return, of the finite float32 values, (their weight, their weighted sum), the least and the greatest."""
        found = np.tile([0, 0, np.inf, -np.inf], (self._pieces, 1))
        _describe(self._runs, values.ravel(), weights.ravel(), found)
        least = self._by_zone(found[:, 2], np.minimum, np.inf)
        return self._by_zone(found[:, :2]), least, self._by_zone(found[:, 3], np.maximum, -np.inf)


@kernel
def _divide(piece: np.ndarray, top: int, left: int, mask: np.ndarray, children: np.ndarray, parents: np.ndarray) -> int:
    """Move the masked cells of each piece to a new piece. Return how many are new, noting their parents."""
    count = 0
    for row in range(mask.shape[0]):
        line, marked = piece[top + row, left:], mask[row]
        for col in range(len(marked)):
            old = line[col]
            if marked[col] and old:
                if not children[old]:
                    children[old], parents[count] = len(parents) + count, old
                    count += 1
                line[col] = children[old]
    return count


@kernel
def _tally(runs: np.ndarray, labels: np.ndarray, weights: np.ndarray, sums: np.ndarray) -> None:
    for run in range(len(runs)):
        start, stop, row = runs[run, 0], runs[run, 1], sums[runs[run, 2]]
        these, amounts = labels[start:stop], weights[start:stop]
        label, total = these[0], 0.0
        for i in range(len(these)):
            if these[i] != label:
                row[label] += total
                label, total = these[i], 0.0
            total += amounts[i]
        row[label] += total


@kernel
def _tally_bits(runs: np.ndarray, bits: np.ndarray, weights: np.ndarray, sums: np.ndarray) -> None:
    for run in range(len(runs)):
        start, stop, piece = runs[run, 0], runs[run, 1], runs[run, 2]
        these, amounts, total = bits[start:stop], weights[start:stop], 0.0
        for i in range(len(these)):
            total += amounts[i]
            if i + 1 == len(these) or these[i + 1] != these[i]:
                for bit in range(sums.shape[2] if these[i] else 0):
                    sums[piece, 0, bit] += total * (these[i] >> bit & 1)
                    sums[piece, 1, bit] += total * (these[i] == 1 << bit)
                total = 0.0


@kernel
def _describe(runs: np.ndarray, values: np.ndarray, weights: np.ndarray, found: np.ndarray) -> None:
    for run in range(len(runs)):
        start, stop, row = runs[run, 0], runs[run, 1], found[runs[run, 2]]
        these, amounts = values[start:stop], weights[start:stop]
        weight, total, least, greatest = row[0], row[1], row[2], row[3]
        for i in range(len(these)):
            if np.isfinite(these[i]):
                weight, total = weight + amounts[i], total + amounts[i] * these[i]
                least, greatest = min(least, these[i]), max(greatest, these[i])
        row[0], row[1], row[2], row[3] = weight, total, least, greatest
