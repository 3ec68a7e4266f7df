"""How large a model's errors are, and how much of them the same day's neighbours remove."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
import pandas as pd

from geosolar.arrays import FloatArray
from geosolar.models.angstrom import Line
from geosolar.models.formula import curves, term_values
from geosolar.models.intervals import Spread, measure_spread
from geosolar.models.model import Calibration, Neighbours, scatter_factors, site_variance
from geosolar.models.neighbours import Correlation, fit_correlation, same_day_weights
from geosolar.models.regional_fit import Trial, as_brackets, ridge, ridge_days, solve
from geosolar.models.weather import site_runs

_BLOCK_ROWS = 500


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
    correlation = cache(partial(fit_correlation, weather, trial.residuals * weather.extraterrestrial_mj))
    neighbours = partial(_neighbours, trial, correlation, daily, of_site)
    return Calibration(scatter, spread, neighbours, by=names, fit_correlation=correlation)


def calibration_from_table(table: pd.DataFrame, line: Line) -> Calibration | None:
    """From the stations' own scatter, where a coefficient table has it: that of days, or else of months."""
    scatter = table.reindex(columns=[f"rmse_{line.name}"]).iloc[:, 0].astype(float)
    monthly = table["step"].isin(["month"]) if "step" in table else pd.Series(False, table.index)
    for of_months in (False, True):
        if (chosen := scatter[monthly == of_months].dropna()).size:
            usual = np.sqrt(np.mean(chosen**2))
            return Calibration(np.array([[usual, 0, 0], [0, 0, 0]]), Spread(), monthly=of_months)
    return None


def _neighbours(
    trial: Trial, correlate: Callable[[], Correlation | None], daily: FloatArray, of_site: FloatArray
) -> Neighbours | None:
    """None unless they lower the error."""
    weather, weight = trial.weather, trial.weather.extraterrestrial_mj
    if (correlation := correlate()) is None:
        return None
    weights = same_day_weights(correlation, weather, weather)
    helped = np.flatnonzero(weights.explained > 0.01)
    if len(helped) < 100:
        return None
    usual = float(weights.explained[helped].mean())
    # What is left of each term, and of the residual, after the neighbours have had their say.
    columns = _design_by_row(trial)
    weighted = weights.matrix @ columns
    np.subtract(columns, weighted, out=weighted)
    of_residuals = weighted[:, -1] * weight
    weighted *= (np.minimum(weights.explained / usual, 1) * weight)[:, None].astype(np.float32)
    weighted[:, -1] = of_residuals
    # Single precision within a block of rows, which is twice as quick, and double between the blocks.
    products = np.sum([rows.T @ rows for rows in np.array_split(weighted, len(weighted) // 2000 + 1)], 0, dtype=float)
    worth = ridge_days(len(helped), len(site_runs(weather.site)))
    penalty = ridge(trial.recipe, np.diag(products), len(helped), trial.frozen, worth)
    adjustment = solve(products, np.maximum(penalty + trial.pull, 1e-3 * np.diag(products)[:-1]))
    left = (weighted @ np.r_[-adjustment, 1].astype(np.float32) / weight)[helped]
    if np.sum((left * weight[helped]) ** 2) > 0.98 * np.sum((trial.residuals * weight)[helped] ** 2):
        return None
    expected = (daily * (1 - weights.explained))[helped]
    ratio = float(np.sum(left**2) / np.sum(expected))
    errors = left + (trial.errors - trial.residuals)[helped]
    spread = measure_spread(errors, np.sqrt(ratio * expected + of_site[helped]), weather.take(helped, ()))
    return Neighbours(correlation, as_brackets(trial.recipe, adjustment), usual, ratio, spread)


def _design_by_row(trial: Trial) -> FloatArray:
    """The transposed `design`, and then the residuals; in blocks that stay in the processor's cache."""
    recipe, weather = trial.recipe, trial.weather
    terms, shapes = term_values(recipe.terms, weather), curves(recipe, weather)[: 3 if recipe.driver else 1]
    columns = np.empty((len(weather), len(shapes) * len(terms) + 1), dtype=np.float32)
    for start in range(0, len(weather), _BLOCK_ROWS):
        rows = slice(start, start + _BLOCK_ROWS)
        block = shapes[:, None, rows].astype(np.float32) * terms[:, rows]
        columns[rows, :-1] = block.reshape(columns.shape[1] - 1, -1).T
    columns[:, -1] = trial.residuals
    return columns
