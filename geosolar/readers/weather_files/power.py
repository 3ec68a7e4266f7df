"""NASA POWER's JSON: a GeoJSON point whose parameters each map a time to a value. Its CSV is an ordinary table."""

import json
import re
from dataclasses import replace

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
        values = pd.DataFrame(content["properties"]["parameter"], dtype=float)
        units = {name: str(content["parameters"][name]["units"]) for name in values}
        lon, lat, elevation = [*map(float, content["geometry"]["coordinates"]), None][:3]
        values = values.mask(values == content.get("header", {}).get("fill_value", -999))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"{source.name} is cut off or damaged JSON of NASA POWER. Download it again.") from error
    times = values.index.to_series().astype(str).str.extract(_TIME).dropna(axis=1, how="all")
    frame = times.join(values)[~times.reindex(columns=["month"])["month"].isin(_WHOLE_YEAR)].reset_index(drop=True)
    table = replace(description.as_table(source, frame, np.ones(len(frame), dtype=int)), units=units)
    table = description.with_columns(table, lon=lon, lat=lat, elevation=elevation)
    columns = {"T2M": Column("temperature", "C")} if "hour" in times else {}
    stamp = "start" if "hour" in times else ""
    utc = content.get("header", {}).get("time_standard") == "UTC"
    return Parsed(
        table, description.described("NASA POWER", "JSON", columns, stamp=stamp, utc=utc, modelled="NASA POWER")
    )


_SIGNATURE = r'\s*\{\s*"type":\s*"Feature",[^\0]{0,400}?"properties":\s*\{\s*"parameter":\s*\{'
FILES = (WeatherFile(re.compile(_SIGNATURE), _read),)
