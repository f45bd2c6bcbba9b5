"""Settings that other GIS programs leave behind, which point our PROJ and GDAL at data of another version."""

import os
from importlib.util import find_spec
from pathlib import Path

from siting.errors import InputError

_PROJ_VARIABLES = ("PROJ_LIB", "PROJ_DATA")


def drop_foreign_settings() -> None:
    """For the command, before GDAL loads: use the data that came in the wheels, where they did."""
    spec = find_spec("rasterio")
    if spec and spec.origin and (Path(spec.origin).parent / "proj_data").is_dir():
        for name in (*_PROJ_VARIABLES, "GDAL_DATA", "GDAL_DRIVER_PATH"):
            os.environ.pop(name, None)


def check_proj() -> None:
    """In someone else's process the environment is not ours to change, so name what is wrong with it."""
    import rasterio

    for name in filter(os.environ.get, _PROJ_VARIABLES):
        try:
            with rasterio.Env():
                rasterio.CRS.from_epsg(32637)
        except rasterio.errors.CRSError:
            raise InputError(
                f"the environment variable {name} points to {os.environ[name]}, another program's PROJ data. "
                "Unset it before Python starts."
            ) from None
