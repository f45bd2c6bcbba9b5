import numpy as np
import pytest
import shapely
from affine import Affine

from tests.helpers import CELL_KM2, GEOD, NORTH, SOUTH, SQUARE, WEST, cells, to_lonlat, warned
from tests.small_studies import excluding


def test_web_mercator_gives_true_areas_and_setbacks(site):
    mast = {"distance": site.vector("a.gpkg", [shapely.Point(10.05, 60.025)], 4326)}
    totals = excluding(
        site, mast, "1 km", area={"bounds": [10, 60, 10.1, 60.05]}, grid={"resolution": 20, "crs": 3857}
    ).summary["totals"]
    assert totals["area_km2"] == pytest.approx(
        abs(GEOD.geometry_area_perimeter(shapely.box(10, 60, 10.1, 60.05))[0]) / 1e6, rel=0.003
    )
    assert totals["excluded_km2"] == pytest.approx(np.pi, rel=0.002)


@pytest.mark.parametrize("crs", [None, "EPSG:4326", "EPSG:32760"])
def test_an_area_across_the_antimeridian(site, crs):
    def run(shift):
        def box(west, south, east, north):
            west, east = ((edge + shift + 180) % 360 - 180 for edge in (west, east))
            halves = [(west, 180), (-180, east)] if east < west else [(west, east)]
            return shapely.MultiPolygon([shapely.box(a, south, b, north) for a, b in halves])

        area = site.vector("area.gpkg", [box(-0.5, -17, 0.5, -16.5)], 4326)
        grid = {"resolution": 250} | ({"crs": crs} if crs and shift else {})
        park = {"distance": site.vector("park.gpkg", [box(-0.1, -16.8, 0.2, -16.7)], 4326)}
        return excluding(site, park, "5 km", area=area, grid=grid).summary["totals"]

    assert run(180) == pytest.approx(run(0), rel=0.01)


def test_each_zone_keeps_its_row_and_its_own_cells(site):
    west = shapely.box(WEST, SOUTH, WEST + 1000, NORTH)
    shapes = [
        SQUARE,
        west,
        shapely.Point(WEST + 10, SOUTH + 10).buffer(5),
        shapely.Point(WEST + 50, SOUTH + 50).buffer(5),
        west,
    ]
    names = ["NA", "=1+1", "ባሕር ዳር", "<b>x</b> & y", "=1+1"]
    degrees = shapely.transform(shapes, lambda xy: np.column_stack(to_lonlat(*xy.T)))
    result = site.run(zones=site.vector("zones.gpkg", degrees, 4326, name=names))
    assert result.zones["zone"].tolist() == result.table("zones")["zone"].tolist() == names[:4]
    assert (result.zones["area_km2"] / CELL_KM2).tolist() == pytest.approx([1600, 400, 0, 1])
    assert cells(result, "area_km2") == 1600
    assert "\n'=1+1," in (site.output / "zones.csv").read_text("utf-8")
    assert warned(result, "ባሕር ዳር")


def test_grid_like_a_raster_and_area_from_bounds(site):
    like = site.raster("like.tif", 1, crs="EPSG:4326", transform=Affine(0.01, 0, 38.005, 0, -0.01, 9.505))
    grid = site.run(area={"bounds": [38.1, 9.2, 38.2, 9.3]}, grid={"like": like}).summary["grid"]
    assert (grid["crs"], grid["width"], grid["height"]) == ("EPSG:4326", 11, 11)
    assert grid["transform"] == pytest.approx([0.01, 0, 38.095, 0, -0.01, 9.305])


@pytest.mark.parametrize("resolution", [300_000, 111_319.49079327357])  # of which the second divides 360°
def test_an_area_round_the_world_in_degrees(site, resolution):
    east = np.tile(np.arange(361.0) < 180, (180, 1))  # its last column repeats the first
    world = site.raster("world.tif", east, crs=4326, transform=Affine(1, 0, 0, 0, -1, 90))
    result = site.run(
        area={"bounds": [-180, -90, 180, 90]},
        grid={"resolution": resolution, "crs": "EPSG:4326"},
        layers={"east": {"raster": world}},
        exclusions={"east": {"above": 0.5}},
    )
    totals = result.summary["totals"]
    assert (totals["area_km2"], totals["excluded_km2"]) == pytest.approx((510.07e6, 255.03e6), rel=0.01)
    assert not warned(result, "hidden under")


def test_an_area_at_the_edge_of_a_world_map_is_refused_and_the_remedy_works(site):
    study = {"area": {"bounds": [-180, -60, 180, 60]}, "layers": {"one": {"formula": "1"}}}
    assert "edge of the map" in site.refusal(**study, grid={"resolution": "200 km", "crs": "ESRI:54009"})
    totals = site.run(**study, grid={"resolution": "200 km"}).summary["totals"]
    assert totals["area_km2"] == pytest.approx(510.07e6 * np.sin(np.radians(60)), rel=0.01)
