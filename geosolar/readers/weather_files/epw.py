"""EnergyPlus weather files: eight lines of header, then the hours 1 to 24 of each day in local standard time."""

import re

from geosolar.readers.agencies.description import Column
from geosolar.readers.tables.files import Source
from geosolar.readers.weather_files import description
from geosolar.readers.weather_files.description import Parsed, WeatherFile, found_in

# The rain is not read: many files write 0 where it is unknown.
_FIELDS = {
    6: ("dry bulb temperature", Column("temperature", "C", void=99.9)),
    8: ("relative humidity", Column("humidity", "percent", void=999)),
    13: ("global horizontal radiation", Column("radiation", "W/m2", void=9999)),
    21: ("wind speed", Column("wind", "m/s", void=999, height_m=10)),
    22: ("total sky cover", Column("cloud", "tenths", void=99)),
}
_FORMAT = description.described("EPW", "weather file", dict(_FIELDS.values()), stamp="end", modelled="an EPW file")
_WIDTH = max(_FIELDS) + 1


def _read(source: Source, encoding: str | None) -> Parsed:
    lines = description.lines_of(source, encoding)
    start = next((place for place, (_, line) in enumerate(lines) if re.match(r'[\s"]*[\d.]+"?,', line)), len(lines))
    site = [cell.strip() for cell in description.split_at_commas(lines[:1])[0][1]]
    headers = ["year", "month", "day", "hour", "minute", *(_FIELDS.get(place, [""])[0] for place in range(5, _WIDTH))]
    rows = [(number, row[:_WIDTH]) for number, row in description.split_at_commas(lines[start:])]
    table = description.table_of(source, rows, headers)
    if found_in((line for _, line in lines[:start]), r"^DATA PERIODS,\s*\d+,\s*(\d+)") in ("", "1"):
        table = description.with_columns(table, minute=0)  # 0 in some files and 60 in others
    else:
        table = description.with_columns(table, hour=table.numbers("hour") - 1)
    city, code = ("" if text.lower() in ("unknown", "-", "999999") else text for text in (site[1], site[5]))
    lat, lon, _, elevation = [*site[6:], ""][:4]
    code = code if code.strip("0").isdigit() else ""
    return Parsed(
        description.with_columns(table, station=code, name=city, lon=lon, lat=lat, elevation=elevation), _FORMAT
    )


FILES = (WeatherFile(re.compile(r'(?i)"?LOCATION"?(?:,[^,\n]*){8}.*\n+"?DESIGN CONDITIONS'), _read),)
