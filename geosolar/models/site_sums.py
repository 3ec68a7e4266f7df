"""The sums of squares and products at each site, made once: any recipe on any set of sites is fitted by adding them."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from geosolar.arrays import BoolArray, FloatArray, IntArray
from geosolar.models.angstrom_fit import MIN_DAYS
from geosolar.models.formula import Recipe, clearness, curves, term_values
from geosolar.models.symmetric import packed, quadratic_forms, unpacking
from geosolar.models.weather import Weather, numbered, site_runs

# Differences between stations are partly sensor errors, so in the regional fit they count a quarter.
_WITHIN = 0.75


class Sample:
    """The days that models are fitted on, with the values of all `terms` that a recipe may have; 0 where unknown."""

    def __init__(self, weather: Weather, terms: Iterable[str]) -> None:
        self.weather, self.runs = weather, site_runs(weather.site)
        known = {"1", *(name for name, values in weather.factors.items() if not np.isnan(values).all())}
        self.terms = [term for term in dict.fromkeys(terms) if known.issuperset(term.split("*"))]
        self.starts = np.array([run.start for run in self.runs], dtype=np.intp)
        self._products: dict[str | None, FloatArray] = {}
        self._curves: dict[str | None, FloatArray] = {}
        self._rows: dict[bytes, UsableRows] = {}

    @cached_property
    def values(self) -> FloatArray:
        return np.nan_to_num(term_values(self.terms, self.weather), copy=False)

    def curves(self, recipe: Recipe) -> FloatArray:
        if recipe.driver not in self._curves:
            self._curves[recipe.driver] = np.nan_to_num(curves(recipe, self.weather)).astype(np.float32)
        return self._curves[recipe.driver]

    def usable_by(self, recipe: Recipe) -> "UsableRows":
        known = self.weather.knows(recipe.needs)
        if (key := np.packbits(known).tobytes()) not in self._rows:
            self._rows[key] = UsableRows(self, known)
        return self._rows[key]

    def by_run(self, values: np.ndarray) -> FloatArray:
        """The sum at each site that has rows."""
        return np.add.reduceat(values, self.starts, dtype=float)

    def positions(self, recipe: Recipe) -> IntArray:
        """Where the recipe's coefficients are among those of all terms."""
        own = np.array([self.terms.index(term) for term in recipe.terms])
        return (own + len(self.terms) * np.arange(recipe.bracket_count)[:, None]).ravel()

    def products(self, recipe: Recipe, usable: "UsableRows") -> FloatArray:
        """By site, of the recipe's columns and then the measured value. Least squares in MJ: each day weighs G0².

        They are cut from those of all terms, less the few days that the recipe cannot use.
        """
        if recipe.driver not in self._products:
            self._products[recipe.driver] = np.array([packed(self._of_rows(recipe, run)) for run in self.runs])
        whole, own = self._products[recipe.driver], np.r_[self.positions(recipe), -1]
        terms, products = own[: len(recipe.terms)], np.empty((len(usable.runs), len(own), len(own)))
        cells = unpacking(recipe.bracket_count * len(self.terms) + 1)[own][:, own]
        for of_site, number in zip(products, usable.runs, strict=True):
            run = self.runs[number]
            lacking = run.start + np.flatnonzero(~usable.mask[run])
            if 2 * len(lacking) > run.stop - run.start:
                of_site[:] = self._of_rows(recipe, run.start + np.flatnonzero(usable.mask[run]), terms)
                continue
            whole[number].take(cells, out=of_site, mode="clip")
            if len(lacking):
                of_site -= self._of_rows(recipe, lacking, terms)
        return products

    def _of_rows(self, recipe: Recipe, rows: slice | IntArray, terms: slice | IntArray = slice(None)) -> FloatArray:
        shapes, values = self.curves(recipe)[: recipe.bracket_count, None, rows], self.values[:, rows][terms]
        columns = np.vstack([(shapes * values).reshape(-1, values.shape[1]), self.weather.clearness[rows]])
        columns *= self.weather.extraterrestrial_mj[rows]
        return columns @ columns.T

    def estimates(self, recipe: Recipe, runs: IntArray, coefficients: FloatArray) -> FloatArray:
        """G/G0 on every row, from a row of coefficients for each of the `runs`; 0 at other sites."""
        brackets, shapes = np.zeros((3, len(self.weather)), dtype=np.float32), self.curves(recipe)
        spread = np.zeros((len(runs), 3 * len(self.terms)), dtype=np.float32)
        spread[:, self.positions(recipe)] = coefficients
        reach = (self.positions(recipe) % len(self.terms)).max() + 1
        for number, of_site in zip(runs, spread.reshape(len(runs), 3, -1)[..., :reach], strict=True):
            np.matmul(of_site, self.values[:reach, self.runs[number]], out=brackets[:, self.runs[number]])
        return clearness(brackets, shapes)


class UsableRows:
    """The rows of a sample that have a recipe's inputs, at the `sites` with enough of them for a fit.

    `runs` numbers these sites among the sample's, and `days` counts their rows.
    """

    def __init__(self, sample: Sample, known: BoolArray) -> None:
        self._sample, site = sample, sample.weather.site
        self.mask = known & (np.bincount(site[known], minlength=len(sample.weather.sites))[site] >= MIN_DAYS)
        days = sample.by_run(self.mask).astype(int)
        self.runs = np.flatnonzero(days)
        self.sites, self.days = site[sample.starts[self.runs]], days[self.runs]
        self._ranges: dict[str, FloatArray] = {}

    @cached_property
    def _months(self) -> list[IntArray]:
        month, runs = self._sample.weather.period("month"), self._sample.runs
        return [np.unique(month[runs[number]][self.mask[runs[number]]]) for number in self.runs]

    def months(self, used: BoolArray) -> IntArray:
        """Those since 1970 that any of the `used` sites has."""
        return numbered(np.concatenate([self._months[index] for index in np.flatnonzero(used)]))[0]

    def limits(self, factor: str, used: BoolArray) -> list[float]:
        """The factor's range at the `used` sites."""
        if factor not in self._ranges:
            values, starts = self._sample.weather.factors[factor][self.mask], np.cumsum(self.days) - self.days
            self._ranges[factor] = np.array([end.reduceat(values, starts) for end in (np.minimum, np.maximum)])
        lows, highs = self._ranges[factor][:, used].tolist()
        return [min(lows), max(highs)]


class Sums:
    """What the fits of one recipe share, by site. `local` are the positions of a and b among the coefficients.

    `to_local` turns any column into the a and b that would imitate it best at a site. `within` are the products
    of which most of that part has been taken out. A network keeps those of some sixty recipes, so they are packed
    and in single precision.
    """

    def __init__(self, recipe: Recipe, sample: Sample) -> None:
        self.recipe, self.sample, self.rows = recipe, sample, sample.usable_by(recipe)
        if recipe.is_line or not len(self.rows.sites):
            return
        products = sample.products(recipe, self.rows)
        self.local = [0, len(recipe.terms)] if recipe.driver else [0]
        self.squares = np.einsum("nii->ni", products).copy()
        self.of_local = products[:, self.local][:, :, self.local]
        self.inverse = np.linalg.pinv(self.of_local)
        self.to_local = self.inverse @ products[:, self.local]
        for of_site, to_local in zip(products, self.to_local, strict=True):
            of_site -= _WITHIN * of_site[:, self.local] @ to_local
        self.within = packed(products).astype(np.float32)

    def offsets_and_scatter(self, coefficients: FloatArray) -> tuple[FloatArray, FloatArray]:
        """What each site would add to a and b, and its mean squared error without that."""
        residual = np.r_[-coefficients, 1]
        offsets = self.to_local @ residual
        between = _WITHIN * np.einsum("ni,nij,nj->n", offsets, self.of_local, offsets)
        return offsets, np.abs(quadratic_forms(self.within, residual) + between) / self.rows.days
