import os
from pathlib import Path

import pytest
from click.testing import CliRunner
from filelock import FileLock
from hypothesis import settings
from threadpoolctl import threadpool_limits

import geosolar
from geosolar.cli import program
from geosolar.runtime.memory import reuse_memory

pytest_plugins = ["tests.record_fixtures"]

# The test processes fill the cores already, and BLAS's threads and more processes would only take time from them.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("GEOSOLAR_PROCESSES", "1")
threadpool_limits(1)  # a plug-in of pytest has loaded NumPy already
reuse_memory()

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference_data():
    """The folder of real measurements, read in place."""
    folder = os.environ.get("GEOSOLAR_REFERENCE_DATA")
    if not folder:
        pytest.skip("GEOSOLAR_REFERENCE_DATA does not name the folder of reference data")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def run():
    """Run the command line in this process and check its exit status; gives click's result."""

    def run(*arguments, status=0):
        result = CliRunner().invoke(program, [str(word) for word in arguments], catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run


@pytest.fixture(scope="session")
def built_once(tmp_path_factory):
    """`built_once(name, make)` calls `make(folder)` once for all test processes, and gives the folder."""
    base = tmp_path_factory.getbasetemp()
    home = base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base

    def built_once(name, make):
        with FileLock(home / f"{name}.lock"):
            if not (home / name).exists():
                make(home / name)
        return home / name

    return built_once


@pytest.fixture(scope="session")
def demo_atlases(built_once):
    """The two examples, with figures. Read only."""
    folder = built_once("demo", geosolar.demo)
    return {name: geosolar.open_atlas(folder / name) for name in ("serbia", "germany")}


@pytest.fixture(scope="session")
def swiss_atlas(built_once, reference_data):
    """From the Swiss records of 2011 on, with figures. Read only."""
    records = reference_data / "switzerland"
    return geosolar.open_atlas(built_once("swiss", lambda folder: geosolar.build(records, folder, start=2011)))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """Where everything is installed, a skipped test is a failure."""
    report = yield
    if report.skipped and os.environ.get("GEOSOLAR_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"skipped although GEOSOLAR_NO_SKIPS is set: {report.longrepr}"
    return report
