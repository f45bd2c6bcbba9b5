"""Wind and what turbines make of it."""

from siting.wind.air import air_density
from siting.wind.turbine import Turbine

__all__ = ["Turbine", "air_density"]
