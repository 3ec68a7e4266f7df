"""CABO weather files: comments after "*", a line about the site, and nine numbers a day."""

import re
from pathlib import PurePath

from geosolar.errors import InputError
from geosolar.readers.agencies.description import Column
from geosolar.readers.tables.files import Source
from geosolar.readers.weather_files import description
from geosolar.readers.weather_files.crop_weather import with_air
from geosolar.readers.weather_files.description import NUMBER, Parsed, WeatherFile, found_in

_COLUMNS = {
    "irradiation": Column("radiation", "kJ/m2"),
    "sunshine": Column("sunshine", "hours"),
    "tmin": Column("tmin", "C"),
    "tmax": Column("tmax", "C"),
    "wind": Column("wind", "m/s", height_m=2),
    "rain": Column("precipitation", "mm"),
}
_FORMAT = description.described("CABO", "weather file", _COLUMNS)
_OF_CODES = "-999"
"""In place of the station number, on a line that holds the quality codes of the next."""


def _read(source: Source, encoding: str | None) -> Parsed:
    lines = description.lines_of(source, encoding)
    comments = [line for _, line in lines if line.lstrip().startswith("*")]
    rows = [(number, line.replace(",", " ").split()) for number, line in lines if not line.lstrip().startswith("*")]
    (_, site), *days = rows
    lon, lat, elevation, a, b = site
    if (float(a) > 0) != (float(b) > 0):
        raise InputError(
            f"{source.name}, line {rows[0][0]}: of A and B, {a} and {b}, only one is above 0. Make both negative if "
            "the fourth column is radiation, or both positive if it is hours of sunshine."
        )
    fourth = "sunshine" if float(a) > 0 else "irradiation"
    headers = ["", "year", "doy", fourth, "tmin", "tmax", "vapour pressure", "wind", "rain"]
    days = [(number, row) for number, row in days if row[0] != _OF_CODES and row != site]
    table = description.table_of(source, days, headers, comments)
    # The models know a station by its files' name, and the years' comments may differ.
    station = PurePath(source.filename).stem.removesuffix("_1" if found_in(comments, "(by geosolar)") else "")
    name = found_in(comments, r"\*\s*station(?: name)?\s*:(.*?)(?:\s{3}|\*|$)")
    table = description.with_columns(table, station=station, name=name, lon=lon, lat=lat, elevation=elevation)
    return with_air(Parsed(table, _FORMAT), "vapour pressure", table.numbers("vapour pressure"))


_COMMENTS = r"(?>[ \t]*(?:\*.*)?\n)*+"
_SITE = rf"[ \t]*{NUMBER}(?:[ \t,]+{NUMBER}){{4}}[ \t]*\n"
_DAY = rf"[ \t]*-?\d+[ \t,]+\d{{4}}[ \t,]+\d{{1,3}}(?:[ \t,]+{NUMBER}){{6}}\s"
FILES = (WeatherFile(re.compile(_COMMENTS + _SITE + _COMMENTS + _DAY), _read),)
