"""The weighted mean of scores, and its class."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from siting._kernel import kernel
from siting.errors import InputError
from siting.mcda.scoring import NO_SCORE

# Lets a mean of exactly 3.5 round up although thirds and sevenths are not exact in binary.
HALF_UP = 0.5 + 1e-9
_CHUNK = 2048  # cells whose sums stay in the cache


def weighted_overlay(scores: Sequence[ArrayLike] | np.ndarray, weights: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Combine criteria into suitability.

    Parameters
    ----------
    scores
        One array for each criterion, of scores from 1 to 5; 255 or NaN where missing.
    weights
        One for each criterion, on any scale.

    Returns
    -------
    suitability : numpy.ndarray
        The weighted mean as float32; NaN where any score is missing.
    classes : numpy.ndarray
        That mean rounded half up, as uint8; 255 where any score is missing.
    """
    stack, shares = np.asarray(scores), np.asarray(weights, float)
    stack = np.require(stack, np.float32 if stack.dtype.kind == "f" else np.uint8, ["C", "W"])
    if shares.shape != stack.shape[:1] or not ((shares >= 0).all() and 0 < shares.sum() < np.inf):
        raise InputError(f"give {len(stack)} weights, one for each criterion: none negative, and not all 0.")
    mean, classes = np.empty(stack.shape[1:], np.float32), np.empty(stack.shape[1:], np.uint8)
    total, gaps = np.empty(_CHUNK), np.empty(_CHUNK, np.uint8)
    _overlay(stack.reshape(len(stack), -1), shares / shares.sum(), total, gaps, mean.reshape(-1), classes.reshape(-1))
    return mean, classes


@kernel
def _overlay(
    scores: np.ndarray, weights: np.ndarray, total: np.ndarray, gaps: np.ndarray, mean: np.ndarray, classes: np.ndarray
) -> None:
    for start in range(0, len(mean), _CHUNK):
        means, rounded = mean[start : start + _CHUNK], classes[start : start + _CHUNK]
        for i in range(len(means)):
            total[i], gaps[i] = 0.0, 0
        for criterion in range(len(weights)):
            these, weight = scores[criterion, start:], weights[criterion]
            for i in range(len(means)):
                total[i] += weight * these[i]
                gaps[i] |= not these[i] < NO_SCORE
        for i in range(len(means)):
            means[i] = np.nan if gaps[i] else total[i]
            rounded[i] = NO_SCORE if gaps[i] else np.int32(total[i] + HALF_UP)
