"""A wind climate by sector, as WAsP and the Global Wind Atlas give it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from siting.wind.goodness import bin_shares, whole_edges
from siting.wind.weibull import Weibull

_STAND_INS = 200_000


@dataclass(frozen=True, eq=False)
class Histogram:
    """The share of the time in one sector's bins of speed."""

    edges: np.ndarray
    shares: np.ndarray

    @property
    def mean_speed(self) -> float:
        """m/s, with each bin at its middle."""
        return float(self.shares @ (self.edges[1:] + self.edges[:-1]) / 2)


@dataclass(frozen=True, eq=False)
class SectorClimate:
    """Equal sectors, the first centred on `offset` degrees, each with its share of the time and its wind."""

    shares: np.ndarray
    winds: Sequence[Histogram | Weibull]
    offset: float = 0.0

    @classmethod
    def of_series(cls, speeds: np.ndarray, sectors: np.ndarray, count: int, offset: float = 0) -> "SectorClimate":
        """Bin speeds by the centres of their sectors. Calms are shared among the sectors."""
        edges, known = whole_edges(speeds.max()), ~np.isnan(sectors)
        index = np.round((sectors[known] - offset) * count / 360).astype(int)
        calm = (speeds == 0).mean()
        by_sector = [bin_shares(np.sort(speeds[known][index == sector]), edges) * (1 - calm) for sector in range(count)]
        winds = [Histogram(edges, shares + calm * (edges[:-1] == 0)) for shares in by_sector]
        return cls(np.bincount(index, minlength=count) / len(index), winds, offset)

    @property
    def mean_speed(self) -> float:
        """m/s, over all sectors."""
        return float(self.shares @ [wind.mean_speed for wind in self.winds])

    def stand_ins(self) -> pd.DataFrame:
        """Return evenly spaced quantiles, with their directions, which can be analysed like records."""
        parts = []
        for sector, (share, wind) in enumerate(zip(self.shares, self.winds, strict=True)):
            count = round(share * _STAND_INS)
            at = (np.arange(count) + 0.5) / max(count, 1)
            if isinstance(wind, Weibull):
                speeds = wind.c * (-np.log1p(-at)) ** (1 / wind.k)
            else:
                speeds = np.interp(at, np.append(0, np.cumsum(wind.shares)), wind.edges)
            parts.append(
                pd.DataFrame({"speed": speeds, "direction": (self.offset + sector * 360 / len(self.shares)) % 360})
            )
        return pd.concat(parts, ignore_index=True)
