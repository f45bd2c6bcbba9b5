import json

import numpy as np
import pytest

import siting
from siting import wind
from siting.wind import Turbine, Weibull
from siting.wind.yield_table import YieldTable
from tests.helpers import CELL_KM2, POWER, ROOT, SPEEDS, cli, warned


def test_the_catalogue_is_whole():
    turbines = siting.turbine_catalogue()
    ratings = [int(name.rsplit("/")[-1]) for name in turbines]
    assert (len(turbines) >= 30, min(ratings), max(ratings) >= 6000) == (True, 50, True)
    for (name, turbine), rating in zip(turbines.items(), ratings, strict=True):
        assert siting.load_turbine(name) is turbine
        assert turbine.cut_out >= 20, name
        assert 0.99 <= turbine.rated_power / rating <= (1.5 if rating == 50 else 1.06), name
        assert 0.15 < turbine.capacity_factor(2, 8) < 0.6, name


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("Vestas V90 2 MW", "Vestas V90/2000"),
        ("v90-2.0", "Vestas V90/2000"),
        ("vestsa V-90 2000kW", "Vestas V90/2000"),
        ("V90 3MW", "Vestas V90/3000"),
        ("Enercon E-82 2 MW", "Enercon E-82/2000"),
        ("e82/2000", "Enercon E-82/2000"),
        ("n117", "Nordex N117/2400"),
    ],
)
def test_names_are_forgiving(typed, name):
    assert siting.load_turbine(typed).name == name


@pytest.mark.parametrize(("typed", "words"), [("V90", "fits several"), ("Vestas V91 2 MW", "nearest are .*V90/2000")])
def test_doubtful_names_get_suggestions(typed, words):
    with pytest.raises(siting.InputError, match=words):
        siting.load_turbine(typed)


def test_every_real_file(reference):
    expected = {
        "VestasV82_1.65MW_82.csv": (1650, 20, True),
        "Vestas_V112-3.0.wtg": (3075, 25, True),
        "NEG-Micon-2750.wtg": (2750, 25, True),
        "reskit_V90.csv": (2007.7, 16.5, False),
        "Leistungskurve_Nordex_N29.csv": (240.8, 15, False),
    }
    for path in (reference / "wind/turbines").iterdir():
        turbine = siting.load_turbine(path)
        assert (turbine.rated_power, turbine.cut_out, turbine.thrust is not None) == pytest.approx(
            expected[path.name], abs=0.5
        )


def test_the_density_rule_agrees_with_the_makers_table(reference):
    maker = siting.load_turbine(reference / "wind/turbines/Vestas_V112-3.0.wtg")
    rule, own = Turbine("", maker.speeds, maker.power), Turbine("", *maker.density_tables[0.95])
    c = np.array([6, 8, 10])
    assert maker.capacity_factor(2, c, 0.95) == pytest.approx(own.capacity_factor(2, c))
    assert rule.capacity_factor(2, c, 0.95) == pytest.approx(own.capacity_factor(2, c), rel=0.01)
    assert rule.capacity_factor(2, c) / own.capacity_factor(2, c) == pytest.approx([1.25, 1.18, 1.12], abs=0.02)
    logs = np.log([[Weibull(2, 8).mean_speed], [2], [1.01 / 1.225]]).astype("float32")
    assert YieldTable.of(maker).capacity_factor(*logs) == pytest.approx(maker.capacity_factor(2, 8, 1.01), rel=0.002)


@pytest.mark.parametrize(("k", "c"), [(1.4, 5), (2, 8), (3.5, 11)])
def test_the_datasheet_formula_is_the_integral(k, c):
    turbine = Turbine.from_datasheet(800, 3, 12, 25, exponent=k)
    assert wind.datasheet_capacity_factor(k, c, 3, 12, 25) == pytest.approx(turbine.capacity_factor(k, c), rel=2e-4)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("speed,power\n5,100\n4,50\n25,900", "increasing order"),
        ("speed,power\n3,-4\n12,900\n25,900", "negative"),
        ("speed,power\n3,0\n12,2000000\n25,2000000", "watts"),
        ("speed,power\n11,0\n43,2000\n90,2000", "km/h"),
        ("Rotor diameter,40\nspeed,power\n3,0\n8,900\n25,2000", "Betz"),
        ("Rotor diameter,90\nspeed,power\n3,0\n8,0.9\n25,2", "MW"),
        ("<WindTurbineGenerator><PerformanceTable", "not a whole"),
    ],
)
def test_bad_curves_are_refused_with_the_cause(tmp_path, text, words):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(siting.InputError, match=f"a.csv.*{words}"):
        siting.load_turbine(tmp_path / "a.csv")


def test_units_in_headings_are_converted(site):
    name = site.table("a.csv", **{"Speed (km/h)": np.multiply(SPEEDS, 3.6), "Power [W]": np.multiply(POWER, 1000)})
    turbine = siting.load_turbine(site.folder / name)
    assert (turbine.speeds.tolist(), turbine.power.tolist()) == (pytest.approx(SPEEDS), pytest.approx(POWER))


def test_a_curve_that_stops_at_rated_can_be_held(site):
    short = site.table("short.csv", wind_speed=SPEEDS[:-1], power_kw=POWER[:-1])
    stopped = site.run(energy=site.energy(turbine=short))
    assert warned(stopped, "stops at 14 m/s", "cut_out")
    held = site.run(energy=site.energy(turbine=short, cut_out=25)).summary
    assert held["totals"] == pytest.approx(site.run(energy=site.energy()).summary["totals"])
    assert held["totals"]["energy_gwh"] > stopped.summary["totals"]["energy_gwh"]


def test_ranking_for_a_site(tmp_path):
    def ranked(*options):
        return json.loads(
            cli("turbines", "--k", 2, "--c", 9, "--height", 80, "--shear", 0.2, "--json", *options).stdout
        )

    rows = ranked("--weights", "capacity_factor=1")
    allowed = [row["capacity_factor"] for row in rows if row["allowed"]]
    assert allowed == sorted(allowed, reverse=True)
    assert {row["iec_class"] for row in rows[len(allowed) :]} >= {"III"}
    (row,) = ranked("--turbine", "N117", "--elevation", 2000)
    expected = siting.load_turbine("N117").capacity_factor(2, 9 * 1.5**0.2, wind.air_density(2120))
    assert (row["capacity_factor"], row["yield_mwh"]) == pytest.approx((expected, expected * 2400 * 8.76))
    (tmp_path / "m.csv").write_text(",Yield,Cut in\nYield,1,3\nCut in,,1")
    assert ranked("--pairwise", tmp_path / "m.csv") == ranked("--weights", "yield=3,cut_in=1")


def test_ranking_from_a_station_needs_its_height():
    series = ROOT / "data_samples/blue_nile/made_up_series/fiche.csv"
    assert "--height" in cli("turbines", series).stderr
    rows = json.loads(cli("turbines", series, "--height", 10, "--hub-height", 80, "--shear", 0.3, "--json").stdout)
    assert rows[0]["mean_speed"] == pytest.approx(7.28, rel=0.02)
    assert "Enercon E-82/2000" in cli("turbines").stdout


def test_each_cell_gets_the_best_turbine_that_its_class_allows(site):
    speeds = [6, 8, 9, 11]
    sheets = {"III": 10, "II": 12, "I": 14}
    turbines = [
        {"name": name, "iec_class": name, "rated_power_kw": 2000, "cut_in": 3, "rated_speed": rated, "cut_out": 25}
        for name, rated in sheets.items()
    ]
    layers = {"w": {"raster": site.raster("w.tif", np.tile(speeds, (40, 10)))}}
    result = site.run(layers=layers, energy=site.energy(speed="w", turbine=turbines))
    assert result.raster("best_turbine")[0, :4].tolist() == [1, 2, 3, 0]
    expected = [
        wind.datasheet_capacity_factor(2, v / 0.886227, 3, rated, 25)
        for v, rated in zip(speeds, sheets.values(), strict=False)
    ]
    assert result.raster("capacity_factor")[0, :4] == pytest.approx([*expected, 0], rel=1e-3)
    assert result.summary["excluded_km2_by_rule"] == {"iec_class": pytest.approx(400 * CELL_KM2)}
    totals = result.table("turbine_totals")
    assert (
        pytest.approx(np.array([[400, 800, 1200], [400] * 3]))
        == totals[["allowed_km2", "best_km2"]].to_numpy().T / CELL_KM2
    )
    assert totals["best_energy_gwh"].sum() == pytest.approx(result.summary["totals"]["energy_gwh"])
