"""One pass over the tiles, from a plan to finished rasters and sums."""

from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from siting._progress import progress_bar
from siting._workers import in_order
from siting.errors import InputError, warn
from siting.geo.grid import Window
from siting.readers.rasters.raster_file import release_rasters
from siting.readers.vectors.osm_pbf import release_extracts
from siting.study.engine.combination_areas import CombinationSums
from siting.study.engine.evaluate import ScenarioTile, TileResult, evaluate_tile
from siting.study.engine.memory import default_tile_shape
from siting.study.engine.workers import Workers
from siting.study.engine.zonal_sums import ZonalSums
from siting.study.layers.class_outlines import traced
from siting.study.layers.feature_outlines import loaded
from siting.study.layers.series import reduced
from siting.study.model.plan import Plan
from siting.study.model.preview import Preview
from siting.writers.geotiff import RasterWriter, Written

MAX_TILE_SIZE = 8192


@dataclass(frozen=True)
class RunSettings:
    """How to run. None of it changes a result."""

    workers: int | None = None
    tile_size: int | None = None
    progress: bool = False
    scheduler: Any = None  # an address, or a distributed.Client

    def __post_init__(self) -> None:
        if self.workers is not None and not 1 <= self.workers <= 1024:
            raise InputError(f"--workers is {self.workers}. Give a number from 1 to 1024.")
        if self.tile_size is not None and not 1 <= self.tile_size <= MAX_TILE_SIZE:
            raise InputError(f"--tile-size is {self.tile_size}. Give a number of cells from 1 to {MAX_TILE_SIZE}.")


@dataclass
class ScenarioTotals:
    """What the pass found for one scenario."""

    sums: ZonalSums
    existing: list[pd.DataFrame] = field(default_factory=list)
    combinations: CombinationSums = field(default_factory=CombinationSums)
    rule_sets: set[int] = field(default_factory=set)
    preview: Preview | None = None
    rasters: dict[str, Written] = field(default_factory=dict)

    def add(self, result: TileResult, found: ScenarioTile) -> None:
        """Take in a tile."""
        self.sums.add(result.zones, found.sums)
        self.rule_sets.update(found.rule_sets)
        if found.existing is not None and (len(found.existing) or not self.existing):
            self.existing.append(found.existing)
        if found.combinations:
            self.combinations.add(found.combinations)
        if self.preview:
            self.preview.add(result.window, found.preview)


def release_inputs() -> None:
    """Close the inputs and free their caches."""
    release_rasters()
    release_extracts()
    traced.clear()
    loaded.clear()
    reduced.cache_clear()


def run_tiles(plan: Plan, folder: Path, settings: RunSettings, workers: Workers) -> list[ScenarioTotals]:
    """Write every scenario's rasters into a folder."""
    grid = plan.region.grid
    writers = {
        scenario.folder + name: RasterWriter(folder / f"{scenario.folder}{name}.tif", grid, raster.band)
        for scenario, rasters in zip(plan.scenarios, plan.rasters, strict=True)
        for name, raster in rasters.items()
    }

    def work(window: Window) -> TileResult:
        in_area = len(plan.region.area.touching(window))
        result = workers.run(evaluate_tile, window) if in_area else TileResult(window)
        for name, writer in writers.items():
            if name in result.rasters:
                writer.add(result.rasters.pop(name))
            else:
                writer.write(window, None)
        return result

    totals = [ScenarioTotals(ZonalSums(len(plan.region.names))) for _ in plan.scenarios]
    totals[0].preview = Preview(plan.preview.rows, plan.preview.cols) if plan.scenarios[0].mapped else None
    with ExitStack() as stack:
        height, width = default_tile_shape(plan, workers.at_once, remote=bool(workers.cluster))
        if settings.tile_size:
            height = width = settings.tile_size
        tiles = -(-grid.height // height) * -(-grid.width // width)
        advance = stack.enter_context(progress_bar(plan.name, tiles, settings.progress))
        results = stack.enter_context(closing(in_order(work, grid.tiles(height, width), workers.at_once)))
        for result in results:
            for total, found in zip(totals, result.scenarios, strict=False):
                total.add(result, found)
            for message in result.warnings:
                warn(message)
            advance()
    if not totals[0].sums:
        raise InputError(
            f"no cell of {grid.cell_size:,.0f} m has its centre in the area. Choose a finer `grid.resolution`."
        )
    for scenario, rasters, total in zip(plan.scenarios, plan.rasters, totals, strict=True):
        for name, raster in rasters.items():
            present = total.rule_sets - {raster.band.nodata}
            total.rasters[name] = writers[scenario.folder + name].finish(
                raster.style, present, cog=scenario.spec.outputs.cog
            )
    return totals
