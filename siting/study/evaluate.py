"""One tile's whole work, as a pure function that a thread or a cluster can run."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from siting.errors import collect_warnings
from siting.geo.grid import Window
from siting.study.plan import Plan
from siting.study.sums import Partial, tile_sums
from siting.study.tile import Tile


@dataclass
class TileResult:
    """All is empty for a tile outside the area."""

    rasters: dict[str, np.ndarray] = field(default_factory=dict)  # by file name, without `.tif`
    zones: list[int] = field(default_factory=list)
    sums: list[Partial] = field(default_factory=list)  # for each scenario
    existing: list[pd.DataFrame] = field(default_factory=list)  # for each scenario, if there are any
    warnings: list[str] = field(default_factory=list)


def evaluate_tile(plan: Plan, window: Window) -> TileResult:
    """Compute every scenario's rasters and sums on one window."""
    tile, result = Tile(plan.region, window), TileResult()
    if not tile.inside.any():
        return result
    with collect_warnings() as result.warnings:
        for scenario, products in zip(plan.scenarios, plan.products, strict=True):
            verdict = scenario.judge(tile)
            result.sums.append(tile_sums(scenario, tile, verdict))
            if plan.existing:
                by_rank, places = plan.existing.on_tile(scenario, tile, verdict)
                result.sums[-1] |= by_rank
                result.existing.append(places)
            for name, product in products.items():
                result.rasters[scenario.folder + name] = product.render(tile, verdict)
    result.zones = tile.partition.zones
    return result
