"""Each table's columns in their tidy units, with the user's `--unit` applied where it is meant."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from geosolar.arrays import FloatArray
from geosolar.errors import InputError, counted, listing, warn
from geosolar.readers.daily.overrides import Overrides
from geosolar.readers.daily.record_tables import RecordTable
from geosolar.readers.daily.station_lists import Place, comparable_code
from geosolar.readers.daily.value_codes import are_fillers
from geosolar.readers.daily.value_columns import ValueColumn, in_tidy_unit, reporting_unreadable
from geosolar.screening.repeated_dates import RANK
from geosolar.sun.day import solar_dates
from geosolar.variables import COLUMNS, ESSENTIAL, VARIABLE_NAMED

RESERVE = " in reserve"
"""Ends the name of a column that only fills the gaps of another."""
_RELATIVE = " per hour of daylight"
"""Ends the name of a column that waits for its station's latitude."""
_MOST_RAIN_MM = (995, 250)
"""Of a day, and as a month's daily mean: above that, a number of nines is a code."""
_WIDEST_MEAN_RANGE_C = 20


def apply_unit_overrides(tables: Sequence[RecordTable], overrides: Overrides) -> None:
    """A unit is meant for the columns that state none; failing those, for the user's tables; else for all."""
    for variable, unit in overrides.units.items():
        found = [(table, each) for table in tables for each in table.value_columns if each.variable == variable]
        unstated = [column for _, column in found if column.unit is None]
        of_user = [column for table, column in found if table.agency is None]
        for column in unstated or of_user or [column for _, column in found]:
            column.unit = unit
        if not found and variable in ESSENTIAL:
            warn(f"--unit {variable}={unit.name} had no effect: no {variable} was found. See --column.")
    for variable, station in overrides.station_units:
        stations = {comparable_code(code): code for table in tables for code in table.stations}
        if comparable_code(station) not in stations:
            raise InputError(f"--unit {variable}@{station}: the stations are {listing(sorted(stations.values()))}.")


def convert_table(table: RecordTable, overrides: Overrides) -> None:
    """Move the table's `value_columns` into its `tidy`, one at a time to save memory."""
    while table.value_columns:
        for column in _by_station(table, table.value_columns.pop(0), overrides):
            with reporting_unreadable(table.name, column.match.header, column.variable in ESSENTIAL, table.notes):
                tidy = in_tidy_unit(column, table.dates, table.notes)
                _store(table, _without_fillers(table, column.values, tidy))
    _note_monthly_extremes(table)


def _note_monthly_extremes(table: RecordTable) -> None:
    """A yearbook's "Max" and "Min" may be the month's records, not the means of its days."""
    if table.agency is None and {"tmin_c", "tmax_c"} <= set(table.tidy) and table.dates.monthly.all():
        ranges = table.tidy["tmax_c"] - table.tidy["tmin_c"]
        if (ranges > _WIDEST_MEAN_RANGE_C).sum() > np.isfinite(ranges).sum() / 2:
            table.notes.append(
                f"tmax is over {_WIDEST_MEAN_RANGE_C} °C above tmin in most months. If these are the months' extremes "
                "and not the means of their days, add --column tmin=none --column tmax=none."
            )


def _without_fillers(table: RecordTable, raw: FloatArray, column: ValueColumn) -> ValueColumn:
    """A code such as 9999 is a missing value where it cannot be a real one. Screening judges the others."""
    variable, values = VARIABLE_NAMED[column.variable], column.values
    highest = variable.highest
    if column.unit and column.unit.relative and variable.name == "sunshine":
        highest = 1.05
    elif variable.name == "precipitation":
        highest = _MOST_RAIN_MM[bool(table.dates.monthly.all())]
    impossible = (values > highest) | (values < variable.limits[0])
    if not (impossible.any() and (found := are_fillers(raw, impossible)).any()):
        return column
    codes, count = listing((f"{code:.8g}" for code in np.unique(raw[found])), 3), counted(int(found.sum()), "value")
    table.notes.append(f'{codes} in "{column.match.header}" cannot be a value, and was read as missing ({count}).')
    return replace(column, values=np.where(found, np.nan, values))


def _store(table: RecordTable, column: ValueColumn) -> None:
    assert column.unit is not None
    tidy, values, spec = table.tidy, column.values, column.match.spec
    name = COLUMNS[column.variable] + (_RELATIVE if column.unit.relative else RESERVE * spec.reserve)
    tidy[name] = np.where(np.isnan(values), tidy[name], values) if name in tidy else values
    if column.ranks is not None:
        tidy[name + RANK] = column.ranks
    if spec.height_m:
        tidy["wind_height_m"] = np.where(np.isnan(values), np.nan, spec.height_m)
    table.units.append((column.variable, column.unit.name))


def multiply_by_day_length(table: RecordTable, places: Mapping[str, Place]) -> None:
    """Turn relative sunshine and means over daylight into a day's totals."""
    for name in COLUMNS.values():
        if name + _RELATIVE in table.tidy:
            lat = np.array([places[station].lat for station in table.stations])[table.codes]
            if np.isnan(lat).any():
                table.notes.append(
                    f"{name} depends on the length of the day here, and is blank at the stations without a position. "
                    "Add --stations FILE."
                )
            daylength_h = solar_dates(lat, table.dates.days, monthly=table.dates.monthly).daylength_h
            table.tidy[name + RESERVE] = table.tidy.pop(name + _RELATIVE) * daylength_h


def _by_station(table: RecordTable, column: ValueColumn, overrides: Overrides) -> list[ValueColumn]:
    """The column split into the stations that have a unit of their own, and the rest."""
    pieces, rest = [], column.values
    for (variable, station), unit in overrides.station_units.items():
        codes = [code for code, name in enumerate(table.stations) if comparable_code(name) == comparable_code(station)]
        if variable == column.variable and codes:
            rows = np.isin(table.codes, codes)
            pieces.append(replace(column, values=np.where(rows, column.values, np.nan), unit=unit))
            rest = np.where(rows, np.nan, rest)
    return pieces if pieces and np.isnan(rest).all() else [replace(column, values=rest), *pieces]
