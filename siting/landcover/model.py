"""The Gaussian classifier, and the measures of its accuracy."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from siting._kernel import kernel
from siting.errors import InputError, listing

NO_CLASS = 255
_CHUNK = 1024


@dataclass(frozen=True, eq=False)
class GaussianClasses:
    """A multivariate normal distribution for each class."""

    means: np.ndarray
    whiteners: np.ndarray  # the inverses of the covariances' Cholesky factors
    handicaps: np.ndarray  # ln|Σ| − 2·ln(prior)

    @classmethod
    def fit(cls, samples: Mapping[str, np.ndarray], bands: Sequence[str], priors: Sequence[float]) -> Self:
        """Fit to each class's pixels, shaped (bands, n)."""
        for name, pixels in samples.items():
            if pixels.shape[1] < (least := 2 * len(bands) + 2):
                raise InputError(
                    f"the class '{name}' has too few training pixels: {pixels.shape[1]}, where {len(bands)} bands "
                    f"need {least}. Draw more or larger polygons."
                )
        _check_spread(np.hstack(list(samples.values())), bands, "")
        for name, pixels in samples.items():
            _check_spread(pixels, bands, f" within the class '{name}'")
        factors = np.array([np.linalg.cholesky(np.atleast_2d(np.cov(pixels))) for pixels in samples.values()])
        handicaps = 2 * np.log(np.diagonal(factors, axis1=1, axis2=2)).sum(axis=1) - 2 * np.log(priors)
        return cls(
            np.array([pixels.mean(axis=1, dtype=float) for pixels in samples.values()]),
            np.linalg.inv(factors),
            handicaps,
        )

    def predict(self, pixels: np.ndarray, farthest: float = np.inf) -> np.ndarray:
        """Return the likeliest class's index for float32 pixels, with the bands first.

        It is NO_CLASS where a band is missing, or where the squared Mahalanobis distance to it is above `farthest`.
        """
        found = np.empty(pixels.shape[1:], np.uint8)
        _likeliest(
            np.ascontiguousarray(pixels).reshape(len(pixels), -1),
            self.means,
            self.whiteners,
            self.handicaps,
            farthest,
            np.empty((3, _CHUNK)),
            found.reshape(-1),
        )
        return found


def _check_spread(pixels: np.ndarray, bands: Sequence[str], where: str) -> None:
    if flat := [band for band, values in zip(bands, pixels, strict=True) if values.min() == values.max()]:
        raise InputError(
            f"{listing(flat)} has only one value{where}. Leave that band out, or draw more varied polygons."
        )
    strengths, axes = np.linalg.eigh(np.atleast_2d(np.corrcoef(pixels)))
    if strengths[0] < 1e-9:
        twins = listing(band for band, share in zip(bands, axes[:, 0], strict=True) if abs(share) > 0.01)
        raise InputError(f"the bands {twins} repeat each other{where}: one follows from the rest. Leave one out.")


@kernel
def _likeliest(
    pixels: np.ndarray,
    means: np.ndarray,
    whiteners: np.ndarray,
    handicaps: np.ndarray,
    farthest: float,
    work: np.ndarray,
    found: np.ndarray,
) -> None:
    best, distance, part = work[0], work[1], work[2]
    for start in range(0, len(found), _CHUNK):
        these = found[start : start + _CHUNK]
        for i in range(len(these)):
            best[i], these[i] = np.inf, NO_CLASS
        for index in range(len(means)):
            distance[:] = 0
            for row in range(len(pixels)):
                part[:] = 0
                for band in range(row + 1):
                    values, weight, mean = pixels[band, start:], whiteners[index, row, band], means[index, band]
                    for i in range(len(these)):
                        part[i] += weight * (values[i] - mean)
                for i in range(len(these)):
                    distance[i] += part[i] * part[i]
            for i in range(len(these)):
                if distance[i] + handicaps[index] < best[i]:
                    best[i], these[i] = distance[i] + handicaps[index], index if distance[i] <= farthest else NO_CLASS


def accuracy(confusion: np.ndarray, names: Sequence[str]) -> dict[str, Any]:
    """Return the measures of a matrix with a row for each true class, and a column for each class and for none."""
    right, true, mapped = confusion.diagonal(), confusion.sum(axis=1), confusion.sum(axis=0)[: len(names)]
    with np.errstate(divide="ignore", invalid="ignore"):
        overall, chance = right.sum() / true.sum(), (true / true.sum()) @ (mapped / true.sum())
        return {
            "overall_accuracy": overall,
            "kappa": (overall - chance) / (1 - chance),
            "producers_accuracy": dict(zip(names, right / true, strict=True)),
            "users_accuracy": dict(zip(names, right / mapped, strict=True)),
            "confusion_matrix": {
                name: dict(zip([*names, "(rejected)"], row, strict=True))
                for name, row in zip(names, confusion, strict=True)
            },
        }
