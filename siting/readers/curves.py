"""Power curves in CSV files and workbooks."""

import re
from pathlib import Path

import numpy as np

from siting.errors import InputError, listing
from siting.readers.files import naming
from siting.readers.tables import fold, read_table
from siting.wind.turbine import Turbine

_SPEED = re.compile(r"speed|wind|velocity|^(v|ws|u)\b")
_POWER = re.compile(r"power|output|^(p|kw)\b")


def _columns(names: list[str]) -> tuple[int, int] | None:
    power = next((i for i, name in enumerate(names) if _POWER.search(fold(name))), None)
    speed = next((i for i, name in enumerate(names) if i != power and _SPEED.search(fold(name))), None)
    return None if power is None or speed is None else (speed, power)


def read_turbine(path: Path) -> Turbine:
    """Read a table of speeds in m/s and power in kW."""
    table = read_table(path, lambda cells: _columns(cells) is not None)
    columns = _columns(table.columns)
    if columns is None:
        raise InputError(f"{path} needs the columns wind_speed and power_kw, but has {listing(table.columns)}.")
    speeds, power = (table.numbers(column) for column in columns)
    given = ~np.isnan(speeds + power)
    with naming(path):
        return Turbine(path.stem, speeds[given], power[given])
