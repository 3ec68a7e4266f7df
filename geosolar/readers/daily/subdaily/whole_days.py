"""Tables with several rows a day, made into tables of days. docs/weather-files.md states the rules."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from geosolar.arrays import FloatArray
from geosolar.errors import InputError, counted, listing
from geosolar.readers.daily.conversion import RESERVE
from geosolar.readers.daily.overrides import Overrides
from geosolar.readers.daily.record_tables import RecordTable
from geosolar.readers.daily.station_lists import Place, comparable_code
from geosolar.readers.daily.subdaily import step_units, step_values
from geosolar.readers.daily.subdaily.row_times import RowTimes
from geosolar.readers.daily.subdaily.step_values import HOUR_S, LONGEST_STEP_S, Steps
from geosolar.readers.daily.value_columns import UnreadableColumn, ValueColumn, in_tidy_unit, reporting_unreadable
from geosolar.readers.tables.dates import Dates
from geosolar.readers.tables.headers import variables_allowed, variables_suggested
from geosolar.sky.timeline import DAY_S
from geosolar.variables import COLUMNS, ESSENTIAL, SUMS, within_limits

_FAR_H = 3
"""A clock that is this far from the sun's does not end the days."""
_LIGHT = ("radiation", "sunshine", "satellite")
_EXTREMES = {"tmin": "min", "tmax": "max"}


@dataclass
class _Account:
    """What was done to one table, for the user."""

    name: str
    notes: list[str]
    units: dict[tuple[str, str], None] = field(default_factory=dict)
    methods: dict[str, dict[str, None]] = field(default_factory=dict)
    """The variables by what a day's value is."""
    incomplete: Counter[str] = field(default_factory=Counter)
    filled: Counter[str] = field(default_factory=Counter)
    impossible: Counter[str] = field(default_factory=Counter)
    steps_s: list[float] = field(default_factory=list)
    bounds: dict[str, None] = field(default_factory=dict)


def make_days(tables: Sequence[RecordTable], places: Mapping[str, Place], overrides: Overrides) -> list[RecordTable]:
    """Fill the `tidy` of each table that has `times`, and return all tables that still have rows.

    A day may begin in one file and end in the next, so files of one layout go into the first, and the rest are emptied.
    """
    alike: dict[object, list[RecordTable]] = {}
    for table in tables:
        if table.times and _is_needless(table, tables):
            table.codes, table.value_columns, table.notes = table.codes[:0], [], []
        elif table.times:
            columns = tuple((each.variable, each.match.header, each.unit) for each in table.value_columns)
            alike.setdefault((tuple(table.stations), columns, table.times.stamp), []).append(table)
            table.notes += [] if overrides.is_off("radiation") else _unread_light(table, table.times)
    for first, *others in alike.values():
        _append(first, others)
        _make_days(first, places, overrides)
        for table in others:
            table.units, table.notes = first.units, first.notes
            table.codes, table.value_columns = table.codes[:0], []
    kept = [table for table in tables if len(table.codes)]
    if not kept:
        raise InputError(f"{tables[0].name} gives no whole day: {' Also, '.join(dict.fromkeys(tables[0].notes))}")
    return kept


def _unread_light(table: RecordTable, times: RowTimes) -> list[str]:
    """A note on the columns whose names tell nothing, but whose values rise and set with the sun."""
    sample, lacking = table.sample, [each for each in ("radiation", "sunshine") if each not in table.roles.matches]
    lit = [
        header
        for header, values in sample.numbers.items()
        if not variables_suggested(header, unit := sample.units.get(header, ""))
        and "radiation" in lacking
        and set(lacking) & set(variables_allowed(header, unit))
        and step_values.follows_the_sun(times.seconds[sample.rows], values)
    ]
    mend = f"If one is {' or '.join(lacking)}, name it, as in --column radiation=HEADER."
    return [f"not read, though the values follow the sun: {listing(lit)}. {mend}"] if lit else []


def _is_needless(table: RecordTable, tables: Sequence[RecordTable]) -> bool:
    """Whether it came with its agency's daily values of the same stations, variables and period."""
    daily = [each for each in tables if each.agency == table.agency and not each.times] if table.agency else []
    daily = [each for each in daily if set(table.stations) <= set(each.stations) and not each.dates.monthly.any()]
    for variable in table.roles.variables:
        days = [each.dates.days for each in daily if variable in each.roles.variables]
        if not days or table.dates.days.min() < min(map(np.min, days)):
            return False
        if table.dates.days.max() > max(map(np.max, days)) + np.timedelta64(1, "D"):
            return False
    return True


def _append(first: RecordTable, others: Sequence[RecordTable]) -> None:
    assert first.times
    tables = [first, *others]
    first.times = replace(first.times, seconds=np.concatenate([each.times.seconds for each in tables if each.times]))
    first.codes = np.concatenate([each.codes for each in tables])
    first.notes = [note for each in tables for note in each.notes]
    for place, column in enumerate(first.value_columns):
        column.values = np.concatenate([each.value_columns[place].values for each in tables])


def _make_days(table: RecordTable, places: Mapping[str, Place], overrides: Overrides) -> None:
    assert table.times
    account, frames = _Account(table.name, table.notes), {}
    order = np.lexsort((table.times.seconds, table.codes))
    for rows in np.split(order, np.flatnonzero(np.diff(table.codes[order])) + 1):
        station = table.stations[code := int(table.codes[rows[0]])]
        own = {name: unit for (name, at), unit in overrides.station_units.items() if _is_same(at, station)}
        columns = [
            replace(each, values=each.values[rows], unit=own.get(each.variable, each.unit))
            for each in table.value_columns
        ]
        times = replace(table.times, seconds=table.times.seconds[rows])
        frames[code] = _days_of_station(times, columns, places[station], account)
    days = pd.concat(frames).dropna(how="all")
    codes, numbers = (days.index.get_level_values(level).to_numpy(dtype=np.int64) for level in (0, 1))
    sampled = table.sample.rows
    wanted = table.codes[sampled] * 2.0**20 + table.times.seconds[sampled] // DAY_S
    table.sample = replace(
        table.sample, rows=np.searchsorted(codes * 2.0**20 + numbers, wanted).clip(max=len(days) - 1)
    )
    table.codes = codes.astype(np.int32)
    table.dates = Dates(numbers.astype("datetime64[D]"), np.zeros(len(days), dtype=bool))
    table.tidy = {COLUMNS[str(variable)]: values.to_numpy(dtype=float).round(6) for variable, values in days.items()}
    heights = [each.match.spec.height_m for each in table.value_columns if each.variable == "wind"]
    heights += pd.to_numeric(table.others.get("wind_height_m", pd.Series()), errors="coerce").dropna().tolist()[:1]
    if "wind_ms" in table.tidy and (height := next(filter(None, heights), None)):
        table.tidy["wind_height_m"] = np.where(np.isnan(table.tidy["wind_ms"]), np.nan, height)
    table.value_columns, table.others, table.units = [], {}, list(account.units)
    table.notes += _summary(account)


def _is_same(one: str, other: str) -> bool:
    return comparable_code(one) == comparable_code(other)


def _days_of_station(times: RowTimes, columns: Sequence[ValueColumn], place: Place, account: _Account) -> pd.DataFrame:
    """By the day's number, a column for each variable."""
    apart = np.diff(times.seconds)
    step_s = float(np.median(apart[apart > 0])) if (apart > 0).any() else DAY_S
    at_end = times.stamp == "end" or (not times.stamp and _runs_to_midnight(times.seconds, step_s))
    ahead_h = _sun_ahead_h(times, columns, place.lon, step_s / 2 if at_end else -step_s / 2)
    account.steps_s.append(step_s)
    # A time that ends its interval at midnight belongs to the day before.
    seconds = times.seconds - 0.5 * at_end
    days = {}
    for column in columns:
        steps = _steps(seconds, column, account)
        with reporting_unreadable(account.name, column.match.header, column.variable in ESSENTIAL, account.notes):
            if len(steps.values):
                shifted = Steps(steps.seconds + ahead_h * HOUR_S, steps.values)
                may_be_daily = not times.has_only_steps and column.match.spec.role != "temperature"
                is_daily = may_be_daily and step_values.has_one_value_a_day(steps)
                if not is_daily:
                    account.bounds[_bounds_text(times, ahead_h, at_end, place)] = None
                values = _as_given(column, steps, account) if is_daily else _of_steps(column, shifted, place, account)
                account.incomplete[column.variable] += int(values.isna().sum())
                days[column.variable] = values
    return pd.DataFrame(days).sort_index()


def _runs_to_midnight(seconds: FloatArray, step_s: float) -> bool:
    """A record of whole days whose times end their intervals runs from one step after a midnight to a midnight."""
    return bool(seconds[0] % DAY_S == step_s <= LONGEST_STEP_S and seconds[-1] % DAY_S == 0)


def _sun_ahead_h(times: RowTimes, columns: Sequence[ValueColumn], lon: float, late_s: float) -> int:
    """Solar time minus the clock's, if they are far apart: by zone and longitude, or else by the hours of daylight."""
    ahead = lon / 15 - (times.utc_offset_h or 0)
    if times.utc_offset_h is None or np.isnan(lon):
        light = next((each.values for each in columns if each.variable in _LIGHT and (each.values > 0).any()), None)
        if light is None or np.ptp(times.seconds) < 0.9 * DAY_S:
            return 0
        lit = (light > 0) & (light <= np.nanquantile(light[light > 0], 0.99, method="higher"))
        moments = times.seconds[lit] - late_s
        noon = step_values.daylight_centre(moments, light[lit])
        if abs(noon) < 0.3 or len(np.unique(moments // DAY_S)) > 0.6 * lit.sum():  # no day's course to be seen
            return 0
        seen = -np.angle(noon) * 12 / np.pi
        ahead = seen + 24 * round((ahead - seen) / 24) if abs(seen) > 9 and not np.isnan(lon) else seen
    elif abs(ahead) > 18:  # a zone beyond the date line
        return 0
    return round(ahead) if abs(ahead) >= _FAR_H else 0


def _bounds_text(times: RowTimes, ahead_h: int, at_end: bool, place: Place) -> str:
    clock = "UTC" if times.utc_offset_h == 0 else "by the table's clock"
    text = f"A day begins at {-ahead_h % 24:02d}:00 {clock}" + ", near solar midnight" * bool(ahead_h)
    if times.utc_offset_h == 0 and not ahead_h and not place.is_known:
        text += " (with a position far from Greenwich it would begin at solar midnight)"
    if at_end or times.stamp:
        return f"{text}, and a time marks the {'end' if at_end else 'start'} of its interval."
    return f"{text}; if a time marks the end of its interval, add --unit stamp=end."


def _steps(seconds: FloatArray, column: ValueColumn, account: _Account) -> Steps:
    """Each time once. The hour that a clock repeats in autumn gets the mean of its rows."""
    known = ~np.isnan(column.values)
    seconds, values = seconds[known], column.values[known]
    if (np.diff(seconds) > 0).all():
        return Steps(seconds, values)
    rows = pd.Series(values).groupby(seconds)
    differing = int((rows.min() != rows.max()).sum())
    if differing > max(0.2 * rows.ngroups, 12):
        raise InputError(
            f'{account.name} has several values of "{column.match.header}" for the same time. Name the column that '
            "tells them apart, with --column station=HEADER or --column minute=HEADER, or give each station a file."
        )
    if differing:
        account.notes.append(f"at {counted(differing, 'time')} there are several values, and their mean was taken.")
    means = rows.mean()
    return Steps(means.index.to_numpy(), means.to_numpy())


def _as_given(column: ValueColumn, steps: Steps, account: _Account) -> pd.Series:
    lowest, highest = steps.by_day("min"), steps.by_day("max")
    tidy = in_tidy_unit(replace(column, values=highest.where(lowest == highest).to_numpy()), None, account.notes)
    assert tidy.unit
    if tidy.unit.relative:
        raise UnreadableColumn(f"{tidy.unit.name} of a whole day is read only from a table with one row a day.")
    account.units[column.variable, tidy.unit.name] = None
    account.methods.setdefault("the day's one value", {})[column.variable] = None
    return pd.Series(tidy.values, highest.index)


def _of_steps(column: ValueColumn, steps: Steps, place: Place, account: _Account) -> pd.Series:
    variable, is_coarse = column.variable, bool((steps.step_s > LONGEST_STEP_S).all())
    if variable in SUMS:
        return _of_sums(column, steps, place, account, is_coarse)
    is_reading = column.match.spec.role == "temperature"
    if is_reading and is_coarse:
        raise UnreadableColumn("readings that are over 3 hours apart miss the day's lowest and highest temperature.")
    tidy = in_tidy_unit(replace(column, values=steps.values), None, account.notes)
    assert tidy.unit
    account.units[variable, tidy.unit.name] = None
    steps = _possible(steps, within_limits(COLUMNS[variable], tidy.values), variable, account)
    how = _EXTREMES.get(variable, "mean")
    method = "means" if how == "mean" else "the extremes of the readings" if is_reading else "extremes"
    account.methods.setdefault(method, {})[variable] = None
    values = steps.of_readings(how, all_day=variable != "cloud")
    return values.where(steps.step_s <= LONGEST_STEP_S) if is_reading else values


def _of_sums(column: ValueColumn, steps: Steps, place: Place, account: _Account, is_coarse: bool) -> pd.Series:
    variable = column.variable
    if not (column.unit and step_units.is_rate(column.unit)) and step_values.are_running_totals(steps):
        account.notes.append(f'"{column.match.header}" only grows until it is reset, and was read as a running total.')
        steps = step_values.increments(steps)
    unit = step_units.step_unit(column, column.unit, steps, place.lat, account.notes)
    is_rate = step_units.is_rate(unit)
    if is_rate and is_coarse and variable in _LIGHT:
        account.notes.append(f'"{column.match.header}" was not read: {unit.name} over 3 hours apart gives no sum.')
        return pd.Series(dtype=float)
    # Screening's advice on units is for daily values, so it must not know this one by its plain name.
    account.units[variable, unit.name + ("" if is_rate else " a row")] = None
    account.methods.setdefault("sums", {})[variable] = None
    steps = _possible(steps, step_units.in_step_unit(column, steps, unit), variable, account)
    if variable not in _LIGHT or not len(steps.values):
        return steps.total(is_rate)
    totals, filled = steps.daylight_total(is_rate, variable == "sunshine")
    account.filled[variable] += filled
    return totals


def _possible(steps: Steps, values: FloatArray, variable: str, account: _Account) -> Steps:
    wrong = np.isnan(values)
    account.impossible[variable] += int(wrong.sum())
    return Steps(steps.seconds[~wrong], values[~wrong])


def _summary(account: _Account) -> list[str]:
    def counts(by_variable: Counter[str], noun: str) -> str:
        return listing(f"{variable} ({counted(count, noun)})" for variable, count in by_variable.items() if count)

    step_s = float(np.median(account.steps_s))
    rows = f"rows {step_units.duration_text(step_s)} apart" if step_s <= LONGEST_STEP_S else "several rows a day"
    methods = "; ".join(f"{method} for {listing(variables)}" for method, variables in account.methods.items())
    notes = [f"{rows} were made into days: {methods}. {' '.join(list(account.bounds)[:2])}".strip()] if methods else []
    remarks = {
        "values that cannot be were taken for gaps": counts(account.impossible, "row"),
        "short gaps in daylight were filled by the usual course of the day": counts(account.filled, "day"),
        "incomplete days were left blank": counts(account.incomplete, "day"),
    }
    return notes + [f"{remark}: {details}." for remark, details in remarks.items() if details]


def prefer_daily_values(tables: Sequence[RecordTable]) -> None:
    """A day made from rows gives way to the same day in a table of days, or in an earlier table of rows."""
    made = [table for table in tables if table.times]
    earlier = [table for table in tables if not table.times] if made else []
    for table in made:
        sharing = [other for other in earlier if not set(other.stations).isdisjoint(table.stations)]
        given = {name: _has_value(table, name, sharing) for name in COLUMNS.values() if name in table.tidy}
        if count := int(np.any([rows & ~np.isnan(table.tidy[name]) for name, rows in given.items()], axis=0).sum()):
            table.notes.append(
                f"on {counted(count, 'day')}, values that another table gives as well were taken from it."
            )
        for name, rows in given.items():
            table.tidy[name] = np.where(rows, np.nan, table.tidy[name])
        earlier.append(table)


def _has_value(table: RecordTable, name: str, others: Sequence[RecordTable]) -> np.ndarray:
    def keys(each: RecordTable) -> np.ndarray:
        return pd.Index(table.stations).get_indexer(each.stations)[each.codes] * 2**20 + each.dates.days.view(np.int64)

    known = [
        keys(other)[~np.isnan(other.tidy[column]) & ~other.dates.monthly]
        for other in others
        for column in (name, name + RESERVE)
        if column in other.tidy
    ]
    return np.isin(keys(table), np.concatenate(known) if known else [])
