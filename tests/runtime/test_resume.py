import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import rasterio

import geosolar
from geosolar import GeosolarWarning, InputError
from geosolar.workflows import atlas_rasters, grid
from tests.gridded import REGION, after_pieces, gridded, plain_atlas, weather
from tests.networks import coefficient_table

KILLED = """
import os, signal, sys, geosolar
from tests.gridded import after_pieces
with after_pieces(2, lambda: os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))):
    geosolar.open_atlas(sys.argv[1]).grid(*sys.argv[2:], validate=False)
"""
MAP = {"region": REGION, "resolution": 500, "figures": False}


@pytest.fixture(scope="module")
def atlas(built_once):
    return plain_atlas(built_once)


@pytest.fixture(scope="module")
def records(tmp_path_factory):
    """Five months, and so five pieces."""
    path = tmp_path_factory.mktemp("records") / "records.csv"
    weather(6, "2021-03-25", "2021-07-05").to_csv(path, index=False)
    return path


def interrupt():
    raise KeyboardInterrupt


def counting(monkeypatch, work):
    jobs, usual = [], work.__call__
    monkeypatch.setattr(work, "__call__", lambda self, job: jobs.append(job) or usual(self, job))
    return jobs


def visible(folder):
    return sorted(entry.name for entry in folder.iterdir() if not entry.name.startswith("."))


def test_a_killed_run_leaves_nothing_that_looks_complete_and_resumes(atlas, records, tmp_path, monkeypatch):
    out = tmp_path / "radiation.nc"
    killed = subprocess.run([sys.executable, "-c", KILLED, atlas.folder, records, out], cwd=Path(__file__).parents[2])
    assert killed.returncode not in (0, 1) and not visible(tmp_path) and not list(tmp_path.rglob("*/*.nc"))
    jobs = counting(monkeypatch, grid._Work)
    with pytest.warns(GeosolarWarning, match="Resuming an interrupted run, from its 2 finished pieces"):
        resumed = gridded(atlas, records, out)
    assert len(jobs) == 3 and list(tmp_path.iterdir()) == [out]
    assert resumed.identical(gridded(atlas, records, out, overwrite=True))


@pytest.mark.parametrize("name", ["radiation.nc", "radiation.tif", "radiation.zarr"])
def test_an_interrupted_run_leaves_the_earlier_result_as_it_was(atlas, records, tmp_path, name):
    atlas.grid(records, tmp_path / name, end="2021-03", validate=False)
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    with pytest.raises(KeyboardInterrupt), after_pieces(2, interrupt):
        atlas.grid(records, tmp_path / name, validate=False, overwrite=True)
    assert before == {path: path.read_bytes() for path in before}
    assert atlas.grid(records, tmp_path / name, validate=False, overwrite=True).notes[-1].startswith("Resuming")
    assert not list(tmp_path.rglob(".geosolar*"))


@pytest.mark.parametrize(("change", "redone"), [("damage", 4), ("settings", 5), ("format", 5)])
def test_pieces_that_are_damaged_or_of_another_run_are_not_used(atlas, records, tmp_path, monkeypatch, change, redone):
    out = tmp_path / "radiation.nc"
    with pytest.raises(KeyboardInterrupt), after_pieces(2, interrupt):
        atlas.grid(records, out, validate=False)
    if change == "damage":
        piece = next(tmp_path.rglob("1.npz"))
        piece.write_bytes(piece.read_bytes()[:500] + bytes(100) + piece.read_bytes()[600:])
    if change == "format":
        out = tmp_path / "radiation.tif"
        (tmp_path / ".geosolar-resume-radiation.nc").rename(tmp_path / ".geosolar-resume-radiation.tif")
    jobs = counting(monkeypatch, grid._Work)
    atlas.grid(records, out, validate=False, end="2021-07-04" if change == "settings" else None)
    assert len(jobs) == redone


def test_a_second_run_to_the_same_output_is_refused_and_does_the_first_no_harm(atlas, records, tmp_path):
    def second_run():
        with pytest.raises(InputError, match="Another run is writing"):
            atlas.grid(records, tmp_path / "radiation.nc", validate=False)

    with after_pieces(1, second_run):
        assert gridded(atlas, records, tmp_path / "radiation.nc")["radiation_mj"].notnull().any(["x", "y"]).all()


def test_a_long_map_resumes(tmp_path, monkeypatch):
    monkeypatch.setattr(atlas_rasters, "_FEWEST_VALUES_TO_RESUME", 0)
    jobs = counting(monkeypatch, atlas_rasters._Work)
    geosolar.map_table(coefficient_table(), tmp_path / "whole", **MAP)
    tiles = len(jobs)
    with pytest.raises(KeyboardInterrupt), after_pieces(3, interrupt):
        geosolar.map_table(coefficient_table(), tmp_path / "resumed", **MAP)
    assert visible(tmp_path) == ["whole"]
    jobs.clear()
    geosolar.map_table(coefficient_table(), tmp_path / "resumed", **MAP)
    assert len(jobs) == tiles - 3 and not list(tmp_path.rglob(".geosolar*"))
    with (
        rasterio.open(tmp_path / "whole/b_sunshine.tif") as one,
        rasterio.open(tmp_path / "resumed/b_sunshine.tif") as two,
    ):
        np.testing.assert_array_equal(one.read(), two.read())


def on_a_small_disk(most_bytes, *arguments):
    """A limit on the size of a file fails a write as a full disk does, and needs no privileges."""
    limit = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({most_bytes}, {most_bytes}))"
    script = f"{limit}; from geosolar.cli import main; main()"
    return subprocess.run([sys.executable, "-B", "-c", script, *map(str, arguments)], capture_output=True, text=True)


@pytest.mark.skipif(os.name == "nt", reason="Windows has no limit on the size of a file")
class TestAFullDisk:
    @pytest.mark.parametrize(("suffix", "most_bytes"), [("nc", 150_000), ("tif", 100_000), ("zarr", 30_000)])
    def test_leaves_no_grid(self, atlas, records, tmp_path, suffix, most_bytes):
        out = tmp_path / f"radiation.{suffix}"
        done = on_a_small_disk(most_bytes, "grid", atlas.folder, records, "-o", out, "--no-validation")
        assert done.returncode == 2 and "Traceback" not in done.stderr and "File too large" in done.stderr
        assert not visible(tmp_path) and not list(tmp_path.rglob("*.draft"))

    def test_leaves_no_atlas(self, tmp_path):
        coefficient_table().to_csv(tmp_path / "table.csv")
        options = ["--resolution", 500, "--no-figures", "-o", tmp_path / "atlas"]
        done = on_a_small_disk(1_000_000, "map", tmp_path / "table.csv", *options)
        assert done.returncode == 2 and "Traceback" not in done.stderr and "Free some space" in done.stderr
        assert [entry.name for entry in tmp_path.iterdir()] == ["table.csv"]
