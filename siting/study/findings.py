"""What a run found for one scenario, as its summary, tables and vector layers."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from siting.errors import collect_warnings
from siting.mcda import sensitivity
from siting.mcda.combinations import Combinations
from siting.study import tables
from siting.study.appraisal import supply_curves
from siting.study.plan import Plan
from siting.study.preview import Preview
from siting.study.run import Outcome
from siting.study.scenario import Scenario
from siting.study.summary import summarise


class Vector(NamedTuple):
    """The geometries of the table of the same name."""

    shapes: list[Any]
    crs: str
    kind: str  # Point or MultiPolygon
    colour: str
    label: str = ""  # the column to write on maps


@dataclass
class Findings:
    """Tables and vectors go by their files' names."""

    summary: dict[str, Any]
    tables: dict[str, pd.DataFrame]
    vectors: dict[str, Vector] = field(default_factory=dict)
    preview: Preview | None = None
    combinations: Combinations | None = None


def gather(
    plan: Plan, scenario: Scenario, outcome: Outcome, zones: Vector, warnings: list[str], scratch: Path, workers: int
) -> Findings:
    """Turn a scenario's sums into its findings."""
    region, sums = plan.region, outcome.sums
    columns, details = tables.main_columns(region, scenario, sums), tables.detail_parts(scenario, sums)
    made = {name: tables.by_zone(region, *parts) for name, parts in ({"zones": [columns]} | details).items()}
    found = Findings(summarise(plan, scenario, sums, columns, outcome.rasters), made, {"zones": zones}, outcome.preview)
    found.summary["whole_area"] = {name: [part.iloc[0].to_dict() for part in parts] for name, parts in details.items()}
    with collect_warnings() as own:
        tables.warn_of_gaps(region, scenario, sums)
        if plan.existing:
            made["existing"], found.summary["existing"] = plan.existing.report(
                scenario, sums["whole/ranks"][0], outcome.existing
            )
        found.combinations = outcome.combinations.table()
        _add_sensitivity(plan, scenario, found)
        if scenario.spec.sites or scenario.spec.layout:
            _add_shortlist(plan, scenario, found, scratch, workers)
        if scenario.costs:
            made |= supply_curves(region, sums, made.get("sites"))
    found.summary["warnings"] = warnings + own
    return found


def _add_shortlist(plan: Plan, scenario: Scenario, found: Findings, scratch: Path, workers: int) -> None:
    from siting.study.shortlist import shortlist  # SciPy's image and graph code is slow to import

    made, figures = shortlist(plan, scenario, scratch, workers)
    looks = {"sites": ("MultiPolygon", "#d55e00", "rank"), "turbines": ("Point", "#000000", "")}
    found.vectors |= {
        name: Vector(list(table.pop("geometry")), plan.region.grid.crs, *looks[name]) for name, table in made.items()
    }
    found.tables |= made
    found.summary |= figures


def _add_sensitivity(plan: Plan, scenario: Scenario, found: Findings) -> None:
    spec, table, samples = scenario.spec.sensitivity, found.combinations, scenario.weight_samples
    if spec is None or table is None or samples is None:
        return
    weights = list(scenario.weights.shares.values())
    found.tables["sensitivity_weights"] = sensitivity.one_at_a_time(table, scenario.weights.shares, spec.spread)
    ranges = found.tables["sensitivity_classes"] = sensitivity.class_ranges(table, weights, samples)
    found.summary["sensitivity"] = dict(spec) | {"classes": ranges.to_dict("records")}
    if plan.region.zones:
        ranks = found.tables["sensitivity_zones"] = sensitivity.zone_ranks(table, weights, samples, plan.region.names)
        found.summary["sensitivity"]["same_ranking_share"] = ranks["same_rank_share"].mean()


def side_by_side(findings: list[Findings]) -> dict[str, pd.DataFrame]:
    """Return the tables that compare a study, which comes first, with its scenarios."""
    base = "base"
    while base in findings[0].summary["scenarios"]:
        base = f"({base})"
    by_name = {found.summary["scenario"] or base: found for found in findings}
    columns = {
        f"{name}_{key}": found.tables["zones"][key]
        for key in ("available_km2", "capacity_mw", "energy_gwh", "energy_over_consumption")
        for name, found in by_name.items()
        if key in found.tables["zones"]
    }
    return {
        "scenarios": pd.DataFrame([{"scenario": name} | found.summary["totals"] for name, found in by_name.items()]),
        "zones_by_scenario": pd.DataFrame({"zone": findings[0].tables["zones"]["zone"]} | columns),
    }


def in_words(sites: pd.DataFrame) -> pd.DataFrame:
    """Say what a blank would mean. The GeoPackage keeps these columns as numbers."""
    words = {"lcoe": "no energy", "irr": "none", "payback_years": "never"}
    return sites.assign(
        **{
            name: [word if pd.isna(value) else value for value in sites[name]]
            for name, word in words.items()
            if name in sites
        }
    )
