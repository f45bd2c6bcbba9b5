"""Maps and charts of a finished result."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyogrio
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap, to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from siting.errors import InputError, suggest
from siting.geo.graticule import graticule
from siting.geo.grid import Grid
from siting.geo.paths import outlines
from siting.mcda.scoring import CLASS_NAMES
from siting.study.stored import Stored
from siting.writers.charts import BLUE, ORANGE, PALE, as_png, blank_figure, chart, house_style
from siting.writers.styles import SCORES

_IN_FIGURES = (
    "suitability_class",
    "suitability",
    "exclusions",
    "energy_yield",
    "wind_speed",
    "power_density",
    "capacity_factor",
    "probability",
    "lcoe",
)


def charts_of(result: Stored) -> dict[str, Callable[[Stored], Figure]]:
    """Return the charts that a result has the figures for."""
    summary = result.summary
    known = {
        "classes": (_classes, summary["weights"]),
        "weights": (_weights, summary["weights"]),
        "rules": (_rules, summary["excluded_km2_by_rule"]),
    }
    known |= {"zones": (_zones, True), "sensitivity": (_sensitivity, summary.get("sensitivity"))}
    costed = "supply_curve.csv" in summary["files"]
    known |= {
        "supply_curve": (_supply, costed),
        "supply_curve_zones": (_supply_by_zone, costed and len(result.zones) > 1),
    }
    return {name: draw for name, (draw, possible) in known.items() if possible}


def draw(result: Stored, name: str | None) -> Figure:
    """Return a raster's map or a chart; by default, the main one."""
    rasters, charts = result.summary["rasters"], charts_of(result)
    name = name or next(
        name
        for name in ("suitability_class", "suitability", "energy_yield", *rasters, "zones")
        if name in rasters or name in charts
    )
    if name not in rasters and name not in charts:
        raise InputError(f"{result.folder} has no raster or chart '{name}'. {suggest(name, [*rasters, *charts])}")
    with house_style():
        return _map(result, name) if name in rasters else charts[name](result)


def write_figures(result: Stored, *, every: bool) -> None:
    """Write the supply curves; or with `every`, all charts, the main maps and each criterion's."""
    maps = [name for name in result.summary["rasters"] if name in _IN_FIGURES or name.startswith("scores/")]
    (result.folder / "figures").mkdir()
    for name in (name for name in [*maps, *charts_of(result)] if every or name.startswith("supply_curve")):
        with house_style():
            (result.folder / "figures" / f"{name.replace('/', '_')}.png").write_bytes(as_png(draw(result, name), 300))


def _map(result: Stored, name: str) -> Figure:
    grid, facts, values = result._grid, result.summary["rasters"][name], result.raster(name, max_size=1500)
    look, extent = facts["look"], (0, grid.width, grid.height, 0)
    figure = blank_figure(6.4, float(np.clip(5.4 * grid.height / grid.width, 2.5, 7)) + 1.2)
    axes = figure.add_subplot(title=facts["description"].split(" (")[0])
    keys = look["entries"] if look["classes"] else list(filter(None, [look["zero"]]))
    colours = np.zeros((*values.shape, 4), np.uint8)
    for value, colour, _ in keys:
        colours[values == value] = np.multiply(to_rgba(colour), 255)
    if not look["classes"]:
        stops = look["entries"]
        ramp = LinearSegmentedColormap.from_list(name, [colour for _, colour, _ in stops])
        image = axes.imshow(values, ramp, vmin=stops[0][0], vmax=stops[-1][0], extent=extent, interpolation="nearest")
        figure.colorbar(image, shrink=0.7, label="" if facts["unit"] == "1" else facts["unit"])
    axes.imshow(colours, extent=extent, interpolation="nearest")
    # Land under several rules has the colour of the first, so single rules make a whole legend.
    shown = [entry for entry in keys if name != "exclusions" or entry[0].bit_count() < 2][:24]
    if shown:
        handles = [Patch(facecolor=colour, edgecolor="#888", linewidth=0.4) for _, colour, _ in shown]
        figure.legend(handles, [label for *_, label in shown], loc="outside lower center", ncols=3)
    for file, colour in (("zones.gpkg", "#1c2830"), ("sites.gpkg", ORANGE)):
        if file in result.summary["files"]:
            _draw_outlines(axes, grid, pyogrio.read_dataframe(result.folder / file, columns=[]), colour)
    _draw_frame(axes, grid)
    return figure


def _draw_outlines(axes: Axes, grid: Grid, frame: Any, colour: str) -> None:
    crs = frame.crs.to_wkt()
    paths = outlines(np.array(frame.geometry.array, object)).densified(crs, 100 * grid.tolerance)
    points = np.column_stack(grid.locate(paths.xy[:, 0], paths.xy[:, 1], crs))
    axes.add_collection(
        LineCollection(np.split(points, np.flatnonzero(np.diff(paths.path)) + 1), colors=colour, linewidths=0.5)
    )


def _draw_frame(axes: Axes, grid: Grid) -> None:
    """A graticule, labelled where it meets the bottom and the left, and a scale bar."""
    axes.grid(False)
    axes.spines[:].set_visible(True)
    ticks: tuple[dict[float, str], dict[float, str]] = ({}, {})
    for line in graticule(grid):
        axes.plot(*line.cells.T, color="#1c2830", alpha=0.2, linewidth=0.4)
        along, edge = (0, grid.height) if line.meridian else (1, 0)
        ticks[along][line.cells[np.argmin(np.abs(line.cells[:, 1 - along] - edge)), along]] = line.label
    axes.set_xticks(list(ticks[0]), list(ticks[0].values()), fontsize="small")
    axes.set_yticks(list(ticks[1]), list(ticks[1].values()), fontsize="small")
    axes.set(xlim=(0, grid.width), ylim=(grid.height, 0))
    rough = grid.width * grid.cell_size / 4
    metres = max(
        step * 10 ** np.floor(np.log10(rough)) for step in (1, 2, 5) if step * 10 ** np.floor(np.log10(rough)) <= rough
    )
    axes.plot(
        [0.03, 0.03 + metres / grid.cell_size / grid.width],
        [0.03, 0.03],
        "k",
        linewidth=2.5,
        solid_capstyle="butt",
        transform=axes.transAxes,
    )
    label = f"{metres / 1000:,g} km" if metres >= 1000 else f"{metres:g} m"
    axes.text(
        0.03, 0.05, label, transform=axes.transAxes, fontsize="small", bbox={"color": "white", "alpha": 0.7, "pad": 1}
    )


def _bars(
    title: str, unit: str, values: dict[str, float], colours: Any = BLUE, form: str = "{:,.0f}"
) -> tuple[Figure, Axes]:
    figure, axes = chart(title, unit, "")
    figure.set_figheight(1.3 + 0.32 * len(values))
    bars = axes.barh(
        range(len(values)),
        list(values.values()),
        color=colours,
        edgecolor="#56656f",
        linewidth=0.4,
        tick_label=list(values),
    )
    axes.bar_label(bars, fmt=form, padding=3, fontsize="small")
    axes.xaxis.set_major_formatter("{x:,.10g}")
    axes.margins(x=0.15)
    axes.grid(False, axis="y")
    axes.invert_yaxis()
    return figure, axes


def _classes(result: Stored) -> Figure:
    areas = {
        f"{score} {CLASS_NAMES[score - 1]}": result.summary["totals"][f"class_{score}_km2"] for score in range(5, 0, -1)
    }
    return _bars("Available land by class", "km²", areas, SCORES[::-1])[0]


def _weights(result: Stored) -> Figure:
    return _bars(
        "Weights", "%", {name: 100 * share for name, share in result.summary["weights"].items()}, form="{:.1f}"
    )[0]


def _rules(result: Stored) -> Figure:
    rows = result.summary["whole_area"]["exclusions"]
    figure, axes = _bars("What each rule excludes", "km²", {row["rule"]: row["excluded_km2"] for row in rows}, PALE)
    axes.barh(range(len(rows)), [row["freed_km2"] for row in rows], color=BLUE, label="by this rule alone")
    figure.legend(loc="outside lower right")
    return figure


def _zones(result: Stored) -> Figure:
    column, title, unit = (
        ("energy_gwh", "Energy on available land", "GWh a year")
        if "energy_gwh" in result.zones
        else ("available_km2", "Available land", "km²")
    )
    largest = result.zones.set_index("zone")[column].nlargest(25)
    return _bars(title + (", 25 largest zones" if len(result.zones) > 25 else ""), unit, largest.to_dict())[0]


def _sensitivity(result: Stored) -> Figure:
    figure, axes = chart("Each weight changed alone", "Change of the weight (%)", "Land of class 4 or 5 (km²)")
    for index, (name, rows) in enumerate(result.table("sensitivity_weights").groupby("criterion", sort=False)):
        axes.plot(
            rows["change_percent"],
            rows["class_4_km2"] + rows["class_5_km2"],
            marker="osD^v<>"[index % 7],
            markersize=4,
            label=name,
        )
    axes.yaxis.set_major_formatter("{x:,.10g}")
    figure.legend(loc="outside right center")
    return figure


def _curves(result: Stored, title: str, curves: dict[str, Any]) -> Figure:
    figure, axes = chart(title, "Cumulative energy (GWh a year)", "Levelised cost (per MWh)")
    costs = result.table("supply_curve")["lcoe"]
    for index, (name, rows) in enumerate(curves.items()):
        if len(rows):
            axes.stairs(
                rows["lcoe"],
                np.append(0, rows["cumulative_energy_gwh"]),
                baseline=None,
                label=name or None,
                linewidth=1.6,
                linestyle="--" if index > 6 else "-",
            )
    price = result.summary["study"]["costs"].get("price")
    if price is not None:
        axes.axhline(price, color="#56656f", linestyle=":", label="price")
    axes.set(xlim=(0, None), ylim=(0, 1.15 * max(min(costs.max(), 4 * costs.min()) if len(costs) else 1, price or 0)))
    axes.xaxis.set_major_formatter("{x:,.10g}")
    if axes.get_legend_handles_labels()[1]:
        figure.legend(loc="outside right center")
    return figure


def _supply(result: Stored) -> Figure:
    return _curves(result, "Supply curve", {"": result.table("supply_curve")})


def _supply_by_zone(result: Stored) -> Figure:
    groups = result.table("supply_curve_zones").groupby("zone")
    largest = groups["energy_gwh"].sum().sort_values(ascending=False).index[:10]
    return _curves(
        result,
        "Supply curve by zone" + (", the ten largest" if len(groups) > 10 else ""),
        {name: groups.get_group(name) for name in largest},
    )
