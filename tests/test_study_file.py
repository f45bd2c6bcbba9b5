"""Bad input exits 2 with one message that gives the place, the cause and the remedy."""

import pytest
import shapely

import siting
from tests.helpers import SOUTH, SQUARE, WEST, cli

STUDY = """\
area: area.gpkg
grid: {resolution: 100 m}
layers:
  wind: {raster: wind.tif}
  towns: {distance: towns.csv}
  slope: {slope: wind}
criteria:
  wind: {breaks: [5, 6], scores: [1, 3, 5]}
  towns: {breaks: [1 km], scores: [1, 5]}
weights: {wind: 2, towns: 1}
exclusions:
  steep: {layer: slope, above: 10}
scenarios:
  mild:
    exclusions: {steep: null}
"""


@pytest.fixture
def write(site):
    site.vector("area.gpkg", [SQUARE], label=["a"])
    site.raster("wind.tif", 6)
    site.raster("bare.tif", 6, crs=None)
    site.stations("towns.csv", [WEST], [SOUTH], people=[5])
    site.vector("line.gpkg", [shapely.LineString([(WEST, SOUTH), (WEST + 9, SOUTH)])])
    return lambda text: site.folder / site.text("study.yaml", text)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("wind.tif", "wnd.tif", ["line 4", "does not exist", "'wind.tif'"]),
        ("wind.tif", "bare.tif", ["line 4", "bare.tif", "crs:"]),
        (
            "{distance: towns.csv}",
            "{interpolate: towns.csv, value: peple}",
            ["line 5", "no column 'peple'", "'people'"],
        ),
        ("area: area.gpkg", "zones: {path: area.gpkg, name: NAME_1}", ["line 1", "NAME_1", "label"]),
        ("area.gpkg", "line.gpkg", ["line 1", "polygons"]),
        ("area: area.gpkg", "name: x", ["`area` or `zones`"]),
        ("resolution", "resolutoin", ["line 2", "'resolution'?"]),
        ("100 m}", "100 m, crs: EPSG:1}", ["line 2", "not a known CRS"]),
        ("100 m", "100 furlongs", ["line 2", "unknown unit"]),
        ("100 m", "-5", ["line 2", "greater than 0"]),
        ("100 m", "100 km", ["no cell", "resolution"]),
        ("exclusions:\n  steep", "exclusoins:\n  steep", ["line 11", "'exclusions'?"]),
        ("{raster: wind.tif}", "{rastr: wind.tif}", ["line 4", "'raster'?"]),
        ("wind.tif}", "wind.tif, legnd: corine}", ["line 4", "'legend'?"]),
        ("  slope: {slope", "  wind: {slope", ["line 6", "repeated from line 4"]),
        ("{slope: wind}", "{slope: towns}", ["line 6", "not a raster layer"]),
        ("{slope: wind}", "{slope: slope}", ["line 6", "cycle"]),
        ("[5, 6]", "[6, 5]", ["line 8", "increasing order"]),
        ("[1, 3, 5]", "[1, 5]", ["line 8", "3 ranges"]),
        ("[1, 3, 5]", "[0, 3, 5]", ["line 8", "greater than or equal to 1"]),
        ("[1 km]", "[15 %]", ["line 9", "not a length"]),
        ("[1 km]", "['1,500 m']", ["line 9", "ambiguous"]),
        ("towns: 1}", "town: 1}", ["line 10", "'towns'?"]),
        (", towns: 1}", "}", ["line 10", "no weight for towns"]),
        ("towns: 1}", "towns: -1}", ["line 10", "negative"]),
        ("layer: slope", "layer: slop", ["line 12", "'slope'?"]),
        ("above: 10", "above: 10, below: 2", ["line 12", "exactly one"]),
        ("{steep: null}", "{step: null}", ["line 15", "'steep'?"]),
        ("{steep: null}", "{steep: {layer: slope, abov: 3}}", ["line 15", "scenarios.mild", "'above'?"]),
        ("exclusions: {steep: null}", "grid: {resolution: 5}", ["line 15", "cannot change 'grid'"]),
        ("scenarios:", "outputs: {rasters: [suitabilty]}\nscenarios:", ["line 13", "'suitability'?"]),
        ("[5, 6]", "[5, 6", ["line 8", "not valid YAML"]),
    ],
)
def test_one_message_and_no_output(site, write, old, new, words):
    assert old in STUDY
    outcome = cli("run", write(STUDY.replace(old, new, 1)), "--output", site.output)
    assert outcome.exit_code == 2
    message = outcome.stderr[outcome.stderr.index("Error: ") :].strip()
    assert len(message.splitlines()) == 1, message
    assert all(word in message for word in words), message
    assert not site.output.exists()


def test_check_passes_a_sound_study_and_writes_nothing(site, write):
    path = write(STUDY)
    before = sorted(site.folder.iterdir())
    outcome = cli("check", path)
    assert (outcome.exit_code, "wind 0.667" in outcome.stdout) == (0, True)
    assert sorted(site.folder.iterdir()) == before


def test_check_reports_all_problems_at_once(write):
    text = STUDY.replace("above:", "abov:").replace("towns.csv", "gone.csv").replace("[5, 6]", "[6, 5]")
    message = cli("check", write(text)).stderr
    assert all(word in message for word in ("3 problems", "'above'?", "gone.csv", "increasing order"))


def test_a_study_in_code_is_checked_at_once():
    with pytest.raises(siting.InputError, match=r"the study \(grid.size\).*not a key"):
        siting.Study(area={"bounds": [38, 9, 39, 10]}, grid={"size": 5})
