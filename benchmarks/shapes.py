"""Time less tidy inputs in turn with the basin itself: shapes.py FOLDER REFERENCE_FOLDER [REPEATS]."""

import sys
from pathlib import Path

import geopandas as gpd
import numpy as np
import rasterio.shutil
import shapely
from basin import SIDE, made_basin
from rasterio.windows import Window
from timing import SITING, compare, folder_with_inputs


def write_fine_cover(basin: Path) -> None:
    """The basin's land cover with each cell split in nine, which makes it one of 10 m."""
    with rasterio.open(basin / "landcover.tif") as coarse:
        size = {"width": 3 * coarse.width, "height": 3 * coarse.height}
        profile = coarse.profile | size | {"transform": coarse.transform * rasterio.Affine.scale(1 / 3), "zlevel": 1}
        with rasterio.open(basin / "landcover_10m.tif", "w", **profile) as fine:
            for _, window in coarse.block_windows(1):
                values = coarse.read(1, window=window).repeat(3, axis=0).repeat(3, axis=1)
                fine.write(values, 1, window=Window(*(3 * each for each in window.flatten())))


def write_inputs(parent: Path) -> None:
    basin = made_basin(parent, SIDE)
    with rasterio.Env(GDAL_CACHEMAX=64 << 20):
        write_fine_cover(basin)
        for name in ("dem", "landcover", "landcover_10m"):
            rasterio.shutil.copy(basin / f"{name}.tif", basin / f"{name}_strips.tif", compress="deflate", zlevel=1)
    angles = np.linspace(0, 2 * np.pi, 200_000, endpoint=False)
    radii = 85_000 + sum(12_000 * 0.6**i * np.sin(3**i * 5 * angles + i) for i in range(8))
    coast = shapely.Polygon(np.column_stack([392_500 + radii * np.cos(angles), 1_022_500 + radii * np.sin(angles)]))
    gpd.GeoSeries([coast], crs=32637).to_file(basin / "coast.gpkg")
    layers = "layers: {cover: {raster: landcover_10m.tif}}\nexclusions: {cover: {classes: [50, 80]}}"
    (basin / "coarse.yaml").write_text(f"area: area.gpkg\ngrid: {{resolution: 1 km}}\n{layers}")


def main(reference: str, repeats: str = "3") -> None:
    basin, studies = made_basin(Path(sys.argv[1]), SIDE), Path(reference, "studies")
    scoring = basin / "scoring.yaml"
    strips = ["layers.elevation.raster=dem_strips.tif", "layers.land_cover.raster=landcover_strips.tif"]
    cases = {
        "scoring": (scoring, []),
        "scoring, untiled strips": (scoring, strips),
        "scoring, ragged coast": (scoring, ["area=coast.gpkg"]),
        "scoring, 10 m cover": (scoring, ["layers.land_cover.raster=landcover_10m.tif"]),
        "10 m cover under a 1 km grid": (basin / "coarse.yaml", []),
        "the same in strips": (basin / "coarse.yaml", ["layers.cover.raster=landcover_10m_strips.tif"]),
        "Aachen at 10 m": (studies / "aachen/study.yaml", ["grid.resolution=10"]),
        "Africa at 1 km": (studies / "africa/study.yaml", ["grid.resolution=1 km"]),
    }
    commands = {
        name: [*SITING, "run", study, "--output", basin / "out/shapes", *(f"--set={each}" for each in changes)]
        for name, (study, changes) in cases.items()
    }
    compare(commands, int(repeats))


if __name__ == "__main__":
    folder_with_inputs(write_inputs, f"basin{SIDE}/coarse.yaml")
    main(*sys.argv[2:])
