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
