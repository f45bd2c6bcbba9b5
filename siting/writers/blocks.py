"""A raster's cells as compressed blocks, with its overviews. Any thread or machine can do this part of writing."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from siting._kernel import kernel
from siting.geo.grid import Window
from siting.writers.deflate import deflate, deflate_planes

BLOCK = 512
# Blocks shrink with the overviews down to this side. A tile thus fills whole blocks on the first levels, and only a
# sixty-fourth of its cells wait for their neighbours.
_SMALLEST_BLOCK = BLOCK // 4
_SMALLEST_OVERVIEW = 256
# Beyond this side, the overview of half the size is left out: it is a fifth of the file, and of the time to write it.
_LARGE = 2048


@dataclass(frozen=True)
class Band:
    """What a raster holds."""

    description: str
    dtype: str = "float32"
    unit: str = ""
    tags: Mapping[str, str] = field(default_factory=dict)
    smooth: bool = False  # float32 that changes little from cell to cell, and so compresses best as differences

    @property
    def nodata(self) -> float:
        """NaN, or the greatest whole number."""
        return np.nan if self.dtype == "float32" else np.iinfo(self.dtype).max


class Moments(NamedTuple):
    """Of the cells of a block that have a value."""

    cells: float
    total: float
    squares: float
    least: float
    greatest: float


class Block(NamedTuple):
    """A finished block, counted in blocks. Level 0 is the raster itself, and only it has moments."""

    level: int
    row: int
    col: int
    deflated: bytes
    moments: Moments | None


class Fragment(NamedTuple):
    """Part of a block, whose other cells come with other windows."""

    level: int
    block: Window
    part: Window
    values: np.ndarray | None


Encoded = list[Block | Fragment]


class Level(NamedTuple):
    """The raster or an overview, which holds every `step`-th row and column."""

    cells: Window
    step: int

    @property
    def side(self) -> int:
        """Of its blocks."""
        return max(BLOCK // self.step, _SMALLEST_BLOCK)


@dataclass(frozen=True)
class Pyramid:
    """A raster and its overviews, which pick some of its cells.

    A mean would blur classes, and the 0 of excluded land.
    """

    whole: Window
    band: Band

    @cached_property
    def levels(self) -> list[Level]:
        """The raster, and then ever smaller overviews."""
        levels = [Level(self.whole, 1)]
        step = 4 if max(self.whole.shape) > _LARGE else 2
        while max(levels[-1].cells.shape) > _SMALLEST_OVERVIEW:
            levels.append(Level(_thinned(self.whole, step), step))
            step *= 2
        return levels

    def encode(self, window: Window, values: np.ndarray | None, level: int = 0) -> Encoded:
        """Compress the blocks that a window fills, and set the rest aside. None stands for no data at all."""
        whole, side = self.levels[level].cells, self.levels[level].side
        encoded: Encoded = []
        for uncut in window.blocks(side, side):
            block, part = uncut.overlap(whole), uncut.overlap(window)
            assert block is not None and part is not None  # noqa: PT018
            cells = None if values is None else values[part.within(window)]
            if part == block:
                encoded += self._finished(level, block, cells)
            else:
                encoded.append(Fragment(level, block, part, None if cells is None else cells.copy()))
        return encoded

    def _finished(self, level: int, block: Window, cells: np.ndarray | None) -> Iterator[Block | Fragment]:
        side = self.levels[level].side
        if cells is None:
            deflated, moments = self._empty[side], None
        else:
            square = self._padded(cells, side)
            deflated, moments = self._deflated(square), None if level else _moments(square, self.band.nodata)
        yield Block(level, block.row // side, block.col // side, deflated, moments)
        if level + 1 < len(self.levels):
            step = self.levels[level + 1].step // self.levels[level].step
            yield from self.encode(_thinned(block, step), None if cells is None else cells[::step, ::step], level + 1)

    def blank(self, shape: tuple[int, int]) -> np.ndarray:
        """Return cells without data."""
        return np.full(shape, self.band.nodata, self.band.dtype)

    def _padded(self, cells: np.ndarray, side: int) -> np.ndarray:
        if cells.shape == (side, side):
            return np.ascontiguousarray(cells, self.band.dtype)
        square = self.blank((side, side))
        square[: cells.shape[0], : cells.shape[1]] = cells
        return square

    @cached_property
    def _empty(self) -> dict[int, bytes]:
        return {side: self._deflated(self.blank((side, side))) for side in {each.side for each in self.levels}}

    def _deflated(self, cells: np.ndarray) -> bytes:
        if not self.band.smooth:
            return deflate(cells)
        side = len(cells)
        differences = np.empty((side, 4 * side), np.uint8)
        _byte_differences(cells.view(np.uint32), np.zeros(4 * side + 1, np.uint8), differences)
        return deflate_planes(differences.reshape(side, 4, side))


def _thinned(window: Window, step: int) -> Window:
    return Window(window.row // step, window.col // step, -(-window.height // step), -(-window.width // step))


def _moments(square: np.ndarray, nodata: float) -> Moments:
    if square.dtype == np.uint8:
        return Moments(*_measure_bytes(square))
    columns = np.repeat([[0], [0], [0], [np.inf], [-np.inf]], BLOCK, axis=1)
    _measure_columns(square, float(nodata), columns)
    cells, total, squares = columns[:3].sum(axis=1).tolist()
    return Moments(cells, total, squares, float(columns[3].min()), float(columns[4].max()))


@kernel
def _measure_bytes(square: np.ndarray) -> tuple[int, int, int, int, int]:
    """In the narrowest numbers that hold a row's sums, so that many cells fit one instruction."""
    cells = total = squares = 0
    least, greatest = np.uint8(255), np.uint8(0)
    for row in range(BLOCK):
        line, row_cells, row_total, row_squares = square[row], np.uint32(0), np.uint32(0), np.uint32(0)
        for i in range(BLOCK):
            real = line[i] != 255
            kept = line[i] if real else np.uint8(0)
            row_cells, row_total = np.uint32(row_cells + real), np.uint32(row_total + kept)
            row_squares = np.uint32(row_squares + np.uint32(kept) * np.uint32(kept))
            least, greatest = min(least, line[i]), max(greatest, kept)
        cells, total, squares = cells + int(row_cells), total + int(row_total), squares + int(row_squares)
    return cells, total, squares, int(least), int(greatest)


@kernel
def _measure_columns(square: np.ndarray, nodata: float, columns: np.ndarray) -> None:
    """Summing down the columns lets the loop vectorise, and four rows at a time spare it most of its stores."""
    for top in range(0, BLOCK, 4):
        rows = square[top : top + 4]
        for i in range(BLOCK):
            cells, total, squares = columns[0, i], columns[1, i], columns[2, i]
            least, greatest = columns[3, i], columns[4, i]
            for row in range(4):
                value = np.float64(rows[row, i])
                real = (abs(value) < np.inf) & (value != nodata)
                kept = value if real else 0.0
                cells, total, squares = cells + (1.0 if real else 0.0), total + kept, squares + kept * kept
                least = value if real & (value < least) else least
                greatest = value if real & (value > greatest) else greatest
            columns[0, i], columns[1, i], columns[2, i] = cells, total, squares
            columns[3, i], columns[4, i] = least, greatest


@kernel
def _byte_differences(floats: np.ndarray, planes: np.ndarray, result: np.ndarray) -> None:
    """TIFF's floating-point predictor: each row's bytes by significance, each less the one before."""
    side = len(floats)
    for row in range(side):
        line, target = floats[row], result[row]
        for plane in range(4):
            part, shift = planes[1 + plane * side :], np.uint32(24 - 8 * plane)
            for i in range(side):
                part[i] = line[i] >> shift
        for i in range(len(target)):
            target[i] = planes[i + 1] - planes[i]
