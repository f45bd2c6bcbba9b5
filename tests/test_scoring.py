from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from siting.mcda import score_by_breaks, score_by_classes, weighted_overlay


def test_a_value_on_a_break_is_in_the_lower_range_at_its_own_precision():
    values = [5, 6.1, 6.1001, 9, np.inf, np.nan]
    for dtype in ("float32", "float64"):
        assert score_by_breaks(np.array(values, dtype), [6.1, 9], [1, 3, 5]).tolist() == [1, 1, 3, 3, 5, 255]


def test_classes_and_masked_values():
    codes = np.ma.masked_equal([10, 20, 30, 0], 0)
    assert score_by_classes(codes, {10: 5, 30: 2}, otherwise=1).tolist() == [5, 1, 2, 255]


@given(st.lists(st.tuples(st.integers(1, 5), st.integers(1, 9)), min_size=1, max_size=14))
def test_overlay_matches_exact_fractions(pairs):
    scores, weights = zip(*pairs, strict=True)
    exact = Fraction(int(np.dot(scores, weights)), sum(weights))
    mean, classes = weighted_overlay([[score] for score in scores], weights)
    assert mean[0] == pytest.approx(float(exact))
    assert classes[0] == int(exact + Fraction(1, 2))


@pytest.mark.parametrize("pairs", range(1, 8))
def test_a_mean_of_three_and_a_half_is_class_four(pairs):
    assert weighted_overlay([[3], [4]] * pairs, [1] * 2 * pairs)[1][0] == 4


def test_a_missing_score_is_missing_even_at_no_weight():
    mean, classes = weighted_overlay([[3], [255]], [1, 0])
    assert np.isnan(mean[0])
    assert classes[0] == 255
