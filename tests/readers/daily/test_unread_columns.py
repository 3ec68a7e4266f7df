"""Columns that are passed over, or could be taken for something else."""

import numpy as np
import pandas as pd
import pytest

from geosolar import read_records
from geosolar.readers.daily.points_and_coefficients import read_points
from geosolar.readers.tables.headers import meaning_of
from geosolar.sun.day import solar_dates

PLACE = ["station", "date", "lon", "lat"]
READERS = [read_records, lambda table, **hints: read_points(table, **hints)[1]]


@pytest.fixture
def year(make_records):
    """A year of records, with weather that has a season and noise."""
    records, random = make_records(years=1), np.random.default_rng(3)
    warmth = 11 - 10 * np.cos((np.arange(365) - 20) / 58) + random.normal(0, 3, 365)
    return records.assign(
        tmin_c=(warmth - random.uniform(2, 7, 365)).round(1),
        tmax_c=(warmth + random.uniform(2, 7, 365)).round(1),
        precipitation_mm=(random.exponential(6, 365) * (random.random(365) < 0.35)).round(1),
        humidity_percent=random.uniform(45, 98, 365).round(),
    )


@pytest.mark.parametrize("rows", [slice(None), slice(150, 162)])
@pytest.mark.parametrize(
    ("variable", "column", "factor", "beside"),
    [
        ("radiation", "radiation_mj", 1, "sunshine_h"),
        ("radiation", "radiation_mj", 100, "cloud_fraction"),
        ("radiation", "radiation_mj", 1 / 0.0864, "precipitation_mm"),
        ("sunshine", "sunshine_h", 1, "cloud_fraction"),
        ("sunshine", "sunshine_h", 60, "radiation_mj"),
        ("sunshine", "sunshine_h", 1, "tmin_c"),
        ("cloud", "cloud_fraction", 8, "radiation_mj"),
        ("tmax", "tmax_c", 1, "tmin_c"),
        ("precipitation", "precipitation_mm", 1, "sunshine_h"),
        ("humidity", "humidity_percent", 1, "sunshine_h"),
    ],
)
def test_a_column_with_any_name_is_told_by_its_values(year, write, said, variable, column, factor, beside, rows):
    read_records(write(year[[*PLACE, beside]].assign(ค่า=year[column] * factor)[rows].to_csv(index=False)))
    (message,) = said
    assert variable in message.split('"ค่า" (could be ')[1].split(")")[0]


@pytest.mark.parametrize("read", [*READERS, lambda table: read_records(table, keep_other_columns=True)])
def test_every_reader_names_the_column_and_the_flag(year, said, read):
    read(year[[*PLACE, "cloud_fraction"]].assign(**{"V 7": year["sunshine_h"]}))
    assert '--column "sunshine=V 7"' in said


def test_a_name_is_enough_where_the_values_are_in_no_known_unit(year, said):
    read_records(year[[*PLACE, "sunshine_h"]].assign(Pyranometer_mV=year["radiation_mj"] * 7e9))
    assert '"Pyranometer_mV" (could be radiation)' in said


def test_other_things_and_columns_that_add_nothing_raise_no_alarm(year, said):
    random, sun = np.random.default_rng(0), solar_dates(45, year["date"])
    others = {
        "row": np.arange(365),
        "x1": random.normal(1005, 8, 365),
        "x2": (year["tmin_c"] + year["tmax_c"]) / 2,
        "x3": random.gamma(3, 1, 365),
        "x4": sun.daylength_h,
        "x5": sun.extraterrestrial_mj,
        "x6": year["sunshine_h"] * 60,
        "ET0": year["radiation_mj"] / 5,
        "Diffuse radiation": year["radiation_mj"] / 2,
        "radiation_flag": random.integers(0, 3, 365),
        "observer": "Ana",
    }
    read_records(year[[*PLACE, "sunshine_h", "tmin_c", "tmax_c"]].assign(**others))
    assert not list(said)


def test_a_variable_that_is_turned_off_is_not_asked_for(year, said):
    read_records(year[[*PLACE, "sunshine_h", "radiation_mj"]], columns={"radiation": "none"})
    assert not list(said)


def test_another_table_makes_a_column_needless_only_in_its_own_period(year, said):
    known, renamed = year[[*PLACE, "sunshine_h"]], year[[*PLACE, "radiation_mj"]].assign(v=year["sunshine_h"])
    read_records([known, renamed])
    assert not list(said)
    read_records([known[:180], renamed[180:]])
    assert "--column sunshine=v" in said


def test_a_column_that_continues_another_is_named(year, said):
    early = year.index < 180
    halves = {"sunshine_h": year["sunshine_h"].where(early), "new": year["sunshine_h"].where(~early)}
    read_records(year[[*PLACE, "cloud_fraction"]].assign(**halves))
    assert "--column sunshine=new" in said


def test_records_in_unknown_columns_do_not_pass_for_a_station_list_in_silence(year, said):
    read_records([year[[*PLACE, "sunshine_h"]], year[PLACE].assign(v=year["radiation_mj"])])
    assert "only the positions were read" in said


@pytest.mark.parametrize("read", READERS)
@pytest.mark.parametrize("header", ["Sol", "SS", "SunH", "일조시간(hr)", "日照時間(h)", "TotalSunHours"])
def test_short_and_foreign_names_of_sunshine_are_read(year, write, read, header):
    path = write(year[PLACE].assign(**{header: year["sunshine_h"]}).to_csv(index=False))
    assert read(path)["sunshine_h"].tolist() == year["sunshine_h"].tolist()


def test_sol_is_not_sunshine_where_it_holds_radiation(year, said):
    records = read_records(year[[*PLACE, "cloud_fraction"]].assign(Sol=year["radiation_mj"]))
    assert records["sunshine_h"].isna().all() and "--column radiation=Sol" in said


@pytest.mark.parametrize(
    "header",
    [
        "Sunshine (possible)",
        "Sunshine (astronomical, h)",
        "Sonnenscheindauer (möglich)",
        "So (h)",
        "N (h)",
        "DayLength",
    ],
)
def test_day_length_is_not_sunshine(year, said, header):
    records = read_records(
        year[[*PLACE, "cloud_fraction"]].assign(**{header: solar_dates(45, year["date"]).daylength_h})
    )
    assert records["sunshine_h"].isna().all() and not list(said)


def test_a_share_of_possible_sunshine_is_sunshine():
    assert meaning_of("Sunshine (% of possible)").unit.relative


def test_day_length_that_the_user_names_as_sunshine_gets_a_warning(year, said):
    read_records(year[PLACE].assign(daylight_h=12.0), columns={"sunshine": "daylight_h"})
    assert "its name says that it is something else" in said


@pytest.mark.parametrize("header", ["weather_code (wmo code)", "WMO code", "code", "ID"])
def test_a_code_that_changes_from_day_to_day_is_not_the_station(year, header):
    table = year[["date", "sunshine_h"]].assign(**{header: np.resize([0, 3, 3, 61, 0], 365)})
    assert read_records(table)["station"].nunique() == 1


def test_codes_of_stations_that_share_their_dates_or_follow_each_other_are_stations(year):
    days = year[["date", "sunshine_h"]]
    for first, second in ((days, days), (days[:100], days[100:])):
        table = pd.concat([first.assign(code=7), second.assign(code=8)]).sample(frac=1, random_state=0)
        assert list(read_records(table)["station"].unique()) == ["7", "8"]


MONTHS = pd.DataFrame({"year": 2019, "month": range(1, 13), "lon": 20.0, "lat": 45.0, "sunshine_h": 4.5})


@pytest.mark.parametrize("read", READERS)
@pytest.mark.parametrize("day", [[5, 30, 9, None] * 3, [f"2019-{month:02}-{month + 7}" for month in range(1, 13)]])
def test_one_row_for_each_month_is_monthly_whatever_its_day(said, read, day):
    table = MONTHS.assign(**{"date" if isinstance(day[0], str) else "day": day})
    records = read(pd.concat([table.assign(station="A"), table.assign(station="B", lon=21.0)], ignore_index=True))
    assert records["monthly"].all() and "--unit date=daily" in said
    assert records["date"].tolist() == 2 * list(pd.date_range("2019-01", periods=12, freq="MS"))


def test_days_stay_days_if_the_user_says_so_or_each_place_has_one():
    table = MONTHS.assign(day=range(3, 15))
    assert not read_records(table, units={"date": "daily"})["monthly"].any()
    assert not read_points(table.assign(lon=np.linspace(19, 21, 12)))[1]["monthly"].any()


def test_a_column_added_to_an_agency_file_is_named(write, said):
    rows = "".join(f"260,2021060{day},{10 * day},{20 + day}.5\n" for day in range(1, 7))
    read_records(write("STN,YYYYMMDD,SQ,Solar\n" + rows))
    assert "--column radiation=Solar" in said


@pytest.mark.parametrize("read", READERS)
@pytest.mark.parametrize("cell", [[1, 2], {"a": 1}, 1e308, None])
def test_an_unread_column_may_hold_anything(year, read, cell):
    table = year[[*PLACE, "sunshine_h"]][:8]
    assert read(table.assign(other=[cell, -1e9] * 4))["sunshine_h"].tolist() == table["sunshine_h"].tolist()


@pytest.mark.parametrize(
    "header", ["Tilted irradiation", "POA irradiance", "PAR", "thermal_radiation_downwards", "Reflexstrahlung"]
)
def test_other_kinds_of_radiation_are_not_offered_as_global(year, said, header):
    read_records(year[[*PLACE, "sunshine_h"]].assign(**{f"{header} (MJ/m2)": year["radiation_mj"]}))
    assert not list(said)


def test_the_french_par_is_not_photosynthetic_radiation(year, said):
    read_records(year[[*PLACE, "sunshine_h"]].assign(**{"Rayonnement reçu par jour": year["radiation_mj"]}))
    assert "could be radiation" in said


@pytest.mark.parametrize("read", READERS)
@pytest.mark.parametrize("header", ["RHmin", "relative_humidity_2m_max", "dewpoint_c", "Taupunkt"])
def test_other_measures_of_humidity_are_named_but_not_offered(year, said, read, header):
    table = year[[*PLACE, "sunshine_h", "humidity_percent"]].assign(**{header: year["cloud_fraction"] * 100})
    read(table)
    assert not list(said)
    read(table.drop(columns="humidity_percent"))
    assert f"not read: {header}. Only the day's mean" in said and "--column" not in said


def test_monthly_rain_that_could_be_totals_or_means_is_named_unless_the_table_says(said):
    table = MONTHS.assign(station="A", precipitation_mm=10.0)
    read_records(read_records(table, units={"precipitation": "mm/day"}))
    assert not list(said)
    read_records(table)
    assert "daily means, 3,650 mm a year" in said and "--unit precipitation=mm/month" in said


def test_ten_day_rows_are_named_unless_the_user_calls_them_days(year, said):
    dekads = year.loc[year["date"].dt.day.isin([1, 11, 21]), [*PLACE, "sunshine_h"]]
    read_records(dekads, units={"date": "daily"})
    assert not list(said)
    read_records(dekads)
    assert "ten days apart" in said


@pytest.mark.parametrize(
    ("header", "is_suspect"), [("DC Output (W)", False), ("Load (W)", False), ("Frost (days)", False), ("Gauge", True)]
)
def test_a_column_in_a_unit_of_something_else_is_not_taken_for_rain(write, said, header, is_suspect):
    rows = "".join(f"2021-06-{day:02},{day % 9},{(day % 4 == 0) * day * 1.5}\n" for day in range(1, 31))
    read_records(write(f"date,sunshine_h,{header}\n{rows}"))
    assert ("could be precipitation" in said) == is_suspect
