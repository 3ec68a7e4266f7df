"""Services and loggers that state their units oddly or not at all, and tables that say a thing twice."""

import json

import pytest

from geosolar import read_records
from geosolar.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore")
DAYS = range(13, 19)
WATTS = [max(0, 700 - 100 * abs(hour - 12)) for hour in range(24)]
DAY_MJ = sum(WATTS) * 0.0036


def daily(header, row):
    return f"{header}\n" + "".join(f"2020-06-{day},{row}\n" for day in DAYS)


def hourly(header, row):
    rows = (row.format(day=day, hour=hour, watts=watts) for day in DAYS for hour, watts in enumerate(WATTS))
    return "\n".join([header, *rows, ""])


def test_one_variable_in_two_units_is_read_only_if_they_agree(write):
    header = "date,Radiation (kJ/m2),Radiation (MJ/m2),Tmax (F),Tmax (C)"
    records = read_records(write(daily(header, "20149,20.1,68,20")))
    assert records[["radiation_mj", "tmax_c"]].iloc[0].tolist() == [20.1, 20]
    for row in ("15000,20.1,68,20", "20149,,68,20"):
        with pytest.raises(InputError, match="could hold the radiation as well"):
            read_records(write(daily(header, row)))


@pytest.mark.parametrize("tmax", ["tmax", "tmax (°F)"])
def test_no_metric_unit_is_guessed_beside_fahrenheit(write, tmax):
    path = write(daily(f"date,sunshine_h,{tmax},tmin,rain,wind", "5,72,35,0.4,6"))
    with pytest.warns(UserWarning, match='"rain" was not read: there is no unit, and "tmax'):
        records = read_records(path)
    assert records.reindex(columns=["tmin_c", "precipitation_mm", "wind_ms"]).isna().all(axis=None)
    assert read_records(path, units={"precipitation": "inches"})["precipitation_mm"][0] == pytest.approx(10.16)


def test_hours_without_a_unit_that_could_be_photons_are_refused(write):
    with pytest.raises(InputError, match="could be kJ/m2 or µmol"):
        read_records(write(hourly("time,radiation", "2020-06-{day} {hour}:00,{watts}").replace(",700\n", ",1900\n")))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("time,temperature_2m,shortwave_radiation", "2020-06-{day} {hour}:00,15,{watts}"),
        (
            '#,"Date Time, GMT-05:00","Solar Radiation, W/m² (LGR S/N: 20, SEN S/N: 21)"',
            "1,06/{day}/2020 {hour}:00,{watts}",
        ),
        ("\t\tSolar\tSolar\tHi Solar\nDate\tTime\tRad.\tEnergy\tRad.", "{day}/06/2020\t{hour}:00\t{watts}\t1.5\t900"),
        ("name,datetime,feelslike,solarradiation,solarenergy", "Nis,2020-06-{day}T{hour:02}:00:00,15,{watts},0.1"),
    ],
    ids=["Open-Meteo", "HOBO", "Davis", "Visual Crossing"],
)
def test_hours_of_loggers_and_services_are_watts(write, header, row):
    assert read_records(write(hourly(header, row)))["radiation_mj"][1] == pytest.approx(DAY_MJ)


def test_visual_crossing_days_are_modelled_and_of_the_named_place(write):
    header = "datetime,name,tempmax,windspeed,solarradiation,solarenergy,stations"
    with pytest.warns(UserWarning, match="from Visual Crossing, and was not measured"):
        records = read_records(write(daily(header, 'Nis,25,9,231,20,"LYNI,13388"')))
    assert records[["station", "radiation_mj", "tmax_c"]].iloc[0].tolist() == ["Nis", 20, 25]


def test_meteoblue_sums_watts_to_watt_hours(write):
    above = (
        "location,Nis,Nis,Nis\nlat,43.3,43.3,43.3\nlon,21.9,21.9,21.9\nasl,202,202,202\n"
        "variable,Temperature,Temperature,Shortwave Radiation\nunit,°C,°C,W/m²\nlevel,850 mb,2 m,sfc\n"
        "resolution,daily,daily,daily\naggregation,Maximum,Maximum,Summation\ntimestamp,Nis T,Nis T,Nis R\n"
    )
    text = above + "".join(f"202006{day}T0000,12,25,5000\n" for day in DAYS)
    first = read_records(write(text)).iloc[0]
    assert first[["lat", "elevation", "tmax_c", "radiation_mj"]].tolist() == pytest.approx([43.3, 202, 25, 18])
    with pytest.raises(InputError, match="several places"):
        read_records(write(text.replace("lat,43.3", "lat,44")))


def test_json_rows_may_stand_under_their_dates(write):
    rows = {f"2020-06-{day}": {"sunshine_h": day / 2} for day in reversed(DAYS)}
    assert read_records(write(json.dumps(rows), "nis.json"))["sunshine_h"].tolist() == [day / 2 for day in DAYS]


def test_namesakes_are_told_apart_but_a_renamed_province_splits_nothing(write):
    rows = "2020-06-13,London,Canada,5\n2020-06-13,London,England,7\n2020-06-13,Nis,Old,8\n2020-06-14,Nis,New,9\n"
    records = read_records(write(f"date,city,country,sunshine_h\n{rows}"))
    assert records["station"].tolist() == ["London (Canada)", "London (England)", "Nis", "Nis"]


def test_a_station_that_moved_has_its_last_site(write):
    above = "Location Lat 57.1 Lon -3.1, 339 metres amsl (1959 to Apr 2005) &\nLat 57.2 Lon -3.2, 327 metres amsl\n"
    first = read_records(write(above + daily("date,sunshine_h", "5"))).iloc[0]
    assert first[["lat", "lon", "elevation"]].tolist() == [57.2, -3.2, 327]


def test_years_under_any_header_are_refused_as_years(write):
    with pytest.raises(InputError, match="one row a year"):
        read_records(write("Row Labels,Sum of Sunshine\n2018,1500\n2019,1600\n2020,1550\nGrand Total,4650\n"))


@pytest.mark.parametrize("header", ["Usłonecznienie rzeczywiste [godziny]", "Eliofania assoluta (ore)"])
def test_polish_and_italian_headers(write, header):
    records = read_records(write(daily(f"Data,Kod stacji,{header},Radiazione totale (MJ/mq)", "375,5,20")))
    assert records[["station", "sunshine_h", "radiation_mj"]].iloc[0].tolist() == ["375", 5, 20]


def test_a_year_of_small_radiation_is_not_guessed_to_be_megajoules_but_a_winter_is(write):
    months = [f"2020-{month:02},{3 + month / 4}\n" for month in range(1, 13)]
    with pytest.raises(InputError, match="as those in kWh/m2 do"):
        read_records(write("date,radiation\n" + "".join(months)))
    assert read_records(write("date,radiation\n" + "".join(months[:2])))["radiation_mj"].tolist() == [3.25, 3.5]


def test_a_column_of_units_is_told_by_its_cells(write):
    rows = "".join(f"2020-06-{day},radiation,2000,J/cm2\n2020-06-{day},tmax,68,°F\n" for day in DAYS)
    first = read_records(write(f"date,kipimo,value,kizio\n{rows}")).iloc[0]
    assert first[["radiation_mj", "tmax_c"]].tolist() == pytest.approx([20, 20])


def test_a_mean_per_month_is_a_known_header(write):
    header = "Month,Avg. Solar Radiation Per Month"
    records = read_records(write(f"{header}\nJan,4\nFeb,5\nMar,6\n"), units={"radiation": "kWh/m2/day"})
    assert records["radiation_mj"].tolist() == pytest.approx([14.4, 18, 21.6])
