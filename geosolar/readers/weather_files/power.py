"""NASA POWER's JSON: GeoJSON points whose parameters each map a time to a value. Its CSV is an ordinary table."""

import json
import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from geosolar.errors import InputError
from geosolar.readers.agencies.description import Column
from geosolar.readers.tables.files import Source
from geosolar.readers.weather_files import description
from geosolar.readers.weather_files.description import Parsed, WeatherFile

_TIME = r"^(?P<year>\d{4})?(?P<month>\d\d|[A-Z]{3})(?P<day>\d\d)?(?P<hour>\d\d)?$"
_WHOLE_YEAR = ("13", "ANN")


def _read(source: Source, encoding: str | None) -> Parsed:
    try:
        content = json.loads("\n".join(description.all_lines(source, encoding)))
        header = content.get("header", {})
        points = content.get("features", [content])
        frame = pd.concat([_rows_of(point, header.get("fill_value", -999)) for point in points], ignore_index=True)
        units = {name: str(content["parameters"][name]["units"]) for name in points[0]["properties"]["parameter"]}
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"{source.name} is cut off or damaged JSON of NASA POWER. Download it again.") from error
    table = replace(description.as_table(source, frame, np.ones(len(frame), dtype=int)), units=units)
    columns, stamp = ({"T2M": Column("temperature", "C")}, "start") if "hour" in frame else ({}, "")
    utc = header.get("time_standard") == "UTC"
    format = description.described("NASA POWER", "JSON", columns, stamp=stamp, utc=utc, modelled="NASA POWER")
    return Parsed(table, format)


def _rows_of(point: dict[str, Any], fill_value: float) -> pd.DataFrame:
    values = pd.DataFrame(point["properties"]["parameter"], dtype=float)
    times = values.index.to_series().astype(str).str.extract(_TIME).dropna(axis=1, how="all")
    is_year = times.reindex(columns=["month"])["month"].isin(_WHOLE_YEAR)
    position = dict(zip(("lon", "lat", "elevation"), map(float, point["geometry"]["coordinates"]), strict=False))
    return times.join(values.mask(values == fill_value))[~is_year].assign(**position)


_SIGNATURE = r'\s*\{[^\0]*?"properties":\s*\{\s*"parameter":\s*\{\s*"\w+":\s*\{'
FILES = (WeatherFile(re.compile(_SIGNATURE), _read),)
