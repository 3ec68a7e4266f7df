"""Columns that were not read, but could hold radiation, sunshine, cloud or weather by their name or their values."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from geosolar.arrays import FloatArray, IntArray
from geosolar.errors import listing
from geosolar.readers.agencies.description import Column
from geosolar.readers.daily.column_roles import ColumnMatch, ColumnRoles
from geosolar.readers.daily.date_columns import days_in_month
from geosolar.readers.daily.overrides import Overrides
from geosolar.readers.tables import cells
from geosolar.readers.tables.dates import Dates
from geosolar.readers.tables.headers import (
    is_code,
    is_other_humidity,
    is_unrelated,
    variables_allowed,
    variables_suggested,
)
from geosolar.readers.tables.table import Table
from geosolar.screening.station_series import TYPICAL_A, TYPICAL_B, correlation
from geosolar.sun.day import SolarDay, solar_dates
from geosolar.variables import COLUMNS, ESSENTIAL, UNITS

_MOST_COLUMNS = 40
"""Of those whose names tell nothing: each costs memory while its table is read."""
_SAMPLE_ROWS = 2000
_FEWEST_VALUES = 5
_DERIVED = "radiation_|relative_sunshine$|distance_|pv_"


@dataclass(frozen=True)
class UnreadColumns:
    """Some rows of a table, with their numbers in the columns that were not read."""

    rows: IntArray
    numbers: dict[str, FloatArray]
    units: Mapping[str, str]
    other_humidity: Sequence[str] = ()
    """The headers of dew points, extremes of humidity and the like."""


def unread_candidates(headers: Sequence[str], units: Mapping[str, str], roles: ColumnRoles) -> list[str]:
    """The columns whose values are worth a look. In an agency's file, those whose name suggests what it lacks."""
    if {"sunshine_source", "step_s"} <= set(headers):  # the days of `geosolar sky`
        return []
    taken = set(roles.to_read(headers))
    if "extraterrestrial_mj" in headers:  # geosolar's own result, with what it derived
        taken |= {header for header in headers if re.match(_DERIVED, header)}
    free = [header for header in headers if header not in taken and not is_unrelated(header)]
    named = {header: found for header in free if (found := variables_suggested(header, units.get(header, "")))}
    if roles.format:
        return [header for header, found in named.items() if set(found) - set(roles.matches)]
    return [*named, *[header for header in free if header not in named][:_MOST_COLUMNS]]


def sample_unread(table: Table, roles: ColumnRoles) -> UnreadColumns:
    """Leaves out the columns of text, of one value, and of quality codes."""
    rows = np.arange(len(table.frame))
    if len(rows) > _SAMPLE_ROWS:
        rows = np.unique(np.random.default_rng(0).integers(len(rows), size=_SAMPLE_ROWS))
    numbers = {}
    for header in unread_candidates(table.headers, table.units, roles):
        if header not in table.frame or table.frame[header].dtype.name == "geometry":
            continue
        column = table.frame[header].iloc[rows]
        codes, texts = cells.distinct(column.map(str) if column.dtype == object else column)  # a cell may hold a list
        # 7:30 hours, "7.5 h" and 7.5* count as numbers.
        plain = [re.sub(r"(?<=\d)(:\d\d|\s*[^\d\s.,:/-][^:/]{0,8})$", "", text) for text in texts.to_pylist()]
        values, bad = cells.parse_numbers(plain, table.decimal)
        values = cells.without_markers(np.where(abs(values) < 1e15, values, np.nan))[codes]
        known = values[~np.isnan(values)]
        varies = len(np.unique(known)) > (len(known) > 2)
        if varies and len(known) > bad[codes].sum() and not (is_code(header) and (known % 1 == 0).all()):
            numbers[header] = values
    unread = [] if roles.format else [header for header in table.headers if header not in roles.headers.values()]
    return UnreadColumns(rows, numbers, table.units, list(filter(is_other_humidity, unread)))


def with_sunshine_found(table: Table, roles: ColumnRoles, overrides: Overrides, notes: list[str]) -> ColumnRoles:
    """Many services call sunshine "Sol" or "SS", but so are radiation, soil and sunset called: the values decide."""
    short = [header for header in table.frame if header.lower() in ("sol", "ss") and not table.units.get(header)]
    if not short or roles.format or "sunshine" in roles.matches or "sunshine" in overrides.columns:
        return roles
    for header, values in sample_unread(table, roles).numbers.items():
        least, low, high = np.nanquantile(values, [0.05, 0.2, 0.9])
        if header in short and 0 <= least < 0.4 * high and low < 11 and 1 < high < 16:
            notes.append(f'"{header}" was read as hours of sunshine. If it is not, add --column sunshine=none.')
            match = ColumnMatch(header, Column("sunshine"), UNITS["sunshine"]["hours"])
            return replace(roles, matches=roles.matches | {"sunshine": match})
    return roles


def with_extremes_found(table: Table, roles: ColumnRoles, overrides: Overrides, notes: list[str]) -> ColumnRoles:
    """Observers' sheets have a bare "Max" and "Min" beside the other weather."""
    bare = {f"t{name}": header for header in table.frame if (name := header.lower().rstrip(".")) in ("min", "max")}
    if len(bare) < 2 or roles.format or not roles.variables or set(bare) & {*roles.matches, *overrides.columns}:
        return roles
    numbers = sample_unread(table, roles).numbers
    if any(map(table.units.get, bare.values())) or not _are_extremes(
        numbers.get(bare["tmin"]), numbers.get(bare["tmax"])
    ):
        return roles
    notes.append(
        f'"{bare["tmin"]}" and "{bare["tmax"]}" were read as temperatures. '
        "If they are not, add --column tmin=none --column tmax=none."
    )
    found = {role: ColumnMatch(header, Column(role), UNITS[role]["c"]) for role, header in bare.items()}
    return replace(roles, matches=roles.matches | found)


def unread_notes(
    sample: UnreadColumns, tidy: Mapping[str, FloatArray], lat: FloatArray, dates: Dates | None, wanted: Collection[str]
) -> list[str]:
    """A note on the columns that could hold a `wanted` variable in rows that lack it, if there are any.

    `tidy` has the variables that were read, by tidy column, and `lat` the latitude; both for the sample's rows.
    """
    gaps = {variable: np.isnan(tidy.get(COLUMNS[variable], lat * np.nan)) for variable in wanted}
    units = {header: sample.units.get(header, "") for header in sample.numbers}
    fitting = {header: list(named) for header in units if (named := variables_suggested(header, units[header]))}
    nameless = {header: values for header, values in sample.numbers.items() if header not in fitting}
    allowed = {header: variables_allowed(header, units[header]) for header in nameless}
    if dates is not None and nameless:
        for header, found in _by_values(nameless, tidy, lat, dates, sample.rows):
            fitting[header] = [variable for variable in found if variable in allowed[header]]
    suspects = {}
    for header, found in fitting.items():
        filled = ~np.isnan(sample.numbers[header])
        if found := [variable for variable in found if variable in gaps and gaps[variable][filled].mean() > 0.2]:
            suspects[header] = found
    notes = []
    if suspects:
        ranked = sorted(suspects, key=lambda header: (suspects[header][0] not in ESSENTIAL, header in nameless))
        cited = listing((f'"{header}" (could be {" or ".join(suspects[header])})' for header in ranked), 12)
        flag = f"{suspects[ranked[0]][0]}={ranked[0]}"
        flag = flag if re.fullmatch(r"[\w=.-]+", flag) else f'"{flag}"'
        notes.append(f"not read: {cited}. To read a column, name it, as in --column {flag}.")
    unexplained = {variable for variable in gaps if gaps[variable].all()}.difference(*suspects.values())
    if sample.other_humidity and "humidity" in unexplained:
        notes.append(
            f"not read: {listing(sample.other_humidity)}. Only the day's mean relative humidity is read, and without "
            "it evapotranspiration takes tmin as the dew point. Work it out, and add it as a column humidity_percent."
        )
    rest = [header for header in nameless if header not in suspects and set(ESSENTIAL) & set(allowed[header])]
    if rest and unexplained.issuperset(ESSENTIAL):
        notes.append(
            f"no column was recognised as radiation, sunshine or cloud. If one of {listing(rest, 12)} is, "
            "name it, as in --column radiation=HEADER."
        )
    return notes


def _by_values(
    columns: Mapping[str, FloatArray], tidy: Mapping[str, FloatArray], lat: FloatArray, dates: Dates, rows: IntArray
) -> Iterator[tuple[str, list[str]]]:
    days, monthly = dates.days[rows], dates.monthly[rows]
    # Without a position, each of these latitudes is tried.
    lats = [lat] if np.isfinite(lat).any() else [np.full(len(lat), each) for each in (-40, -15, 15, 40, 55)]
    has_months = bool(monthly.any())
    suns = [solar_dates(each, days, monthly=monthly) for each in lats]
    for header, values in columns.items():
        per_day = [values, values / days_in_month(days)] if has_months else [values]
        found = [
            variable
            for variable in ESSENTIAL
            if any(_follows_sky(variable, each, tidy, sun, has_months) for sun in suns for each in per_day)
        ]
        yield header, found + _weather_like(values, columns, tidy)


def _as_relative_sunshine(variable: str, values: FloatArray, sun: SolarDay) -> FloatArray:
    """From a variable in its tidy unit. Days near the polar night tell nothing."""
    if variable == "cloud":
        return 1 - values
    most = sun.daylength_h if variable == "sunshine" else sun.extraterrestrial_mj
    share = values / np.where(sun.daylength_h > 4, most, np.nan)
    return share if variable == "sunshine" else (share - TYPICAL_A) / TYPICAL_B


def _follows_sky(
    variable: str, values: FloatArray, tidy: Mapping[str, FloatArray], sun: SolarDay, monthly: bool
) -> bool:
    """Whether, in some unit, the values stay between an overcast and a clear sky, and agree with what was read."""
    if np.nanquantile(values, 0.05) < 0:
        return False
    read = (_as_relative_sunshine(each, tidy[COLUMNS[each]], sun) for each in ESSENTIAL if COLUMNS[each] in tidy)
    reference = next((each for each in read if np.isfinite(each + values).sum() >= _FEWEST_VALUES), None)
    for factor, relative in {(float(unit.factor), unit.relative) for unit in UNITS[variable].values()}:
        share = _as_relative_sunshine(variable, values * factor * (sun.daylength_h if relative else 1), sun)
        known = np.isfinite(share if reference is None else share + reference)
        if known.sum() < _FEWEST_VALUES:
            continue
        dullest, clearest = np.quantile(share[known], [0.05, 0.95])
        if dullest < (-0.15 if variable == "cloud" else -0.4) or clearest > (1.2 if variable == "radiation" else 1.03):
            continue
        if reference is not None:
            # In a sunny climate there is little to correlate, and a close match must do.
            misfit = np.sqrt(np.mean((share - reference)[known] ** 2))
            tolerance = 0.3 if known.sum() >= 30 else 0.4
            if misfit < 0.1 or (misfit < tolerance and correlation(share[known], reference[known]) > 0.55):
                return True
        elif variable == "cloud":
            # Oktas or tenths; per cent would pass for humidity.
            if clearest - dullest >= 0.6 and (values[known] % 1 == 0).all():
                return True
        elif not relative and clearest > (0.5 if monthly else 0.65):
            varies = clearest - dullest > (0.1 if monthly else 0.3)
            if varies and (known.sum() < 30 or _has_clear_sky_limit(share[known], sun.extraterrestrial_mj[known])):
                return True
    return False


def _has_clear_sky_limit(share: FloatArray, extraterrestrial_mj: FloatArray) -> bool:
    """Clear days crowd under a limit that holds in every season, and dull days lie far below it."""
    dull, bright, clear = np.quantile(share, [0.02, 0.85, 0.98])
    by_season = [np.quantile(each, 0.95) for each in np.array_split(share[np.argsort(extraterrestrial_mj)], 3)]
    return bool(clear - bright < 0.3 * (clear - dull) and np.ptp(by_season) < 0.35)


def _weather_like(values: FloatArray, others: Mapping[str, FloatArray], tidy: Mapping[str, FloatArray]) -> list[str]:
    """Wind has no shape of its own, and is told by its name or unit only."""
    known = values[~np.isnan(values)]
    if len(known) < _FEWEST_VALUES:
        return []
    low, median, high = np.quantile(known, [0.02, 0.5, 0.98])
    whole = (known % 1 == 0).all()
    fits = {
        "tmin": any(_are_extremes(values, each) for each in (tidy.get("tmax_c"), *others.values())),
        "tmax": any(_are_extremes(each, values) for each in (tidy.get("tmin_c"), *others.values())),
        "precipitation": low == 0 and (known == 0).mean() > 0.2 and median < known.mean() / 2 and high > 1 + 9 * whole,
        "humidity": low > 5 and median > 40 and 65 < high <= 100 and high - low > 10,
    }
    return [variable for variable, fit in fits.items() if fit]


def _are_extremes(tmin: FloatArray | None, tmax: FloatArray | None) -> bool:
    """Whether two columns rise and fall together, a daily range of temperature in °C apart."""
    if tmin is None or tmax is None or (known := np.isfinite(tmin + tmax)).sum() < _FEWEST_VALUES:
        return False
    tmin, tmax = tmin[known], tmax[known]
    least, usual = np.quantile(tmax - tmin, [0.02, 0.5])
    together = len(tmin) < 60 or correlation(tmin, tmax) > 0.3
    return bool(least > 0 and 4 < usual < 22 and np.quantile(tmax, 0.98) < 52 and (tmin == 0).mean() < 0.1 and together)
