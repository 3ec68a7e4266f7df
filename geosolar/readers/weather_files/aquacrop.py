"""AquaCrop's files of temperature and rain: the first date in the header, and a line for each day or month."""

import re

import numpy as np

from geosolar.errors import InputError
from geosolar.readers.agencies.description import Column
from geosolar.readers.tables.dates import calendar_days
from geosolar.readers.tables.files import NothingToRead, Source, Unusable
from geosolar.readers.weather_files import description
from geosolar.readers.weather_files.description import Parsed, WeatherFile

_DAILY, _MONTHLY = 1, 3
_ANY_YEAR, _CLIMATE_YEAR = 1901, 2001
_SETTINGS = r"(?:[ \t]*\d+[ \t]*:.*\n){4}"


def _read(source: Source, encoding: str | None) -> Parsed:
    lines = description.lines_of(source, encoding)
    rule = next(place for place, (_, line) in enumerate(lines) if line.lstrip().startswith("==="))
    settings = [int(found[1]) for _, line in lines[:rule] if (found := re.match(r"\s*(\d+)\s*:", line))]
    step, day, month, year = settings[-4:]
    rows = [(number, line.split()) for number, line in lines[rule + 1 :]]
    title = f"{lines[rule - 1][1]} {source.filename[-4:]}".lower()
    if re.search(r"t ?min|\.tnx|\.tmp", title):
        columns = {"Tmin": Column("tmin", "C"), "Tmax": Column("tmax", "C")}
    elif re.search(r"rain|\.plu", title):
        columns = {"Rain": Column("precipitation", "mm/month" if step == _MONTHLY else "mm")}
    else:
        raise NothingToRead(f"{source.name} is AquaCrop's evapotranspiration. Give its .Tnx and .PLU files.")
    if step not in (_DAILY, _MONTHLY):
        raise Unusable(f"{source.name} has a value for every ten days. Give daily or monthly values.")
    table = description.table_of(source, rows, list(columns))
    notes = [f"its days belong to no year, and were dated from {_CLIMATE_YEAR} on."] if year == _ANY_YEAR else []
    first = calendar_days(np.array([_CLIMATE_YEAR if notes else year]), month, day)
    if np.isnat(first[0]):
        raise InputError(f"{source.name} begins on day {day} of month {month} of {year}, which is no date. Correct it.")
    dates = first.astype("datetime64[M]" if step == _MONTHLY else "datetime64[D]") + np.arange(len(rows))
    table = description.with_columns(table, notes, date=dates.astype("datetime64[D]"))
    return Parsed(table, description.described("AquaCrop", "climate file", columns, monthly=step == _MONTHLY))


def _refuse_list(source: Source, encoding: str | None) -> Parsed:
    raise NothingToRead(f"{source.name} only names AquaCrop's files. Give its .Tnx and .PLU files.")


FILES = (
    WeatherFile(re.compile(rf"(?:.*\n)?{_SETTINGS}(?:.*\n){{1,3}}?[ \t]*==="), _read),
    WeatherFile(re.compile(r"(?i)(?:.*\n)?[ \t]*[\d.]+[ \t]*: AquaCrop Version.*\n.*\.(tnx|tmp)\s"), _refuse_list),
)
