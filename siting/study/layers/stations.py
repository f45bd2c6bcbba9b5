"""The stations of an interpolated layer: their values, from the table or from series files, at one height."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from siting import units
from siting.errors import InputError, counted, listing, warn
from siting.readers.tables.numbers import SENTINELS
from siting.readers.tables.table import fold, match_column, no_such_column
from siting.readers.vectors.features import NAME_COLUMNS, Column, Features
from siting.readers.vectors.source import read_features
from siting.study.layers.series_columns import OPTION_COLUMNS, names_a_reference
from siting.study.spec.value_types import SPEED_DEPENDENT, Height, Shear, Text
from siting.study.spec.vector_source import VectorKeys
from siting.wind import power_law, speed_dependent_shear

_ELEVATION = ("elevation", "altitude", "elev")
_FROM_SERIES = ("mean_speed", "std_speed")
_SPEED = re.compile(r"speed|wind|spd|veloci|vitesse|viento|vento|\b(ws|ff|awnd|std|c|scale)(\d|\b)")
_NO_SPEED = re.compile(r"elev|altit|height|dir|dens|shape|shear|temp|power|\b[kz]\b")


class StationKeys(VectorKeys):
    """Which column of a table of stations to take, and the height to bring it to."""

    value: Text
    unit: Text | None = None
    height: Height | None = None
    shear: Shear | None = None


def read_stations(
    source: Any, folder: Path, spec: StationKeys, *, drifts: Sequence[str] = ()
) -> tuple[Features, float | None]:
    """Return the stations that have a `value`, and the height of those values, if of wind.

    Each station also has its `unit`, the `lift` that took its value to that height, and a `drift NAME` for each drift.
    """
    drift_keys = {f"drift {name}": Column(drift_columns(name), numeric=True) for name in drifts}
    columns = {
        "value": Column([spec.value], numeric=True, required=spec.value not in _FROM_SERIES),
        **drift_keys,
        "name": Column(NAME_COLUMNS),
        "series": Column(["series", "series file", "file"]),
        **{key: Column([key]) for key in OPTION_COLUMNS},
        "unit": Column(["unit", "units"]),
        **{key: Column([key, f"{key} m", f"{key} ft"], numeric=True) for key in ("height", "shear", "mean_speed")},
    }
    stations = read_features(source, folder, spec.options, columns)
    found = stations.attributes
    if "value" not in found and "series" not in found:
        raise no_such_column(stations.source, spec.value, stations.columns)
    for key, column in columns.items():
        found.setdefault(key, np.full(len(stations), np.nan) if column.numeric else np.full(len(stations), "", object))
    found["height"] *= units.factor(unit_of_column(stations, columns["height"].names), "m") or 1
    found["lift"] = np.ones(len(stations))
    for key in ("value", *drift_keys):
        found[key][np.isin(found[key], SENTINELS)] = np.nan
    beside_the_table = stations.files[0].parent if stations.files else folder
    from_series = np.isnan(found["value"]) & (found["series"] != "")
    if spec.value in _FROM_SERIES and from_series.any():
        from siting.study.layers.station_series import work_out_from_series  # with all readers of loggers' files

        work_out_from_series(stations, np.flatnonzero(from_series), spec.value, beside_the_table)
    if (
        uncorrected := ~from_series & [names_a_reference(cell, beside_the_table) for cell in found["reference"]]
    ).any() and _is_a_speed(spec.value):
        warn(
            f"{stations.source}: a `reference` corrects only a `series`, so these keep the {spec.value} in the table: "
            f"{stations.places(uncorrected)}. Give each a `series`, and leave that value empty."
        )
    found["unit"] = np.where(from_series, "m/s", _stated_units(stations, spec)).astype(object)
    if spec.value == "mean_speed":
        found["mean_speed"] = found["value"] * [units.factor(unit, "m/s") or 1 for unit in found["unit"]]

    blank = ~np.isfinite(found["value"])
    if blank.all():
        raise InputError(f"{stations.source} has no value in the column '{spec.value}'. Fill it in, or name another.")
    if blank.any():
        warn(
            f"{stations.source}: left out {counted(blank.sum(), 'station')} with no {spec.value}: "
            f"{stations.places(blank)}."
        )
        stations.keep(~blank)
    return stations, _bring_to_one_height(stations, spec)


def unit_of_column(stations: Features, names: Sequence[str]) -> str:
    """Return the unit in the heading of the first of some columns, or an empty text."""
    index = match_column(stations.columns, names)
    heading = "" if index is None else stations.columns[index]
    if (unit := units.unit_in_heading(heading)) is None:
        warn(
            f"{stations.source}: the heading '{heading}' names no known unit, so its numbers are taken as they are. "
            "If they are not m or m/s, convert them, or write a unit such as (km/h) or (ft) there."
        )
    return unit or ""


def _stated_units(stations: Features, spec: StationKeys) -> list[str]:
    """Each station's unit: the study's, else that in the value's heading, else that in a column `unit`."""
    if for_all := units.stated_unit(spec.unit or "") or unit_of_column(stations, [spec.value]):
        return [for_all] * len(stations)

    def is_of_the_value(unit: str) -> bool:
        """A table has one such column, but may have several values."""
        quantity = units.quantity_of(unit)
        if _is_a_speed(spec.value):
            return quantity != "length"
        return quantity != "speed" or not _NO_SPEED.search(fold(spec.value))

    found = stations.attributes
    own = np.where(found["series"] == "", found["unit"], "")  # beside a series, it is the series' own
    return [unit if is_of_the_value(unit) else "" for unit in map(units.stated_unit, own)]


def _is_a_speed(column: str) -> bool:
    return bool(_SPEED.search(fold(column))) and not _NO_SPEED.search(fold(column))


def drift_columns(layer: str) -> list[str]:
    """Return the names under which stations may have their own value of a drift layer."""
    names = [layer, *(_ELEVATION if fold(layer) in (*_ELEVATION, "dem", "dtm", "terrain") else ())]
    return [f"{name}{unit}" for name in names if name for unit in ("", " m", " ft")]


def _bring_to_one_height(stations: Features, spec: StationKeys) -> float | None:
    found = stations.attributes
    heights = found["height"]
    known = np.unique(heights[heights > 0])
    if spec.height is None:
        if not _is_a_speed(spec.value) or not len(known):
            return None
        if len(known) > 1:
            raise InputError(
                f"the stations of {stations.source} stand at {listing(f'{h:g}' for h in known)} m, and wind grows with "
                "height. Add `height`, to bring them all to it, and `shear`."
            )
        return float(known[0])
    if (unknown := ~(heights > 0)).any():
        raise InputError(
            f"{stations.source} gives no height for {stations.places(unknown)}. Fill in a column `height`."
        )
    shear = found["shear"]
    lacking = np.isnan(shear)
    if spec.shear == SPEED_DEPENDENT:
        if not (found["mean_speed"][lacking] > 0).all():
            raise InputError(
                f"`shear: {SPEED_DEPENDENT}` needs each station's `mean_speed`. Add that column, or give a number."
            )
        shear[lacking] = speed_dependent_shear(found["mean_speed"], heights)[lacking]
    else:
        shear[lacking] = 1 / 7 if spec.shear is None else spec.shear
        if spec.shear is None and (lacking & (heights != spec.height)).any():
            warn(
                f"Without `shear`, the stations of {stations.source} are brought to {spec.height:g} m by the power 1/7."
            )
    found["lift"] = power_law(found["lift"], heights, spec.height, shear)
    found["value"] = found["value"] * found["lift"]
    return spec.height
