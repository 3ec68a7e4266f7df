"""One recipe fitted on a set of stations, with its error at each of them when that one is left out."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from geosolar.arrays import BoolArray, FloatArray, IntArray
from geosolar.kriging.surface import Surface
from geosolar.models.formula import Recipe, curves, term_values
from geosolar.models.model import Model
from geosolar.models.site_sums import Sums
from geosolar.models.symmetric import packed, quadratic_forms, unpacked
from geosolar.models.weather import Weather
from geosolar.runtime.cores import one_blas_thread

_RIDGE_DAYS, _RIDGE_OF_FEW = 10, 0.2
_PRIOR_DAYS, _PRIOR_STATIONS = 30, 0.5
_FEWEST_TO_LOOSEN, _LOOSER, _CLEAR_GAIN = 7, 0.03, 0.03
_DAYS_PER_INDEPENDENT_DAY = 6
_MONTHS_FOR_SEASON = 10
_YEARS_FOR_EPOCH = 10
_OUTLIER_DEVIATIONS = 2

Krige = Callable[[dict[str, FloatArray], IntArray], Surface]
"""Makes a surface of a table of a and b, whose rows belong to the given sites.

`_se` are their errors, and `_apart` what each site would add to the a and b of the model that the fit started from.
"""


@dataclass(frozen=True, eq=False)
class Trial:
    """`rows` points into the sample, and `weather` holds those rows.

    `residuals` are measured minus estimated G/G0 with each site's own a and b. `errors` are those with the site
    left out of the regional fit and of the kriging, whose variance there is `left_out_variance`, by row.
    `frozen` are the variables that these records cannot show the effect of. `pull` is the penalty that held the
    coefficients near those of the model that the fit started from.
    """

    recipe: Recipe
    rows: IntArray
    weather: Weather
    regional: FloatArray
    surface: Surface
    residuals: FloatArray
    errors: FloatArray
    left_out_variance: FloatArray
    frozen: frozenset[str] = frozenset()
    pull: FloatArray | float = 0

    @property
    def limits(self) -> dict[str, list[float]]:
        """The range of each factor in the terms."""
        factors = self.weather.factors
        return {name: [float(factors[name].min()), float(factors[name].max())] for name in sorted(self.recipe.factors)}


@dataclass(frozen=True, eq=False)
class Fit:
    """A recipe at the `used` sites of its sums. It keeps no rows, since most fits are only compared.

    `own` has each site's coefficients, and `without` those with the site left out. The rest is as in `Trial`.
    """

    sums: Sums
    used: BoolArray
    regional: FloatArray
    surface: Surface
    own: FloatArray
    without: FloatArray
    left_out_variance: FloatArray
    frozen: frozenset[str] = frozenset()
    pull: FloatArray | float = 0

    @property
    def recipe(self) -> Recipe:
        return self.sums.recipe

    @property
    def limits(self) -> dict[str, list[float]]:
        return {name: self.sums.rows.limits(name, self.used) for name in sorted(self.recipe.factors)}

    @property
    def mask(self) -> BoolArray:
        """The rows of the sample that were fitted."""
        sample, rows = self.sums.sample, self.sums.rows
        mask = rows.mask.copy()
        for number in rows.runs[~self.used]:
            mask[sample.runs[number]] = False
        return mask

    def errors(self, coefficients: FloatArray) -> FloatArray:
        """Measured minus estimated G/G0 on all rows of the sample, of which only the `mask` counts."""
        sample, rows = self.sums.sample, self.sums.rows
        if not self.recipe.is_line:
            return sample.weather.clearness - sample.estimates(self.recipe, rows.runs[self.used], coefficients)
        lines = np.zeros((2, len(sample.weather.sites)))
        lines[:, rows.sites[self.used]] = coefficients.T
        a, b = lines.take(sample.weather.site, axis=1)
        return sample.weather.clearness - a - b * curves(self.recipe, sample.weather)[1]

    def trial(self) -> Trial:
        rows = np.flatnonzero(self.mask)
        residuals, errors = self.errors(self.own)[rows], self.errors(self.without)[rows]
        variance = np.repeat(self.left_out_variance, self.sums.rows.days[self.used])
        fitted = self.recipe, rows, self.sums.sample.weather.take(rows, self.recipe.needs), self.regional, self.surface
        return Trial(*fitted, residuals, errors, variance, self.frozen, self.pull)


def fit_of_line(sums: Sums, training: BoolArray, surface: Surface) -> Fit:
    """The straight line, whose a and b are already fitted and kriged."""
    used = training[sums.rows.sites]
    places = sums.sample.weather.sites[sums.rows.sites[used]]
    left_out, own = surface.left_out(places), surface.at_stations(places)
    return Fit(sums, used, np.zeros((3, 0)), surface, own.T, left_out.values.T, left_out.variance)


def fit_recipe(sums: Sums, training: BoolArray, krige: Krige, start: Model | None = None) -> Fit:
    """The regional α, β and γ at the `training` sites, then each site's a and b, kriged.

    The coefficients are drawn towards those of `start`, or else towards 0.
    """
    used, local = training[sums.rows.sites], sums.local
    sites, to_local, within = sums.rows.sites[used], sums.to_local[used], sums.within[used]
    frozen, total = _frozen(sums.rows.months(used)), unpacked(within.sum(axis=0, dtype=float))
    penalty, centre = _pull(sums, used, frozen, start)
    without = _solve_without_each(total, within, penalty, centre)
    # Enough stations with all seasons can show, each left out in turn, that the start should count for less.
    if start and len(sites) >= _FEWEST_TO_LOOSEN and "noon" not in frozen:
        looser = _solve_without_each(total, within, _LOOSER * penalty, centre)
        gains = 1 - _squared_errors(within, looser) / _squared_errors(within, without)
        if np.quantile(gains, 0.25) > 0 and gains.mean() > _CLEAR_GAIN:
            penalty, without = _LOOSER * penalty, looser
    full = solve(total, penalty, centre)

    offsets, scatter = (each[used] for each in sums.offsets_and_scatter(full))
    errors = np.sqrt(scatter[:, None] * np.einsum("nii->ni", sums.inverse[used]).clip(0) * _DAYS_PER_INDEPENDENT_DAY)
    own = np.tile(full, (len(sites), 1))
    own[:, local] += offsets
    errors = np.hypot(errors, _disagreement(offsets, sums.of_local[used]))
    surface = krige(_site_table(own[:, local], errors, to_local @ np.r_[-centre, 1]), sites)

    left_out = surface.left_out(sums.sample.weather.sites[sites])
    # The other sites' a and b belong to the full fit; beside the fit without this site they shift.
    shift = np.einsum("nij,nj->ni", _mean_of_others(to_local[:, :, :-1]), full - without)
    without[:, local] += left_out.values.T - full[local] + shift
    full[local] = 0
    regional = as_brackets(sums.recipe, full)
    return Fit(sums, used, regional, surface, own, without, left_out.variance, frozen, penalty if start else 0)


def _pull(sums: Sums, used: BoolArray, frozen: frozenset[str], start: Model | None) -> tuple[FloatArray, FloatArray]:
    """The penalty on each coefficient, and the value that it is drawn towards."""
    recipe, days, squares = sums.recipe, sums.rows.days[used], sums.squares[used].sum(axis=0)
    if start is None:
        penalty = ridge(recipe, squares, days.sum(), frozen, ridge_days(days.sum(), len(days)))
        return penalty, np.zeros(len(penalty))
    worth = _PRIOR_DAYS + _PRIOR_STATIONS * days.mean() / len(days)
    # A term that is near 0 at these stations, as frost is in the south, must not grow large for the others.
    # The more stations there are, the less such others are to be feared.
    fear = _PRIOR_DAYS + (worth - _PRIOR_DAYS) * min(2 / len(days), 1) ** 3
    sizes = {name: max(-low, high) for name, (low, high) in start.limits.items()} | {"1": 1}
    largest = np.array([math.prod(sizes[name] for name in term.split("*")) for term in recipe.terms]) ** 2
    least = fear * np.outer(squares[: -1 : len(largest)], largest).ravel() / days.sum()
    least[sums.local] = 0
    centre = start.regional.ravel().copy()
    centre[sums.local] = start.surface.values[:, 0]
    return np.maximum(ridge(recipe, squares, days.sum(), frozen, worth), least), centre


def _frozen(months: IntArray) -> frozenset[str]:
    """Part of a year cannot show the season, nor a few years a lasting change."""
    season = {"cos", "sin", "noon"} if len(np.unique(months % 12)) < _MONTHS_FOR_SEASON else set()
    return frozenset(season | ({"epoch"} if len(np.unique(months // 12)) < _YEARS_FOR_EPOCH else set()))


def design(recipe: Recipe, weather: Weather) -> FloatArray:
    """A row for each coefficient: the terms, then the terms times each of the two curves."""
    terms = term_values(recipe.terms, weather)
    shapes = curves(recipe, weather)[: recipe.bracket_count].astype(np.float32)
    return (shapes[:, None] * terms).reshape(-1, len(weather))


def as_brackets(recipe: Recipe, coefficients: FloatArray) -> FloatArray:
    """Coefficients in the order of `design`, as the rows α, β and γ."""
    brackets = np.zeros((3, len(recipe.terms)))
    brackets.ravel()[: len(coefficients)] = coefficients
    return brackets


def ridge_days(days: int, stations: int) -> float:
    """A few days steady a short record, and a long one outweighs them.

    They grow where the stations are few, since their many days cannot show what holds at other sites.
    """
    return _RIDGE_DAYS + _RIDGE_OF_FEW * days / stations**2


def ridge(recipe: Recipe, squares: FloatArray, days: float, frozen: frozenset[str], worth: float) -> FloatArray:
    """A penalty on each term, `worth` so many of the `days`. Terms with a `frozen` variable cannot move at all.

    `squares` is the diagonal of the sums of products.
    """
    return np.resize(_strengths(recipe, frozen, worth), len(squares) - 1) * np.maximum(squares[:-1] / days, 1e-6)


def _strengths(recipe: Recipe, frozen: frozenset[str], worth: float) -> list[float]:
    return [1e-6 if term == "1" else worth if frozen.isdisjoint(term.split("*")) else 1e12 for term in recipe.terms]


def solve(products: FloatArray, penalty: FloatArray, centre: FloatArray | float = 0) -> FloatArray:
    """Least squares from sums of products whose last row and column belong to the target, drawn towards `centre`."""
    target = products[..., :-1, -1:] + (penalty * centre)[:, None]
    return np.linalg.solve(products[..., :-1, :-1] + np.diag(penalty), target)[..., 0]


def _solve_without_each(total: FloatArray, parts: FloatArray, penalty: FloatArray, centre: FloatArray) -> FloatArray:
    """`solve` for the `total` less each of its packed parts, by Cholesky's method. A lone part stays in."""
    from scipy.linalg.lapack import dposv, dtpttr

    if len(parts) == 1:
        return solve(total, penalty, centre)[None]
    matrix, size = packed(total[:-1, :-1] + np.diag(penalty)), len(penalty)
    found = total[-1, :-1] + penalty * centre - parts[:, len(matrix) : -1]
    with one_blas_thread():
        for row, part in zip(found, parts, strict=True):
            lower = dtpttr(size, matrix - part[: len(matrix)])[0].T
            _, row[:], failed = dposv(lower, row, lower=True, overwrite_a=True)
            if failed:
                row[:] = solve(total - unpacked(part), penalty, centre)
    return found


def _squared_errors(products: FloatArray, coefficients: FloatArray) -> FloatArray:
    """At each site, with its own row of coefficients."""
    return quadratic_forms(products, np.column_stack([-coefficients, np.ones(len(coefficients))]))


def _mean_of_others(values: FloatArray) -> FloatArray:
    return (values.sum(axis=0) - values) / max(len(values) - 1, 1)


def _disagreement(offsets: FloatArray, local_products: FloatArray) -> FloatArray:
    """An extra error for a station far from all the others, so that one bad sensor does not bend the map."""
    if len(offsets) < 5:
        return np.zeros_like(offsets)
    apart = offsets - np.median(offsets, axis=0)
    level = np.abs(np.einsum("ni,ni->n", apart, local_products[:, 0])) / local_products[:, 0, 0]
    usual = max(1.4826 * float(np.median(level)), 0.005)
    excess = np.maximum(level - _OUTLIER_DEVIATIONS * usual, 0)
    return np.broadcast_to(excess[:, None], offsets.shape)


def _site_table(coefficients: FloatArray, errors: FloatArray, apart: FloatArray) -> dict[str, FloatArray]:
    names = [f"{name}{end}" for end in ("", "_se", "_apart") for name in "ab"[: coefficients.shape[1]]]
    return dict(zip(names, np.hstack([coefficients, errors, apart]).T, strict=True))
