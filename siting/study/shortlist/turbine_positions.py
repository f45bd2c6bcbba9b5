"""Turbines for some land, window after window, each keeping clear of those placed before."""

import math
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from siting.errors import InputError
from siting.farm.layout import Spacing, place, wind_axes
from siting.geo.grid import Grid, Window
from siting.study.model.plan import Plan
from siting.study.shortlist.turbine_spots import BuildingLand, SpotLattice

MAX_TURBINES = 3_000_000
_SAME_TOWER = 15  # metres


class _Placed(NamedTuple):
    """One window's turbines."""

    table: pd.DataFrame
    places: np.ndarray  # rows as `on_earth` gives, and then `row` and `col`


def existing_turbines(plan: Plan) -> pd.DataFrame:
    """Return their `row` and `col` on the grid."""
    return plan.existing.turbine_cells(plan.region.grid) if plan.existing else pd.DataFrame({"row": [], "col": []})


def on_earth(grid: Grid, turbines: pd.DataFrame) -> np.ndarray:
    """Return each turbine's Earth-centred place and wind axis, shaped (n, 6). Without a `direction`, it has no axis."""
    points = grid.on_earth(turbines["col"], turbines["row"]).T
    return np.hstack([points, wind_axes(points, turbines.reindex(columns=["direction"])["direction"].to_numpy(float))])


def repeats(grid: Grid, turbines: pd.DataFrame) -> np.ndarray:
    """Return True for turbines that stand on the place of an earlier one."""
    points = np.nan_to_num(grid.on_earth(turbines["col"], turbines["row"]).T, posinf=0, neginf=0)
    pairs = KDTree(points).query_pairs(_SAME_TOWER, output_type="ndarray")
    return np.isin(np.arange(len(turbines)), pairs[:, 1])


def lay_out(land: BuildingLand, standing: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each new turbine: its `site`, its `row` and `col` on the grid, and its cell's values."""
    spacing, grid = land.spacing, land.plan.region.grid
    if land.km2 * 1e6 / (spacing.along * spacing.across) > MAX_TURBINES:
        raise InputError(
            f"the layout would pass the limit of {MAX_TURBINES:,} turbines. "
            "Narrow it with `sites`, or widen the spacing."
        )
    before = np.column_stack([on_earth(grid, standing), standing["row"], standing["col"]])
    placed: dict[Window, Future[_Placed]] = {}
    with ThreadPoolExecutor(land.workers, "siting") as pool:
        running: set[Future[_Placed]] = set()
        for spots in land.lattices():
            around = spots.window.grown(math.ceil(max(spacing) / spots.shortest_step) + spots.pitch.stride)
            neighbours = [earlier for window, earlier in placed.items() if window.overlap(around)]
            placed[spots.window] = pool.submit(_place_beside, neighbours, spots, before, spacing)
            running.add(placed[spots.window])
            if len(running) > land.workers:  # each holds its spots in memory
                running = wait(running, return_when=FIRST_COMPLETED).not_done
    tables = [each.result().table for each in placed.values()]
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame({"site": [], "row": [], "col": []})


def _place_beside(
    neighbours: list[Future[_Placed]], spots: SpotLattice, before: np.ndarray, spacing: Spacing
) -> _Placed:
    """Waiting for the earlier windows that are near gives the same turbines as taking all in turn."""
    near = np.vstack([before, *(each.result().places for each in neighbours)])
    taken = _take(spots, near[spots.within(max(spacing), near[:, 6], near[:, 7])], spacing)
    table = pd.DataFrame({name: values[taken] for name, values in spots.columns.items()})
    return _Placed(table, places=np.column_stack([spots.earth[taken], table["row"], table["col"]]))


def _take(spots: SpotLattice, near: np.ndarray, spacing: Spacing) -> np.ndarray:
    """True for the spots that get a turbine. `near` has the places of those that stand already."""
    columns, (stride, split, effort) = spots.columns, spots.pitch
    worth = columns.get("capacity_factor", columns.get("suitability", 1))
    merit = np.where(columns["site"] > 0, worth + 1e-3, 0).astype(float)
    standing = np.column_stack([near[:, :6], *spots.steps_to(near[:, 6], near[:, 7])])
    reach = math.ceil(max(spacing) / spots.shortest_step * split / stride) + (stride > 1)
    return place(spots.earth, merit, standing, spacing, reach=reach, effort=effort)
