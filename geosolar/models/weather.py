"""The inputs of the radiation models, as arrays with a value for each row of the records."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache, reduce
from itertools import pairwise
from typing import Self

import numpy as np
import pandas as pd

from geosolar.arrays import BoolArray, FloatArray, IntArray
from geosolar.geo.places import Places
from geosolar.models.predictors import BY_NAME, PREDICTORS, Rows
from geosolar.models.station_days import measured
from geosolar.sun.calendar import day_of_year, period_numbers
from geosolar.variables import WEATHER, within_limits

# The straight lines are to give exactly G0 (a + b s); single precision serves all other factors.
_OF_LINES = ("sunshine", "cloudless")
_WEATHER_COLUMNS = {variable.column for variable in WEATHER}


@dataclass(frozen=True, eq=False)
class Weather:
    """`site` points into `sites`, and `day` counts from 1970. `clearness` is G/G0 where it was measured.

    `factors` has those of each predictor whose columns the records have; NaN where a row lacks a value.
    """

    sites: Places
    site: IntArray
    day: IntArray
    monthly: BoolArray
    extraterrestrial_mj: FloatArray
    clearness: FloatArray
    factors: dict[str, FloatArray]
    _gaps: dict[str, np.ndarray] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(cls, days: pd.DataFrame, sites: Places, site: IntArray, needs: Collection[str] | None = None) -> Self:
        """From tidy rows with the sun's day; the rows of a site follow each other in order of date.

        `needs` limits the factors, to save time and memory.
        """
        dates = days["date"].to_numpy().astype("datetime64[D]")
        day, extraterrestrial = dates.astype(np.int64), days["extraterrestrial_mj"].to_numpy()
        clearness = days["radiation_mj"].to_numpy() / np.where(measured(days), extraterrestrial, np.nan)
        own = {"day": day, "day_of_year": day_of_year(dates), "site": site, "elevation": sites.elevation[site]}

        @cache
        def column(name: str) -> FloatArray:
            values = own[name] if name in own else days[name].to_numpy(dtype=float)
            return within_limits(name, values) if name in _WEATHER_COLUMNS else values

        rows, factors = Rows(column), {}
        for predictor in (each for each in PREDICTORS if all(name in own or name in days for name in each.needs)):
            for name, factor in predictor.factors.items():
                if _is_needed(name, needs):
                    factors[name] = factor(rows).astype(float if name in _OF_LINES else np.float32)
        return cls(sites, site, day, days["monthly"].to_numpy(), extraterrestrial, clearness, factors)

    def __len__(self) -> int:
        return len(self.site)

    def take(self, rows: IntArray | slice, needs: Collection[str] | None = None) -> "Weather":
        def of(values: np.ndarray) -> np.ndarray:
            return values[rows] if isinstance(rows, slice) else values.take(rows)

        factors = {name: of(values) for name, values in self.factors.items() if _is_needed(name, needs)}
        top, clearness = of(self.extraterrestrial_mj), of(self.clearness)
        return Weather(self.sites, of(self.site), of(self.day), of(self.monthly), top, clearness, factors)

    def without(self, predictors: Iterable[str], rows: BoolArray) -> "Weather":
        """As if these had not been observed on `rows`."""
        names = {factor for predictor in predictors for factor in BY_NAME[predictor].factors}
        blank = {name: np.where(rows, np.nan, self.factors[name]) for name in names & self.factors.keys()}
        return replace(self, factors=self.factors | blank)

    def knows(self, names: frozenset[str]) -> BoolArray:
        """The rows on which the sun's day and all these factors are known."""
        if not names <= self.factors.keys():
            return np.zeros(len(self), dtype=bool)
        for name in {"", *names} - self._gaps.keys():
            self._gaps[name] = np.packbits(np.isnan(self.factors[name] if name else self.extraterrestrial_mj))
        unknown = reduce(np.bitwise_or, (self._gaps[name] for name in names), self._gaps[""])
        return np.unpackbits(~unknown, count=len(self)).view(bool)

    def period(self, per: str) -> IntArray:
        """A number for each row's dekad, month or year."""
        first, last = (int(self.day.min()), int(self.day.max())) if len(self) else (0, 0)
        return _calendar(first, last, per).take(self.day - first)


@lru_cache(12)
def _calendar(first: int, last: int, per: str) -> IntArray:
    return period_numbers(np.arange(first, last + 1).astype("datetime64[D]"), per)


def _is_needed(factor: str, needs: Collection[str] | None) -> bool:
    return needs is None or factor in needs or factor in (*_OF_LINES, "noon")


def numbered(values: IntArray) -> tuple[IntArray, IntArray]:
    """The distinct sites or days, and each value's place among them: `np.unique` without its sorting."""
    least = values.min() if len(values) else 0
    above = (values - least).astype(np.intp, copy=False)
    occurs = np.bincount(above) > 0
    return np.flatnonzero(occurs) + least, above if occurs.all() else (np.cumsum(occurs) - 1).take(above)


def site_runs(site: IntArray) -> list[slice]:
    """The stretches of rows that belong to one site."""
    edges = np.flatnonzero(np.r_[True, site[1:] != site[:-1], len(site) > 0]).tolist()
    return [slice(start, end) for start, end in pairwise(edges)]
