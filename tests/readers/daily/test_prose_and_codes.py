"""Tables among prose, in other languages, and with codes among their values."""

import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from geosolar import inspect, read_records
from geosolar.errors import InputError

NAN = np.nan
DAYS = range(1, 15)


def daily(header, row, first="2020-03-{day:02}"):
    """Each day has a tenth of its number in hours of sunshine."""
    return f"{header}\n" + "".join(f"{first}{row}\n".format(day=day, sun=day / 10) for day in DAYS)


def assert_march(records):
    assert records["date"].tolist() == list(pd.date_range("2020-03-01", periods=len(DAYS)))
    assert records["sunshine_h"].tolist() == pytest.approx([day / 10 for day in DAYS])


def column(write, header, cells, below="", **options):
    rows = "".join(f"2020-03-{day:02},20,{cell}\n" for day, cell in enumerate(cells, 1))
    records = read_records(write(f"date,tmax_c,{header}\n{rows}{below}"), **options)
    return records["precipitation_mm" if "Rain" in header else "sunshine_h"].tolist()


@pytest.mark.parametrize(
    "text",
    [
        daily("% Station: Davos\n% date sunshine[h]", " {sun}"),
        daily("# date sunshine tmax\n# - h C", " {sun} 20"),
        daily("; made by hand, 2 columns\ndate\tsunshine_h", "\t{sun}"),
        daily("Tanggal,Tx,xy", ",30,{sun}") + "\nKeterangan:\nxy: Lamanya penyinaran matahari (jam)\n",
        daily("Date,Sunshine,,Temperature\n,possible (h),actual (h),max (°C)", ",12,{sun},20"),
        daily("日期,日照時數(hour)\nDate,SunShine", ",{sun}"),
        daily("Date,9am wind,9am cloud,3pm wind,Sunshine (h)", ",N,1,W,{sun}"),
        daily("Date         Max Temp   Sunshine hours", "       20.5   {sun:14}"),
        daily("                Max    Sun\nYear Mon Day   Temp  hours", "   20.5 {sun:6}", "2020   3 {day:3}"),
        daily(
            "# Column 1: year\n# Column 2: month\n# Column 3: day\n# Column 4: sunshine (h)", " {sun}", "2020 3 {day}"
        ),
        daily(
            "日,気温,気温,日照時間(h)\n日,最高,最低,日照時間(h)\n日,1時間,平均,日照時間(h)",
            ",20,9,{sun}",
            "2020年3月{day}日(金)",
        ),
        daily("Date Tmax Tmin Rain Sunshine", " 20 9 0 {sun}") + "-" * 30 + "\n20 9 0 10.5\nMax >= 32.0: 0\n",
        daily("YEAR,MN,DT,SSH", ",{sun}", "2020,3,{day}"),
        daily("Observations for March 2020\nDay,Sunshine (h)", ",{sun}", "{day}"),
        daily("Parameter;Unit\nSolskenstid;minutes\n\nDatum;Solskenstid", ";{day}").replace(";minutes", ";0.1 h"),
        '{"daily_units": {"sunshine": "s"}, "daily": {"time": %s, "sunshine": %s}}'  # noqa: UP031
        % (str([f"2020-03-{day:02}" for day in DAYS]).replace("'", '"'), [day * 360 for day in DAYS]),
    ],
    ids=[
        "percent",
        "commented-units",
        "semicolon",
        "legend",
        "parts",
        "two-languages",
        "numbered",
        "aligned",
        "aligned-stack",
        "listed",
        "merged-down",
        "summary",
        "unnamed-parts",
        "title",
        "parameters",
        "json",
    ],
)
def test_a_table_is_found_among_prose(write, text):
    assert_march(read_records(write(text)))


@pytest.mark.parametrize("title", ["", "sep=,", "Puerto de Mayo Grande", "Opened: 1908"])
def test_year_and_month_come_from_the_name_of_the_file_with_a_word(write, said, title):
    records = read_records(write(daily(f"{title}\nDay,Sunshine (h)", ",{sun}", "{day}"), "4674-2020-03.csv"))
    assert_march(records)
    assert set(records["station"]) == {"4674"}
    assert "the month was taken from the file's name" in said


def test_the_parts_under_a_quantity_are_not_taken_for_it(write):
    records = read_records(write(daily("Date,Sunshine (h),Radiation (MJ/m2),\n,,diffuse,direct", ",{sun},4,9")))
    assert_march(records)
    assert records["radiation_mj"].isna().all()


def test_a_title_and_a_name_that_disagree_on_the_year_are_refused(write):
    path = write(daily("March 2020\nDay,Sunshine (h)", ",{sun}", "{day}"), "copy_2021.csv")
    with pytest.raises(InputError, match="--unit year=NUMBER"):
        read_records(path)
    assert_march(read_records(path, units={"year": "2020"}))


def test_months_one_under_the_other_take_their_own_titles(write):
    tables = (daily(f"{month} 2020\nDay,Sunshine (h)", ",{sun}", "{day}") for month in ("March", "May"))
    records = read_records(write("\n".join(tables)))
    assert_march(records[: len(DAYS)])
    assert records["date"].iloc[-1] == pd.Timestamp("2020-05-14")


@pytest.mark.parametrize(
    ("encoding", "header"),
    [
        ("gbk", "日期,可照时数(h),日照时数(h)"),
        ("cp950", "日期,可照時數(小時),日照時數(小時)"),
        ("cp932", "年月日,可照時間(時間),日照時間(時間)"),
        ("cp949", "일시,가조시간(hr),합계 일조시간(hr)"),
        ("cp1251", "Дата,Долгота дня (ч),Продолжительность солнечного сияния (ч)"),
        ("cp1253", "Ημερομηνία,Μήκος,Ηλιοφάνεια (ώρες)"),
        ("cp874", "วันที่,อื่น,ความยาวนานแสงแดด (ชั่วโมง)"),
    ],
)
def test_the_code_page_is_told_by_the_words_and_measured_sunshine_is_chosen(write, encoding, header):
    assert_march(read_records(write(daily(header, ",11.9,{sun}"), encoding=encoding)))


@pytest.mark.parametrize("date", ["{day:02}/03", "3/{day}", "{day}-Mar", "3月{day}日"])
def test_dates_without_a_year_take_it_from_the_title_or_the_option(write, date):
    table = daily("Date,Sunshine (h),Ev (mm)", ",{sun},4", date)
    assert_march(read_records(write(f"Year: 2020\n{table}")))
    assert_march(read_records(write(table), units={"year": "2020"}))


@pytest.mark.parametrize("header", ["最高温", "最高温度", "最高气温", "日最高気温"])
def test_words_that_no_spaces_part_may_begin_alike(write, header):
    assert (read_records(write(daily(f"日期,{header}", ",22℃")))["tmax_c"] == 22).all()


def test_packed_degrees_are_advised_and_read_only_if_they_can_be_that(write):
    packed, coded = (daily("date,lon,lat,sunshine_h", f",{lon},393000,5") for lon in ("023000", "0237311"))
    with pytest.raises(InputError, match=r"--unit lat=D\.MS"):
        read_records(write(packed))
    assert read_records(write(packed), units={"lat": "D.MS"})[["lon", "lat"]].iloc[0].tolist() == [2.5, 39.5]
    with pytest.raises(InputError, match=r"not degrees\. If they are metres.*lat=none"):
        read_records(write(coded), units={"lat": "D.MS"})


def test_a_sentence_gives_the_units(write):
    table = daily("Temperatures in °F, precipitation in inches\nDate,Tmax,Rain", ",50,0.5")
    assert read_records(write(table))[["tmax_c", "precipitation_mm"]].iloc[0].tolist() == pytest.approx([10, 12.7])


def test_a_user_can_add_words(write):
    words = write('[names]\nsunshine = "mwanga wa jua"\n[units]\nhours = "masaa"', "words.toml")
    table = write(daily("date,Mwanga wa jua (masaa)", ",{sun}"))
    code = "import sys, geosolar; print(geosolar.read_records(sys.argv[1])['sunshine_h'].max())"
    run = subprocess.run(
        [sys.executable, "-c", code, table],
        env=os.environ | {"GEOSOLAR_VOCABULARY": str(words)},
        capture_output=True,
        text=True,
        check=True,
    )
    assert float(run.stdout) == 1.4


@pytest.mark.parametrize(
    ("header", "cells", "below", "expected"),
    [
        ("Rain (mm)", ["Tr", "Ip", "微量", "NIL", "2.5"], "", [0, 0, 0, 0, 2.5]),
        ("Rain (mm)", [-1, 3, -1, -1, 2, -1], "", [0, 3, 0, 0, 2, 0]),
        ("Rain (mm)", [777, 3, -5, 0], "777: no data\n-5 = trace\n", [NAN, 3, 0, 0]),
        ("Rain (0.1 mm)", [32700, 31025, 32766, 40], "", [0, 2.5, NAN, 4]),
        ("Sunshine (h)", [999.9, 3, -9.9, 8888, 0], "", [NAN, 3, NAN, NAN, 0]),
        ("Sunshine (h)", ["1.5*", "2#", "3 )", "4 ]", "5E"], "E = estimated\n", [1.5, 2, 3, NAN, 5]),
    ],
)
def test_codes_and_marks_are_read_as_they_are_meant(write, said, header, cells, below, expected):
    assert column(write, header, cells, below) == pytest.approx(expected, nan_ok=True)
    assert f'"{header}"' in said


def test_nines_that_could_be_a_value_stay(write):
    assert column(write, "Sunshine (min)", [999, 60]) == [16.65, 1]


def test_a_word_among_the_values_is_refused_until_it_is_explained(write):
    with pytest.raises(InputError, match=r'line 3.*--unit "missing=broken"'):
        column(write, "Sunshine (h)", [1, "broken"])
    assert column(write, "Sunshine (h)", [1, "broken", 7], units={"missing": "Broken,7"}) == pytest.approx(
        [1, NAN, NAN], nan_ok=True
    )


def test_a_letter_that_no_legend_explains_is_refused(write):
    with pytest.raises(InputError, match='"5E" is not a number'):
        column(write, "Sunshine (h)", [1, "5E"])


def test_blank_rain_is_dry_only_if_the_user_says_so(write, said):
    cells = ["", 3, "", "", 0] * 6
    assert np.isnan(column(write, "Rain (mm)", cells)[0])
    assert "--unit dry=blank" in said
    assert column(write, "Rain (mm)", cells, units={"dry": "blank"})[:2] == [0, 3]


def test_a_share_of_the_day_needs_a_position_and_says_so(write, said):
    assert read_records(write(daily("date,Sunshine (%)", ",50")))["sunshine_h"].isna().all()
    assert "without a position" in said


def test_the_hour_of_an_extreme_is_not_shown_as_the_time_of_the_row(write):
    columns = inspect(write(daily("date,tmax_c,hour,sunshine_h", ",20,14,{sun}"))).columns
    assert columns.set_index("header")["role"].isna()["hour"]
