"""The time stamps of satellite fields, and what they say of the time step."""

import calendar
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from geosolar.errors import InputError, warn
from geosolar.sky.timeline import DAY_S

STEPS = ("day", "month", "mean")

_YEAR = r"(?<!\d)((?:19|20)\d\d)"
_DAY = re.compile(
    _YEAR + r"[-_.]?(0[1-9]|1[0-2])[-_.]?(0[1-9]|[12]\d|3[01])(?:[T _]?([01]\d|2[0-3]):?([0-5]\d)\d*)?(?!\d)"
)
_MONTH = re.compile(_YEAR + r"[-_.]?(0[1-9]|1[0-2])(?!\d)")
_CALENDAR_MONTH = re.compile(r"(?:^|[-_ ])(0[1-9]|1[0-2])(?:\.\w+)?$")
_STATED = {
    "mean": r"^P(\d{1,2}Y|00(?!00)\d\d-)|^(yr|year)|\b(annual|yearly)\b",
    "month": r"^P(1M|0000-01-00)|^mon|\bmonthly\b",
    "day": r"^P(1D|0000-00-01)|^day|\bdaily\b",
}
_ANY_YEAR = 1001  # stands for the months of a climatology, and is in no record


@dataclass(frozen=True, eq=False)
class Times:
    """A stamp for each field, NaT for one without a date. With a `length_s`, from bounds, it is the middle of its step.

    `stated` is the one of `STEPS` that the file's text suggests.
    """

    stamps: np.ndarray
    length_s: float | None = None
    stated: str | None = None


def times_of_axis(dataset: Any, time: Any, label: str, name: str) -> Times:
    """From a NetCDF or Zarr axis."""
    said = [dataset.attrs.get(key) for key in ("time_coverage_resolution", "frequency", "time_coverage_duration")]
    found = (step for text in (*said, label) for step, words in _STATED.items() if re.search(words, str(text), re.I))
    stated, unit = next(found, None), str(time.attrs.get("units", ""))
    if " since " not in unit:
        return _of_numbers(np.atleast_1d(time.values), time.name not in dataset.variables, name)
    if time.attrs.get("bounds") in dataset.variables:
        start, end = _decoded(dataset[time.attrs["bounds"]].values.ravel(), time.attrs, name).reshape(-1, 2).T
        length_s = float(np.median((end - start).astype(float)))
        # The bounds of a climatological month span all its years.
        if length_s > 0 and not (len(start) == 12 and length_s > 366 * DAY_S):
            return Times(start + (end - start) // 2, length_s)
    return Times(_decoded(np.atleast_1d(time.values), time.attrs, name), stated=stated)


def _decoded(numbers: np.ndarray, attributes: dict[str, Any], name: str) -> np.ndarray:
    import xarray

    unit, _, origin = str(attributes["units"]).partition(" since ")
    stated = {key: attributes[key] for key in ("units", "calendar") if key in attributes}
    try:
        if unit in ("months", "years"):
            months = np.floor(numbers * (12 if unit == "years" else 1)).astype(int)
            return (np.datetime64(pd.Timestamp(origin), "M") + months).astype("datetime64[s]")
        with warnings.catch_warnings(action="ignore"):
            stamps = xarray.decode_cf(xarray.Dataset({"stamps": ("step", numbers, stated)}))["stamps"].values
        if stamps.dtype == object:
            return np.array([each.isoformat() for each in stamps], dtype="datetime64[s]")
    except (ValueError, OverflowError, ImportError) as error:
        raise InputError(
            f"{name}: its times ({', '.join(map(str, stated.values()))}) are no dates of the usual calendar. "
            "Convert them, for example with cdo setcalendar,standard."
        ) from error
    return (stamps + np.timedelta64(500, "ms")).astype("datetime64[s]")


def _of_numbers(numbers: np.ndarray, only_counted: bool, name: str) -> Times:
    """An axis without a unit: 20210621, 2021172, 202106, or the months 1 to 12."""
    texts = [""] * len(numbers) if only_counted else [re.sub(r"\.0$", "", each) for each in numbers.astype(str)]
    if all(re.fullmatch(r"\d{7}", text) for text in texts):
        texts = list(pd.to_datetime(texts, format="%Y%j", errors="coerce").strftime("%Y%m%d").fillna(""))
    if all(re.fullmatch(r"\d{6}", text) for text in texts):
        # NASA POWER gives the year's mean as a thirteenth month, which stays without a date.
        return Times(np.array([_stamp(text)[0] for text in texts], dtype="datetime64[s]"), stated="month")
    return times_of_names([text.zfill(2) if text else "" for text in texts], "", name)


def times_of_names(bands: Sequence[str], file: str, name: str) -> Times:
    """From the names of the bands, or else from that of the file."""
    for texts in (bands, [file] * (len(bands) == 1)):
        found = [_stamp(text) for text in texts]
        if found and all(step for _, step in found):
            stamps, step = np.array([stamp for stamp, _ in found], dtype="datetime64[s]"), found[0][1]
            if len(np.unique(stamps)) == len(stamps):
                return Times(stamps, stated="month" if step == "month" else None)
    if len(bands) == 1:
        return Times(np.array(["NaT"], dtype="datetime64[s]"), stated="mean")
    years = re.findall(_YEAR + r"(?!\d)", file)
    if len(bands) == 12:
        warn("--satellite: twelve fields without dates were read as the means of January to December.")
        return Times((np.datetime64(f"{_ANY_YEAR}-01") + np.arange(12)).astype("datetime64[s]"), stated="month")
    if len(years) == 1 and len(bands) == 365 + calendar.isleap(int(years[0])):
        warn("--satellite: bands without dates were read as the days of the year in the file's name.")
        return Times((np.datetime64(f"{years[0]}-01-01") + np.arange(len(bands))).astype("datetime64[s]"), stated="day")
    raise InputError(f"{name} has {len(bands)} fields, but no dates. Name each band by its date, like 2021-06-21.")


def _stamp(text: str) -> tuple[str, str | None]:
    """The date in a name, and whether it is that of a day or a month."""
    if day := _DAY.search(text):
        stamp = f"{day[1]}-{day[2]}-{day[3]}T{day[4] or '00'}:{day[5] or '00'}"
        return (stamp, "day") if int(day[3]) <= calendar.monthrange(int(day[1]), int(day[2]))[1] else ("NaT", None)
    if month := _MONTH.search(text):
        return f"{month[1]}-{month[2]}-01", "month"
    month = _CALENDAR_MONTH.search(text)
    return (f"{_ANY_YEAR}-{month[1]}-01", "month") if month else ("NaT", None)


def time_step(times: Sequence[Times], asked: str | None, name: str) -> tuple[str, float]:
    """One of `STEPS` for the fields of several files, and the length in seconds of a step of a day or less."""
    stamps = np.unique(np.concatenate([each.stamps for each in times]))
    stamps = stamps[~np.isnat(stamps)]
    closest = float(np.diff(stamps).astype(float).min()) if len(stamps) > 1 else np.inf
    lengths, stated = [each.length_s for each in times if each.length_s], {each.stated for each in times} - {None}
    length = min(lengths, default=closest)
    if length < 1.1 * DAY_S:
        step: str | None = "day"
    elif lengths:
        step = "month" if length < 32 * DAY_S else "mean" if length > 360 * DAY_S else None
    elif 28 * DAY_S <= closest <= 31 * DAY_S and len(stamps) > 2:
        step = "month"
    else:
        step = stated.pop() if len(stated) == 1 else None if asked else _suggested_by(stamps, closest)
    if asked and not len(stamps) and asked != "mean":
        raise InputError(f"{name} has no date. Put it into the file's name, like 2021-06-21 or 2021-06.")
    if asked and step and asked != step and (lengths or length < 1.1 * DAY_S):
        raise InputError(f'{name} has the time step "{step}", not "{asked}". Leave out --satellite-step.')
    if lengths and max(lengths) > 1.2 * min(lengths):
        raise InputError(f"{name} and the files beside it have different time steps. Give those of one product.")
    if (step := asked or step) is None:
        raise InputError(
            f"{name} does not tell whether its field of {stamps[0].astype('datetime64[D]')} is a day, a month's mean, "
            "or the mean of whole years. Add --satellite-step day, --satellite-step month or --satellite-step mean."
        )
    return step, length if length < 0.9 * DAY_S else DAY_S


def _suggested_by(stamps: np.ndarray, closest_s: float) -> str | None:
    """Means are dated by the start, the middle or the end of a month, so any other date is a day's."""
    dates = pd.DatetimeIndex(stamps)
    if len(stamps) == 1 and not (dates.day.isin([1, 2, 14, 15, 16]) | dates.is_month_end).all():
        return "day"
    if len(stamps) == 2 and 28 * DAY_S <= closest_s <= 31 * DAY_S and dates.is_month_start.all():
        return "month"
    return None
