"""One variogram for many days.

A clear day is even and a showery one patchy, so each day has a sill of its own; range and nugget are shared.
The likelihood is that of a sample of small groups of stations, each group on one day.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import product

import numpy as np

from geosolar.arrays import FloatArray, IntArray
from geosolar.geo.places import MEAN_RADIUS_KM, Places
from geosolar.kriging.variogram import Variogram
from geosolar.kriging.variogram_fit import posterior_mean, trial_ranges

# No two sites agree exactly, and some nugget keeps the system fit for single precision.
_NUGGETS = np.array([0.005, 0.02, 0.05, 0.1, 0.17, 0.27, 0.4, 0.6, 0.85])
_GROUP_SIZE = 24
_MOST_PAIRS = 60_000
_MOST_GROUPS = 500
_LEAST_SILL = 1e-6
_NEGLIGIBLE = 10  # in log-likelihood
_KM_PER_KM = (0, 20, 40, 80, 160)
_FEWEST_FOR_HEIGHT, _LEAST_SPAN_M, _LEAST_GAIN = 5, 300, 0.015


@dataclass(frozen=True, eq=False)
class _Sample:
    """Groups filled up to one size; `known` is 1 for a station and 0 for a filling. `values` have no mean."""

    members: IntArray
    chords: FloatArray
    values: FloatArray
    errors: FloatArray
    known: FloatArray

    @cached_property
    def pairs(self) -> FloatArray:
        return self.known[:, :, None] * self.known[:, None, :] * (1 - np.eye(self.known.shape[1]))

    @cached_property
    def scatter(self) -> float:
        """The mean semivariance of a pair, beyond the stations' own errors."""
        sizes = self.known.sum(axis=1, keepdims=True)
        whole, of_errors = (sizes * self.values**2).sum(), ((sizes - 1) * self.errors).sum()
        return max(max(whole - of_errors, whole / 4) / (sizes * (sizes - 1)).sum(), _LEAST_SILL)


def pooled_variogram(stations: Places, values: FloatArray, errors: FloatArray) -> tuple[Variogram, float]:
    """The variogram and the usual sill, from values (NaN if missing) and error variances by day and station.

    The sill is NaN if no day has two stations.
    """
    sample = _sample(stations, values, errors)
    if sample is None:
        return Variogram("exponential", 300, 0.1), np.nan
    ranges, pairs = trial_ranges(stations[np.flatnonzero(~np.isnan(values).all(axis=0))], "exponential"), sample.pairs

    @cache
    def correlations(range_km: float) -> FloatArray:
        return pairs * (1 - Variogram("exponential", range_km, 0).semivariance(sample.chords))

    def sill(among: FloatArray) -> float:
        return float(sample.scatter / (1 - among.sum() / pairs.sum()))

    def score(row: int, column: int) -> float:
        among = (1 - _NUGGETS[column]) * correlations(ranges[row])
        return _log_likelihood(sample, among, sill(among))

    range_km, nugget = posterior_mean(ranges, _NUGGETS, _around_peak(score, (len(ranges), len(_NUGGETS))))
    return Variogram("exponential", range_km, nugget), sill((1 - nugget) * correlations(range_km))


def _around_peak(score: Callable[[int, int], float], shape: tuple[int, int]) -> FloatArray:
    """A table of log-likelihoods, −∞ where they are too low to count. With many days that is nearly everywhere.

    It grows from the middle, always around the best cell whose eight neighbours are not all known.
    """
    scores, is_open = np.full(shape, -np.inf), np.zeros(shape, dtype=bool)
    row, column = shape[0] // 2, shape[1] // 3
    while True:
        for cell in product(
            range(shape[0])[max(row - 1, 0) : row + 2], range(shape[1])[max(column - 1, 0) : column + 2]
        ):
            if scores[cell] == -np.inf:
                scores[cell], is_open[cell] = score(*cell), True
        is_open[row, column] = False
        waiting = np.where(is_open, scores, -np.inf)
        if not waiting.max() > scores.max() - _NEGLIGIBLE:
            return scores
        row, column = divmod(int(waiting.argmax()), shape[1])


def lifted(places: Places, elevation_m: FloatArray, km_per_km: float) -> Places:
    """The places moved outwards, so that 1 km of height parts two of them as much as `km_per_km` on the level."""
    return Places(places.xyz * (1 + km_per_km * elevation_m / 1000 / MEAN_RADIUS_KM), elevation_m)


def weight_of_height(
    stations: Places, values: FloatArray, errors: FloatArray, variogram: Variogram, sill: float
) -> float:
    """The `km_per_km` with the least error at stations left out; 0 unless that is clearly less than without."""
    reporting = ~np.isnan(values).all(axis=0)
    if reporting.sum() < _FEWEST_FOR_HEIGHT or np.ptp(stations.elevation[reporting]) < _LEAST_SPAN_M:
        return 0
    sample = _sample(stations, values, errors)
    if sample is None:
        return 0

    def left_out_error(km_per_km: float) -> float:
        chords = _chords(lifted(stations, stations.elevation, km_per_km).xyz[:, sample.members])
        matrices = sample.pairs * (1 - variogram.nugget) * (1 - replace(variogram, nugget=0).semivariance(chords))
        np.einsum("gii->gi", matrices)[:] = 1 + sample.errors / sill
        # A large variance of the common mean makes this ordinary kriging.
        inverse = np.linalg.inv(matrices + 1e4 * sample.known[:, :, None] * sample.known[:, None, :])
        misses = np.einsum("gij,gj->gi", inverse, sample.values) / np.einsum("gii->gi", inverse)
        return float(np.sqrt(np.sum((misses * sample.known) ** 2)))

    scores = [left_out_error(each) for each in _KM_PER_KM]
    return _KM_PER_KM[np.argmin(scores)] if min(scores) < (1 - _LEAST_GAIN) * scores[0] else 0


def _chords(xyz: FloatArray) -> FloatArray:
    apart = xyz[..., None] - xyz[:, :, None]
    return np.sqrt(np.einsum("a...,a...->...", apart, apart))


def _log_likelihood(sample: _Sample, correlations: FloatArray, sill: float) -> float:
    """Restricted, with each group's sill profiled out."""
    groups, size = sample.known.shape
    # Bordered by the constant and the values, the Cholesky factor has both whitened in its last two rows.
    matrices = np.zeros((groups, size + 2, size + 2))
    matrices[:, :size, :size] = correlations
    matrices[:, size, :size], matrices[:, -1, :size] = sample.known, sample.values
    diagonal = np.einsum("gii->gi", matrices)
    diagonal[:, :size], diagonal[:, size:] = 1 + sample.errors / sill, 1e12
    factors = np.linalg.cholesky(matrices)
    ones, values = factors[:, size, :size], factors[:, -1, :size]
    of_mean = (ones**2).sum(axis=1)
    misfits = (values**2).sum(axis=1) - (ones * values).sum(axis=1) ** 2 / of_mean
    determinants = 2 * np.log(np.einsum("gii->gi", factors)[:, :size]).sum(axis=1) + np.log(of_mean)
    return float(-0.5 * (determinants + (sample.known.sum(axis=1) - 1) * np.log(misfits + 1e-12)).sum())


def _sample(stations: Places, values: FloatArray, errors: FloatArray) -> _Sample | None:
    """Days spread evenly over the period; a large network gives several groups a day if the days are few."""
    present = ~np.isnan(values)
    counts = present.sum(axis=1)
    days, size = np.flatnonzero(counts >= min(max(counts.max(), 2), 3)), min(int(counts.max()), _GROUP_SIZE)
    if not len(days):
        return None
    number = min(int(counts[days].sum()) // size + 1 if size == _GROUP_SIZE else len(days), _MOST_GROUPS)
    days = days[np.linspace(0, len(days) - 1, min(number, _MOST_PAIRS // size**2)).round().astype(int)]
    # Sorted first, so that the stations' names do not change the result.
    order, random = np.lexsort(stations.xyz), np.random.default_rng(0)
    members, known = np.zeros((len(days), size), dtype=np.intp), np.zeros((len(days), size))
    for row, day in enumerate(days):
        group = _group(stations, random.permutation(order[present[day, order]]), compact=row % 2 == 0)[:size]
        members[row, : len(group)], known[row, : len(group)] = group, 1
    xyz, cells = stations.xyz[:, members], (days[:, None], members)
    own, own_errors = np.where(known, values[cells], 0), np.where(known, errors[cells], 0)
    own = (own - own.sum(axis=1, keepdims=True) / known.sum(axis=1, keepdims=True)) * known
    return _Sample(members, _chords(xyz), own, own_errors, known)


def _group(stations: Places, shuffled: IntArray, compact: bool) -> IntArray:
    """Scattered groups tell the range, and compact ones the nugget."""
    xyz = stations.xyz[:, shuffled]
    return shuffled[np.argsort(((xyz - xyz[:, :1]) ** 2).sum(axis=0))] if compact else shuffled
