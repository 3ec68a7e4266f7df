"""Dates whose columns have no known name, or whose year and month stand outside the table."""

import itertools
import re
from dataclasses import replace

import numpy as np

from geosolar.readers.daily.column_roles import assign_roles
from geosolar.readers.daily.layouts import refusals, row_labels, wide_rows
from geosolar.readers.daily.layouts.surroundings import Surroundings
from geosolar.readers.tables import cells
from geosolar.readers.tables.dates import calendar_days
from geosolar.readers.tables.period_headers import months_in
from geosolar.readers.tables.table import Table
from geosolar.readers.tables.titles import periods_in
from geosolar.variables import COLUMNS

_FULL_DATE = r"^(\d{4}[-/.]\d\d?($|[-/.]\d)|\d\d?[-/.]\w+[-/.]\d{4}|(19|20)\d\d[01]\d[0-3]\d$)"
_FULL_DATE += r"|^(\d\d?\.? \pL+|\pL+\.? \d\d?),? \d{4}$"
_DAY_AND_MONTH = re.compile(r"(\d\d?|[^\W\d]{3,10})(?:[-./ 月월]+|(?<=\d)(?=\D))(\d\d?|[^\W\d]{3,10})[.日일]?")
_PARTS = ("year", "month", "day")
_SAMPLE_ROWS = 400
_MOST_STACKED_ROWS = 100_000


def renamed(table: Table, old: str, new: str) -> Table:
    if new in table.headers:
        return table
    headers = tuple(new if header == old else header for header in table.headers)
    return replace(table, frame=table.frame.rename(columns={old: new}), headers=headers)


def with_dating_named(around: Surroundings, table: Table) -> Table:
    """For rows that no header dates. The first column may have no name, or that of the stations beside it."""
    first = next((header for header in table.headers if header in table.frame), table.headers[0])
    if first in table.frame and first not in around.overrides.columns.values():
        texts = cells.distinct(table.frame[first].head(200))[1][:-1]
        if cells.matches(texts, _FULL_DATE).sum() > max(0.9 * len(texts) - 4, len(texts) / 2):
            return renamed(table, first, "date")
    if (by_parts := with_parts_named(around, table)) is not table:
        return by_parts
    return renamed(table, first, "month") if row_labels.period_column(table, "month", [first]) else table


def with_parts_named(around: Surroundings, table: Table) -> Table:
    """Neighbouring columns are the year, month and day if they count through the calendar."""
    known = assign_roles(table.headers, table.units, around.overrides).headers
    if {"date", "doy"} & set(known) or set(_PARTS) <= set(known) or any(map(around.overrides.is_off, _PARTS)):
        return table
    sample = replace(table, frame=table.frame.head(_SAMPLE_ROWS))
    leading = [header for header in table.headers[:8] if header in table.frame]
    for count, first in [(size, start) for size in (3, 2) for start in range(len(leading) - size + 1)]:
        parts = dict(zip(_PARTS, leading[first : first + count], strict=False))
        new = {role: header for role, header in parts.items() if known.get(role) != header}
        if not new or set(new) & set(known) or set(new.values()) & set(known.values()):
            continue
        year, month, *day = (row_labels.numbers_of(sample, header)[0] for header in parts.values())
        dates = calendar_days(year, month, day[0] if day else 1).astype("datetime64[D]" if day else "datetime64[M]")
        if len(dates) >= 12 and (np.diff(dates).astype(np.int64) == 1).mean() > 0.8:
            for role, header in new.items():
                table = renamed(table, header, role)
                around.notes.append(f'"{header}" was read as the {role}; --column {role}=HEADER chooses another.')
            break
    return table


def with_whole_dates(around: Surroundings, table: Table) -> Table:
    """Add the year, and the month, where the rows have only the rest of their dates."""
    roles = assign_roles(table.headers, table.units, around.overrides)
    if not roles.variables:
        return table
    if "date" in roles.headers and not around.overrides.date:
        table = with_days_split(table, roles.headers["date"])
        roles = assign_roles(table.headers, table.units, around.overrides)
    if not {"month", "day", "doy"} & set(roles.headers) and "date" not in around.overrides.columns:
        table = _with_first_column_named(around, with_parts_named(around, table))
    elif "day" not in roles.headers and not table.layout:
        table = with_parts_named(around, table)
    headers = assign_roles(table.headers, table.units, around.overrides).headers
    if "day" in headers and not {"month", "doy", "date"} & set(headers):
        table = _under_months(around, table, headers)
        headers = assign_roles(table.headers, table.units, around.overrides).headers
    is_whole = any(_is_whole(table, headers.get(role)) for role in ("date", "month", "day"))
    if is_whole or not {"month", "day", "doy"} & set(headers):
        return table
    frame = table.frame.copy(deep=False)
    is_day_alone = "day" in headers and not {"month", "doy"} & set(headers)
    needs_month = is_day_alone and not (row_labels.numbers_of(table, headers["day"])[0] > 31).any()
    for role in ["month"] * needs_month + ["year"] * ("year" not in headers):
        if role not in frame and (number := around.period(role)) is not None:
            frame[role] = number
            if role == "year" and "month" in headers:
                texts = list(dict.fromkeys(row_labels.labels_of(table.frame[headers["month"]])))
                named = zip(texts, months_in(texts), strict=True)
                refusals.refuse_split_year(table, [int(text) if text.isdecimal() else month for text, month in named])
    return replace(table, frame=frame, headers=(*table.headers, *(name for name in frame if name not in table.headers)))


def with_days_split(table: Table, header: str, any_year: bool = False) -> Table:
    """With a month and a day for dates such as "1 Jan" or "31/01". A spreadsheet puts these into `any_year`."""
    if header not in table.frame or {"month", "day"} & set(table.headers):
        return table
    column = table.frame[header]
    if any_year and column.dtype.kind == "M" and column.dt.year.nunique() == 1:
        column = column.dt.strftime("%d %b")
    if not any(map(_DAY_AND_MONTH.fullmatch, row_labels.labels_of(column.head(3)))):
        return table
    texts = row_labels.labels_of(column)
    found = [_DAY_AND_MONTH.fullmatch(text) for text in texts]
    pairs = [each.groups() for each in found if each]
    # The day changes more often than the month, which tells them apart, and from a month and its year.
    changes = [sum(one[part] != other[part] for one, other in itertools.pairwise(pairs)) for part in (0, 1)]
    day, month = (1, 2) if changes[0] > changes[1] else (2, 1)
    days = {each[day] for each in found if each}
    if len(pairs) < 0.9 * np.count_nonzero(texts) or not all(map(str.isdecimal, days)):
        return table
    if not 12 < max(map(int, days)) <= 31:
        return table
    frame = table.frame.drop(columns=header)
    frame.insert(0, "day", [each[day] if each else "" for each in found])
    frame.insert(0, "month", [each[month] if each else text for each, text in zip(found, texts, strict=True)])
    headers = ("month", "day", *(each for each in table.headers if each != header))
    return replace(table, frame=frame, headers=headers)


def _under_months(around: Surroundings, table: Table, headers: dict[str, str]) -> Table:
    """A table for each month, one under the other, each with a title such as "March 2020"."""
    if table.layout or len(table.frame) > _MOST_STACKED_ROWS:
        return table
    days = row_labels.labels_of(table.frame[headers["day"]])
    if np.mean([text.isdigit() and len(text) < 3 for text in days]) < 0.7 or all(map(str.isdigit, days)):
        return table
    valued = [header for role, header in headers.items() if role in COLUMNS]
    texts, is_data = wide_rows.headings(table, valued)
    if not any(periods_in(text)[1] for text in texts):
        return table
    labels: wide_rows.Labels = {role: days for role in ("day", "year", "station", "name") if role in headers}
    added = {"month", "year"} - set(labels)
    wide_rows.under_headings(around, texts, is_data, labels, added)
    frame = table.frame.assign(**{role: labels[role] for role in sorted(added & set(labels))})
    return replace(table, frame=frame, headers=(*table.headers, *frame.columns[table.frame.shape[1] :])).rows(is_data)


def _with_first_column_named(around: Surroundings, table: Table) -> Table:
    """Under "Date", or under a name that is not known, may stand bare months or days."""
    headers = assign_roles(table.headers, table.units, around.overrides).headers
    header = headers.get("date", table.headers[0])
    is_taken = "date" not in headers and header in headers.values()
    if "month" in headers or is_taken or header not in table.frame or table.frame[header].dtype.kind == "M":
        return table
    for role in ("month", "day") if len(table.frame) < _SAMPLE_ROWS or "date" not in headers else ():
        if row_labels.period_column(table, role, [header]):
            around.notes.append(f'"{header}" was read as the {role}.')
            return renamed(table, header, role)
    return table


def _is_whole(table: Table, header: str | None) -> bool:
    """Whether the column has dates with their years."""
    if header not in table.frame:
        return False
    texts = cells.distinct(table.frame[header].head(200))[1]
    return bool(cells.matches(texts, r"\d{4}|\d[-/.]\w+[-/.]\d|\pL-\d\d$").any())
