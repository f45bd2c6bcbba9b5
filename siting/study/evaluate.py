"""One tile's whole work, as a pure function that a thread or a cluster can run."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from siting.errors import collect_warnings
from siting.geo.grid import Window
from siting.study.combinations import Entries, tile_entries
from siting.study.groups import grouped
from siting.study.plan import Plan
from siting.study.scenario import Verdict
from siting.study.sums import Partial, label_sums, value_sums
from siting.study.tile import Tile
from siting.writers.blocks import Encoded, Pyramid


@dataclass
class Share:
    """What a tile adds to one scenario."""

    sums: Partial
    rule_sets: list[int] = field(default_factory=list)  # the values of the exclusion raster
    existing: pd.DataFrame | None = None
    combinations: Entries | None = None
    preview: dict[str, np.ndarray] = field(default_factory=dict)


@dataclass
class TileResult:
    """All is empty for a tile outside the area."""

    window: Window
    rasters: dict[str, Encoded] = field(default_factory=dict)  # by file name, without `.tif`
    zones: list[int] = field(default_factory=list)
    shares: list[Share] = field(default_factory=list)  # for each scenario
    warnings: list[str] = field(default_factory=list)


def evaluate_tile(plan: Plan, window: Window) -> TileResult:
    """Compute every scenario's rasters and sums on one window."""
    whole, tile, result = plan.region.grid.window, Tile(plan.region, window), TileResult(window)
    if not tile.inside.any():
        return result
    encoded: dict[tuple[str, object], Encoded] = {}
    with collect_warnings() as result.warnings:
        groups = grouped(tile, plan.scenarios)
        for scenario, products in zip(plan.scenarios, plan.products, strict=True):
            verdict = Verdict(scenario, tile)
            share = _share(plan, verdict, verdict if groups is tile else Verdict(scenario, groups))
            for name, product in products.items():
                key = name, product.source or scenario
                if key not in encoded:
                    values = product.render(tile, verdict)
                    encoded[key] = Pyramid(whole, product.band).encode(window, values)
                    if name == "exclusions":
                        share.rule_sets = _values_in(values.ravel())
                result.rasters[scenario.folder + name] = encoded[key]
            result.shares.append(share)
    result.zones = tile.partition.zones
    return result


def _values_in(flat: np.ndarray) -> list[int]:
    return pd.unique(np.append(flat[1:][flat[1:] != flat[:-1]], flat[0])).tolist()


def _share(plan: Plan, verdict: Verdict, of_groups: Verdict) -> Share:
    scenario, tile = verdict.scenario, verdict.tile
    share = Share(label_sums(of_groups) | value_sums(verdict))
    if plan.existing:
        by_rank, share.existing = plan.existing.on_tile(scenario, tile, verdict)
        share.sums |= by_rank
    if scenario.criteria and (scenario.reported or scenario.spec.sensitivity):
        share.combinations = tile_entries(of_groups)
    if scenario.reported:
        share.preview = plan.preview.pick(scenario, tile, verdict)
    return share
