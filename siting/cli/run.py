"""`siting run`."""

from pathlib import Path
from typing import Annotated, Any

import typer


def run(
    study: Annotated[Path, typer.Argument(metavar="STUDY.yaml", help="The study file.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="DIR", help="The folder for the results. [default: results/STUDY]"),
    ] = None,
    workers: Annotated[int | None, typer.Option(metavar="N", help="Threads. [default: one for each core]")] = None,
    tile_size: Annotated[
        int | None, typer.Option(metavar="N", help="Cells along a tile's side. [default: 512]")
    ] = None,
) -> None:
    """Run a study: maps, tables and a summary."""
    from siting.study.study import load_study

    folder = output or Path("results", study.stem)
    result = load_study(study).run(folder, workers=workers, tile_size=tile_size, progress=True)
    print(_closing_lines(result.summary))
    for name, scenario in result.scenarios.items():
        totals = scenario.summary["totals"]
        energy = f", {_figure(totals['energy_gwh'])} GWh a year" if "energy_gwh" in totals else ""
        print(f"  Scenario {name}: {_figure(totals['available_km2'])} km² available{energy}")
    print(f"Results are in {folder}")


def _figure(value: float) -> str:
    return f"{value:,.{0 if value >= 1000 else 1 if value >= 10 else 2}f}"


def _closing_lines(summary: dict[str, Any]) -> str:
    totals = summary["totals"]
    land = {"Available": totals["available_km2"], "Excluded": totals["excluded_km2"], "No data": totals["no_data_km2"]}
    if "class_5_km2" in totals:
        land = {"Class 4 or 5": totals["class_4_km2"] + totals["class_5_km2"]} | land
    lines = [f"{summary['name']}: {_figure(totals['area_km2'])} km²"]
    lines += [
        f"  {name:<13}{_figure(km2):>12} km²  {100 * km2 / totals['area_km2']:5.1f} %" for name, km2 in land.items()
    ]
    if "energy_gwh" in totals:
        lines.append(f"  {'Capacity':<13}{_figure(totals['capacity_mw']):>12} MW on the available land")
        lines.append(f"  {'Energy':<13}{_figure(totals['energy_gwh']):>12} GWh a year")
    return "\n".join(lines)
