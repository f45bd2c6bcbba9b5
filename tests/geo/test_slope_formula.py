import numpy as np
import pytest
from affine import Affine
from hypothesis import given
from hypothesis import strategies as st

from siting.geo.grid import Grid
from siting.geo.slope_formula import aspect_of, horn_fall, horn_slope
from tests.geo.grids import cell_centres, geodesics, grids, lonlat, tile_sizes, tiled
from tests.helpers import GEOD


@given(grids(), tile_sizes, st.floats(0.01, 1), st.floats(0, 360))
def test_slope_of_a_cone_is_the_same_everywhere(grid, size, rise, bearing):
    apex = GEOD.fwd(*lonlat(grid, 20, 20), bearing, 150 * grid.cell_size)
    heights = rise * geodesics(grid.cut(grid.window.grown(1)), apex[0], apex[1])[..., 0]
    heights = (heights - heights.mean()).astype("float32")

    def compute(lattice):
        part = heights[lattice.window.grown(1).within(grid.window.grown(1))]
        return horn_slope(np.ascontiguousarray(part), grid, lattice.window)

    np.testing.assert_allclose(tiled(grid, size, compute), np.degrees(np.arctan(rise)), rtol=3e-4)


def test_slope_is_horns():
    # The worked example in ArcGIS's "How Slope works": cells of 5 m give 75.26°.
    grid = Grid("EPSG:6933", Affine(5 * 0.866751, 0, 0, 0, -5 / 0.866751, 0), 1, 1)
    heights = np.array([[50, 45, 50], [30, 30, 30], [8, 10, 10]], "float32")
    assert horn_slope(heights, grid, grid.window)[0, 0] == pytest.approx(75.26, abs=0.005)


def test_the_angle_is_exact_from_the_level_to_a_cliff():
    grid = Grid("EPSG:32637", Affine(30, 0, 499_985, 0, -30, 15), 1, 1)  # on the meridian, whose scale is 0.9996
    for rise in [0, *np.geomspace(1e-3, 1e4, 200, dtype="float32")]:
        heights = np.array([[-rise, 0, rise]] * 3, "float32")
        expected = np.degrees(np.arctan(float(rise) * 0.9996 / 30))
        assert horn_slope(heights, grid, grid.window)[0, 0] == pytest.approx(expected, rel=4e-7)


def test_slope_beside_gaps_uses_the_neighbours_there_are():
    grid = Grid("EPSG:32637", Affine(10, 0, 500_000, 0, -10, 0), 8, 8)
    heights = np.pad(np.add.outer(0.6 * np.arange(8), 0.8 * np.arange(8)), 1, constant_values=np.nan)
    heights[4, 4] = np.nan
    slope = horn_slope(heights.astype("float32"), grid, grid.window)
    assert np.argwhere(np.isnan(slope)).tolist() == [[3, 3]]
    np.testing.assert_allclose(slope[~np.isnan(slope)], np.degrees(np.arctan(0.09996)), rtol=1e-5)


@given(grids(), tile_sizes, st.floats(0.01, 1), st.floats(0, 360))
def test_a_funnel_faces_its_bottom(grid, size, rise, bearing):
    bottom = GEOD.fwd(*lonlat(grid, 20, 20), bearing, 150 * grid.cell_size)
    heights = rise * geodesics(grid.cut(grid.window.grown(1)), bottom[0], bottom[1])[..., 0]
    heights = (heights - heights.mean()).astype("float32")

    def compute(lattice):
        part = heights[lattice.window.grown(1).within(grid.window.grown(1))]
        return aspect_of(*horn_fall(np.ascontiguousarray(part), grid, lattice.window))

    longitude, latitude = lonlat(grid, *cell_centres(grid))
    expected = GEOD.inv(longitude, latitude, np.full_like(longitude, bottom[0]), np.full_like(latitude, bottom[1]))[0]
    assert np.abs((tiled(grid, size, compute) - expected + 180) % 360 - 180).max() < 0.02


def test_aspect_is_the_bearing_of_the_fall():
    east, north = np.random.default_rng(0).normal(size=(2, 10_000)).astype("float32")
    expected = np.degrees(np.arctan2(east, north, dtype=float)) % 360
    np.testing.assert_allclose(aspect_of(east, north), expected, atol=4e-5)


def test_aspect_at_the_cardinal_points_on_the_flat_and_in_a_gap():
    east, north = np.array([[0, 1, 0, -1, -1e-9, 0, np.nan, 0], [1, 0, -1, 0, 1, 0, 0, np.nan]], "float32")
    np.testing.assert_array_equal(aspect_of(east, north), [0, 90, 180, 270, 0, -1, np.nan, np.nan])
