"""Invented rows in each format. Real files are in tests/readers/test_users_files.py."""

import csv
import json

import numpy as np
import pandas as pd
import pytest

from geosolar import read_records
from geosolar.errors import InputError
from geosolar.readers.tables import limits

NAN = np.nan
SITE = (
    "*WEATHER DATA : farm\n\n@ INSI      LAT     LONG  ELEV   TAV   AMP REFHT WNDHT\n  FARM   44.000   20.900   200\n"
)


def assert_values(records, **columns):
    for name, expected in columns.items():
        if name in ("station", "name", "date"):
            assert records[name].astype(str).tolist() == expected
        else:
            np.testing.assert_allclose(records[name], expected, atol=0.006, err_msg=name)


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
def test_dssat_dates_are_a_year_and_its_day(write, encoding):
    text = SITE + "@DATE  SRAD  TMAX  TMIN  RAIN\n21152  26.5  28.8  17.0   0.0\n21153 -99.0  25.3  18.5   1.0\n"
    records = read_records(write(text.replace("\n", "\r\n"), "FARM2101.WTH", encoding).parent)
    assert_values(records, station=["FARM"] * 2, date=["2021-06-01", "2021-06-02"], radiation_mj=[26.5, NAN])
    assert_values(records, lon=[20.9] * 2, lat=[44] * 2, elevation=[200] * 2)


def test_dssat_values_are_found_under_their_headers(write):
    rows = "35365        -1.5-10.25   2.0        86.4\n36001  10.5N  3.0  -2.0\n36002 7 8 1 0 ! typed\n"
    records = read_records(write(SITE + "@DATE  SRAD  TMAX  TMIN  RAIN  DEWP  WIND\n" + rows))
    assert_values(records, date=["1935-12-31", "1936-01-01", "1936-01-02"], radiation_mj=[NAN, 10.5, 7])
    assert_values(records, tmin_c=[-10.25, -2, 1], precipitation_mm=[2, NAN, 0], wind_ms=[1, NAN, NAN])


def test_dssat_values_between_their_headers_are_refused(write):
    with pytest.raises(InputError, match="line 6: the values do not stand under their headers"):
        read_records(write(SITE + "@DATE  SRAD  TMAX  TMIN  RAIN\n21152         28.8      1\n"))


def test_cabo_with_positive_coefficients_holds_sunshine(write):
    text = "* comment\n 5.67 51.97 7. 0.18 0.55\n-999 1976 1 1 1 1 1 1 1\n 1 1976 1 4.5 10.0 10.0 0.614 3.6 -99.0\n"
    records = read_records(write(text, "NL1.976"))
    assert_values(records, sunshine_h=[4.5], radiation_mj=[NAN], humidity_percent=[50], precipitation_mm=[NAN])


def test_a_cut_off_line_is_named(write):
    with pytest.raises(InputError, match="line 3: there are 4 values, where the format has 9"):
        read_records(write("5.67 51.97 7. -0.18 -0.55\n1 1976 1 2200. 2 9 0.7 3 0\n1 1976 2 10", "NL1.976"))


def test_apsim_may_have_dates_and_units_of_its_own(write):
    text = (
        "[weather.met.weather]\nLatitude = -27.1\nLongitude = 151.2 ! east\n"
        "Date radn MaxT MinT rain\n(dd/mm/yyyy) (kJ/m2) (oC) (oC) (mm)\n01/02/2001 20000 30 15 ?\n"
    )
    assert_values(read_records(write(text)), date=["2001-02-01"], radiation_mj=[20], lat=[-27.1], tmax_c=[30])


def test_climwat_in_the_south_west_has_negative_degrees(write):
    text = '"Location 1","LA-PAZ",3632,16.5,"S.L.",291.84," 01"\n' + "18.0 6.0 70.0 172.8 6.00 20.00 3.50\n" * 12
    assert_values(read_records(write(text))[:1], lat=[-16.5], lon=[-68.16], wind_ms=[2], radiation_mj=[NAN])


def test_aquacrop_months_are_daily_means_and_dekads_are_refused(write):
    head = "Tunis\n {} : records\n 1 : First day\n 2 : First month\n 2001 : First year\n\n Total Rain (mm)\n=====\n"
    records = read_records(write(head.format(3) + "28\n62\n"))
    assert_values(records, date=["2001-02-01", "2001-03-01"], precipitation_mm=[1, 2], monthly=[1, 1])
    with pytest.raises(InputError, match="every ten days"):
        read_records(write(head.format(2) + "28\n62\n"))


def dly(element, *fields):
    return f"USW00000001202102{element}" + "".join(fields) + "-9999   " * (31 - len(fields)) + "\n"


GHCN = {
    "dly": dly("TMAX", "  289  X", "  999 XX") + dly("PRCP", "    0P X", "   25  X") + dly("TSUN", "  390  X"),
    "by station": "USW00000001,20210201,TMAX,289,,,X,\nUSW00000001,20210202,TMAX,999,,X,X,\n"
    "USW00000001,20210201,PRCP,0,P,,X,\nUSW00000001,20210202,PRCP,25,,,X,0700\nUSW00000001,20210201,TSUN,390,,,X,\n",
    "access": '"STATION","DATE","PRCP","PRCP_ATTRIBUTES","TMAX","TMAX_ATTRIBUTES","TSUN"\n'
    '"USW00000001","2021-02-01","    0","P,,X","  289",",,X","  390"\n'
    '"USW00000001","2021-02-02","   25",",,X","  999",",X,X",\n',
}
GHCN["with a header"] = "ID,DATE,ELEMENT,DATA_VALUE,M_FLAG,Q_FLAG,S_FLAG,OBS_TIME\n" + GHCN["by station"]


@pytest.mark.parametrize("form", GHCN)
def test_ghcn_is_in_tenths_and_without_what_failed_its_checks(write, said, tmp_path, form):
    write(GHCN[form])
    write(
        "USW00000001  34.8833  -82.2197  287.4 SC GREER                                  72312\n", "ghcnd-stations.txt"
    )
    records = read_records(tmp_path)
    assert_values(records, date=["2021-02-01", "2021-02-02"], tmax_c=[28.9, NAN], precipitation_mm=[NAN, 2.5])
    assert_values(records, sunshine_h=[6.5, NAN], lon=[-82.22] * 2, name=["GREER"] * 2)
    assert "1 value that failed NOAA's quality checks" in said


@pytest.mark.parametrize(("rain", "tmax"), [("0.10", "41"), ("2.54", "5.0")])
def test_a_ghcn_order_is_metric_or_not_by_its_decimals(write, rain, tmax):
    text = f'"STATION","NAME","DATE","PRCP","TMAX"\n"USW00000001","GREER, SC US","2021-02-01","{rain}","{tmax}"\n'
    text += '"USW00000001","GREER, SC US","2021-02-02","0","' + ("33" if tmax == "41" else "0.6") + '"\n'
    assert_values(read_records(write(text))[:1], tmax_c=[5], precipitation_mm=[2.54])


@pytest.mark.parametrize(
    ("header", "row", "system"),
    [
        ("STATION,NAME,DATE", "{code},A,2021-02-0{day},254,50,-150", "tenths"),
        ("DATE,STATION", "2021-02-0{day},{code},254,50,-20", "tenths"),
        ("STATION,DATE", "{code},2021-02-0{day},1.00,41,25", "°F"),
        ("STATION,NAME,DATE", "{code},A,2021-02-0{day},25.4,5.0,-2.0", "°C"),
    ],
)
def test_a_ghcn_order_of_whole_degrees_or_cold_days_keeps_its_units(write, said, header, row, system):
    rows = "".join(row.format(code="USW00000001", day=day) + "\n" for day in range(1, 7))
    assert_values(read_records(write(f"{header},PRCP,TMAX,TMIN\n{rows}")), tmax_c=5, precipitation_mm=25.4)
    assert f"read as {system}" in said


@pytest.mark.parametrize(("rain", "tmax"), [("3.00", "41.9"), ("76.2", "5.5")])
def test_ghcn_months_have_decimals_in_fahrenheit_too(write, rain, tmax):
    records = read_records(write(f"STATION,NAME,DATE,PRCP,TMAX\nUSW00000001,A,2021-04,{rain},{tmax}\n"))
    assert_values(records, tmax_c=[5.5], precipitation_mm=[2.54])


def test_pyfao56s_predicted_days_are_not_measurements(write, said):
    text = (
        "*****\npyfao56: FAO-56 in Python\nWeather Data\n*****\n 120.0 Weather station elevation (z) (m)\n"
        " 3.0 Wind speed measurement height (m)\nYear-DOY Srad Tmax Tmin Vapr Tdew RHmax RHmin Wndsp Rain MorP\n"
        "2021-152 25 20 20 1.16914 3 90 10 2 0 M\n2021-153 26 20 20 NaN 20 90 10 2 0 M\n"
        "2021-154 27 20 20 NaN NaN 80 40 2 0 M\n2021-155 28 20 20 NaN NaN 80 40 2 0 P\n"
    )
    records = read_records(write(text, "farm.wth"))
    assert_values(records, radiation_mj=[25, 26, 27], humidity_percent=[50, 100, 60], wind_height_m=3, elevation=120)
    assert "predicted was not read (1 row)" in said


def test_nasa_powers_region_gives_a_station_for_each_point(write):
    points = [
        {"geometry": {"coordinates": [20, lat, 80]}, "properties": {"parameter": {"RH2M": {"20210601": lat}}}}
        for lat in (45, 46)
    ]
    content = {"features": points, "parameters": {"RH2M": {"units": "%"}}, "type": "FeatureCollection"}
    records = read_records(write(json.dumps(content), "region.json"))
    assert_values(records, lat=[45, 46], humidity_percent=[45, 46])
    assert records["station"].nunique() == 2


def test_uscrn_days_may_stand_under_the_networks_file_of_headers(write):
    headers = " ".join(map(str, range(1, 29))) + "\nWBANNO LST_DATE\nXXXXX YYYYMMDD\n"
    row = "03047 20210101 2.6 -102.81 31.62 9 1 5 5 0.5 12.5" + " -9999.0" * 17 + "\n"
    assert_values(read_records(write(headers + row)), radiation_mj=[12.5], precipitation_mm=[0.5])


def test_uscrn_hours_end_at_their_time_and_a_flagged_one_is_a_gap(write):
    def line(hour):
        day, clock = divmod(hour, 24)
        light, flag = (500, 3 * (hour == 36)) if 8 < clock <= 16 else (0, 0)
        fields = f"0 0 {hour + 1} {hour - 1} 0.5 {light} {flag} " + "0 " * 11 + "60 0" + " -99.000" * 10
        return f"03047 20210101 0000 2021010{1 + day} {clock:02d}00 2.6 -102.81 31.62 {fields}\n"

    records = read_records(write("".join(map(line, range(1, 49)))))
    assert_values(records, radiation_mj=[14.4, NAN], tmin_c=[0, 24], tmax_c=[25, 49], precipitation_mm=[12, 12])


def test_epw_missing_codes_are_gaps(write):
    head = "LOCATION,Town,-,SRB,IWEC,132720,44.82,20.28,1.0,99.0\nDESIGN CONDITIONS,0\n"
    head += "DATA PERIODS,1,1,Data,Sunday,1/1,1/1\n"
    rows = [
        f"1999,1,1,{hour},60,?9,{hour},0,999,0,0,0,0,{250 * (8 < hour <= 16)},0,0,0,0,0,0,0,3.0,99,99\n"
        for hour in range(1, 25)
    ]
    records = read_records(write(head + "".join(rows)))
    assert_values(records, station=["132720"], radiation_mj=[7.2], tmax_c=[24], cloud_fraction=[NAN], wind_ms=[3])
    assert "humidity_percent" not in records


@pytest.mark.parametrize(
    ("period", "rows", "monthly"),
    [
        ("0 month 1 day", "2021-02-01T00:00:00.0/2021-02-02T00:00:00.0;9;2000", 0),
        ("1 month 0 day", "2021-02-01T00:00:00.0/2021-03-01T00:00:00.0;9;56000", 1),
    ],
)
def test_cams_days_and_months_are_in_watt_hours(write, said, period, rows, monthly):
    head = f"# Coding: utf-8\n# Summarization (integration) period: 0 year {period} 0 h 0 min 0 s\n"
    records = read_records(write(f"{head}# Observation period;Clear sky GHI;GHI\n{rows}\n"))
    assert_values(records, radiation_mj=[7.2], monthly=[monthly])
    assert "from CAMS, and was not measured" in said


@pytest.mark.parametrize("form", ["by station", "with a header", "access"])
@pytest.mark.parametrize("above", ["", "sep=;\n", "Greer, from NOAA\n\n"])
def test_a_file_that_a_spreadsheet_saved_again_keeps_its_format(write, said, form, above):
    rows = csv.reader(GHCN[form].splitlines())
    records = read_records(write(above + "".join("; ".join(row) + "\r\n" for row in rows)))
    assert_values(records, tmax_c=[28.9, NAN], precipitation_mm=[NAN, 2.5])
    assert ("lines above line 3" in said) == above.startswith("Greer")


def test_decimal_commas_in_a_weather_file_are_read(write):
    fields = ["03047", "20210101", "2,6", "-102,81", "31,62", "9,5", "-1,5", "0", "0", "0,5", "12,25", *["50"] * 17]
    assert_values(read_records(write(";".join(fields) + "\n")), radiation_mj=[12.25], lon=[-102.81], tmin_c=[-1.5])


@pytest.mark.parametrize(
    "text",
    [
        "USW00000001,20210201,TMAX,289\nUSW00000001,20210201,PRCP,25\n",
        "id,date,element,value,source\nUSW00000001,20210201,TMAX,28.9,X\nUSW00000001,20210201,PRCP,2.5,X\n",
        ",STATION,DATE,PRCP,TMAX,season\n0,USW00000001,2021-02-01,25,289,winter\n",
        "STATION,STATION_NAME,DATE,PRCP,TMAX\nGHCND:USW00000001,GREER SC US,20210201,25,289\n",
    ],
    ids=["no flags", "converted", "saved by pandas", "an old order"],
)
def test_ghcn_tables_that_users_have_changed_keep_their_units(write, text):
    assert_values(read_records(write(text)), tmax_c=[28.9], precipitation_mm=[2.5])


def test_radiation_that_a_user_added_to_a_ghcn_table_is_read(write):
    text = "STATION,DATE,TMAX,radiation_mj\nUSW00000001,2021-02-01,8.9,12\n"
    assert_values(read_records(write(text)), tmax_c=[8.9], radiation_mj=[12])


def test_a_weather_file_over_the_limit_is_refused(write, monkeypatch):
    monkeypatch.setattr(limits, "WEATHER_FILE_BYTES", 100)
    with pytest.raises(InputError, match="the limit for its format"):
        read_records(write(GHCN["dly"]))


def test_temperatures_in_brackets_are_not_read_as_positive(write, said):
    records = read_records(write("date,sunshine_h,tmin_c\n2021-01-01,2,(1.5)\n2021-01-02,3,0.5\n"))
    assert "tmin_c" not in records and '"(1.5)" is not a number' in said


def test_uscrn_months_have_a_total_of_rain_and_a_mean_of_radiation(write):
    row = "99001 2021{:02} 2.423 -105.0000 40.0000 24.0 12.0 18.0 18.1 {} {} C 30.0 10.0 20.0\n"
    records = read_records(write(row.format(6, 60.0, 25.5) + row.format(7, 31.0, -9999.0)))
    assert_values(records, precipitation_mm=[2, 1], radiation_mj=[25.5, NAN], tmax_c=[24, 24], monthly=[True, True])


@pytest.mark.parametrize(
    ("values", "unit", "dates", "radiation"),
    [
        ({"20210601": 5, "20210602": -999}, "kW-hr/m^2/day", ["2021-06-01", "2021-06-02"], [18, NAN]),
        ({"202106": 20, "202107": 21, "202113": 15}, "MJ/m^2/day", ["2021-06-01", "2021-07-01"], [20, 21]),
        ({"JUN": 20, "JUL": 21, "ANN": 15}, "MJ/m^2/day", ["2001-06-01", "2001-07-01"], [20, 21]),
        ({f"20210601{hour:02}": 500 * (6 < hour < 17) for hour in range(24)}, "Wh/m^2", ["2021-06-01"], [18]),
    ],
)
def test_nasa_powers_json_has_hours_days_or_months(write, said, values, unit, dates, radiation):
    content = {
        "type": "Feature",
        "geometry": {"type": "Point", "coordinates": [20, 45, 80]},
        "properties": {"parameter": {"ALLSKY_SFC_SW_DWN": values}},
        "parameters": {"ALLSKY_SFC_SW_DWN": {"units": unit}},
    }
    records = read_records(write(json.dumps(content, indent=1), "power.json"))
    assert_values(records, date=dates, radiation_mj=radiation, lon=20, lat=45, elevation=80)
    assert "from NASA POWER" in said
    with pytest.raises(InputError, match="cut off or damaged"):
        read_records(write(json.dumps(content)[:-9], "cut.json"))


@pytest.mark.parametrize(
    ("has_sunshine", "irrad", "column"), [(False, 9500, "radiation_mj"), (True, 9.5, "sunshine_h")]
)
def test_a_pcse_workbook_says_whether_it_holds_sunshine(tmp_path, has_sunshine, irrad, column):
    rows = [
        ["Site Characteristics"],
        ["Station", "Farm, north"],
        ["Missing values", -7],
        ["Longitude", "Latitude", "Elevation", "AngstromA", "AngstromB", "HasSunshine"],
        [20.9, 44.5, 200, 0.2, 0.5, has_sunshine],
        ["Observed data"],
        ["DAY", "IRRAD", "TMIN", "TMAX", "VAP", "WIND", "RAIN"],
        ["date", "kJ/m2/day or hours", "Celsius", "Celsius", "kPa", "m/sec", "mm"],
        ["2021-06-01", irrad, 20, 20, 1.169, 3, 0],
        ["2021-06-02", -7, -7, 25, 1.5, 3, 2],
    ]
    pd.DataFrame(dict(enumerate(map(pd.Series, rows)))).T.to_excel(tmp_path / "farm.xlsx", header=False, index=False)
    records = read_records(tmp_path / "farm.xlsx")
    assert_values(records, **{column: [9.5, NAN]}, tmin_c=[20, NAN], lon=20.9, lat=44.5, station=["Farm, north"] * 2)
    assert records["humidity_percent"][0] == pytest.approx(50, abs=0.05)  # FAO-56, table 2.3: 2.338 kPa at 20 °C


def test_a_year_and_its_day_are_dates_under_any_header(write):
    records = read_records(write("Year-DOY Srad(MJ/m2)\n2020-059 6.5\n2020-060 7.5\n"))
    assert_values(records, date=["2020-02-28", "2020-02-29"], radiation_mj=[6.5, 7.5])


def test_a_unit_above_the_table_counts_where_the_headers_brackets_hold_a_remark(write, said):
    text = "Parameter;Unit\nGlobal radiation (all stations);W/m2\n\ndate;Global radiation (all stations)\n"
    assert_values(read_records(write(text + "2020-06-01;100\n2020-06-02;200\n")), radiation_mj=[8.64, 17.28])
    assert "as a line above the table says" in said
