"""The energy and the money of sites, and the supply curves that follow."""

import numpy as np
import pandas as pd

from siting import farm
from siting.errors import warn
from siting.farm.layout import wind_axes
from siting.geo.grid import Grid
from siting.study.cost_steps import Costs
from siting.study.region import Region
from siting.study.scenario import Scenario
from siting.study.sums import Sums
from siting.study.tables import ratio
from siting.wind.resource import HOURS

_GWH_A_MW = HOURS / 1000


def rate_turbines(turbines: pd.DataFrame, scenario: Scenario) -> pd.DataFrame:
    """Give each position its machine, capacity and energy."""
    if scenario.energy is None:
        return turbines
    models = [machine.turbine for machine in scenario.energy.machines]
    turbines = turbines.reindex(columns=dict.fromkeys([*turbines, "turbine", "capacity_factor"]))
    index = np.maximum(turbines["turbine"].to_numpy(int) - 1, 0)
    capacity = np.array([model.rated_power / 1000 for model in models])[index]
    names = np.array([model.name for model in models], object)[index]
    return turbines.assign(
        turbine=names,
        machine=index,
        capacity_mw=capacity,
        energy_gwh=capacity * turbines["capacity_factor"] * _GWH_A_MW,
    )


def apply_wakes(sites: pd.DataFrame, turbines: pd.DataFrame, scenario: Scenario, grid: Grid) -> list[float]:
    """Put each turbine's own wake loss in place of the flat one, and return each site's array efficiency."""
    energy, spec, rose = scenario.energy, scenario.spec, scenario.farms.rose
    assert energy and spec.energy and spec.wakes and rose  # noqa: PT018
    flat, efficiencies = spec.energy.array_efficiency or 1, []
    for site, rows in ((site, turbines.index[turbines["site"] == site]) for site in sites.index):
        points = grid.on_earth(turbines["col"][rows], turbines["row"][rows]).T
        east, north = (
            wind_axes(np.tile(points.mean(axis=0), (2, 1)), np.array([90, 0])) @ (points - points.mean(axis=0)).T
        )
        model = energy.machines[turbines["machine"][rows].mode()[0]].turbine
        wind = rose.with_mean_speed(max(sites["wind_speed"][site], 0.5))
        found = farm.farm_yield(east, north, model, wind, decay=spec.wakes.decay, density=sites["air_density"][site])
        for column in ("capacity_factor", "energy_gwh"):
            turbines.loc[rows, column] *= (found.efficiencies / flat).astype(turbines[column].dtype)
        efficiencies.append(found.efficiencies.mean())
    return efficiencies


def appraise(sites: pd.DataFrame, turbines: pd.DataFrame | None, scenario: Scenario) -> pd.DataFrame:
    """Add capacity and energy, which with a layout are those of the turbines, and the costs."""
    if turbines is not None:
        by_site = turbines.groupby("site")
        totals = {name: by_site[name].sum() for name in ("capacity_mw", "energy_gwh") if name in turbines} | {
            "turbines": by_site.size()
        }
        sites = sites.assign(**{name: values.reindex(sites.index) for name, values in totals.items()})
    if scenario.energy:
        sites = sites.assign(
            capacity_factor=np.nan_to_num(ratio(sites["energy_gwh"], sites["capacity_mw"] * _GWH_A_MW))
        )
    return _with_costs(sites, scenario.costs) if scenario.costs else sites


def _with_costs(sites: pd.DataFrame, costs: Costs) -> pd.DataFrame:
    spec, capacity, energy = costs.spec, sites["capacity_mw"], 1000 * sites["energy_gwh"]
    capital = costs.capital(
        capacity, *(1000 * sites[f"{layer.name}_km"] if layer else 0 for layer in (costs.grid, costs.road))
    )
    running = 1000 * spec.opex_per_kw_year * capacity
    sites = sites.assign(capital=capital, lcoe=farm.lcoe(capital, running, energy.where(energy > 0), costs.charge_rate))
    if spec.price is None:
        return sites
    income = spec.price * energy - running
    pairs = list(zip(capital, income, strict=True))
    value = farm.npv(capital, income, spec.discount_rate, spec.lifetime)
    years = np.array([farm.payback(*pair, spec.lifetime) for pair in pairs], float)
    outcome = np.select(
        [value >= 0, np.isfinite(years)], ["pays", "pays back, but below the discount rate"], "never pays back"
    )
    return sites.assign(
        npv=value,
        irr=np.array([farm.irr(*pair, spec.lifetime) for pair in pairs], float),
        payback_years=years,
        outcome=outcome,
    )


def supply_curves(region: Region, sums: Sums, sites: pd.DataFrame | None) -> dict[str, pd.DataFrame]:
    """Return the curve in all and by zone: of the sites if there is a list of them, else of all available land."""
    amounts = ["capacity_mw", "energy_gwh"]
    if sites is not None:
        whole = by_zone = sites.reindex(columns=["name", "zone", "lcoe", *amounts]).dropna(subset="lcoe")
        if "outcome" in sites and len(sites) and not (sites["outcome"] == "pays").any():
            warn("No site pays at this price.")
    else:
        capacity, energy, cost = np.moveaxis(sums["supply"], 1, 0)
        row, step = np.nonzero(energy > 0)
        steps = pd.DataFrame(
            {
                "lcoe": cost[row, step] / energy[row, step],
                "capacity_mw": capacity[row, step],
                "energy_gwh": energy[row, step] / 1000,
            }
        )
        whole, own = steps[row == 0], row > 0 if region.zones else row == 0
        by_zone = steps[own].assign(zone=np.array(region.names, object)[row[own] - 1])[["zone", "lcoe", *amounts]]
    whole, by_zone = whole.sort_values("lcoe", kind="stable"), by_zone.sort_values(["zone", "lcoe"], kind="stable")
    return {
        "supply_curve": whole.join(whole[amounts].cumsum().add_prefix("cumulative_")),
        "supply_curve_zones": by_zone.join(by_zone.groupby("zone")[amounts].cumsum().add_prefix("cumulative_")),
    }
