"""Time less tidy inputs than the basin's: shapes.py BASIN_FOLDER REFERENCE_FOLDER.

BASIN_FOLDER is one that `basin.py` has filled at 245 km.
"""

import sys
from pathlib import Path

import geopandas as gpd
import numpy as np
import rasterio.shutil
import shapely
from timing import SITING, compare


def write_inputs(basin: Path) -> None:
    for name in ("dem", "landcover"):
        rasterio.shutil.copy(basin / f"{name}.tif", basin / f"{name}_strips.tif", compress="deflate", zlevel=1)
    # The basin's own land cover, declared a third of the size, is a 10 m one.
    rasterio.shutil.copy(basin / "landcover.tif", basin / "fine.vrt", driver="VRT")
    with rasterio.open(basin / "fine.vrt", "r+") as fine:
        fine.transform = rasterio.Affine(1 / 10_800, 0, 37, 0, -1 / 10_800, 9)
    angles = np.linspace(0, 2 * np.pi, 200_000, endpoint=False)
    radii = 85_000 + sum(12_000 * 0.6**i * np.sin(3**i * 5 * angles + i) for i in range(8))
    coast = shapely.Polygon(np.column_stack([392_500 + radii * np.cos(angles), 1_022_500 + radii * np.sin(angles)]))
    gpd.GeoSeries([coast], crs=32637).to_file(basin / "coast.gpkg")
    layers = "layers: {cover: {raster: fine.vrt}}\nexclusions: {cover: {classes: [50, 80]}}"
    (basin / "fine.yaml").write_text(f"area: {{bounds: [37, 8.2, 37.8, 9]}}\ngrid: {{resolution: 1 km}}\n{layers}")


if __name__ == "__main__":
    basin, studies = Path(sys.argv[1]), Path(sys.argv[2], "studies")
    with rasterio.Env(GDAL_CACHEMAX=32 << 20):
        write_inputs(basin)
    strips = ["layers.elevation.raster=dem_strips.tif", "layers.land_cover.raster=landcover_strips.tif"]
    cases = {
        "scoring": (basin / "scoring.yaml", []),
        "scoring, untiled strips": (basin / "scoring.yaml", strips),
        "scoring, ragged coast": (basin / "scoring.yaml", ["area=coast.gpkg"]),
        "10 m cover under a 1 km grid": (basin / "fine.yaml", []),
        "Aachen at 10 m": (studies / "aachen/study.yaml", ["grid.resolution=10"]),
        "Africa at 1 km": (studies / "africa/study.yaml", ["grid.resolution=1 km"]),
    }
    output = ["--output", basin / "out" / "shapes"]
    compare(
        {
            name: [*SITING, "run", study, *output, *(f"--set={each}" for each in changes)]
            for name, (study, changes) in cases.items()
        },
        1,
    )
