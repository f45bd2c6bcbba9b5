"""Wind statistics, and what turbines make of the wind."""

from siting.wind.air import air_density
from siting.wind.estimators import fit_weibull, weibull_from_moments
from siting.wind.goodness import compare_fits
from siting.wind.ranking import rank_turbines
from siting.wind.resource import iec_class, power_class, power_density
from siting.wind.shear import fit_shear, log_law, power_law, speed_dependent_shear
from siting.wind.turbine import Turbine, datasheet_capacity_factor
from siting.wind.weibull import Weibull

__all__ = [
    "Turbine",
    "Weibull",
    "air_density",
    "compare_fits",
    "datasheet_capacity_factor",
    "fit_shear",
    "fit_weibull",
    "iec_class",
    "log_law",
    "power_class",
    "power_density",
    "power_law",
    "rank_turbines",
    "speed_dependent_shear",
    "weibull_from_moments",
]
