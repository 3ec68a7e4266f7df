"""Tables with one row for each place: coefficients and points."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from geosolar.errors import InputError, listing, warn
from geosolar.readers.daily.column_roles import ColumnRoles, assign_roles
from geosolar.readers.daily.inventory import Inventory
from geosolar.readers.daily.overrides import Overrides, parse_overrides
from geosolar.readers.daily.records import TableLike, given_lists
from geosolar.readers.daily.row_dates import table_dates, without_false_day
from geosolar.readers.daily.station_lists import Place, StationList, row_places, texts_of
from geosolar.readers.daily.unread_columns import sample_unread, unread_notes, with_sunshine_found
from geosolar.readers.daily.value_columns import in_tidy_unit, read_value_columns, reporting_unreadable
from geosolar.readers.tables.any_format import first_table, tables_in
from geosolar.readers.tables.dates import Dates
from geosolar.readers.tables.headers import coefficient_key, coefficient_named
from geosolar.readers.tables.table import Request, Table
from geosolar.readers.tables.typed_formats import frame_table, geometry_of
from geosolar.readers.tables.vocabulary import COEFFICIENTS
from geosolar.sun.day import solar_dates
from geosolar.variables import COLUMNS

_POSITION = ("lon", "lat", "elevation")
_ESSENTIAL_TO_QUERY = ("sunshine", "cloud")


def _load(
    source: TableLike, overrides: Overrides, numeric: Callable[[str], bool], fits: Callable[[Table], bool]
) -> Table:
    """The table with all its columns; of several in a file, the first that `fits`."""
    if not isinstance(source, pd.DataFrame | str | os.PathLike):
        raise InputError(f"A {type(source).__name__} is no table. Give a file, or a DataFrame with lon and lat.")
    if isinstance(source, pd.DataFrame):
        if not len(source):
            raise InputError("The table has no rows.")
        return frame_table(source)

    def choose(headers: Sequence[str], units: Mapping[str, str]) -> dict[str, bool]:
        chosen = assign_roles(headers, units, overrides).to_read(headers)
        return {header: chosen.get(header, True) and not numeric(header) for header in headers}

    tables = tables_in(source, Request(choose, overrides.encoding))
    return first_table([table for table in tables if fits(table)] or tables)


def _own_columns(table: Table, roles: ColumnRoles) -> pd.DataFrame:
    """Numbers as numbers, but codes and dates as they were typed."""
    frame = table.frame.copy(deep=False)
    verbatim = [roles.headers.get(role) for role in ("station", "name", "date")]
    for header in table.frame:
        if header not in verbatim:
            frame[header] = table.own_column(header)
    return frame


def _no_position(table: Table, mend: str = "") -> InputError:
    return InputError(
        f"{table.name} has no longitude and latitude. Its columns are {listing(table.headers, 20)}. "
        f"Name them with --column lon=HEADER --column lat=HEADER{mend}."
    )


def _warn_of_notes(table: Table, notes: list[str]) -> None:
    for note in dict.fromkeys(notes):
        warn(f"{table.name}: {note}")


def read_coefficients(
    table: TableLike,
    *,
    stations: TableLike | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    values: Sequence[str] = (),
) -> pd.DataFrame:
    """Read a table of coefficients: `station`, `lon`, `lat`, `elevation`, the coefficients and its other columns.

    `values` names further columns, which must hold numbers. Rows with missing values stay.
    """
    overrides = parse_overrides(columns, units)

    def numeric(header: str) -> bool:
        return header in values or coefficient_named(header) is not None

    found = _load(table, overrides, numeric, lambda each: any(map(numeric, each.headers)))
    lists = Inventory(overrides)
    given = given_lists(lists, stations)
    overrides.check_found([*found.headers, *lists.headers], found.name)
    roles, notes = assign_roles(found.headers, found.units, overrides), list[str]()
    frame = _stations_of_rows(found, roles, overrides, given, notes)
    numbers = _coefficient_headers(found, overrides, notes, needed=not values)
    numbers |= {name: _value_header(found, name) for name in values if name not in [*frame, *numbers]}
    frame = frame.assign(**{name: found.numbers(header) for name, header in numbers.items()})
    used = {roles.station_header, *numbers.values(), *(roles.headers.get(role) for role in _POSITION)}
    for name, column in _own_columns(found, roles).items():
        if name not in used and name not in frame and column.dtype.name != "geometry":
            frame["name" if name == roles.headers.get("name") else name] = column
    lists.warn_of_notes()
    _warn_of_notes(found, notes)
    frame.attrs = dict(table.attrs) if isinstance(table, pd.DataFrame) else {"files": [str(table), *lists.files]}
    return frame


def _stations_of_rows(
    table: Table, roles: ColumnRoles, overrides: Overrides, lists: Sequence[StationList], notes: list[str]
) -> pd.DataFrame:
    """Each row's station, or else its number, and its position. The `lists` fill in what the table lacks."""
    texts = texts_of(table, roles.station_header, np.arange(len(table.frame)))
    codes = [code or str(row + 1) for row, code in enumerate(texts)]
    positions = row_places(table, roles, overrides, notes)
    if "lat" not in positions and not (lists and roles.station_header):
        raise _no_position(table, ", or give a station column and --stations FILE")
    frame = pd.DataFrame({"station": codes} | {name: positions.get(name, np.nan) for name in _POSITION})
    if not lists:
        return frame
    listed = [next((place for each in lists if (place := each.find(code))), Place(code)) for code in codes]
    return frame.fillna(pd.DataFrame(listed)[list(_POSITION)])


def _coefficient_headers(table: Table, overrides: Overrides, notes: list[str], needed: bool) -> dict[str, str]:
    named = {name: header for name in COEFFICIENTS if (header := overrides.header_for(name, table.headers))}
    free = [header for header in reversed(table.headers) if header not in named.values()]
    found = {name: header for header in free if (name := coefficient_named(header))} | named
    plain = {coefficient_key(header): header for header in free}
    for a, b in (("a", "b"), ("as", "bs")):
        if needed and a in plain and b in plain and not {"a_sunshine", "a_cloud"} & set(found):
            found |= {"a_sunshine": plain[a], "b_sunshine": plain[b]}
            found |= {f"{x}_sunshine_se": plain[f"{x}_se"] for x in "ab" if f"{x}_se" in plain}
            notes.append(
                f'"{plain[a]}" and "{plain[b]}" were read as the coefficients for sunshine. If they are for cloud, '
                f"add --column a_cloud={plain[a]} --column b_cloud={plain[b]}."
            )
    return {name: found[name] for name in COEFFICIENTS if name in found and not overrides.is_off(name)}


def _value_header(table: Table, name: str) -> str:
    header = Overrides({"value": name}).header_for("value", table.headers)
    if header is None:
        raise InputError(f'{table.name} has no column "{name}". Its columns are {listing(table.headers, 30)}.')
    return header


def read_points(
    points: TableLike, *, columns: Mapping[str, str] | None = None, units: Mapping[str, str] | None = None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Read a table of points: its own columns as they were, and the tidy columns of the same rows.

    The tidy frame has `lon` and `lat` (NaN for a blank position) and, where present, `elevation`, `date`,
    `monthly` and the variables of a record. Its `attrs["units"]` has the unit that each variable was read in.
    """
    overrides = parse_overrides(columns, units)
    points = points.to_frame("geometry") if isinstance(points, pd.Series) and hasattr(points, "crs") else points

    def has_position(table: Table) -> bool:
        return (
            "lat" in assign_roles(table.headers, table.units, overrides).matches or geometry_of(table.frame) is not None
        )

    table = _load(points, overrides, lambda header: False, has_position)
    overrides.check_found(table.headers, table.name)
    roles, notes = assign_roles(table.headers, table.units, overrides), list[str]()
    tidy: dict[str, Any] = row_places(table, roles, overrides, notes)
    if "lat" not in tidy:
        raise _no_position(table)
    roles = without_false_day(table, with_sunshine_found(table, roles, overrides, notes), overrides, notes)
    dates = _point_dates(table, roles, overrides, notes)
    if dates:
        tidy |= {"date": dates.days.astype("datetime64[us]"), "monthly": dates.monthly}
    units_read = _add_weather(tidy, table, roles, overrides, dates, notes)
    sample = sample_unread(table, roles)
    read = {name: tidy[name][sample.rows] for name in COLUMNS.values() if name in tidy}
    # A query has no use for measured radiation, nor for weather without a date.
    useful = [variable for variable in COLUMNS if variable != "radiation"] if dates else _ESSENTIAL_TO_QUERY
    wanted = [variable for variable in useful if not overrides.is_off(variable)]
    _warn_of_notes(table, notes + unread_notes(sample, read, tidy["lat"][sample.rows], dates, wanted))
    own = points if isinstance(points, pd.DataFrame) else _own_columns(table, roles)
    frame = pd.DataFrame(tidy, index=own.index)
    frame.attrs["units"] = units_read
    return own, frame


def _point_dates(table: Table, roles: ColumnRoles, overrides: Overrides, notes: list[str]) -> Dates | None:
    try:
        dates = table_dates(table, roles, overrides, find_months=False)
    except InputError:
        # A "time" or "period" beside bare points is the user's own business.
        if roles.matches.keys() & _ESSENTIAL_TO_QUERY or roles.headers.get("date", "").lower() == "date":
            raise
        return None
    if dates:
        notes += dates.notes
        days = np.unique(dates.days[~np.isnat(dates.days) & ~dates.monthly])
        if len(days) >= 6 and (days == days.astype("datetime64[M]")).all():
            notes.append(
                "all dates are the first of a month, and are read as days. For months add --unit date=monthly."
            )
    return dates


def _add_weather(
    tidy: dict[str, Any], table: Table, roles: ColumnRoles, overrides: Overrides, dates: Dates | None, notes: list[str]
) -> dict[str, str]:
    """Add each variable's tidy column to `tidy`, and return the unit that each was read in."""
    units = {}
    for column in read_value_columns(table, roles, overrides, notes, _ESSENTIAL_TO_QUERY):
        column.unit = overrides.units.get(column.variable, column.unit)
        with reporting_unreadable(table.name, column.match.header, column.variable in _ESSENTIAL_TO_QUERY, notes):
            column = in_tidy_unit(column, dates, notes)
            tidy[COLUMNS[column.variable]], units[column.variable] = column.values, column.unit
            if height := column.match.spec.height_m:
                tidy["wind_height_m"] = np.full(len(table.frame), float(height))
    if "wind_height_m" in table.frame:
        tidy["wind_height_m"] = table.numbers("wind_height_m")
    for variable in [variable for variable, unit in units.items() if unit and unit.relative]:
        hourly = tidy.pop(COLUMNS[variable])
        if dates:
            tidy[COLUMNS[variable]] = hourly * solar_dates(tidy["lat"], dates.days, monthly=dates.monthly).daylength_h
        else:
            notes.append(f"relative {variable} was not read: it needs a column of dates.")
    return {variable: unit.name for variable, unit in units.items() if unit}
