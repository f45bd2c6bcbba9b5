"""The Weibull distribution of wind speed."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from siting.errors import InputError
from siting.wind.air import STANDARD_DENSITY
from siting.wind.shear import height_term, speed_dependent_shear


@dataclass(frozen=True)
class Weibull:
    """A wind that is calm for a share of the time, and Weibull for the rest.

    Parameters
    ----------
    k
        Shape.
    c
        Scale, in m/s.
    calm_share
        The share of the time with no wind, from 0 to 1.
    """

    k: float
    c: float
    calm_share: float = 0.0

    def __post_init__(self) -> None:
        if not (0.05 <= self.k < math.inf and 0 < self.c < 1e6 and 0 <= self.calm_share < 1):
            raise InputError(
                f"k {self.k:g} and c {self.c:g} are not a Weibull wind. k is usually 1 to 4, and c 2 to 15 m/s."
            )

    def _repr_html_(self) -> str:
        facts = {
            "Weibull k": self.k,
            "Weibull c (m/s)": self.c,
            "Calm (%)": 100 * self.calm_share,
            "Mean (m/s)": self.mean_speed,
        }
        facts |= {
            "Most probable (m/s)": self.most_probable_speed,
            "Most energy (m/s)": self.max_energy_speed,
            "Power at sea level (W/m²)": self.power_density(),
        }
        return (
            "<table>"
            + "".join(f"<tr><th>{name}</th><td>{value:,.2f}</td></tr>" for name, value in facts.items())
            + "</table>"
        )

    def _moment(self, order: int) -> float:
        return (1 - self.calm_share) * self.c**order * math.gamma(1 + order / self.k)

    @property
    def mean_speed(self) -> float:
        """m/s, calms included."""
        return self._moment(1)

    @property
    def std_speed(self) -> float:
        """The standard deviation in m/s, calms included."""
        return math.sqrt(max(self._moment(2) - self._moment(1) ** 2, 0))

    @property
    def most_probable_speed(self) -> float:
        """m/s; 0 for k ≤ 1."""
        return self.c * ((self.k - 1) / self.k) ** (1 / self.k) if self.k > 1 else 0.0

    @property
    def max_energy_speed(self) -> float:
        """The speed that carries the most energy, in m/s."""
        return self.c * ((self.k + 2) / self.k) ** (1 / self.k)

    def cdf(self, speed: ArrayLike) -> Any:
        """Return the share of the time at or below speeds in m/s, calms included."""
        with np.errstate(over="ignore"):
            return 1 - (1 - self.calm_share) * np.exp(-(np.divide(speed, self.c) ** self.k))

    def pdf(self, speed: ArrayLike) -> Any:
        """Return the probability density, for each m/s, at speeds above 0 m/s."""
        with np.errstate(over="ignore"):
            log = np.log(np.divide(speed, self.c))
            return (1 - self.calm_share) * self.k / self.c * np.exp((self.k - 1) * log - np.exp(self.k * log))

    def power_density(self, density: float = STANDARD_DENSITY) -> float:
        """Return ½ρc³Γ(1 + 3/k), less the calms, in W/m², for air of a `density` in kg/m³."""
        return density / 2 * self._moment(3)

    def at_height(self, height: float, to: float) -> "Weibull":
        """Carry k and c to another height, by Justus and Mikhail's laws.

        Parameters
        ----------
        height
            Of this wind, in metres.
        to
            The other height, in metres.

        Returns
        -------
        Weibull
        """
        c = self.c * (to / height) ** speed_dependent_shear(self.c, height)
        return replace(self, k=float(self.k * height_term(height) / height_term(to)), c=float(c))
