"""The CAMS radiation service: the energy of each minute, hour, day or month, derived from satellites."""

import re
from dataclasses import replace

from geosolar.readers.agencies.description import Column
from geosolar.readers.tables.files import Source, Unusable
from geosolar.readers.weather_files import description
from geosolar.readers.weather_files.description import NUMBER, Parsed, WeatherFile, found_in

_SIGNATURE = r"(?i)# Coding: .*\n(?:.*\n){0,100}?# Observation period *[;,]"
_PERIOD = "Observation period"


def _read(source: Source, encoding: str | None) -> Parsed:
    lines = description.lines_of(source, encoding)
    start = next(place for place, (_, line) in enumerate(lines, 1) if re.match(rf"(?i)# {_PERIOD} *[;,]", line))
    above = [line for _, line in lines[:start]]
    names = [_PERIOD, *("GHI" if name.strip().upper() == "GHI" else "" for name in re.split("[;,]", above[-1])[1:])]
    if "GHI" not in names:
        raise Unusable(f"{source.name} has only the clear sky of McClear. Download the all-sky radiation of CAMS.")
    separator = ";" if ";" in above[-1] else ","
    rows = ((number, line.split(separator)) for number, line in lines[start:] if not line.startswith("#"))
    table = description.table_of(source, rows, names)
    lon, lat, elevation = (
        found_in(above, rf"# {name}.*: *({NUMBER})") for name in ("Longitude", "Latitude", "Altitude")
    )
    starts = {_PERIOD: table.frame[_PERIOD].str.slice(0, len("2020-01-01T00:00"))}
    table = description.with_columns(table, (), **starts, lon=lon, lat=lat, elevation=elevation)
    monthly = bool(found_in(above, r"period: 0 year (1) month"))
    columns = {_PERIOD: Column("date"), "GHI": Column("radiation", "Wh/m2/month" if monthly else "Wh/m2")}
    utc = bool(found_in(above, "Time reference: (Universal)"))
    stamp = "start" if found_in(above, r"period: 0 year 0 month (0) day") else ""
    format = description.described("CAMS", "radiation service", columns, stamp=stamp, utc=utc, modelled="CAMS")
    return Parsed(table, replace(format, monthly=monthly))


FILES = (WeatherFile(re.compile(_SIGNATURE), _read),)
