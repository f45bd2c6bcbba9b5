"""Kriging, ordinary or with an external drift, with an exponential variogram fitted by restricted likelihood.

Libraries solve a system for each cell. Here the system is solved once, and a cell costs one sum over the stations.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from siting._kernel import kernel
from siting.errors import InputError

MAX_STATIONS = 3000
_MOST_FOR_FITTING = 500
_NUGGET_SHARES = np.append(1e-6, np.linspace(0.02, 0.98, 49))


@dataclass(frozen=True, eq=False)
class Kriging:
    """A fitted model: γ(h) = nugget + (sill − nugget)·(1 − exp(−3h/range)), for a chord of h metres."""

    stations: np.ndarray  # Earth-centred, (n, 3)
    nugget: float
    sill: float
    range: float
    trend: np.ndarray  # the mean; or the intercept, and the gradient on the drift
    weights: np.ndarray
    inverse: np.ndarray  # of the system that the stations and the trend make
    errors: np.ndarray  # each station's value less its estimate from the others

    @classmethod
    def fit(cls, stations: np.ndarray, values: np.ndarray, drift: np.ndarray | None = None) -> Self:
        """Fit to Earth-centred stations shaped (3, n), their values, and perhaps the drift at each."""
        points, count = np.array(stations.T, order="C"), len(values)
        if not 5 <= len(np.unique(points.round(), axis=0)) <= count <= MAX_STATIONS:
            raise InputError(
                f"kriging needs 5 to {MAX_STATIONS:,} stations at different places, and has {count}. Use `method: idw`."
            )
        if drift is not None and np.ptp(np.sort(drift)[1:-1]) == 0:
            raise InputError(
                "the drift is the same at nearly every station, so it can explain nothing. Remove `drift`."
            )
        basis = np.column_stack([np.ones(count), *([] if drift is None else [drift])])
        apart = np.sqrt(sum(np.subtract.outer(axis, axis) ** 2 for axis in stations))
        some = slice(None, None, -(-count // _MOST_FOR_FITTING))
        reach, share, sill = _most_likely(apart[some, some], basis[some], values[some])

        correlation = (1 - share) * np.exp(-3 * apart / reach) + share * np.eye(count)
        terms = basis.shape[1]
        inverse = np.linalg.inv(np.block([[correlation, basis], [basis.T, np.zeros((terms, terms))]]))
        solution = inverse[:, :count] @ values
        # Dubrule (1983): leaving each station out needs no further system.
        errors = solution[:count] / inverse.diagonal()[:count]
        return cls(
            points, share * sill, sill, reach, solution[count:], solution[:count], np.ascontiguousarray(inverse), errors
        )

    @property
    def _shared(self) -> float:
        return 1 - self.nugget / self.sill

    def _correlation(self, points: np.ndarray, station: np.ndarray) -> np.ndarray:
        exponents = np.empty(points.shape[1])
        _scaled_chords(points, station, -3 / self.range, exponents)
        return np.exp(exponents, out=exponents)

    def estimate(self, points: np.ndarray, drift: np.ndarray | None = None) -> np.ndarray:
        """Return float32 estimates at Earth-centred points shaped (3, rows, columns)."""
        result = (
            np.full(points.shape[1:], self.trend[0])
            if drift is None
            else self.trend[0] + self.trend[1] * drift.astype(float)
        )
        for station, weight in zip(self.stations, self.weights * self._shared, strict=True):
            result += weight * self._correlation(points.reshape(3, -1), station).reshape(result.shape)
        return result.astype(np.float32)

    def standard_error(self, points: np.ndarray, drift: np.ndarray | None = None) -> np.ndarray:
        """Return the standard error of those estimates, as float32."""
        flat, result = points.reshape(3, -1), np.empty(points[0].size)
        for start in range(0, len(result), 256):
            part = np.ascontiguousarray(flat[:, start : start + 256])
            sides = [self._shared * self._correlation(part, station) for station in self.stations]
            sides += [np.ones(part.shape[1]), *([] if drift is None else [drift.ravel()[start : start + 256]])]
            _quadratic_form(self.inverse, np.array(sides), np.empty(256), result[start : start + 256])
        return np.sqrt(self.sill * np.maximum(1 - result, 0)).astype(np.float32).reshape(points.shape[1:])


def _most_likely(apart: np.ndarray, basis: np.ndarray, values: np.ndarray) -> tuple[float, float, float]:
    """The range, the nugget's share of the sill, and the sill."""
    nearest = np.median(np.where(apart > 1, apart, np.inf).min(axis=1))
    freedom, candidates = len(values) - basis.shape[1], []
    for reach in np.geomspace(nearest, 6 * apart.max(), 30):
        # In these axes the correlation is diagonal for every nugget.
        spectrum, axes = np.linalg.eigh(np.exp(-3 * apart / reach))
        turned_basis, turned_values = axes.T @ basis, axes.T @ values
        for share in _NUGGET_SHARES:
            variances = (1 - share) * np.maximum(spectrum, 0) + share
            weighted = turned_basis.T / variances
            normal = weighted @ turned_basis
            residuals = turned_values - turned_basis @ np.linalg.solve(normal, weighted @ turned_values)
            sill = max(float(residuals**2 @ (1 / variances)) / freedom, 1e-20)
            cost = freedom * np.log(sill) + np.log(variances).sum() + np.linalg.slogdet(normal)[1]
            candidates.append((cost, float(reach), float(share), sill))
    return min(candidates)[1:]


@kernel
def _scaled_chords(points: np.ndarray, station: np.ndarray, scale: float, result: np.ndarray) -> None:
    x, y, z = station[0], station[1], station[2]
    for i in range(len(result)):
        result[i] = scale * np.sqrt((points[0, i] - x) ** 2 + (points[1, i] - y) ** 2 + (points[2, i] - z) ** 2)


@kernel
def _quadratic_form(matrix: np.ndarray, sides: np.ndarray, inner: np.ndarray, result: np.ndarray) -> None:
    """vᵀAv for each column v. BLAS would round differently for different tile sizes."""
    for cell in range(len(result)):
        result[cell] = 0
    for i in range(len(matrix)):
        for cell in range(len(result)):
            inner[cell] = matrix[i, i] * sides[i, cell]
        for j in range(i):
            twice, side = 2 * matrix[i, j], sides[j]
            for cell in range(len(result)):
                inner[cell] += twice * side[cell]
        for cell in range(len(result)):
            result[cell] += inner[cell] * sides[i, cell]
