"""Connected land, found block by block and joined across the blocks' borders.

A fixed lattice of square plots also cuts the land, so that a patch too large for one site can fall apart along it.
A piece is land that hangs together within one block and one plot.
"""

import heapq

import numpy as np
from scipy import ndimage
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from siting.geo.grid import Window


def label_pieces(land: np.ndarray, window: Window, reach: int, plot: int) -> tuple[np.ndarray, np.ndarray]:
    """Number a block's pieces from 1, and list the pairs that touch across the side of a plot.

    `land` has a margin of `reach` cells. Gaps of up to twice that are bridged, and get their piece's number too.
    """
    if reach:
        land = ndimage.maximum_filter(land, 2 * reach + 1)[reach:-reach, reach:-reach]
    rows, cols = (
        np.arange(plot - start % plot, size, plot)
        for start, size in ((window.row, window.height), (window.col, window.width))
    )
    walled = ndimage.label(np.insert(np.insert(land, rows, False, axis=0), cols, False, axis=1))[0]
    labels = np.delete(np.delete(walled, rows + np.arange(len(rows)), axis=0), cols + np.arange(len(cols)), axis=1)
    return labels, np.vstack([touching(labels[rows - 1], labels[rows]), touching(labels[:, cols - 1], labels[:, cols])])


def touching(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Return the different pairs of pieces that face each other, shaped (n, 2)."""
    both = (first > 0) & (second > 0)
    return np.column_stack(np.divmod(np.unique(first[both].astype(np.int64) << 32 | second[both]), 1 << 32))


def _components(count: int, links: np.ndarray) -> np.ndarray:
    graph = coo_array((np.ones(len(links), bool), (links[:, 0], links[:, 1])), shape=(count, count))
    return connected_components(graph, directed=False)[1]


def group_pieces(sizes: np.ndarray, within: np.ndarray, across: np.ndarray, most: float) -> np.ndarray:
    """Return a group's number for each piece, given the pairs that touch `within` a plot and `across` its side.

    A patch of no more than `most` is one group. A larger one falls into its plots, and those are joined again,
    the smallest first, while they stay within `most`.
    """
    patch = _components(len(sizes), np.vstack([within, across]))
    cut = (np.bincount(patch, sizes) > most)[patch[across[:, 0]]]
    parcel = _components(len(sizes), np.vstack([within, across[~cut]]))
    size, pairs = np.bincount(parcel, sizes).round(6).tolist(), parcel[across[cut]]
    neighbours: dict[int, set[int]] = {}
    for first, second in pairs[pairs[:, 0] != pairs[:, 1]].tolist():
        neighbours.setdefault(first, set()).add(second)
        neighbours.setdefault(second, set()).add(first)
    queue, joins = sorted((size[each], each) for each in neighbours), []
    while queue:
        was, small = heapq.heappop(queue)
        if was != size[small] or not neighbours.get(small):
            continue
        other = min(neighbours[small], key=lambda each: (size[each], each))
        if size[small] + size[other] <= most:
            for each in neighbours.pop(small):
                neighbours[each].discard(small)
                if each != other:
                    neighbours[each].add(other)
                    neighbours[other].add(each)
            size[other] += size[small]
            joins.append((small, other))
            heapq.heappush(queue, (size[other], other))
    return _components(len(size), np.array(joins, int).reshape(-1, 2))[parcel]
