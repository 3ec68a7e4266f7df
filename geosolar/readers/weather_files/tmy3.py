"""NREL's typical meteorological years, version 3: the station in the first line, then the hours 01:00 to 24:00."""

import re
from itertools import dropwhile

from geosolar.errors import InputError
from geosolar.readers.agencies.description import Column
from geosolar.readers.tables.files import Source
from geosolar.readers.tables.words import glued
from geosolar.readers.weather_files import description
from geosolar.readers.weather_files.description import Parsed, WeatherFile

_MISSING = -9900
# The rain is not read: its sums cover 1 to 24 hours, and overlap.
_COLUMNS = {
    "Date (MM/DD/YYYY)": Column("date"),
    "Time (HH:MM)": Column("hour"),
    "GHI (W/m^2)": Column("radiation", "W/m2", void=_MISSING),
    "TotCld (tenths)": Column("cloud", "tenths", void=_MISSING),
    "Dry-bulb (C)": Column("temperature", "C", void=_MISSING),
    "RHum (%)": Column("humidity", "percent", void=_MISSING),
    "Wspd (m/s)": Column("wind", "m/s", void=_MISSING, height_m=10),
}
_BY_LETTERS = {glued(name): name for name in _COLUMNS}
_FORMAT = description.described("NREL", "TMY3", _COLUMNS, stamp="end", modelled="a TMY3 file")


def _read(source: Source, encoding: str | None) -> Parsed:
    (_, site), *rest = description.split_at_commas(description.lines_of(source, encoding))
    (_, names), *rows = dropwhile(lambda row: not any(glued(name) in _BY_LETTERS for name in row[1]), rest)
    headers = [_BY_LETTERS.get(glued(name), "") for name in names]
    width = max(place for place, header in enumerate(headers) if header) + 1
    table = description.table_of(source, [(number, row[:width]) for number, row in rows], headers[:width])
    if len(site) < 7:
        raise InputError(
            f"{source.name}, line 1: it must have code, name, state, zone, latitude, longitude and elevation."
        )
    code, name, *_, lat, lon, elevation = site
    return Parsed(
        description.with_columns(table, station=code, name=name, lon=lon, lat=lat, elevation=elevation), _FORMAT
    )


_NAMES = r'(?=.*Time \(HH:MM\))(?:.*,)?"?Date \(MM/DD/YYYY\)"?(?:,|\n)'
FILES = (WeatherFile(re.compile(rf'(?i)"?\d+"?(?:,[^,\n]+){{6}}.*\n(?:.*\n){{0,4}}?{_NAMES}'), _read),)
