"""Tables with several rows a day: each row's time, what the time marks, and the columns that only such tables have."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from geosolar.arrays import FloatArray, IntArray
from geosolar.errors import InputError
from geosolar.readers.agencies import open_meteo
from geosolar.readers.agencies.description import Column
from geosolar.readers.daily.column_roles import ColumnMatch, ColumnRoles
from geosolar.readers.daily.overrides import Overrides
from geosolar.readers.tables import cells
from geosolar.readers.tables.dates import Dates, read_dates
from geosolar.readers.tables.headers import is_code, meaning_of, unit_in
from geosolar.readers.tables.table import Table
from geosolar.readers.tables.times import clock_of, has_dates
from geosolar.screening.repeated_dates import row_keys
from geosolar.sky.timeline import DAY_S
from geosolar.units import find_unit, fold

_SAMPLE_ROWS = 5000
_CLOCK = re.compile(
    r"(?!.*\b(max|min|zone|sun|gust|peak))"
    r"((local|std|obs\w*|utc|lst|gmt|end|start) )?(time|hours?|hr|hh ?(mm|mn)?|hrmn|hora|heure|ora|uhrzeit|zeit|stunde|"
    r"tid|klo|tijd|uur|czas|godzina|vreme|vrijeme|saat|время|срок|час|時刻|時|시간|term[ie]n?|utc|lst)( \w+){0,3}"
)
_MINUTE = re.compile(r"min(ut[eo]s?)?|mi|mn")
_OF_THE_HOUR_BEFORE = re.compile(r"\b(hora ant(erior)?|(preceding|previous|past|last) hour)\b")
_TEMP = r"temp(erat\w*)?"
# Matched against a header's words, without its brackets. Of a role's patterns, the first is the surest.
_STEP_NAMES = {
    "temperature": (
        rf"air ?t(emp|emperature|c|f)?\b.*|t ?air\b.*|({_TEMP}|t) (air|ar|aire|do ar|del aire|de l air|2 ?m)\b.*|t2m|"
        rf".*(dry ?bulb|bulbo ?seco|lufttemp).*|{_TEMP} out(side|door)?|(out(side|door)?|ambient) ?{_TEMP}",
        rf"((hourly|mean|avg|average) )?({_TEMP}|температура( воздуха)?|기온|[気气]温|ta|tt|tl|tmp[cf]?)"
        r"( (avg|mean|med\w*|ins\w*|[cfk]|deg ?[cf]))*",
        r"t( [cfk])?",
    ),
    "tmin": (rf"{_TEMP} minima na hora( ant\w*)?",),
    "tmax": (rf"{_TEMP} maxima na hora( ant\w*)?",),
    "radiation": (
        r"cglo|slr ?k?w( avg)?|(sr01|cm3|sw) ?up( avg)?|sw ?(in|down|d)( avg| f)?|g|gh",
        r"slr ?[km]j( tot)?",
    ),
    "precipitation": (r"rain mm tot",),
    "humidity": (r"rh avg|out hum|umi ins",),
    "wind": (r"ws ms( avg| s wvt)?",),
}
_OTHER_TEMPERATURE = re.compile(r"\b(max|min|tmx|tmn|std|dew|wet|umido|humedo|humide|soil|grass|panel|app|feel|anom)")


@dataclass(frozen=True)
class RowTimes:
    seconds: FloatArray
    """Since 1970, by the table's own clock."""
    stamp: str
    """"end" or "start" if the table tells which end of its interval a time marks, and else ""."""
    utc_offset_h: float | None
    """Of the clock, where the table states it."""
    has_only_steps: bool
    """Whether its format has no column of a whole day's values."""


def _words(header: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", fold(re.sub(r"[(（].*?[)）]|\[.*?\]", " ", header[:200]))))


def _rank(header: str, role: str) -> int | None:
    words = _words(header)
    if is_code(header) or (role == "temperature" and _OTHER_TEMPERATURE.search(words)):
        return None
    return next((rank for rank, names in enumerate(_STEP_NAMES[role]) if re.fullmatch(fold(names), words)), None)


def time_candidates(headers: Sequence[str], roles: ColumnRoles) -> list[str]:
    """The columns without a role that may hold the time of day, or be of use if the rows have one."""
    if roles.format:
        return []
    free = [header for header in headers if header not in roles.headers.values()]
    clocks = [header for header in free if _CLOCK.fullmatch(_words(header)) or _MINUTE.fullmatch(_words(header))]
    return clocks + [header for header in free if any(_rank(header, role) is not None for role in _STEP_NAMES)]


def may_be_of_use(table: Table, roles: ColumnRoles) -> bool:
    """Whether a table without a known variable has one, should it turn out to have several rows a day."""
    return bool({"date", "hour"} & set(roles.matches)) and bool(with_step_columns(table, roles, Overrides()).variables)


def with_step_columns(table: Table, roles: ColumnRoles, overrides: Overrides) -> ColumnRoles:
    """Add the names that loggers use, and let the temperature stand for the extremes that the table lacks."""
    matches = dict(roles.matches)
    for role in _STEP_NAMES if roles.format is None else ():
        free = [header for header in table.frame if header not in {match.header for match in matches.values()}]
        ranks = {header: rank for header in free if (rank := _rank(header, role)) is not None}
        if ranks and role not in matches and not overrides.is_off(role):
            best, *rivals = (header for header, rank in ranks.items() if rank == min(ranks.values()))
            unit = unit_in("tmin" if role == "temperature" else role, best, table.units.get(best, ""))
            if unit or len(_words(best)) > 2 or role == "temperature":
                matches[role] = ColumnMatch(best, Column(role), unit, rivals=tuple(rivals))
    if reading := matches.pop("temperature", None):
        stated = unit_in("tmin", reading.header, table.units.get(reading.header, ""))
        reading = replace(reading, unit=find_unit("tmin", reading.spec.unit) or stated)
        matches = {role: reading for role in ("tmin", "tmax") if not overrides.is_off(role)} | matches
    return replace(roles, matches=matches)


def read_row_times(
    table: Table, roles: ColumnRoles, codes: IntArray, dates: Dates, overrides: Overrides
) -> tuple[RowTimes | None, ColumnRoles]:
    """None for a table of days or months. Else the roles get those of the time, and of `with_step_columns`."""
    is_certain = bool(roles.format and roles.format.stamp)
    if dates.monthly.any() or not (is_certain or _has_several_rows_a_day(codes, dates)):
        return None, roles
    if "hour" in roles.matches and not (is_certain or "hour" in overrides.columns):
        roles = roles.without("hour") if _is_percentage(table, roles.headers["hour"]) else roles
    is_in_date = dates.timed or (is_certain and "hour" not in roles.matches)
    header = roles.headers.get("date") if is_in_date else _clock_header(table, roles)
    if header is None:
        return None, roles
    found = {} if is_in_date else {"hour": header}
    clock = clock_of(table, header)
    days = read_dates(table, header, overrides.date).days if found and has_dates(table.frame[header]) else dates.days
    seconds = clock.seconds
    if minute := _minute_header(table, roles, seconds):
        seconds, found = seconds + np.nan_to_num(table.numbers(minute)) * 60, found | {"minute": minute}
    rows = pd.DataFrame({"code": codes, "day": days.view(np.int64), "time": seconds})
    if not is_certain and len(rows.drop_duplicates()) < 1.2 * len(rows.drop_duplicates(["code", "day"])):
        return None, roles
    if np.isnan(seconds).any():
        raise table.cell_error(header, np.isnan(seconds), "is not a time", "Correct or delete the row")
    if set(np.unique(seconds // 3600)) == set(range(1, 13)) and rows.duplicated().mean() > 0.3:
        raise InputError(
            f'{table.name}, column "{header}": the hours run from 1 to 12 twice a day, without AM and PM. '
            "Save them with AM and PM, or as 0 to 23."
        )
    stamp = overrides.stamp or _stamp(table, roles, header, seconds)
    times = RowTimes(
        days.view(np.int64) * float(DAY_S) + seconds,
        stamp,
        _utc_offset_h(table, roles, header, clock.offset_s),
        is_certain,
    )
    named = {role: ColumnMatch(header, Column(role)) for role, header in found.items()}
    roles = roles.without("date") if found.get("hour") == roles.headers.get("date", "") else roles
    return times, with_step_columns(table, replace(roles, matches=roles.matches | named), overrides)


def _has_several_rows_a_day(codes: IntArray, dates: Dates) -> bool:
    """A station may have gone from days to hours, so both ends of the table are tried."""
    ends = (slice(_SAMPLE_ROWS), slice(-_SAMPLE_ROWS, None))
    samples = (row_keys(codes[rows], dates.days[rows], dates.monthly[rows]) for rows in ends)
    return dates.timed or any(len(keys) > 1.5 * len(np.unique(keys)) for keys in samples)


def _clock_header(table: Table, roles: ColumnRoles) -> str | None:
    """By its name, or else by values such as 07:00 in one of the first columns."""
    if "hour" in roles.matches:
        return roles.headers["hour"]
    free = [header for header in table.frame if header not in roles.headers.values()]
    free = [header for place, header in enumerate(free) if place < 8 or _CLOCK.fullmatch(_words(header))]
    free += [roles.headers["date"]] if "date" in roles.headers else []  # last, since its times may all be 00:00
    sample = table.frame.head(_SAMPLE_ROWS)
    texts = {header: cells.distinct(sample[header])[1][:-1] for header in free}
    for header, written in texts.items():
        is_named = _CLOCK.fullmatch(_words(header)) or getattr(meaning_of(header), "role", "") == "date"
        pattern = r"\d[:h]\d\d|^\d{1,4}(\.\d+)? ?\pL*$" if is_named else r"^\d\d?:\d\d"
        if len(written) > 1 and cells.matches(written, pattern).mean() > 0.9 and not _is_percentage(table, header):
            return header
    return None


def _is_percentage(table: Table, header: str) -> bool:
    """In Spanish and French, "HR" is the relative humidity."""
    numbers = cells.parse_numbers(cells.distinct(table.frame[header].head(_SAMPLE_ROWS))[1], table.decimal)[0]
    return bool(24 < np.nanmax(numbers, initial=0) <= 110)


def _minute_header(table: Table, roles: ColumnRoles, seconds: FloatArray) -> str | None:
    if "minute" in roles.matches or (seconds % 3600 > 0).any():
        return roles.headers.get("minute")
    for header in table.frame:
        if _MINUTE.fullmatch(_words(header)) and header not in roles.headers.values():
            return (
                header if cells.matches(cells.distinct(table.frame[header])[1][:-1], r"^([0-5]?\d|60)$").all() else None
            )
    return None


def _stamp(table: Table, roles: ColumnRoles, header: str, seconds: FloatArray) -> str:
    if roles.format and roles.format.stamp:
        return roles.format.stamp
    if (seconds == DAY_S).any() or "".join(table.preamble[:1]).lstrip('"').startswith("TOA5"):
        return "end"
    if any(_OF_THE_HOUR_BEFORE.search(_words(each)) for each in table.headers) or open_meteo.is_download(
        table.preamble
    ):
        return "end"
    marked = re.search(r"\b(start|end)(ing)?\b", " ".join(re.findall("[a-z]+", header.lower())))
    return marked[1] if marked else ""


def _utc_offset_h(table: Table, roles: ColumnRoles, header: str, offset_s: FloatArray | None) -> float | None:
    if offset_s is not None:
        return float(np.nanmedian(offset_s)) / 3600
    if named := re.search(
        r"(?i)(?<![a-z])(?:UTC|GMT)(?![a-z])(?: ?([+-]\d\d?))?", f"{header} {table.units.get(header, '')}"
    ):
        return float(named[1] or 0)
    above = re.search(r"\b[ie][nm] UTC\b(?! ?[+-])|,0,(GMT|UTC),", "\n".join(table.preamble))
    return 0 if above or (roles.format and roles.format.utc) else None
