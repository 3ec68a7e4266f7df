"""How large a model's errors are, and how much of them the same day's neighbours remove."""

from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd

from geosolar.arrays import FloatArray
from geosolar.models.angstrom import Line
from geosolar.models.formula import curves, term_values
from geosolar.models.intervals import Spread, measure_spread
from geosolar.models.model import Calibration, Neighbours, scatter_factors, site_variance
from geosolar.models.neighbours import Weights, fit_correlation, same_day_weights
from geosolar.models.regional_fit import Trial, as_brackets, ridge, ridge_days, solve
from geosolar.models.weather import site_runs

_BLOCK_ROWS = 800


def calibrate(trial: Trial) -> Calibration:
    """From the errors at stations left out. The straight lines and monthly means have no neighbours."""
    weather, shapes = trial.weather, curves(trial.recipe, trial.weather)
    names = ("noon", *(name for name in ("height", "usual_range") if name in trial.recipe.factors))
    by = scatter_factors(weather, names)
    by[np.ptp(by, axis=1) <= 0.1] = 0
    by[0] = 1
    sizes = (by[:, None] * shapes).reshape(-1, len(weather))
    scatter = np.linalg.lstsq(sizes @ sizes.T, sizes @ np.abs(trial.residuals), rcond=1e-9)[0].reshape(-1, 3)
    scatter *= np.sqrt(np.mean(trial.residuals**2) / max(np.mean((scatter.ravel() @ sizes) ** 2), 1e-30))
    daily = Calibration(scatter, Spread(), by=names).daily_variance(shapes, weather)
    of_site = site_variance(trial.surface.sills, trial.left_out_variance, shapes)
    spread = measure_spread(trial.errors, np.sqrt(daily + of_site), weather)
    if trial.recipe.is_line or weather.monthly.any():
        return Calibration(scatter, spread, by=names)
    return Calibration(scatter, spread, partial(_neighbours, trial, daily, of_site), by=names)


def calibration_from_table(table: pd.DataFrame, line: Line) -> Calibration | None:
    """From the stations' own scatter, where a coefficient table has it: that of days, or else of months."""
    scatter = table.reindex(columns=[f"rmse_{line.name}"]).iloc[:, 0].astype(float)
    monthly = table["step"].isin(["month"]) if "step" in table else pd.Series(False, table.index)
    for of_months in (False, True):
        if (chosen := scatter[monthly == of_months].dropna()).size:
            usual = np.sqrt(np.mean(chosen**2))
            return Calibration(np.array([[usual, 0, 0], [0, 0, 0]]), Spread(), monthly=of_months)
    return None


def _neighbours(trial: Trial, daily: FloatArray, of_site: FloatArray) -> Neighbours | None:
    """None unless they lower the error."""
    weather, weight = trial.weather, trial.weather.extraterrestrial_mj
    if (correlation := fit_correlation(weather, trial.residuals * weight)) is None:
        return None
    weights = same_day_weights(correlation, weather, weather)
    helped = np.flatnonzero(weights.explained > 0.01)
    if len(helped) < 100:
        return None
    usual = float(weights.explained[helped].mean())
    blend = np.minimum(weights.explained / usual, 1)
    terms = term_values(trial.recipe.terms, weather)
    shapes = curves(trial.recipe, weather)[: trial.recipe.bracket_count].astype(np.float32)
    products = _products_of_rest(trial, terms, shapes, weights, blend)
    worth = ridge_days(len(helped), len(site_runs(weather.site)))
    penalty = ridge(trial.recipe, np.diag(products), len(helped), trial.frozen, worth)
    adjustment = solve(products, np.maximum(penalty + trial.pull, 1e-3 * np.diag(products)[:-1]))
    change = (adjustment.reshape(len(shapes), -1).astype(np.float32) @ terms * shapes).sum(axis=0)
    left = (trial.residuals - weights.matrix @ trial.residuals - blend * (change - weights.matrix @ change))[helped]
    if np.sum((left * weight[helped]) ** 2) > 0.98 * np.sum((trial.residuals * weight)[helped] ** 2):
        return None
    expected = (daily * (1 - weights.explained))[helped]
    ratio = float(np.sum(left**2) / np.sum(expected))
    errors = left + (trial.errors - trial.residuals)[helped]
    spread = measure_spread(errors, np.sqrt(ratio * expected + of_site[helped]), weather.take(helped, ()))
    return Neighbours(correlation, as_brackets(trial.recipe, adjustment), usual, ratio, spread)


def _products_of_rest(
    trial: Trial, terms: FloatArray, shapes: FloatArray, weights: Weights, blend: FloatArray
) -> FloatArray:
    """Of what the neighbours leave of each column of the `design`, and then of the residuals.

    A day draws only on itself, so it goes by blocks of days, which stay in the processor's cache. Single precision,
    which is twice as quick, serves within a block.
    """
    from scipy.sparse import csr_array

    day, top, count = trial.weather.day, trial.weather.extraterrestrial_mj, len(trial.weather)
    order = np.argsort((day - day.min()).astype(np.min_scalar_type(np.ptp(day))), kind="stable")
    place = np.empty(count, dtype=np.int32)
    place[order] = np.arange(count)
    donors, shares = (each.reshape(count, -1) for each in (weights.matrix.indices, weights.matrix.data))
    scale, size = (blend * top).astype(np.float32), len(shapes) * len(terms)
    products, by_row = np.zeros((size + 1, size + 1)), np.ascontiguousarray(terms.T)
    edges = np.unique(np.searchsorted(day[order], day[order[::_BLOCK_ROWS]]))
    for start, end in pairwise([*edges, count]):
        rows = order[start:end]
        columns = np.empty((len(rows), size + 1), dtype=np.float32)
        own = by_row.take(rows, axis=0)
        for shape, part in zip(shapes, np.split(columns[:, :-1], len(shapes), axis=1), strict=True):
            np.multiply(own, shape[rows, None], out=part)
        columns[:, -1] = trial.residuals[rows]
        # A donor that is missing has the weight 0, so any row may stand for it.
        within = (place.take(donors.take(rows, axis=0)) - start).clip(0, len(rows) - 1).ravel()
        starts = np.arange(len(rows) + 1, dtype=within.dtype) * donors.shape[1]
        columns -= csr_array((shares.take(rows, axis=0).ravel(), within, starts), (len(rows),) * 2) @ columns
        of_residuals = columns[:, -1] * top[rows]
        columns *= scale[rows, None]
        columns[:, -1] = of_residuals
        products += columns.T @ columns
    return products
