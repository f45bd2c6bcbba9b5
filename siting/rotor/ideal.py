"""What a rotor could be at best."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from siting.errors import InputError
from siting.wind.resource import BETZ_LIMIT


def ideal_blade(
    radii: ArrayLike,
    tip_radius: float,
    tip_speed_ratio: float,
    lift: float,
    angle_of_attack: float = 0,
    blades: int = 3,
) -> pd.DataFrame:
    """Return the best blade with wake rotation and no drag: φ = ⅔·atan(1/λᵣ), chord = 8πr(1 − cos φ)/(B·Cl).

    Parameters
    ----------
    radii, tip_radius
        Metres from the axis.
    tip_speed_ratio
        The one to design for.
    lift, angle_of_attack
        The airfoil's lift coefficient at its design angle, in degrees.
    blades
        How many.

    Returns
    -------
    pandas.DataFrame
        `r_m`, `chord_m`, `twist_deg` and the inflow angle `inflow_deg`.
    """
    r = np.atleast_1d(np.asarray(radii, float))
    if not (min(r.min(), tip_speed_ratio, lift, blades) > 0 and r.max() <= tip_radius):
        raise InputError("radii, tip-speed ratio, lift and blades must be above 0, and no radius beyond the tip.")
    inflow = 2 / 3 * np.arctan(tip_radius / (tip_speed_ratio * r))
    chord = 8 * np.pi * r * (1 - np.cos(inflow)) / (blades * lift)
    return pd.DataFrame(
        {
            "r_m": r,
            "chord_m": chord,
            "twist_deg": np.degrees(inflow) - angle_of_attack,
            "inflow_deg": np.degrees(inflow),
        }
    )


def max_power_coefficient(tip_speed_ratio: Any, lift_to_drag: float, blades: int = 3) -> Any:
    """Return the greatest power coefficient of a real rotor, by Wilson's fit.

    Parameters
    ----------
    tip_speed_ratio : float or array
        The fit holds from 4 to 20.
    lift_to_drag
        The airfoil's ratio; 25 or more.
    blades
        From 1 to 3.

    Returns
    -------
    float or array
    """
    ratio = np.asarray(tip_speed_ratio, float)
    without_drag = BETZ_LIMIT * ratio / (ratio + (1.32 + ((ratio - 8) / 20) ** 2) / blades ** (2 / 3))
    return without_drag - 0.57 * ratio**2 / (lift_to_drag * (ratio + 1 / (2 * blades)))
