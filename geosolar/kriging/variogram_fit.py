"""Range and nugget from the stations.

A dozen stations cannot support a binned variogram, and the maximum of their likelihood jumps about. So the
range and the nugget are averaged over a grid, each pair weighted by its restricted likelihood.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from geosolar.arrays import FloatArray, IntArray
from geosolar.geo.places import Places, chords_between, principal_spreads_km, spacing_km, squared_chords
from geosolar.kriging.solver import Problem
from geosolar.kriging.variogram import Variogram, VariogramChoice
from geosolar.runtime.cores import one_blas_thread

_NUGGETS = np.array([0, 0.01, 0.04, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.95])
_RANGE_STEPS = 10
_GROUP_SIZE = 100
_JITTER = 1e-8  # keeps a trial Gaussian matrix without nugget factorable
_BORDER = 1e16
_BLOCK_NUMBERS = 30_000


@dataclass(frozen=True, eq=False)
class _Layout:
    """What depends on the stations' places alone, and so serves all the models that are fitted on them."""

    stations: Places
    model: str
    ranges: FloatArray

    @cached_property
    def groups(self) -> list[tuple[IntArray, FloatArray, FloatArray]]:
        """The members of each group, and for each range their correlations and the variogram's level."""
        shapes, groups = [Variogram(self.model, range_km, 0) for range_km in self.ranges], []
        for group in _groups(self.stations):
            chords = chords_between(self.stations[group])
            correlations = np.array([1 - shape.semivariance(chords) for shape in shapes])
            groups.append((group, correlations, np.array([shape.level(chords.max()) for shape in shapes])))
        return groups


@lru_cache(4)
def _layout(xyz: bytes, model: str, range_km: float | None) -> _Layout:
    stations = Places.from_bytes(xyz)
    return _Layout(stations, model, np.array([range_km]) if range_km else trial_ranges(stations, model))


def estimate_variogram(problem: Problem, choice: VariogramChoice) -> Variogram:
    """The variogram for `problem`, whose own is ignored, with what `choice` fixes held fixed."""
    model = choice.model or "exponential"
    layout = _layout(problem.stations.xyz.tobytes(), model, choice.range_km)
    ranges = layout.ranges
    nuggets = _NUGGETS if choice.nugget is None else np.array([choice.nugget])
    scores: FloatArray = np.zeros((len(ranges), len(nuggets)))
    varying = np.ptp(problem.values, axis=1) > 0
    if scores.size > 1 and varying.any() and len(problem.stations) > 2 + len(problem.drift):
        scores = _log_likelihoods(replace(problem, values=problem.values[varying]), layout, nuggets)
    range_km, nugget = posterior_mean(ranges, nuggets, scores)
    return Variogram(model, float(choice.range_km or range_km), nugget if choice.nugget is None else choice.nugget)


def posterior_mean(ranges: FloatArray, nuggets: FloatArray, log_likelihoods: FloatArray) -> tuple[float, float]:
    """The geometric mean of the ranges (rows) and the mean of the nuggets (columns), weighted by likelihood."""
    weights = (np.gradient(nuggets) if len(nuggets) > 1 else 1) * np.exp(log_likelihoods - log_likelihoods.max())
    weights /= weights.sum()
    return float(np.exp(weights.sum(axis=1) @ np.log(ranges))), float(weights.sum(axis=0) @ nuggets)


def trial_ranges(stations: Places, model: str) -> FloatArray:
    extent = max(float(principal_spreads_km(stations)[0]), 1.0)
    if model == "linear":
        return np.array([extent])
    return np.geomspace(max(spacing_km(stations), extent / 100), 6 * extent, _RANGE_STEPS)


@one_blas_thread()
def _log_likelihoods(problem: Problem, layout: _Layout, nuggets: FloatArray) -> FloatArray:
    """Restricted log-likelihood of each range (rows) and nugget (columns), with the sills profiled out.

    The columns of a surface are strongly correlated, so their log-likelihoods are averaged, not added.
    """
    determinants = np.zeros((len(layout.ranges), len(nuggets)))
    misfits = np.zeros((*determinants.shape, len(problem.values)))
    centred, freedom = problem.values - problem.values.mean(axis=1, keepdims=True), 0
    centred /= np.abs(centred).max(axis=1, keepdims=True)
    for group, correlations, levels in layout.groups:
        trend = problem.trend(problem.stations[group])
        if len(trend) > 1 and np.linalg.matrix_rank(trend) < len(trend):
            trend = trend[:1]
        known = np.vstack([trend / np.abs(trend).max(axis=1, keepdims=True), centred[:, group]])
        size, terms = len(group), len(trend)
        freedom += size - terms
        # Bordered by the trend and the values, the Cholesky factor has them whitened in its last rows.
        side = size + len(known)
        step = min(max(_BLOCK_NUMBERS // (len(nuggets) * side**2), 1), len(levels))
        matrices = np.zeros((step, len(nuggets), side, side))
        matrices[:, :, size:] = np.hstack([known, _BORDER * np.eye(len(known))])
        whitened = np.empty((*determinants.shape, *known.shape))
        for first in range(0, len(levels), step):
            rows, block = slice(first, first + step), matrices[: len(levels) - first]
            among = np.multiply(1 - nuggets[:, None, None], correlations[rows, None], out=block[..., :size, :size])
            if levels.any():
                among += levels[rows, None, None, None]
            np.einsum("rnii->rni", among)[:] += nuggets[:, None] + problem.noise[group] + _JITTER
            factors = np.linalg.cholesky(block)
            whitened[rows] = factors[..., size:, :size]
            determinants[rows] += 2 * np.log(np.einsum("rnii->rni", factors)[..., :size]).sum(axis=2)
        gram = whitened @ whitened.swapaxes(2, 3)
        of_trend, mixed = gram[..., :terms, :terms], gram[..., :terms, terms:]
        misfits += np.einsum("rnii->rni", gram)[..., terms:] - (mixed * np.linalg.solve(of_trend, mixed)).sum(axis=2)
        determinants += np.linalg.slogdet(of_trend)[1]
    return -0.5 * (determinants + freedom * np.log(np.maximum(misfits, 1e-300)).mean(axis=2))


def _groups(stations: Places) -> list[IntArray]:
    """All stations; for a large network, one scattered group for the range and compact ones for the nugget."""
    if len(stations) <= 1.5 * _GROUP_SIZE:
        return [np.arange(len(stations))]
    # Sorted first, so that the order of a table's rows does not change the map.
    shuffled = np.random.default_rng(0).permutation(np.lexsort(stations.xyz))
    seeds = shuffled[-min(len(stations) // _GROUP_SIZE, 3) :]
    around = squared_chords(stations.xyz[:, seeds], stations.xyz).argsort(axis=1)[:, :_GROUP_SIZE]
    return [shuffled[:_GROUP_SIZE], *around]
