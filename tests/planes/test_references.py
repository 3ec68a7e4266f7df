"""Planes and yields against measurements and against other programs. docs/planes.md quotes these figures."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import curve_fit

import geosolar
from geosolar.planes.diffuse import diffuse_share

LYNGBY = ("lyngby_daily_planes", 12.525, 55.791, 50)


@pytest.fixture
def on_plane(reference_data):
    def on_plane(name, lon, lat, elevation, known=(), **plane):
        days = pd.read_csv(reference_data / "terrain" / f"{name}.csv", parse_dates=["date"])
        records = days[["date", *known]].assign(
            radiation_mj=days["global_mj_m2"], lon=lon, lat=lat, elevation=elevation
        )
        series = geosolar.open_atlas("world").estimate(records, **plane).dropna(subset="tilted_mj")
        return days.merge(series.astype({"date": days["date"].dtype}), on="date")

    return on_plane


def rmse(errors):
    return np.sqrt(np.nanmean(np.square(errors)))


def held(days, truth):
    return days[truth].between(days["tilted_low_mj"], days["tilted_high_mj"]).mean()


def test_the_measured_plane_at_albuquerque(on_plane):
    days = on_plane("albuquerque_2020_daily", -106.54, 35.05, 1600, tilt=35).dropna(subset="tilted_s35_mj_m2")
    errors = (days["tilted_mj"] - days["tilted_s35_mj_m2"]) / days["tilted_s35_mj_m2"].mean()
    assert len(days) > 350
    assert rmse(errors) < 0.025
    assert abs(errors.mean()) < 0.015
    assert 0.85 < held(days, "tilted_s35_mj_m2") < 0.95


def test_the_yield_is_near_that_of_pvwatts_and_of_pvgis(on_plane):
    golden = on_plane("pvwatts_golden_daily", -105.18, 39.73, 1819, tilt=20, pv=4, losses=14.08)
    assert golden["pv_kwh"].sum() == pytest.approx(golden["ac_kwh"].sum(), rel=0.02)
    bratislava = on_plane("pvgis_bratislava_daily", 17.181, 48.172, 130, tilt=38, azimuth=178, pv=1, end=2008)
    assert bratislava["pv_kwh"].sum() == pytest.approx(bratislava["kwh_per_kwp"].sum(), rel=0.05)


@pytest.mark.parametrize(("side", "tilt"), [("s", 35), ("s", 90), ("e", 90), ("w", 90), ("n", 90)])
def test_the_intervals_hold_at_lyngby(on_plane, side, tilt):
    days = on_plane(*LYNGBY, ["sunshine_h"], tilt=tilt, azimuth=90 * "nesw".index(side))
    assert 0.85 < held(days, f"perez_{side}{tilt}_mj_m2") < 0.95


def test_monthly_means_alone_give_the_plane_at_bratislava(reference_data):
    days = pd.read_csv(reference_data / "terrain/pvgis_bratislava_daily.csv", parse_dates=["date"], index_col="date")
    months = days.resample("MS").mean()
    when = pd.DataFrame({"year": months.index.year, "month": months.index.month, "lon": 17.181, "lat": 48.172})
    records = when.assign(radiation_mj=months["global_mj_m2"].to_numpy())
    found = (
        geosolar.open_atlas("world")
        .estimate(records, tilt=38, azimuth=178)
        .assign(truth=months["tilted_mj_m2"].to_numpy())
    )
    assert rmse(found["tilted_mj"] - found["truth"]) < 0.03 * found["truth"].mean()
    assert 0.85 < held(found, "truth") < 0.95


def test_diffuse_radiation_at_lyngby(on_plane):
    days = on_plane(*LYNGBY, ["sunshine_h"], tilt=0)
    assert rmse(days["diffuse_mj"] - days["diffuse_mj_m2"]) < 0.93


def test_diffuse_radiation_in_germany_with_the_station_left_out(reference_data):
    def published(path):
        table = pd.read_csv(path, sep=";", skipinitialspace=True, na_values=-999, dtype={"STATIONS_ID": int})
        date = pd.to_datetime(table["MESS_DATUM"].astype(str))
        return pd.DataFrame({"number": table["STATIONS_ID"], "date": date, "measured": table["FD_STRAHL"] / 100})

    folder = reference_data / "germany"
    days = geosolar.open_atlas("world").estimate(folder, tilt=0).query("source == 'measured'")
    days = days.assign(number=days["station"].astype(int), date=days["date"].astype("datetime64[s]"))
    days = days.merge(pd.concat(map(published, folder.glob("produkt_st_*"))).astype({"date": "datetime64[s]"}))
    days = days.dropna(subset=["measured", "relative_sunshine"]).query("0 < measured <= radiation_mj")
    inputs = days[["radiation_mj", "clearness_index", "relative_sunshine"]].to_numpy().T

    def formula(inputs, scale, of_sunshine, of_clearness):
        return inputs[0] * (1 - scale * inputs[2] ** of_sunshine * inputs[1] ** of_clearness).clip(0.05, 1)

    left_out = np.zeros(len(days))
    for own in (days["number"].to_numpy() == number for number in days["number"].unique()):
        left_out[own] = formula(
            inputs[:, own], *curve_fit(formula, inputs[:, ~own], days["measured"][~own], bounds=(0.01, 3))[0]
        )
    assert rmse(left_out - days["measured"]) < 0.97
    assert rmse(left_out - inputs[0] * diffuse_share(*inputs[1:])) < 0.15
    assert rmse(days["diffuse_mj"] - days["measured"]) < 0.97
