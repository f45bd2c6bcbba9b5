"""A finished run, read back from its folder."""

import json
import os
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyogrio
import rasterio

from siting._version import FORMAT_VERSION
from siting.errors import InputError, suggest
from siting.writers.folder import SUMMARY, recover
from siting.writers.tables import read_own_csv


class Result:
    """The results of a study or of one scenario. Get one from `Study.run` or `open_result`.

    Attributes
    ----------
    folder : pathlib.Path
        Where the files are.
    summary : dict
        The content of `summary.json`.
    """

    def __init__(self, folder: Path, summary: dict[str, Any]) -> None:
        self.folder, self.summary = folder, summary

    def __repr__(self) -> str:
        totals = self.summary["totals"]
        land = f"{totals['available_km2']:,.0f} of {totals['area_km2']:,.0f} km² available"
        return f"<Result {self.summary['name']!r}: {land}, in {self.folder}>"

    @cached_property
    def zones(self) -> pd.DataFrame:
        """A row for each zone, with the columns of `zones.csv`."""
        return pyogrio.read_dataframe(self.folder / "zones.gpkg", read_geometry=False)

    @cached_property
    def scenarios(self) -> dict[str, "Result"]:
        """Each scenario's results, by name."""
        return {name: open_result(self.folder / "scenarios" / name) for name in self.summary["scenarios"]}

    def table(self, name: str) -> pd.DataFrame:
        """Read a table.

        Parameters
        ----------
        name
            Its file's name without `.csv`, such as ``"exclusions"`` or ``"shares"``.

        Returns
        -------
        pandas.DataFrame
        """
        names = [
            file.removesuffix(".csv") for file in self.summary["files"] if file.endswith(".csv") and "/" not in file
        ]
        if (name := name.removesuffix(".csv")) not in names:
            raise InputError(f"{self.folder} has no table '{name}'. {suggest(name, names)}")
        return read_own_csv(self.folder / f"{name}.csv")

    def _path(self, name: str) -> Path:
        name = name.removesuffix(".tif")
        if name not in self.summary["rasters"]:
            hint = suggest(name, self.summary["rasters"])
            raise InputError(f"{self.folder} has no raster '{name}'. {hint} `outputs.rasters` says which are written.")
        return self.folder / f"{name}.tif"

    def raster(self, name: str, *, max_size: int | None = None) -> np.ndarray:
        """Read a raster into memory.

        Parameters
        ----------
        name
            Its file's name without `.tif`, such as ``"suitability"`` or ``"scores/wind"``.
        max_size
            Thin it to at most this many cells a side, for a raster too large to hold.

        Returns
        -------
        numpy.ndarray
            The file's values, in rows from north to south; ``summary["grid"]`` places them. No data is NaN, or
            in whole numbers the greatest that the type holds, such as 255.
        """
        with rasterio.open(self._path(name)) as dataset:
            shrink = max(max(dataset.shape) / max_size, 1) if max_size else 1
            return dataset.read(1, out_shape=tuple(max(round(side / shrink), 1) for side in dataset.shape))


def open_result(folder: str | os.PathLike[str]) -> Result:
    """Reopen the results of an earlier run.

    Parameters
    ----------
    folder
        The run's output folder, or that of one of its scenarios.

    Returns
    -------
    Result
    """
    path = Path(folder).absolute()
    recover(path)
    try:
        summary = json.loads((path / SUMMARY).read_text("utf-8"))
        newer, _ = summary["format_version"] > FORMAT_VERSION, summary["totals"]
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(
            f"{folder} holds no finished study: its {SUMMARY} is missing or damaged. Run the study."
        ) from None
    if newer:
        raise InputError(f"{folder} has format {summary['format_version']}, from a newer siting. Upgrade to open it.")
    return Result(path, summary)
