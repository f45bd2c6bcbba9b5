import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
from scipy.spatial import KDTree

import siting
from tests.helpers import NORTH, SOUTH, UTM, WEST
from tests.small_studies import bearings_and_gaps


@pytest.mark.parametrize(
    ("resolution", "crs"), [(100, UTM), (20, UTM), (1000, UTM), (100, "EPSG:3857"), (100, "EPSG:4326")]
)
def test_turbines_keep_their_spacing_and_leave_no_room(site, small_blocks, resolution, crs):
    old = site.stations("old.csv", [WEST + 1000, WEST - 100], [SOUTH + 1000] * 2)
    turbines = site.run(grid={"resolution": resolution, "crs": crs}, layout={"spacing": 500}, existing=old).table(
        "turbines"
    )
    everything = pd.concat([turbines, pd.read_csv(site.folder / old)])
    assert bearings_and_gaps(everything)[1].min() >= 500
    assert len(turbines) >= 50
    points = (
        gpd.GeoSeries.from_xy(everything["longitude"], everything["latitude"], crs=4326).to_crs(UTM).get_coordinates()
    )
    inner = np.mgrid[WEST + 100 : WEST + 3900 : 50, SOUTH + 100 : NORTH - 100 : 50].reshape(2, -1).T
    assert KDTree(points).query(inner)[0].max() < 600


def test_windows_that_are_filled_side_by_side_give_the_turbines_of_one_worker(site, small_blocks):
    study = siting.load_study(site.file(grid={"resolution": 50, "crs": UTM}, layout={"spacing": 300}))
    one, many = (study.run(site.folder / f"by_{count}", workers=count).table("turbines") for count in (1, 6))
    assert len(one) > 150
    pd.testing.assert_frame_equal(one, many)


def test_more_turbines_in_aachen_than_glaes_places(reference, site):
    folder = reference / "studies/aachen"
    study = {
        "area": str(folder / "aachenShapefile.shp"),
        "grid": {"resolution": 100, "crs": 3035},
        "layout": {"spacing": 1000},
    }
    layers = {"p": {"raster": str(folder / "roads_prior_clip.tif")}}
    turbines = site.run(**study, layers=layers, exclusions={"p": {"above": 5}}).table("turbines")
    assert len(turbines) >= 290
    with rasterio.open(folder / "roads_prior_clip.tif") as prior:
        standing = gpd.GeoSeries.from_xy(turbines["longitude"], turbines["latitude"], crs=4326).to_crs(prior.crs)
        assert max(prior.sample(standing.get_coordinates().to_numpy())) <= 5
    assert bearings_and_gaps(turbines)[1].min() >= 1000
