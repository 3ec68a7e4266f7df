"""The file of PCSE's `CSVWeatherDataProvider`: lines of `Name = value`, and a table of days."""

import re

from geosolar.readers.agencies.description import Column
from geosolar.readers.tables.files import Source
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
    has_sunshine = found_in(above, r"HasSunshine\s*=\s*(True|1)")
    irrad = Column("sunshine", "hours") if has_sunshine else Column("radiation", "kJ/m2")
    parsed = Parsed(table, description.described("PCSE", "weather file", _COLUMNS | {"IRRAD": irrad}))
    return with_air(parsed, "VAP", table.numbers("VAP") if "VAP" in table.headers else None)


FILES = (WeatherFile(re.compile(rf'"?## ?Site Characteristics(?:.*\n){{1,40}}?{_HEADER}'), _read),)
