"""The tables that a run's sums make."""

import numpy as np
import pandas as pd

from siting.errors import listing, warn
from siting.study.region import Region
from siting.study.scenario import EXCLUDED, NO_DATA, Scenario
from siting.study.sums import Sums

AVAILABLE = slice(EXCLUDED + 1, NO_DATA)


def main_columns(scenario: Scenario, sums: Sums) -> pd.DataFrame:
    """Return the columns of `zones.csv`. Row 0 is the whole area, and row n is zone n."""
    area = sums["area"]
    available = area[:, AVAILABLE].sum(axis=1)
    columns = {
        "area_km2": area.sum(axis=1),
        "excluded_km2": area[:, EXCLUDED],
        "no_data_km2": area[:, NO_DATA],
        "available_km2": available,
    }
    if scenario.criteria:
        columns |= {f"class_{score}_km2": area[:, score] for score in range(1, 6)}
    if scenario.energy:
        capacity, energy = (sums["capacity"][:, AVAILABLE].sum(axis=1), sums["energy"][:, AVAILABLE].sum(axis=1))
        columns |= {"capacity_mw": capacity, "energy_gwh": energy / 1000}
    return pd.DataFrame(columns)


def by_zone(region: Region, columns: pd.DataFrame) -> pd.DataFrame:
    """Label the zones' rows. Without zones, the whole area is the only one."""
    rows = columns.iloc[1:] if region.zones else columns.iloc[:1]
    return pd.concat([pd.Series(region.names, name="zone"), rows.reset_index(drop=True)], axis=1)


def warn_of_gaps(region: Region, scenario: Scenario, sums: Sums) -> None:
    """Say which layers leave land unjudged, and which zones have no cell."""
    area = sums["area"].sum(axis=1)
    for layer in scenario.used_layers:
        if missing := sums[f"missing/{layer.name}"][0]:
            warn(
                f"Layer '{layer.name}' has no data on {100 * missing / area[0]:.3g} % of the area ({missing:,.6g} "
                "km²). That land does not count as available. If no data means a value there, give it with `fill`."
            )
    if region.zones and (empty := np.flatnonzero(area[1:] == 0)).size:
        names = listing(region.names[index] for index in empty)
        warn(f"These zones hold no cell's centre, being small or outside the area: {names}.")
