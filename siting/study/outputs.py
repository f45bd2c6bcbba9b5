"""Run a plan into an output folder, and write all that is not a raster."""

from pathlib import Path
from typing import Any

import pandas as pd

from siting.errors import collect_warnings
from siting.study import tables
from siting.study.plan import Plan
from siting.study.run import Outcome, Settings, run_tiles
from siting.study.scenario import Scenario
from siting.study.summary import provenance, summarise
from siting.writers.folder import SUMMARY, files_in, replacing
from siting.writers.tables import write_csv, write_geopackage, write_json


def write_results(plan: Plan, study_folder: Path, output: Path, settings: Settings, warnings: list[str]) -> None:
    """Replace the results in `output`. `warnings` holds those of the plan."""
    planned = [
        scenario.folder + name
        for scenario, products in zip(plan.scenarios, plan.products, strict=True)
        for name in ("zones.csv", "zones.gpkg", *(f"{name}.tif" for name in products))
    ]
    with replacing(output, plan.files, planned) as folder:
        with collect_warnings() as met:
            outcomes = run_tiles(plan, folder, settings)
        shared = provenance(plan, study_folder)
        shapes = plan.region.shapes()
        summaries = [
            _write_tables(plan, scenario, outcome, shapes, folder / scenario.folder, warnings + sorted(met)) | shared
            for scenario, outcome in zip(plan.scenarios, outcomes, strict=True)
        ]
        if len(summaries) > 1:
            write_csv(folder / "scenarios.csv", _side_by_side(summaries))
        # The study's own summary comes last, since it lists every file.
        for scenario, summary in reversed(list(zip(plan.scenarios, summaries, strict=True))):
            own = folder / scenario.folder
            write_json(own / SUMMARY, summary | {"files": files_in(own)})


def _write_tables(
    plan: Plan, scenario: Scenario, outcome: Outcome, shapes: list[Any], folder: Path, warnings: list[str]
) -> dict[str, Any]:
    """Write one scenario's tables, and return its summary."""
    region = plan.region
    columns = tables.main_columns(scenario, outcome.sums)
    zones = tables.by_zone(region, columns)
    write_csv(folder / "zones.csv", zones)
    write_geopackage(folder / "zones.gpkg", zones, shapes, region.features.crs, "MultiPolygon")
    with collect_warnings() as own:
        tables.warn_of_gaps(region, scenario, outcome.sums)
    return summarise(plan, scenario, outcome.sums, columns, outcome.rasters) | {"warnings": warnings + own}


def _side_by_side(summaries: list[dict[str, Any]]) -> pd.DataFrame:
    base = "base"
    while base in summaries[0]["scenarios"]:
        base = f"({base})"
    return pd.DataFrame([{"scenario": summary["scenario"] or base} | summary["totals"] for summary in summaries])
