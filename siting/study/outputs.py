"""Run a plan into an output folder, and write all that is not a raster."""

from pathlib import Path

from siting._workers import default_workers
from siting.errors import collect_warnings
from siting.study.findings import Findings, Vector, gather, in_words, side_by_side
from siting.study.plan import Plan
from siting.study.report import write_report
from siting.study.run import Outcome, Settings, run_tiles
from siting.study.stored import Stored
from siting.study.summary import provenance
from siting.writers.folder import SUMMARY, files_in, replacing
from siting.writers.qgis import MapLayer, write_project
from siting.writers.tables import plain, write_csv, write_geopackage, write_json

_GROUPS = {
    "suitability": "Suitability",
    "suitability_class": "Suitability",
    "probability": "Suitability",
    "lcoe": "Cost",
    "exclusions": "Exclusions",
    "scores": "Scores",
    "layers": "Layers",
}


def write_results(plan: Plan, study_folder: Path, output: Path, settings: Settings, warnings: list[str]) -> None:
    """Replace the results in `output`. `warnings` holds those of the plan."""
    planned = [
        scenario.folder + name
        for scenario, products in zip(plan.scenarios, plan.products, strict=True)
        for name in ("zones.csv", "zones.gpkg", *(f"{name}.tif" for name in products))
    ]
    with replacing(output, plan.files, [*planned, "study.qgz"]) as folder:
        with collect_warnings() as met:
            outcomes = run_tiles(plan, folder, settings)
        workers = settings.workers if settings.workers and not settings.scheduler else default_workers()
        shared = provenance(plan, study_folder)
        zones = Vector(
            plan.region.shapes(),
            plan.region.features.crs,
            "MultiPolygon",
            "#1c2830",
            "zone" if plan.region.zones else "",
        )
        findings = [
            gather(plan, scenario, outcome, zones, warnings + sorted(met), folder, workers)
            for scenario, outcome in zip(plan.scenarios, outcomes, strict=True)
        ]
        if len(findings) > 1:
            findings[0].tables |= side_by_side(findings)
        write_project(folder / "study.qgz", plan.name, plan.region.grid, _map_layers(plan, findings, outcomes))
        # The study's own summary comes last, since it lists every file.
        for scenario, found in reversed(list(zip(plan.scenarios, findings, strict=True))):
            own = folder / scenario.folder
            found.summary |= shared
            _write_tables(own, found)
            if scenario.spec.outputs.figures or scenario.costs:
                from siting.study.plots import write_figures  # Matplotlib is slow to import

                write_figures(
                    Stored(own, plain(found.summary) | {"files": files_in(own)}), every=scenario.spec.outputs.figures
                )
            if found.preview:
                write_report(own / "report.html", plan, found)
            write_json(own / SUMMARY, found.summary | {"files": files_in(own)})


def _write_tables(folder: Path, found: Findings) -> None:
    for name, table in found.tables.items():
        write_csv(folder / f"{name}.csv", in_words(table) if name == "sites" else table)
    for name, vector in found.vectors.items():
        write_geopackage(folder / f"{name}.gpkg", found.tables[name], vector.shapes, vector.crs, vector.kind)


def _map_layers(plan: Plan, findings: list[Findings], outcomes: list[Outcome]) -> list[MapLayer]:
    """Vectors, then the study's rasters with the main one switched on, then each scenario's."""
    layers = []
    for scenario, found, outcome in zip(plan.scenarios, findings, outcomes, strict=True):
        group = scenario.name and f"Scenario {scenario.name}"
        for name, vector in reversed(found.vectors.items()):
            geometry = vector.kind.removeprefix("Multi")
            title, file = name.capitalize(), f"{scenario.folder}{name}.gpkg"
            layers.append(
                MapLayer(
                    file, title, group or "Places", not group, None, vector.crs, geometry, vector.colour, vector.label
                )
            )
        main = next(
            (
                name
                for name in ("suitability_class", "suitability", "energy_yield", *outcome.rasters)
                if name in outcome.rasters
            ),
            None,
        )
        for name, raster in outcome.rasters.items():
            title = raster.band.description + (
                "" if raster.look.classes or raster.band.unit in ("", "1") else f", {raster.band.unit}"
            )
            own_group = group or _GROUPS.get(name.split("/")[0], "Energy")
            layers.append(
                MapLayer(f"{scenario.folder}{name}.tif", title, own_group, name == main and not group, raster.look)
            )
    return layers
