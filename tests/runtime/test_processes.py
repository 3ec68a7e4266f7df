import json
import os
import time
from functools import partial

import pytest

import geosolar
from geosolar.errors import GeosolarWarning, InputError, warn
from geosolar.export.figures import atlas as figures
from geosolar.runtime import processes
from geosolar.runtime.processes import shared_out, starting_processes
from geosolar.validation import cross_validation
from tests import networks


@pytest.fixture(autouse=True)
def two_processes(monkeypatch):
    monkeypatch.setenv("GEOSOLAR_PROCESSES", "2")
    monkeypatch.setattr(processes, "core_count", lambda: 2)


def job(folder, parent, what):
    """Another process leaves a file for each job that it takes."""
    if os.getpid() != parent:
        (folder / what).touch()
        if what == "crash":
            os._exit(1)
    print("noise")
    if what == "refuse":
        raise InputError("refused")
    if what == "warn":
        warn("doubtful")
    return what, os.getpid() != parent


def wait_for(path):
    deadline = time.monotonic() + 120
    while not path.exists():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_results_and_warnings_come_back_in_order_and_a_crash_loses_nothing(tmp_path):
    work = partial(job, tmp_path, os.getpid())
    with starting_processes("json"):
        with shared_out(work, ["first", "warn"]) as results, pytest.warns(GeosolarWarning, match="doubtful"):
            wait_for(tmp_path / "warn")
            assert list(results) == [("first", True), ("warn", True)]
        with shared_out(work, ["crash", "last"]) as results:
            wait_for(tmp_path / "crash")
            assert list(results) == [("crash", False), ("last", False)]
        with shared_out(work, ["later"]) as results:
            assert list(results) == [("later", False)]


def test_an_error_in_another_process_is_raised_here_and_that_process_ends(tmp_path):
    with pytest.raises(InputError, match="refused"), starting_processes("json"):
        (worker,) = processes._ready.get()
        with shared_out(partial(job, tmp_path, os.getpid()), ["refuse"]) as results:
            wait_for(tmp_path / "refuse")
            list(results)
    assert worker._process.returncode is not None


def test_work_is_done_here_if_no_python_starts_or_it_cannot_be_pickled(monkeypatch, tmp_path):
    with starting_processes("json"), shared_out(lambda number: -number, [1, 2]) as results:
        assert list(results) == [-1, -2]
    monkeypatch.setattr("sys.executable", str(tmp_path / "missing"))
    with starting_processes("json"), shared_out(abs, [-1, -2]) as results:
        assert list(results) == [1, 2]


def test_a_wrong_number_of_processes_is_refused(monkeypatch):
    monkeypatch.setenv("GEOSOLAR_PROCESSES", "all")
    with pytest.raises(InputError, match='GEOSOLAR_PROCESSES is "all"'), starting_processes("json"):
        pass


def test_another_process_validates_and_draws_as_this_one_does(monkeypatch, tmp_path):
    records = networks.records(3, years=1)[:900]
    with monkeypatch.context() as patch:
        patch.setenv("GEOSOLAR_PROCESSES", "1")
        geosolar.build(records, tmp_path / "here", resolution="20km")
    take_from = processes._Worker.take_from
    monkeypatch.setattr(processes._Worker, "take_from", lambda own, *work: (take_from(own, *work), own._thread.join()))
    monkeypatch.delattr(cross_validation, "_round")
    monkeypatch.delattr(figures, "rendered")
    geosolar.build(records, tmp_path / "there", resolution="20km")
    here, there = (
        (
            json.loads((folder / "atlas.json").read_text())["validation"],
            [p.read_bytes() for p in sorted(folder.glob("*.png"))],
        )
        for folder in (tmp_path / "here", tmp_path / "there")
    )
    assert here[0]["overall"] and len(here[1]) > 4
    assert here == there
