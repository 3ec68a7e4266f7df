"""Every crop model's files are valid records."""

import numpy as np
import pytest

import geosolar

FORMATS = ["pcse", "cabo", "dssat", "apsim"]
PERIOD = {"start": "2003-12-01", "end": "2004-01-31"}


@pytest.mark.parametrize("format", [*FORMATS, "aquacrop"])
def test_what_is_written_is_read_back(series, write, tmp_path, said, format):
    given = series(**PERIOD, humidity_percent=70.0, wind_ms=3.0, wind_height_m=2.0, source="measured")
    write(given, format)
    written = len(list(said))
    records = geosolar.read_records(tmp_path / "out")
    assert list(records["date"]) == list(given["date"]) and set(records["station"]) == {"BAS"}
    columns = ["tmin_c", "tmax_c", "precipitation_mm"]
    if format != "aquacrop":
        columns += ["radiation_mj", "lon", "lat", "wind_ms", "wind_height_m"]
        np.testing.assert_allclose(records["humidity_percent"], 70, atol=0.4)
    np.testing.assert_allclose(records[columns], given[columns], atol=0.051)
    assert not list(said)[written:]


@pytest.mark.parametrize("format", FORMATS)
def test_estimates_and_stand_ins_do_not_come_back_as_measurements(series, write, tmp_path, said, format):
    gaps = np.where(np.arange(62) < 30, np.nan, 1)
    write(series(**PERIOD, humidity_percent=90 * gaps, wind_ms=3 * gaps), format)
    records = geosolar.read_records(tmp_path / "out")
    np.testing.assert_allclose(records[["humidity_percent", "wind_ms"]], np.outer(gaps, [90, 3]), atol=0.4)
    assert "from geosolar's estimates, and was not measured" in said


def test_the_radiation_of_a_file_at_hand_is_filled(tmp_path):
    head = "@ INSI      LAT     LONG  ELEV\n  FARM   44.000   20.900   200\n@DATE  SRAD  TMAX  TMIN  RAIN\n"
    (tmp_path / "FARM.WTH").write_text(head + "21152  26.5  28.8  17.0   0.0\n21153 -99.0  30.3  14.5   0.0\n")
    geosolar.open_atlas("world").estimate(tmp_path / "FARM.WTH", tmp_path / "FARM2101.WTH", format="dssat")
    kept, filled = geosolar.read_records(tmp_path / "FARM2101.WTH")["radiation_mj"]
    # Hargreaves' 0.16 √15.8 of 41.3 MJ/m² is 26.3.
    assert kept == 26.5 and filled == pytest.approx(26.3, abs=4)
