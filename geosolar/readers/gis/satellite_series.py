"""Satellite fields on one grid as a series in time, and their daily radiation in MJ/m² in some of its cells."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from geosolar.arrays import BoolArray, FloatArray, IntArray
from geosolar.errors import InputError, warn
from geosolar.readers.gis.satellite_cells import Neighbourhood
from geosolar.readers.gis.satellite_files import Stack
from geosolar.readers.gis.satellite_times import time_step
from geosolar.sky.timeline import DAY_S
from geosolar.sun.calendar import day_of_year
from geosolar.sun.day import ASTRONOMIES, solar_day
from geosolar.units import find_unit, unit_names
from geosolar.variables import Unit

_VALUES_AT_ONCE = 2_000_000
_LEAST_SHARE_OF_DAY = 0.9
_PROBES = 24
_HOUR = 1 / 24
_SECONDS_A_DEGREE = DAY_S // 360
_MONTH_DAYS, _YEAR_DAYS = 30.4, 365.25
# The clearness that a tenth of the probed values pass: in any climate, and on a few dull days.
_USUAL_CLEARNESS, _POSSIBLE_CLEARNESS = (0.3, 1.0), (0.02, 1.1)


@dataclass(frozen=True, eq=False)
class Series:
    """For each field in order of time: its file's number in `stacks`, its `index` there, and its `middle` in seconds.

    `step` is one of `STEPS`; the fields of a "day" may be shorter, by `length_s`. A value is a sum over `summed_days`,
    or over its own step if that is None. With `running`, it is the sum since midnight UTC.
    """

    stacks: Sequence[Stack]
    file: IntArray
    index: IntArray
    middle: IntArray
    step: str
    length_s: float
    unit: Unit
    summed_days: float | None
    running: bool = False

    @classmethod
    def of(cls, stacks: Sequence[Stack], unit_text: str | None, asked_step: str | None) -> Self:
        first = stacks[0]
        step, length_s = time_step([each.times for each in stacks], asked_step, first.name)
        unit = _unit(first, unit_text)
        stamps = np.concatenate([each.times.stamps for each in stacks])
        file = np.repeat(np.arange(len(stacks)), [len(each.times.stamps) for each in stacks])
        index = np.concatenate([np.arange(len(each.times.stamps)) for each in stacks])
        if np.isnat(stamps).all():
            if not re.search("(?i)mean|average|normal|annual|year", f"{first.label} {first.name}"):
                warn(f"{first.name} has no date, so it was read as the mean of whole years.")
            middle, kept = np.zeros(len(stamps), dtype=int), np.arange(len(stamps))
        else:
            middle, kept = np.unique(stamps, return_index=True)
            middle, kept = middle[~np.isnat(middle)].astype(np.int64), kept[~np.isnat(middle)]
        if length_s < DAY_S and not unit.per and not first.times.length_s:
            middle = middle - int(length_s / 2)  # a sum is stamped with the end of its step
        return cls(stacks, file[kept], index[kept], middle, step, length_s, unit, 1 if unit.per == "day" else None)

    @property
    def dates(self) -> np.ndarray:
        """Each field's date in UTC."""
        return (self.middle // DAY_S).astype("datetime64[D]")

    def checked(self, cells: Neighbourhood) -> Self:
        """With the period of its sums settled by the values in some cells; ERA5 writes "J m**-2" for all kinds."""
        series = replace(self, running=self._is_running(cells))
        probes = series._probed_clearness(cells)
        if not len(probes):
            return series
        clearness = float(np.quantile(probes, 0.9))
        own_days = {"day": self.length_s / DAY_S, "month": _MONTH_DAYS, "mean": _YEAR_DAYS}[self.step]
        periods = {"an hour": _HOUR} if self.step == "day" else {"an hour": _HOUR, "a day": 1}
        is_settled = self.unit.per or _within(clearness, _USUAL_CLEARNESS)
        for words, days in periods.items():
            if not is_settled and _within(clearness * own_days / days, _USUAL_CLEARNESS):
                warn(f"--satellite: by their size, the values in {self.unit.name} were read as sums over {words}.")
                return replace(series, summed_days=days)
        if not _within(clearness, _POSSIBLE_CLEARNESS):
            raise InputError(
                f"{self.stacks[0].name}: read as {self.unit.name}, its values are {clearness:.2g} times the radiation "
                "above the atmosphere, which cannot be. Give the right unit with --unit satellite=UNIT, the variable "
                "with --column satellite=NAME, or the time step with --satellite-step."
            )
        return series

    def days(self, cells: Neighbourhood, dates: np.ndarray) -> FloatArray:
        """By date and cell, for a series of days or shorter steps. `dates` are sorted."""
        return _possible(
            self._days(cells, dates), solar_day(cells.lat, day_of_year(dates)[:, None]).extraterrestrial_mj
        )

    def means(self, cells: Neighbourhood, fields: BoolArray) -> Iterator[tuple[int, FloatArray]]:
        """For a series of means: the number of each of these fields, and its clearness index by cell."""
        for field, clearness in self._mean_clearness(cells, fields):
            yield field, _possible(clearness, np.ones(1), slack=0)

    def _mean_clearness(self, cells: Neighbourhood, fields: BoolArray) -> Iterator[tuple[int, FloatArray]]:
        parallels, parallel = np.unique(cells.lat.round(2), return_inverse=True)
        for numbers, block in self._blocks(cells, fields):
            for field, values in zip(numbers, block, strict=True):
                month = self.dates[field].astype("datetime64[M]")
                days = (
                    np.arange(1, 366)
                    if self.step == "mean"
                    else day_of_year(np.arange(month, month + 1, dtype="M8[D]"))
                )
                sun = solar_day(parallels, days[:, None])
                top, hours = (each.mean(axis=0)[parallel] for each in (sun.extraterrestrial_mj, sun.daylength_h))
                is_mean_month = self.unit.per == "month" and self.step == "mean"
                summed = self.summed_days or (_MONTH_DAYS if is_mean_month else len(days))
                radiation = values / summed * (hours if self.unit.relative else 1)
                yield int(field), radiation / np.where(top > 1, top, np.nan)

    def _days(self, cells: Neighbourhood, dates: np.ndarray) -> FloatArray:
        """Shorter steps are summed from one local midnight to the next, so that no day is cut in two.

        A day may lack steps with a tenth of its extraterrestrial radiation; they get the clearness of the others.
        """
        numbers, short = dates.astype(np.int64), self.length_s < DAY_S
        shifts = np.array([0]) if not short else np.array([cells.lon.min(), cells.lon.max()]) * _SECONDS_A_DEGREE
        near = [np.isin((self.middle + shift) // DAY_S, numbers) for shift in shifts]
        wanted = np.any(near, axis=0)
        wanted[:-1] |= wanted[1:] & self.running
        total, share = np.zeros((2, len(dates), len(cells.lon)), dtype=np.float32)
        for fields, values in self._blocks(cells, wanted):
            if not short:
                at = np.searchsorted(numbers, self.middle[fields] // DAY_S)
                total[at], share[at] = values / (self.summed_days or 1), 1
                continue
            values = values * (self.length_s / DAY_S / self.summed_days if self.summed_days else 1)
            day, second = np.divmod(self.middle[fields, None] + (cells.lon * _SECONDS_A_DEGREE).astype(int), DAY_S)
            at = np.searchsorted(numbers, day).clip(max=len(numbers) - 1)
            counts = (numbers[at] == day) & (values > -1e-3)
            where = at[counts], np.nonzero(counts)[1]
            np.add.at(total, where, values[counts])
            np.add.at(share, where, _share_of_day(cells.lat, day, second, self.length_s)[counts].astype(np.float32))
        hours = solar_day(cells.lat, day_of_year(dates)[:, None]).daylength_h if self.unit.relative else 1
        return total * hours / np.where(share >= _LEAST_SHARE_OF_DAY, np.minimum(share, 1), np.nan)

    def _blocks(self, cells: Neighbourhood, wanted: BoolArray) -> Iterator[tuple[IntArray, FloatArray]]:
        """The numbers of the `wanted` fields, a few at a time, and their values in MJ/m² by field and cell."""
        fields, most = np.flatnonzero(wanted), max(_VALUES_AT_ONCE // cells.window_size, 1)
        breaks = np.flatnonzero((np.diff(self.file[fields]) != 0) | (np.diff(self.index[fields]) != 1)) + 1
        last, last_middle = np.full(len(cells.lon), np.nan), 0
        for run in np.split(fields, breaks) if len(fields) else ():
            for part in np.split(run, range(most, len(run), most)):
                steps = slice(int(self.index[part[0]]), int(self.index[part[-1]]) + 1)
                values = cells.read(self.stacks[self.file[part[0]]], steps) * np.float32(self.unit.factor)
                if self.running:
                    middle, before = self.middle[part], np.vstack([last, values[:-1]])
                    before[np.diff(middle, prepend=last_middle) != self.length_s] = np.nan
                    before[middle % DAY_S < self.length_s] = 0
                    last, last_middle, values = values[-1], middle[-1], np.maximum(values - before, 0)
                yield part, values

    def _is_running(self, cells: Neighbourhood) -> bool:
        """ERA5-Land sums from midnight UTC, so its values never fall in the afternoon."""
        if self.length_s == DAY_S or self.unit.per:
            return False
        count = min(len(self.middle), int(3 * DAY_S / self.length_s))
        values = np.vstack([block for _, block in self._blocks(cells, np.arange(len(self.middle)) < count)])
        changes = np.diff(values, axis=0)[np.diff(self.middle[:count] // DAY_S) == 0]
        noise = 1e-3 * np.nanmax(values, initial=0)
        return count * self.length_s >= DAY_S and bool((changes > noise).any()) and not (changes < -noise).any()

    def _probed_clearness(self, cells: Neighbourhood) -> FloatArray:
        dates = np.unique(self.dates)
        dates = dates[np.unique(np.linspace(0, len(dates) - 1, _PROBES).round().astype(int))]
        if self.step == "day":
            top = solar_day(cells.lat, day_of_year(dates)[:, None]).extraterrestrial_mj
            probes = self._days(cells, dates) / np.where(top > 1, top, np.nan)
        else:
            probes = np.array([each for _, each in self._mean_clearness(cells, np.isin(self.dates, dates))])
        return probes[(probes > 0) & (probes < 1e12)]


def _unit(stack: Stack, given: str | None) -> Unit:
    text = re.sub(r"(?i)[ /.]*(per )?(year|yr|a|annum)(\W*1)?$", "", given or stack.unit)
    if not given and re.search("(?i)daylight", stack.label):  # Daymet
        text += " daylight"
    if unit := find_unit("satellite", text):
        return unit
    said = f'has the unit "{given or stack.unit}", which is none of radiation' if text else "states no unit"
    raise InputError(
        f"{stack.name} {said}. Add --unit satellite=UNIT, with one of {', '.join(unit_names('satellite'))}."
    )


def _within(value: float, limits: tuple[float, float]) -> bool:
    return limits[0] <= value <= limits[1]


def _possible(values: FloatArray, top: FloatArray, slack: float = 0.5) -> FloatArray:
    """What no sky gives is a marker that the file failed to declare. Packing leaves a night a hair below 0."""
    return np.where((values > -0.01) & (values <= top + slack), np.maximum(values, 0), np.nan)


def _share_of_day(lat: FloatArray, day: IntArray, second: IntArray, length_s: float) -> FloatArray:
    """The share of a day's extraterrestrial radiation in a step whose middle is at this `second` of local time."""
    declination = ASTRONOMIES["fao56"].declination_rad(np.arange(367.0))[day_of_year(day.astype("datetime64[D]"))]
    level, swing = np.sin(np.radians(lat)) * np.sin(declination), np.cos(np.radians(lat)) * np.cos(declination)
    sunset = np.arccos(np.clip(-level / swing, -1, 1))

    def since_noon(seconds: FloatArray) -> FloatArray:
        angle = 2 * np.pi * (seconds / DAY_S - 0.5)
        days, angle = np.divmod(angle + np.pi, 2 * np.pi)
        angle = np.clip(angle - np.pi, -sunset, sunset)
        return level * angle + swing * np.sin(angle) + days * whole

    whole = 2 * (level * sunset + swing * np.sin(sunset))
    within = since_noon(second + length_s / 2) - since_noon(second - length_s / 2)
    return np.divide(within, whole, out=np.full(whole.shape, length_s / DAY_S), where=whole > 1e-9)
