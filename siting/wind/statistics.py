"""Tables of a wind series, which is a frame with a `speed` column and times as its index."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from siting.errors import InputError
from siting.wind.estimators import fit_weibull
from siting.wind.goodness import compare_fits
from siting.wind.quality import DAY, HOUR, MONTH
from siting.wind.resource import HOURS, power_density

SEASONS = {"DJF": (12, 1, 2), "MAM": (3, 4, 5), "JJA": (6, 7, 8), "SON": (9, 10, 11)}
_AVERAGING = {"15 minutes": (HOUR / 4, "15min"), "hour": (HOUR, "h"), "day": (DAY, "D"), "month": (MONTH, "MS")}
_LEAST_FOR_RANKING = 10


def mean_of_monthly_means(speed: pd.Series) -> float:
    """Return the mean of the calendar months' means, so that a gap in one season does not bias the year."""
    return float(speed.groupby(speed.index.month).mean().mean())


def season_of(times: pd.DatetimeIndex, seasons: Mapping[str, Sequence[int]]) -> pd.Categorical:
    """Label times by season; those in none get no label."""
    codes = np.full(13, -1)
    for code, months in enumerate(seasons.values()):
        codes[list(months)] = code
    return pd.Categorical.from_codes(codes[times.month], list(seasons))


def sector_of(series: pd.DataFrame, sectors: int, offset: float = 0) -> np.ndarray:
    """Return the centre, in degrees, of each record's sector; NaN for calms and unknown directions."""
    direction, width = series["direction"].to_numpy(), 360 / sectors
    known = (series["speed"].to_numpy() > 0) & (direction >= 0) & (direction <= 360)
    return np.where(known, np.floor((direction - offset) / width + 0.5) % sectors * width + offset, np.nan)


def describe(speeds: np.ndarray, density: float) -> dict[str, float]:
    """Return the figures of one period. k and c are by the empirical method, without the calms."""
    row = {
        "records": len(speeds),
        "mean_speed": speeds.mean(),
        "std_speed": speeds.std(ddof=1) if len(speeds) > 1 else np.nan,
        "max_speed": speeds.max(),
        "calm_share": (speeds == 0).mean(),
        "power_density": power_density(speeds, density),
    }
    fitted = ("k", "c", "most_probable_speed", "max_energy_speed")
    row |= dict.fromkeys((*fitted, "power_density_weibull", "power_density_rayleigh"), np.nan)
    with suppress(InputError):  # too few different speeds
        fit = fit_weibull(speeds, "empirical")
        row |= {name: getattr(fit, name) for name in fitted}
        row["power_density_weibull"] = fit.power_density(density)
        row["power_density_rayleigh"] = fit_weibull(speeds, "rayleigh").power_density(density)
    return row


def table_by(speed: pd.Series, keys: Mapping[str, object], density: float, long_term_mean: float) -> pd.DataFrame:
    """Describe each group of records that share some keys."""
    frame = pd.DataFrame({**keys, "speed": speed.to_numpy()})
    groups = frame.groupby(list(keys), observed=True)["speed"]
    rows = [dict(zip(keys, key, strict=True)) | describe(part.to_numpy(), density) for key, part in groups]
    table = pd.DataFrame(rows, columns=[*keys, *describe(np.zeros(1), density)])
    return table.assign(deviation_percent=100 * (table["mean_speed"] / (long_term_mean or np.nan) - 1))


def with_energy(table: pd.DataFrame, hours: object = HOURS) -> pd.DataFrame:
    """Add the energy density in kWh/m², over periods of some hours, beside each power density."""
    powers = [name for name in table if name.startswith("power_density")]
    return table.assign(**{name.replace("power", "energy"): table[name] * hours / 1000 for name in powers})


def ranked_fits(speed: pd.Series, groupings: Mapping[str, object]) -> pd.DataFrame:
    """Rank the estimators for the whole record, and for each group of each grouping."""
    values = pd.Series(speed.to_numpy())
    parts = [("all", "all", values)]
    parts += [(by, key, part) for by, keys in groupings.items() for key, part in values.groupby(keys, observed=True)]
    tables = {}
    for by, key, part in parts:
        with suppress(InputError):
            if by == "all" or len(part) >= _LEAST_FOR_RANKING:
                tables[by, f"{key:g}" if isinstance(key, float) else str(key)] = compare_fits(part)
    return (
        pd.concat(tables, names=["by", "group"]).reset_index([0, 1]).reset_index(drop=True)
        if tables
        else pd.DataFrame()
    )


def averaging_loss(speed: pd.Series, step: pd.Timedelta, density: float) -> pd.DataFrame:
    """Return the power density that is left when speeds are averaged over longer times."""
    found = {"as recorded": power_density(speed, density)}
    for name, (length, rule) in _AVERAGING.items():
        if length > step:
            means = speed.resample(rule).agg(["mean", "count"]).dropna()
            found[name] = density / 2 * np.average(means["mean"] ** 3, weights=means["count"])
    table = pd.DataFrame({"averaging": list(found), "power_density": list(found.values())})
    return table.assign(loss_percent=100 * (1 - table["power_density"] / (found["as recorded"] or np.nan)))


def turbulence(series: pd.DataFrame) -> pd.DataFrame:
    """Return turbulence intensity by whole speed from 4 m/s, from the deviation `std` within each interval."""
    windy = series[(series["speed"] >= 3.5) & (series["std"] > 0) & (series["std"] < series["speed"])]
    groups = (windy["std"] / windy["speed"]).groupby(np.floor(windy["speed"].to_numpy() + 0.5))
    table = pd.DataFrame({"records": groups.size(), "intensity": groups.mean()})
    return table.assign(representative=groups.mean() + 1.28 * groups.std()).rename_axis("speed").reset_index()
