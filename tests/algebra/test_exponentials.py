import numpy as np
import pytest

from siting.algebra.exponentials import exp, log

FUNCTIONS = [(exp, np.exp), (log, np.log)]


def rounded(function, values):
    with np.errstate(all="ignore"):
        return function(np.asarray(values, float)).astype(np.float32)


@pytest.mark.parametrize(("own", "numpys"), FUNCTIONS)
def test_results_are_those_of_float64_rounded(own, numpys):
    rng = np.random.default_rng(0)
    any_size = rng.integers(0, 0x7F800000, 300_000, np.uint32).view(np.float32)
    values = np.concatenate(
        [any_size, -any_size, rng.uniform(-105, 90, 300_000), rng.normal(1, 1e-4, 1000)], dtype="f4"
    )
    found, expected = own(values), rounded(numpys, values)
    np.testing.assert_array_equal(found, expected)


@pytest.mark.parametrize(("own", "numpys"), FUNCTIONS)
def test_special_values_and_shapes(own, numpys):
    values = np.array([[0, -0.0, 1, -1], [np.inf, -np.inf, np.nan, 1e-45]], np.float32)
    for given in (values, values.T, values[0, 2], values[:0]):
        np.testing.assert_array_equal(own(given), rounded(numpys, given), strict=True)


@pytest.mark.parametrize("own", [exp, log])
def test_a_result_does_not_depend_on_its_place(own):
    values = np.random.default_rng(1).uniform(0.01, 20, 203).astype(np.float32)
    np.testing.assert_array_equal(own(values), [own(value) for value in values])
