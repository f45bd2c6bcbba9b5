import tracemalloc

import pytest

import siting
from siting.geo.grid import Window
from siting.study.engine.evaluate import evaluate_tile
from siting.study.engine.memory import default_tile_shape
from siting.study.engine.workers import workers_for
from tests.helpers import UTM


@pytest.fixture
def plan(site, study):
    """Of 8,000 cells along a side."""
    with siting.load_study(site.file(**study | {"grid": {"resolution": 0.5, "crs": UTM}}))._planned() as (plan, _):
        yield plan


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("cores", "least_threads"), [(1, 1), (2, 2), (64, 3)])
def test_the_default_workers_hold_under_220_mb_of_tiles(plan, monkeypatch, cores, least_threads):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(cores), raising=False)
    with workers_for(plan, count=None, tile_size=None, scheduler=None) as workers:
        shape = default_tile_shape(plan, workers.at_once, remote=False)
    evaluate_tile(plan, Window(0, 0, *shape))  # compiles
    tracemalloc.start()
    try:
        evaluate_tile(plan, Window(0, 0, *shape))
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert least_threads <= workers.threads <= cores
    assert workers.threads * peak < 220e6


@pytest.mark.filterwarnings("ignore")
def test_workers_that_are_asked_for_are_given(plan):
    with workers_for(plan, count=40, tile_size=None, scheduler=None) as workers:
        assert workers.threads == workers.at_once == 40
