"""Made-up rasters of 6.25 m, under a grid of 100 m."""

import numpy as np
import pytest
import rasterio
from rasterio.enums import Resampling
from scipy.ndimage import gaussian_filter

from tests.helpers import warned

ROWS, COLS = np.indices((640, 640))
HEIGHTS = 1000 + COLS / 4 + 3 * np.sin(ROWS * 2.0)
CODES = np.array([1, 2, 3])[(ROWS // 27 + COLS // 35) % 3]  # the mean of 1 and 3 is a code too


def with_overviews(site, values, resampling="average", factors=(2, 4, 8, 16), **profile):
    with rasterio.open(site.folder / site.raster("fine.tif", values, **profile), "r+") as dataset:
        dataset.build_overviews(list(factors), Resampling[resampling])
    return "fine.tif"


def test_the_coarsest_overview_that_is_twice_as_fine_is_read_only_if_allowed(site):
    name = with_overviews(site, HEIGHTS, "nearest")  # so that each level has other means
    with rasterio.open(site.folder / name, overview_level=2) as overview:
        expected = overview.read(1).reshape(40, 2, 40, 2).mean(axis=(1, 3))
    layers = {"quick": {"raster": name, "overviews": True}, "full": {"raster": name}}
    result = site.run(tile_size=13, layers=layers)
    np.testing.assert_allclose(result.raster("layers/quick"), expected, rtol=1e-6)
    np.testing.assert_allclose(result.raster("layers/full"), HEIGHTS.reshape(40, 16, 40, 16).mean((1, 3)), rtol=1e-6)
    assert "cells of 6 m, read from overviews of 50 m, average" in result.summary["layers"]["quick"]
    assert "overviews" not in result.summary["layers"]["full"]


def test_an_overview_of_a_raster_whose_side_does_not_divide_keeps_its_place(site):
    eastward = np.indices((333, 333))[1] + 0.5
    values = site.layer({"raster": with_overviews(site, eastward, factors=[4]), "overviews": True})
    np.testing.assert_allclose(values[20], (np.arange(40) + 0.5) * 333 / 40, atol=0.3)


def test_slope_stays_on_the_full_raster(site):
    name = with_overviews(site, HEIGHTS)
    quick, full = (
        site.layer({"slope": "dem"}, layers={"dem": {"raster": name, "overviews": allowed}})
        for allowed in (True, False)
    )
    np.testing.assert_array_equal(quick, full)


@pytest.mark.parametrize("resampling", ["mode", "nearest", "average", "cubic"])
def test_classes_come_from_overviews_only_if_those_keep_their_codes(site, resampling):
    name = with_overviews(site, np.where((ROWS < 320) & (CODES == 2), 3, CODES), resampling, dtype="uint8")
    result = site.run(layers={"it": {"raster": name, "overviews": True}}, exclusions={"it": {"classes": [3]}})
    is_blended = resampling in ("average", "cubic")
    assert warned(result, "fine.tif", "class codes") == is_blended
    assert ("overviews" in result.summary["layers"]["it"]) != is_blended
    assert set(np.unique(result.raster("layers/it")[:19])) == {1, 3}


def test_a_file_without_overviews_is_named(site):
    result = site.run(layers={"it": {"raster": site.raster("fine.tif", HEIGHTS), "overviews": True}})
    assert warned(result, "fine.tif", "gdaladdo -r average")


def test_gaps_that_the_file_does_not_declare_are_never_blended(site):
    gappy = np.where(COLS < 100, -9999, 5)
    layer = {"raster": with_overviews(site, gappy), "overviews": True}
    assert "Give `nodata: -9999`" in site.refusal(layers={"it": layer})
    result = site.run(layers={"it": layer | {"nodata": -9999}})
    assert warned(result, "fine.tif", "missing cells")
    assert np.nanmin(result.raster("layers/it")) == 5

    result = site.run(layers={"it": {"raster": with_overviews(site, gappy, nodata=-9999), "overviews": True}})
    assert "overviews" in result.summary["layers"]["it"]
    assert np.nanmin(result.raster("layers/it")) == 5


def test_a_file_that_could_hide_a_small_gap_in_its_overviews_is_named(site):
    for nodata in (None, -9999):
        result = site.run(layers={"it": {"raster": with_overviews(site, HEIGHTS, nodata=nodata), "overviews": True}})
        assert warned(result, "fine.tif", "No nodata") == (nodata is None)


def with_side_file(site, values, *, mask=None):
    path = site.folder / site.raster("fine.tif", values, nodata=None if mask is not None else -9999)
    with rasterio.Env(TIFF_USE_OVR=True), rasterio.open(path, "r+") as dataset:
        dataset.build_overviews([2, 4, 8], Resampling.average)
    if mask is not None:
        with rasterio.open(path, "r+") as dataset:
            dataset.write_mask(mask)
    return {"it": {"raster": "fine.tif", "overviews": True}}


def test_masked_cells_stay_missing_where_the_overviews_have_no_mask(site):
    result = site.run(layers=with_side_file(site, HEIGHTS, mask=COLS >= 160))
    assert warned(result, "fine.tif", "mask")
    assert np.isnan(result.raster("layers/it")).mean() == 0.25


def test_a_side_file_is_an_input_until_its_raster_is_edited(site):
    layers = with_side_file(site, HEIGHTS)
    assert "fine.tif.ovr" in str(site.run(layers=layers).summary["inputs"])
    with rasterio.open(site.folder / "fine.tif", "r+") as dataset:
        dataset.write(dataset.read() + 50)
    result = site.run(layers=layers)
    assert warned(result, "fine.tif", "same values")
    assert result.raster("layers/it").mean() == pytest.approx(HEIGHTS.mean() + 50)


def test_averaged_classes_are_found_out_where_they_meet_only_in_a_corner(site):
    codes = np.where((ROWS < 40) & (COLS < 40) & (COLS % 2 == 0), 90, 10)
    layers = {"it": {"raster": with_overviews(site, codes, dtype="uint8"), "overviews": True}}
    result = site.run(layers=layers, exclusions={"it": {"classes": [50, 90]}})
    assert warned(result, "fine.tif", "class codes")
    assert 50 not in result.raster("layers/it")


def test_ties_do_not_hand_the_land_to_the_least_code(site):
    noise = gaussian_filter(np.random.default_rng(1).normal(size=ROWS.shape), 8)
    codes = np.where(noise > 0, 80, 10)
    layers = {"it": {"raster": with_overviews(site, codes, "mode", dtype="uint8"), "overviews": True}}
    result = site.run(layers=layers, exclusions={"it": {"classes": [80]}})
    assert (result.raster("layers/it") == 80).mean() == pytest.approx((codes == 80).mean(), abs=0.03)
