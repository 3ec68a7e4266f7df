"""Simple kriging of the residuals at the pyranometers of the same day."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from geosolar.arrays import BoolArray, FloatArray, IntArray
from geosolar.geo.places import Places, squared_chords
from geosolar.models.weather import Weather, numbered, site_runs

NEAREST = 16
_MIN_COMMON_DAYS = 30
_MOST_SITES_TO_CORRELATE = 400
_RANGES_KM = np.geomspace(10, 3000, 30)
_KM_PER_KM_OF_HEIGHT = (0, 100, 200, 400)
_HIGHEST_CORRELATION = 0.98
_ROWS_AT_ONCE, _SITES_AT_ONCE = 16_000, 128


@dataclass(frozen=True)
class Correlation:
    """c·exp(−d/r) between two sites; a kilometre of height counts as `km_per_km_of_height` in d."""

    c: float
    range_km: float
    km_per_km_of_height: float

    def between(self, first: Places, second: Places) -> FloatArray:
        return self.c * np.exp(-_separation(first, second, self.km_per_km_of_height) / self.range_km)

    def among(self, places: Places, groups: IntArray) -> FloatArray:
        """A matrix for each row of `groups`, which numbers some of the places."""
        lifted = np.vstack([places.xyz, _heights_m(places, places) * self.km_per_km_of_height / 1000])[:, groups]
        apart = np.sqrt(((lifted[..., None] - lifted[:, :, None]) ** 2).sum(axis=0))
        return np.where(np.eye(groups.shape[1], dtype=bool), 1, self.c * np.exp(-apart / self.range_km))


@dataclass(frozen=True, eq=False)
class Weights:
    """A sparse matrix from donor rows to target rows, and the share of each target's variance it explains."""

    matrix: Any
    explained: FloatArray


def fit_correlation(weather: Weather, residuals: FloatArray) -> Correlation | None:
    """Fitted to the correlations between near sites; None if no two share enough days or agree at all."""
    sites, column = numbered(weather.site)
    days, row = numbered(weather.day)
    table = np.zeros((len(days), len(sites)), dtype=np.float32)
    table[row, column] = residuals
    stride = -(-len(sites) // _MOST_SITES_TO_CORRELATE)
    table, places = table[:, ::stride], weather.sites[sites[::stride]]
    known = (table != 0).astype(np.float32)
    common, squares = known.T @ known, (table * table).T @ known
    apart = np.where(
        (common >= _MIN_COMMON_DAYS) & ~np.eye(len(places), dtype=bool), _separation(places, places, 0), np.inf
    )
    pairs = np.isfinite(apart) & (apart.argsort(axis=1).argsort(axis=1) < NEAREST)
    if not pairs.any():
        return None
    observed, weight = (table.T @ table)[pairs] / np.sqrt((squares * squares.T)[pairs]), np.sqrt(common[pairs])
    best, least = None, np.sum(weight * observed**2)
    # Height and range are told apart only by many pairs.
    for stretch in _KM_PER_KM_OF_HEIGHT if pairs.sum() >= 30 else (0,):
        shapes = np.exp(-_separation(places, places, stretch)[pairs] / _RANGES_KM[:, None])
        c = np.clip(shapes @ (weight * observed) / np.maximum(shapes**2 @ weight, 1e-30), 0, _HIGHEST_CORRELATION)
        misfits = (c[:, None] * shapes - observed) ** 2 @ weight
        if misfits.min() < 0.98 * least:
            at = misfits.argmin()
            best, least = Correlation(float(c[at]), float(_RANGES_KM[at]), stretch), misfits[at]
    return best


def same_day_weights(
    correlation: Correlation, targets: Weather, donors: Weather, known_share: FloatArray | None = None
) -> Weights:
    """Each target row draws on the nearest other sites that have a donor row on its day.

    A donor that is an estimate has only a `known_share` of the variance of a measurement. Its covariance with any
    other value is the correlation times the smaller of their shares.
    """
    from scipy.sparse import csr_array

    (days, day_row), (sites, site_column) = numbered(donors.day), numbered(donors.site)
    # The extra last row stands for the days without any donor.
    donor_at = np.full((len(days) + 1, len(sites)), -1, dtype=np.int32)
    donor_at[day_row, site_column] = np.arange(len(donors))
    found = np.searchsorted(days, targets.day).clip(max=len(days) - 1)
    found[days[found] != targets.day] = len(days)
    share = (
        np.ones(len(sites)) if known_share is None else np.bincount(site_column, known_share) / np.bincount(site_column)
    )
    width, places, reporting = min(NEAREST, len(sites)), donors.sites[sites], (donor_at >= 0).astype(np.float32)
    index, weights = np.zeros((len(targets), width), dtype=np.int32), np.zeros((len(targets), width), np.float32)
    explained = np.zeros(len(targets))
    for rows, own, run in _some_sites_at_a_time(targets.site):
        asked = np.zeros((len(own), len(donor_at)), dtype=np.float32)
        asked[run, found[rows]] = 1
        likeness = correlation.between(targets.sites[own], places) * ((sites != own[:, None]) & (asked @ reporting > 0))
        near = np.argsort(-likeness * np.sqrt(share), kind="stable")[:, :width]
        likeness = np.take_along_axis(likeness, near, axis=1) * share[near]
        available = donor_at.take(near.take(run, axis=0) + found[rows, None] * len(sites))
        among = correlation.among(places, near) * np.minimum(share[near][:, :, None], share[near][:, None, :])
        weights[rows], explained[rows] = _solve_by_pattern(among, likeness, run, available >= 0)
        index[rows] = np.maximum(available, 0)
    starts = np.arange(len(targets) + 1) * width
    return Weights(csr_array((weights.ravel(), index.ravel(), starts), (len(targets), len(donors))), explained)


def _some_sites_at_a_time(site: IntArray) -> Iterator[tuple[slice, IntArray, IntArray]]:
    """Their rows, the sites, and each row's place among them."""
    runs, first = site_runs(site), 0
    for last, run in enumerate(runs, start=1):
        if last == len(runs) or last - first == _SITES_AT_ONCE or run.stop - runs[first].start >= _ROWS_AT_ONCE:
            starts = np.array([each.start for each in runs[first:last]])
            place = np.repeat(np.arange(len(starts)), np.diff(starts, append=run.stop))
            yield slice(starts[0], run.stop), site[starts], place
            first = last


def _solve_by_pattern(
    among: FloatArray, to_target: FloatArray, site: IntArray, present: BoolArray
) -> tuple[FloatArray, FloatArray]:
    """Kriging weights for each row of `present`, and the share of the variance that they explain.

    `among` and `to_target` are by target `site`. Its days with the same donors share one solution.
    """
    width = present.shape[1]
    codes = (present @ 2.0 ** np.arange(width, dtype=np.float32)).astype(np.int64) + (site << width)
    _, first, pattern = np.unique(codes, return_index=True, return_inverse=True)
    among, to_target = among[site[first]], to_target[site[first]]
    masks = present[first] & (to_target > 0)
    systems = among * (masks[:, :, None] & masks[:, None, :])
    np.einsum("nii->ni", systems)[:] = np.einsum("nii->ni", among)
    weights = np.linalg.solve(systems, (masks * to_target)[..., None])[..., 0].astype(np.float32)
    return weights.take(pattern, axis=0), np.einsum("ni,ni->n", weights, to_target)[pattern]


def _heights_m(places: Places, usual: Places) -> FloatArray:
    """An unknown elevation counts as the usual one: a distance must not depend on the pair, to stay valid."""
    if not np.isnan(places.elevation).any():
        return places.elevation
    known = usual.elevation[~np.isnan(usual.elevation)]
    return np.nan_to_num(places.elevation, nan=float(np.median(known)) if len(known) else 0)


def _separation(first: Places, second: Places, km_per_km_of_height: float) -> FloatArray:
    squares = squared_chords(first.xyz, second.xyz)
    if km_per_km_of_height:
        ours, theirs = _heights_m(first, second), _heights_m(second, second)
        squares += (np.subtract.outer(ours, theirs) * km_per_km_of_height / 1000) ** 2
    return np.sqrt(squares)
