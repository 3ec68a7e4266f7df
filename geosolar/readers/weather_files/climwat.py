"""FAO's CLIMWAT: twelve monthly means of the weather in a .pen file, and of the rain in a .cli file."""

import re

from geosolar.errors import InputError
from geosolar.readers.agencies.description import Column
from geosolar.readers.tables.files import Source
from geosolar.readers.tables.table import Table
from geosolar.readers.weather_files import description
from geosolar.readers.weather_files.description import NUMBER, Parsed, WeatherFile

_FORMAT = description.described(
    "CLIMWAT",
    "normals",
    {
        "Tmax": Column("tmax", "C"),
        "Tmin": Column("tmin", "C"),
        "humidity": Column("humidity", "percent"),
        "wind": Column("wind", "km/day", height_m=2),
        "sunshine": Column("sunshine", "hours/day"),
        "rain": Column("precipitation", "mm/month"),
    },
)


def _months(source: Source, encoding: str | None, headers: list[str]) -> tuple[list[str], Table]:
    """The cells of the first line, and the table under it."""
    first, *lines = description.lines_of(source, encoding)
    if len(lines) != 12:
        raise InputError(f"{source.name} has {len(lines)} rows, where CLIMWAT has 12 months. Export it again.")
    table = description.table_of(source, [(number, line.split()) for number, line in lines], headers)
    return list(description.split_at_commas([first])[0][1]), description.with_columns(table, month=range(1, 13))


def _read_weather(source: Source, encoding: str | None) -> Parsed:
    """Its radiation is computed from its sunshine, and a fit on it would only give FAO's coefficients back."""
    site, table = _months(source, encoding, ["Tmax", "Tmin", "humidity", "wind", "sunshine", "", ""])
    _, name, elevation, lat, hemisphere, lon, *_ = site
    lat = f"-{lat.strip(' -')}" if "S" in hemisphere else lat
    return Parsed(description.with_columns(table, station=name, lon=lon, lat=lat, elevation=elevation), _FORMAT)


def _read_rain(source: Source, encoding: str | None) -> Parsed:
    site, table = _months(source, encoding, ["", "rain", ""])
    return Parsed(description.with_columns(table, station=site[0]), _FORMAT)


FILES = (
    WeatherFile(re.compile(rf'"[^"\n]*","[^"\n]*", *{NUMBER}, *{NUMBER},"[NS]\.L\.", *{NUMBER}'), _read_weather),
    WeatherFile(
        re.compile(rf'"[^"\n]*","[^"\n]*","[ \d]*"(?:,{NUMBER})+\s*\n(?:[ \t]*{NUMBER}\b){{3}}[ \t]*\n'), _read_rain
    ),
)
