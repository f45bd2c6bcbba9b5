"""A run from start to end: the pass over the tiles, then each scenario's tables, figures and report."""

from contextlib import ExitStack
from pathlib import Path

from siting.errors import collect_warnings
from siting.study.context.store import Context
from siting.study.engine.tile_pass import RunSettings, run_tiles
from siting.study.engine.workers import workers_for
from siting.study.model.plan import Plan
from siting.study.model.scenario import Scenario
from siting.study.report.field_files import KMZ, WORKBOOK, write_shortlist, write_tables
from siting.study.report.page import write_report
from siting.study.report.qgis_layers import qgis_layers, small_print
from siting.study.report.supply_chart import drawing_of, supply_charts
from siting.study.results.result_folder import ResultFolder
from siting.study.results.scenario_results import (
    ScenarioResults,
    blanks_in_words,
    scenario_results,
    side_by_side,
    zone_outlines,
)
from siting.study.results.summary import provenance
from siting.writers.folder import SUMMARY, files_in, replacing
from siting.writers.qgis import write_project
from siting.writers.tables import plain, write_csv, write_geopackage, write_json


def run_plan(plan: Plan, output: Path, *, study_folder: Path, settings: RunSettings, warnings: list[str]) -> None:
    """Replace the results in `output`. `warnings` holds those of the plan."""
    with replacing(output, plan.files, _planned_files(plan)) as folder:
        with ExitStack() as stack:
            with collect_warnings() as met_since:
                workers = stack.enter_context(
                    workers_for(
                        plan, count=settings.workers, tile_size=settings.tile_size, scheduler=settings.scheduler
                    )
                )
                totals = run_tiles(plan, folder, settings, workers)
                origins = provenance(plan, study_folder, workers.threads)
            zones = zone_outlines(plan.region)
            results = [
                scenario_results(plan, scenario, total, zones=zones, scratch=folder, workers=workers)
                for scenario, total in zip(plan.scenarios, totals, strict=True)
            ]
        for each in results:
            each.summary["warnings"] = [*warnings, *sorted(met_since), *each.summary["warnings"]]
            each.summary |= origins
        if len(results) > 1:
            results[0].tables |= side_by_side(results)
        _write_context_and_project(folder, plan, results)
        # The study's own summary comes last, since it lists every file.
        for scenario, each in zip(reversed(plan.scenarios), reversed(results), strict=True):
            _write_scenario(folder / scenario.folder, plan, scenario, each)


def _write_context_and_project(folder: Path, plan: Plan, results: list[ScenarioResults]) -> None:
    study, grid = results[0], plan.region.grid
    study.context = Context.of(plan, study.preview)
    study.context.write(folder, grid)
    study.summary["left_off_maps"] = study.context.left_off
    layers = qgis_layers(plan.scenarios, results)
    write_project(folder / "study.qgz", plan.name, grid, layers, small_print=small_print(study.summary))


def _planned_files(plan: Plan) -> list[str]:
    names = []
    for scenario, rasters in zip(plan.scenarios, plan.rasters, strict=True):
        own = ["zones.csv", "zones.gpkg", *(f"{name}.tif" for name in rasters)]
        own += ["profiles.csv"] if scenario.spec.profiles else []
        if scenario.reported:
            own += [WORKBOOK, KMZ] if scenario.spec.sites or scenario.spec.layout else [WORKBOOK]
        names += [scenario.folder + name for name in own]
    return [*names, "study.qgz"]


def _write_scenario(folder: Path, plan: Plan, scenario: Scenario, results: ScenarioResults) -> None:
    for name, table in results.tables.items():
        write_csv(folder / f"{name}.csv", blanks_in_words(table) if name == "sites" else table)
    for name, vector in results.vectors.items():
        write_geopackage(folder / f"{name}.gpkg", results.tables[name], vector.shapes, vector.crs, vector.kind)
    _write_figures(folder, scenario, results)
    if scenario.reported:
        write_tables(folder, results)
        write_shortlist(folder, plan.region.grid, results)
        write_report(folder / "report.html", plan, results)
    write_json(folder / SUMMARY, results.summary | {"files": files_in(folder)})


def _write_figures(folder: Path, scenario: Scenario, results: ScenarioResults) -> None:
    every = scenario.spec.outputs.figures
    if every or scenario.metered or (scenario.reported and "profiles" in results.summary):
        from siting.study.report.figures import write_figures  # Matplotlib is slow to import

        write_figures(ResultFolder(folder, plain(results.summary) | {"files": files_in(folder)}), every=every)
    if not every:  # every run with costs has its supply curves
        for name, chart in supply_charts(results.tables, results.summary).items():
            (folder / "figures").mkdir(exist_ok=True)
            (folder / "figures" / f"{name}.png").write_bytes(drawing_of(chart).as_png())
