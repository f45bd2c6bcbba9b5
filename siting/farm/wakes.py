"""A farm's yield with wakes, by PyWake's Jensen model."""

from dataclasses import dataclass, replace
from typing import NamedTuple
from warnings import catch_warnings

import numpy as np
from numpy.typing import ArrayLike

from siting._extras import import_extra
from siting.errors import InputError, warn
from siting.wind.air import STANDARD_DENSITY
from siting.wind.turbine import Turbine
from siting.wind.weibull import Weibull


@dataclass(frozen=True, eq=False)
class Rose:
    """The wind in equal sectors, clockwise from one that is centred on north.

    Parameters
    ----------
    frequency
        Each sector's share of the time, on any scale.
    k, c
        Each sector's Weibull shape, and scale in m/s.
    """

    frequency: np.ndarray
    k: np.ndarray
    c: np.ndarray

    def __post_init__(self) -> None:
        frequency, k, c = (np.array(values, float) for values in (self.frequency, self.k, self.c))
        if not (
            frequency.ndim == 1
            and frequency.shape == k.shape == c.shape
            and (frequency >= 0).all()
            and frequency.sum() > 0
        ):
            raise InputError("a rose needs a frequency, k and c for each sector, with some frequency above 0.")
        for name, values in (("frequency", frequency / frequency.sum()), ("k", k), ("c", c)):
            object.__setattr__(self, name, values)
        self._winds()

    def _winds(self) -> list[Weibull]:
        return [Weibull(k, c) for k, c in zip(self.k, self.c, strict=True)]

    @property
    def prevailing_direction(self) -> float:
        """Degrees from north of the sector that brings most energy."""
        return float(np.argmax(self.frequency * [wind.power_density() for wind in self._winds()]) * 360 / len(self.k))

    def with_mean_speed(self, speed: float) -> "Rose":
        """Return the rose with all its speeds scaled to a mean in m/s."""
        return replace(self, c=self.c * speed / (self.frequency @ [wind.mean_speed for wind in self._winds()]))


class FarmYield(NamedTuple):
    """GWh a year, without wakes and with them, and each turbine's share kept."""

    gross_gwh: float
    net_gwh: float
    efficiencies: np.ndarray


def farm_yield(
    x: ArrayLike, y: ArrayLike, turbine: Turbine, rose: Rose, *, decay: float = 0.075, density: float = STANDARD_DENSITY
) -> FarmYield:
    """Work out a farm's yield by Jensen's model, with momentum induction, area overlap and root-sum-square.

    It needs the extra ``wakes``. Directions go in steps of 1°, each with its nearest sector's wind.

    Parameters
    ----------
    x, y
        The turbines' places in metres, east and north.
    turbine
        With its `rotor_diameter`. Without a `thrust` curve, a generic one stands in, with a warning.
    rose
        The wind at the hub.
    decay
        How fast a wake widens: about 0.075 on land and 0.05 at sea.
    density
        Of the air, in kg/m³.

    Returns
    -------
    FarmYield
    """
    if turbine.rotor_diameter is None:
        raise InputError(f"wakes need the rotor of the {turbine.name}. Give its `rotor_diameter`.")
    if turbine.thrust is None:
        warn(f"The {turbine.name} has no thrust curve, so a generic one stands in for its wakes.")
    speeds = np.arange(np.floor(turbine.speeds[0]), turbine.cut_out + 0.5).clip(min=1)
    speeds = np.unique(speeds[speeds <= turbine.cut_out])
    # Frohboese and Schmuck's rule of thumb, 3.5·(2v − 3.5)/v², which is about 7/v in strong wind.
    generic = np.clip(3.5 * (2 * speeds - 3.5) / speeds**2, 0, 0.85)
    thrust = generic if turbine.thrust is None else np.interp(speeds, turbine.speeds, turbine.thrust)
    with catch_warnings(action="ignore"):
        import_extra("py_wake", "wakes", "a wake model")
        from py_wake.deficit_models.noj import NOJDeficit
        from py_wake.deficit_models.utils import ct2a_mom1d
        from py_wake.site import UniformWeibullSite
        from py_wake.superposition_models import SquaredSum
        from py_wake.wind_farm_models import PropagateDownwind
        from py_wake.wind_turbines import WindTurbine
        from py_wake.wind_turbines.power_ct_functions import PowerCtTabular

        curve = PowerCtTabular(speeds, turbine.power_at(speeds, density), "kW", thrust)
        machine = WindTurbine(turbine.name, turbine.rotor_diameter, turbine.hub_height or turbine.rotor_diameter, curve)
        site = UniformWeibullSite(rose.frequency, rose.c, rose.k, ti=0.1, interp_method="nearest")
        model = PropagateDownwind(site, machine, NOJDeficit(ct2a=ct2a_mom1d, k=decay), superpositionModel=SquaredSum())
        east, north = np.asarray(x, float), np.asarray(y, float)
        flow = model(
            east,
            north,
            wd=np.arange(360),
            ws=speeds,
            wd_chunks=len(east) ** 2 // 20_000 + 1 if len(east) < 2000 else 180,
        )
        net, gross = (flow.aep(with_wake_loss=wakes).sum(["wd", "ws"]).to_numpy() for wakes in (True, False))
    return FarmYield(float(gross.sum()), float(net.sum()), net / np.maximum(gross, 1e-300))
