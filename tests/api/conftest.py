import shutil

import pandas as pd
import pytest

from geosolar import sky
from geosolar.store.ready_atlases import shipped_folder
from tests import dems


@pytest.fixture
def example_files(tmp_path, monkeypatch):
    """A working folder with the files that docs/python.md says the examples use."""
    for name in ("germany/records.csv", "germany/stations.csv", "serbia/coefficients.csv"):
        shutil.copy(shipped_folder("stations") / name, tmp_path)
    times = pd.date_range("2021-06-21", periods=1440, freq="min", name="time")
    ghi = sky.clear_sky_ghi("haurwitz", **sky.sun_at(times.tz_localize("UTC"), lon=20.46, lat=44.8))
    pd.DataFrame({"GHI (W/m2)": ghi.round(1)}, index=times).to_csv(tmp_path / "logger.csv")
    dems.write(tmp_path / "dem.tif", dems.hills(40), lon=9.18, lat=48.78)
    monkeypatch.chdir(tmp_path)
    return tmp_path
