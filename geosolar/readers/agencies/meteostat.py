"""Meteostat, daily exports. They state no units, and those of sunshine and wind are not the usual ones."""

from geosolar.readers.agencies.description import Column, Format

_COLUMNS = {
    "tsun": Column("sunshine", "minutes"),
    "tmin": Column("tmin", "C"),
    "tmax": Column("tmax", "C"),
    "prcp": Column("precipitation", "mm"),
    "rhum": Column("humidity", "percent"),
    "wspd": Column("wind", "km/h"),
    "cldc": Column("cloud", "oktas"),
}
FORMATS = (Format("Meteostat", "export", {"tmin", "tmax", "prcp", "wspd", "pres", "tsun"}.issubset, _COLUMNS),)
