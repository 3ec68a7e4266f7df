"""Open-Meteo. Its downloads state their units. One for several places lists them above the table."""

import re
from collections.abc import Iterable

from geosolar.readers.agencies.description import Column, Format

OWN_HEADER = re.compile(r"(temperature|relative_humidity)_2m|shortwave_radiation_sum")
"""Tells a table that was made from its answers."""
_COLUMNS = {
    "location_id": Column("station"),
    "temperature_2m (°c)": Column("temperature", "C"),
    "temperature_2m (°f)": Column("temperature", "F"),
}
_PLACE = re.compile(r"(?P<station>\d+),(?P<lat>-?[\d.]+),(?P<lon>-?[\d.]+),(?P<elevation>-?[\d.]+),-?\d+,")
FORMATS = (
    Format(
        "Open-Meteo",
        "several places",
        lambda names: {"location_id", "time"} <= names and any(OWN_HEADER.match(n) and " (" in n for n in names),
        _COLUMNS,
        station_line=_PLACE,
        has_running_numbers=True,
    ),
)


def is_download(lines_above: Iterable[str]) -> bool:
    """In one, an hour's radiation, sunshine and rain are those of the hour before its time."""
    return any("utc_offset_seconds" in line for line in lines_above)
