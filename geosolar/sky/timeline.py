"""Samples with gaps and uneven steps, laid out as whole solar days.

Times are seconds since 1970 UTC. A day runs from midnight to midnight of local mean solar time, and is
numbered from 1 January 1970. Long records are worked through in blocks of days, which bounds the memory.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from geosolar.arrays import BoolArray, FloatArray, IntArray
from geosolar.sun.position import sun_position

COMPONENTS = ("ghi", "dni", "dhi")
DAY_S = 86400
LONGEST_STEP_S = 900
HIGH_SUN = np.sin(np.radians(10))
"""The cosine of the zenith angle above which a pyranometer and the clear-sky models can be compared."""
_GAP_STEPS = 1.5
_BLOCK_DAYS = 128
_BLOCK_SAMPLES = 200_000


@dataclass(frozen=True)
class Site:
    """Where a station stands, and so when its solar days begin."""

    station: str
    lon: float
    lat: float
    elevation: float

    @property
    def solar_offset_s(self) -> float:
        """Local mean solar time minus UTC."""
        return self.lon / 360 * DAY_S

    def day(self, seconds: FloatArray) -> IntArray:
        return np.floor((seconds + self.solar_offset_s) / DAY_S).astype(np.int64)

    def midnight(self, day: IntArray | int) -> FloatArray:
        return np.asarray(day) * DAY_S - self.solar_offset_s


@dataclass(frozen=True)
class Samples:
    """Irradiance (W/m², NaN where missing) by component, at strictly rising times."""

    seconds: FloatArray
    values: Mapping[str, FloatArray]

    def between(self, start: float | FloatArray, end: float | FloatArray) -> "Samples":
        part = slice(*np.searchsorted(self.seconds, np.array([start, end])))
        return Samples(self.seconds[part], {name: column[part] for name, column in self.values.items()})


@dataclass(frozen=True)
class DayBlock:
    """Whole days without a hole: gaps are filled with blank samples, so the lengths add up to the days.

    `day` counts from `first_day`. `step_s` has one value a day, and everything else one a sample.
    """

    first_day: int
    step_s: FloatArray
    day: IntArray
    seconds: FloatArray
    length_s: FloatArray
    recorded: BoolArray
    ghi: FloatArray
    dni: FloatArray
    dhi: FloatArray
    cos_zenith: FloatArray
    normal_wm2: FloatArray

    @property
    def daylight(self) -> BoolArray:
        return self.cos_zenith > 0

    @property
    def dates(self) -> np.ndarray:
        return (self.first_day + np.arange(len(self.step_s))).astype("datetime64[D]")

    @property
    def day_starts(self) -> IntArray:
        """Where each day begins, and last where the block ends."""
        return np.searchsorted(self.day, np.arange(len(self.step_s) + 1))

    def per_day(self, values: FloatArray | BoolArray) -> FloatArray:
        return np.add.reduceat(values, self.day_starts[:-1], dtype=float)

    def follows(self, known: BoolArray) -> BoolArray:
        """Samples that are `known`, like the one just before them on the same day."""
        return np.r_[False, known[1:] & known[:-1] & (self.day[1:] == self.day[:-1])]


def runs(mask: BoolArray, group: IntArray) -> tuple[IntArray, IntArray]:
    """Start and stop (one past the end) of each run of True; a run ends where `group` changes."""
    joined = mask[1:] & mask[:-1] & (group[1:] == group[:-1])
    return np.flatnonzero(mask & ~np.r_[False, joined]), np.flatnonzero(mask & ~np.r_[joined, False]) + 1


def repeats(values: FloatArray) -> BoolArray:
    """The samples that equal the one before."""
    return np.r_[False, values[1:] == values[:-1]]


def usual_step(seconds: FloatArray) -> float:
    """The median time between samples, from at most 100,000 places spread over the record."""
    stride = len(seconds) // 100_000 + 1
    return round(float(np.median(seconds[1::stride] - seconds[:-1:stride])), 3)


def local_steps(intervals: FloatArray) -> FloatArray:
    """The logger's step at each interval: a running median, which ignores gaps and follows a new setting."""
    if len(intervals) <= 61 or np.ptp(intervals) < 1e-3:
        return np.full(len(intervals), min(np.median(intervals), LONGEST_STEP_S))
    from scipy.ndimage import median_filter

    return np.minimum(median_filter(intervals, size=61, mode="mirror"), LONGEST_STEP_S)


def centres(stamps: FloatArray, stamp: str) -> FloatArray:
    """The middle of each sample's interval, from times that mark its "start", "centre" or "end"."""
    if stamp == "centre":
        return stamps
    middle = np.empty(len(stamps))
    for first in range(0, len(stamps), _BLOCK_SAMPLES):
        low, last = max(first - 64, 0), first + _BLOCK_SAMPLES
        part = stamps[low : last + 64]
        intervals = np.diff(part)
        half = np.minimum(local_steps(intervals), intervals) / 2
        moved = part - np.r_[half[0], half] if stamp == "end" else part + np.r_[half, half[-1]]
        middle[first:last] = moved[first - low : last - low]
    return middle


def averaged(samples: Samples, step_s: float) -> Samples:
    """Means over the clock's intervals of `step_s`; blank where under half of an interval was measured."""
    slot = np.floor(samples.seconds / step_s)
    starts = np.flatnonzero(np.diff(slot, prepend=-np.inf))
    steps = local_steps(np.diff(samples.seconds))[np.minimum(starts, len(slot) - 2)]
    means = {}
    for name, column in samples.values.items():
        count = np.add.reduceat(np.isfinite(column), starts, dtype=float)
        total = np.add.reduceat(np.nan_to_num(column), starts, dtype=float)
        means[name] = total / np.where(count * steps >= step_s / 2, count, np.nan)
    return Samples((slot[starts] + 0.5) * step_s, means)


def blocks(samples: Samples, site: Site) -> Iterator[DayBlock]:
    """The days that have samples, some weeks at a time."""
    position = 0
    while position < len(samples.seconds):
        reach = samples.seconds[[position, min(position + _BLOCK_SAMPLES, len(samples.seconds) - 1)]]
        first, last = (int(day) for day in site.day(reach))
        last = min(last, first + _BLOCK_DAYS - 1)
        yield block_of_days(samples, site, first, last)
        position = max(int(np.searchsorted(samples.seconds, site.midnight(last + 1))), position + 1)


def block_of_days(samples: Samples, site: Site, first: int, last: int) -> DayBlock:
    """The days from `first` to `last`, both included."""
    midnights = site.midnight(np.arange(first, last + 2))
    part = samples.between(midnights[0], midnights[-1])
    starts, ends, steps = _intervals(part.seconds, samples.seconds)
    before, blank_seconds, blank_lengths = _blanks(np.r_[midnights[0], ends], np.r_[starts, midnights[-1]])

    def laid_out(column: FloatArray, blank: FloatArray | float) -> FloatArray:
        return np.insert(column.astype(float), before, blank)

    seconds = laid_out(part.seconds, blank_seconds)
    absent = np.full(len(seconds), np.nan)
    values = {name: laid_out(column, np.nan) for name, column in part.values.items()}
    sun = sun_position(seconds, site.lon, site.lat)
    return DayBlock(
        first_day=first,
        step_s=_daily_medians(steps, np.searchsorted(part.seconds, midnights)).round(3),
        day=(site.day(seconds) - first).clip(0, last - first),
        seconds=seconds,
        length_s=laid_out(ends - starts, blank_lengths),
        recorded=np.insert(np.ones(len(part.seconds), dtype=bool), before, False),
        ghi=values.get("ghi", absent),
        dni=values.get("dni", absent),
        dhi=values.get("dhi", absent),
        cos_zenith=sun.cos_zenith,
        normal_wm2=sun.normal_wm2,
    )


def _daily_medians(steps: FloatArray, bounds: IntArray) -> FloatArray:
    if len(steps) and not np.ptp(steps):
        return np.where(np.diff(bounds) > 0, steps[0], np.nan)
    return np.array([np.median(steps[a:b]) if b > a else np.nan for a, b in pairwise(bounds)])


def _intervals(seconds: FloatArray, record: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Start, end and step of each sample: it reaches halfway to a neighbour, and half a step into a gap."""
    if not len(seconds):
        return seconds, seconds, seconds
    intervals = np.diff(seconds)
    if not len(intervals):
        step = np.array([min(usual_step(record), LONGEST_STEP_S)])
        return seconds - step / 2, seconds + step / 2, step
    steps = local_steps(intervals)
    half = np.where(intervals <= _GAP_STEPS * steps, intervals, steps) / 2
    return seconds - np.r_[half[0], half], seconds + np.r_[half, half[-1]], np.r_[steps, steps[-1]]


def _blanks(starts: FloatArray, ends: FloatArray) -> tuple[IntArray, FloatArray, FloatArray]:
    """Cut the gaps into pieces of at most a minute: the gap of each piece, its middle and its length."""
    gaps = np.flatnonzero(ends - starts > 1e-3)
    span = (ends - starts)[gaps]
    pieces = np.ceil(span / 60).astype(np.int64)
    number = np.arange(pieces.sum()) - np.repeat(np.cumsum(pieces) - pieces, pieces)
    gap, length = np.repeat(gaps, pieces), np.repeat(span / pieces, pieces)
    return gap, starts[gap] + (number + 0.5) * length, length


def unix_seconds(times: pd.DatetimeIndex) -> FloatArray:
    """Seconds since 1970, NaN for a missing time; of the wall clock where there is no zone."""
    seconds = times.asi8 / {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}[times.unit]
    if times.hasnans:
        seconds[times.isna()] = np.nan
    return seconds
