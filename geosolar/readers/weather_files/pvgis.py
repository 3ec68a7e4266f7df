"""The hours of PVGIS as CSV: a typical year, or a series on a plane that must be level."""

import re

from geosolar.readers.agencies.description import Column
from geosolar.readers.tables.files import Source, Unusable
from geosolar.readers.weather_files import description
from geosolar.readers.weather_files.description import NUMBER, Parsed, WeatherFile, found_in

_PARTS, _SUM = ("Gb(i)", "Gd(i)", "Gr(i)"), "Gb(i)+Gd(i)+Gr(i)"
_COLUMNS = {
    **dict.fromkeys(("time", "time(UTC)"), Column("date")),
    **dict.fromkeys(("G(h)", "G(i)", _SUM), Column("radiation", "W/m2")),
    "T2m": Column("temperature", "C"),
    "RH": Column("humidity", "percent"),
    "WS10m": Column("wind", "m/s", height_m=10),
}
_FORMAT = description.described("PVGIS", "hours", _COLUMNS, stamp="start", utc=True, modelled="PVGIS")
_HEADER = r"time(?:\(UTC\))?,"


def _read(source: Source, encoding: str | None) -> Parsed:
    lines = description.lines_of(source, encoding)
    start = next(place for place, (_, line) in enumerate(lines) if re.match(_HEADER, line))
    end = max((place for place, (_, line) in enumerate(lines) if re.match(r"\d{8}", line)), default=start)
    above = [line for _, line in lines[:start]]
    (_, names), *rows = description.split_at_commas(lines[start : end + 1])
    if "G(h)" not in names and not found_in(above, r"^Slope:[\s,]*(0) deg"):
        raise Unusable(
            f"{source.name} has the radiation on a tilted or tracking plane. Download it with a fixed slope of 0."
        )
    table = description.table_of(source, rows, [name if name in (*_COLUMNS, *_PARTS) else "" for name in names])
    lon, lat, elevation = (
        found_in(above, rf"^{name} \(.*\):[\s,]*({NUMBER})") for name in ("Longitude", "Latitude", "Elevation")
    )
    total = {_SUM: sum(map(table.numbers, _PARTS))} if set(_PARTS) <= set(names) else {}
    return Parsed(description.with_columns(table, (), **total, lon=lon, lat=lat, elevation=elevation), _FORMAT)


FILES = (WeatherFile(re.compile(rf"Latitude \(decimal degrees\):(?:.*\n){{2,40}}?{_HEADER}"), _read),)
