import json

import numpy as np
import pytest
import rasterio
import shapely
from sklearn.discriminant_analysis import QuadraticDiscriminantAnalysis
from sklearn.metrics import cohen_kappa_score

import siting
from siting.landcover.model import accuracy
from tests.helpers import CELL_KM2, NORTH, WEST, cli

NAMES = ["crops", "forest", "water"]
TRUTH = np.tile(np.repeat([0, 1, 2, 0], 10), (40, 1))


@pytest.fixture
def scene(site):
    """Three overlapping classes in two fine bands and a coarse one, with three polygons each."""
    rng = np.random.default_rng(0)
    bands = [
        rng.normal(10 + 2 * TRUTH, 1 + TRUTH / 2),
        rng.normal(20 - 3 * (TRUTH == 1), 1),
        rng.normal(5 + TRUTH[::2, ::2], 1),
    ]
    bands[0][39, 39] = -1
    paths = [site.folder / site.raster(f"b{i}.tif", band, nodata=-1) for i, band in enumerate(bands)]
    boxes = [
        shapely.box(WEST + 1000 * i, NORTH - 1000 * j - 1000, WEST + 1000 * i + 1000, NORTH - 1000 * j)
        for i in range(3)
        for j in range(3)
    ]
    pixels = np.stack([*bands[:2], np.kron(bands[2], np.ones((2, 2)))], axis=-1)
    return paths, site.folder / site.vector("t.gpkg", boxes, cover=np.repeat(NAMES, 3)), pixels


def read(path):
    with rasterio.open(path) as dataset:
        return dataset.read(1)


@pytest.mark.parametrize("priors", [[1, 1, 1], [8, 1, 1]])
def test_it_agrees_with_scikit_learn_and_tests_on_unseen_polygons(site, scene, priors):
    paths, training, pixels = scene
    found = siting.classify(
        paths, training, "cover", site.folder / "c.tif", priors=dict(zip(NAMES, priors, strict=True))
    )

    def peer(rows):
        model = QuadraticDiscriminantAnalysis(priors=np.divide(priors, sum(priors)))
        return (
            model.fit(pixels[rows, :30].reshape(-1, 3), TRUTH[rows, :30].ravel())
            .predict(pixels.reshape(-1, 3))
            .reshape(40, 40)
        )

    cover = read(site.folder / "c.tif")
    assert cover[39, 39] == 255
    assert (cover != peer(np.r_[:30]) + 1).sum() <= 3
    unseen, truth = peer(np.r_[:10, 20:30])[10:20, :30].ravel(), TRUTH[10:20, :30].ravel()
    assert (found["overall_accuracy"], found["kappa"]) == pytest.approx(
        ((unseen == truth).mean(), cohen_kappa_score(truth, unseen)), abs=0.006
    )
    assert sum(found["confusion_matrix"]["water"].values()) == 100


def test_accuracy_measures():
    found = accuracy(np.array([[8, 1, 1], [3, 7, 0]]), ["a", "b"])
    assert (found["producers_accuracy"], found["users_accuracy"]) == ({"a": 0.8, "b": 0.7}, {"a": 8 / 11, "b": 7 / 8})


def test_rejection_and_a_study_with_no_legend_typed(site, scene):
    options = ["--training", scene[1], "--class-column", "cover", "--output", site.folder / "c.tif", "--reject", 0.1]
    assert "kappa" in cli("classify", *scene[0], *options).stdout
    cover = read(site.folder / "c.tif")
    assert 0.04 < (cover == 255).mean() < 0.12
    assert json.loads((site.folder / "c.json").read_text())["classes"] == {"1": "crops", "2": "forest", "3": "water"}
    totals = site.run(layers={"c": {"raster": "c.tif"}}, exclusions={"c": {"classes": ["water"]}}).summary["totals"]
    assert (totals["excluded_km2"], totals["no_data_km2"]) == pytest.approx(
        [(cover == code).sum() * CELL_KM2 for code in (3, 255)]
    )


def test_bad_training_is_named(site, scene):
    paths, training, pixels = scene
    twin = site.folder / site.raster("twin.tif", 2 * pixels[..., 1] + 1)
    with pytest.raises(siting.InputError, match=r"b1\.tif, twin\.tif repeat each other"):
        siting.classify([*paths, twin], training, "cover", site.folder / "c.tif")
    boxes = [
        shapely.box(WEST, NORTH - 900, WEST + 900, NORTH),
        shapely.box(WEST + 1000, NORTH - 200, WEST + 1200, NORTH),
    ]
    with pytest.raises(siting.InputError, match="'pond' has too few training pixels: 4"):
        siting.classify(
            paths, site.folder / site.vector("few.gpkg", boxes, cover=["crops", "pond"]), "cover", site.folder / "c.tif"
        )
    with pytest.raises(siting.InputError, match="replace an input"):
        siting.classify(paths, training, "cover", paths[0])
    assert not (site.folder / "c.tif").exists()
