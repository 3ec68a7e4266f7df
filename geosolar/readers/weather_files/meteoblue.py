"""meteoblue's history as CSV. Rows above the header give each column's place, variable, unit and aggregation."""

import itertools
import re

from geosolar.errors import InputError
from geosolar.readers.agencies.description import Column
from geosolar.readers.tables.files import Source
from geosolar.readers.weather_files import description
from geosolar.readers.weather_files.description import Parsed, WeatherFile

_ROLES = {
    ("Shortwave Radiation", "Summation"): "radiation",
    ("Sunshine Duration", "Summation"): "sunshine",
    ("Precipitation Total", "Summation"): "precipitation",
    ("Cloud Cover Total", "Mean"): "cloud",
    ("Relative Humidity", "Mean"): "humidity",
    ("Wind Speed", "Mean"): "wind",
    ("Temperature", "Minimum"): "tmin",
    ("Temperature", "Maximum"): "tmax",
}
_ROLES |= {(variable, "None"): role for (variable, _), role in _ROLES.items()} | {
    ("Temperature", "None"): "temperature"
}
_NEAR_GROUND = re.compile(r"sfc|(2|10) m\b")


def _read(source: Source, encoding: str | None) -> Parsed:
    rows = description.split_at_commas(description.lines_of(source, encoding))
    above = {row[0]: row[1:] for _, row in itertools.takewhile(lambda row: row[1][0] != "timestamp", rows)}
    if len(set(zip(above["lat"], above["lon"], strict=False))) > 1 or set(above["resolution"]) - {"hourly", "daily"}:
        raise InputError(f"{source.name} has several places, or neither hours nor days. Download one place a file.")
    headers, columns = ["date"], dict[str, Column]()
    described = (above[label] for label in ("variable", "aggregation", "unit", "level"))
    for variable, aggregation, unit, level in zip(*described, strict=False):
        role, header = _ROLES.get((variable, aggregation)), f"{variable} {aggregation}".removesuffix(" None")
        if role and _NEAR_GROUND.match(level) and header not in columns:
            is_sum_of_hours = aggregation == "Summation" and unit.startswith("W/")
            columns[header] = Column(
                role, "Wh/m2" if is_sum_of_hours else unit, height_m=10 if role == "wind" else None
            )
        headers.append(header if header in columns and header not in headers else "")
    body = ((number, [*row, *[""] * (len(headers) - len(row))]) for number, row in rows[len(above) + 1 :])
    place = {"station": "location", "lon": "lon", "lat": "lat", "elevation": "asl"}
    table = description.table_of(source, body, headers)
    table = description.with_columns(table, (), **{role: "".join(above[label][:1]) for role, label in place.items()})
    stamp = "end" if "hourly" in above["resolution"] else ""
    return Parsed(table, description.described("meteoblue", "history", columns, stamp=stamp, modelled="meteoblue"))


_LABELS = ("location", "lat", "lon", "asl", "variable", "unit", "level", "resolution", "aggregation")
FILES = (WeatherFile(re.compile("".join(rf"{label},.*\n" for label in _LABELS) + "timestamp,"), _read),)
