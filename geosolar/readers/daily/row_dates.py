"""The date of each row of a table, and the rows that have none or share one."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from geosolar.arrays import IntArray
from geosolar.errors import InputError, counted, listing
from geosolar.readers.agencies import open_meteo
from geosolar.readers.agencies.description import Column
from geosolar.readers.daily import date_columns
from geosolar.readers.daily.column_roles import ColumnMatch, ColumnRoles
from geosolar.readers.daily.overrides import Overrides
from geosolar.readers.daily.preamble import DETAIL
from geosolar.readers.daily.value_columns import ValueColumn
from geosolar.readers.tables import cells
from geosolar.readers.tables.dates import Dates
from geosolar.readers.tables.files import Unusable
from geosolar.readers.tables.headers import is_known
from geosolar.readers.tables.table import Table
from geosolar.readers.tables.times import read_times
from geosolar.screening.repeated_dates import row_keys

DATING = frozenset({"date", "month", "day", "doy"})
_FULL_DATE = r"^(\d{4}[-/.]\d\d?[-/.]\d|\d\d?[-/.]\w+[-/.]\d{4}|(19|20)\d\d([01]\d[0-3]\d|-[0-3]\d\d)$)"
_LATE_IN_UTC = r"[T ](1[1-9]|2[0-3]):(00|15|30)(:00(\.0+)?)? ?(Z|UTC|\+00:?00)$"
_UNIX_TIME = r"^([3-9]|1[0-8])\d{8}(\d{3})?(\.0)?$"
"""Seconds or milliseconds, from 1979 to 2030. Later ones would begin like a year."""


def date_candidates(headers: Sequence[str], roles: ColumnRoles) -> list[str]:
    """Where dates may hide in records whose headers name none, as the index of a saved frame does."""
    if DATING & set(roles.matches) or roles.format or not roles.variables:
        return []
    return [header for header in headers if header not in roles.headers.values()][:4]


def with_dates_found(table: Table, roles: ColumnRoles) -> ColumnRoles:
    """A list with one row for each station may have a date too, and stays a list."""
    station = roles.headers.get("station") or roles.headers.get("name")
    for header in date_candidates(list(table.frame), roles):
        texts = cells.distinct(table.frame[header].head(200))[1][:-1]
        if len(texts) and cells.matches(texts, f"{_FULL_DATE}|{_UNIX_TIME}").mean() > 0.9:
            if station and table.frame[station].is_unique:
                break
            return replace(roles, matches=roles.matches | {"date": ColumnMatch(header, Column("date"))})
    return roles


def with_unix_times_read(table: Table, roles: ColumnRoles, overrides: Overrides, notes: list[str]) -> Table:
    header = roles.headers.get("date")
    if header is None or roles.format or overrides.date:
        return table
    texts = cells.distinct(table.frame[header].head(200))[1][:-1]
    if not len(texts) or not cells.matches(texts, _UNIX_TIME).all():
        return table
    times = read_times(replace(table, frame=pd.DataFrame({header: table.numbers(header)})), {"date": header}, None)
    stamps = pd.to_datetime(times.seconds, unit="s", utc=times.zoned)
    if stamps.normalize().nunique() == stamps.nunique() and (late := np.asarray(stamps.hour > 12)).any():
        problem = "is a Unix time that could be the start of the next day in local time"
        raise table.cell_error(header, late, problem, "Write the days as dates")
    notes += [f'"{header}" was read as Unix time, in UTC.'] * times.zoned
    return replace(table, frame=table.frame.assign(**{header: stamps}))


def local_days(table: Table, roles: ColumnRoles, dates: Dates, overrides: Overrides, notes: list[str]) -> Dates:
    """East of Greenwich, a day that is dated by its first moment in UTC has the date of the day before."""
    header = roles.headers.get("date")
    if header is None or roles.format or dates.monthly.any() or overrides.stamp == "end":
        return dates
    first = str(table.frame[header].iloc[0])
    if not re.search(_LATE_IN_UTC, first):
        return dates
    if overrides.stamp is None and not any(map(open_meteo.OWN_HEADER.match, table.headers)):
        notes.append(
            f'times such as "{first}" were read as days of that date. If they are local midnight, and so start the '
            "next day, add --unit stamp=start."
        )
        return dates
    notes.append(f'times such as "{first}" were read as local midnight, which starts the next day.')
    codes, texts = cells.distinct(table.frame[header].astype(str))
    return replace(dates, days=dates.days + cells.matches(texts, _LATE_IN_UTC)[codes].astype("timedelta64[D]"))


def without_false_day(table: Table, roles: ColumnRoles, overrides: Overrides, notes: list[str]) -> ColumnRoles:
    """With one row for each station, year and month, a column of days dates something else, such as an extreme."""
    headers = roles.headers
    days = [role for role in ("day", "doy", "date") if role in headers and role not in overrides.columns]
    if not days or "month" not in headers or roles.format or overrides.date not in (None, "monthly"):
        return roles
    # A few days picked from different months are still days, unless their column stands far from the month's.
    apart = min(table.headers.index(headers[role]) for role in days) - table.headers.index(headers["month"]) > 2
    if "date" in headers and not (apart and "year" in headers):
        return roles
    place = [headers[role] for role in ("station", "name", "lon", "lat") if role in headers]
    keys = place + [headers[role] for role in ("year", "month") if role in headers]
    if any(rows[keys].ffill().duplicated().mean() > 0.05 for rows in (table.frame.head(400), table.frame)):
        return roles
    places = len(table.frame[place].ffill().drop_duplicates()) if place else 1
    if len(table.frame) < places * (2 if apart and days == ["day"] else 6):
        return roles
    if overrides.date is None:
        notes.append(
            f'there is one row a month, so the rows were read as months, and "{headers[days[0]]}" was not read. '
            "If they are days, add --unit date=daily."
        )
    return roles.without(*days)


def table_dates(table: Table, roles: ColumnRoles, overrides: Overrides, find_months: bool) -> Dates | None:
    format, style = roles.format, overrides.date
    if format and "date" in roles.matches and style is None:
        # The agencies that write dots all put the day first.
        dotted = re.match(r"\s*\d\d\.\d\d\.\d{4}", str(table.frame[roles.headers["date"]].iloc[0]))
        style = "dmy" if dotted else None
    dates = date_columns.read_date_columns(table, roles.headers, style)
    if dates is None:
        return None
    marked = next((header for header in table.frame if header.lower() == "monthly"), None)
    if marked is not None and (monthly := date_columns.marked_months(dates, table.frame[marked])):
        return monthly
    if format and format.monthly:
        return date_columns.with_months_found(dates, "monthly")
    return (
        date_columns.with_months_found(dates, overrides.date) if find_months or overrides.date == "monthly" else dates
    )


def dated_rows(table: Table, roles: ColumnRoles, overrides: Overrides, notes: list[str]) -> tuple[Table, Dates]:
    table = _without_whole_years(table, roles, notes)
    dates = table_dates(table, roles, overrides, find_months=True)
    if dates is None:
        raise Unusable(
            f"{table.name} has no column of dates. Its columns are {listing(table.headers, 20)}. "
            "Name it with --column date=HEADER, or name year, month and day, or year and doy."
        )
    notes += dates.notes
    if (header := roles.headers.get("date")) and not (roles.format or overrides.columns or is_known(header)):
        notes.append(f'"{header}" was read as the dates; --column date=HEADER chooses another.')
    if (match := roles.matches.get("date")) and match.rivals:
        notes.append(f'"{match.header}" was used, not "{match.rivals[0]}"; --column date=HEADER chooses.')
    undated = np.isnat(dates.days)
    if overrides.date != "daily" and _are_dekads(dates.days[~undated & ~dates.monthly][:5000]):
        notes.append(
            "the rows are ten days apart, but each was read as one day, so ten-day totals are misread. "
            "Give daily or monthly values; if these are single days, add --unit date=daily."
        )
    if not undated.any():
        return table, dates
    first = table.place(int(undated.argmax()))
    if undated.mean() > 0.5:
        refusal = Unusable if undated.all() else InputError  # a text of notes may look like a table
        raise refusal(f"{first} has no date, like most rows. Fill them in, or add --column date=HEADER.")
    _refuse_second_table(table, roles, np.flatnonzero(undated)[:200])
    rows = counted(int(undated.sum()), "row")
    notes.append(f"{rows} without a date, from {first.removeprefix(table.name + ', ')} on, could not be read.")
    return table.rows(~undated), replace(dates, days=dates.days[~undated], monthly=dates.monthly[~undated])


def _without_whole_years(table: Table, roles: ColumnRoles, notes: list[str]) -> Table:
    header = roles.headers.get("date") or roles.headers.get("month")
    if not (header and roles.format and roles.format.whole_year):
        return table
    codes, texts = cells.distinct(table.frame[header])
    years = cells.matches(texts, f"^{roles.format.whole_year}$")[codes]
    if years.all() or not years.any():
        return table
    notes.append(f"month 13 is the whole year, and was not read ({counted(int(years.sum()), 'row')}).")
    return table.rows(~years)


def _are_dekads(days: np.ndarray) -> bool:
    steps = np.diff(np.unique(days)).astype(int)
    return len(steps) >= 5 and bool(((steps >= 8) & (steps <= 11)).mean() > 0.8)


def _refuse_second_table(table: Table, roles: ColumnRoles, undated: IntArray) -> None:
    """Under another header, or another station's title, the rows would be misread."""
    has_stations = bool({"station", "name"} & set(roles.matches))
    for row, values in zip(undated, table.frame.iloc[undated].itertuples(index=False), strict=True):
        texts = {header: cell for header, cell in zip(table.frame, values, strict=True) if isinstance(cell, str)}
        renamed = any(header.lower() != cell.lower() for header, cell in texts.items())
        is_header = renamed and sum(map(is_known, texts.values())) >= 2
        if is_header or (not has_stations and any(map(DETAIL.match, texts.values()))):
            raise InputError(
                f'{table.place(row)}: another table seems to begin here ("{" ".join(texts.values())[:40]}"). '
                "Put each in a file or sheet of its own, or all under one header with a station column."
            )


def require_one_row_a_date(table: Table, roles: ColumnRoles, codes: IntArray, dates: Dates) -> None:
    keys = row_keys(codes[:5000], dates.days[:5000], dates.monthly[:5000])
    rows_a_date = len(keys) / len(np.unique(keys))
    if "hour" in roles.matches and rows_a_date > 1.5 and dates.monthly.all():
        raise Unusable(f"{table.name} has hours but no days. Give days or months, or add --column day=HEADER.")
    if rows_a_date > 2.5 and dates.monthly.all():
        raise InputError(
            f"{table.name} has several rows for each station and month. Its columns are {listing(table.headers, 20)}. "
            "Name the one that tells them apart: --column day=HEADER, year=HEADER or station=HEADER."
        )


def require_one_station(table: Table, dates: Dates, value_columns: Sequence[ValueColumn]) -> None:
    """For a table without a station column: most dates with several values are several stations."""
    for column in value_columns[:1]:
        rows = pd.DataFrame({"date": dates.days.view(np.int64), "value": column.values}).dropna().drop_duplicates()
        if len(rows) > 20 and rows["date"].duplicated(keep=False).mean() > 0.5:
            raise InputError(
                f"{table.name} has several values for most dates, but no station column. Its columns are "
                f"{listing(table.headers, 20)}. Name it with --column station=HEADER, or give each station a file. "
                "If the rows are times of day, add --column hour=HEADER."
            )
