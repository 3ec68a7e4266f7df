"""The parser of dates, for daily records, minute data and options. A whole column decides day or month first."""

import contextlib
import datetime
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from geosolar.arrays import BoolArray, IntArray
from geosolar.errors import InputError
from geosolar.readers.tables import cells
from geosolar.readers.tables.table import Table
from geosolar.readers.tables.vocabulary import MONTH_STARTS
from geosolar.readers.tables.words import ROMAN, month_named
from geosolar.units import fold

ORDERS = ("dmy", "mdy", "ymd")
STYLES = (*ORDERS, "serial", "daily", "monthly")
FIRST_YEAR, LAST_YEAR = 1700, 2200
NO_DATE = np.datetime64("NaT", "D")
SPREADSHEET_EPOCH = np.datetime64("1899-12-30")
SHORT_YEARS = "years of two digits were read as the latest such years that have begun."

_MONTH_STARTS = np.arange(f"{FIRST_YEAR}-01", f"{LAST_YEAR + 1}-02", dtype="datetime64[M]").astype("datetime64[D]")
_TIME = r"(?P<time>[t _,]+\d{1,2}[:h]\d\d.*|[t ]\d{2,6}z?|z|[日일]| ?(?:г|god|r)\.?)?$"
_WEEKDAY = (
    r" ?(\([月火水木金土日월화수목금토일一二三四五六]\)|(周|星期).|,? \(?(mon|tue|wed|thu|fri|sat|sun)[a-z]*\)?)$"
)
_MONTH = r"(?P<m>[\pL\pM]{3,10}|[ivx]{1,4})\.?"
_GAP = r"(?:[-/._年月년월]\s?|\s|\sde\s)"
_DAY_SPELLINGS = (
    rf"^(?P<y>\d{{4}}){_GAP}(?P<m>\d\d?|[\pL\pM]{{3,10}}){_GAP}(?P<d>\d\d?)\.?{_TIME}",
    r"^(?P<y>(?:1[789]|2[01])\d\d)(?P<m>[01]\d)(?P<d>\d\d)(?:\.0+)?(?P<time>\d{2,6}(?::\d\d)?|[t :]\d.*)?$",
    rf"^(?P<first>\d\d?){_GAP}(?P<second>\d\d?){_GAP}(?P<y>\d{{4}}|\d\d)\.?{_TIME}",
    rf"^(?:\pL+,? )?(?P<d>\d\d?)(?:st|nd|rd|th)?{_GAP}?{_MONTH},?{_GAP}?(?P<y>\d{{4}}|\d\d)\.?{_TIME}",
    rf"^(?:\pL+,? )?{_MONTH}{_GAP}(?P<d>\d\d?)(?:st|nd|rd|th)?,?{_GAP}(?P<y>\d{{4}}|\d\d){_TIME}",
)
_SPELLINGS = (
    *_DAY_SPELLINGS,
    r"^(?P<y>(?:1[789]|2[01])\d\d)(?:[-/m_ ]|\.[0 ]??)?(?P<m>\d\d)$",
    r"^(?P<y>\d{4})[年년] ?(?P<m>\d\d?)[月월]$",
    r"^(?P<y>\d{4})[-/m ](?P<m>\d|[\pL\pM]{3,10})$",
    rf"^(?P<m>\d\d?|[\pL\pM]{{3,10}})\.?{_GAP}(?P<y>\d{{4}})\.?$",
    r"^(?P<m>[\pL\pM]{3,10})-(?P<y>\d\d)$",
    r"^(?P<y>(?:1[789]|2[01])\d\d)-?(?P<doy>[0-3]\d\d)$",
    r"^(?P<serial>\d{3,5})(?P<time>[.,]\d+)?$",
    r"^(?P<first>\d\d?)(?P<second>\d\d)(?P<y>\d{4})$",
)
_FIELDS = ("y", "m", "d", "first", "second", "doy", "serial")


@dataclass(frozen=True)
class Dates:
    days: np.ndarray
    """datetime64[D]; the first of the month for a month, NaT for a cell without a digit."""
    monthly: BoolArray
    timed: bool = False
    """Whether some day comes with several times of day."""
    notes: tuple[str, ...] = ()


def month_number(word: str) -> int:
    """1 to 12 from a number, a name or a Roman numeral; 0 if it is none."""
    word = fold(word).rstrip(".")
    if word.isdecimal():
        return int(word[:9])
    if word in ROMAN:
        return ROMAN.index(word) + 1
    begun = (number for number, starts in enumerate(MONTH_STARTS, 1) if word.startswith(tuple(starts.split())))
    return month_named(word) or next(begun, 0)


def calendar_days(year: Any, month: Any, day: Any) -> np.ndarray:
    """NaT where there is no such day."""
    valid = (year >= FIRST_YEAR) & (year <= LAST_YEAR) & (month >= 1) & (month <= 12) & (day >= 1) & (day < 32)
    index = np.where(valid, (year - FIRST_YEAR) * 12 + month - 1, 0).astype(np.int64)
    days = _MONTH_STARTS[index] + np.where(valid, day - 1, 0).astype("timedelta64[D]")
    return np.where(valid & (days < _MONTH_STARTS[index + 1]), days, NO_DATE)


def year_days(year: Any, day_of_year: Any) -> np.ndarray:
    valid = (day_of_year >= 1) & (day_of_year <= 366)
    days = calendar_days(year, 1, 1) + np.where(valid, day_of_year - 1, 0).astype("timedelta64[D]")
    return np.where(valid & (days <= calendar_days(year, 12, 31)), days, NO_DATE)


def packed_days(yyyymmdd: Any) -> np.ndarray:
    return calendar_days(yyyymmdd // 10_000, yyyymmdd // 100 % 100, yyyymmdd % 100)


def full_years(years: Any) -> Any:
    """A year of two digits is the latest such year that has begun."""
    now = datetime.date.today().year
    return np.where((years >= 0) & (years < 100), now - (now - years) % 100, years)


def days_of_period(value: Any, flag: str) -> tuple[np.datetime64, np.datetime64]:
    """The first and the last day of the year, month or day that was given to the option `flag`."""
    text = str(value)[:10] if isinstance(value, datetime.date | np.datetime64) else str(value).strip()
    if found := re.fullmatch(r"(\d{4})(?:[-/.](\d\d?)(?:[-/.](\d\d?))?|(\d\d)(\d\d)?)?(?: 00:00:00)?", text):
        with contextlib.suppress(ValueError):
            period = np.datetime64("-".join(part.zfill(2) for part in found.groups() if part))
            first, after = (period.astype(np.int64) + np.arange(2)).astype(period.dtype).astype("datetime64[D]")
            return first, after - np.timedelta64(1, "D")
    raise InputError(f'{flag} "{value}" is not a year, month or day. Write it as 1991, 1991-04 or 1991-04-15.')


def first_and_last_day(start: Any, end: Any) -> tuple[np.datetime64 | None, np.datetime64 | None]:
    """The days from --start to --end; None for an open end."""
    first = None if start is None else days_of_period(start, "--start")[0]
    last = None if end is None else days_of_period(end, "--end")[1]
    if first is not None and last is not None and first > last:
        raise InputError(f"--start {start} is after --end {end}. Swap them.")
    return first, last


def read_dates(table: Table, header: str, style: str | None = None) -> Dates:
    """One column of dates. `style` is one of STYLES or a pattern such as %d%m%y."""
    column = table.frame[header]
    if isinstance(column.dtype, pd.DatetimeTZDtype):
        column = column.dt.tz_localize(None)
    if pd.api.types.is_datetime64_dtype(column.dtype):
        return _from_stamps(table, header, column.to_numpy())
    codes, texts = cells.distinct(column)
    if style not in STYLES[:4] and "%" not in (style or "") and (days := _plain_days(texts)) is not None:
        return Dates(days[codes], np.zeros(len(codes), dtype=bool))
    texts = pc.utf8_lower(pc.utf8_normalize(texts, "NFKC"))
    is_pattern = "%" in (style or "")
    reader = _DateColumn(table, header, codes, texts if is_pattern else pc.replace_substring_regex(texts, _WEEKDAY, ""))
    if style and is_pattern:
        dates = reader.by_pattern(style)
    else:
        stated = style if style in STYLES[:4] else _order_in(header, table.units.get(header, ""))
        dates = reader.by_spelling(_SPELLINGS, [stated] if stated else ORDERS)
    wrong = np.isnat(dates.days) & cells.matches(texts, r"\d") & ~cells.matches(texts, r"^-99+$|^#div|^[\pL\pM]{4,}:? ")
    if wrong.any():
        raise reader.error(wrong, "is not a date", "Correct it, or give the dates' pattern, as in --unit date=%d%m%y")
    return Dates(dates.days[codes], dates.monthly[codes], dates.timed, dates.notes)


def read_logger_dates(table: Table, header: str, texts: pd.Series, order: str | None) -> Dates:
    """The dates of minute data, from each row's text without its time of day. NaT for a text that is no day.

    A logger writes one spelling throughout, and its days follow one another.
    """
    codes, written = cells.distinct(texts)
    # One date with points has its day first; of several, their sequence can show that the year is.
    dotted = ["dmy"] if len(written) <= 2 else ["dmy", "ymd"]
    orders = [order] if order else dotted if "." in written[0].as_py() else ORDERS
    plain = pc.replace_substring_regex(pc.utf8_lower(written), r"[\s/.,-]+", "-")
    spelling = max(_logger_spellings(orders), key=lambda spelling: cells.matches(plain, spelling).sum())
    dates = _DateColumn(table, header, codes, plain, consecutive=True).by_spelling([spelling], orders)
    return Dates(dates.days[codes], dates.monthly[codes], notes=dates.notes)


def _logger_spellings(orders: Sequence[str]) -> Iterator[str]:
    """The spellings of a day, each with one length of the year, so that a year that is cut short is refused."""
    for spelling in _DAY_SPELLINGS:
        # Unicode's classes of letters are slow to compile, and a station may have a file for each day.
        date = spelling.partition("(?P<time>")[0].replace(r"[\pL\pM]", r"\pL").replace(r"\pL", "[^0-9-]")
        yield from (date.replace(r"\d{4}|\d\d", year) + "$" for year in (r"\d{4}", r"\d\d"))
    if "ymd" in orders:
        yield r"^(?P<y>\d\d)-(?P<m>\d\d?)-(?P<d>\d\d?)$"  # 20/3/5 can only be 5 March 2020


def _plain_days(texts: pa.Array) -> np.ndarray | None:
    """The quick way, for a column wholly of 2020-01-31 or of 20200131."""
    filled = texts[:-1]
    try:
        if pc.all(pc.equal(pc.binary_length(filled), 10)).as_py():
            filled = pc.replace_substring(filled.cast(pa.date32()).cast(pa.string()), "-", "")
        numbers = filled.cast(pa.int64()).to_numpy()
    except pa.ArrowInvalid:
        return None
    days = packed_days(numbers)
    return None if np.isnat(days).any() else np.append(days, NO_DATE)


def _from_stamps(table: Table, header: str, stamps: np.ndarray) -> Dates:
    days = stamps.astype("datetime64[D]")
    wrong = (days < np.datetime64(f"{FIRST_YEAR}-01-01")) | (days > np.datetime64(f"{LAST_YEAR}-12-31"))
    if wrong.any():
        raise table.cell_error(header, wrong, "cannot be right", "Correct it")
    timed = len(np.unique(stamps[:5000])) > 1.5 * len(np.unique(days[:5000]))
    return Dates(days, np.zeros(len(days), dtype=bool), timed)


def _order_in(*texts: str) -> str | None:
    """The order that a header such as "Date (dd/mm/yyyy)" states."""
    text = fold(" ".join(texts))
    orders = {"dmy": r"\b(dd?|tt|jj)\W?mm?\W?[yja]{2}", "mdy": r"\bmm?\W?dd?\W?yy", "ymd": r"\byy+\W?mm\W?dd"}
    return next((order for order, pattern in orders.items() if re.search(pattern, text)), None)


@dataclass(frozen=True)
class _DateColumn:
    """The distinct texts of a column of dates."""

    table: Table
    header: str
    codes: IntArray
    texts: pa.Array
    consecutive: bool = False
    """Whether the days are known to follow one another."""

    def error(self, which: BoolArray, problem: str, mend: str) -> InputError:
        return self.table.cell_error(self.header, which[self.codes], problem, mend)

    def by_pattern(self, pattern: str) -> Dates:
        # No zone is converted, so an offset is cut off: it may change within the column.
        texts = pc.replace_substring_regex(self.texts, r" ?(z|[+-]\d\d:?\d\d)$", "") if "%z" in pattern else self.texts
        try:
            stamps = pd.to_datetime(texts.to_pylist(), format=re.sub(" ?%z$", "", pattern), errors="coerce")
        except (ValueError, re.error) as error:
            raise InputError(f"--unit date={pattern} is not a pattern of dates: {error}.") from error
        year, month, day = (np.asarray(part.fillna(-1)) for part in (stamps.year, stamps.month, stamps.day))
        short = "%y" in pattern
        days = calendar_days(full_years(year % 100) if short else year, month, day)
        return Dates(days, np.full(len(days), not re.search("%[dj]", pattern)), notes=(SHORT_YEARS,) * short)

    def by_spelling(self, spellings: Sequence[str], styles: Sequence[str]) -> Dates:
        """`styles` are the orders of day, month and year to choose from, or "serial"."""
        parts, times = self._fields(spellings)
        notes = [SHORT_YEARS] if ((parts["y"] >= 0) & (parts["y"] < 100)).any() else []
        year, monthly = full_years(parts["y"]), (parts["m"] >= 0) & (parts["d"] < 0)
        days = calendar_days(year, parts["m"], np.where(monthly, 1, parts["d"]))
        if (numbered := parts["doy"] >= 0).any():
            days[numbered] = year_days(year[numbered], parts["doy"][numbered])
        if (unordered := parts["first"] >= 0).any():
            self._refuse_half_converted(parts, unordered)
            days[unordered] = self._ordered(parts, unordered, styles)
        if (serial := parts["serial"] >= 0).any():
            if "serial" not in styles:
                self._check_serials(parts["serial"], serial, np.isnat(days[~serial]).all())
            days[serial] = SPREADSHEET_EPOCH + parts["serial"][serial].astype("timedelta64[D]")
            notes.append(f'"{self.header}" was read as spreadsheet dates, from {days[serial].min()} on.')
        timed = times and (~np.isnat(days)).sum() > 1.5 * len(np.unique(days[~np.isnat(days)]))
        return Dates(days, monthly, bool(timed), tuple(notes))

    def _fields(self, spellings: Sequence[str]) -> tuple[dict[str, IntArray], bool]:
        """The numbers in each text by the first spelling that fits it, -1 for those that it lacks."""
        parts = {name: np.full(len(self.texts), -1) for name in _FIELDS}
        left, times = np.flatnonzero(cells.matches(self.texts, r"\d")), False
        # 2012019 is a year and its day, or the 2nd of January: a spelling that suits the whole column goes first.
        dated = self.texts.take(left)
        common = next((each for each in spellings if cells.matches(dated, each).all()), None)
        for spelling in [common] if common else spellings:
            if not len(left):
                break
            fits = cells.matches(self.texts.take(left), spelling)
            found = pc.extract_regex(self.texts.take(left[fits]), spelling)
            for field, texts in zip(found.type, found.flatten(), strict=True):
                if field.name == "time":
                    times |= len(pc.unique(texts)) > 1
                elif field.name == "m":
                    words = pc.dictionary_encode(texts)
                    numbers = np.array([month_number(word) for word in words.dictionary.to_pylist()], dtype=int)
                    parts["m"][left[fits]] = numbers[words.indices.to_numpy()]
                else:
                    parts[field.name][left[fits]] = texts.cast(pa.int64()).to_numpy()
            left = left[~fits]
        return parts, times

    def _ordered(self, parts: dict[str, IntArray], which: BoolArray, orders: Sequence[str]) -> np.ndarray:
        first, second, last = (parts[name][which] for name in ("first", "second", "y"))
        readings = {
            "dmy": calendar_days(full_years(last), second, first),
            "mdy": calendar_days(full_years(last), first, second),
        }
        if (last < 100).all():
            readings["ymd"] = calendar_days(full_years(first), second, last)
        readings = {order: days for order, days in readings.items() if order in orders} or readings
        if len(readings) == 1:
            return readings.popitem()[1]
        failures = {name: np.isnat(days).sum() for name, days in readings.items()}
        best = [name for name in readings if failures[name] == min(failures.values())]
        if self.consecutive and len(first) > 1:
            # The wrong order turns steps of a day into leaps of a month.
            best = [name for name in best if np.median(np.diff(np.sort(readings[name]).view(np.int64))) <= 1] or best
        elif "ymd" in best and len(best) > 1 and not failures["ymd"] and len(first) > 12:
            # Taking the day for the year scatters a month's rows over thirty years.
            spans = {name: np.ptp(readings[name].astype(np.int64)) for name in best}
            best = [name for name in best if spans[name] <= 2 * min(spans.values())]
        if (first > 12).any() and (second > 12).any() and min(failures.values()):
            odd = which.copy()
            odd[which] = np.isnat(readings[best[0]])
            raise self.error(odd, "is no date in the order of day and month that other rows have", "Correct it")
        if not failures[best[0]] and any((readings[name] != readings[best[0]]).any() for name in best):
            doubtful = which & (parts["first"] != parts["second"])
            flags = " or ".join(f"--unit date={name}" for name in best)
            problem = "could have the day or the month first, and no row of the column tells"
            raise self.error(doubtful if doubtful.any() else which, problem, f"Add {flags}")
        return readings[best[0]]

    def _refuse_half_converted(self, parts: dict[str, IntArray], unordered: BoolArray) -> None:
        """A spreadsheet of the other convention swaps the dates that it can read, and leaves the rest as text."""
        converted = (parts["d"] >= 0) | (parts["serial"] >= 0)
        impossible = np.maximum(parts["first"], parts["second"])[unordered] > 12
        if converted.sum() > 3 and (parts["d"] <= 12).all() and impossible.all() and len(impossible) > 3:
            raise self.error(
                unordered,
                "is text, while the days up to the 12th are dates: a spreadsheet may have swapped their day and month",
                "Import the original again with the right order, or give the original",
            )

    def _check_serials(self, numbers: IntArray, serial: BoolArray, alone: bool) -> None:
        values = numbers[serial]
        if values.max() <= LAST_YEAR or (not alone and values.min() < 10_000):
            raise self.error(serial, "is not a day or a month", "Give full dates, or add --unit date=serial")
        day = values % 1000
        if values.max() > 73_050 or (len(values) > 27 and day[values.argmin()] == 1 and (day <= 366).all()):
            raise self.error(
                serial,
                "could be a spreadsheet date, or a year and a day of the year",
                "Add --unit date=serial or --unit date=%y%j",
            )
