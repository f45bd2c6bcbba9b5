import os
from pathlib import Path

import numpy as np
import pytest
import shapely
from affine import Affine
from hypothesis import HealthCheck, settings

from tests.helpers import EAST, NORTH, SOUTH, SQUARE, WEST, Site

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=25, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference():
    folder = os.environ.get("SITING_REFERENCE_DATA")
    if not folder:
        pytest.skip("SITING_REFERENCE_DATA is not set")
    return Path(folder).resolve()


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path)


@pytest.fixture
def study(site):
    """Every kind of layer, on a disc with two zones."""
    rng, disc = np.random.default_rng(3), SQUARE.centroid.buffer(1900)
    degrees = {"crs": "EPSG:4326", "transform": Affine(0.0003, 0, 38.97, 0, -0.0003, 9.09)}
    halves = [disc & shapely.box(x, SOUTH, x + 2000, NORTH) for x in (WEST, WEST + 2000)]
    x, y = rng.uniform((WEST, SOUTH), (EAST, NORTH), (15, 2)).T
    return {
        "zones": {"path": site.vector("zones.gpkg", halves, label=["west", "east"]), "name": "label"},
        "layers": {
            "wind": {"interpolate": site.stations("s.csv", x, y, v=rng.uniform(4, 8, 15)), "value": "v"},
            "dem": {"raster": site.raster("dem.tif", rng.normal(2000, 4, (200, 200)), **degrees)},
            "slope": {"slope": "dem"},
            "cover": {"raster": site.raster("c.tif", rng.integers(1, 30, (20, 20)), dtype="uint8", nodata=29)},
            "towns": {"distance": "cover", "classes": [1]},
            "roads": {"distance": site.vector("r.gpkg", [shapely.LineString(zip(x[:3], y[:3], strict=True))])},
        },
        "criteria": {
            "wind": {"breaks": [5.5, 6, 6.5], "scores": [1, 2, 4, 5]},
            "roads": {"breaks": ["0.5 km", 900], "scores": [5, 3, 1]},
            "cover": {"classes": {5: [2, 3, 4, 5, 6]}, "otherwise": 2},
        },
        "weights": {"wind": 3, "roads": 2, "cover": 1},
        "exclusions": {"towns": {"within": 200}, "slope": {"above": 4.5}},
        "energy": site.energy(
            speed="wind", elevation="dem", capacity_density={"layer": "slope", "breaks": [3], "values": [5, 3]}
        ),
    }
