"""Radiation from satellites and models is told from measurements."""

import pandas as pd
import pytest

import geosolar
from geosolar import read_records

POWER = (
    "-BEGIN HEADER-\nNASA/POWER Source Native Resolution Daily Data\nLocation: latitude  {lat}   longitude 20.05\n"
    "ALLSKY_SFC_SW_DWN     All Sky Surface Shortwave Downward Irradiance (MJ/m^2/day)\n-END HEADER-\n"
    "YEAR,MO,DY,ALLSKY_SFC_SW_DWN,T2M_MAX\n2021,6,1,21,31\n2021,6,2,22,32\n"
)
OWN = (
    "station,lon,lat,date,radiation_mj,tmax_c\n"
    "A,20,45,2021-06-01,25,28\nA,20,45,2021-06-02,,\nB,20,45.2,2021-06-01,9,9\n"
)


def values(records, column):
    return records[column].fillna(-1).tolist()


def test_alone_it_stays_radiation_with_a_warning(write, said):
    assert values(read_records(write(POWER.format(lat=45))), "radiation_mj") == [21, 22]
    assert "from NASA POWER, and was not measured" in said


def test_beside_records_it_becomes_the_satellite_of_the_nearest_station(write, said):
    records = read_records([write(POWER.format(lat=45.05), "power.csv"), write(OWN)])
    assert records["station"].tolist() == ["A", "A", "B"] and records["lat"].tolist() == [45, 45, 45.2]
    assert values(records, "satellite_mj") == [21, 22, -1]
    assert values(records, "radiation_mj") == [25, -1, 9] and values(records, "tmax_c") == [28, -1, 9]
    assert "became satellite_mj of A; its tmax were not used" in said and "It is read as radiation_mj" not in said


def test_far_from_all_stations_it_is_a_station_of_its_own(write, said):
    records = read_records([write(POWER.format(lat=47), "power.csv"), write(OWN)])
    assert values(records[records["station"] == "power"], "radiation_mj") == [21, 22] and "satellite_mj" not in records
    assert "power.csv: the radiation is from NASA POWER" in said


def test_the_user_may_insist_that_it_is_the_radiation(write):
    files = [write(POWER.format(lat=45.05), "power.csv"), write(OWN)]
    assert "satellite_mj" not in read_records(files, columns={"radiation": "ALLSKY_SFC_SW_DWN"})


@pytest.mark.parametrize(
    ("other", "column"), [("Rainfall amount (millimetres)", "radiation_mj"), ("Sunshine (h)", "satellite_mj")]
)
def test_the_bureaus_exposure_gives_way_only_to_observations_of_the_sky(write, other, column):
    text = "Bureau of Meteorology station number,Year,Month,Day,{}\n086338,2013,01,01,{}\n"
    files = [write(text.format("Daily global solar exposure (MJ/m*m)", 31.1), "a.csv"), write(text.format(other, 5))]
    assert values(read_records(files), column) == [31.1]


def test_fit_warns_of_it_also_when_given_the_frame(make_records, write, said):
    table = make_records(years=1).rename(columns={"radiation_mj": "shortwave_radiation_sum (MJ/m²)"})
    with geosolar.errors.quietly():
        records = read_records(write(table.to_csv(index=False)))
    assert len(geosolar.fit(records)) == 1
    assert "from Open-Meteo, and was not measured" in said


def test_a_measurement_gets_no_such_warning(write, said):
    read_records(
        [write("# gaps in temperature filled from ERA5; the grain silo shades it\n" + OWN), pd.read_csv(write(OWN))]
    )
    assert "not measured" not in said


def test_open_meteos_places_go_to_stations_by_position_not_by_number(write):
    places = (
        "location_id,latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
        "0,45.0,20.0,80.0,0,GMT,GMT\n1,47.0,20.0,90.0,0,GMT,GMT\n\n"
        "location_id,time,shortwave_radiation_sum (MJ/m²)\n"
        + "".join(f"{place},2021-06-0{day},{10 * place + 10 + day}\n" for place in (0, 1) for day in (1, 2, 3))
    )
    own = "station,lon,lat,date,sunshine_h\n1,20,45,2021-06-01,5\n2,20,47,2021-06-01,6\n"
    records = read_records([write(places, "places.csv"), write(own)], end="2021-06-01")
    assert records["station"].tolist() == ["1", "2"] and values(records, "satellite_mj") == [11, 21]


@pytest.mark.parametrize(
    ("header", "units", "first", "remark"),
    [
        ("shortwave_radiation_sum", {}, "2021-06-01", "from Open-Meteo"),
        ("radiation_mj", {}, "2021-05-31", "add --unit stamp=start"),
        ("radiation_mj", {"stamp": "start"}, "2021-06-01", "read as local midnight"),
    ],
)
def test_local_midnight_in_utc_starts_the_next_day(write, said, header, units, first, remark):
    text = f"date,{header}\n2021-05-31 22:00:00+00:00,21\n2021-06-01 22:00:00+00:00,22\n"
    records = read_records(write(text), units=units | {"radiation": "MJ/m2"})
    assert records["date"][0] == pd.Timestamp(first) and remark in said
