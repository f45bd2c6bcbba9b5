"""Wind farms: their wakes and their costs."""

from siting.farm.costs import irr, lcoe, npv, payback, recovery_factor
from siting.farm.wakes import FarmYield, Rose, farm_yield

__all__ = ["FarmYield", "Rose", "farm_yield", "irr", "lcoe", "npv", "payback", "recovery_factor"]
