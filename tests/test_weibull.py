import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.integrate import quad

import siting
from siting import wind
from siting.wind.estimators import METHODS
from tests.helpers import ROOT

STATIONS = pd.read_csv(ROOT / "data_samples/blue_nile/stations.csv", index_col="name")


def sample(k, c, size=100_000):
    return c * np.random.default_rng(7).weibull(k, size)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("k", "c"), [(1.6, 4), (2, 8), (3, 6)])
def test_each_estimator_recovers_known_parameters(method, k, c):
    k = 2 if method == "rayleigh" else k
    fit = wind.fit_weibull(sample(k, c), method)
    # These two formulas are rough fits to the exact relation, off by 4 % and 12 % themselves.
    assert fit.k == pytest.approx(k, rel={"energy_pattern": 0.045, "energy_pattern_variant": 0.12}.get(method, 0.025))
    assert fit.c == pytest.approx(c, rel=0.015)


@pytest.mark.parametrize(("k", "c"), [(0.8, 3), (2.2, 7), (9, 3.6)])
def test_maximum_likelihood_is_scipys(k, c):
    speeds = np.round(sample(k, c, 3000), 2) + 0.01
    shape, _, scale = stats.weibull_min.fit(speeds, floc=0)
    fit = wind.fit_weibull(speeds, method="mle")
    assert (fit.k, fit.c) == pytest.approx((shape, scale), rel=1e-4)


def test_estimators_keep_what_they_say_they_keep():
    speeds = np.random.default_rng(1).gamma(4, 1.5, 50_000)
    moments, wasp = wind.fit_weibull(speeds, "moments"), wind.fit_weibull(speeds, "wasp")
    assert (moments.mean_speed, moments.std_speed) == pytest.approx((speeds.mean(), speeds.std(ddof=1)))
    assert wasp.power_density() == pytest.approx(wind.power_density(speeds))
    assert wasp.cdf(speeds.mean()) == pytest.approx((speeds <= speeds.mean()).mean(), abs=1e-4)
    factor = (speeds**3).mean() / speeds.mean() ** 3
    assert wind.fit_weibull(speeds, "energy_pattern").k == pytest.approx(1 + 3.69 / factor**2)
    assert wind.fit_weibull(speeds, "energy_pattern_variant").k == pytest.approx(3.957 * factor**-0.898)


def test_zeros_are_left_out_of_the_fit_and_kept_in_the_power():
    windy = sample(2, 8, 30_000)
    speeds = np.r_[windy, np.zeros(10_000), np.nan]
    fit, alone = wind.fit_weibull(speeds), wind.fit_weibull(windy)
    assert (fit.k, fit.c, fit.calm_share) == (alone.k, alone.c, 0.25)
    assert fit.power_density() == pytest.approx(wind.power_density(speeds), rel=0.01)
    assert quad(fit.pdf, 0, 80)[0] == pytest.approx(0.75)


@pytest.mark.parametrize("speeds", [[], [3], [0, 0, 4, 4], [1, 2, -999]])
def test_speeds_that_cannot_be_fitted(speeds):
    with pytest.raises(siting.InputError):
        wind.fit_weibull(speeds)


def test_measures_of_fit_and_ranking():
    speeds = sample(3.2, 7, 5000)
    table = wind.compare_fits(speeds).set_index("method")
    assert sorted(table["rank"]) == list(range(1, len(METHODS) + 1))
    assert table["rank"].idxmax() == "rayleigh"
    row, edges = table.loc["mle"], np.arange(int(speeds.max()) + 2)
    fitted = stats.weibull_min(row.k, scale=row.c)
    seen, expected = np.histogram(speeds, edges)[0] / 5000, np.diff(fitted.cdf(edges))
    assert row.kolmogorov_smirnov == pytest.approx(stats.kstest(speeds, fitted.cdf).statistic)
    assert row.rmse == pytest.approx(np.sqrt(np.mean((seen - expected) ** 2)))
    assert row.r == pytest.approx(stats.pearsonr(seen, expected).statistic)
    assert row.chi_squared == pytest.approx(((seen - expected) ** 2).sum() / (len(seen) - 2))
    assert row.power_error_percent == pytest.approx(100 * (fitted.moment(3) / (speeds**3).mean() - 1))


@pytest.mark.parametrize(
    ("name", "k", "c", "approximate"),
    [
        ("Bedele", 1.89, 1.86, 1.88),
        ("Dangila", 1.47, 3.13, 1.46),
        ("Fiche", 1.88, 4.39, 1.87),
        ("Gatira", 2.90, 4.70, 2.89),
        ("Wogeltena", 1.70, 4.33, 1.68),
    ],
)
def test_blue_nile_stations(name, k, c, approximate):
    moments = STATIONS.loc[name, ["mean_speed", "std_speed"]]
    fit = wind.weibull_from_moments(*moments)
    assert (fit.k, fit.c) == pytest.approx((k, c), abs=0.02)
    assert wind.weibull_from_moments(*moments, "moments_approximate").k == pytest.approx(approximate, abs=0.02)


def test_fiche_by_height_and_its_power():
    assert wind.power_law(3.9, 10, [50, 80, 100], 0.3) == pytest.approx([6.32, 7.28, 7.79], abs=0.02)
    density, fit = wind.air_density(2819), wind.Weibull(1.89, 4.39)
    assert fit.power_density(density) == pytest.approx(52.72, rel=0.002)
    rayleigh = wind.weibull_from_moments(fit.mean_speed, 1, "rayleigh")
    assert rayleigh.power_density(density) == pytest.approx(3 / np.pi * density * fit.mean_speed**3)
    # The study's Rayleigh figure keeps c, not the mean.
    assert wind.Weibull(2, 4.39).power_density(density) == pytest.approx(49.49, rel=0.002)


@pytest.mark.parametrize(
    ("c", "k", "probable", "energetic"),
    [
        (1.8794, 2.1037, 1.3831, 2.5821),
        (3.6462, 8.1853, 3.5886, 3.7448),
        (1.5961, 1.8626, 1.0558, 2.3611),
        (2, 1, 0, 6),
    ],
)
def test_dire_dawa(c, k, probable, energetic):
    fit = wind.Weibull(k, c)
    assert (fit.most_probable_speed, fit.max_energy_speed) == pytest.approx((probable, energetic), abs=2e-4)


def test_africa_mean_and_deviation():
    fit = wind.weibull_from_moments(6.942, 3.251)
    assert (fit.k, fit.c) == pytest.approx((2.280, 7.837), abs=1e-3)


def test_height_laws():
    heights = np.array([10, 40, 80])
    assert wind.fit_shear(heights, wind.power_law(5, 10, heights, 0.21))[0] == pytest.approx(0.21)
    assert wind.fit_shear(heights, 0.9 * np.log(heights / 0.1))[1] == pytest.approx(0.1)
    assert wind.log_law(5, 10, 100, 0.1) == pytest.approx(7.5)
    higher = wind.Weibull(2, np.e).at_height(10, 10 * np.e)
    assert (higher.k, higher.c) == pytest.approx((2 / 0.912, np.e**1.282))


def test_air_from_weather_and_its_units():
    assert wind.air_density(temperature=15, pressure=1013.25) == pytest.approx(1.225, abs=1e-4)
    assert wind.air_density(1000, temperature=15) == pytest.approx(353.05 / 288.15 * np.exp(-34 / 288.15))
    with pytest.raises(siting.InputError, match="hPa"):
        wind.air_density(temperature=15, pressure=101_325)


def test_classes():
    assert wind.power_class([100, 101, 400, 401], 10).tolist() == [1, 2, 6, 7]
    assert [wind.power_class(400, height) for height in (10, 50, 80)] == [6, 3, 3]
    assert [wind.iec_class(speed) for speed in (7.5, 7.6, 10, 10.1)] == ["III", "II", "I", "S"]
