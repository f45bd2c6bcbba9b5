"""Files as they come from other programs."""

import zipfile

import numpy as np
import pytest
import rasterio
from affine import Affine

from tests.helpers import EAST, NORTH, SOUTH, SQUARE, WEST, cells, cli


def test_shapefiles_as_they_come(site):
    site.vector("z.shp", [SQUARE], write={"encoding": "ISO-8859-1"}, name=["Würselen"])
    (site.folder / "z.cpg").unlink()
    with zipfile.ZipFile(site.folder / "données à moi.zip", "w") as archive:
        for path in list(site.folder.glob("z.*")):
            archive.write(path, f"folder/{path.name}")
            path.rename(site.folder / f"UPPER{path.suffix.upper()}")
    site.vector("utf8.shp", [SQUARE], name=["Würselen"])
    (site.folder / "utf8.cpg").unlink()
    for source in ("données à moi.zip", "UPPER.SHP", "utf8.shp"):
        assert site.run(zones={"path": source, "where": "name = 'Würselen'"}).zones["zone"].tolist() == ["Würselen"]


def test_a_geopackage_of_several_layers_asks_which(site):
    for layer in ("districts", "regions"):
        site.vector("a.gpkg", [SQUARE], write={"layer": layer})
    assert "`layer:` from: districts, regions" in site.refusal(area="a.gpkg")
    assert cells(site.run(area={"path": "a.gpkg", "layer": "regions"}), "area_km2") == 1600


@pytest.mark.parametrize("path", [r"C:\Users\me\area.shp", r"C:\temp\new\area.shp"])
def test_a_windows_path_in_double_quotes_gets_a_hint(site, path):
    outcome = cli("check", site.folder / site.text("s.yaml", f'area: "{path}"\ngrid: {{resolution: 100}}'))
    assert (outcome.exit_code, "forward slashes" in outcome.stderr, "line 1" in outcome.stderr) == (2, True, True)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("separator", [";", "\t", "|"])
def test_tables_and_studies_in_other_forms(site, encoding, separator):
    clean = site.stations("a.csv", [WEST, EAST], [SOUTH, NORTH], name=["Ménz", "b"], mean_speed=[4.5, 7.125])
    expected = site.layer({"interpolate": clean, "value": "mean_speed"})
    header, *rows = (
        (site.folder / clean).read_text("utf-8").replace(",", f" {separator} ").replace(".", ",").splitlines()
    )
    site.text(
        "b.csv",
        "\r\n".join([f"Stations{separator * 3}", "", header.upper(), rows[0], separator * 3, rows[1], ""]),
        encoding,
    )
    study = site.file(name="Ménz", layers={"it": {"interpolate": "b.csv", "value": "Mean Speed"}})
    study.write_bytes(study.read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    outcome = cli("run", study, "--output", site.output)
    assert "Ménz" in outcome.stdout
    np.testing.assert_array_equal(site.layer({"interpolate": "b.csv", "value": "Mean Speed"}), expected)


def test_an_ambiguous_number_is_named(site):
    table = site.text("a.csv", 'lon,lat,v\n39,9,"1,234"\n')
    assert "line 2, column 'v': '1,234' may be" in site.refusal(layers={"it": {"interpolate": table, "value": "v"}})


def test_the_odd_real_files(reference, site):
    folder = reference / "studies"
    south_up = folder / "aachen/clc-aachen_clipped-unflipped.tif"
    # The north-up file beside it is another edition of CORINE, in which a sixth of the cells differ.
    with rasterio.open(south_up) as source:
        top = Affine(100, 0, source.bounds.left, 0, -100, source.bounds.bottom)
        plain = site.raster("plain.tif", source.read(1)[::-1], dtype="uint8", crs=source.crs, transform=top)
    layers = {name: {"raster": path, "legend": "corine-grid"} for name, path in (("a", plain), ("b", str(south_up)))}
    for resolution in (100, 70, 250):
        result = site.run(
            area=str(folder / "aachen/aachenShapefile.shp"), grid={"resolution": resolution, "crs": 3035}, layers=layers
        )
        np.testing.assert_array_equal(*(result.raster(f"layers/{name}") for name in layers))
    layers = {"z": {"raster": str(folder / "africa/etopo20.cdf")}}
    africa = site.run(
        zones=str(folder / "africa/africountries.shp"),
        grid={"resolution": "20 km"},
        layers=layers,
        exclusions={"z": {"above": 2000}},
    )
    assert africa.summary["totals"]["no_data_km2"] == 0
    assert africa.zones.set_index("zone")["excluded_km2"].idxmax() == "Ethiopia"
