import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from siting.writers.deflate import _deflate_runs, deflate, deflate_planes


@given(st.integers(0, 2**32 - 1), st.sampled_from([1, 3, 128, 259, 260, 512]))
def test_zlib_reads_back_lines_of_any_density(seed, width):
    rng = np.random.default_rng(seed)
    busy = rng.random((9, 4, width)) < rng.choice([0, 0.01, 0.3, 0.34, 1], (9, 4, 1))
    planes = rng.integers(1, 256, busy.shape, np.uint8) * busy
    assert zlib.decompress(_deflate_runs(planes)) == planes.tobytes()


@pytest.mark.parametrize("byte", [0, 143, 144, 255])
def test_zlib_reads_back_runs_of_every_length(byte):
    planes = np.zeros((300, 1, 1024), np.uint8)
    for length, (line,) in enumerate(planes):
        line[:length], line[length] = byte, 7
    assert zlib.decompress(_deflate_runs(planes)) == planes.tobytes()


def test_only_noise_takes_the_short_cut():
    noise = np.random.default_rng(0).integers(0, 256, (128, 4, 128), np.uint8)
    unrounded, rounded = (noise * np.array(busy, np.uint8)[:, None] for busy in ([0, 0, 1, 1], [0, 1, 1, 0]))
    assert deflate_planes(unrounded) == _deflate_runs(unrounded)
    assert len(deflate_planes(unrounded)) < 1.1 * noise.size / 2  # each row adds a header and its runs
    for planes in (rounded, unrounded[:1].repeat(128, axis=0), unrounded % 2):
        assert deflate_planes(planes) == deflate(planes)
