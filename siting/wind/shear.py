"""How wind speed grows with height."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from siting.errors import InputError

SHEAR_BY_TERRAIN = {"water": 0.10, "grass": 0.15, "shrubs": 0.20, "woods": 0.25, "town": 0.30, "city": 0.40}
ROUGHNESS_BY_TERRAIN = {
    "water": 0.005,
    "grass": 0.03,
    "low-crops": 0.1,
    "tall-crops": 0.25,
    "forest": 0.5,
    "village": 1.0,
    "town": 2.0,
}


def power_law(speed: Any, height: Any, to: Any, shear: Any) -> Any:
    """Carry a speed to another height: v·(to/height)^shear.

    Parameters
    ----------
    speed : float or array
        m/s.
    height
        Of that speed, in metres.
    to : float or array
        The other height, in metres.
    shear : float or array
        The exponent: about 0.10 over water, 0.15 over grass and 0.25 over woods.

    Returns
    -------
    float or array
        m/s.
    """
    return np.multiply(speed, np.power(np.divide(to, height), shear))


def log_law(speed: Any, height: float, to: Any, roughness: Any) -> Any:
    """Carry a speed to another height in neutral air: v·ln(to/z₀)/ln(height/z₀).

    Parameters
    ----------
    speed : float or array
        m/s.
    height
        Of that speed, in metres.
    to : float or array
        The other height, in metres.
    roughness : float or array
        The roughness length z₀ in metres: about 0.03 for grass and 0.5 for forest.

    Returns
    -------
    float or array
        m/s.
    """
    if np.any(np.less_equal(roughness, 0) | np.greater_equal(roughness, min(height, np.min(to)))):
        raise InputError("the roughness must be above 0 and below both heights. Give it in metres, such as 0.03.")
    return np.multiply(speed, np.log(np.divide(to, roughness)) / np.log(np.divide(height, roughness)))


def height_term(height: Any) -> Any:
    """Return 1 − 0.088·ln(h/10), which all of Justus and Mikhail's laws share."""
    return 1 - 0.088 * np.log(np.divide(height, 10))


def speed_dependent_shear(speed: Any, height: Any) -> Any:
    """Return Justus and Mikhail's exponent, (0.37 − 0.088·ln v)/(1 − 0.088·ln(h/10)).

    Parameters
    ----------
    speed : float or array
        m/s, above 0.
    height
        Of that speed, in metres.

    Returns
    -------
    float or array
        The exponent for `power_law`.
    """
    return (0.37 - 0.088 * np.log(speed)) / height_term(height)


def fit_shear(heights: ArrayLike, speeds: ArrayLike) -> tuple[float, float]:
    """Fit both laws to a mast's mean speeds, by least squares.

    Parameters
    ----------
    heights
        Two or more, in metres.
    speeds
        The mean at each, in m/s, over the same times.

    Returns
    -------
    shear : float
        The power law's exponent.
    roughness : float
        The log law's z₀ in metres; NaN if the wind does not grow with height.
    """
    heights, speeds = np.asarray(heights, float), np.asarray(speeds, float)
    if len(set(heights)) < 2 or heights.shape != speeds.shape or not ((heights > 0) & (speeds > 0)).all():
        raise InputError("shear needs a speed above 0 at each of two or more heights.")
    gradient, intercept = np.polyfit(np.log(heights), speeds, 1)
    roughness = math.exp(-intercept / gradient) if gradient > 1e-9 else math.nan
    return float(np.polyfit(np.log(heights), np.log(speeds), 1)[0]), roughness or math.nan
