"""Invented days in the formats of SOLRAD, USCRN and CAMS."""

import tempfile

import numpy as np
import pandas as pd
import pytest

from geosolar.errors import InputError
from geosolar.sky import analyse_sky, read_irradiance
from geosolar.sun.position import sun_position

LON, LAT = -80.0, 40.0


def a_day(step):
    """The ends of its intervals in UTC, their irradiance, and its sum in MJ/m²."""
    step = pd.Timedelta(step)
    ends = pd.date_range("2021-12-21 11:00", "2021-12-21 23:45", freq=step, unit="s")
    ghi = (900 * sun_position((ends - step / 2).as_unit("s").asi8, LON, LAT).cos_zenith.clip(0)).round()
    return ends, ghi, ghi.sum() * step.total_seconds() / 1e6


def solrad(further="     0.400" * 4, flag=0):
    ends, ghi, total = a_day("3min")
    rows = [
        f"{end.year:5d}{end.day_of_year:4d}{end.month:3d}{end.day:3d}{end.hour:3d}{end.minute:3d}{12:7.3f}{70:7.2f}"
        f"{value:8.1f}{flag * (end.hour == 17):2d}{0:8.1f} 0{value:8.1f} 0     5.0 0    43.0 0{further}\n"
        for end, value in zip(ends, ghi, strict=True)
    ]
    return f" Example\n   {LAT:.5f}  {LON:.5f}  300 -5  version 1\n" + "".join(rows), total


def uscrn():
    ends, ghi, total = a_day("5min")
    rows = [
        f"09001 {end:%Y%m%d %H%M} {end - pd.Timedelta('5h'):%Y%m%d %H%M}      3 {LON:7.2f} {LAT:7.2f}     2.0     0.0 "
        f"{value:6.0f} 0     1.0 C 0    40 0 -99.000 -9999.0  1100 0   1.50 0\n"
        for end, value in zip(ends, ghi, strict=True)
    ]
    return "".join(rows), total


def cams(reference="Universal time (UT)", ahead="0min"):
    ends, ghi, total = a_day("15min")
    head = (
        "# Coding: utf-8\n# Title: CAMS Radiation Service v4.6 all-sky irradiation (derived from satellite data).\n"
        f"# Latitude (positive North, ISO 19115): {LAT}\n# Longitude (positive East, ISO 19115): {LON}\n"
        f"# Altitude (m): 300.00\n# Time reference: {reference}\n"
        "# Summarization (integration) period: 0 year 0 month 0 day 0 h 15 min 0 s\n"
        "# Observation period;TOA;Clear sky GHI;GHI\n"
    )
    rows = [
        f"{end - pd.Timedelta('15min'):%Y-%m-%dT%H:%M:%S}.0/{end:%Y-%m-%dT%H:%M:%S}.0;"
        f"{value / 2};{value / 3};{value / 4}\n"
        for end, value in zip(ends + pd.Timedelta(ahead), ghi, strict=True)
    ]
    return head + "".join(rows), total


@pytest.mark.parametrize("make", [solrad, uscrn, cams])
def test_a_day_has_its_sum_and_the_position_and_zone_of_its_file(write, said, make):
    text, total = make()
    result = analyse_sky(write(text), elevation=300)
    assert result.days[["lon", "lat", "radiation_mj"]].to_numpy().tolist() == [pytest.approx([LON, LAT, total], 0.003)]
    assert ("not measured" in said) == (make is cams)


@pytest.mark.parametrize("make", [solrad, uscrn, cams])
def test_the_light_is_centred_on_solar_noon(write, make):
    ghi = read_irradiance(write(make()[0]))["ghi"]
    assert np.average(ghi.index.hour * 60 + ghi.index.minute + ghi.index.second / 60, weights=ghi) == pytest.approx(
        17 * 60 + 18.4, abs=0.4
    )


def test_true_solar_time_of_cams_becomes_utc(write):
    # At 80° W on 21 December, the sun is 5 h 18 min behind UTC.
    solar = read_irradiance(write(cams("True solar time (TST)", "-318min")[0], "solar.csv"))
    pd.testing.assert_frame_equal(solar, read_irradiance(write(cams()[0])))


@pytest.mark.parametrize("folder", ["plain", "msn"])
@pytest.mark.parametrize("further", ["     0.400" * 4, "   300.0 0" * 3 + "     0.400" * 7], ids=["usual", "Madison"])
def test_either_solrad_layout_is_read_under_any_path(write, tmp_path, monkeypatch, folder, further):
    (tmp_path / folder).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / folder))
    ghi = read_irradiance(write(solrad(further, flag=1)[0], f"{folder}21355.dat"))["ghi"]
    ends, expected, _ = a_day("3min")
    np.testing.assert_array_equal(ghi, np.where(ends.hour == 17, np.nan, expected))


def test_two_uscrn_stations_in_one_file_are_refused(write):
    text = uscrn()[0]
    with pytest.raises(InputError, match="several stations: 9001, 9002"):
        read_irradiance(write(text + text.replace("09001", "09002")))
