"""A rotor's power curve under variable speed and pitch control."""

import numpy as np
import pandas as pd

from siting.errors import InputError, warn
from siting.rotor.bem import Rotor
from siting.wind.air import STANDARD_DENSITY


def power_curve(
    rotor: Rotor,
    rated_power: float,
    *,
    min_rpm: float = 0,
    max_rpm: float = np.inf,
    cut_in: float = 3,
    cut_out: float = 25,
    efficiency: float = 1,
) -> pd.DataFrame:
    """Run a rotor at its best tip-speed ratio within its limits of speed, and pitch it to hold the rated power.

    Parameters
    ----------
    rotor
        The blades.
    rated_power
        kW, after the drive train.
    min_rpm, max_rpm
        Turns a minute. Above rated power the rotor is at `max_rpm`; without one, at the speed that first gave it.
    cut_in, cut_out
        m/s.
    efficiency
        The share of the rotor's power that the drive train keeps.

    Returns
    -------
    pandas.DataFrame
        For each half m/s in air of 1.225 kg/m³: `wind_speed`, `power_kw`, `ct`, `thrust_kn`, `rpm`, `pitch_deg`.
    """
    if not (rated_power > 0 and 0 <= min_rpm <= max_rpm > 0 and 0 < cut_in < cut_out <= 45 and 0 < efficiency <= 1):
        raise InputError(
            "give a rated power above 0, rising limits of rpm, a cut-in below a cut-out of at most 45 m/s, and an "
            "efficiency up to 1."
        )
    ratios = np.arange(1, 16, 0.05)
    at_best = rotor.coefficients(ratios)[0]
    if at_best.max() <= 0:
        raise InputError("the rotor gives no power at any speed. Check the sign of its twist, and its polars.")
    speeds = np.append(np.arange(cut_in, cut_out, 0.5), cut_out)
    force = STANDARD_DENSITY / 2 * np.pi * rotor.tip_radius**2 * speeds**2 / 1000
    rpm_per_speed = ratios[at_best.argmax()] / rotor.tip_radius * 30 / np.pi
    if max_rpm == np.inf:
        max_rpm = max(
            rpm_per_speed * (rated_power / (efficiency * at_best.max() * force[0] / cut_in**2)) ** (1 / 3), min_rpm
        )

    def power(rpm: np.ndarray, pitch: np.ndarray) -> np.ndarray:
        return efficiency * force * speeds * rotor.coefficients(rpm * np.pi / 30 * rotor.tip_radius / speeds, pitch)[0]

    rpm, low, high = (
        np.clip(rpm_per_speed * speeds, min_rpm, max_rpm),
        np.zeros(len(speeds)),
        np.full(len(speeds), 60.0),
    )
    regulated = np.maximum.accumulate(power(rpm, low) > rated_power)
    if not regulated.any():
        warn(f"The rotor never reaches {rated_power:,g} kW. Check that this is kW, and the limit of rpm.")
    # A stalled blade gains power at first as it pitches, so the search starts from the last angle that gives enough.
    rpm, angles = np.where(regulated, max_rpm, rpm), np.arange(0, 60, 2.0)[:, None]
    low = (angles * (power(rpm, angles) >= rated_power)).max(axis=0)
    high = low + 2
    for _ in range(18):
        enough = power(rpm, (low + high) / 2) >= rated_power
        low, high = np.where(enough, (low + high) / 2, low), np.where(enough, high, (low + high) / 2)
    pitch = low * regulated
    thrust = np.maximum(rotor.coefficients(rpm * np.pi / 30 * rotor.tip_radius / speeds, pitch)[1], 0)
    columns = {"wind_speed": speeds, "power_kw": np.clip(power(rpm, pitch), 0, rated_power), "ct": thrust}
    return pd.DataFrame(columns | {"thrust_kn": thrust * force, "rpm": rpm, "pitch_deg": pitch})
