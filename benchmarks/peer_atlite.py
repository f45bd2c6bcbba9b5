"""The exclusions of `exclusions.yaml` by atlite: peer_atlite.py FOLDER."""

import sys
from pathlib import Path

import geopandas as gpd
from atlite.gis import ExclusionContainer, shape_availability

folder, excluder = Path(sys.argv[1]), ExclusionContainer(crs=32637, res=30)
excluder.add_raster(folder / "landcover.tif", codes=[50, 80, 90])
for name, metres in (("parks", 1000), ("towns", 500), ("roads", 100)):
    excluder.add_geometry(folder / f"{name}.gpkg", buffer=metres)
available, _ = shape_availability(gpd.read_file(folder / "area.gpkg").to_crs(32637).geometry, excluder)
print(available.sum() * 9e-4, "km²")
