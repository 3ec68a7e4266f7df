"""Radiation at any place, for days or periods, from the stations' clearness of each day."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise, repeat
from typing import Self

import numpy as np

from geosolar.arrays import BoolArray, FloatArray, IntArray
from geosolar.atlas.period_sums import MOST_MISSING
from geosolar.atlas.station_clearness import StationClearness
from geosolar.geo.elevation import best_relief
from geosolar.geo.places import Places
from geosolar.kriging.daily_kriging import DailyProblem, krige_days, left_out_days
from geosolar.kriging.daily_variogram import lifted, pooled_variogram, weight_of_height
from geosolar.kriging.variogram import Variogram
from geosolar.models.intervals import CAUTIOUS_PERSISTENCE
from geosolar.sun.calendar import day_of_year, period_numbers
from geosolar.sun.day import solar_day

FAR_KM = 250

_NEARBY_DAYS = 31
_STATIONS_OF_PRIOR = 4  # the nearby days weigh as much as this many stations in a day's sill
_LATITUDE_STEP = 0.01
_FEWEST_PAIRS = 100
_LEAST_GAIN, _STEEPEST = 0.005, 2
_PAIRS_OF_PRIOR = 10  # that a satellite's slope is 1 weighs as much as this many station-days
# The share of an estimate's error variance that kriging takes as noise. An estimate is an expected value, smoother
# than the truth already: taking all its error as noise would smooth the field twice, and make the sill far too small.
_NOISY_SHARE = 0.2


@dataclass(frozen=True, eq=False)
class MonthOfField:
    """All that it takes to give the days or periods of one month anywhere; `first_step` counts from the grid's start.

    The arrays are by day. A day without station has the mean and deviation in `usual`, which stand in for it
    in the polar twilight, and in a period that lacks few days; `steps` that lack more are not `complete`.
    The stations of `days` are `lifted` by `km_per_km`. The rest is as in `RadiationField`.
    """

    dates: np.ndarray
    days: DailyProblem
    sills: FloatArray
    usual: FloatArray
    persistence: float
    estimates_persistence: FloatArray
    steps: tuple[slice, ...]
    complete: BoolArray
    first_step: int
    astronomy: str
    km_per_km: float = 0
    guided: "MonthOfField | None" = None
    satellite_slope: float = 0

    def radiation(self, places: Places, satellite: FloatArray | None = None) -> Iterator[tuple[FloatArray, FloatArray]]:
        """For each step, the mean daily radiation in MJ/m² and its standard error.

        `satellite` is the satellite's clearness index by day and place.
        """
        kriged, tops = self._kriged(places, satellite), _extraterrestrial(places.lat, self.dates, self.astronomy)
        for step, complete in zip(self.steps, self.complete, strict=True):
            days = range(len(self.dates))[step]
            if len(days) == 1:
                sun = next(tops)
                clearness, variance, shared = self._clearness(kriged, days[0])
                value, error = clearness * sun, np.sqrt(variance + shared if shared.any() else variance) * sun
            else:
                value, error, sun = self._period(kriged, days, tops)
            if not complete:
                value[:] = error[:] = np.nan
            if sun.min() == 0:
                value[sun == 0] = error[sun == 0] = 0
            yield value, error

    def clearness(self, places: Places, satellite: FloatArray | None = None) -> FloatArray:
        """The clearness, its standard error and that error's persistence, each by day and place."""
        kriged, result = self._kriged(places, satellite), np.empty((3, len(self.dates), len(places)))
        for day, of_estimates in enumerate(self.estimates_persistence):
            result[0, day], variance, shared = self._clearness(kriged, day)
            result[1, day] = np.sqrt(whole := np.maximum(variance + shared, 1e-12))
            result[2, day] = (self.persistence * variance + of_estimates * shared) / whole
        return result

    def _kriged(self, places: Places, satellite: FloatArray | None) -> FloatArray:
        """As `krige_days`, with the variance in full. Where the satellite has a gap, the stations alone serve."""
        if self.guided is None or satellite is None:
            return self._of_stations(places)
        kriged = self.guided._of_stations(places)
        kriged[0] += np.float32(self.satellite_slope) * satellite
        if len(lacking := np.flatnonzero((gaps := np.isnan(kriged[0])).any(axis=0))):
            kriged[:, :, lacking] = np.where(
                gaps[:, lacking], self._of_stations(places[lacking]), kriged[:, :, lacking]
            )
        return kriged

    def _of_stations(self, places: Places) -> FloatArray:
        """A place whose elevation is unsure gets the mean of one standard error above and one below."""
        sills = self.sills.astype(np.float32)[:, None]
        height, error = best_relief(places) if self.km_per_km else np.zeros((2, 1))
        kriged = krige_days(self.days, lifted(places, height + error, self.km_per_km) if self.km_per_km else places)
        kriged[-1] *= sills
        if len(unsure := np.flatnonzero(error > 0)):
            above = kriged[:, :, unsure]
            below = krige_days(self.days, lifted(places[unsure], (height - error)[unsure], self.km_per_km))
            below[-1] = below[-1] * sills + (above[0] - below[0]) ** 2 / 2
            kriged[:, :, unsure] = (above + below) / 2
        return kriged

    def _period(self, kriged: FloatArray, days: range, tops: Iterator[FloatArray]) -> FloatArray:
        """The means of radiation, its standard error, and the extraterrestrial radiation."""
        # Errors that are independent between days add up as variances, and persistent ones as standard deviations.
        total, independent, persistent, persistent_shared, sun = np.zeros((5, kriged.shape[-1]), dtype=np.float32)
        for day, top in zip(days, tops, strict=False):
            value, variance, shared = self._clearness(kriged, day)
            own, of_estimates = self.persistence, float(self.estimates_persistence[day])
            total += value * top
            sun += top
            independent += ((1 - own) * variance + (1 - of_estimates) * shared) * top**2
            persistent += np.sqrt(own * variance) * top
            persistent_shared += np.sqrt(of_estimates * shared) * top
        return np.array([total, np.sqrt(independent + persistent**2 + persistent_shared**2), sun]) / len(days)

    def _clearness(self, kriged: FloatArray, day: int) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Its value, its kriging variance, and the variance of the error that the estimates around have in common.

        Kriging takes the stations' errors as independent. But a model that is wrong at one station is wrong
        at the next on the same day, so their weighted mean error variance is added in full.
        """
        if not self.days.present[day].any():
            mean, deviation = self.usual[:, day].astype(np.float32)
            return mean, deviation**2, 0 * mean
        shared = np.maximum(kriged[1, day], 0) if len(kriged) > 2 else np.zeros(1, dtype=np.float32)
        return kriged[0, day].clip(0, 1), kriged[-1, day], shared


@dataclass(frozen=True, eq=False)
class RadiationField:
    """The stations' days with their variogram. `sills` is by day, and NaN if no day has two stations.

    `persistence` is the correlation between the kriging errors of two days of one period at one place. By day and
    station, `left_out` is what the other stations give there, and `standardised_errors` its error in standard errors.
    A kilometre of height counts as `km_per_km` of distance. If a satellite lowers the error, `guided` is the field of
    what is left of the clearness after `satellite_slope` times the satellite's.
    """

    known: StationClearness
    per: str
    astronomy: str
    variogram: Variogram
    sill: float
    sills: FloatArray
    persistence: float
    left_out: FloatArray
    standardised_errors: FloatArray
    km_per_km: float = 0
    guided: "RadiationField | None" = None
    satellite_slope: float = 0

    @classmethod
    def fit(cls, known: StationClearness, per: str, astronomy: str, roughly: bool = False) -> Self:
        """With elevation and the satellite, as far as they lower the error at stations left out.

        `roughly` is as in `left_out_days`.
        """
        plain = cls._of_stations(known, per, astronomy, roughly)
        if known.satellite is None or np.isnan(known.clearness + known.satellite).all():
            return plain
        slope = plain._slope_of(known.satellite, roughly)
        rest = replace(known, clearness=known.clearness - np.float32(slope) * known.satellite)
        guided = cls._of_stations(rest, per, astronomy, roughly)
        errors = np.array([known.clearness - plain.left_out, rest.clearness - guided.left_out])
        without, with_it = np.sum(errors[:, _to_judge_by(~np.isnan(errors[0] + errors[1]), known)] ** 2, axis=1)
        # With a single station nothing can be tested, and the satellite is all that tells one place from another.
        if not np.isnan(plain.sill) and not with_it < (1 - _LEAST_GAIN) ** 2 * without:
            return plain
        return replace(plain, guided=guided, satellite_slope=slope)

    @classmethod
    def _of_stations(cls, known: StationClearness, per: str, astronomy: str, roughly: bool) -> Self:
        """Each day's sill, and the persistence, come from the errors at stations left out."""
        stations, errors = Places(known.stations.xyz, best_relief(known.stations)[0]), _NOISY_SHARE * known.deviation**2
        variogram, sill = pooled_variogram(stations, known.clearness, errors)
        if km_per_km := weight_of_height(stations, known.clearness, errors, variogram, sill):
            variogram, sill = pooled_variogram(lifted(stations, stations.elevation, km_per_km), known.clearness, errors)
        left_out, standard = np.full((2, *known.clearness.shape), np.nan, dtype=np.float32)
        sills = np.full(len(known.dates), sill)
        field = cls(known, per, astronomy, variogram, sill, sills, CAUTIOUS_PERSISTENCE, left_out, standard, km_per_km)
        if np.isnan(sill):
            return field
        for month in _slices_of_equal(period_numbers(known.dates, "month")):
            days = field._days(month)
            left_out[month], variance = left_out_days(replace(days, values=days.values[:1]), roughly)
            standard[month] = (days.values[0] - left_out[month]) / np.sqrt(variance + days.noise)
        sills = _daily_sills(standard)
        standard /= np.sqrt(np.maximum(sills, 1e-12))[:, None]
        # Measurements are preferred: an estimate's error includes its model's, whose persistence is counted apart.
        if (~np.isnan(standard) & known.measured).sum() >= _FEWEST_PAIRS:
            standard = np.where(known.measured, standard, np.nan)
        return replace(field, sills=sills, persistence=_persistence(standard, field.steps))

    def _slope_of(self, satellite: FloatArray, roughly: bool) -> float:
        """By least squares on what the other stations fail to tell, of a station's clearness and of the satellite's."""
        both = np.array([self.known.clearness, satellite])
        misses = np.full(both.shape, np.nan, dtype=np.float32)
        for month in _slices_of_equal(period_numbers(self.known.dates, "month")):
            days = self._days(month)
            days = replace(days, values=both[:, month], noise=np.where(np.isnan(satellite[month]), np.inf, days.noise))
            misses[:, month] = both[:, month] - left_out_days(days, roughly)[:2]
        judged = _to_judge_by(~np.isnan(misses[0] + misses[1]), self.known)
        own, seen = misses[0][judged].astype(float), misses[1][judged].astype(float)
        prior = _PAIRS_OF_PRIOR * (seen @ seen) / max(len(seen), 1) + 1e-8 * (1 + len(seen))
        return float(np.clip((own @ seen + prior) / (seen @ seen + prior), 0, _STEEPEST))

    @property
    def main(self) -> "RadiationField":
        """The field that is kriged wherever the satellite, if any, has a value."""
        return self.guided or self

    @property
    def follows_elevation(self) -> bool:
        return bool(self.km_per_km or self.main.km_per_km)

    @property
    def steps(self) -> list[slice]:
        """The days of each time step."""
        dates = self.known.dates
        return _slices_of_equal(dates.astype(np.int64) if self.per == "day" else period_numbers(dates, self.per))

    @property
    def lacking(self) -> BoolArray:
        """The days without any station's clearness, outside the polar night."""
        return ~self.known.present.any(axis=1) & ~self.known.dark

    @property
    def complete(self) -> BoolArray:
        lacking = self.lacking
        return np.array([lacking[step].mean() <= MOST_MISSING + 1e-9 for step in self.steps])

    def extraterrestrial_mj(self, lat: FloatArray, days: BoolArray | IntArray | slice = slice(None)) -> FloatArray:
        """By day and latitude."""
        return solar_day(lat, day_of_year(self.known.dates)[days, None], self.astronomy).extraterrestrial_mj

    def clearness(self, places: Places, satellite: FloatArray | None = None) -> FloatArray:
        """As `MonthOfField.clearness`, for all days; NaN on those that no station tells of."""
        result = np.concatenate([month.clearness(places, own) for month, own in self._months_with(satellite)], axis=1)
        result[:, self.lacking] = np.nan
        return result

    def radiation(self, places: Places, satellite: FloatArray | None = None) -> FloatArray:
        """As `MonthOfField.radiation`: the value and the error, each by step and place."""
        steps = [step for month, own in self._months_with(satellite) for step in month.radiation(places, own)]
        return np.array(steps).transpose(1, 0, 2)

    def _months_with(self, satellite: FloatArray | None) -> Iterator[tuple[MonthOfField, FloatArray | None]]:
        for month, days in zip(self.months(), _slices_of_equal(period_numbers(self.known.dates, "month")), strict=True):
            yield month, None if satellite is None else satellite[days]

    def months(self) -> Iterator[MonthOfField]:
        guided = self.guided.months() if self.guided else repeat(None)
        known, steps, complete, usual = (
            self.known,
            self.steps,
            self.complete,
            _nearby_mean_and_deviation(self.known.clearness),
        )
        starts = [step.start for step in steps]
        for month in _slices_of_equal(period_numbers(known.dates, "month")):
            first, last = np.searchsorted(starts, [month.start, month.stop])
            yield MonthOfField(
                dates=known.dates[month],
                days=self._days(month),
                sills=self.sills[month],
                usual=usual[:, month],
                persistence=self.main.persistence,
                estimates_persistence=known.persistence[month],
                steps=tuple(slice(step.start - month.start, step.stop - month.start) for step in steps[first:last]),
                complete=complete[first:last],
                first_step=int(first),
                astronomy=self.astronomy,
                km_per_km=self.km_per_km,
                guided=next(guided),
                satellite_slope=self.satellite_slope,
            )

    def _days(self, month: slice) -> DailyProblem:
        """A station's error is pooled over the days that one model serves, so that most days have the same system."""
        clearness, deviation, source = (
            getattr(self.known, name)[month] for name in ("clearness", "deviation", "source")
        )
        _, kind = np.unique(source.astype(np.intp) * source.shape[1] + np.arange(source.shape[1]), return_inverse=True)
        pooled = (np.bincount(kind.ravel(), deviation.ravel() ** 2) / np.bincount(kind.ravel()))[kind]
        share = _NOISY_SHARE * pooled.reshape(source.shape) / np.nan_to_num(self.sill, nan=1)
        noise = np.where(np.isnan(clearness), np.inf, share)
        values = np.array([clearness, deviation**2] if deviation.any() else [clearness])
        stations = self.known.stations
        stations = lifted(stations, best_relief(stations)[0], self.km_per_km) if self.km_per_km else stations
        return DailyProblem(stations, values, noise, self.variogram)


def _to_judge_by(compared: BoolArray, known: StationClearness) -> BoolArray:
    """Measurements, if there are enough: an estimate may itself come from the satellite."""
    return compared & known.measured if (compared & known.measured).sum() >= _FEWEST_PAIRS else compared


def _slices_of_equal(numbers: IntArray) -> list[slice]:
    edges = np.flatnonzero(np.r_[True, np.diff(numbers) != 0, True]).tolist()
    return [slice(start, end) for start, end in pairwise(edges)]


def _nearby_sums(amounts: FloatArray, known: BoolArray) -> FloatArray:
    """For each day, the sums of the rows of `amounts` over the nearest `known` days, as many before as after."""
    running = np.cumsum(np.pad(amounts[:, known], ((0, 0), (1, 0))), axis=1, dtype=float)
    first = (np.cumsum(known) - 1 - _NEARBY_DAYS // 2).clip(0, max(known.sum() - _NEARBY_DAYS, 0))
    return running[:, np.minimum(first + _NEARBY_DAYS, known.sum())] - running[:, first]


def _daily_sills(standard: FloatArray) -> FloatArray:
    """The variance of each day's errors, standardised for a sill of 1, shrunk towards that of the nearby days."""
    count = (~np.isnan(standard)).sum(axis=1)
    freedom = np.maximum(count - 1, 0)
    squares = np.nansum(standard**2, axis=1) * freedom / np.maximum(count, 1)
    usual = np.divide(*_nearby_sums(np.array([squares, freedom]), freedom > 0))
    return (squares + _STATIONS_OF_PRIOR * usual) / (freedom + _STATIONS_OF_PRIOR)


def _persistence(standard: FloatArray, steps: list[slice]) -> float:
    starts, known = [step.start for step in steps], ~np.isnan(standard)
    errors = np.where(known, standard, 0).astype(float)
    sizes, squares = np.add.reduceat(known.astype(int), starts), np.sum(errors**2)
    pairs = np.sum(sizes * (sizes - 1))
    if pairs < _FEWEST_PAIRS or not squares:
        return CAUTIOUS_PERSISTENCE
    products = np.sum(np.add.reduceat(errors, starts) ** 2) - squares
    return float(np.clip(products / pairs / (squares / known.sum()), 0, 1))


def _nearby_mean_and_deviation(clearness: FloatArray) -> FloatArray:
    """The mean and the standard deviation of the clearness on the days around each day; NaN if there is none."""
    count = (~np.isnan(clearness)).sum(axis=1)
    sums = _nearby_sums(np.array([count, np.nansum(clearness, axis=1), np.nansum(clearness**2, axis=1)]), count > 0)
    mean, square = sums[1:] / np.where(sums[0] > 0, sums[0], np.nan)
    return np.array([mean, np.sqrt(np.maximum(square - mean**2, 0))])


def _extraterrestrial(lat: FloatArray, dates: np.ndarray, astronomy: str) -> Iterator[FloatArray]:
    """Day by day, interpolated between fixed parallels so that it is cheap for a million cells."""
    steps = lat / _LATITUDE_STEP
    below = np.floor(steps).astype(np.intp)
    parallels = np.arange(below.min(), below.max() + 2) * _LATITUDE_STEP
    index, share = below - below.min(), (steps - below).astype(np.float32)
    sun = solar_day(parallels.clip(-90, 90), day_of_year(dates)[:, None], astronomy)
    tables = sun.extraterrestrial_mj.astype(np.float32)
    for table, slope in zip(tables, np.diff(tables), strict=True):
        top = slope.take(index, mode="wrap")  # the quickest mode; every index is within the table
        top *= share
        yield np.add(top, table.take(index, mode="wrap"), out=top)
