"""The kriging system, factored once. After that a block of places costs one triangular matrix product."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol, Self

import numpy as np

from geosolar.arrays import BoolArray, FloatArray, IntArray
from geosolar.geo.places import DRIFT_UNITS, Places, chords_between
from geosolar.kriging.blocks import Triangle, correlation_blocks, lower_inverse, squared_lengths
from geosolar.kriging.fine_grid import Block, Blocks, Costs
from geosolar.kriging.variogram import Variogram

TOLERANCE = 1e-6
"""Single precision may move a value or a standard error by this much; less if all station values are below 1."""

_FEWEST_FOR_SINGLE = 4096
_PROBES = 192
_BEYOND_PROBES = 3  # the worst of millions of places errs up to this much more than the worst probe
_AT_STATION = 1e-5


@dataclass(frozen=True, eq=False)
class Problem:
    """Stations, a row of `values` for each mapped column, and each station's error as a share of the sill.

    `drift` names the covariates of a place that are external drifts; without any it is ordinary kriging.
    """

    stations: Places
    values: FloatArray
    noise: FloatArray
    variogram: Variogram
    drift: tuple[str, ...] = ()

    def trend(self, places: Places) -> FloatArray:
        """The terms of the mean: a constant, and each covariate of the drift above the stations' mean."""
        drift = (
            (places.covariate(name) - self.stations.covariate(name).mean()) / DRIFT_UNITS.get(name, 1)
            for name in self.drift
        )
        return np.array([np.ones(len(places)), *drift])

    def among(self, chosen: BoolArray | IntArray) -> Self:
        """The same problem with some of its stations."""
        return replace(self, stations=self.stations[chosen], values=self.values[:, chosen], noise=self.noise[chosen])


@dataclass(frozen=True, eq=False)
class Prediction:
    """A row of `values` for each column; `variance` is a share of each column's sill."""

    values: FloatArray
    variance: FloatArray

    def put(self, chosen: BoolArray | IntArray, other: "Prediction") -> None:
        self.values[:, chosen], self.variance[chosen] = other.values, other.variance


class Engine(Protocol):
    def predict(self, places: Places) -> Prediction: ...


class Solver:
    """Ordinary kriging, or kriging with external drift.

    The nugget and the stations' errors are filtered from the value, so the map has no spikes. The nugget
    stays in the variance, since the site asked for has one of its own.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        variogram, count = problem.variogram, len(problem.stations)
        chords = chords_between(problem.stations)
        self._level = variogram.level(chords.max())
        covariance = 1 - variogram.semivariance(chords) + self._level
        covariance[np.diag_indices(count)] += variogram.nugget + problem.noise
        # With K = L Lᵀ, `whiten` is L⁻¹: the variance explained at a place is the squared length of L⁻¹ c.
        self._whiten = lower_inverse(np.linalg.cholesky(covariance))
        self._basis, triangle = np.linalg.qr(self._whiten @ problem.trend(problem.stations).T)
        self._unmix = np.linalg.inv(triangle).T
        white_values = self._whiten @ problem.values.T
        self.trend_coefficients = self._unmix.T @ (self._basis.T @ white_values)
        self._white_residuals = white_values - self._basis @ (self._basis.T @ white_values)

    def predict(self, places: Places) -> Prediction:
        """Many places are kriged in single precision, except where that would exceed the `TOLERANCE`.

        The cells of a fine grid are interpolated, except where that could exceed the tolerances of `fine_grid`.
        """
        problem, count = self._problem, len(self._problem.stations)
        exact = 3 * count + count**2 / 60
        costs = Costs(exact, node=2.5 * exact, cell=3 + len(problem.values), near=4)
        if blocks := Blocks.quickest(problem.stations, problem.variogram, places, costs):
            return self._interpolated(places, blocks)
        least = self._least_variance_in_single(places) if len(places) >= _FEWEST_FOR_SINGLE else None
        if least is None:
            return self.predict_in_double(places)
        prediction = self._predict(places, self._single)
        if len(close := np.flatnonzero(prediction.variance < least)):
            prediction.put(close, self.predict_in_double(places[close]))
        return prediction

    def predict_in_double(self, places: Places) -> Prediction:
        prediction = self._predict(places, self._double)
        # Distances from a matrix product are off by up to a centimetre, which shows only right at a station.
        if len(close := np.flatnonzero(prediction.variance < _AT_STATION)):
            prediction.put(close, self._predict(places[close], self._double, by_differences=True))
        return prediction

    def left_out(self) -> Prediction:
        """Each station's prediction from all the others, in closed form (Dubrule 1983)."""
        precision = squared_lengths(self._whiten - self._basis @ (self._basis.T @ self._whiten))
        errors = (self._white_residuals.T @ self._whiten) / precision
        return Prediction(self._problem.values - errors, np.maximum(1 / precision - self._problem.noise, 0))

    def misfits(self) -> FloatArray:
        """The generalised sums of squares and products of the columns' residuals from their trend."""
        return self._white_residuals.T @ self._white_residuals

    def sills(self) -> FloatArray:
        """The restricted-likelihood estimate of the columns' sills and of the covariances between them."""
        return self.misfits() / (len(self._problem.stations) - len(self._unmix) or np.nan)

    @cached_property
    def _double(self) -> Triangle:
        head = np.vstack([self._white_residuals.T, self._basis.T]) @ self._whiten
        return Triangle.of(head, self._whiten, 1 - self._problem.variogram.nugget, self._level)

    @cached_property
    def _single(self) -> Triangle:
        return self._double.astype(np.float32)

    def _predict(self, places: Places, rows: Triangle, by_differences: bool = False) -> Prediction:
        problem = self._problem
        head, explained = np.empty((len(rows.head), len(places)), rows.dtype), np.empty(len(places), rows.dtype)
        for part, block in correlation_blocks(problem.stations, places, problem.variogram, rows.dtype, by_differences):
            rows.multiply(block, head[:, part], explained[part])
        return self._with_trend(places, head, explained)[0]

    def _with_trend(self, places: Places, head: FloatArray, explained: FloatArray) -> tuple[Prediction, FloatArray]:
        """And the part of the variance that comes from not knowing the trend."""
        problem, columns = self._problem, len(self._problem.values)
        values = head[:columns] + self.trend_coefficients[0, :, None]
        unknown_mean = self._unmix[:, :1] - head[columns:]
        if problem.drift:
            for term, covariate in enumerate(problem.trend(places)[1:], start=1):
                values += self.trend_coefficients[term, :, None] * covariate
                unknown_mean += self._unmix[:, term, None] * covariate
        of_trend = squared_lengths(unknown_mean)
        variance = of_trend + (1 + self._level)
        variance -= explained
        # At a station the terms cancel, and rounding can leave a hair below zero.
        return Prediction(values, np.maximum(variance, 0, out=variance)), of_trend

    @cached_property
    def _precision(self) -> FloatArray:
        return self._whiten.T @ self._whiten

    def _interpolated(self, places: Places, blocks: Blocks) -> Prediction:
        lattice, columns = blocks.lattice, len(self._problem.values)
        fields = np.empty((len(self._double.head) + 1, *lattice.inside.shape), dtype=np.float32)
        errors = np.array([self._fill(block, fields[:, *block.window]) for block in blocks])
        fields = lattice.of_inside(fields)
        prediction, of_trend = self._with_trend(places, fields[:-1], fields[-1])
        # An error e in a vector of length u moves its square by 2ue + e².
        of_mean = np.linalg.norm(errors[:, columns:-1], axis=1, keepdims=True)
        of_variance = errors[:, -1:] + of_mean * (2 * np.sqrt(np.fmax.reduce(of_trend)) + of_mean)
        of_values = errors[:, :columns] / np.abs(self._problem.values).max(axis=1).clip(1e-300)
        if len(doubtful := blocks.doubtful(of_values, of_variance, prediction.variance[None])):
            prediction.put(doubtful, self.predict(places[doubtful]))
        return prediction

    def _fill(self, block: Block, fields: FloatArray) -> FloatArray:
        """With the head rows' products and then the variance explained. Gives a bound of the error of each."""
        rows, near, factor = self._double, block.near, 1 - self._problem.variogram.nugget
        at_nodes = np.empty((len(fields), block.smooth.shape[1]))
        rows.multiply(block.smooth, at_nodes[:-1], at_nodes[-1])
        precision = factor * self._precision[None, near]
        slopes = 2 * precision @ (factor * block.smooth + self._level)
        of_head = block.linear(at_nodes[:-1], factor * rows.head[:, near], fields[:-1])
        return np.append(of_head, block.quadratic(at_nodes[-1:], slopes, factor * precision[..., near], fields[-1:]))

    def _least_variance_in_single(self, places: Places) -> float | None:
        """The variance below which single precision spoils a standard error; None if it is no use at all.

        A bound from the matrix alone is far too cautious, so both precisions are tried on some of the places.
        """
        probes = places[(np.arange(_PROBES) * 0.6180339887 % 1 * len(places)).astype(np.intp)]
        # The drift is added in double precision, so any value of an unknown covariate will do.
        others = {name: np.nan_to_num(probes.covariate(name)) for name in self._problem.drift}
        probes = Places(probes.xyz, np.nan_to_num(probes.elevation), others)
        single, double = self._predict(probes, self._single), self._predict(probes, self._double)
        allowed = TOLERANCE * min(np.abs(self._problem.values).max(), 1) / _BEYOND_PROBES
        if not np.abs(single.values - double.values).max() < allowed:
            return None
        # An error e in the variance v moves the standard error by e/2 · √(sill/v).
        sill = np.nan_to_num(np.diag(self.sills())).max()
        least = max(sill * (np.abs(single.variance - double.variance).max() / (2 * allowed)) ** 2, 1e-3)
        return least if np.mean(double.variance < least) < 0.4 else None
