"""Days of the year, dekads, months and years as numbers."""

import numpy as np
from numpy.typing import ArrayLike

from geosolar.arrays import IntArray

PERIODS = ("dekad", "month", "year")


def middle_of_month(dates: np.ndarray) -> np.ndarray:
    """The 15th, whose day of the year lies in the same month whether or not the year is a leap year."""
    return dates.astype("datetime64[M]") + np.timedelta64(14, "D")


def day_of_year(dates: ArrayLike) -> IntArray:
    """1 on 1 January; 0 where the date is missing."""
    days = np.asarray(dates).astype("datetime64[D]")
    known = ~np.isnat(days)
    if not known.any():
        return np.zeros(days.shape, dtype=np.int16)
    # Calendar arithmetic is slow, and long tables repeat their dates: look them up instead.
    counts = days.view(np.int64) if known.all() else np.where(known, days, days[known][0]).view(np.int64)
    calendar = np.arange(counts.min(), counts.max() + 1).astype("datetime64[D]")
    numbers = (calendar - calendar.astype("datetime64[Y]")).astype(np.int16) + np.int16(1)
    return numbers[counts - counts.min()] * known


def period_numbers(dates: np.ndarray, per: str) -> IntArray:
    """Count dekads (days 1–10, 11–20, 21 to the end), months or years from 1970."""
    days = dates.astype("datetime64[D]")
    if not len(days):
        return np.zeros(0, dtype=np.int64)
    # Calendar arithmetic is slow and dates repeat, so each date is worked out once.
    calendar = np.arange(days.min(), days.max() + 1)
    months = calendar.astype("datetime64[M]")
    numbers = months.astype(np.int64) // (12 if per == "year" else 1)
    if per == "dekad":
        numbers = 3 * numbers + np.minimum((calendar - months).astype(np.int64) // 10, 2)
    return numbers[(days - calendar[0]).astype(np.int64)]


def period_bounds(numbers: IntArray, per: str) -> tuple[np.ndarray, np.ndarray]:
    """The first day of each numbered period, and the first day after it."""

    def start(number: IntArray) -> np.ndarray:
        months, dekad = np.divmod(number, 3) if per == "dekad" else (number * (12 if per == "year" else 1), 0)
        return months.astype("datetime64[M]").astype("datetime64[D]") + 10 * dekad

    numbers = numbers.astype(np.int64)
    return start(numbers), start(numbers + 1)
