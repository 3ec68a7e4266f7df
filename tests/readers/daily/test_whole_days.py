"""Several rows a day become days. The sky is constructed, so each day's sum is known."""

import numpy as np
import pandas as pd
import pytest

from geosolar import inspect, read_records
from geosolar.errors import InputError

DAYS = pd.date_range("2021-03-11", periods=6)
PEAKS_WM2 = np.array([700, 300, 650, 500, 720, 400])
SUMS_MJ = PEAKS_WM2 * 12 * 3600 * 2 / np.pi / 1e6
NAN = np.nan


def sky(step="1h", at_end=False):
    """The sun is up from 6 to 18 h, and shines from 8 to 15 h. It rains 0.5 mm in each hour of the days' last two."""
    step_h = pd.Timedelta(step) / pd.Timedelta("1h")
    starts = pd.date_range(DAYS[0], periods=round(len(DAYS) * 24 / step_h), freq=step)
    hour, day = (starts.hour + starts.minute / 60).to_numpy(), starts.day.to_numpy() - DAYS[0].day
    early, late = (np.cos(np.pi * (np.clip(each, 6, 18) - 6) / 12) for each in (hour, hour + step_h))
    return pd.DataFrame(
        {
            "time": starts + pd.Timedelta(step) * int(at_end),
            "wm2": PEAKS_WM2[day] * (early - late) * 12 / np.pi / step_h,
            "sun_h": (np.clip(hour + step_h, 8, 15) - np.clip(hour, 8, 15)),
            "rain": 0.5 * (np.clip(hour + step_h, 22, 24) - np.clip(hour, 22, 24)),
            "temp": day + 10 - 5 * np.cos(np.pi * (hour - 3) / 12),
        }
    )


def table(rows, **columns):
    return pd.DataFrame({"time": rows["time"], "Radiation (W/m2)": rows["wm2"]} | columns)


def assert_days(records, **columns):
    assert list(records["date"]) == list(DAYS)
    for name, expected in columns.items():
        np.testing.assert_allclose(records[name], np.broadcast_to(expected, len(DAYS)), atol=1e-4, err_msg=name)


@pytest.mark.parametrize("step", ["1min", "10min", "30min", "1h", "3h"])
@pytest.mark.parametrize("unit", ["W/m2", "kJ/m2", "Wh/m2", "MJ/m2/h"])
def test_power_and_energy_give_the_same_sum_at_any_step(step, unit):
    rows, step_s = sky(step), pd.Timedelta(step).total_seconds()
    factor = {"W/m2": 1, "kJ/m2": step_s / 1000, "Wh/m2": step_s / 3600, "MJ/m2/h": 0.0036}[unit]
    columns = {f"Radiation ({unit})": rows["wm2"] * factor, "Sunshine (min)": rows["sun_h"] * 60}
    frame = pd.DataFrame({"time": rows["time"], "Rain (mm)": rows["rain"], "Air temperature": rows["temp"]} | columns)
    days = np.arange(len(DAYS))
    assert_days(
        read_records(frame), radiation_mj=SUMS_MJ, sunshine_h=7, precipitation_mm=1, tmin_c=days + 5, tmax_c=days + 15
    )


def spelled(times, form):
    return times.dt.strftime(form)


CLOCKS = {
    "iso": lambda t: {"time": spelled(t, "%Y-%m-%dT%H:%M")},
    "with an offset": lambda t: {"timestamp": spelled(t, "%Y-%m-%d %H:%M:%S+09:00")},
    "apart": lambda t: {"Date": spelled(t, "%d.%m.%Y"), "Time": spelled(t, "%H:%M")},
    "american": lambda t: {"Date": spelled(t, "%m/%d/%Y"), "Time": spelled(t, "%I:%M %p")},
    "digits": lambda t: {"date": spelled(t, "%Y%m%d%H%M")},
    "hhmm": lambda t: {"Year": t.dt.year, "DOY": t.dt.day_of_year, "hhmm": spelled(t, "%H%M").astype(int)},
    "parts": lambda t: {part: getattr(t.dt, part) for part in ("year", "month", "day", "hour", "minute")},
    "decimal hours": lambda t: {"date": t.dt.date, "hour": t.dt.hour + t.dt.minute / 60},
    "unknown header": lambda t: {"date": t.dt.date, "wakati": spelled(t, "%H:%M:%S")},
    "midnight left out": lambda t: {"date": spelled(t, "%Y-%m-%d %H:%M").str.removesuffix(" 00:00")},
    "unix": lambda t: {"": (t - pd.Timestamp(0)) // pd.Timedelta("1s")},
    "unix milliseconds": lambda t: {"timestamp": (t - pd.Timestamp(0)) // pd.Timedelta("1ms")},
    "beside humidity": lambda t: {"date": t.dt.date, "HR": 60 + t.dt.hour, "H": spelled(t, "%H:%M")},
    "spreadsheet": lambda t: {"date": (t - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)},
}


@pytest.mark.parametrize("name", CLOCKS)
def test_the_time_of_day_is_read_however_it_is_spelled(write, name):
    rows = sky("30min")
    frame = pd.DataFrame(CLOCKS[name](rows["time"]) | {"Radiation (kJ/m2)": rows["wm2"] * 1.8, "Rain": rows["rain"]})
    assert_days(read_records(write(frame.to_csv(index=False))), radiation_mj=SUMS_MJ, precipitation_mm=1)


def test_a_time_that_ends_its_interval_at_midnight_belongs_to_the_day_before(write):
    rows = sky(at_end=True)
    frame = table(rows, Rain=rows["rain"] * (1 + np.arange(len(rows)) // 24))
    starts = rows["time"] - pd.Timedelta("1h")
    numbered = frame.drop(columns="time").assign(date=starts.dt.date, hour=starts.dt.hour + 1)
    for given, units in [(frame, {}), (numbered, {}), (frame[1:], {"stamp": "end"})]:
        assert_days(read_records(given, units=units), precipitation_mm=range(1, 7))


@pytest.mark.parametrize(("lon", "zone"), [(150, " (UTC)"), (-120, " (UTC)"), (150, ""), (-120, "")])
def test_days_in_utc_far_from_greenwich_end_at_solar_midnight(said, lon, zone):
    rows = sky()
    frame = table(rows, Rain=rows["rain"], time=rows["time"] - pd.Timedelta(hours=lon / 15))
    frame = frame.assign(lon=lon, lat=30) if zone else frame
    assert_days(read_records(frame.rename(columns={"time": f"time{zone}"})), radiation_mj=SUMS_MJ, precipitation_mm=1)
    assert f"begins at {-lon // 15 % 24:02d}:00" in said


def test_a_day_may_begin_in_one_file_and_end_in_the_next(write, tmp_path):
    rows = sky()
    frame = table(rows, station="A", time=rows["time"] - pd.Timedelta(hours=10))
    for date, part in frame.groupby(frame["time"].dt.date):
        write(part.to_csv(index=False), f"{date}.csv")
    assert_days(read_records(tmp_path), radiation_mj=SUMS_MJ)


def test_a_blank_at_night_is_no_gap_and_an_offset_there_is_no_radiation(said):
    rows = sky()
    for night in (NAN, -3):
        assert_days(
            read_records(table(rows.assign(wm2=rows["wm2"].where(rows["wm2"] > 0, night)))), radiation_mj=SUMS_MJ
        )
    assert_days(read_records(table(rows[rows["wm2"] > 0])), radiation_mj=SUMS_MJ)
    assert "gaps" not in said and "incomplete" not in said


def test_a_short_gap_in_daylight_is_filled_and_a_long_one_blanks_the_day(said):
    rows = sky()
    rows.loc[[24 + 7, 72 + 11, 72 + 12], "wm2"] = [9999, NAN, NAN]
    rows.loc[[48 + 1, 48 + 2], "rain"] = NAN
    records = read_records(table(rows, Rain=rows["rain"]))
    np.testing.assert_allclose(records["radiation_mj"], SUMS_MJ * [1, 1, 1, NAN, 1, 1], rtol=0.01)
    assert_days(records, precipitation_mm=[1, 1, NAN, 1, 1, 1])
    assert (
        "taken for gaps: radiation (1 row)" in said
        and "filled by the usual course of the day: radiation (1 day)" in said
    )
    assert "left blank: radiation (1 day), precipitation (1 day)" in said


@pytest.mark.parametrize("hours", [range(9, 16), range(14), range(5)])
def test_a_part_of_each_day_gives_no_day(hours):
    rows = sky()
    with pytest.raises(InputError, match="no whole day"):
        read_records(table(rows, temp=rows["temp"])[rows["time"].dt.hour.isin(hours)])


def test_a_change_of_the_loggers_step_is_followed():
    both = pd.concat([sky("1h")[:72].assign(s=3600), sky("10min")[432:].assign(s=600)])
    frame = pd.DataFrame({"time": both["time"], "Radiation (J/m2)": both["wm2"] * both["s"], "Rain": both["rain"]})
    assert_days(read_records(frame), radiation_mj=SUMS_MJ, precipitation_mm=1)


def test_fixed_terms_give_means_and_sums_but_no_extremes(said):
    frame = pd.DataFrame(
        {"date": DAYS.repeat(3), "term": ["07:00", "14:00", "21:00"] * 6, "Cloud (oktas)": [2, 4, 6] * 6}
    )
    frame = frame.assign(temp=[5, 15, 9] * 6, Rain=[1, NAN, 2] * 6, Sunshine=np.outer(range(6), [NAN, NAN, 1]).ravel())
    frame.loc[3, ["Cloud (oktas)", "Rain"]] = NAN
    records = read_records(frame)
    assert_days(
        records, cloud_fraction=[0.5, NAN, *[0.5] * 4], precipitation_mm=[3, NAN, 3, 3, 3, 3], sunshine_h=range(6)
    )
    assert "tmin_c" not in records and "miss the day's lowest" in said


def test_a_days_total_that_is_repeated_in_each_row_is_not_summed():
    assert_days(read_records(table(sky(), Sunshine=np.repeat([1, 5, 0, 7, 2, 3], 24))), sunshine_h=[1, 5, 0, 7, 2, 3])


def test_totals_since_midnight_are_taken_apart(said):
    rows = sky()
    so_far = rows["wm2"].groupby(rows["time"].dt.day).cumsum()
    assert_days(read_records(pd.DataFrame({"time": rows["time"], "Radiation (Wh/m2)": so_far})), radiation_mj=SUMS_MJ)
    assert "running total" in said


@pytest.mark.parametrize("factor", [1, 10, 60, 3600])
def test_sunshine_without_a_unit_is_told_by_a_full_step(factor):
    rows = sky()
    assert_days(read_records(pd.DataFrame({"time": rows["time"], "sunshine": rows["sun_h"] * factor})), sunshine_h=7)


def test_radiation_in_an_unknown_or_wrong_unit_is_asked_for():
    rows = sky()
    frame = pd.DataFrame({"time": rows["time"], "radiation": rows["wm2"]})
    with pytest.raises(InputError, match=r"could be W/m2 or Wh/m2 or kJ/m2\. Add --unit radiation=UNIT"):
        read_records(frame)
    with pytest.raises(InputError, match="too much for MJ/m2 in 1 h"):
        read_records(frame, units={"radiation": "MJ/m2"})
    assert_days(read_records(frame, units={"radiation": "W/m2"}), radiation_mj=SUMS_MJ)


def test_stations_are_kept_apart_and_asked_for_where_no_column_names_them():
    rows = sky()
    both = pd.concat([table(rows, where="A"), table(rows.assign(wm2=rows["wm2"] / 2), where="B")]).sort_values("time")
    records = read_records(both, columns={"station": "where"})
    np.testing.assert_allclose(records["radiation_mj"], np.r_[SUMS_MJ, SUMS_MJ / 2], atol=1e-4)
    with pytest.raises(InputError, match=r"for the same time.*--column station=HEADER"):
        read_records(both)


def test_a_table_of_days_goes_before_days_made_from_hours(said):
    daily = pd.DataFrame({"station": "A", "date": DAYS[:2], "radiation_mj": [11, NAN]})
    assert_days(read_records([table(sky(), station="A"), daily]), radiation_mj=[11, *SUMS_MJ[1:]])
    assert "on 1 day, values that another table gives" in said


def test_a_campbell_logger_is_read_by_its_own_names(write):
    rows = sky("15min", at_end=True)[2:]
    head = '"TOA5","Farm","CR1000"\n"TIMESTAMP","PTemp_C","AirTC_Avg","SlrW_Avg","SlrMJ_Tot","Rain_mm_Tot"\n'
    head += '"TS","Deg C","Deg C","W/m^2","MJ/m^2","mm"\n"","Smp","Avg","Avg","Tot","Tot"\n'
    body = rows.assign(panel=30, mj=rows["wm2"] * 9e-4)[["time", "panel", "temp", "wm2", "mj", "rain"]]
    found = inspect(write(head + body.to_csv(index=False, header=False)))
    assert_days(found.records, radiation_mj=SUMS_MJ, precipitation_mm=1, tmax_c=np.arange(6) + 15)
    assert any("rows 15 min apart were made into days" in each and "marks the end" in each for each in found.warnings)


AGENCIES = {
    "KNMI": (
        "# STN,YYYYMMDD,HH,Q,SQ,RH,T",
        lambda row, start: (
            f"260,{start:%Y%m%d},{start.hour + 1},{row.wm2 * 0.36},{row.sun_h * 10 or -1},"
            f"{row.rain * 10},{row.temp * 10}"
        ),
    ),
    "DWD": (
        "STATIONS_ID;MESS_DATUM;FG_LBERG;SD_LBERG;R1;TT_TU;eor",
        lambda row, start: f"5906;{row.time:%Y%m%d%H}:00;{row.wm2 * 0.36};{row.sun_h * 60};{row.rain};{row.temp};eor",
    ),
    "MeteoSwiss": (
        "station_abbr;reference_timestamp;gre000h0;sre000h0;rre150h0;tre200h0",
        lambda row, start: f"BAS;{row.time:%d.%m.%Y %H:%M};{row.wm2};{row.sun_h * 60};{row.rain};{row.temp}",
    ),
    "Météo-France": (
        "NUM_POSTE;AAAAMMJJHH;GLO;INS;RR1;T",
        lambda row, start: f"77306001;{row.time:%Y%m%d%H};{row.wm2 * 0.36};{row.sun_h * 60};{row.rain};{row.temp}",
    ),
}


@pytest.mark.parametrize("agency", AGENCIES)
def test_an_agencys_hours_are_read_in_its_units(write, agency):
    header, line = AGENCIES[agency]
    lines = [line(row, row.time - pd.Timedelta("1h")) for row in sky(at_end=True).itertuples()]
    records = read_records(write("\n".join([header, *lines]) + "\n"))
    assert_days(records, radiation_mj=SUMS_MJ, sunshine_h=7, precipitation_mm=1, tmin_c=np.arange(6) + 5)


def test_nasa_power_hours_are_read_in_the_units_above_them(write):
    rows = sky()
    head = (
        "-BEGIN HEADER-\nNASA/POWER Source Native Resolution Hourly Data \nLocation: Latitude  30.0   Longitude 31.2 \n"
        "Parameter(s): \nALLSKY_SFC_SW_DWN     CERES SYN1deg All Sky Surface Shortwave Downward Irradiance (Wh/m^2) \n"
        "T2M                   MERRA-2 Temperature at 2 Meters (C) \n"
        "PRECTOTCORR           MERRA-2 Precipitation Corrected (mm/day) \n-END HEADER-\n"
        "YEAR,MO,DY,HR,ALLSKY_SFC_SW_DWN,T2M,PRECTOTCORR\n"
    )
    lines = [f"{row.time:%Y,%m,%d,%H},{row.wm2},{row.temp},{row.rain * 24}\n" for row in rows.itertuples()]
    assert_days(
        read_records(write(head + "".join(lines))), radiation_mj=SUMS_MJ, precipitation_mm=1, tmin_c=np.arange(6) + 5
    )


def test_an_unknown_column_that_follows_the_sun_is_named(said):
    rows = sky()
    read_records(
        pd.DataFrame({"time": rows["time"], "Sunshine (h)": rows["sun_h"], "mionzi": rows["wm2"], "joto": rows["temp"]})
    )
    assert "follow the sun: mionzi. If one is radiation" in said


def test_irradiance_without_a_unit_is_in_watts(said):
    rows = sky("30min")
    assert_days(read_records(pd.DataFrame({"time": rows["time"], "GHI": rows["wm2"]})), radiation_mj=SUMS_MJ)
    assert "was read as W/m2" in said


def test_fluxnet_is_in_celsius_and_its_filled_radiation_is_no_measurement(write):
    rows = sky("30min")
    times = {f"TIMESTAMP_{end}": spelled(sky("30min", end == "END")["time"], "%Y%m%d%H%M") for end in ("START", "END")}
    values = {"TA_F": rows["temp"], "SW_IN_POT": 2 * rows["wm2"], "SW_IN_F": rows["wm2"], "P_F": rows["rain"]}
    frame = pd.DataFrame(times | values | {"SW_IN_F_QC": 2 * (rows["time"].dt.day == 12)})
    records = read_records(write(frame.to_csv(index=False)))
    assert_days(records, radiation_mj=SUMS_MJ * [1, NAN, 1, 1, 1, 1], tmin_c=np.arange(6) + 5, precipitation_mm=1)


@pytest.mark.parametrize(
    ("above", "shares"),
    [
        ("month,year\n3,2021\ntime(UTC),G(h)", [1]),
        ("Slope: 0 deg. \ntime,G(i)", [1]),
        ("Slope: 0 deg. \ntime,Gb(i),Gd(i),Gr(i)", [0.6, 0.4, 0]),
    ],
)
def test_pvgis_is_read_on_a_level_plane_only(write, said, above, shares):
    lines = [
        ",".join([f"{row.time:%Y%m%d:%H}10", *(str(row.wm2 * each) for each in shares)]) for row in sky().itertuples()
    ]
    head = f"Latitude (decimal degrees):\t45.000\nLongitude (decimal degrees):\t8.000\nElevation (m):\t250\n{above}\n"
    text = head + "\n".join(lines) + "\n\nT2m: 2-m air temperature\n\nPVGIS (c) European Union, 2001-2024\n"
    assert_days(read_records(write(text)), radiation_mj=SUMS_MJ, lon=8, lat=45, elevation=250)
    assert "from PVGIS, and was not measured" in said
    if "Slope" in text:
        with pytest.raises(InputError, match="tilted or tracking plane"):
            read_records(write(text.replace("Slope: 0", "Slope: 30")))


def test_twelve_hours_without_am_and_pm_are_refused():
    rows = sky()
    with pytest.raises(InputError, match="without AM and PM"):
        read_records(table(rows, date=rows["time"].dt.date, time=spelled(rows["time"], "%I:%M")))


def test_days_in_unix_time_are_refused_where_the_local_date_is_in_doubt():
    frame = pd.DataFrame({"date": (DAYS - pd.Timestamp(0)) // pd.Timedelta("1s"), "sunshine_h": range(6)})
    assert_days(read_records(frame), sunshine_h=range(6))
    with pytest.raises(InputError, match="start of the next day in local time"):
        read_records(frame.assign(date=frame["date"] - 3600))
