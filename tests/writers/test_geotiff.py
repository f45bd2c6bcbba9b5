import numpy as np
import pytest
import rasterio
from affine import Affine

from siting.geo.grid import Grid
from siting.writers.blocks import Band
from siting.writers.geotiff import RasterWriter
from siting.writers.styles import Style
from tests.helpers import NORTH, UTM, WEST


@pytest.mark.parametrize("cog", [False, True])
@pytest.mark.parametrize(("dtype", "tile_size"), [("float32", 512), ("uint8", 300), ("uint32", 1024)])
def test_geotiffs_have_overviews_units_and_exact_statistics(tmp_path, dtype, tile_size, cog):
    grid, band = (
        Grid(UTM, Affine(30, 0, WEST, 0, -30, NORTH), 1301, 777),
        Band("Wind <b>", dtype, "W/m²", smooth=dtype == "float32"),
    )
    values = np.random.default_rng(0).integers(0, 200, (777, 1301)).astype(dtype)
    values[:, :tile_size] = band.nodata
    writer = RasterWriter(tmp_path / "a.tif", grid, band)
    for window in reversed(list(grid.tiles(tile_size))):
        writer.write(window, values[window.within(grid.window)] if window.col else None)
    writer.finish(Style(), cog=cog)
    real = values[:, tile_size:].astype(float)
    with rasterio.open(tmp_path / "a.tif") as dataset:
        np.testing.assert_array_equal(dataset.read(1), values)
        np.testing.assert_equal(dataset.nodata, float(band.nodata))
        assert (dataset.crs.to_epsg(), dataset.transform, dataset.overviews(1)) == (32637, grid.transform, [2, 4, 8])
        assert (dataset.descriptions, dataset.units, dataset.compression.name) == (("Wind <b>",), ("W/m²",), "deflate")
        assert (dataset.tags(ns="IMAGE_STRUCTURE").get("LAYOUT") == "COG") == cog
        stored = [float(dataset.tags(1)[f"STATISTICS_{name}"]) for name in ("MINIMUM", "MAXIMUM", "MEAN", "STDDEV")]
        assert stored == pytest.approx([real.min(), real.max(), real.mean(), real.std()], rel=1e-12)
    with rasterio.open(tmp_path / "a.tif", OVERVIEW_LEVEL=1) as overview:
        np.testing.assert_array_equal(overview.read(1), values[::4, ::4])
    with rasterio.open(tmp_path / "a.tif", OVERVIEW_LEVEL=2) as overview:
        np.testing.assert_array_equal(overview.read(1), values[::8, ::8])


@pytest.mark.parametrize("cog", [False, True])
def test_a_crs_that_geotiff_keys_cannot_hold_is_kept_beside_the_raster(site, cog):
    def run(crs):
        return site.run(
            grid={"resolution": 500, "crs": crs},
            layers={"w": {"raster": site.raster("w.tif", 7)}},
            criteria={"w": {"breaks": [6], "scores": [1, 5]}},
            outputs={"rasters": ["all"], "report": False, "cog": cog},
        )

    for crs in ("ESRI:54035", "+proj=eqearth +lon_0=39 +datum=WGS84", UTM):
        result = run(crs)
        for name in result.summary["rasters"]:
            with rasterio.open(site.output / f"{name}.tif") as dataset:
                assert dataset.crs == rasterio.CRS.from_user_input(crs), name
        assert "GDALRasterAttributeTable" in (site.output / "suitability_class.tif.aux.xml").read_text()
        assert (site.output / "suitability.tif.aux.xml").exists() == (crs != UTM)
        assert not list(site.output.rglob("*.cog*"))


@pytest.mark.parametrize(("tile", "cog"), [((1024, 512), False), ((301, 333), False), ((512, 512), True)])
def test_a_large_raster_of_noise_has_overviews_from_a_quarter_of_its_size(tmp_path, tile, cog):
    grid = Grid(UTM, Affine(30, 0, WEST, 0, -30, NORTH), 2051, 1027)
    values = np.random.default_rng(0).normal(1500, 1, grid.window.shape).astype("float32")
    values[100:300, 400:600] = np.nan
    writer = RasterWriter(tmp_path / "a.tif", grid, Band("Heights", smooth=True))
    for window in grid.tiles(*tile):
        writer.write(window, values[window.within(grid.window)])
    writer.finish(Style(), cog=cog)
    with rasterio.open(tmp_path / "a.tif") as dataset:
        assert dataset.overviews(1) == [4, 8, 16]
        np.testing.assert_array_equal(dataset.read(1), values)
    for level, step in enumerate([4, 8, 16]):
        with rasterio.open(tmp_path / "a.tif", OVERVIEW_LEVEL=level) as overview:
            np.testing.assert_array_equal(overview.read(1), values[::step, ::step])
