"""Results change all at once or not at all, and a study cannot harm the machine."""

import errno
import os
import signal
import sqlite3
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import numpy as np
import pytest

import siting
from siting.writers.folder import replacing
from tests.helpers import SQUARE, UTM, cli

posix_only = pytest.mark.skipif(os.name != "posix", reason="uses signals and resource limits")


def snapshot(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder): path.read_bytes() for path in files if ".siting" not in str(path)}


def command(*arguments, before="", **how):
    code = f"{before}\nfrom siting.cli import main\nmain()"
    return subprocess.Popen(
        [sys.executable, "-c", code, *map(str, arguments)],
        stderr=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        text=True,
        **how,
    )


@pytest.fixture
def earlier(site):
    """A finished run with a user's file in its folder, and a changed study that is yet to run."""
    layers = {"w": {"raster": site.raster("w.tif", np.random.default_rng(0).uniform(3, 9, (800, 800)), tiled=True)}}
    site.run(layers=layers, criteria={"w": {"breaks": [6], "scores": [1, 5]}}, scenarios={"old": {}})
    (site.output / "scores/notes.txt").write_text("mine")
    site.study = site.file(layers=layers, exclusions={"w": {"below": 5}}, grid={"resolution": 5, "crs": UTM})
    return snapshot(site.output)


def test_a_second_run_leaves_nothing_stale_and_keeps_the_users_files(site, earlier):
    for name in ("exclusions.tif.aux.xml", "suitability.tif.ovr"):
        (site.output / name).write_text("left by QGIS")
    result = siting.load_study(site.study).run(site.output)
    assert {path.as_posix() for path in snapshot(site.output)} == {
        *result.summary["files"],
        "summary.json",
        "scores/notes.txt",
    }
    assert not (site.output / "scenarios").exists()
    assert all(content != b"left by QGIS" for content in snapshot(site.output).values())
    assert not list(site.output.glob(".*"))


@posix_only
@pytest.mark.parametrize("name", ["SIGKILL", "SIGINT"])
def test_a_run_stopped_half_way(site, earlier, name):
    process = command(
        "run",
        site.study,
        "--output",
        site.output,
        "--tile-size",
        2,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    while not (site.output / ".siting-work/new/layers").exists():
        assert process.poll() is None
        time.sleep(0.02)
    second = cli("run", site.study, "--output", site.output)
    assert (second.exit_code, "another run" in second.stderr) == (1, True)
    process.send_signal(getattr(signal, name))
    message = process.communicate()[1]
    assert process.returncode != 0
    assert name == "SIGKILL" or ("Interrupted" in message and "Traceback" not in message)
    assert snapshot(site.output) == earlier
    assert cli("run", site.study, "--output", site.output).exit_code == 0
    assert not list(site.output.glob(".*"))


@pytest.mark.parametrize("moves", [1, 5, 17])
def test_a_kill_within_the_exchange_is_undone(site, earlier, moves):
    before = f"""
import os, siting.writers.folder as folder
left, move = iter(range({moves})), folder._move
folder._move = lambda *a: os._exit(9) if next(left, None) is None else move(*a)
"""
    process = command("run", site.study, "--output", site.output, before=before)
    process.communicate()
    assert process.returncode == 9
    assert not (site.output / "summary.json").exists()
    siting.open_result(site.output)
    assert snapshot(site.output) == earlier


@posix_only
def test_a_full_disk(site, earlier):
    before = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1_000_000, 1_000_000))"
    process = command("run", site.study, "--output", site.output, before=before)
    message = process.communicate()[1]
    assert (process.returncode, "disk is full" in message, "Traceback" in message) == (1, True, False)
    assert snapshot(site.output) == earlier
    assert not list(site.output.glob(".*"))


def test_an_input_cut_short(site, earlier):
    os.truncate(site.folder / "w.tif", 1_500_000)
    outcome = cli("run", site.study, "--output", site.output)
    assert (outcome.exit_code, "w.tif" in outcome.stderr, "cut short" in outcome.stderr) == (2, True, True)
    assert snapshot(site.output) == earlier


@pytest.mark.parametrize("suffix", [".shp", ".dbf"])
def test_a_shapefile_cut_short_is_not_taken_for_fewer_features(site, suffix):
    path = (site.folder / site.vector("a.shp", [SQUARE.buffer(i) for i in range(1, 40)], n=range(39))).with_suffix(
        suffix
    )
    os.truncate(path, path.stat().st_size // 2)
    assert "cut short" in site.refusal(layers={"it": {"distance": "a.shp"}})


def test_an_output_open_in_another_program(site, earlier, monkeypatch):
    replace = Path.replace

    def as_on_windows(path, target):
        if path == site.output / "zones.csv":
            raise PermissionError(errno.EACCES, "The file is being used by another process", str(path))
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    outcome = cli("run", site.study, "--output", site.output)
    assert (outcome.exit_code, "zones.csv is open in another program" in outcome.stderr) == (1, True)
    assert snapshot(site.output) == earlier


def test_inputs_and_strangers_are_never_replaced(site, earlier):
    study = site.file(area="out/zones.gpkg")
    assert "would replace the input" in cli("run", study, "--output", site.output).stderr
    assert snapshot(site.output) == earlier
    site.text("zones.csv", "mine")
    assert "did not write" in cli("run", site.file(), "--output", site.folder).stderr
    assert (site.folder / "zones.csv").read_text() == "mine"


def test_a_summary_cannot_have_files_outside_its_folder_removed(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "keep.txt").write_text("mine")
    (tmp_path / "out/summary.json").write_text('{"format_version": 1, "files": ["../keep.txt"]}')
    with replacing(tmp_path / "out") as folder:
        (folder / "summary.json").write_text("{}")
    assert (tmp_path / "keep.txt").exists()


@pytest.mark.parametrize("name", ["../up", "/etc/x", "a\\b", "..", "C:x", "nul", "x" * 300])
def test_names_cannot_lead_outside_the_folder(site, name):
    assert "cannot be a file's name" in site.refusal(scenarios={name: {}})
    assert "cannot be a file's name" in site.refusal(layers={name: {"raster": site.raster("a.tif", 1)}})


def test_a_study_file_cannot_run_code(site):
    marker = site.folder / "ran"
    outcome = cli("run", site.folder / site.text("s.yaml", f"name: !!python/object/apply:os.mkdir ['{marker}']"))
    assert (outcome.exit_code, "not allowed" in outcome.stderr, marker.exists()) == (2, True, False)


BOMB = "a0: &a0 [1, 1]\n" + "".join(f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 9)}]\n" for i in range(1, 12))
CHAIN = "".join(f"  l{i}: {{slope: l{i + 1}}}\n" for i in range(400))
WORLD = "area: {bounds: [-20, -35, 50, 37]}\ngrid: {resolution: %s}\n"


@posix_only
@pytest.mark.parametrize(
    ("text", "words"),
    [
        (WORLD % "0.01", "`resolution`"),
        (WORLD % "1e-300", "`resolution`"),
        (BOMB, "aliases"),
        ("a: &a [*a]", "aliases"),
        ("a: " + "[" * 100_000, "nesting"),
        ("#" * 3_000_000, "250,000 characters"),
        (WORLD % "5 km" + "layers:\n" + CHAIN, "limit of 20"),
        (WORLD % "5 km" + "layers: {a: {slope: b}, b: {distance: a, classes: 1}}", "a → b → a"),
        (WORLD % "5 km" + "layers: {a: {distance: deep.zip}}", "limit of 3"),
    ],
    ids=lambda value: value[:12],
)
def test_limits_are_refused_under_a_cap_on_memory_and_time(site, text, words):
    for _ in range(6):
        inner = (site.folder / "deep.zip").read_bytes() if (site.folder / "deep.zip").exists() else b""
        with zipfile.ZipFile(site.folder / "deep.zip", "w") as archive:
            archive.writestr("deep.zip", inner)
    before = "import resource as r; r.setrlimit(r.RLIMIT_DATA, (1 << 30,) * 2); r.setrlimit(r.RLIMIT_CPU, (30, 30))"
    process = command("run", site.folder / site.text("s.yaml", text), "--output", site.output, before=before)
    message = process.communicate()[1]
    assert (process.returncode, words in message) == (2, True), message


def test_a_continent_at_30_m_is_within_the_limits(site):
    assert "cells of 30 m" in siting.load_study(site.folder / site.text("s.yaml", WORLD % "30 m")).check()


def test_proj_data_left_by_another_program(site):
    (site.folder / "proj").mkdir()
    with sqlite3.connect(site.folder / "proj/proj.db") as database:
        database.execute("CREATE TABLE metadata (key, value)")
    study, environment = (
        site.file(layers={"w": {"raster": site.raster("w.tif", 1)}}),
        os.environ | {"PROJ_LIB": str(site.folder / "proj")},
    )
    environment.pop("PROJ_DATA", None)
    process = command("run", study, "--output", site.output, env=environment)
    assert (process.communicate()[1].count("rror"), process.returncode) == (0, 0)
    code = f"import siting; siting.load_study({str(study)!r}).run({str(site.output)!r})"
    in_python = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True, text=True)
    assert in_python.returncode == 0 or "variable PROJ_LIB" in in_python.stderr
