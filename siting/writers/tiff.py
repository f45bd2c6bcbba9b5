"""A tiled BigTIFF whose blocks arrive compressed and in any order.

GDAL compresses in the one thread that writes, reads a raster back to build its overviews, and reports a
full disk late or never. Here the workers compress, and writing is a plain append. GDAL still encodes the
CRS and all other metadata, which are copied from a one-cell file that it makes.
"""

import struct
import threading
from collections.abc import Sequence
from pathlib import Path

import numpy as np

_SHORT, _LONG, _LONG8 = 3, 4, 16
_TYPE_BYTES = {1: 1, 2: 1, _SHORT: 2, _LONG: 4, 5: 8, 11: 4, 12: 8, _LONG8: 8}
_SUBFILE, _WIDTH, _HEIGHT, _COMPRESSION, _PREDICTOR = 254, 256, 257, 259, 317
_BLOCK_WIDTH, _BLOCK_HEIGHT, _OFFSETS, _SIZES = 322, 323, 324, 325
_DEFLATE = 8
# Bits, photometry, samples, planes, colour table, number format and nodata.
_OVERVIEWS_SHARE = {258, 262, 277, 284, 320, 339, 42113}

Tags = dict[int, tuple[int, int, bytes]]  # by number: type, count and content


def _tags_of(tiff: bytes) -> Tags:
    (start,) = struct.unpack_from("<Q", tiff, 8)
    tags = {}
    for index in range(struct.unpack_from("<Q", tiff, start)[0]):
        entry = start + 8 + 20 * index
        number, kind, count, pointer = struct.unpack_from("<HHQQ", tiff, entry)
        size = count * _TYPE_BYTES[kind]
        at = pointer if size > 8 else entry + 12
        tags[number] = (kind, count, tiff[at : at + size])
    return tags


def _numbers(kind: int, values: object) -> tuple[int, int, bytes]:
    array = np.array(values, f"<u{_TYPE_BYTES[kind]}")
    return kind, array.size, array.tobytes()


class TiffFile:
    """A file being written. Its levels, the raster and then its overviews, are rows, columns and a block's side."""

    def __init__(self, path: Path, levels: Sequence[tuple[int, int, int]]) -> None:
        self._path, self._levels = path, levels
        self._places = [np.zeros((2, -(-rows // side), -(-cols // side)), np.uint64) for rows, cols, side in levels]
        self._lock = threading.Lock()
        self._waiting: list[bytes] = []
        self._size = self._size_on_disk = 0
        self._append(struct.pack("<2sHHHQ", b"II", 43, 8, 0, 0))

    def add_block(self, level: int, row: int, col: int, deflated: bytes) -> None:
        """Append a block, counted in blocks. Any thread may call this."""
        with self._lock:
            self._places[level][:, row, col] = self._append(deflated), len(deflated)
            # The file is not kept open: many scenarios would pass the system's limit on open files.
            if self._size - self._size_on_disk > 1 << 19:
                self._flush()

    def _append(self, data: bytes) -> int:
        start = self._size
        self._waiting += [data, b"\0" * (len(data) % 2)]
        self._size += len(data) + len(data) % 2
        return start

    def _flush(self) -> None:
        with self._path.open("ab", buffering=1 << 17) as file:
            file.writelines(self._waiting)
        self._waiting, self._size_on_disk = [], self._size

    def finish(self, template: bytes, *, float_predictor: bool) -> None:
        """Write the directories, with the metadata of a little-endian, tiled BigTIFF."""
        described, following = _tags_of(template), 0
        for level, (rows, cols, side) in reversed(list(enumerate(self._levels))):
            tags = {number: tag for number, tag in described.items() if not level or number in _OVERVIEWS_SHARE}
            tags |= {
                _SUBFILE: _numbers(_LONG, min(level, 1)),
                _HEIGHT: _numbers(_LONG, rows),
                _WIDTH: _numbers(_LONG, cols),
                _COMPRESSION: _numbers(_SHORT, _DEFLATE),
                _PREDICTOR: _numbers(_SHORT, 3 if float_predictor else 1),
                _BLOCK_WIDTH: _numbers(_SHORT, side),
                _BLOCK_HEIGHT: _numbers(_SHORT, side),
                _OFFSETS: _numbers(_LONG8, self._places[level][0]),
                _SIZES: _numbers(_LONG8, self._places[level][1]),
            }
            directory = struct.pack("<Q", len(tags))
            for number, (kind, count, content) in sorted(tags.items()):
                value = struct.pack("<Q", self._append(content)) if len(content) > 8 else content
                directory += struct.pack("<HHQ8s", number, kind, count, value)
            following = self._append(directory + struct.pack("<Q", following))
        self._flush()
        with self._path.open("r+b") as file:
            file.seek(8)
            file.write(struct.pack("<Q", following))
