"""What the crop models' files share: humidity as vapour pressure, and the stand-ins that geosolar writes into them."""

import re
from dataclasses import replace

import numpy as np

from geosolar.arrays import FloatArray
from geosolar.evapotranspiration import USUAL_WIND_MS, saturation_kpa
from geosolar.readers.agencies.description import Column
from geosolar.readers.tables.files import NothingToRead, Source
from geosolar.readers.tables.table import Table
from geosolar.readers.weather_files.description import Parsed, WeatherFile, with_columns

_ROUNDING_KPA = 0.0012


def is_own(table: Table) -> bool:
    return "geosolar " in _remarks(table)


def _remarks(table: Table) -> str:
    return " ".join(" ".join(line.lstrip("*! ") for line in table.preamble).lower().split())


def _header_of(parsed: Parsed, role: str) -> str | None:
    roles = {header: parsed.format.columns.get(header.lower()) for header in parsed.table.headers}
    return next((header for header, column in roles.items() if column and column.role == role), None)


def with_air(parsed: Parsed, vapour_header: str, vapour_kpa: FloatArray | None) -> Parsed:
    """Add the relative humidity (FAO-56, equation 19), so that the same vapour pressure is written again.

    What geosolar put in place of missing humidity or wind is no measurement, and is blanked.
    """
    table = parsed.table
    remarks = _remarks(table) if is_own(table) else ""
    if (wind := _header_of(parsed, "wind")) and "m/s stands in" in remarks:
        speeds = table.numbers(wind)
        table = with_columns(table, (), **{wind: np.where(speeds == USUAL_WIND_MS, np.nan, speeds)})
    tmin, tmax, humidity = (_header_of(parsed, role) for role in ("tmin", "tmax", "humidity"))
    if vapour_kpa is None or not (tmin and tmax) or (humidity and not np.isnan(table.numbers(humidity)).all()):
        return replace(parsed, table=table)
    with np.errstate(all="ignore"):
        at_tmin, at_tmax = (saturation_kpa(table.numbers(header)) for header in (tmin, tmax))
        percent = 200 * vapour_kpa / (at_tmin + at_tmax)
    if "dew point is taken as tmin_c" in remarks:
        percent = np.where(abs(vapour_kpa - at_tmin) < _ROUNDING_KPA + 0.0004 * at_tmin, np.nan, percent)
    if np.isnan(percent).all():
        return replace(parsed, table=table)
    derived = f"humidity from {vapour_header}"
    columns = {header: column for header, column in parsed.format.columns.items() if column.role != "humidity"}
    format = replace(parsed.format, columns=columns | {derived.lower(): Column("humidity", "percent")})
    return Parsed(with_columns(table, (), **{derived: percent.clip(max=100).round(2)}), format)


def _refuse_manifest(source: Source, encoding: str | None) -> Parsed:
    raise NothingToRead(f"{source.name} only lists the files that geosolar wrote. Give those.")


FILES = (WeatherFile(re.compile(r'\{\s*"geosolar_version": "[^"]*",\s*"stations"'), _refuse_manifest),)
