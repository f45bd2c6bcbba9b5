import numpy as np
import pytest
import shapely
from affine import Affine
from rasterio.warp import Resampling, reproject

from tests.helpers import CELL_KM2, EAST, NORTH, SOUTH, UTM, WEST, centres, to_lonlat

RNG = np.random.default_rng(0)


def test_an_aligned_raster_passes_unchanged(site):
    values = RNG.normal(size=(40, 40)).astype("float32")
    np.testing.assert_array_equal(site.layer({"raster": site.raster("a.tif", values)}), values)


def test_bilinear_reproduces_a_plane_from_another_crs(site):
    longitude, latitude = np.meshgrid(38.905 + 0.01 * np.arange(20), 9.195 - 0.01 * np.arange(20))
    grid = {"crs": "EPSG:4326", "transform": Affine(0.01, 0, 38.9, 0, -0.01, 9.2)}
    result = site.run(
        layers={"a": {"raster": site.raster("a.tif", 300 * (longitude - 39) + 50 * (latitude - 9), **grid)}}
    )
    longitude, latitude = to_lonlat(*centres(result))
    np.testing.assert_allclose(result.raster("layers/a"), 300 * (longitude - 39) + 50 * (latitude - 9), atol=1e-4)


@pytest.mark.parametrize("size", [80, 130, 400])
def test_a_finer_raster_is_averaged_as_gdal_does(site, size):
    values, expected = RNG.random((size, size)).astype("float32"), np.empty((40, 40), "float32")
    source, target = (Affine(4000 / n, 0, WEST, 0, -4000 / n, NORTH) for n in (size, 40))
    how = {"src_crs": UTM, "dst_crs": UTM, "resampling": Resampling.average}
    reproject(values, expected, src_transform=source, dst_transform=target, **how)
    np.testing.assert_allclose(site.layer({"raster": site.raster("a.tif", values)}), expected, atol=1e-5)


def test_finer_classes_take_the_mode_and_coarser_the_nearest(site):
    fine = RNG.choice([10, 40, 80], (200, 200))
    blocks = fine.reshape(40, 5, 40, 5).transpose(0, 2, 1, 3).reshape(40, 40, 25)
    expected = np.apply_along_axis(lambda codes: np.bincount(codes).argmax(), 2, blocks)
    found = site.layer({"raster": site.raster("a.tif", fine, dtype="uint8"), "legend": "worldcover"})
    np.testing.assert_array_equal(found, expected)
    layers = {"a": {"raster": site.raster("a.tif", fine[:10, :10], dtype="uint8")}}
    result = site.run(layers=layers, exclusions={"a": {"classes": 40}})
    np.testing.assert_array_equal(result.raster("layers/a"), np.kron(fine[:10, :10], np.ones((4, 4))))


@pytest.mark.parametrize("size", [85, 120, 173])
def test_the_mode_of_patches_is_by_area(site, size):
    patches = RNG.choice([0, 10, 40, 80], (30, 30)).repeat(7, axis=0).repeat(9, axis=1)[:size, :size]
    patches[RNG.random(patches.shape) < 0.02] = 50
    edges, fine = np.linspace(0, size, 41)[:, None], np.arange(size)
    shares = np.maximum(np.minimum(edges[1:], fine + 1) - np.maximum(edges[:-1], fine), 0)
    codes = np.array([10, 40, 50, 80])
    areas = np.array([shares @ (patches == code) @ shares.T for code in codes])
    ranked = np.sort(areas, axis=0)
    clear = (ranked[-1] > ranked[-2] + 1e-3) & (areas.sum(axis=0) > 0.51 * (size / 40) ** 2)
    found = site.layer({"raster": site.raster("a.tif", patches, dtype="uint8", nodata=0), "legend": "worldcover"})
    np.testing.assert_array_equal(found[clear], codes[areas.argmax(axis=0)][clear])
    assert np.isnan(found[areas.sum(axis=0) == 0]).all()


def test_a_source_too_large_for_one_read_gives_the_same_values(site, monkeypatch):
    spec = {"raster": site.raster("a.tif", RNG.random((330, 330)))}
    whole = site.layer(spec)
    monkeypatch.setattr("siting.geo.sampling._MOST_SOURCE_CELLS", 2000)
    np.testing.assert_array_equal(site.layer(spec), whole)


def test_slope_is_taken_before_resampling(site):
    # Ridges 200 m apart rise 1 in 2; averaged to 200 m first, they would be a plain.
    ridges = np.tile(5 * np.abs(np.arange(400) % 20 - 9.5), (400, 1))
    layers = {"dem": {"raster": site.raster("dem.tif", ridges)}}
    slope = site.layer({"slope": "dem"}, layers=layers, grid={"resolution": 200, "crs": UTM})
    expected = (16 * np.degrees(np.arctan(0.4998)) + 4 * np.degrees(np.arctan(0.2499))) / 20
    np.testing.assert_allclose(slope[:, 1:-1], expected, rtol=1e-4)


def test_distance_is_zero_inside_a_polygon_and_counts_in_its_hole(site):
    ring = shapely.box(WEST, SOUTH, WEST + 2000, SOUTH + 2000).boundary.buffer(300, join_style="mitre")
    result = site.run(layers={"d": {"distance": site.vector("a.gpkg", [ring])}})
    expected = shapely.distance(ring, shapely.points(*centres(result))) / 0.9996
    np.testing.assert_allclose(result.raster("layers/d"), expected, atol=0.1)


def test_distance_to_classes_far_across_a_large_raster(site):
    cover = np.zeros((40, 3000), "uint8")
    cover[20, 2900] = 7
    layers = {
        "c": {"raster": site.raster("c.tif", cover, dtype="uint8", transform=Affine(100, 0, WEST, 0, -100, NORTH))}
    }
    distance = site.layer({"distance": "c", "classes": [7]}, layers=layers)
    assert distance[20, 0] == pytest.approx(289_950, rel=1e-4)


def test_classes_by_name_and_limits_with_units(site):
    layers = {
        "cover": {
            "raster": site.raster("c.tif", np.tile([10, 50, 80, 40], (40, 10)), dtype="uint8"),
            "legend": "worldcover",
        },
        "dem": {"raster": site.raster("d.tif", np.tile(10.0 * np.arange(40), (40, 1)))},
        "slope": {"slope": "dem"},
    }
    rules = {
        "named": {"layer": "cover", "classes": ["Built-up", "water"]},
        "percent": {"layer": "slope", "above": "9 %"},
        "degrees": {"layer": "slope", "above": 9},
        "high": {"layer": "dem", "above": "0.29 km"},
        "low": {"layer": "dem", "below": 10},
    }
    found = site.run(layers=layers, exclusions=rules).summary["excluded_km2_by_rule"]
    assert [km2 / CELL_KM2 for km2 in found.values()] == pytest.approx([800, 1600, 0, 400, 40])
    assert "fits several classes" in site.refusal(
        layers={"cover": layers["cover"] | {"legend": "corine"}}, exclusions={"cover": {"classes": ["forest"]}}
    )


def test_fill_gives_missing_cells_a_value(site):
    half = site.raster("a.tif", np.ones((40, 20)), transform=Affine(100, 0, WEST, 0, -100, NORTH))
    assert site.layer({"raster": half, "fill": 0}).sum(axis=1).tolist() == [20] * 40


def test_where_filters_a_table(site):
    towns = site.stations("t.csv", [WEST + 50, EAST - 50], [NORTH - 50] * 2, people=[900, 60_000], kind=["a", "b"])
    for where in ("people >= 50000", "KIND = 'b'"):
        assert site.layer({"distance": towns, "where": where})[0, 0] == pytest.approx(3900 / 0.9996, abs=0.1)
