"""The mean and the deviation of stations whose table names their series, and perhaps a reference for each."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from siting.errors import InputError, collect_warnings, listing, warn
from siting.readers import account
from siting.readers.files import find_files, naming
from siting.readers.stations.reader import SERIES_SUFFIXES, read_records
from siting.readers.stations.record import Choices, Record
from siting.readers.tables.table import fold
from siting.readers.vectors.features import Features
from siting.station.cleaning import clean, warn_of_limits
from siting.station.long_term import correct, without_the_short_year
from siting.station.reference import Reference
from siting.study.layers.series_columns import names_a_reference
from siting.wind.overlap import Timed
from siting.wind.statistics import mean_of_monthly_means

_OPTION = re.compile(r"--(column|unit|height|date-order|time-column|reference-column)\b")


def work_out_from_series(stations: Features, rows: np.ndarray, value: str, folder: Path) -> None:
    """Fill in some rows: `mean_speed`, `height`, and as their `value` the mean or the deviation."""
    found, references = stations.attributes, dict[tuple[str, str], Reference]()
    for row in rows.tolist():
        with naming(f"{stations.source}, {stations.places(np.array([row]))}"), _in_a_tables_words():
            record = _record_of(stations, row, folder)
            key = found["reference"][row], found["reference_column"][row]
            if names_a_reference(key[0], folder) and key not in references:
                references[key] = Reference(find_files(key[0], folder, SERIES_SUFFIXES), key[1] or None)
                stations.files += references[key].files
            elif key[0] and key not in references:
                warn(
                    f"{stations.source}: the `reference` '{key[0]}' is no file's name, so that record is not corrected."
                )
            mean, std = _long_term(record, references[key]) if key in references else _as_measured(record)
        found["mean_speed"][row], found["height"][row] = mean, record.height or np.nan
        found["value"][row] = mean if value == "mean_speed" else std


@contextmanager
def _in_a_tables_words() -> Iterator[None]:
    def reworded(message: object) -> str:
        return _OPTION.sub(lambda option: f"a column `{option[1].replace('-', '_')}`", str(message))

    with collect_warnings() as told:
        try:
            yield
        except InputError as error:
            raise InputError(reworded(error)) from None
    for message in told:
        warn(reworded(message))


def _record_of(stations: Features, row: int, folder: Path) -> Record:
    own = {key: values[row] for key, values in stations.attributes.items()}
    paths = find_files(own["series"], folder, SERIES_SUFFIXES)
    stations.files += paths
    choices = Choices(
        column=own["column"] or None,
        unit=own["unit"] or None,
        height=own["height"] if own["height"] > 0 else None,
        date_order=own["date_order"] or None,
        time_column=own["time_column"] or None,
    )
    records = read_records(paths, choices)
    named = [record for record in records if len(records) == 1 or fold(record.label) == fold(own["name"])]
    if not named:
        raise InputError(
            f"{paths[0]} holds the stations {listing(r.label for r in records)}. Give this row one of those names."
        )
    # The table's position picks the nearest of a reference's places.
    longitude, latitude = (float(axis[row]) for axis in stations.lonlat())
    return replace(named[0], longitude=longitude, latitude=latitude)


def _as_measured(record: Record) -> tuple[float, float]:
    if record.climate:
        return record.series["speed"].mean(), record.series["speed"].std()
    cleaned = clean(record)
    warn_of_limits(record, cleaned)
    speed = cleaned.series["speed"]
    mean = mean_of_monthly_means(speed)
    # The deviation moves with the mean, so that the two still give the record's own Weibull shape.
    return mean, speed.std() * mean / (speed.mean() or np.nan)


def _long_term(record: Record, reference: Reference) -> tuple[float, float]:
    if record.climate:
        raise InputError(f"{record.label} is a wind climate, with no times to compare. Leave its `reference` empty.")
    with collect_warnings() as told:
        cleaned = clean(record)
        warn_of_limits(record, cleaned)
    for message in without_the_short_year(told):
        warn(message)
    figures = correct(record, Timed(cleaned.series, cleaned.step), reference).figures
    corrected = f"corrected from {figures['overlap_mean_speed']:.2f} to {figures['mean_speed']:.2f} m/s"
    account.used(record.files[0], f"{corrected}, with r² {figures['r_squared']:.2f}")
    return figures["mean_speed"], figures["std_speed"]
