"""The density of air."""

from typing import Any

import numpy as np

from siting.errors import InputError

STANDARD_DENSITY = 1.225
SCALE_HEIGHT = 8550.0
_GAS_CONSTANT = 287.05


def air_density(altitude: Any = 0.0, *, temperature: Any = None, pressure: Any = None) -> Any:
    """Return the density of dry air, from as much as is known.

    Parameters
    ----------
    altitude : float or array
        Metres above sea level. Alone, it gives 1.225·exp(−z/8550).
    temperature : float or array, optional
        °C. With the altitude, it gives (353.05/T)·exp(−0.034·z/T), for T in kelvin.
    pressure : float or array, optional
        hPa at the site, not reduced to sea level. With the temperature, it gives p/(287.05·T).

    Returns
    -------
    float or array
        kg/m³.
    """
    if temperature is None:
        if pressure is not None:
            raise InputError("density from pressure needs the temperature too. Give both, or the altitude.")
        return STANDARD_DENSITY * np.exp(np.multiply(altitude, -1 / SCALE_HEIGHT))
    kelvin = np.add(temperature, 273.15)
    if np.any(kelvin > 350):
        raise InputError("the temperature is above 76 °C, so it may be in kelvin or °F. Give it in °C.")
    if pressure is None:
        return 353.05 / kelvin * np.exp(np.multiply(altitude, -0.034) / kelvin)
    if np.any(np.less(pressure, 300) | np.greater(pressure, 1200)):
        raise InputError("the pressure is outside 300 to 1,200 hPa, so it may be in Pa, kPa or atm. Give it in hPa.")
    return np.multiply(pressure, 100) / (_GAS_CONSTANT * kelvin)
