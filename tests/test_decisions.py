import json

import numpy as np
import pytest
import shapely

from siting import mcda
from siting.mcda.sensitivity import random_weights
from tests.helpers import CELL_KM2, NORTH, SOUTH, WEST, cli

STEPS = {"breaks": [1, 2, 3, 4], "scores": [1, 2, 3, 4, 5]}


def noisy(site, names):
    scores = np.random.default_rng(0).integers(1, 6, (len(names), 40, 40))
    layers = {name: {"raster": site.raster(f"{name}.tif", values)} for name, values in zip(names, scores, strict=True)}
    return scores, {"layers": layers, "criteria": dict.fromkeys(names, STEPS)}


@pytest.mark.parametrize("count", [3, 11])
def test_sensitivity_matches_brute_force(site, count):
    names = [f"c{i}" for i in range(count)]
    scores, study = noisy(site, names)
    weights = np.linspace(1, 4, count) / np.linspace(1, 4, count).sum()
    zones = site.vector(
        "z.gpkg", [shapely.box(x, SOUTH, x + 1000, NORTH) for x in range(WEST, WEST + 4000, 1000)], name=list("abcd")
    )
    study |= {"zones": zones, "weights": dict(zip(names, weights, strict=True)), "exclusions": {"c0": {"below": 2}}}
    result = site.run(13, **study, sensitivity={"samples": 200, "spread": 0.5, "seed": 4})

    def classes(rows):
        return np.floor(np.tensordot(rows, scores, 1) + 0.5 + 1e-9) * (scores[0] >= 2)

    tried = classes(random_weights(weights, 0.5, 200, 4))
    np.testing.assert_allclose(result.raster("probability"), (tried >= 4).mean(axis=0), atol=1e-4)
    third = (tried == 3).sum(axis=(1, 2)) * CELL_KM2
    row = result.table("sensitivity_classes").iloc[2]
    assert (row.least_km2, row.median_km2, row.greatest_km2) == pytest.approx(
        (third.min(), np.median(third), third.max())
    )
    assert row.area_km2 == pytest.approx(result.summary["totals"]["class_3_km2"])

    good = (tried >= 4).reshape(200, 40, 4, 10).sum(axis=(1, 3))
    table = result.table("sensitivity_zones").sort_values("zone")
    assert table["greatest_km2"].tolist() == pytest.approx(good.max(axis=0) * CELL_KM2)
    assert (table["best_rank"] <= 1 + (good[:, None] >= good[..., None]).sum(axis=2).min(axis=0) - 1).all()

    alone = result.table("sensitivity_weights").query("criterion == 'c1' and change_percent == 50").iloc[0]
    changed = weights * (1 - 1.5 * weights[1]) / (1 - weights[1])
    changed[1] = 1.5 * weights[1]
    assert alone.class_4_km2 == pytest.approx((classes(changed) == 4).sum() * CELL_KM2)


def test_sub_criteria_and_experts(site):
    site.text("first.csv", ",wind,access\nwind,1,2\naccess,,1")
    weights = {
        "pairwise": ["first.csv", {"wind": {"access": 8}}],
        "groups": {"access": {"roads": 3, "power": 1, "groups": {"power": {"pairwise": {"lines": {"stations": 4}}}}}},
    }
    study = noisy(site, ["wind", "roads", "lines", "stations"])[1]
    result = site.run(**study, weights=weights, scenarios={"fewer": {"criteria": {"lines": None, "stations": None}}})
    assert result.summary["weights"] == pytest.approx({"wind": 0.8, "roads": 0.15, "lines": 0.04, "stations": 0.01})
    assert [(m["group"], m["expert"]) for m in result.summary["matrices"]] == [
        ("power", None),
        (None, "first.csv"),
        (None, "matrix 2"),
        (None, None),
    ]
    assert result.scenarios["fewer"].summary["weights"] == pytest.approx({"wind": 0.8, "roads": 0.2})
    weights["groups"]["other"] = {"roads": 1}
    assert "outside all groups" in site.refusal(**study, weights=weights)


def test_each_expert_has_a_ratio(site):
    files = [site.folder / site.text(f"{n}.csv", f",a,b,c\na,1,{n},4\nb,,1,2\nc,,,1") for n in (1, 4)]
    found = json.loads(cli("ahp", *files, "--json").stdout)
    assert found["weights"] == pytest.approx({"a": 4 / 7, "b": 2 / 7, "c": 1 / 7})
    assert found["consistency_ratio"] == pytest.approx(0, abs=1e-9)
    assert list(found["experts"].values()) == pytest.approx([0.0462] * 2, abs=1e-4)


def test_continuous_scores(site):
    assert mcda.score_continuously([0, 5, 6, 8, 20], [4, 8], [1, 5]).tolist() == [1, 2, 3, 5, 5]
    assert mcda.score_continuously([2, 4, 6, 8], [4, 8], [1, 3, 5]).tolist() == [1, 2, 3, 4]
    values = np.tile(np.linspace(0, 9, 40), (40, 1))
    values[0] = np.nan
    criteria = {"x": {"breaks": [1, 9], "scores": [1, 5], "continuous": True}, "y": {"layer": "x", **STEPS}}
    result = site.run(
        layers={"x": {"raster": site.raster("x.tif", values)}}, criteria=criteria, weights={"x": 1, "y": 1}, outputs={}
    )
    smooth = np.maximum(0.5 + values / 2, 1)
    np.testing.assert_allclose(result.raster("scores/x"), smooth, rtol=1e-4)
    np.testing.assert_allclose(result.raster("suitability"), (smooth + np.clip(np.ceil(values), 1, 5)) / 2, rtol=1e-6)
    assert "rounded to quarters" in (site.output / "report.html").read_text("utf-8")
