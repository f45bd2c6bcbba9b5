"""Sums over the cells of an area and of zones, which may overlap."""

from collections.abc import Iterable
from copy import copy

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
        piece = self.piece = inside.astype(np.int32)  # 0 is outside the area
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
        self._runs = _runs_of(piece.ravel())

    def of_cells(self, cells: np.ndarray) -> "Partition":
        """Return the partition of some cells, given by their flat positions."""
        chosen = copy(self)
        chosen.piece = self.piece.take(cells)
        chosen._runs = _runs_of(chosen.piece)
        return chosen

    def _by_zone(self, by_piece: np.ndarray) -> np.ndarray:
        by_zone, width = np.zeros((len(self.zones), *by_piece.shape[1:])), by_piece[0].size
        _add_rows(by_piece.reshape(len(by_piece), width), self._piece, by_zone.reshape(len(by_zone), width), self._row)
        return by_zone

    def tally(self, labels: np.ndarray, count: int, weights: np.ndarray) -> np.ndarray:
        """Add up float64 weights by label. Labels are unsigned, and below `count`."""
        sums = np.zeros((self._pieces, count))
        _tally(self._runs, _flat_labels(labels), weights.ravel(), sums)
        return self._by_zone(sums)

    def tally_amounts(
        self, labels: np.ndarray, count: int, weights: np.ndarray, first: np.ndarray, second: np.ndarray
    ) -> np.ndarray:
        """Add up the weights, and two amounts times them, in the time of one `tally`: (zones, 3, count)."""
        sums = np.zeros((self._pieces, 3, count))
        _tally_amounts(self._runs, _flat_labels(labels), weights.ravel(), first.ravel(), second.ravel(), sums)
        return self._by_zone(sums)

    def tally_bits(self, bits: np.ndarray, count: int, weights: np.ndarray) -> np.ndarray:
        """Add up weights where each bit of unsigned values is set, and where it alone is: (zones, 2, count)."""
        sums = np.zeros((self._pieces, 2, count))
        if count:
            _tally_bits(self._runs, bits.ravel(), weights.ravel(), sums)
        return self._by_zone(sums)

    def describe(self, values: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return, of the finite float32 values, (their weight, their weighted sum), the least and the greatest."""
        found = np.full((self._pieces, 4), (0, 0, np.inf, -np.inf))
        _describe(self._runs, values.ravel(), weights.ravel(), found)
        least, greatest = np.full(len(self.zones), np.inf), np.full(len(self.zones), -np.inf)
        np.minimum.at(least, self._row, found[self._piece, 2])
        np.maximum.at(greatest, self._row, found[self._piece, 3])
        return self._by_zone(found)[:, :2], least, greatest


def _flat_labels(labels: np.ndarray) -> np.ndarray:
    """Of one of two types, since each has its own loops compiled."""
    return labels.ravel() if labels.dtype == np.uint8 else labels.astype(np.uint32, copy=False).ravel()


def _runs_of(pieces: np.ndarray) -> np.ndarray:
    """The start, the end and the piece of each unbroken stretch inside the area."""
    starts = np.append(0, np.flatnonzero(pieces[1:] != pieces[:-1]) + 1)
    runs = np.column_stack([starts, np.append(starts[1:], pieces.size), pieces[starts]])
    return runs[runs[:, 2] > 0]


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
def _tally_amounts(
    runs: np.ndarray, labels: np.ndarray, weights: np.ndarray, first: np.ndarray, second: np.ndarray, sums: np.ndarray
) -> None:
    for run in range(len(runs)):
        at, stop, rows = np.uint64(runs[run, 0]), np.uint64(runs[run, 1]), sums[runs[run, 2]]
        while at < stop:
            label, weight, of_first, of_second = labels[at], 0.0, 0.0, 0.0
            while at < stop and labels[at] == label:
                weight += weights[at]
                of_first += weights[at] * first[at]
                of_second += weights[at] * second[at]
                at += np.uint64(1)
            rows[0, label] += weight
            rows[1, label] += of_first
            rows[2, label] += of_second


@kernel
def _tally_bits(runs: np.ndarray, bits: np.ndarray, weights: np.ndarray, sums: np.ndarray) -> None:
    for run in range(len(runs)):
        at, stop, rows = np.uint64(runs[run, 0]), np.uint64(runs[run, 1]), sums[runs[run, 2]]
        while at < stop:
            value, total = bits[at], 0.0
            while at < stop and bits[at] == value:
                total += weights[at]
                at += np.uint64(1)
            for bit in range(sums.shape[2] if value else 0):
                rows[0, bit] += total * (np.int64(value) >> bit & 1)
                rows[1, bit] += total * (np.int64(value) == 1 << bit)


@kernel
def _add_rows(source: np.ndarray, taken: np.ndarray, target: np.ndarray, given: np.ndarray) -> None:
    for i in range(len(taken)):
        row, sums = source[taken[i]], target[given[i]]
        for j in range(len(row)):
            sums[j] += row[j]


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
