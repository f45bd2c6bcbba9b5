"""Faults and gaps in a wind series, which is a frame with a `speed` column and times as its index."""

import numpy as np
import pandas as pd

MAX_SPEED = 60.0
HOUR, DAY, MONTH = pd.Timedelta(hours=1), pd.Timedelta(days=1), pd.Timedelta(days=28)
_IDLING = 0.5  # below this, in m/s, a cup anemometer at rest logs its offset


def time_step(times: pd.DatetimeIndex) -> pd.Timedelta:
    """Return the commonest time from one record to the next. The times must be in order."""
    steps = pd.Series(np.diff(times.to_numpy("datetime64[s]").astype(np.int64)))
    return pd.Timedelta(seconds=steps[steps > 0].mode()[0]) if (steps > 0).any() else DAY


def find_faults(speed: pd.Series) -> dict[str, np.ndarray]:
    """Mark the records to drop, each under the first reason that applies. The times must be in order."""
    values = speed.to_numpy()
    faults = {"out_of_range": (values < 0) | (values > MAX_SPEED)}
    left = ~faults["out_of_range"]
    step = time_step(speed.index)
    tests = {
        "duplicates": lambda: speed.index[left].duplicated(),
        "stuck": lambda: _stuck(values[left], step),
        "spikes": lambda: _spikes(values[left]),
    }
    for reason, test in tests.items():
        faults[reason] = np.zeros(len(values), bool)
        if left.any():
            faults[reason][left] = test()
        left = left & ~faults[reason]
    return faults


def _stuck(values: np.ndarray, step: pd.Timedelta) -> np.ndarray:
    """The same reading for longer than weather allows: 6 hours and 12 records, or 3 days of calm."""
    starts = np.flatnonzero(np.diff(values, prepend=np.nan) != 0)
    lengths = np.diff(starts, append=len(values))
    changes = np.abs(np.diff(values[starts]))
    coarse = len(changes) and changes.min() > 0.4  # in whole knots or m/s, real wind repeats itself more
    hours = np.where(values[starts] < _IDLING, 72, 6)
    return np.repeat((lengths >= (24 if coarse else 12)) & (lengths * (step / HOUR) >= hours), lengths)


def _spikes(values: np.ndarray) -> np.ndarray:
    """A lone reading, far above both of its neighbours and above all usual wind."""
    padded = np.pad(values, 1, mode="reflect")
    neighbours = np.maximum(padded[:-2], padded[2:])
    usual = values[values <= np.quantile(values, 0.999, method="lower")]
    return (values > neighbours + 10) & (values > 2 * neighbours) & (values > usual.mean() + 6 * usual.std())


def coverage(times: pd.DatetimeIndex, span: pd.DatetimeIndex, step: pd.Timedelta) -> pd.DataFrame:
    """Return, for each month from the first of `span` to the last, the share of its time steps with a record."""
    months = pd.period_range(span.min(), span.max(), freq="M")
    slots = times if step >= MONTH else times.floor(step)
    counts = slots.unique().to_period("M").value_counts().reindex(months, fill_value=0).to_numpy()
    expected = np.ones(len(months)) if step >= MONTH else months.days_in_month.to_numpy() * (DAY / step)
    return pd.DataFrame({"year": months.year, "month": months.month, "coverage": np.minimum(counts / expected, 1)})


def fill_gaps(speed: pd.Series, step: pd.Timedelta) -> pd.Series:
    """Return a speed for each empty time step: the mean at that date and time in the other years, if any."""
    if step >= MONTH:
        taken = speed.index.to_period("M").to_timestamp()
        slots = pd.date_range(taken[0], taken[-1], freq="MS")
    else:
        phase = pd.Series(speed.index - speed.index.floor(step)).mode()[0]
        taken = (speed.index - phase).round(step) + phase
        slots = pd.date_range(taken[0], taken[-1], freq=step)
    gaps = slots.difference(taken)
    means = speed.groupby(_place_in_year(taken)).mean()
    return pd.Series(means.reindex(_place_in_year(gaps)).to_numpy(), gaps).dropna()


def _place_in_year(times: pd.DatetimeIndex) -> np.ndarray:
    day = (times.month * 32 + times.day).to_numpy(np.int64)
    return day * 86_400 + (times - times.normalize()).total_seconds().to_numpy(np.int64)
