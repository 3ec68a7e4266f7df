"""Which day or month each row is about, from one column or several."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from geosolar.arrays import FloatArray
from geosolar.errors import InputError
from geosolar.readers.tables import cells
from geosolar.readers.tables.dates import (
    FIRST_YEAR,
    SHORT_YEARS,
    Dates,
    calendar_days,
    full_years,
    month_number,
    read_dates,
    year_days,
)
from geosolar.readers.tables.period_headers import months_in
from geosolar.readers.tables.table import Table

CLIMATE_YEAR = 2001
"""The year given to a climatology, which has none."""


def read_date_columns(table: Table, headers: Mapping[str, str], style: str | None) -> Dates | None:
    """`headers` names the columns by role. None if they make no date."""
    for role in ("date", "day", "month"):
        alone = role == "date" or "year" not in headers
        if role in headers and alone and _holds_dates(table.frame[headers[role]], role, headers):
            return read_dates(table, headers[role], style)
    if "month" not in headers and "doy" not in headers and not ("day" in headers and "year" in headers):
        return None
    return _from_parts(table, headers)


def _holds_dates(column: pd.Series, role: str, headers: Mapping[str, str]) -> bool:
    """A "month" column may hold 2020-01, and a "time" column 07:00 beside year, month and day."""
    if role == "date" and not {"month", "doy"} & set(headers):
        return True
    return bool(cells.matches(cells.distinct(column.head(200))[1], r"\d{4}|\d[-/.]\w+[-/.]\d|\pL-\d\d$").any())


def _whole_numbers(table: Table, header: str, months: bool = False) -> FloatArray:
    """NaN for a word such as "Total", which makes its row one without a date."""
    codes, texts = cells.distinct(table.frame[header])
    numbers = cells.parse_numbers(texts, ".")[0].copy()
    words = texts.take(places := np.flatnonzero(np.isnan(numbers))).to_pylist()
    for place, text, named in zip(places, words, months_in(words) if months else [0] * len(words), strict=True):
        counted = re.fullmatch(r"(\d+)[年년日일]", text)
        number = (
            int(counted[1]) if counted else named or (month_number(text) if months and text.lower() != "avg" else 0)
        )
        numbers[place] = number or (-1 if re.search(r"\d", text) else np.nan)
    return np.where((numbers > np.floor(numbers)) | np.isinf(numbers), -1, numbers)[codes]


def common_era(years: FloatArray) -> FloatArray:
    """Thailand counts its years from 543 BC."""
    known = years[~np.isnan(years)]
    return years - 543 if ((known > 2400) & (known < 2650)).all() else years


def _from_parts(table: Table, headers: Mapping[str, str]) -> Dates:
    used = [role for role in ("year", "month", "day") if role in headers]
    if "doy" in headers and used[-2:] != ["month", "day"]:
        used = [role for role in ("year", "doy") if role in headers]
    parts = {role: _whole_numbers(table, headers[role], role == "month") for role in used}
    notes: tuple[str, ...] = ()
    for role in used[:-1]:
        # Merged cells name a year or month only in its first row.
        if (empty := table.frame[headers[role]].isna().to_numpy()).mean() > 0.8 and not empty[0]:
            parts[role] = parts[role][~empty][np.cumsum(~empty) - 1]
            notes += (f'the empty cells of "{headers[role]}" were taken to mean the {role} above them.',)
    if used[-1:] == ["month"] and (annual := (parts["month"] == 13) & (np.roll(parts["month"], 1) == 12)).sum() > 1:
        parts["month"] = np.where(annual, np.nan, parts["month"])
        notes += ("a month 13 after December was taken for the whole year, and so has no date.",)
    blank = np.isnan(sum(parts.values()))
    if "year" in parts:
        year = full_years(parts["year"])
        if (year != parts["year"])[~blank].any():
            notes += (SHORT_YEARS,)
        if (common_era(year) != year)[~blank].any():
            year, notes = common_era(year), (*notes, "the years were read as Buddhist years, 543 ahead of ours.")
    else:
        leap = (parts.get("doy", 0) == 366) | ((parts.get("month", 0) == 2) & (parts.get("day", 0) == 29))
        year = np.full(len(blank), CLIMATE_YEAR - np.any(leap))
        dated = f"the rows were read as a climatology and dated in {year[:1].sum()}"
        notes += (f"there is no year, so {dated}. If they are of one year, add --unit year=NUMBER.",)
    if "month" in parts:
        days = calendar_days(year, parts["month"], parts.get("day", 1))
    else:
        days = year_days(year, parts[used[-1]])
    wrong = np.isnat(days) & ~blank
    if wrong.any() and not _have_no_values(table, wrong, [headers[role] for role in used]):
        row = int(wrong.argmax())
        cited = ", ".join(f"{role} {cells.cell_text(table.frame[headers[role]].iloc[row])}" for role in used)
        mend = "Correct the row or delete it"
        if "year" in parts and (parts["year"][~blank] < FIRST_YEAR).all():
            mend = "If the years are those of another calendar, convert the dates to the Gregorian one"
        raise InputError(f"{table.place(row)}: {cited} is not a date. {mend}.")
    if "month" not in parts and "doy" not in parts and len(days) > 31 and np.nanmax(parts["day"]) <= 31:
        raise InputError(f"{table.name} has a year and a day but no month. Name it: --column month=HEADER.")
    return Dates(days, np.full(len(days), used[-1] == "month"), notes=notes)


def _have_no_values(table: Table, rows: np.ndarray, date_headers: list[str]) -> bool:
    """Tables of 31 days a month have a 30 February with nothing in it."""
    numbers = table.frame.drop(columns=date_headers).select_dtypes("float")[rows].to_numpy()
    return bool(numbers.size and np.isnan(cells.without_markers(numbers.ravel())).all())


def with_months_found(dates: Dates, style: str | None) -> Dates:
    """Spreadsheets and pandas stamp a month with its first, middle or last day."""
    if style == "daily" or dates.monthly.any() or not len(dates.days):
        return dates
    if style != "monthly" and not (_one_day_a_month(dates.days[:400]) and _one_day_a_month(dates.days)):
        return dates
    note = "there is one date a month, so the rows were read as months. If they are days, add --unit date=daily."
    return replace(
        dates,
        days=dates.days.astype("datetime64[M]").astype("datetime64[D]"),
        monthly=np.ones(len(dates.days), dtype=bool),
        notes=dates.notes if style else (*dates.notes, note),
    )


def _one_day_a_month(days: np.ndarray) -> bool:
    index = pd.DatetimeIndex(np.unique(days[~np.isnat(days)]))
    if len(index) < 6 and len(days) != 400:
        return False
    stamped = (index.day == 1).all() or index.is_month_end.all() or index.day.isin([14, 15, 16]).all()
    return bool(stamped and index.to_period("M").is_unique)


def days_in_month(days: np.ndarray) -> FloatArray:
    return pd.DatetimeIndex(days).days_in_month.to_numpy(float)


def marked_months(dates: Dates, marks: pd.Series) -> Dates | None:
    """By a tidy frame's column `monthly`; None if that column holds something else."""
    if marks.dtype == bool:
        monthly = marks.to_numpy()
    else:
        codes, texts = cells.distinct(marks)
        if not cells.matches(texts, "^(?i:true|false|0|1|)$").all():
            return None
        monthly = cells.matches(texts, "^(?i:true|1)$")[codes]
    if not monthly.any():
        return dates
    days = np.where(monthly, dates.days.astype("datetime64[M]").astype("datetime64[D]"), dates.days)
    return replace(dates, days=days, monthly=dates.monthly | monthly)
