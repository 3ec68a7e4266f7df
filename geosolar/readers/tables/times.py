"""The parser of times: timestamps, and times of day beside a date. The dates themselves are read by `dates`."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from geosolar.arrays import BoolArray, FloatArray
from geosolar.errors import InputError, counted, warn
from geosolar.readers.tables import cells, dates
from geosolar.readers.tables.table import Table
from geosolar.sky.timeline import DAY_S, unix_seconds

_CLOCK = (
    r"(?P<hour>\d{1,2})[:.](?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,]\d+)?))?\s*(?P<half>[AaPp])?\.?(?:[Mm]\.?)?"
    r"\s*(?P<utc>Z|UTC|GMT)?\s*(?:(?P<sign>[+-])(?P<zone_hour>\d\d):?(?P<zone_minute>\d\d)?)?"
)
_CLOCK_SPELLINGS = (
    (r"^(\d{4}-?\d\d-?\d\d)[T:_ ]?(\d\d):?(\d\d)(?::?\d\d)?(Z?)$", r"\2:\3\4"),
    (r"^(\d{4}-?\d\d-?\d\d)[T:_ ]?(\d\d)(Z?)$", r"\2:00\3"),
    (r"^(\d\d?)(\d\d) ?(UTC|GMT|Z)$", r"\1:\2Z"),
    (r"^(\d\d?) ?(UTC|GMT|Z|[AaPp][Mm])$", r"\1:00\2"),
    (r"(^|[ T])(\d\d?) ?[h時时시] ?(\d\d)$", r"\1\2:\3"),
    (r"(^|[ T])(\d\d?) ?[h時时시]$", r"\1\2:00"),
    (r"^\d{5}([.,]\d+)$", r"0\1"),  # a spreadsheet's date
    (r"^(\d{5}|\d{8}|\d+[-/.]\w+[-/.]\d+\.?)$", "0"),  # midnight is often left out
)
_SHORT_YEARS = dates.SHORT_YEARS.capitalize()


@dataclass(frozen=True)
class Times:
    """Seconds since 1970, NaN for a blank: in UTC if `zoned`, and else of the logger's clock."""

    seconds: FloatArray
    zoned: bool = False
    offset_s: FloatArray | None = None
    """What was taken off a time of day to make it UTC."""


def read_times(table: Table, headers: dict[str, str], order: str | None) -> Times:
    """`headers` names the column of each part: time alone, or a date or its parts with a time or its parts."""
    if list(headers) == ["date"] or (list(headers) == ["date", "time"] and _repeats_the_hour(table, headers)):
        return _timestamps(table, headers["date"], order)
    if list(headers) == ["time"] or ("time" in headers and has_dates(table.frame[headers["time"]])):
        return _timestamps(table, headers["time"], order)
    if list(headers) == ["year", "doy"]:
        return Times(_from_parts(table, headers) + (table.numbers(headers["doy"]) % 1.0 * DAY_S).round())
    if "date" in headers:
        midnight = _timestamps(table, headers["date"], order, dates_only=True).seconds // DAY_S * DAY_S
    else:
        midnight = _from_parts(table, headers)
    if "time" in headers:
        clock = _time_of_day(table, headers["time"])
        return Times(_carried_down(table, midnight, clock.seconds) + clock.seconds, clock.zoned)
    for part, most, unit_s in (("hour", 24, 3600), ("minute", 60, 60), ("second", 61, 1)):
        if part in headers:
            numbers = table.numbers(headers[part])
            _refuse(table, headers[part], (numbers < 0) | (numbers > most), f"from 0 to {most}")
            midnight = midnight + numbers * unit_s
    return Times(midnight)


def clock_of(table: Table, header: str) -> Times:
    """The seconds since midnight as they are written, from times of day, whole hours, or dates with a time."""
    column = table.frame[header]
    if pd.api.types.is_datetime64_any_dtype(column):
        times = pd.DatetimeIndex(column)
        wall = unix_seconds(times.tz_localize(None))
        return Times(wall % DAY_S, offset_s=wall - unix_seconds(times) if times.tz else None)
    if pd.api.types.is_timedelta64_dtype(column):
        return _time_of_day(table, header)
    codes, texts = cells.distinct(column)
    for written, plain in _CLOCK_SPELLINGS:
        texts = pc.replace_substring_regex(texts, written, plain)
    numbers, bad = cells.parse_numbers(texts, table.decimal)
    texts = pc.replace_substring_regex(texts, "^0$", "0:00")
    if not bad.any() and not (numbers % 1 > 0).any() and not (numbers > 24).any():
        return Times(numbers[codes] * 3600)
    plain_column = texts.take(codes % len(texts)).to_pandas() if bad.any() else numbers[codes]
    clock = _time_of_day(replace(table, frame=pd.DataFrame({header: plain_column})), header)
    return clock if clock.offset_s is None else Times(clock.seconds + clock.offset_s, offset_s=clock.offset_s)


def _repeats_the_hour(table: Table, headers: dict[str, str]) -> bool:
    """A column of whole hours beside dates that have the whole time."""
    hours = table.frame[headers["time"]]
    whole = pd.api.types.is_numeric_dtype(hours) and hours.dropna().isin(range(25)).all()
    return bool(whole) and has_dates(table.frame[headers["date"]])


def _carried_down(table: Table, midnight: FloatArray, clock: FloatArray) -> FloatArray:
    """A sheet may give the date once a day. It holds for the rows below, until their time falls."""
    if not np.isnan(midnight).any():
        return midnight
    stretch = np.cumsum(~np.isnan(midnight) | (np.diff(pd.Series(clock).ffill(), prepend=np.nan) < 0))
    filled = pd.Series(midnight).groupby(stretch).ffill().to_numpy()
    if rows := int(np.count_nonzero(np.isnan(midnight) & ~np.isnan(filled + clock))):
        warn(f"{table.name}: {counted(rows, 'row')} with a time but no date got the date above them.")
    return filled


def has_dates(column: pd.Series) -> bool:
    """Whether times carry their own date, which a date beside them may not share: it may be local, and they UTC."""
    first = column.first_valid_index()
    text = "" if first is None else str(column[first])
    # A spreadsheet gives a bare time of day a date around 1900.
    return re.match(r"(?!1899|190[04])(\d+[-/. ]\w+[-/. ]\d+\W*[ T]\d+:|\d{9})", text) is not None


def _refuse(table: Table, header: str, bad: BoolArray, what: str) -> None:
    if bad.any():
        mend = "Mend or delete the line, or name the right columns with --column time=HEADER and --column date=HEADER"
        raise table.cell_error(header, bad, f"is not {what}", mend)


def _timestamps(table: Table, header: str, order: str | None, dates_only: bool = False) -> Times:
    column = table.frame[header]
    if pd.api.types.is_datetime64_any_dtype(column):
        times = pd.DatetimeIndex(column)
        return Times(unix_seconds(times), times.tz is not None)
    if pd.api.types.is_numeric_dtype(column) or pc.all(pc.ascii_is_decimal(text := cells.as_text(column))).as_py():
        return _from_numbers(table, header, order)
    for kind in (pa.timestamp("us"), pa.timestamp("us", "UTC")):
        try:
            pc.cast(text[:100], kind)
            micro = pc.cast(pc.cast(text, kind), pa.int64()).to_numpy(zero_copy_only=False)
        except pa.ArrowInvalid:
            continue
        return Times(micro / 1e6, kind.tz is not None)
    # 20160601T1230 and 20160601:1230
    text = pc.replace_substring_regex(text, r"^(\d{8})[T:_ ](\d\d)(\d\d)(\d\d)", r"\1 \2:\3:\4")
    text = pc.replace_substring_regex(text, r"^(\d{8})[T:_ ](\d\d)(\d\d)", r"\1 \2:\3")
    parts = pc.extract_regex(text, rf"^\s*(?P<date>.*?\d)(?:[.,]?[\sT_]+{_CLOCK}|\.)?\s*$")
    clock = _clock(table, header, parts, text)
    midnight = _from_texts(table, header, pc.struct_field(parts, "date").to_pandas(), order)
    seconds = midnight + (0 if dates_only else np.nan_to_num(clock.seconds))
    return Times(seconds, clock.zoned)


def _from_numbers(table: Table, header: str, order: str | None) -> Times:
    """Digits run together (201606011230), Unix time, or a spreadsheet's days."""
    numbers = table.frame[header].astype("Float64").to_numpy(dtype=float, na_value=np.nan)
    _refuse(table, header, (numbers < 0) | (numbers > 1e14), "a date and time")
    if _has_short_packed_years(numbers):
        warn(_SHORT_YEARS)
        numbers = dates.full_years(numbers // 1e8) * 1e8 + numbers % 1e8
    typical = np.nanmedian(numbers) if np.isfinite(numbers).any() else np.nan
    for digits, scale in ((8, 1e6), (12, 100), (14, 1)):
        if 1.9 <= typical / 10 ** (digits - 1) < 2.2:
            date, clock = np.divmod(numbers * scale, 1e6)
            return Times(
                _midnights(table, header, dates.packed_days(date), ~np.isnan(date))
                + _packed_clock(table, header, clock)
            )
    for per_second in (1, 1e3):
        if 3e8 < typical / per_second < 4e9:
            return Times(numbers / per_second, zoned=True)
    whole_days = not (numbers % 1 > 0).any()
    if whole_days and typical < 1e6 and (order or not 15000 <= typical <= 80000):
        return Times(_from_texts(table, header, _in_pairs(numbers), order))
    _refuse(table, header, (numbers < 15000) | (numbers > 80000), "a date and time")
    if whole_days and typical > 0:
        warn(f'"{header}" was read as spreadsheet dates. If it is written yymmdd, add --unit date=ymd.')
    return Times(((numbers + dates.SPREADSHEET_EPOCH.astype(int)) * DAY_S).round(1))


def _in_pairs(numbers: FloatArray) -> pd.Series:
    """50621 as 05-06-21."""
    digits = pd.Series(numbers).astype("Int64").astype("string[pyarrow]").str.zfill(6)
    return digits.str.replace(r"^(\d\d)(\d\d)", r"\1-\2-", regex=True)


def _has_short_packed_years(numbers: FloatArray) -> bool:
    """1606011230 as yymmddhhmm. Unix time has as many digits, but soon passes the 59th minute or the 24th hour."""
    numbers = numbers[np.isfinite(numbers)]
    if not len(numbers) or not 1e6 < numbers[0] < 1e10:
        return False
    month, day, hour, minute = (numbers // scale % 100 for scale in (1e6, 1e4, 100, 1))
    valid = (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31) & (hour <= 24) & (minute < 60) & (numbers % 1 == 0)
    return bool(valid.mean() > 0.99 and len(np.unique(numbers)) > 60)


def _packed_clock(table: Table, header: str, hhmmss: FloatArray) -> FloatArray:
    hour, minute, second = hhmmss // 10000, hhmmss // 100 % 100, hhmmss % 100
    _refuse(table, header, (hhmmss < 0) | (hhmmss > 240000) | (minute > 59) | (second > 60), "a time of day")
    return hour * 3600 + minute * 60 + second


def _time_of_day(table: Table, header: str) -> Times:
    column = table.frame[header]
    if pd.api.types.is_timedelta64_dtype(column):
        return Times(column.dt.total_seconds().to_numpy())
    if pd.api.types.is_datetime64_any_dtype(column):
        times = pd.DatetimeIndex(column)
        wall = unix_seconds(times.tz_localize(None))
        return Times(unix_seconds(times) - wall // DAY_S * DAY_S, times.tz is not None)
    if not pd.api.types.is_numeric_dtype(column):
        text = cells.as_text(column)
        if not pc.all(pc.utf8_is_digit(text)).as_py():
            return _clock(table, header, pc.extract_regex(text, rf"^(?:.*[\sT])??\s*{_CLOCK}\s*$"), text)
    numbers = pd.to_numeric(column, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    _refuse(table, header, column.notna().to_numpy() & ~(np.abs(numbers) <= 240000), "a time of day")
    largest = np.nanmax(numbers, initial=0)
    if (numbers % 1 > 0).any():
        _refuse(table, header, (numbers < 0) | (numbers > 24), "a time of day")
        if _is_hours_dot_minutes(numbers):
            return Times(_packed_clock(table, header, (numbers * 100).round() * 100))
        return Times((numbers * (DAY_S if largest <= 1 else 3600)).round(1))
    if largest <= 24 < len(numbers):
        raise InputError(f'{table.name}, column "{header}", has whole hours only. Sky indicators need the minutes too.')
    return Times(_packed_clock(table, header, numbers * (100 if largest <= 2400 else 1)))


def _is_hours_dot_minutes(numbers: FloatArray) -> bool:
    """12.30 as half past twelve. Decimal hours would pass .59 on their way to the next hour, or be halves."""
    hundredths = numbers[~np.isnan(numbers)] * 100
    whole = hundredths.round()
    if (whole % 50 == 0).all():
        return False
    return bool((np.abs(hundredths - whole) < 1e-3).all() and (whole % 100 < 60).all() and np.ptp(whole // 100) > 0)


def _clock(table: Table, header: str, parts: pa.Array, text: pa.Array) -> Times:
    """Seconds since midnight from the fields of _CLOCK, moved to UTC where they give an offset."""

    def number(name: str) -> FloatArray:
        digits = cells.commas_as_points(pc.struct_field(parts, name))
        return cells.parse_numbers(pc.if_else(pc.equal(digits, ""), None, digits), ".")[0]

    def has(name: str, pattern: str) -> BoolArray:
        return cells.matches(pc.struct_field(parts, name), pattern)

    unread = np.asarray(parts.is_null()) & cells.matches(text, r"\S")
    hour, minute, second = number("hour"), number("minute"), np.nan_to_num(number("second"))
    impossible = (hour > 24) | (minute > 59) | (second >= 61) | (number("zone_hour") > 14)
    _refuse(table, header, unread | impossible, "a time")
    hour = np.where(has("half", "."), hour % 12 + 12 * has("half", "[Pp]"), hour)
    zoned = has("utc", ".") | has("sign", ".")
    if zoned.any():
        _refuse(table, header, ~zoned & ~np.isnan(hour), "a time with a zone, as the others are")
    offset = np.nan_to_num(number("zone_hour")) * 3600 + np.nan_to_num(number("zone_minute")) * 60
    offset = np.where(has("sign", "-"), -offset, offset)
    return Times(hour * 3600 + minute * 60 + second - offset, bool(zoned.any()), offset if zoned.any() else None)


def _midnights(table: Table, header: str, days: np.ndarray, filled: BoolArray) -> FloatArray:
    """Days as seconds since 1970. A row that is `filled` must have a day."""
    _refuse(table, header, np.isnat(days) & filled, "a date and time")
    return unix_seconds(pd.DatetimeIndex(days))


def _from_texts(table: Table, header: str, texts: pd.Series, order: str | None) -> FloatArray:
    found = dates.read_logger_dates(table, header, texts, order)
    midnights = _midnights(table, header, found.days, texts.notna().to_numpy())
    if dates.SHORT_YEARS in found.notes:
        warn(_SHORT_YEARS)
    return midnights


def _from_parts(table: Table, headers: dict[str, str]) -> FloatArray:
    """Midnight from the columns of year, month and day, or of year and day of the year."""
    year, day = (
        table.numbers(header).astype(float) for header in (headers["year"], headers.get("doy") or headers["day"])
    )
    if (year < 100).any():
        warn(_SHORT_YEARS)
        year = dates.full_years(year)
    _refuse(table, headers["year"], (year < 1800) | (year > 2200) | (year > np.floor(year)), "a year")
    if "doy" in headers:
        _refuse(table, headers["doy"], (day < 1) | (day >= 367), "a day of the year")
        return unix_seconds(pd.DatetimeIndex(dates.calendar_days(year, 1, 1))) + (day // 1 - 1) * DAY_S
    month = table.numbers(headers["month"]).astype(float)
    _refuse(table, headers["month"], (month < 1) | (month > 12) | (month > np.floor(month)), "a month")
    _refuse(table, headers["day"], (day < 1) | (day >= 32), "a day of the month")
    return _midnights(table, headers["day"], dates.calendar_days(year, month, day // 1), ~np.isnan(year + month + day))
