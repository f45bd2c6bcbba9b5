"""Which turbine suits a site."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from siting.errors import InputError, suggest
from siting.wind.air import air_density
from siting.wind.resource import HOURS, iec_class
from siting.wind.shear import power_law
from siting.wind.turbine import Turbine
from siting.wind.weibull import Weibull

# Each criterion's column, and whether more is better.
CRITERIA = {
    "yield": ("yield_mwh", True),
    "capacity_factor": ("capacity_factor", True),
    "iec_class": ("iec_fit", True),
    "cut_in": ("cut_in", False),
    "rated_speed": ("rated_speed", False),
    "hub_height": ("hub_height_m", False),
}


def facts_of(turbine: Turbine) -> dict[str, object]:
    """Return a turbine's row in a table."""
    sizes = {
        "rated_kw": turbine.rated_power,
        "rotor_diameter_m": turbine.rotor_diameter,
        "hub_height_m": turbine.hub_height,
    }
    speeds = {"cut_in": turbine.cut_in, "rated_speed": turbine.rated_speed, "cut_out": turbine.cut_out}
    return {"turbine": turbine.name, **sizes, "iec_class": turbine.iec_class, **speeds}


def rank_turbines(
    turbines: Iterable[Turbine],
    wind: Weibull,
    *,
    height: float | None = None,
    shear: float = 1 / 7,
    elevation: float = 0,
    hub_height: float | None = None,
    weights: Mapping[str, float] | None = None,
) -> pd.DataFrame:
    """Rank turbines for one site.

    Parameters
    ----------
    turbines
        Those to compare.
    wind
        The site's wind.
    height
        Of that wind, in metres. Without it, the wind is taken to be that at every hub.
    shear
        The power law's exponent, from `height` to each hub.
    elevation
        Metres above sea level.
    hub_height
        Metres, for all turbines in place of their own.
    weights
        By criterion: ``yield``, ``capacity_factor`` and ``iec_class``, which weigh the same by default, and
        ``cut_in``, ``rated_speed`` and ``hub_height``, where less is better.

    Returns
    -------
    pandas.DataFrame
        Best first, with `yield_mwh` a year and `capacity_factor`, both before losses. Each criterion counts as a
        share of the best turbine's; `iec_class` counts 1 for the site's own class, and ½ for a heavier or unknown
        one. Turbines too light for the site are not `allowed`, and come last.
    """
    weights = weights or dict.fromkeys(list(CRITERIA)[:3], 1)
    for name in weights:
        if name not in CRITERIA:
            raise InputError(f"'{name}' is not a criterion for turbines. {suggest(name, CRITERIA)}")
    if min(weights.values()) < 0 or not sum(weights.values()) > 0:
        raise InputError("weights cannot be negative, or all 0.")
    rows = []
    for turbine in turbines:
        hub = hub_height or turbine.hub_height or height
        gain = power_law(1, height, hub, shear) if height else 1
        speed, density = wind.mean_speed * gain, air_density(elevation + (hub or 0))
        factor = (1 - wind.calm_share) * float(turbine.capacity_factor(wind.k, wind.c * gain, density))
        allowed = bool(turbine.allows(speed))
        row = {
            "hub_height_m": hub,
            "mean_speed": speed,
            "capacity_factor": factor,
            "yield_mwh": factor * turbine.rated_power * HOURS / 1000,
        }
        fit = allowed * (1 if turbine.iec_class == iec_class(speed) else 0.5)
        rows.append(facts_of(turbine) | row | {"site_class": iec_class(speed), "allowed": allowed, "iec_fit": fit})
    if not rows:
        raise InputError("there are no turbines to rank. Give at least one.")
    table = pd.DataFrame(rows).assign(score=0.0)
    for name, weight in weights.items():
        column, more_is_better = CRITERIA[name]
        values = table[column].astype(float) + 1e-9
        shares = values / values.max() if more_is_better else values.min() / values
        table["score"] += weight / sum(weights.values()) * shares.fillna(0)
    table = table.sort_values(["allowed", "score"], ascending=False, kind="stable", ignore_index=True).drop(
        columns="iec_fit"
    )
    table.insert(0, "rank", np.arange(1, len(table) + 1))
    return table
