"""`siting run`."""

import sys
import traceback
from pathlib import Path
from typing import Annotated, Any

import typer

from siting._environment import importing_much
from siting.cli.messages import tell
from siting.cli.options import Changes, option, parse_changes
from siting.errors import SitingError


def run(
    studies: Annotated[list[Path], typer.Argument(metavar="STUDY.yaml...", help="One study file, or several.")],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="DIR",
            help="The folder for the results; for several studies, for their folders. [default: results/STUDY]",
        ),
    ] = None,
    changes: Changes = None,
    workers: Annotated[int | None, option("N", "Threads. [default: one for each core, within 1 GB]")] = None,
    tile_size: Annotated[int | None, option("N", "Cells along a tile's side. [default: 512 to 1024]")] = None,
    scheduler: Annotated[str | None, option("ADDRESS", "A Dask scheduler to compute the tiles on.")] = None,
) -> None:
    """Run studies: maps, tables and a summary. One that fails does not stop the others."""
    with importing_much():
        from siting._compile_ahead import compiling_ahead
        from siting.readers.files import find_files
        from siting.study.study import load_study

    # A Windows shell leaves patterns to the program.
    paths = [
        found
        for path in studies
        for found in (find_files(path, Path(), [".yaml", ".yml"]) if "*" in str(path) else [path])
    ]
    paths, values = list(dict.fromkeys(paths)), parse_changes(changes)
    failures = {}
    for path, name in zip(paths, _folder_names(paths), strict=True):
        folder = output if output and len(paths) == 1 else (output or Path("results")) / name
        try:
            study = load_study(path, values)
            with compiling_ahead(workers):
                result = study.run(folder, workers=workers, tile_size=tile_size, scheduler=scheduler, progress=True)
            _show(result, folder)
        except SitingError as error:
            failures[path] = tell(error)
        except Exception:
            traceback.print_exc()
            failures[path] = 1
    if failures and len(paths) > 1:
        print(f"{len(failures)} of {len(paths)} studies failed: {', '.join(map(str, failures))}", file=sys.stderr)
    raise typer.Exit(min(failures.values(), default=0))


def _folder_names(paths: list[Path]) -> list[str]:
    """The files' own names, with their folders' where that is needed to tell them apart."""
    for names in ([path.stem for path in paths], [f"{path.absolute().parent.name}_{path.stem}" for path in paths]):
        if len({name.casefold() for name in names}) == len(names):
            return names
    return [f"{name}_{number}" for number, name in enumerate(names, 1)]


def _show(result: Any, folder: Path) -> None:
    print(_closing_lines(result.summary))
    for name, scenario in result.scenarios.items():
        totals = scenario.summary["totals"]
        energy = f", {_amount(totals['energy_gwh'], 'GWh')} a year" if "energy_gwh" in totals else ""
        print(f"  Scenario {name}: {_figure(totals['available_km2'])} km² available{energy}")
    to_open = " or ".join(name for name in ("report.html", "study.qgz") if name in result.summary["files"])
    print(f"Results are in {folder}: open {to_open}")


def _figure(value: float) -> str:
    return f"{value:,.{0 if value >= 1000 else 1 if value >= 10 else 2}f}"


def _amount(value: float, unit: str, width: int = 0) -> str:
    from siting.writers.amounts import fitting_unit

    divisor, unit = fitting_unit(value, unit)
    return f"{_figure(value / divisor):>{width}} {unit}"


def _closing_lines(summary: dict[str, Any]) -> str:
    from siting.mcda.scale import class_columns
    from siting.study.report.answer import ground_word, is_gross
    from siting.study.results.result_folder import scale_of

    totals, scale = summary["totals"], scale_of(summary)
    land = {"Available": totals["available_km2"], "Excluded": totals["excluded_km2"], "No data": totals["no_data_km2"]}
    if summary["weights"]:
        land = {f"Class {scale.good_classes}": sum(totals[column] for column in class_columns(scale.good))} | land
    lines = [f"{summary['name']}: {_figure(totals['area_km2'])} km²"]
    lines += [
        f"  {name:<13}{_figure(km2):>12} km²  {100 * km2 / totals['area_km2']:5.1f} %" for name, km2 in land.items()
    ]
    ground = ground_word(summary)
    if "energy_gwh" in totals:
        lines.append(f"  {'Capacity':<13}{_amount(totals['capacity_mw'], 'MW', 12)} on the available {ground}")
        gross = ", gross, before losses" if is_gross(summary) else ""
        lines.append(f"  {'Energy':<13}{_amount(totals['energy_gwh'], 'GWh', 12)} a year{gross}")
    if "economic_gwh" in totals:
        capacity, energy = _amount(totals["economic_mw"], "MW", 12), _amount(totals["economic_gwh"], "GWh")
        lines.append(f"  {'Economic':<13}{capacity} and {energy} a year would pay at the price")
    if sites := summary.get("sites"):
        holding = f", {_amount(sites['capacity_mw'], 'MW')}" if sites.get("capacity_mw") else ""
        lines.append(
            f"  Shortlist: {sites['count']:,} of {sites['found']:,} sites{holding}"
            if sites["count"]
            else "  No site was found"
        )
    if layout := summary.get("layout"):
        lines.append(_layout_line(layout))
    if existing := summary.get("existing", {}).get("count"):
        lines.append(
            f"  Of {existing:,} existing, {summary['existing']['available_share']:.0%} stand on available {ground}"
        )
    if metered := summary.get("metered"):
        scaled = f"; the wind was scaled by {metered['wind_factor']:.2f}" if metered["scaled"] else ""
        lines.append(
            f"  Capacity factor: {metered['metered']:.0%} metered, {metered['predicted']:.0%} predicted{scaled}"
        )
    return "\n".join(lines)


def _layout_line(layout: dict[str, Any]) -> str:
    if not layout["turbines"]:
        return "  No turbine fits"
    line = f"  Layout: {layout['turbines']:,} turbines"
    if "breaking_rules" in layout:
        line += f", {layout['breaking_rules']:,} of them against a rule"
    if layout.get("energy_gain"):
        line += f", moved to gain {100 * layout['energy_gain']:.2f} % of energy"
    return line
