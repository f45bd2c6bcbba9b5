"""Kinds of wrong result that users of other tools report, each with its right answer."""

import io
import json
import zipfile

import numpy as np
import pandas as pd
import pytest
import shapely
from affine import Affine
from pyproj import Transformer

from tests.helpers import CELL_KM2, EAST, GEOD, NORTH, SOUTH, SQUARE, WEST, cells, centres, cli, to_lonlat, warned

MIDDLE = shapely.Point(500_000, 1_002_000)


def excluding(site, source, within=0, **sections):
    return site.run(
        layers={"it": source} | sections.pop("layers", {}), exclusions={"it": {"within": within}}, **sections
    )


# Forbidden land comes out available


def test_a_point_or_a_cell_outside_the_area_excludes_land_in_it(site):
    airport = shapely.Point(WEST - 100, 1_002_000)
    result = excluding(site, {"distance": site.vector("a.gpkg", [airport])}, 500)
    assert cells(result) == (shapely.distance(airport, shapely.points(*centres(result))) <= 500).sum() > 0
    urban = site.raster("u.tif", [[1]], dtype="uint8", transform=Affine(100, 0, WEST - 200, 0, -100, 1_002_000))
    result = excluding(
        site, {"distance": "u", "classes": [1]}, 500, layers={"u": {"raster": urban}}, outputs={"rasters": []}
    )
    outline = shapely.box(WEST - 200, 1_001_900, WEST - 100, 1_002_000)
    assert cells(result) == (shapely.distance(outline, shapely.points(*centres(result))) <= 500).sum() > 0


def test_a_setback_round_one_cell_is_rounded(site):
    cover = np.zeros((40, 40))
    cover[20, 20] = 1
    layers = {"u": {"raster": site.raster("u.tif", cover, dtype="uint8", nodata=0)}}
    result = excluding(site, {"distance": "u", "classes": [1]}, 500, layers=layers)
    expected = shapely.distance(shapely.box(500_000, 1_001_900, 500_100, 1_002_000), shapely.points(*centres(result)))
    np.testing.assert_array_equal(result.raster("exclusions"), expected <= 499.8)
    # Its nodata of 0 is only "not urban": there are distances everywhere.
    np.testing.assert_allclose(result.raster("layers/it"), expected / 0.9996, atol=0.1)
    assert cells(result, "no_data_km2") == 0


def test_an_exclusion_raster_that_covers_half(site):
    half = site.raster("a.tif", np.zeros((40, 20)), transform=Affine(100, 0, WEST, 0, -100, NORTH))
    result = site.run(layers={"a": {"raster": half}}, exclusions={"a": {"above": 1}})
    assert (cells(result, "no_data_km2"), cells(result, "available_km2")) == (800, 800)
    assert warned(result, "'a'", "50 %")
    assert result.raster("exclusions")[0, [0, -1]].tolist() == [0, 255]


def test_protected_areas_as_wdpa_ships_them(site):
    with zipfile.ZipFile(site.folder / "WDPA.zip", "w", zipfile.ZIP_DEFLATED) as outer:
        for part in range(3):
            site.vector(
                "WDPA_shp-polygons.shp",
                [shapely.box(WEST + 1000 * part, SOUTH, WEST + 1000 * part + 500, SOUTH + 200)],
                REP_AREA=[0.1],
            )
            site.vector(
                "WDPA_shp-points.shp",
                [shapely.MultiPoint([(WEST + 700 + 1300 * part, NORTH - 1000)])],
                REP_AREA=[np.pi * 0.09],
            )
            inner = io.BytesIO()
            with zipfile.ZipFile(inner, "w", zipfile.ZIP_DEFLATED) as archive:
                for path in site.folder.glob("WDPA_shp-*"):
                    archive.write(path, path.name)
            outer.writestr(f"WDPA_shp_{part}.zip", inner.getvalue())
        outer.writestr("sources.csv", "a,b\n1,2")
    plain = excluding(site, {"distance": "WDPA.zip"})
    assert (cells(plain), warned(plain, "3 points", "circles")) == (30, True)
    assert cells(excluding(site, {"distance": "WDPA.zip", "circles": "REP_AREA"})) == 30 + 3 * 32


def test_broken_geometries_are_repaired_and_counted(site):
    def at(*points):
        return [[*to_lonlat(WEST + 100 * x, SOUTH + 100 * y), 9] for x, y in points]

    bow_tie = {"type": "Polygon", "coordinates": [at((0, 0), (20, 10), (20, 0), (0, 10), (0, 0))]}
    square = {"type": "Polygon", "coordinates": [at((30, 30), (35, 30), (35, 35), (30, 35), (30, 30))]}
    collection = {
        "type": "GeometryCollection",
        "geometries": [square, {"type": "Point", "coordinates": at((5, 30))[0]}],
    }
    shapes = [bow_tie, collection, None, {"type": "Polygon", "coordinates": []}]
    features = [{"type": "Feature", "properties": {}, "geometry": shape} for shape in shapes]
    result = excluding(
        site, {"distance": site.text("a.geojson", json.dumps({"type": "FeatureCollection", "features": features}))}
    )
    assert cells(result) == 100 + 25
    assert warned(result, "repaired 1 invalid")
    assert warned(result, "2 features", "empty")


def test_a_filter_or_a_layer_that_finds_nothing(site):
    roads = site.vector("r.gpkg", [MIDDLE] * 2, kind=["primary", "track"])
    assert "primary, track" in site.refusal(layers={"r": {"distance": roads, "where": "kind = 'motorway'"}})
    assert "kind" in site.refusal(layers={"r": {"distance": roads, "where": "type = 'primary'"}})
    far = site.vector("far.gpkg", [shapely.Point(-70, -33)], 4326)
    elsewhere = site.raster("far.tif", 1, crs="EPSG:4326", transform=Affine(0.1, 0, -70, 0, -0.1, -33))
    for source in ({"distance": far}, {"raster": elsewhere}):
        message = site.refusal(layers={"r": source}, exclusions={"r": {"below": 500}})
        assert "longitude -70" in message
        assert "longitude 38.98" in message


def test_within_zero_of_points_excludes_nothing(site):
    result = excluding(site, {"distance": site.vector("a.gpkg", [MIDDLE])})
    assert (cells(result), warned(result, "`within: 0` excludes nothing")) == (0, True)


# Missing data becomes a value, or the reverse


@pytest.mark.parametrize("blank", [None, -999])
def test_a_station_without_a_value(site, blank):
    table = site.stations(
        "s.csv",
        [WEST, WEST, EAST, EAST, 500_000],
        [SOUTH, NORTH] * 2 + [1_002_000],
        name=list("abcde"),
        v=[10] * 4 + [blank],
    )
    result = site.run(layers={"w": {"interpolate": table, "value": "v"}})
    assert (result.raster("layers/w") == 10).all()
    assert warned(result, "line 6 (e)")


def test_stations_at_one_place_and_on_a_centre(site):
    table = site.stations("s.csv", [WEST + 50, WEST + 50, EAST], [NORTH - 50] * 3, v=[4, 6, 9])
    values = site.layer({"interpolate": table, "value": "v"})
    assert np.isfinite(values).all()
    assert values[0, 0] == pytest.approx(5)


def test_nodata_is_not_above_a_limit(site):
    cover = site.raster("a.tif", np.tile([10, 60, 255, 255], (40, 10)), dtype="uint8", nodata=255)
    result = site.run(layers={"a": {"raster": cover}}, exclusions={"a": {"above": 50}})
    assert [cells(result, f"{key}_km2") for key in ("available", "excluded", "no_data")] == [400, 400, 800]


def test_far_beyond_the_last_break_is_scored_as_far(site):
    layers = {"r": {"distance": site.vector("r.gpkg", [shapely.Point(WEST - 300_000, SOUTH)])}}
    criteria = {"r": {"breaks": ["1 km"], "scores": [5, 2]}}
    assert (site.run(8, layers=layers, criteria=criteria, outputs={"report": False}).raster("suitability") == 2).all()


@pytest.mark.parametrize(("marker", "nodata"), [(np.nan, -3.4e38), (-3.4e38, -3.4e38), (-9999, None), (-32768, None)])
def test_missing_heights(site, marker, nodata):
    heights = np.full((40, 40), 100.0)
    heights[5, 5] = marker
    result = site.run(
        layers={"z": {"raster": site.raster("z.tif", heights, nodata=nodata)}, "s": {"slope": "z"}},
        exclusions={"s": {"above": 1}},
    )
    assert (cells(result), cells(result, "no_data_km2")) == (0, 1)
    assert warned(result, str(marker)) == (nodata is None)


def test_no_seam_between_tiles_of_different_cell_widths(site):
    for name, top, width in (("dem_n49.tif", 50, 1 / 3600), ("dem_n50.tif", 50.02, 1.5 / 3600)):
        longitude, latitude = np.meshgrid(
            6 + (np.arange(round(0.03 / width)) + 0.5) * width, top - (np.arange(72) + 0.5) / 3600
        )
        heights = 0.06 * (longitude - 6) * 71_696 + 0.08 * (latitude - 50) * 111_229
        site.raster(name, heights, crs="EPSG:4326", transform=Affine(width, 0, 6, 0, -1 / 3600, top))
    slope = site.layer(
        {"slope": "dem_*.tif"}, area={"bounds": [6.005, 49.99, 6.025, 50.01]}, grid={"resolution": 20, "crs": 4326}
    )
    np.testing.assert_allclose(slope[~np.isnan(slope)], 5.71, atol=0.01)
    assert not np.isnan(slope[1:-1, 1:-1]).any()


def test_codes_with_no_score_are_listed(site):
    layers = {"c": {"raster": site.raster("c.tif", np.tile([10, 20, 35, 47], (40, 10)), dtype="uint8")}}
    study = {"layers": layers, "criteria": {"c": {"classes": {"5": [10, 20]}}}}
    assert "35, 47" in site.refusal(**study)
    assert "35, 47" in cli("check", site.file(**study)).stderr


# Units and coordinate systems


@pytest.mark.parametrize("bearing", [0, 90])
@pytest.mark.parametrize(
    ("crs", "size"), [("EPSG:4326", 0.0005), ("EPSG:3857", 60), ("+proj=utm +zone=32 +units=ft", 100)]
)
def test_a_plane_of_one_in_ten_at_sixty_north(site, crs, size, bearing):
    x, y = Transformer.from_crs(4326, crs, always_xy=True).transform(9.98, 60.01)
    longitude, latitude = to_lonlat(
        *np.meshgrid(x + size * (np.arange(120) + 0.5), y - size * (np.arange(120) + 0.5)), crs
    )
    azimuth, _, away = GEOD.inv(np.full_like(longitude, 10), np.full_like(latitude, 60), longitude, latitude)
    dem = site.raster(
        "z.tif", 0.1 * away * np.cos(np.radians(azimuth - bearing)), crs=crs, transform=Affine(size, 0, x, 0, -size, y)
    )
    slope = site.layer({"slope": dem}, area={"bounds": [9.99, 59.995, 10.01, 60.005]}, grid={"resolution": 50})
    np.testing.assert_allclose(slope[~np.isnan(slope)], 5.7106, atol=0.002)


def test_heights_in_feet(site):
    dem = site.raster("z.tif", np.tile(np.arange(40) * 10 / 0.3048, (40, 1)), unit="ft")
    np.testing.assert_allclose(site.layer({"slope": dem}), 5.708, atol=0.002)


def test_web_mercator_gives_true_areas_and_setbacks(site):
    mast = {"distance": site.vector("a.gpkg", [shapely.Point(10.05, 60.025)], 4326)}
    totals = excluding(
        site, mast, "1 km", area={"bounds": [10, 60, 10.1, 60.05]}, grid={"resolution": 20, "crs": 3857}
    ).summary["totals"]
    assert totals["area_km2"] == pytest.approx(
        abs(GEOD.geometry_area_perimeter(shapely.box(10, 60, 10.1, 60.05))[0]) / 1e6, rel=0.003
    )
    assert totals["excluded_km2"] == pytest.approx(np.pi, rel=0.002)


def test_scale_applies_and_a_value_on_a_break_is_in_the_lower_range(site):
    assert (site.layer({"raster": site.raster("a.tif", 750, dtype="int16", scale=0.01)}) == 7.5).all()
    degrees = {"crs": "EPSG:4326", "transform": Affine(0.01, 0, 38.8, 0, -0.01, 9.3)}
    for name in (site.raster("b.tif", 6.1, **degrees), site.raster("c.tif", 610, dtype="int16", scale=0.01)):
        result = site.run(layers={"w": {"raster": name}}, criteria={"w": {"breaks": [6.1], "scores": [1, 5]}})
        assert (result.raster("scores/w") == 1).all()


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
def test_no_crs(site):
    raster = site.raster("k.tif", 2, crs=None, transform=Affine(0.01, 0, 38.8, 0, -0.01, 9.3))
    shapes = site.vector("a.shp", [shapely.Point(39, 9.06)], None)
    for source in ({"raster": raster}, {"distance": shapes}):
        assert "`crs: EPSG:4326`" in site.refusal(layers={"it": source})
        assert np.isfinite(site.layer(source | {"crs": "EPSG:4326"})).all()
    assert "EPSG:4326" not in site.refusal(layers={"it": {"distance": site.vector("b.shp", [MIDDLE], None)}})


@pytest.mark.parametrize("bounds", [[-3, 5, 3, 9], [17, 5, 23, 9], [177, -19, -177, -15]])
def test_any_way_to_store_the_world_gives_the_same_values(site, bounds):
    world = np.random.default_rng(0).random((180, 360))
    forms = {
        "plain": (world, Affine(1, 0, -180, 0, -1, 90)),
        "from 0": (np.roll(world, -180, 1), Affine(1, 0, 0, 0, -1, 90)),
        "from 20": (np.roll(world, -200, 1), Affine(1, 0, 20, 0, -1, 90)),
        "south up": (world[::-1], Affine(1, 0, -180, 0, 1, -90)),
        "rotated": (world.T, Affine(0, 1, -180, -1, 0, 90)),
    }
    layers = {
        name: {"raster": site.raster(f"{name}.tif", values, crs="EPSG:4326", transform=t)}
        for name, (values, t) in forms.items()
    }
    result = site.run(
        area={"bounds": bounds}, grid={"resolution": "20 km"}, layers=layers, exclusions={"plain": {"above": 2}}
    )
    assert result.summary["totals"]["no_data_km2"] == 0
    for name in forms:
        np.testing.assert_allclose(result.raster(f"layers/{name}"), result.raster("layers/plain"), atol=1e-5)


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


def test_features_all_round_the_area_are_not_taken_for_swapped(site):
    farms = site.table("farms.csv", longitude=[9.06, 55, 18, 31], latitude=[39, -20, -33, 30])
    assert warned(site.run(energy=site.energy(), existing=farms), "None of the `existing`")


def test_swapped_and_wild_coordinates(site):
    swapped = site.table("a.csv", longitude=[9.06, 9.07], latitude=[39, 39.01])
    assert "swapped" in site.refusal(layers={"it": {"distance": swapped}})
    assert "swapped" in site.refusal(layers={"it": {"distance": site.table("b.csv", longitude=[-6], latitude=[107])}})
    result = excluding(
        site, {"distance": site.table("c.csv", longitude=[39, 39, 500_000], latitude=[9.06, 9.07, 1e6])}, 300
    )
    assert cells(result) > 50
    assert warned(result, "impossible coordinates", "line 4")


def test_coordinates_as_people_type_them(site):
    expected = site.layer({"distance": site.table("a.csv", lon=[38 + 59.5 / 60], lat=[9 + 3 / 60 + 45 / 3600])})
    for text in (
        "Longitude;Latitude\n38,9916667;9,0625",
        "lon,lat\n38°59'30\"E,9°03'45\"N",
        "lon;lat\nE 38 59,5;N 9° 3.75′",
    ):
        np.testing.assert_allclose(site.layer({"distance": site.text("b.csv", text)}), expected, atol=0.01)


def test_breaks_that_look_like_kilometres(site):
    layers = {"r": {"distance": site.vector("r.gpkg", [MIDDLE])}}
    assert warned(site.run(layers=layers, criteria={"r": {"breaks": [2.5, 5], "scores": [5, 3, 1]}}), "metres")


# Scoring and zones


def test_a_fraction_that_a_spreadsheet_made_a_date(site):
    pd.DataFrame([[1, 3], [pd.Timestamp("2026-01-03"), 1]], ["a", "b"], ["a", "b"]).to_excel(site.folder / "m.xlsx")
    for name in ("m.xlsx", site.text("m.csv", ",a,b\na,1,3\nb,03-Jan,1")):
        outcome = cli("ahp", site.folder / name)
        assert (outcome.exit_code, "'b' over 'a'" in outcome.stderr, "is a date" in outcome.stderr) == (2, True, True)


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


@pytest.mark.parametrize("count", [7, 8, 16, 31, 32])
def test_many_rules_have_a_bit_each_up_to_a_stated_limit(site, count):
    study = {"layers": {"x": {"raster": site.raster("x.tif", np.tile(np.arange(40), (40, 1)))}}}
    study["exclusions"] = {f"rule {i}": {"layer": "x", "above": i} for i in range(count)}
    if count > 31:
        assert "limit of 31" in site.refusal(**study)
        return
    result = site.run(**study)
    assert result.raster("exclusions")[0].tolist() == [2 ** min(x, count) - 1 for x in range(40)]
    assert result.summary["rasters"]["exclusions"]["cells"] == 1600


# Files
