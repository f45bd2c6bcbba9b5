"""Programs, studies and results made with a release keep working."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import siting
from tests.surface import recorded, surface

FORMAT_1 = Path(__file__).with_name("format_1")


def test_nothing_public_went_away():
    assert sorted(recorded() - surface()) == []


def test_all_that_is_public_is_recorded():
    assert sorted(surface() - recorded()) == [], "run python -m tests.surface"


@pytest.fixture
def kept(tmp_path):
    return shutil.copytree(FORMAT_1, tmp_path / "kept")


def test_a_format_1_result_opens(kept):
    result = siting.open_result(kept / "result")
    assert result.zones["zone"].tolist() == ["West", "East"]
    assert result.explain(39.01, 9.01)["suitability"] > 0
    assert result.plot().axes


def test_a_format_1_study_gives_the_same_files_columns_and_numbers(kept):
    old, new = siting.open_result(kept / "result"), siting.load_study(kept / "study.yaml").run(kept / "again")
    for path in (kept / "result").rglob("*"):
        assert (kept / "again" / path.relative_to(kept / "result")).exists()
    for path in (kept / "result").glob("*.csv"):
        table = old.table(path.stem)
        pd.testing.assert_frame_equal(new.table(path.stem)[table.columns], table, rtol=1e-3, atol=1e-6)
    for name in old.summary["rasters"]:
        np.testing.assert_allclose(new.raster(name), old.raster(name), rtol=1e-3)
    assert set(old.summary) <= set(new.summary)
