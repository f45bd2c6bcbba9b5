"""The power in the wind, and the classes that sites are put in."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from siting.wind.air import STANDARD_DENSITY

HOURS = 8760
BETZ_LIMIT = 16 / 27
# Upper limits of wind power classes 1 to 6, in W/m², by height.
_POWER_CLASSES = {
    10: (100, 150, 200, 250, 300, 400),
    50: (200, 300, 400, 500, 600, 800),
    80: (243, 378, 500, 616, 748, 978),
}
# The greatest mean speed that each class of IEC 61400-1 is designed for, in m/s.
IEC_CLASSES = {"III": 7.5, "II": 8.5, "I": 10.0}
_IEC_TURBULENCE = {"C": 0.12, "B": 0.14, "A": 0.16}


def power_density(speeds: ArrayLike, density: float = STANDARD_DENSITY) -> float:
    """Return the measured power density, ½ρ·mean(v³).

    Parameters
    ----------
    speeds
        m/s, calms included. NaN is passed over.
    density
        kg/m³.

    Returns
    -------
    float
        W/m².
    """
    return float(density / 2 * np.nanmean(np.asarray(speeds, float) ** 3))


def power_class_limits(height: float) -> np.ndarray:
    """Return the upper limits of classes 1 to 6 at a height; beyond the table, by the 1/7 law that made it."""
    heights, limits = np.log(list(_POWER_CLASSES)), np.log(list(_POWER_CLASSES.values()))
    within = np.clip(np.log(height), heights[0], heights[-1])
    logs = np.array([np.interp(within, heights, column) for column in limits.T])
    return np.round(np.exp(logs + 3 / 7 * (np.log(height) - within)), 6)


def power_class(power_density: Any, height: float) -> Any:
    """Return the wind power class, from 1 (poor) to 7.

    Parameters
    ----------
    power_density : float or array
        W/m².
    height
        Metres. The classes are defined at 10, 50 and 80 m, and interpolated for other heights.

    Returns
    -------
    int or array
    """
    return np.searchsorted(power_class_limits(height), power_density) + 1


def iec_class(mean_speed: float) -> str:
    """Return the lightest turbine class of IEC 61400-1 that a mean speed allows.

    Parameters
    ----------
    mean_speed
        m/s at the hub. The standard also limits extreme winds, which this does not check.

    Returns
    -------
    str
        ``III``, ``II``, ``I``, or ``S`` for a site that needs a special design.
    """
    return next((name for name, limit in IEC_CLASSES.items() if mean_speed <= limit), "S")


def turbulence_category(representative: float) -> str:
    """Return the IEC category for the 90th-percentile turbulence intensity at 15 m/s."""
    allowed = {name: reference * (0.75 * 15 + 5.6) / 15 for name, reference in _IEC_TURBULENCE.items()}
    return next((name for name, limit in allowed.items() if representative <= limit), "S")
