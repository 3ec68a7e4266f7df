"""NOAA's U.S. Climate Reference Network: monthly01, daily01, hourly02 and subhourly01, which have no header."""

import re
from collections.abc import Mapping
from functools import partial

from geosolar.readers.agencies.description import Column
from geosolar.readers.tables.files import Source
from geosolar.readers.weather_files import description
from geosolar.readers.weather_files.description import Parsed, WeatherFile

_Fields = Mapping[int, tuple[str, Column]]
"""By their number in NOAA's description."""
_DAILY: _Fields = {
    1: ("WBANNO", Column("station")),
    2: ("LST_DATE", Column("date")),
    4: ("LONGITUDE", Column("lon")),
    5: ("LATITUDE", Column("lat")),
    6: ("T_DAILY_MAX", Column("tmax", "C")),
    7: ("T_DAILY_MIN", Column("tmin", "C")),
    10: ("P_DAILY_CALC", Column("precipitation", "mm")),
    11: ("SOLARAD_DAILY", Column("radiation", "MJ/m2")),
    18: ("RH_DAILY_AVG", Column("humidity", "percent")),
}
_MONTHLY: _Fields = {
    **{number: _DAILY[number] for number in (1, 4, 5)},
    2: ("LST_YRMO", Column("date")),
    6: ("T_MONTHLY_MAX", Column("tmax", "C")),  # the mean of the days' highest
    7: ("T_MONTHLY_MIN", Column("tmin", "C")),
    10: ("P_MONTHLY_CALC", Column("precipitation", "mm/month")),
    11: ("SOLRAD_MONTHLY_AVG", Column("radiation", "MJ/m2/day")),
}
_TIMED: _Fields = {
    1: ("WBANNO", Column("station")),
    4: ("LST_DATE", Column("date")),
    5: ("LST_TIME", Column("hour")),
    7: ("LONGITUDE", Column("lon")),
    8: ("LATITUDE", Column("lat")),
}
_HOURLY: _Fields = {
    **_TIMED,
    11: ("T_MAX", Column("tmax", "C")),
    12: ("T_MIN", Column("tmin", "C")),
    13: ("P_CALC", Column("precipitation", "mm")),
    14: ("SOLARAD", Column("radiation", "W/m2", "solarad_flag")),
    15: ("SOLARAD_FLAG", Column("")),
    27: ("RH_HR_AVG", Column("humidity", "percent", "rh_hr_avg_flag")),
    28: ("RH_HR_AVG_FLAG", Column("")),
}
_SUB_HOURLY: _Fields = {
    **_TIMED,
    9: ("AIR_TEMPERATURE", Column("temperature", "C")),
    10: ("PRECIPITATION", Column("precipitation", "mm")),
    11: ("SOLAR_RADIATION", Column("radiation", "W/m2", "sr_flag")),
    12: ("SR_FLAG", Column("")),
    16: ("RELATIVE_HUMIDITY", Column("humidity", "percent", "rh_flag")),
    17: ("RH_FLAG", Column("")),
    22: ("WIND_1_5", Column("wind", "m/s", "wind_flag", height_m=1.5)),
    23: ("WIND_FLAG", Column("")),
}


def _read(name: str, width: int, fields: _Fields, source: Source, encoding: str | None) -> Parsed:
    rows = ((number, line.replace(",", " ").split()) for number, line in description.lines_of(source, encoding))
    headers = [fields[number][0] if number in fields else "" for number in range(1, width + 1)]
    table = description.table_of(source, rows, headers)
    columns = {header: column for header, column in fields.values() if column.role}
    stamp = "end" if "LST_TIME" in headers else ""
    return Parsed(table, description.described("USCRN", name, columns, suspect_flags=(1, 3), stamp=stamp))


def _product(name: str, start: str, width: int, fields: _Fields) -> WeatherFile:
    rest = width - 1 - start.count(" ")
    signature = rf" *{start.replace(' ', '[ ,]+')}(?:[ ,]+[^\s,]+){{{rest}}} *(?:\n|$)"
    return WeatherFile(re.compile(signature), partial(_read, name, width, fields))


_TIMES = r"\d{4,5} \d{8} \d{4} \d{8} \d{4}"
FILES = (
    _product("monthly", r"\d{4,5} \d{6} [^\s,]+ -?\d+\.\d+ -?\d+\.\d+", 15, _MONTHLY),
    _product("daily", r"\d{4,5} \d{8} [^\s,]+ -?\d+\.\d+ -?\d+\.\d+", 28, _DAILY),
    _product("hourly", _TIMES, 38, _HOURLY),
    _product("sub-hourly", _TIMES, 23, _SUB_HOURLY),
)
