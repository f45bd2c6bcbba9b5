import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import gamma
from scipy.stats import weibull_min

from siting.wind import Turbine, air_density
from siting.wind.yield_table import YieldTable
from tests.helpers import CELL_KM2, POWER, SPEEDS, warned

CURVES = {
    "pitch": (SPEEDS, POWER),
    "starts with a jump": ([4, 5, 9, 13, 25], [200, 300, 1200, 2000, 2000]),
    "stall": ([3, 8, 15, 20], [0, 100, 250, 190]),
    "storm control": ([2, 11, 25, 28, 34], [0, 3000, 3000, 2000, 300]),
}


def integral(speeds, power, k, c, density):
    """The rule in words: read the curve at v·(ρ/1.225)^⅓, and stop at the true cut-out."""
    factor = (density / 1.225) ** (1 / 3)
    knots = np.array(speeds) / factor

    def weighted(v):
        return np.interp(v * factor, speeds, power, left=0) * weibull_min.pdf(v, k, scale=c)

    return quad(weighted, 0, speeds[-1], points=knots[knots < speeds[-1]])[0] / max(power)


@pytest.mark.parametrize("curve", CURVES.values(), ids=CURVES)
def test_closed_form_is_the_integral(curve):
    for k, c, density in [(1.1, 2, 0.8), (2, 8, 1.225), (8, 16, 1.3), (1.3, 16, 0.9), (3, 5, 1)]:
        expected = integral(*curve, k, c, density)
        assert Turbine("", *curve).capacity_factor(k, c, density) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("curve", CURVES.values(), ids=CURVES)
def test_table_is_within_a_fifth_of_a_percent(curve):
    turbine, rng = Turbine("", *curve), np.random.default_rng(1)
    table = YieldTable.of(turbine)
    for density in np.linspace(0.8, 1.3, 21):
        k, c = rng.uniform(1.1, 8, 2000), rng.uniform(2, 16, 2000)
        logs = np.log([c * gamma(1 + 1 / k), k, np.full(2000, density / 1.225)]).astype("float32")
        expected = turbine.capacity_factor(k, c, density)
        assert (np.abs(table.capacity_factor(*logs) - expected) <= np.maximum(0.002 * expected, 0.0002)).all()


def test_no_power_above_cut_out_and_less_in_thin_air():
    turbine = Turbine("", SPEEDS, POWER)
    assert turbine.power_at(26) == turbine.power_at(26, density=1.0) == 0
    assert turbine.power_at(8, density=1.0) == pytest.approx(np.interp(8 / 1.225 ** (1 / 3), SPEEDS, POWER))
    assert turbine.power_at(18, density=1.0) == 2000


def test_densities_of_the_blue_nile_stations():
    assert air_density([1943, 2819, 2956]) == pytest.approx([0.976, 0.881, 0.867], abs=0.001)


def test_a_study_follows_the_chain_from_mast_to_zone(site):
    layers = {name: {"raster": site.raster(f"{name}.tif", v)} for name, v in {"v": 3.9, "s": 2.18, "z": 2819}.items()}
    keys = {"speed": "v", "std": "s", "elevation": "z", "height": 10, "shear": 0.3}
    result = site.run(layers=layers, energy=site.energy(**keys, availability=0.97, array_efficiency="90 %"))
    k, speed, density = (2.18 / 3.9) ** -1.086, 3.9 * 8**0.3, 1.225 * np.exp(-2899 / 8550)
    c = speed / gamma(1 + 1 / k)
    factor = integral(SPEEDS, POWER, k, c, density) * 0.97 * 0.9
    expected = {"weibull_k": k, "weibull_c": c, "wind_speed": speed, "air_density": density}
    expected |= {"power_density": density / 2 * c**3 * gamma(1 + 3 / k), "capacity_factor": factor}
    for name, value in (expected | {"energy_yield": 5 * 8760 * factor}).items():
        np.testing.assert_allclose(result.raster(name), value, rtol=4e-4, err_msg=name)
    totals = result.summary["totals"]
    assert totals["capacity_mw"] == pytest.approx(5 * 1600 * CELL_KM2)
    assert totals["energy_gwh"] == pytest.approx(totals["capacity_mw"] * 8.76 * factor, rel=4e-4)
    assert result.summary["warnings"] == []


def test_scale_and_shape_instead_of_speed(site):
    result = site.run(energy=site.energy(speed=None, scale=8, shape=3))
    np.testing.assert_allclose(result.raster("capacity_factor"), integral(SPEEDS, POWER, 3, 8, 1.225), rtol=4e-4)


def test_least_capacity_factor_is_one_more_rule(site):
    wind = site.raster("wind.tif", np.tile([0, 4, 9, np.nan], (40, 10)))
    result = site.run(layers={"w": {"raster": wind}}, energy=site.energy(speed="w", min_capacity_factor=0.2))
    assert result.summary["excluded_km2_by_rule"] == {"min_capacity_factor": pytest.approx(800 * CELL_KM2)}
    assert result.summary["totals"]["no_data_km2"] == pytest.approx(400 * CELL_KM2)
    assert result.raster("energy_yield")[0, :2].tolist() == [0, 0]
    assert result.raster("capacity_factor")[0, 1] > 0


def test_assumptions_are_told(site):
    result = site.run(energy=site.energy(height=10, elevation=None, availability=None))
    assert all(warned(result, f"energy.{key}") for key in ("shear", "elevation", "availability"))
