"""A turbine's power curve, and its mean output in a Weibull wind."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from siting.errors import InputError
from siting.wind.air import STANDARD_DENSITY


@dataclass(frozen=True, eq=False)
class Turbine:
    """A wind turbine.

    Parameters
    ----------
    name
        What to call it.
    speeds
        Increasing wind speeds at the hub, in m/s. The last one with power is the cut-out.
    power
        kW at each speed, in air of 1.225 kg/m³. It is linear between the speeds, and 0 outside them.
    """

    name: str
    speeds: np.ndarray
    power: np.ndarray

    def __post_init__(self) -> None:
        speeds, power = np.array(self.speeds, float), np.array(self.power, float)
        _check_curve(speeds, power)
        running = slice(np.flatnonzero(power)[-1] + 1)
        object.__setattr__(self, "speeds", speeds[running])
        object.__setattr__(self, "power", power[running])

    @property
    def rated_power(self) -> float:
        """The curve's maximum, in kW."""
        return float(self.power.max())

    @property
    def cut_out(self) -> float:
        """The speed above which the turbine stops, in m/s."""
        return float(self.speeds[-1])

    def _curve_at(self, density: float) -> tuple[np.ndarray, np.ndarray]:
        """True speeds and their power in air of another density. Cut-out stays at its true speed."""
        moved = self.speeds / (density / STANDARD_DENSITY) ** (1 / 3)
        speeds = np.append(moved[moved < self.cut_out], self.cut_out)
        return speeds, np.interp(speeds, moved, self.power, left=0)

    def power_at(self, speed: ArrayLike, density: float = STANDARD_DENSITY) -> Any:
        """Return the power at wind speeds.

        Parameters
        ----------
        speed
            m/s at the hub.
        density
            kg/m³. The curve is read at speed·(density/1.225)^⅓, as IEC 61400-12-1 does for pitch control.

        Returns
        -------
        float or array
            kW.
        """
        return np.interp(np.asarray(speed, float), *self._curve_at(density), left=0, right=0)

    def capacity_factor(self, k: Any, c: Any, density: float = STANDARD_DENSITY) -> Any:
        """Return mean power over rated power in a Weibull wind, before losses, by the exact integral.

        Parameters
        ----------
        k : float or array
            Weibull shape.
        c : float or array
            Weibull scale at the hub, in m/s.
        density
            kg/m³.

        Returns
        -------
        float or array
            From 0 to 1.
        """
        from scipy.special import gamma, gammainc

        speeds, power = self._curve_at(density)
        k, c = np.asarray(k, float)[..., None], np.asarray(c, float)[..., None]
        reduced = (speeds / c) ** k
        # By parts: each straight piece gives its gradient times the integral of the survival function.
        ramps = np.diff(c * gamma(1 + 1 / k) * gammainc(1 / k, reduced)) @ (np.diff(power) / np.diff(speeds))
        jumps = power[0] * np.exp(-reduced[..., 0]) - power[-1] * np.exp(-reduced[..., -1])
        return np.maximum(ramps + jumps, 0) / self.rated_power


def _check_curve(speeds: np.ndarray, power: np.ndarray) -> None:
    if speeds.ndim != 1 or speeds.shape != power.shape or not np.isfinite([speeds, power]).all():
        raise InputError("a power curve needs one power for each speed, and no gaps.")
    if (falls := np.flatnonzero(np.diff(speeds) <= 0)).size:
        raise InputError(
            f"the speeds are not in increasing order: {speeds[falls[0] + 1]:g} follows {speeds[falls[0]]:g}. "
            "Sort the rows, and give each speed once."
        )
    if (negative := np.flatnonzero((power < 0) | (speeds < 0))).size:
        raise InputError(
            f"the curve is negative at {speeds[negative[0]]:g} m/s ({power[negative[0]]:g} kW). "
            "Put 0 where the turbine stands still."
        )
    if not power[1:].any():
        raise InputError("a power curve needs at least two speeds, with some power above 0.")
