"""The tables that a run's sums make."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from siting.errors import listing, warn
from siting.study.region import Region
from siting.study.scenario import EXCLUDED, NO_DATA, Scenario
from siting.study.sums import FACTOR_STEP, YIELD_STEP, Sums
from siting.wind.resource import HOURS, power_class_limits

AVAILABLE = slice(EXCLUDED + 1, NO_DATA)


def ratio(above: np.ndarray, below: np.ndarray) -> np.ndarray:
    """Divide, with NaN where there is nothing to divide by."""
    return above / np.where(below > 0, below, np.nan)


def main_columns(region: Region, scenario: Scenario, sums: Sums) -> pd.DataFrame:
    """Return the columns of `zones.csv`. Row 0 is the whole area, and row n is zone n."""
    area = sums["area"]
    whole, available = area.sum(axis=1), area[:, AVAILABLE].sum(axis=1)
    columns = {
        "area_km2": whole,
        "excluded_km2": area[:, EXCLUDED],
        "no_data_km2": area[:, NO_DATA],
        "available_km2": available,
    }
    if scenario.criteria:
        columns |= {f"class_{score}_km2": area[:, score] for score in range(1, 6)}
    if scenario.energy:
        capacity, energy = sums["capacity"][:, AVAILABLE].sum(axis=1), sums["energy"][:, AVAILABLE].sum(axis=1)
        columns |= {
            "capacity_mw": capacity,
            "energy_gwh": energy / 1000,
            "capacity_factor": ratio(energy, capacity * HOURS),
            "theoretical_gwh": sums["theoretical"][:, 1] / 1000,
            "power_density_w_m2": ratio(sums["power"][:, 1], sums["power"][:, 0]),
        }
        if "economic" in sums:
            columns |= dict(
                zip(("economic_km2", "economic_mw", "economic_gwh"), (sums["economic"] * (1, 1, 0.001)).T, strict=True)
            )
        if region.consumption is not None:
            consumption = np.append(np.nansum(region.consumption), region.consumption)
            # The total compares only those zones whose consumption is known.
            supply = np.append(energy[1:][~np.isnan(region.consumption)].sum(), energy[1:]) / 1000
            columns |= {"consumption_gwh": consumption, "energy_over_consumption": ratio(supply, consumption)}
    return pd.DataFrame(columns | {"available_percent": 100 * ratio(available, whole)})


def by_zone(region: Region, *parts: pd.DataFrame) -> pd.DataFrame:
    """Label the zones' rows of some frames, and interleave them. Without zones, the whole area is the only one."""
    rows = slice(1, None) if region.zones else slice(1)
    labelled = [
        pd.concat([pd.Series(region.names, name="zone"), part[rows].reset_index(drop=True)], axis=1) for part in parts
    ]
    return pd.concat(labelled).sort_index(kind="stable").reset_index(drop=True)


def detail_parts(scenario: Scenario, sums: Sums) -> dict[str, list[pd.DataFrame]]:
    """Return the tables with several rows a zone, by file name, as one frame for each of those rows."""
    parts = {"exclusions": _rules(scenario, sums), "shares": _shares(scenario, sums), "layers": _layers(scenario, sums)}
    parts |= {"turbine_totals": _turbines(scenario, sums), "criteria": _scores(scenario, sums)}
    return {name: frames for name, rows in parts.items() if (frames := [pd.DataFrame(row) for row in rows])}


def _rules(scenario: Scenario, sums: Sums) -> Iterable[dict[str, object]]:
    area = sums["area"].sum(axis=1)
    for index, rule in enumerate(scenario.rules):
        holds, alone = sums["rules"][:, :, index].T
        yield {"rule": rule, "excluded_km2": holds, "left_km2": np.maximum(area - holds, 0), "freed_km2": alone}


def _scores(scenario: Scenario, sums: Sums) -> Iterable[dict[str, object]]:
    for name in scenario.criteria if scenario.reported else ():
        for score, km2 in enumerate(sums[f"scores/{name}"].T, 1):
            yield {"criterion": name, "score": score, "area_km2": km2}


def _shares(scenario: Scenario, sums: Sums) -> Iterable[dict[str, object]]:
    if not scenario.energy:
        return
    area, available = sums["area"].sum(axis=1), sums["area"][:, AVAILABLE].sum(axis=1)
    steps = np.arange(10)
    edges = {"yield": steps * YIELD_STEP, "capacity_factor": steps * FACTOR_STEP}
    edges["power_class"] = np.append(0, power_class_limits(scenario.energy.climate.hub_height))
    for measure, lows in edges.items():
        found = sums[f"shares/{measure}"]
        highs = [*lows[1 : found.shape[1]], np.nan]
        for index, high in enumerate(highs):
            everywhere, free = found[:, index].sum(axis=1), found[:, index, 1]
            yield {
                "measure": measure,
                "bin": index + 1,
                "above": lows[index],
                "up_to": high,
                "area_km2": everywhere,
                "area_percent": 100 * ratio(everywhere, area),
                "available_km2": free,
                "available_percent": 100 * ratio(free, available),
            }


def _layers(scenario: Scenario, sums: Sums) -> Iterable[dict[str, object]]:
    for name in scenario.spec.outputs.statistics:
        for land in ("all", "available"):
            (area, total), least, greatest = (
                sums[f"{part}/{land}/{name}"].T for part in ("total", "least", "greatest")
            )
            extremes = {
                key: np.where(area > 0, values, np.nan) for key, values in (("least", least), ("greatest", greatest))
            }
            yield {
                "layer": name,
                "land": land,
                "unit": scenario.layers[name].unit,
                "mean": ratio(total, area),
                **extremes,
            }


def _turbines(scenario: Scenario, sums: Sums) -> Iterable[dict[str, object]]:
    for index, machine in enumerate(scenario.energy.machines if scenario.energy and "turbines" in sums else ()):
        (area, capacity, energy), best = sums["turbines"][:, index].sum(axis=2).T, sums["turbines"][:, index, :, 1].T
        yield {
            "turbine": machine.turbine.name, "hub_height_m": machine.climate.hub_height, "allowed_km2": area,
            "capacity_mw": capacity, "energy_gwh": energy / 1000, "capacity_factor": ratio(energy, capacity * HOURS),
            "best_km2": best[0], "best_capacity_mw": best[1], "best_energy_gwh": best[2] / 1000,
        }  # fmt: skip


def warn_of_gaps(region: Region, scenario: Scenario, sums: Sums) -> None:
    """Say which layers leave land unjudged, and which zones have no cell."""
    area = sums["area"].sum(axis=1)
    for layer in scenario.used_layers:
        if missing := sums.missing_km2(layer.name):
            warn(
                f"Layer '{layer.name}' has no data on {100 * missing / area[0]:.3g} % of the area ({missing:,.6g} "
                "km²). That land does not count as available. If no data means a value there, give it with `fill`."
            )
    if region.zones and (empty := np.flatnonzero(area[1:] == 0)).size:
        names = listing(region.names[index] for index in empty)
        warn(f"These zones hold no cell's centre, being small or outside the area: {names}.")
