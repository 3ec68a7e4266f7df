"""DSSAT's .WTH file: sections under lines that begin with "@", with each value under the end of its header."""

import re
from collections.abc import Sequence

import numpy as np

from geosolar.errors import InputError
from geosolar.evapotranspiration import saturation_kpa
from geosolar.readers.agencies.description import Column
from geosolar.readers.tables.dates import year_days
from geosolar.readers.tables.files import Source
from geosolar.readers.tables.table import Table
from geosolar.readers.weather_files import description
from geosolar.readers.weather_files.crop_weather import with_air
from geosolar.readers.weather_files.description import NUMBER, Line, Parsed, WeatherFile, found_in, with_columns

_LAST_SHORT_YEAR = 2035
"""As in DSSAT 4.8."""
_COLUMNS = {
    "SRAD": Column("radiation", "MJ/m2"),
    "SUNH": Column("sunshine"),  # hours in some files, and per cent in others
    "TMAX": Column("tmax", "C"),
    "TMIN": Column("tmin", "C"),
    "RAIN": Column("precipitation", "mm"),
    "RHUM": Column("humidity", "percent"),
    "RH2M": Column("humidity", "percent"),
}
# A letter after a value is its flag, and a wide negative value may touch the one before it.
_VALUE = re.compile(rf"({NUMBER})[A-Za-z]?(?=[\s-]|$)|(\S+)")
_WIDTH = 6


def _read(source: Source, encoding: str | None) -> Parsed:
    comments, site, days = _sections(source, description.lines_of(source, encoding))
    headers = list(dict.fromkeys(header for _, day in days for header in day))
    rows = [(number, [day.get(header, "") for header in headers]) for number, day in days]
    table = description.table_of(source, rows, headers, comments)
    lat, lon = site.get("LAT") or site.get("WTHLAT", ""), site.get("LONG") or site.get("WTHLONG", "")
    is_placed = lat and lon and not lat.startswith("-99")
    place = {"lon": lon, "lat": lat} if is_placed else {}
    code = site.get("INSI", "").rstrip("_")
    # NASA POWER gives every place the same code, and its wind in m/s.
    station = "" if code in ("NASA", "-99") else code
    elevation = site.get("ELEV") or site.get("WELEV")
    dates, notes = _dates(table)
    table = with_columns(table, notes, DATE=dates, station=station, **place, elevation=elevation)
    height = float(text) if re.fullmatch(NUMBER, text := site.get("WNDHT", "")) else 0
    wind = Column("wind", found_in(comments, r"\bWIND\b.*\((m/s)\)") or "km/day", height_m=height if height > 0 else 2)
    parsed = Parsed(table, description.described("DSSAT", "weather file", _COLUMNS | {"WIND": wind}))
    dew = next((header for header in ("DEWP", "TDEW") if header in headers), "")
    return with_air(parsed, dew, saturation_kpa(table.numbers(dew)) if dew else None)


def _sections(source: Source, lines: list[Line]) -> tuple[list[str], dict[str, str], list[tuple[int, dict[str, str]]]]:
    """The comments, the station's values by header, and each day's."""
    comments, days = [], []
    site: dict[str, str] = {}
    ends: dict[str, int] = {}
    for number, line in lines:
        if line.lstrip().startswith("@"):
            ends = {word[0].upper(): word.end() for word in re.finditer(r"[^\s@]+", line.partition("!")[0])}
        elif line.lstrip().startswith(("*", "$", "!")) or not ends:
            comments.append(line)
        elif "DATE" in ends:
            days.append((number, _cells(f"{source.name}, line {number}", line, ends)))
        elif "INSI" in ends:
            found = _cells(f"{source.name}, line {number}", line, ends)
            if site and site.get("INSI") != found.get("INSI"):
                raise InputError(f"{source.name}, line {number}: another station begins here. Give each its own file.")
            site = site or found
    return comments, site, days


def _cells(place: str, line: str, ends: dict[str, int]) -> dict[str, str]:
    """By their order where none is blank, and else by the headers above them."""
    line = line.partition("!")[0]
    words = list(re.finditer(r"(\S+)()", line) if "INSI" in ends else _VALUE.finditer(line))
    texts = [word[1] or word[2] for word in words]
    if len(words) == len(ends):
        return dict(zip(ends, texts, strict=True))
    stops = [word.end(1 if word[1] else 2) for word in words]
    above = [min(ends, key=lambda header: abs(ends[header] - stop)) for stop in stops]
    if _are_aligned(above, stops, ends):
        return dict(zip(above, texts, strict=True))
    if len(words) > len(ends) or re.search(rf"\S {{{_WIDTH + 1},}}\S|\t\t+\S", line):
        raise InputError(f"{place}: the values do not stand under their headers. Align them, with -99 for a gap.")
    return dict(zip(ends, texts, strict=False))


def _are_aligned(above: Sequence[str], stops: Sequence[int], ends: dict[str, int]) -> bool:
    near = all(abs(ends[header] - stop) <= 1 for header, stop in zip(above, stops, strict=True))
    return near and len(set(above)) == len(above)


def _dates(table: Table) -> tuple[np.ndarray, list[str]]:
    """From YYDDD or YYYYDDD."""
    year, day = np.divmod(np.nan_to_num(table.numbers("DATE"), nan=-1), 1000)
    short, notes = (year >= 0) & (year < 100), []
    year = np.where(short, _LAST_SHORT_YEAR - (_LAST_SHORT_YEAR - year) % 100, year)
    if short.all() and len(turns := np.flatnonzero(np.diff(year) == -99)):
        year[: turns[0] + 1] -= 100
        notes.append(f"the years have two digits, and were read as {year[0]:.0f} to {year[-1]:.0f}.")
    dates = year_days(year, day)
    if np.isnat(dates).any():
        raise table.cell_error("DATE", np.isnat(dates), "is not a year and a day of that year", "Correct it")
    return dates, notes


FILES = (WeatherFile(re.compile(r"(?i)(?:.*\n){0,200}?[ \t]*@[ \t]*DATE\b.*\b(SRAD|TMAX|RAIN)\b"), _read),)
