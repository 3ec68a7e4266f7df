"""One station's values of one variable, several a day, as one value a day."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from geosolar.arrays import FloatArray, IntArray
from geosolar.sky.timeline import DAY_S

HOUR_S = 3600
LONGEST_STEP_S = 3.1 * HOUR_S
"""Readings that are further apart are fixed terms, which do not follow the day's course."""
_SLOTS_S = np.array([300, 600, 900, 1200, 1800, 3600, 7200, 10800])
_WINDOW_DAYS = 15
_SETTING_DAYS = 3
"""So many full days at one step are a setting of the logger, and no pattern of gaps."""
_OF_READINGS, _OF_RAIN, _OF_LIGHT = 0.8, 0.95, 0.9
"""The shares of a day that must be covered."""
_TWILIGHT = 0.05
"""Below this share of the brightest time of day, a blank counts as 0."""


@dataclass(frozen=True)
class Steps:
    """Rows with a value, in order of time. Each result is by day, with NaN for an incomplete one."""

    seconds: FloatArray
    """Since 1970, by a clock whose midnights end the days."""
    values: FloatArray

    @cached_property
    def days(self) -> IntArray:
        return (self.seconds // DAY_S).astype(np.int64)

    @cached_property
    def step_s(self) -> pd.Series:
        """Each day's usual time between rows. The days around it outvote its gaps, and a new setting is followed."""
        apart = pd.Series(np.diff(self.seconds, prepend=np.nan)).groupby(self.days).quantile(0.5, "lower")
        around = apart.rolling(_WINDOW_DAYS, center=True, min_periods=1).quantile(0.5, "lower")
        is_full = (self.by_day("count") * apart == DAY_S) & (apart <= HOUR_S)
        is_setting = is_full.groupby((apart != apart.shift()).cumsum()).transform("sum") >= _SETTING_DAYS
        return apart.where(is_setting, around).fillna(DAY_S)

    @cached_property
    def row_step_s(self) -> FloatArray:
        return self.step_s.reindex(self.days).to_numpy()

    def by_day(self, how: str) -> pd.Series:
        return pd.Series(self.values).groupby(self.days).agg(how)

    @cached_property
    def _of_usual_rows(self) -> pd.Series:
        counts = self.by_day("count")
        usual = counts.rolling(2 * _WINDOW_DAYS + 1, center=True, min_periods=1).quantile(0.7, "higher")
        is_known = (usual >= 2) & ((len(counts) >= 3) | (usual * self.step_s >= 0.7 * DAY_S))
        return (counts / usual).where(is_known, 0)

    @cached_property
    def _covered(self) -> pd.Series:
        """The share of each day that its rows stand for; at fixed terms, the share of the terms."""
        return (self.by_day("count") * self.step_s / DAY_S).where(self.step_s <= LONGEST_STEP_S, self._of_usual_rows)

    def of_readings(self, how: str, all_day: bool = True) -> pd.Series:
        """The "mean", "min" or "max". Unless `all_day`, the usual hours are enough, as for an observer's cloud."""
        return self.by_day(how).where((self._covered if all_day else self._of_usual_rows) >= _OF_READINGS - 1e-9)

    def total(self, is_rate: bool) -> pd.Series:
        """Of amounts in each step, or of rates per day. A gap is not filled."""
        return self.by_day("mean" if is_rate else "sum").where(self._covered >= _OF_RAIN)

    def daylight_total(self, is_rate: bool, is_sunshine: bool) -> tuple[pd.Series, int]:
        """As `total`, but blanks at night are 0 and short gaps are filled. Also the number of days that were filled."""
        totals = self.total(is_rate).where(self.step_s > LONGEST_STEP_S) * (np.nan if is_rate else 1)
        filled = 0
        for slot_s, amounts in self._in_slots(is_rate):
            share = _share_present(amounts, edge=0.85 if is_sunshine else 0.2 + 0.2 * slot_s / HOUR_S)
            share = share.where(share >= _OF_LIGHT)
            totals.loc[amounts.index] = amounts.sum(axis=1) / share
            filled += int((share < 0.999).sum())
        return totals, filled

    def _in_slots(self, is_rate: bool) -> Iterator[tuple[int, pd.DataFrame]]:
        """For each step in the record, the amounts by day and time of day."""
        steps_s = self.row_step_s
        slots_s = np.append(_SLOTS_S, 0)[np.searchsorted(_SLOTS_S, steps_s / 1.05)]
        for slot_s in np.unique(slots_s[slots_s > 0]):
            rows = slots_s == slot_s
            seconds, step_s, values = self.seconds[rows], steps_s[rows], self.values[rows]
            # Slots are centred on the usual times, so that a clock's jitter moves no row into the next.
            phase = np.angle(np.exp(2j * np.pi * (seconds % slot_s) / slot_s).mean()) / (2 * np.pi)
            slot = np.round(seconds / slot_s - phase).astype(np.int64) % (DAY_S // slot_s)
            is_finer = step_s < slot_s / 1.05
            amounts = values * (slot_s / DAY_S if is_rate else np.where(is_finer, slot_s / step_s, 1))
            cells = pd.Series(amounts).groupby([self.days[rows], slot])
            table = (cells.mean() if is_rate or is_finer.any() else cells.sum()).unstack()
            yield int(slot_s), table.reindex(columns=range(DAY_S // slot_s))


def _share_present(amounts: pd.DataFrame, edge: float) -> pd.Series:
    """Each day's share of the light that the days around it have at the times with a value.

    Times that have a value on none of those days are night, if the light beside them is below `edge` of the brightest.
    """
    dated = amounts.set_axis(pd.to_datetime(amounts.index, unit="D"))
    usual = dated.rolling(f"{_WINDOW_DAYS}D", center=True).mean().to_numpy()
    present, unseen = amounts.notna().to_numpy(), np.isnan(usual)
    brightest = np.nanmax(usual, axis=1, keepdims=True)
    beside_unseen = np.roll(unseen, 1, axis=1) | np.roll(unseen, -1, axis=1)
    is_cut = (beside_unseen & (usual > edge * brightest)).any(axis=1)
    weights = np.where(usual > _TWILIGHT * brightest, usual, 0)
    is_dark = brightest[:, 0] <= 0.02 * brightest.max()
    share = (weights * present).sum(axis=1) / np.where(is_dark, 1, weights.sum(axis=1))
    # Without any light to go by, as in the polar night, the day must have most of its rows.
    share = np.where(is_dark, present.mean(axis=1) >= _OF_READINGS, np.where(is_cut, 0, share))
    return pd.Series(share, amounts.index)


def daylight_centre(seconds: FloatArray, values: FloatArray) -> complex:
    """The times of day as points on the unit circle, with noon at 1, averaged with the values as weights."""
    return complex(np.average(np.exp(2j * np.pi * (seconds % DAY_S / DAY_S - 0.5)), weights=values))


def follows_the_sun(seconds: FloatArray, values: FloatArray) -> bool:
    """Whether the values gather around one time of day, as radiation and sunshine do, and no other weather."""
    lit = values > 0
    return len(np.unique(seconds[lit] // DAY_S)) > 2 and abs(daylight_centre(seconds[lit], values[lit])) > 0.55


def has_one_value_a_day(steps: Steps) -> bool:
    """Whether the values are those of whole days: given once a day, or repeated in each of its rows."""
    if ((counts := steps.by_day("count")) == 1).mean() >= 0.95:
        return len(counts) > 1
    lowest, highest = steps.by_day("min"), steps.by_day("max")
    telling = (lowest != 0) | (highest != 0)
    return highest[telling].nunique() > 2 and bool((lowest == highest)[telling].mean() >= 0.95)


def are_running_totals(steps: Steps) -> bool:
    """Amounts fall about as often as they rise, and a counter only when it is reset."""
    changes = np.diff(steps.values)
    rises, falls = int((changes > 0).sum()), int((changes < 0).sum())
    after_some = steps.values[:-1] > 0
    if np.median(steps.row_step_s) > LONGEST_STEP_S or after_some.sum() < 20 or not rises:
        return False
    to_zero = (steps.values[1:][changes < 0] <= steps.values[:-1][changes < 0] / 2).sum()
    return falls < 0.15 * after_some.sum() and rises > 1.5 * falls and to_zero >= 0.9 * falls


def increments(steps: Steps) -> Steps:
    changes = np.diff(steps.values)
    return Steps(steps.seconds[1:], np.where(changes < -steps.values[:-1] / 2, steps.values[1:], changes.clip(min=0)))
