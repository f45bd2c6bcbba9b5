"""The ways in which scores combine into suitability, and its class."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from siting._kernel import inner, kernel
from siting.errors import InputError, suggest
from siting.mcda.scale import HALF_UP, Scale
from siting.mcda.scoring import NO_SCORE

OVERLAYS = ("sum", "product", "owa", "min")
_PRODUCT, _MIN = OVERLAYS.index("product"), OVERLAYS.index("min")
_LOG_OF_ZERO = -1e300  # finite, so that a weight of 0 cancels it
_CHUNK = 2048  # cells whose sums stay in the cache


def weighted_overlay(
    scores: Sequence[ArrayLike] | np.ndarray,
    weights: ArrayLike,
    *,
    overlay: str = "sum",
    order_weights: Sequence[float] | None = None,
    scale: Sequence[float] = (1, 5),
    class_breaks: Sequence[float] | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """Combine criteria into suitability.

    Parameters
    ----------
    scores
        One array for each criterion; NaN where missing, or 255 if the scale ends below that.
    weights
        One for each criterion, on any scale.
    overlay
        ``sum``, the weighted mean; ``product``, the weighted geometric mean; ``owa``, the ordered weighted average;
        or ``min``, the least score among the criteria whose weight is not 0.
    order_weights
        For ``owa``: what each place counts, from a cell's lowest score to its highest.
    scale
        The least and the greatest score.
    class_breaks
        The limits between classes; a suitability equal to one is in the lower class. By default, a scale from 1 to 5
        is rounded half up, and any other is cut into five equal ranges.

    Returns
    -------
    suitability : numpy.ndarray
        float32, on the scale of the scores; NaN where any score is missing.
    classes : numpy.ndarray
        uint8, from 1; 255 where any score is missing.
    """
    rule = DecisionRule(Scale.of(scale, class_breaks), overlay, tuple(() if order_weights is None else order_weights))
    stack, shares = np.asarray(scores), np.asarray(weights, float)
    as_bytes = stack.dtype.kind != "f" and rule.scale.high < NO_SCORE
    if shares.shape != stack.shape[:1] or not ((shares >= 0).all() and 0 < shares.sum() < np.inf):
        raise InputError(f"give {len(stack)} weights, one for each criterion: none negative, and not all 0.")
    return rule.apply(np.require(stack, np.uint8 if as_bytes else np.float32, ["C", "W"]), shares)


@dataclass(frozen=True)
class DecisionRule:
    """How scores become a suitability and a class."""

    scale: Scale = field(default_factory=Scale)
    overlay: str = "sum"
    order_weights: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        if self.overlay not in OVERLAYS:
            raise InputError(f"there is no overlay '{self.overlay}'. {suggest(self.overlay, OVERLAYS)}")
        if self.overlay != "owa":
            if self.order_weights:
                raise InputError("only `overlay: owa` has `order_weights`. Add that, or remove them.")
        elif len(self.order_weights) < 2 or min(self.order_weights) < 0 or not 0 < sum(self.order_weights) < np.inf:
            raise InputError(
                "`overlay: owa` needs two or more `order_weights`, from a cell's lowest score to its highest, as in "
                "[0.5, 0.3, 0.2]: none negative, and not all 0."
            )

    @property
    def quantifier(self) -> np.ndarray:
        """The order weights added up, from 0 to 1."""
        added_up = np.cumsum([0.0, *(self.order_weights or [1])])
        return added_up / added_up[-1]

    @property
    def _owa_quantifier(self) -> np.ndarray | None:
        """None for the other overlays, whose kernels are then compiled without its loops."""
        return self.quantifier if self.overlay == "owa" else None

    @property
    def _limits(self) -> np.ndarray:
        """The classes' limits as the kernels compare them. There are none where a sum is simply rounded."""
        if self.overlay == "product":
            return np.log(np.maximum(self.scale.limits, 1e-300))
        return np.empty(0) if self.overlay == "sum" and not self.scale.breaks else self.scale.limits

    def apply(self, scores: np.ndarray, weights: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """Return the suitability and the class of uint8 or float32 scores, shaped (criteria, ...)."""
        shares = np.divide(weights, np.sum(weights))
        suitability, classes = np.empty(scores.shape[1:], np.float32), np.empty(scores.shape[1:], np.uint8)
        flat, results = scores.reshape(len(scores), -1), (suitability.reshape(-1), classes.reshape(-1))
        missing = NO_SCORE if self.scale.high < NO_SCORE or scores.dtype == np.uint8 else np.inf
        if self.overlay == "sum":
            room = np.empty(_CHUNK), np.empty(_CHUNK, np.uint8)
            _sum_cells(flat, scores.dtype.type(missing), shares, self._limits, *room, *results)
        else:
            method, by_criterion = OVERLAYS.index(self.overlay), shares.reshape(-1, 1)
            cell, order, sums = np.full(len(scores), np.nan), np.empty(len(scores), np.intp), np.empty((3, 1))
            _combine_cells(
                flat,
                float(missing),
                by_criterion,
                method,
                self._owa_quantifier,
                self._limits,
                cell,
                order,
                sums,
                *results,
            )
        return suitability, classes

    def classes_under(self, scores: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """Return the class of float64 scores, shaped (n, criteria), under each row of shares: shaped (n, rows)."""
        classes, method = np.empty((len(scores), len(weights)), np.uint8), OVERLAYS.index(self.overlay)
        room = np.empty(weights.shape[1], np.intp), np.empty((3, len(weights)))
        by_criterion = np.ascontiguousarray(weights.T, float)
        _classify(
            np.ascontiguousarray(scores), by_criterion, method, self._owa_quantifier, self._limits, *room, classes
        )
        return classes


@kernel
def _sum_cells(
    scores: np.ndarray,
    missing: float,
    weights: np.ndarray,
    limits: np.ndarray,
    total: np.ndarray,
    gaps: np.ndarray,
    mean: np.ndarray,
    classes: np.ndarray,
) -> None:
    """The usual overlay, on many cells at once. Each loop does one thing without a branch, so that it vectorises."""
    for start in range(0, len(mean), _CHUNK):
        means, numbers = mean[start : start + _CHUNK], classes[start : start + _CHUNK]
        for i in range(len(means)):
            total[i], gaps[i] = 0.0, 0
        for criterion in range(len(weights)):
            these, weight = scores[criterion, start:], weights[criterion]
            for i in range(len(means)):
                total[i] += weight * these[i]
            for i in range(len(means)):
                gaps[i] |= not these[i] < missing
        for i in range(len(means)):
            mean_here = np.float32(total[i])
            means[i] = np.float32(np.nan) if gaps[i] else mean_here
        _cut(total, limits, numbers)
        for i in range(len(means)):
            numbers[i] |= gaps[i] * np.uint8(NO_SCORE)  # all its bits are set


@kernel
def _combine_cells(
    scores: np.ndarray,
    missing: float,
    weights: np.ndarray,
    method: int,
    quantifier: np.ndarray | None,
    limits: np.ndarray,
    cell: np.ndarray,
    order: np.ndarray,
    sums: np.ndarray,
    suitability: np.ndarray,
    classes: np.ndarray,
) -> None:
    for i in range(len(suitability)):
        as_before, known = True, True
        for criterion in range(len(cell)):
            score = scores[criterion, i]
            as_before &= score == cell[criterion]
            known &= score < missing
            cell[criterion] = score
        if not known:
            suitability[i], classes[i] = np.nan, NO_SCORE
        elif as_before:
            suitability[i], classes[i] = suitability[i - 1], classes[i - 1]
        else:
            _combine(cell, weights, method, quantifier, order, sums)
            suitability[i] = np.exp(sums[0, 0]) if method == _PRODUCT else sums[0, 0]
            _cut(sums[0], limits, classes[i : i + 1])


@kernel
def _classify(
    scores: np.ndarray,
    weights: np.ndarray,
    method: int,
    quantifier: np.ndarray | None,
    limits: np.ndarray,
    order: np.ndarray,
    sums: np.ndarray,
    classes: np.ndarray,
) -> None:
    for row in range(len(scores)):
        _combine(scores[row], weights, method, quantifier, order, sums)
        _cut(sums[0], limits, classes[row])


@inner
def _combine(
    scores: np.ndarray,
    weights: np.ndarray,
    method: int,
    quantifier: np.ndarray | None,
    order: np.ndarray,
    sums: np.ndarray,
) -> None:
    """Put one cell's suitability under each column of weights into `sums[0]`; for a product, its logarithm."""
    total = sums[0]
    for i in range(len(total)):
        total[i] = np.inf if method == _MIN else 0.0
    if quantifier is not None:
        _add_in_order(scores, weights, quantifier, order, sums)
        return
    for criterion in range(len(scores)):
        score, these = scores[criterion], weights[criterion]
        if method == _MIN:
            for i in range(len(total)):
                total[i] = min(total[i], score) if these[i] > 0 else total[i]
            continue
        if method == _PRODUCT:
            score = np.log(score) if score > 0 else _LOG_OF_ZERO
        for i in range(len(total)):
            total[i] += score * these[i]


@inner
def _add_in_order(
    scores: np.ndarray, weights: np.ndarray, quantifier: np.ndarray, order: np.ndarray, sums: np.ndarray
) -> None:
    """From the lowest score up, each counts by what the quantifier gains over its criterion's share of the weight."""
    total, weight_so_far, counted = sums[0], sums[1], sums[2]
    for criterion in range(len(scores)):
        place = criterion
        while place and scores[order[place - 1]] > scores[criterion]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = criterion
    for i in range(len(total)):
        weight_so_far[i] = counted[i] = 0.0
    places = len(quantifier) - 1
    for criterion in order:
        score, these = scores[criterion], weights[criterion]
        for i in range(len(total)):
            weight_so_far[i] += these[i]
            at = weight_so_far[i] * places
            below = min(int(at), places - 1)
            reached = quantifier[below] + (at - below) * (quantifier[below + 1] - quantifier[below])
            total[i] += score * (reached - counted[i])
            counted[i] = reached


@inner
def _cut(total: np.ndarray, limits: np.ndarray, classes: np.ndarray) -> None:
    if not len(limits):
        for i in range(len(classes)):
            classes[i] = np.int32(total[i] + HALF_UP)
        return
    for i in range(len(classes)):
        classes[i] = 1
    for limit in limits:
        for i in range(len(classes)):
            classes[i] += total[i] > limit
