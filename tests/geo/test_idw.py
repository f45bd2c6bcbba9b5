import numpy as np
import pytest
from affine import Affine
from hypothesis import given, settings
from hypothesis import strategies as st

from siting.geo import ellipsoid
from siting.geo.grid import Grid
from siting.geo.idw import inverse_distance
from siting.geo.lattice import Lattice
from tests.geo.grids import geodesics, grids, lonlat, rngs, tile_sizes, tiled


@given(grids(), tile_sizes, rngs, st.sampled_from([1, 2, 3.5]), st.sampled_from([1, 4, 12, None]))
def test_idw_matches_brute_force(grid, size, rng, power, neighbours):
    longitude, latitude = lonlat(grid, *rng.uniform(-10, 55, (2, 25)))
    values, stations = rng.uniform(2, 9, 25), ellipsoid.earth_centred(longitude, latitude)
    found = tiled(grid, size, lambda lattice: inverse_distance(lattice.points, stations, values, power, neighbours))
    away = geodesics(grid, longitude, latitude)
    ranked = np.sort(away, axis=-1)
    weights = (away <= ranked[..., (neighbours or 25) - 1, None]) / away**power
    # Where two stations all but tie for the last place, either may take it.
    clear = ranked[..., neighbours] - ranked[..., neighbours - 1] > 4 * grid.tolerance if neighbours else ...
    np.testing.assert_allclose(found[clear], (weights @ values / weights.sum(axis=-1))[clear], rtol=1e-3)


@given(grids(), rngs, st.sampled_from([1, 4, 12, None]), st.sampled_from([1, 10, 100]))
@settings(max_examples=100)
def test_idw_with_thresholds_leaves_each_cell_on_its_side(grid, rng, neighbours, spread):
    places = 20 + rng.uniform(-30, 30, (2, 25)) * min(spread, 1e6 / grid.cell_size / 30)
    values, stations = rng.uniform(2, 9, 25), ellipsoid.earth_centred(*lonlat(grid, *places))
    points = Lattice(grid, grid.window).points
    exact = inverse_distance(points, stations, values, 2, neighbours)
    thresholds = np.sort([rng.uniform(2, 9), rng.choice(exact.ravel()), exact.min()])
    found = inverse_distance(points, stations, values, 2, neighbours, thresholds)
    for side in ("left", "right"):
        np.testing.assert_array_equal(thresholds.searchsorted(found, side), thresholds.searchsorted(exact, side))


@pytest.mark.parametrize("degrees", [0.25, 1, 2])
def test_idw_on_coarse_cells_up_to_the_pole_uses_the_nearest_stations(degrees):
    grid, rng = Grid(ellipsoid.LONLAT, Affine(degrees, 0, 0, 0, -degrees, 90), 40, 40), np.random.default_rng(0)
    stations = ellipsoid.earth_centred(*lonlat(grid, *rng.uniform(0, 40, (2, 600))))
    values, points = rng.uniform(2, 9, 600), Lattice(grid, grid.window).points
    chords = np.linalg.norm(points.spread()[..., None] - stations[:, None, None], axis=0)
    ranked = np.sort(chords, axis=-1)
    weights = (chords <= ranked[..., 3, None]) / chords**2
    clear = ranked[..., 4] - ranked[..., 3] > 5
    found = inverse_distance(points, stations, values, 2, 4)
    np.testing.assert_allclose(found[clear], (weights @ values / weights.sum(axis=-1))[clear], rtol=1e-3)
