import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from siting.mcda.combinations import distinct


@given(st.integers(0, 2**32 - 1), st.lists(st.sampled_from([1, 2, 200, 2**40, 2**64 - 1]), min_size=1, max_size=12))
def test_distinct_tells_all_combinations_apart(seed, highs):
    rng = np.random.default_rng(seed)
    kinds = np.array([rng.choice(np.array([0, high // 2, high], np.uint64), 30) for high in highs])
    labels = kinds[:, rng.integers(0, 30, 200).repeat(rng.integers(1, 4, 200))]
    number, cells = distinct(list(labels))
    np.testing.assert_array_equal(labels[:, cells[number]], labels)
    assert len(cells) == len(set(map(tuple, labels.T)))


@given(
    st.integers(0, 2**32 - 1), st.lists(st.sampled_from(["bool", "uint8", "uint16", "int32"]), min_size=1, max_size=14)
)
def test_distinct_takes_labels_of_mixed_types_and_leaves_them_unchanged(seed, types):
    rng = np.random.default_rng(seed)
    labels = [rng.choice(rng.choice([0, 1, 5, 255, 65_535], 2), (20, 30)).astype(each) for each in types]
    before = np.array(labels).reshape(len(labels), -1)
    number, cells = distinct(labels)
    np.testing.assert_array_equal(before[:, cells[number.ravel()]], np.reshape(labels, before.shape))
    assert len(cells) == np.unique(before, axis=1).shape[1]
