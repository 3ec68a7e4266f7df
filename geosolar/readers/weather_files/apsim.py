"""APSIM's .met file, as SILO serves it too: constants, a row of names, a row of units in brackets, and the days."""

import re
from dataclasses import replace

from geosolar.errors import InputError
from geosolar.readers.agencies.description import Column
from geosolar.readers.tables.files import Source
from geosolar.readers.weather_files import description
from geosolar.readers.weather_files.crop_weather import is_own, with_air
from geosolar.readers.weather_files.description import NUMBER, Parsed, WeatherFile, found_in
from geosolar.units import find_unit

_COLUMNS = {
    "radn": Column("radiation", "MJ/m2"),
    "maxt": Column("tmax", "C"),
    "mint": Column("tmin", "C"),
    "rain": Column("precipitation", "mm"),
    "rh": Column("humidity", "percent"),
    "wind": Column("wind", "m/s"),
    "windspeed": Column("wind", "m/s"),
}
_KPA = {"": 0.1, "hpa": 0.1, "mbar": 0.1, "mb": 0.1, "kpa": 1}
_NAMES = r"[^!=\n]*\b(?:maxt|mint|radn)\b[^=\n]*"


def _read(source: Source, encoding: str | None) -> Parsed:
    lines = description.lines_of(source, encoding)
    start = next(place for place, (_, line) in enumerate(lines) if re.fullmatch(_NAMES, line, re.IGNORECASE))
    above = [line for _, line in lines[:start]]
    rows = [(number, re.findall(r"\(.*?\)|[^\s,]+", line.partition("!")[0])) for number, line in lines[start:]]
    (number, names), (_, units), *days = (row for row in rows if row[1])
    if len(units) != len(names):
        raise InputError(f"{source.name}, line {number}: {len(names)} names have {len(units)} units. Give each a ().")
    stated = {name.lower(): unit.strip("() ") for name, unit in zip(names, units, strict=True)}
    table = description.table_of(source, days, list(stated), above)
    lon, lat, elevation = (
        found_in(above, rf"^[\s!]*(?:{name})\s*=\s*({NUMBER})")
        for name in ("long?(?:itude)?", "lat(?:itude)?", "elev(?:ation)?|altitude")
    )
    name = found_in(above, r"^[\s!]*station(?: name\s*=|:)(.*)")
    notes = ["it gives a latitude but no longitude. Add a line such as longitude = 151.2."] if lat and not lon else []
    place = {"lon": lon, "lat": lat} if lon and lat else {}
    station = found_in(above, r"station number\s*=\s*(\w+)")
    table = description.with_columns(table, notes, station=station, name=name, **place, elevation=elevation)
    columns = {
        header: replace(column, unit=stated[header]) if find_unit(column.role, stated[header]) else column
        for header, column in _COLUMNS.items()
        if header in stated
    }
    columns["day"] = Column("day" if "month" in stated else "doy")
    if is_own(table):
        columns["wind"] = Column("wind", "m/s", height_m=2)
    parsed = Parsed(replace(table, units=stated), description.described("APSIM", "weather file", columns))
    kpa = _KPA.get(stated["vp"].lower()) if "vp" in stated else None
    return with_air(parsed, "vp", table.numbers("vp") * kpa if kpa else None)


_COMMENT = r"[ \t]*(?:[!\[].*|[\w ]+=.*)?\n"
FILES = (
    WeatherFile(re.compile(rf"(?i)(?=[\s!\[]|.*=)(?>{_COMMENT})++{_NAMES}\n(?>[ \t]*(?:!.*)?\n)*[ \t]*\("), _read),
)
