"""pyfao56's .wth file: a banner, the station's numbers each before its label, and days that may end in a forecast."""

import re

import numpy as np

from geosolar.arrays import FloatArray
from geosolar.errors import InputError, counted
from geosolar.evapotranspiration import saturation_kpa
from geosolar.readers.agencies.description import Column
from geosolar.readers.tables.files import Source
from geosolar.readers.tables.table import Table
from geosolar.readers.weather_files import description
from geosolar.readers.weather_files.crop_weather import with_air
from geosolar.readers.weather_files.description import NUMBER, Parsed, WeatherFile, found_in

_COLUMNS = {
    "Year-DOY": Column("date"),
    "Srad": Column("radiation", "MJ/m2"),
    "Tmax": Column("tmax", "C"),
    "Tmin": Column("tmin", "C"),
    "Rain": Column("precipitation", "mm"),
}
_NOT_MEASURED = ("P", "F")
"""In the column MorP: predicted, or forecast."""


def _read(source: Source, encoding: str | None) -> Parsed:
    lines = description.lines_of(source, encoding)
    start = next(place for place, (_, line) in enumerate(lines) if "Year-DOY" in line)
    above = [line for _, line in lines[:start]]
    (_, headers), *days = ((number, line.replace(",", " ").split()) for number, line in lines[start:])
    table = description.table_of(source, days, headers)
    notes = ["it gives a latitude but no longitude, so its position must come from a station list."]
    predicted = table.frame.filter(["MorP"]).isin(_NOT_MEASURED).any(axis=1).to_numpy()
    if predicted.all():
        raise InputError(f'{source.name} has only days that "MorP" marks as predicted. Give measured ones.')
    if predicted.any():
        table = table.rows(~predicted)
        notes.append(f'what "MorP" marks as predicted was not read ({counted(int(predicted.sum()), "row")}).')
    elevation, height = (found_in(above, rf"^\s*({NUMBER})\D+{label}") for label in ("elevation", "measurement height"))
    table = description.with_columns(table, notes, elevation=elevation)
    wind = Column("wind", "m/s", height_m=float(height) if height else None)
    format = description.described("pyfao56", "weather file", _COLUMNS | {"Wndsp": wind})
    return with_air(Parsed(table, format), "Vapr, Tdew or RH", _vapour_kpa(table))


def _vapour_kpa(table: Table) -> FloatArray:
    """As given, else from the dew point, else from the extremes of humidity (FAO-56, equations 14 and 17)."""
    given, dew, tmin, tmax, wettest, driest = (
        table.numbers(header) if header in table.frame else np.full(len(table.frame), np.nan)
        for header in ("Vapr", "Tdew", "Tmin", "Tmax", "RHmax", "RHmin")
    )
    from_extremes = (saturation_kpa(tmin) * wettest + saturation_kpa(tmax) * driest) / 200
    return np.where(np.isnan(given), np.where(np.isnan(dew), from_extremes, saturation_kpa(dew)), given)


FILES = (WeatherFile(re.compile(r"\*+\npyfao56.*\nWeather Data\s*\n(?:.*\n){0,200}? *Year-DOY\b"), _read),)
