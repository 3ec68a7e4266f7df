"""Invented rows in the layouts of agencies whose files do not state their units or codes."""

import numpy as np
import pytest

from geosolar import read_records

NAN = np.nan
_SUN = "日照時間(時間)"
JMA = f"""ダウンロードした時刻：2021/01/05 10:00:00

,甲,甲,甲,乙,乙,乙
年月日,{_SUN},{_SUN},{_SUN},{_SUN},{_SUN},{_SUN}
,,,,,,
,,品質情報,均質番号,,品質情報,均質番号
2020/1/1,1.5,8,1,2.5,5,1
2020/1/2,3.5,4,1,4.5,8,1
"""
_HOURS = [(f"2020-01-{1 + hour // 24:02} {hour % 24:02}:00", hour, hour == 24) for hour in range(1, 25)]
"""The last temperature is flagged."""
JMA_HOURS = (
    "ダウンロードした時刻：2021/01/05 10:00:00\n\n,甲,甲,甲,甲\n"
    "年月日時,気温(℃),気温(℃),降水量(mm),降水量(mm)\n,,品質情報,,品質情報\n"
    + "".join(f"{time},{hour},{2 if bad else 8},0.5,8\n" for time, hour, bad in _HOURS)
)
KMA_HOURS = "지점,일시,기온(°C),기온 QC플래그,강수량(mm),습도(%)\n" + "".join(
    f"9,{time},{hour},{'1' * bad},,60\n" for time, hour, bad in _HOURS
)
POWER = """-BEGIN HEADER-
T2M_MAX            Temperature at 2 Meters Maximum (C)
ALLSKY_SFC_SW_DWN  All Sky Surface Shortwave Downward Irradiance (kW-hr/m^2/day)
-END HEADER-
PARAMETER,YEAR,JAN,FEB,MAR,ANN
T2M_MAX,2020,39.5,39.5,39.5,39.5
ALLSKY_SFC_SW_DWN,2020,1.0,2.0,3.0,2.0
"""


@pytest.mark.parametrize(
    ("text", "encoding", "expected"),
    [
        (JMA, "cp932", {"sunshine_h": [2.5, 4.5, 1.5, NAN]}),
        (
            "지점,일시,일강수량(mm),합계 일사량(MJ/m2)\n9,2020-01-01,,5.5\n9,2020-01-02,2.5,3\n9,2020-01-03,,\n",
            "cp949",
            {"precipitation_mm": [0, 2.5, NAN], "radiation_mj": [5.5, 3, NAN]},
        ),
        (
            "time,station,cglo_j,so_h,rr\n2020-01-01T00:00+00:00,9,450,2.5,-1\n",
            "utf-8",
            {"radiation_mj": [4.5], "sunshine_h": [2.5], "precipitation_mm": [0]},
        ),
        (
            "date,tavg,tmin,tmax,prcp,wspd,pres,tsun\n2020-01-01,5,1,9,0,7.2,1010,18\n",
            "utf-8",
            {"sunshine_h": [0.3], "wind_ms": [2]},
        ),
        (
            "time,station,tlmax,tlmax_mittel\n"
            + "".join(f"2020-{m:02}-01T00:00+00:00,9,30,{m}\n" for m in range(1, 13)),
            "utf-8",
            {"tmax_c": list(range(1, 13))},
        ),
        (JMA_HOURS, "cp932", {"tmax_c": [23], "precipitation_mm": [12]}),
        (KMA_HOURS, "cp949", {"tmax_c": [23], "precipitation_mm": [0]}),
        (POWER, "utf-8", {"radiation_mj": [3.6, 7.2, 10.8]}),
    ],
    ids=["JMA", "KMA", "GeoSphere", "Meteostat", "GeoSphere months", "JMA hours", "KMA hours", "POWER"],
)
def test_an_agencys_units_and_codes_are_applied(write, text, encoding, expected):
    records = read_records(write(text, encoding=encoding))
    for name, values in expected.items():
        assert records[name].tolist() == pytest.approx(values, nan_ok=True)


@pytest.mark.parametrize(
    "text", [POWER, "time,station,cglo_j,tlmax\n" + "".join(f"2020-{m:02}-01,9,{9000 + m},30\n" for m in range(1, 13))]
)
def test_the_extreme_of_a_month_is_not_taken_for_its_mean_maximum(write, said, text):
    assert "tmax_c" not in read_records(write(text))
    assert "extreme of the month" in said


def test_canadian_rain_that_was_gathered_over_days_is_kept_with_a_warning(write, said):
    rows = "2020,1,1,5,0.0,C\n2020,1,2,6,8.5,A\n2020,1,3,7,0.0,T\n"
    records = read_records(write("Year,Month,Day,Max Temp (°C),Total Precip (mm),Total Precip Flag\n" + rows))
    assert records["precipitation_mm"].tolist() == [0, 8.5, 0] and records["tmax_c"].tolist() == [5, 6, 7]
    assert '2 values of "Total Precip (mm)"' in said and "only their sum is right" in said


def _months(header, row):
    return header + "\n" + "".join(row.format(month) + "\n" for month in (4, 6))


def _hours(header, row):
    return header + "\n" + "".join(row(time, hour) + "\n" for time, hour, _ in _HOURS)


_AEMET_MONTHS = {"radiation_mj": [20] * 2, "sunshine_h": [8] * 2, "precipitation_mm": [2] * 2, "wind_ms": [2.5] * 2}
_DOWNLOADS = {
    "AEMET days": (
        "fecha;indicativo;prec;sol;hrMedia;hrMax\n2020-07-01;9X;Ip;12,5;41;80\n2020-07-02;9X;Acum;12,0;43;80\n",
        {"sunshine_h": [12.5, 12], "humidity_percent": [41, 43], "precipitation_mm": [0, NAN]},
    ),
    "AEMET months": (
        "fecha,indicativo,glo,inso,p_mes,w_med,ta_max,tm_max\n2020-13,9X,600000,7,500,9,40,20\n"
        + _months("", "2020-{},9X,60000,8,60,9,31.5(02),21").lstrip(),
        _AEMET_MONTHS | {"tmax_c": [21, 21]},
    ),
    "AEMET normals": (
        _months("indicativo,mes,glo_md,inso_md,p_mes_md,w_med_md", "9X,0{},60000,8,60,9") + "9X,13,600000,7,500,9\n",
        _AEMET_MONTHS,
    ),
    "AEMET hours": (
        _hours("idema,fint,inso,prec,hr", lambda time, hour: f"9X,{time},{60 * (8 < hour < 15)},0.5,55"),
        {"sunshine_h": [6], "precipitation_mm": [12], "humidity_percent": [55]},
    ),
    "BMKG without its legend": (
        "Tanggal,RR,ss,ff_x,ff_avg\n13-01-2020,8888,6.5,5,2\n14-01-2020,3.5,9999,6,1\n",
        {"sunshine_h": [6.5, NAN], "precipitation_mm": [NAN, 3.5], "wind_ms": [2, 1]},
    ),
    "JMA without codes": (
        f"年月日,{_SUN},降水量の合計(mm)\n2020/1/1,--,4.5\n2020/1/2,6.5,--\n2020/1/3,///,1.0\n",
        {"sunshine_h": [0, 6.5, NAN], "precipitation_mm": [4.5, 0, 1]},
    ),
    "JMA cloud": (
        _hours("年月日時,雲量(10分比)", lambda time, hour: f"{time},{'0+' if hour <= 6 else '10-'}"),
        {"cloud_fraction": [0.75]},
    ),
    "KMA flags": (
        _hours(
            "지점,일시,강수량(mm),강수량 QC플래그,습도(%),습도 QC플래그",
            lambda time, hour: f"9,{time}," + ("80,1,5,1" if hour < 3 else ",,60,"),
        ),
        {"humidity_percent": [60], "precipitation_mm": [NAN]},
    ),
    "GeoSphere hours": (
        _hours("time,station,tl,rf,ff,ffx", lambda time, hour: f"{time},9,{hour},55,2,7"),
        {"humidity_percent": [55], "wind_ms": [2]},
    ),
    "Canadian months": (
        "Year,Month,Mean Max Temp (°C),Total Precip (mm),Total Precip Flag\n2020,4,9,60,\n2020,5,14,3,^\n",
        {"precipitation_mm": [2, NAN], "tmax_c": [9, 14]},
    ),
    "INMET's automatic days": (
        "Data Medicao;PRECIPITACAO TOTAL, DIARIO (AUT)(mm);TEMPERATURA MAXIMA, DIARIA (AUT)(°C);\n"
        "2020-01-01;,2;30,5;\n",
        {"precipitation_mm": [0.2], "tmax_c": [30.5]},
    ),
    "INMET's wet bulb": (
        _hours(
            "Data;TEMPERATURA DO AR - BULBO SECO, HORARIA(°C);TEMPERATURA DO AR - BULBO UMIDO, HORARIA(°C)",
            lambda time, hour: f"{time};{hour};{hour - 3}",
        ),
        {"tmax_c": [24]},
    ),
    "POWER's two winds and two rains": (
        "YEAR,MO,DY,WS10M,WS2M,PRECTOTCORR_SUM,PRECTOTCORR\n2020,1,1,4.5,3.0,62,2\n",
        {"wind_ms": [3], "wind_height_m": [2], "precipitation_mm": [2]},
    ),
    "Open-Meteo's rain fell in the hour before": (
        "latitude,longitude,utc_offset_seconds\n45.0,2.0,0\n\ntime,precipitation (mm)\n"
        + "".join(f"2020-01-0{1 + hour // 24}T{hour % 24:02}:00,{hour % 2 + 5 * (hour == 24)}\n" for hour in range(48)),
        {"precipitation_mm": [17, 12]},
    ),
}


@pytest.mark.parametrize("name", _DOWNLOADS)
def test_a_download_is_read_as_its_source_describes_it(write, name):
    text, expected = _DOWNLOADS[name]
    records = read_records(write(text)).reindex(columns=list(expected))
    for column, values in expected.items():
        assert records[column].tolist() == pytest.approx(values, nan_ok=True), column


@pytest.mark.parametrize("header", ["年月,日照時間(時間),最高気温(℃)", "일시,월합강수량(00~24h만)(mm),최고기온(°C)"])
def test_the_highest_temperature_of_an_asian_month_is_not_its_mean_maximum(write, said, header):
    assert "tmax_c" not in read_records(write(_months(header, "2020-0{},180,33.5")))
    assert "extreme of the month" in said
