import json

import numpy as np
import pandas as pd
import pytest

import siting
from siting.mcda import ahp
from siting.mcda.pairwise import RANDOM_INDEX
from tests.helpers import cli

# Saaty (1990), Table 2: buying a house. Each row runs on from the diagonal.
HOUSE_NAMES = ["size", "transport", "neighbourhood", "age", "yard", "modern", "condition", "financing"]
HOUSE_ROWS = "5 3 7 6 6 1/3 1/4; 1/3 5 3 3 1/5 1/7; 6 3 4 6 1/5; 1/3 1/4 1/7 1/8; 1/2 1/5 1/6; 1/5 1/6; 1/2"
HOUSE = {
    HOUSE_NAMES[i]: dict(zip(HOUSE_NAMES[i + 1 :], row.split(), strict=True))
    for i, row in enumerate(HOUSE_ROWS.split(";"))
}


def test_every_published_matrix(reference, tmp_path):
    published = json.loads((reference / "ahp.json").read_text())
    for name, table in published["random_index"].items():
        assert list(table.values())[2:] == list(RANDOM_INDEX[name])
    for case in published["cases"]:
        method = "column_mean" if "method" in case["published"] else "eigenvector"
        pd.DataFrame(case["matrix"], case["labels"], case["labels"]).to_csv(tmp_path / "m.csv")
        options = ["--method", method, "--random-index", case["random_index"]]
        found = json.loads(cli("ahp", tmp_path / "m.csv", "--json", *options).stdout)
        assert list(found["weights"].values()) == pytest.approx(case["published"]["weights"], abs=0.0011)
        assert list(found["weights"].values()) == pytest.approx(case["recomputed"][method], abs=2e-6)
        assert found["consistency_ratio"] == pytest.approx(case["recomputed"]["cr"], abs=2e-6)
        assert found["consistency_ratio"] == pytest.approx(case["published"].get("cr", 0.084), abs=0.0006)


def test_saatys_house_and_its_worst_judgement():
    result = ahp(HOUSE)
    assert result.weights == pytest.approx([0.173, 0.054, 0.188, 0.018, 0.031, 0.036, 0.167, 0.333], abs=6e-4)
    assert (result.lambda_max, result.consistency_ratio) == pytest.approx((9.669, 0.169), abs=6e-4)
    (revision,) = result.revisions()
    assert revision[:4] == ("neighbourhood", "condition", 6, 0.5)
    mended = HOUSE | {"neighbourhood": HOUSE["neighbourhood"] | {"condition": revision.suggested}}
    assert ahp(mended).consistency_ratio == pytest.approx(revision.consistency_ratio)
    assert revision.consistency_ratio < 0.1


@pytest.mark.parametrize("method", ["eigenvector", "column_mean", "geometric_mean"])
@pytest.mark.parametrize("size", [1, 2, 12, 15, 20])
def test_a_consistent_matrix_gives_back_its_weights(method, size):
    weights = np.random.default_rng(size).uniform(1, 5, size)
    result = ahp(np.divide.outer(weights, weights), method=method)
    assert result.weights == pytest.approx(weights / weights.sum())
    assert result.consistency_ratio == pytest.approx(0, abs=1e-9)


def test_geometric_mean_of_rows():
    roots = np.cbrt([20, 1 / 15, 3 / 4])
    result = ahp([[1, 5, 4], [None, 1, "1/3"], [None, None, 1]], method="geometric_mean")
    assert result.weights == pytest.approx(roots / roots.sum())


@pytest.mark.parametrize(
    "text",
    [
        ",a,b,c\na,1,5,4\nb,1/5,1,1/3\nc,1/4,3,1",
        ",a,b,c\na,1,5,4\nb,0.2,1,0.33\nc,0.25,3,1",
        ",a,b,c\na,1,5,4\nb,,1,0.33\nc,,,1",
        ",a,b,c\na,,,\nb,0.2,,\nc,0.25,3,",
        "a,b,c\n1,5,4\n1/5,1,1/3\n1/4,3,1",
        "a,1,5,4\nb,1/5,1,1/3\nc,1/4,3,1",
        "My matrix;;;\n\ncriteria;C;A;B\na;4;1;5\nb;0,333;0,2;1\nc;1;0,25;3\nSum;5,33;1,45;9",
    ],
)
def test_matrix_files_as_people_lay_them_out(tmp_path, text):
    (tmp_path / "m.csv").write_text(text)
    found = json.loads(cli("ahp", tmp_path / "m.csv", "--json").stdout)
    assert found["weights"] == pytest.approx({"a": 0.673811, "b": 0.100654, "c": 0.225535}, abs=1e-6)


@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        ([[1, 3], [3, 1]], "reverse should be 1/3"),
        ([[2, 3], [None, 1]], "against itself"),
        ([[1, -3], [None, 1]], "not a judgement"),
        ([[1, 2, 3], [1, 2, 3]], "square"),
        ({"a": {"b": 2, "c": 2}}, "compares 'b' and 'c'"),
    ],
)
def test_bad_matrices_are_refused(matrix, words):
    with pytest.raises(siting.InputError, match=words):
        ahp(matrix)


def test_an_inconsistent_matrix_stops_a_run_unless_allowed(site):
    criteria = {name: {"layer": "x", "breaks": [1], "scores": [1, 5]} for name in HOUSE_NAMES}
    study = {"layers": {"x": {"raster": site.raster("x.tif", 2)}}, "criteria": criteria}
    message = site.refusal(**study, weights={"pairwise": HOUSE})
    assert "0.169" in message
    assert "'neighbourhood' over 'condition' from 6 to 1/2" in message
    result = site.run(**study, weights={"pairwise": HOUSE, "max_consistency_ratio": 0.2})
    assert result.summary["consistency_ratio"] == pytest.approx(0.169087, abs=1e-6)
