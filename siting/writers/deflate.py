"""DEFLATE (RFC 1951) for a block's rows of bytes, with a short cut for noise.

The last bytes of unrounded floats are noise. A compressor spends most of its time on them, and gains next to nothing.
"""

from functools import cache

import numpy as np
from isal import isal_zlib

from siting._kernel import inner, kernel

_ZLIB_HEADER = b"\x78\x01"
_STORED, _FIXED, _LAST_FIXED = 0b000, 0b010, 0b011  # the three bits that open a deflate block
_END_BITS = 7  # all 0
_SHORTEST_RUN, _LONGEST_RUN = 3, 258
_LONGEST_LITERAL = 9  # bits
_SPARE = 8  # bytes, for a block's header and for the four that `_put` writes at once
_SAMPLE_ROWS = 8
_MOST_GROWTH = 4 / 3  # of a block, for the sake of speed


def deflate(cells: np.ndarray) -> bytes:
    """Return a zlib stream of an array."""
    return isal_zlib.compress(cells.data, 1)


def deflate_planes(planes: np.ndarray) -> bytes:
    """Return a zlib stream of floats' differences, as bytes shaped (rows, 4, columns)."""
    sample = planes[len(planes) // 2 :][:_SAMPLE_ROWS]
    unrounded = np.count_nonzero(sample[:, -1]) > sample[:, -1].size / 2
    if unrounded and len(_deflate_runs(sample)) < _MOST_GROWTH * len(deflate(sample)):
        return _deflate_runs(planes)
    return deflate(planes)


def _deflate_runs(planes: np.ndarray) -> bytes:
    """Pack the runs in lines that are mostly 0, and store the other lines as they are."""
    lines = planes.reshape(-1, planes.shape[-1])
    longest_line = lines.shape[1] * _LONGEST_LITERAL // 8 + _SPARE
    stream = np.zeros(len(lines) * longest_line + _SPARE, np.uint8)
    size = _write_lines(lines, *_fixed_codes(), stream)
    return b"".join([_ZLIB_HEADER, stream[:size].data, isal_zlib.adler32(lines.data).to_bytes(4, "big")])


@cache
def _fixed_codes() -> tuple[np.ndarray, np.ndarray]:
    """The bits, and their number, for each byte; and for each length of a run that repeats the byte before."""
    runs = np.zeros((_LONGEST_RUN + 1, 2), np.int64)
    length = _SHORTEST_RUN
    for symbol in range(257, 285):
        (code, bits), extra_bits = _fixed_code(symbol), max((symbol - 261) // 4, 0)
        for extra in range(1 << extra_bits):
            runs[length] = code | extra << bits, bits + extra_bits
            length += 1
    runs[_LONGEST_RUN] = _fixed_code(285)
    runs[:, 1] += 5  # the code of the distance 1, which is all 0
    return np.array([_fixed_code(byte) for byte in range(256)], np.int64), runs


def _fixed_code(symbol: int) -> tuple[int, int]:
    """From the table in section 3.2.6. The bits are reversed, since a code is written from its first."""
    table = ((280, 0xC0, 8), (256, 0x00, 7), (144, 0x190, 9), (0, 0x30, 8))
    first_symbol, first_code, bits = next(row for row in table if symbol >= row[0])
    return int(f"{first_code + symbol - first_symbol:0{bits}b}"[::-1], 2), bits


@inner
def _put(stream: np.ndarray, at: int, code: int, bits: int) -> int:
    """Write a code at a bit of a stream that is still 0 from there on. Return the bit after it."""
    first, shifted = np.uint64(at >> 3), code << (at & 7)
    stream[first] |= shifted & 255
    for byte in range(1, 4):
        stream[first + np.uint64(byte)] = shifted >> 8 * byte
    return at + bits


@kernel
def _write_lines(lines: np.ndarray, literals: np.ndarray, runs: np.ndarray, stream: np.ndarray) -> int:
    """Each line becomes one deflate block. Return the number of bytes."""
    at, width = 0, lines.shape[1]
    for number in range(len(lines)):
        line, busy = lines[number], np.uint16(0)
        for i in range(width):
            busy = np.uint16(busy + (line[i] != 0))
        is_noise = 3 * busy > width
        if is_noise:
            at = (_put(stream, at, _STORED, 3) + 7) // 8 * 8
            at = _put(stream, _put(stream, at, width, 16), width ^ 0xFFFF, 16)
            target = stream[at // 8 :]
            for i in range(width):
                target[i] = line[i]
            at += 8 * width
            continue
        at, i = _put(stream, at, _FIXED, 3), 0
        while i < width:
            byte = line[np.uint64(i)]
            at, i = _put(stream, at, literals[byte, 0], literals[byte, 1]), i + 1
            longest = min(_LONGEST_RUN, width - i)
            run = 0 if busy else longest  # a line of zeros needs no search
            while run < longest and line[np.uint64(i + run)] == byte:
                run += 1
            if run >= _SHORTEST_RUN:
                at, i = _put(stream, at, runs[run, 0], runs[run, 1]), i + run
        at += _END_BITS
    return (_put(stream, at, _LAST_FIXED, 3) + _END_BITS + 7) // 8
