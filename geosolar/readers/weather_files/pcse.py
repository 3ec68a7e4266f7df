"""The files of PCSE's `CSVWeatherDataProvider` and `ExcelWeatherDataProvider`: the site, and a table of days."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from geosolar.readers.agencies.description import Column
from geosolar.readers.tables.any_format import read_tables
from geosolar.readers.tables.files import Source
from geosolar.readers.tables.table import Request, Table
from geosolar.readers.weather_files import description
from geosolar.readers.weather_files.crop_weather import with_air
from geosolar.readers.weather_files.description import NUMBER, Parsed, WeatherFile, found_in

_COLUMNS = {
    "DAY": Column("date"),
    "TMIN": Column("tmin", "C"),
    "TMAX": Column("tmax", "C"),
    "WIND": Column("wind", "m/s", height_m=2),
    "RAIN": Column("precipitation", "mm"),
}
_NUMERIC = ("IRRAD", "TMIN", "TMAX", "VAP", "WIND", "RAIN")
_HEADER = r'"?(?i:DAY)"? *[,;\t]'


def _read(source: Source, encoding: str | None) -> Parsed:
    lines = description.lines_of(source, encoding)
    start = next(place for place, (_, line) in enumerate(lines) if re.match(_HEADER, line))
    above = [line for _, line in lines[:start]]
    separator = re.findall("[,;\t]", lines[start][1])[0]
    rows = [(number, [cell.strip('" ') for cell in line.split(separator)]) for number, line in lines[start:]]
    table = description.table_of(source, rows[1:], [name.upper() for name in rows[0][1]], above)
    lon, lat, elevation = (
        found_in(above, rf"\b{name}\s*=\s*({NUMBER})") for name in ("Longitude", "Latitude", "Elevation")
    )
    name = found_in(above, r"""^"?Station\s*=\s*['"]+(.*?)['"]+[,;\s]*$""")
    table = description.with_columns(table, name=name, lon=lon, lat=lat, elevation=elevation)
    return _described(table, bool(found_in(above, r"HasSunshine\s*=\s*(True|1)")))


def is_sheet(table: Table) -> bool:
    return "IRRAD" in table.headers and "hassunshine" in _site(table.preamble)


def _site(lines: Sequence[str]) -> dict[str, str]:
    """A sheet has a name and its value in each row, and then the site's numbers under their names."""
    rows = [[cell.strip('" ') for cell in re.split("\t" if "\t" in line else "[;,]", line)] for line in lines]
    pairs = [(row[0], row[1]) for row in rows if len(row) > 1]
    for names, values in pairwise(rows):
        pairs += zip(names, values, strict=False) if "HasSunshine" in names else []
    return {name.lower(): value for name, value in pairs}


def read_sheet(source: Source, encoding: str | None) -> Parsed:
    request = Request(lambda headers, units: {header: header == "DAY" for header in headers}, encoding)
    table = next(filter(is_sheet, read_tables(source, request)))
    site = _site(table.preamble)
    missing = float(text) if re.fullmatch(NUMBER, text := site.get("missing values", "")) else np.nan
    numbers = {header: table.numbers(header) for header in table.frame if header in _NUMERIC}
    known = {header: np.where(values == missing, np.nan, values) for header, values in numbers.items()}
    place = {"lon": site.get("longitude"), "lat": site.get("latitude"), "elevation": site.get("elevation")}
    table = description.with_columns(replace(table, units={}), (), **known, **place, name=site.get("station"))
    return _described(table, site["hassunshine"].lower() in ("true", "1", "1.0", "yes"))


def _described(table: Table, has_sunshine: bool) -> Parsed:
    irrad = Column("sunshine", "hours") if has_sunshine else Column("radiation", "kJ/m2")
    parsed = Parsed(table, description.described("PCSE", "weather file", _COLUMNS | {"IRRAD": irrad}))
    return with_air(parsed, "VAP", table.numbers("VAP") if "VAP" in table.headers else None)


FILES = (WeatherFile(re.compile(rf'"?## ?Site Characteristics(?:.*\n){{1,40}}?{_HEADER}'), _read),)
