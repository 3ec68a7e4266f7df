"""NOAA's GHCN-Daily: .dly files, CSV with a row for each value, and CSV with a column for each element."""

import io
import re
from dataclasses import replace

import numpy as np
import pandas as pd

from geosolar.errors import InputError, counted
from geosolar.readers.agencies.description import Column
from geosolar.readers.tables import cells
from geosolar.readers.tables.dates import calendar_days, packed_days
from geosolar.readers.tables.files import NothingToRead, Source
from geosolar.readers.tables.table import Request, Table
from geosolar.readers.tables.text.delimited import read_delimited
from geosolar.readers.tables.text.encoding import Text
from geosolar.readers.weather_files import description, ghcn_units
from geosolar.readers.weather_files.description import Parsed, WeatherFile

_AGENCY = "GHCN-Daily"
_ELEMENTS = {
    "TSUN": Column("sunshine", "minutes"),
    "PSUN": Column("sunshine", "percent"),
    "ACSH": Column("cloud", "percent"),
    "ACMH": Column("cloud", "percent"),
    "ACSC": Column("cloud", "percent"),
    "ACMC": Column("cloud", "percent"),
    "TMIN": Column("tmin", "0.1 C"),
    "TMAX": Column("tmax", "0.1 C"),
    "PRCP": Column("precipitation", "0.1 mm"),
    "RHAV": Column("humidity", "percent"),
    "AWND": Column("wind", "0.1 m/s"),
}
"""In the archive's units. Of those for one variable, the first that the file has is read."""
_CODE = r"[A-Z]{2}[0-9A-Z][0-9A-Za-z_-]{8}"
_LINE, _HEAD, _FIELD = 269, 21, 8
_VALUE_FIELDS = ("station", "date", "element", "value", "measurement", "quality")
_PRESUMED_ZERO = "P"
"""The measurement flag of a value that is missing."""


def _read_months(source: Source, encoding: str | None) -> Parsed:
    """A line has a month of one element: 31 times a value of five characters and three flags."""
    lines = description.lines_of(source, encoding)
    for number, line in lines:
        if not _LINE - 3 <= len(line.rstrip()) <= _LINE or not line[11:17].isdigit() or not line.isascii():
            raise InputError(f"{source.name}, line {number}: it is not a whole line of {_AGENCY}. Download it again.")
    lines = [(number, line.ljust(_LINE)[:_LINE]) for number, line in lines if line[17:_HEAD] in _ELEMENTS]
    fields = np.frombuffer("".join(line[_HEAD:] for _, line in lines).encode(), "S5,S1,S1,S1")
    month, day = np.divmod(np.arange(len(fields)), 31)
    months = np.array([int(line[11:17]) for _, line in lines], dtype=int)[month]
    rows = {
        "station": np.array([line[:11] for _, line in lines], dtype=object)[month],
        "date": calendar_days(months // 100, months % 100, day + 1),
        "element": np.array([line[17:_HEAD] for _, line in lines], dtype=object)[month],
        "value": fields["f0"].astype(str),
        "measurement": fields["f1"].astype(str),
        "quality": fields["f2"].astype(str),
        "line": np.array([number for number, _ in lines], dtype=int)[month],
    }
    return _by_day(source, pd.DataFrame(rows)[fields["f0"] != b"-9999"])


def _read_values(source: Source, encoding: str | None) -> Parsed:
    """The files by station and by year, with or without their header and their flags."""
    parts, count, names = [], 0, dict[int, str]()
    for block in Text(source, encoding).blocks():
        names = names or _value_fields(block.lstrip().partition(b"\n")[0].decode())
        count += (blank := len(block) - len(block.lstrip(b"\n")))
        options = {"dtype": str, "na_filter": False, "skip_blank_lines": False, "skipinitialspace": True}
        try:
            part = pd.read_csv(io.BytesIO(block[blank:]), header=None, usecols=list(names), **options)
        except ValueError as error:
            raise InputError(f"{source.name} is cut off or damaged after line {count}. Download it again.") from error
        part = part.rename(columns=names).reindex(columns=_VALUE_FIELDS, fill_value="")
        part["element"] = part["element"].str.upper()
        parts.append(part.assign(line=count + 1 + part.index)[part["element"].isin(_ELEMENTS)])
        count += len(part)
    rows = pd.concat(parts, ignore_index=True)
    numbers = pd.to_numeric(rows["date"].str.replace("-", ""), errors="coerce").fillna(0).clip(0, 1e9).to_numpy(int)
    return _by_day(source, rows.assign(date=packed_days(numbers)))


def _value_fields(first_line: str) -> dict[int, str]:
    """By their place. Under a header, the flags may have been moved or left out."""
    cells = first_line.lower().split(",")
    if "element" not in cells[2]:
        return dict(enumerate(_VALUE_FIELDS[: len(cells)]))
    flags = [(place, name) for place, cell in enumerate(cells) for name in _VALUE_FIELDS[4:] if _is_flag(cell, name)]
    return dict(enumerate(_VALUE_FIELDS[:4])) | dict(flags)


def _is_flag(header: str, name: str) -> bool:
    return bool(re.search(rf"\b({name[0]}|{name})[\W_]*flag", header))


def _by_day(source: Source, rows: pd.DataFrame) -> Parsed:
    if rows.empty:
        raise NothingToRead(f"{source.name} is a {_AGENCY} file without sunshine, cloud, temperature or rain.")
    rows = rows.reset_index(drop=True)
    listed = description.as_table(source, rows, rows["line"].to_numpy())
    if (undated := rows["date"].isna().to_numpy()).any():
        raise InputError(f"{listed.place(int(undated.argmax()))}: a value has no valid date. Correct or delete it.")
    failed = rows["quality"].str.fullmatch("[A-Z]").to_numpy(dtype=bool)
    lacking = failed | (rows["measurement"] == _PRESUMED_ZERO).to_numpy()
    rows["value"] = np.where(lacking, np.nan, listed.numbers("value"))
    rows_once = rows.drop_duplicates(["station", "date", "element", "value"])
    if rows_once.duplicated(["station", "date", "element"]).any():
        raise InputError(f"{source.name} has different values for one station, day and element. Download it again.")
    days = rows_once.pivot(index=["station", "date"], columns="element", values="value")
    first_lines = rows.groupby(["station", "date"])["line"].min().to_numpy()
    table = description.as_table(source, days.reset_index().rename_axis(columns=None), first_lines)
    return _described(table, int(failed.sum()), ghcn_units.of_values(table.frame))


def _read_columns(source: Source, encoding: str | None) -> Parsed:
    """The files of the "access" folder are in the archive's units, and orders in metric or US units."""

    def is_wanted(header: str) -> bool:
        return len(header) > 4 or header in ("NAME", "DATE", *_ELEMENTS) or not header.isupper()

    request = Request(lambda headers, units: dict.fromkeys(filter(is_wanted, headers), True), encoding, True)
    (table,) = read_delimited(source, request, lambda amount: None)
    frame, failures = table.frame.filter(["STATION", "NAME", "LATITUDE", "LONGITUDE", "ELEVATION", "DATE"]), 0
    for element in (header for header in table.frame if header in _ELEMENTS):
        values = table.numbers(element)
        if f"{element}_ATTRIBUTES" in table.frame:
            codes, flags = cells.distinct(table.frame[f"{element}_ATTRIBUTES"])
            failed = cells.matches(flags, r"^[^,]*, *[A-Z]")[codes] & ~np.isnan(values)
            values = np.where(failed | cells.matches(flags, f"^{_PRESUMED_ZERO},")[codes], np.nan, values)
            failures += int(failed.sum())
        frame[element] = values
    units = ghcn_units.of_columns(table, frame)
    return _described(replace(table, frame=frame, headers=tuple(frame.columns)), failures, units)


def _described(table: Table, failures: int, units: ghcn_units.Units) -> Parsed:
    chosen: dict[str, str] = {}
    for element, column in _ELEMENTS.items():
        if element in table.frame and table.frame[element].notna().any():
            chosen.setdefault(column.role, element)
    columns = {each: _ELEMENTS[each] for each in chosen.values()}
    columns |= {each: replace(columns[each], unit=unit) for each, unit in units.by_element.items() if each in columns}
    verb = "was" if failures == 1 else "were"
    notes = [f"{counted(failures, 'value')} that failed NOAA's quality checks {verb} not read."] if failures else []
    if units.name:
        notes.append(f"it states no units, and by its values was read as {units.name}; --unit sets others.")
    frame = table.frame.drop(columns=[each for each in _ELEMENTS if each in table.frame and each not in columns])
    table = replace(table, frame=frame, headers=tuple(frame.columns), notes=(*table.notes, *notes))
    return Parsed(table, description.described(_AGENCY, "records", columns))


# A table to which its user has added radiation or other weather is left to the reader of ordinary tables.
_ADDED = r"(?i:rad|(?<![TP])sun|sol|ghi|glob|cloud|hum|wind|rain|prec|temp)"
_HEADERS = "".join(rf'(?=(?:.*,)?"?(?:{name})"?(?:,|\n))' for name in ("STATION", "DATE", "|".join(_ELEMENTS)))
_WIDE = rf'(?!.*{_ADDED}){_HEADERS}.*\n+(?:.*,)?"?(?:GHCND:)?(?=\w{{0,10}}\d){_CODE}"?(?:,|\n)'
FILES = (
    WeatherFile(re.compile(rf"{_CODE}\d{{6}}[A-Z][A-Z\d*]{{3}}[ \d-]{{4}}\d"), _read_months),
    WeatherFile(
        re.compile(rf'(?i:[^,\n]*,[^,\n]*,"?ELEMENT.*\n)?"?{_CODE}"?,"?[\d-]{{8,10}}"?,"?[A-Z]\w{{3}}"?,'),
        _read_values,
    ),
    WeatherFile(re.compile(_WIDE), _read_columns),
)
