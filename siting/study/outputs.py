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
        written = [
            _write_tables(plan, scenario, outcome, shapes, folder / scenario.folder, warnings + sorted(met))
            for scenario, outcome in zip(plan.scenarios, outcomes, strict=True)
        ]
        summaries = [summary | shared for summary, _ in written]
        if len(summaries) > 1:
            _write_side_by_side(summaries, [tables["zones"] for _, tables in written], folder)
        # The study's own summary comes last, since it lists every file.
        for scenario, summary in reversed(list(zip(plan.scenarios, summaries, strict=True))):
            own = folder / scenario.folder
            write_json(own / SUMMARY, summary | {"files": files_in(own)})


def _write_tables(
    plan: Plan, scenario: Scenario, outcome: Outcome, shapes: list[Any], folder: Path, warnings: list[str]
) -> tuple[dict[str, Any], dict[str, pd.DataFrame]]:
    """Write one scenario's tables, and return its summary and them."""
    region, sums = plan.region, outcome.sums
    columns, details = tables.main_columns(region, scenario, sums), tables.detail_parts(scenario, sums)
    made = {name: tables.by_zone(region, *parts) for name, parts in ({"zones": [columns]} | details).items()}
    summary = summarise(plan, scenario, sums, columns, outcome.rasters)
    summary["whole_area"] = {name: [part.iloc[0].to_dict() for part in parts] for name, parts in details.items()}
    with collect_warnings() as own:
        tables.warn_of_gaps(region, scenario, sums)
        if plan.existing:
            made["existing"], summary["existing"] = plan.existing.report(
                scenario, sums["whole/ranks"][0], outcome.existing
            )
    for name, table in made.items():
        write_csv(folder / f"{name}.csv", table)
    write_geopackage(folder / "zones.gpkg", made["zones"], shapes, region.features.crs, "MultiPolygon")
    return summary | {"warnings": warnings + own}, made


def _write_side_by_side(summaries: list[dict[str, Any]], zones: list[pd.DataFrame], folder: Path) -> None:
    base = "base"
    while base in summaries[0]["scenarios"]:
        base = f"({base})"
    names = [summary["scenario"] or base for summary in summaries]
    write_csv(
        folder / "scenarios.csv",
        pd.DataFrame([{"scenario": name} | s["totals"] for name, s in zip(names, summaries, strict=True)]),
    )
    columns = {
        f"{name}_{key}": table[key]
        for key in ("available_km2", "capacity_mw", "energy_gwh", "energy_over_consumption")
        for name, table in zip(names, zones, strict=True)
        if key in table
    }
    write_csv(folder / "zones_by_scenario.csv", pd.DataFrame({"zone": zones[0]["zone"]} | columns))
