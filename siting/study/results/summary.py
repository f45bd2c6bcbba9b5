"""`summary.json`: the headline figures, and all that is needed to repeat a run."""

import platform
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
import pyproj
import rasterio

from siting._version import FORMAT_VERSION, __version__
from siting._workers import in_order
from siting.readers.credits import credits_for
from siting.readers.files import fingerprint
from siting.study.engine.zonal_sums import ZonalSums
from siting.study.layers.from_stations import StationLayer
from siting.study.model.plan import Plan
from siting.study.model.scenario import Scenario
from siting.wind.ranking import facts_of
from siting.writers.geotiff import Written


def provenance(plan: Plan, folder: Path, threads: int) -> dict[str, Any]:
    """Return the inputs' fingerprints, their account, their credits, and the versions of the programs."""
    names = (path.relative_to(folder) if path.is_relative_to(folder) else path for path in plan.files)
    versions = {"siting": __version__, "python": platform.python_version()}
    versions |= {"gdal": rasterio.__gdal_version__, "proj": pyproj.proj_version_str}
    fingerprints = in_order(fingerprint, plan.files, threads)
    return {
        "inputs": {name.as_posix(): found for name, found in zip(names, fingerprints, strict=True)},
        "sources": {keys: each.as_data(folder) for keys, each in plan.accounts.items()},
        "credits": credits_for(plan.files),
        "versions": versions | {name: version(name) for name in ("numpy", "numba", "rasterio", "shapely")},
    }


def _raster_facts(raster: Written) -> dict[str, Any]:
    facts = {"description": raster.band.description, "unit": raster.band.unit, "look": raster.look._asdict()}
    return facts | (raster.statistics._asdict() if raster.statistics else {"cells": 0})


def _suitability_facts(scenario: Scenario) -> dict[str, Any]:
    scale = scenario.scale
    return {
        "scale": [scale.low, scale.high],
        "overlay": scenario.decision_rule.overlay,
        "class_breaks": list(scale.breaks) or None,
        "class_names": list(scale.names) or None,
        "good_classes": list(scale.good),
        "excluded_value": scale.excluded,
    }


def summarise(
    plan: Plan, scenario: Scenario, *, sums: ZonalSums, columns: pd.DataFrame, rasters: dict[str, Written]
) -> dict[str, Any]:
    """Return one scenario's figures."""
    grid = plan.region.grid
    machines = scenario.energy.machines if scenario.energy else ()
    return {
        "format_version": FORMAT_VERSION,
        "name": plan.name,
        "scenario": scenario.name,
        "totals": columns.iloc[0].to_dict(),
        "excluded_km2_by_rule": dict(zip(scenario.rules, sums["rules"][0, 0], strict=True)),
        "no_data_km2_by_layer": {layer.name: sums.missing_km2(layer.name) for layer in scenario.used_layers},
        **({"limits": limits} if (limits := scenario.worked_out_limits) else {}),
        **({"suitability": _suitability_facts(scenario)} if scenario.spec.suitability else {}),
        "weights": scenario.weights.shares,
        "consistency_ratio": scenario.weights.consistency_ratio,
        "matrices": scenario.weights.matrices,
        "cross_validation": {
            name: layer.validation for name, layer in scenario.layers.items() if isinstance(layer, StationLayer)
        },
        "turbines": [facts_of(each.turbine) | {"hub_height_m": each.climate.hub_height} for each in machines],
        "scenarios": [other.name for other in plan.scenarios[1:]] if scenario.name is None else [],
        "grid": {"crs": grid.crs, "width": grid.width, "height": grid.height, "transform": grid.transform[:6]},
        "layers": {name: layer.describe() for name, layer in scenario.layers.items()},
        "rasters": {name: _raster_facts(raster) for name, raster in rasters.items()},
        "study": scenario.spec.model_dump(exclude_none=True, warnings=False),
    }
