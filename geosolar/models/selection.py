"""Which models are tried for an atlas, in which order, and how those that enter are ranked."""

from collections.abc import Sequence, Set
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from geosolar.arrays import BoolArray, FloatArray, IntArray
from geosolar.errors import quietly
from geosolar.geo.places import ROUGH_ELEVATION, nearest
from geosolar.kriging.surface import Surface
from geosolar.kriging.surface_fit import fit_surface
from geosolar.kriging.variogram import VariogramChoice
from geosolar.models.angstrom import LINES
from geosolar.models.calibration import calibration_from_table
from geosolar.models.contest import Contest
from geosolar.models.formula import Recipe
from geosolar.models.model import HIGHEST_CLEARNESS, Model
from geosolar.models.predictors import ALL_TERMS, BY_NAME, PREDICTORS, Predictor
from geosolar.models.prior import (
    FEWEST_TO_COMPARE,
    FEWEST_TO_STAND_ALONE,
    surface_of_few,
    towards_prior,
)
from geosolar.models.regional_fit import fit_of_line, fit_recipe
from geosolar.models.site_sums import Sample, Sums
from geosolar.models.weather import Weather, site_runs

_MOST_DAYS, _FEWEST_DAYS, _ROWS = 3000, 400, 60_000
_FEWEST_PLACES = 6


def line_models(table: pd.DataFrame, choice: VariogramChoice, try_drift: tuple[str, ...]) -> list[Model]:
    """The straight lines from a coefficient table."""
    models = []
    for line in LINES:
        pair = table.reindex(columns=line.columns).notna()
        if pair.all(axis=1).any():
            # A station without this line is usual; one with half of it is named.
            surface = fit_surface(table[pair.any(axis=1)], line.columns, choice, try_drift)
            recipe, calibrate_line = Recipe.of_line(line.name), partial(calibration_from_table, table, line)
            models.append(Model(recipe, surface, np.zeros((3, 0)), {}, HIGHEST_CLEARNESS, np.nan, calibrate_line))
    return models


class Selection:
    """Fits the models on any subset of a network's stations, doing once what all subsets share."""

    def __init__(
        self,
        weather: Weather,
        stations: pd.DataFrame,
        recipes: Sequence[Recipe],
        choice: VariogramChoice,
        try_drift: tuple[str, ...],
        starts: Sequence[Model] = (),
    ) -> None:
        """`stations` has a row for each of the weather's sites.

        The ready models in `starts` are fitted in place of the `recipes` whose inputs they cover.
        """
        covered = {word for start in starts for word in start.recipe.inputs}
        recipes = [recipe for recipe in recipes if not (recipe.inputs and recipe.inputs <= covered)]
        self._starts = sorted(starts, key=lambda start: len(start.recipe.words))
        self._sample = weather.take(_sample_rows(weather))
        self._stations = {name: stations[name].to_numpy() for name in stations}
        self._recipes, self._choice = [each for each in recipes if _may_serve(each, weather)], choice
        # These models have terms for a site's own height, which the world map's would only blur.
        self._try_drift = tuple(name for name in try_drift if name != ROUGH_ELEVATION)
        self._samples: dict[bytes, Sample] = {}
        self._sums: dict[Recipe, Sums] = {}

    def __getstate__(self) -> dict[str, Any]:
        """Another process makes the sums sooner than it could be sent them."""
        return self.__dict__ | {"_samples": {}, "_sums": {}}

    @property
    def has_starts(self) -> bool:
        return bool(self._starts)

    def models(self, lines: list[Model], training: BoolArray, apart: Set[str] | None = None) -> list[Model]:
        """`lines` and the winning recipes, fitted on the `training` sites; none with all of `apart`."""
        contest = Contest(self._sample, training, self.has_starts)
        for line in lines:
            sums = self._sums_of(line.recipe)
            # Only the stations that the line was fitted at can be left out of it.
            fitted = training & (nearest(line.surface.problem.stations, self._sample.sites)[1] < 0.05)
            contest.add_line(line, fit_of_line(sums, fitted, line.surface) if fitted[sums.rows.sites].any() else None)
        for start in self._starts:
            if not (apart and apart <= start.recipe.inputs):
                self._enters(contest, start.recipe, start)
        recipes = [recipe for recipe in self._recipes if not (apart and apart <= recipe.inputs)]
        self._try_places(contest, recipes, [recipe for recipe in recipes if self._enters(contest, recipe)])
        return list(contest.models.values())

    def _try_places(self, contest: Contest, recipes: Sequence[Recipe], winners: Sequence[Recipe]) -> None:
        """The predictors by place, on top of each recipe that has entered."""
        useless = set()
        for recipe in recipes:
            # Where the straight line is as good as its curve, height may still improve on it.
            if not (tried := contest.entries.get(recipe.name) or contest.entries.get(f"angstrom_{recipe.name}")):
                continue
            sums = tried.fit.sums
            first_rows = sums.sample.starts[sums.rows.runs[tried.fit.used]]
            for variant in _with_places(recipe, winners, self._sample.take(first_rows)):
                # What does not help a driver on single days is not tried again beside more weather.
                added = (recipe.driver, variant.words - recipe.words)
                if added not in useless and not self._enters(contest, variant) and not variant.needs_series:
                    useless.add(added)

    def _enters(self, contest: Contest, recipe: Recipe, start: Model | None = None) -> bool:
        sums = self._sums_of(recipe, start)
        if not contest.training[sums.rows.sites].any():
            return False
        return contest.admits(fit_recipe(sums, contest.training, partial(self._krige, start=start), start), start)

    def _sums_of(self, recipe: Recipe, start: Model | None = None) -> Sums:
        if recipe not in self._sums:
            weather = start.tempered(self._sample) if start else self._sample
            key = b"".join(
                each.tobytes() for name, each in weather.factors.items() if each is not self._sample.factors[name]
            )
            if key not in self._samples:
                of_starts = (term for each in self._starts for term in each.recipe.terms)
                self._samples[key] = Sample(weather, [*ALL_TERMS, *of_starts])
            self._sums[recipe] = Sums(recipe, self._samples[key])
        return self._sums[recipe]

    def _krige(self, coefficients: dict[str, FloatArray], sites: IntArray, start: Model | None = None) -> Surface:
        table = {name: values[sites] for name, values in self._stations.items()} | coefficients
        columns: list[str] = [name for name in ("a", "b") if name in coefficients]
        if start:
            table, sills = towards_prior(table, start)
            if len(sites) < FEWEST_TO_STAND_ALONE and self._choice == VariogramChoice():
                return surface_of_few(table, columns, sills)
        # The remarks on the network were made when the lines were kriged.
        with quietly():
            return fit_surface(table, columns, self._choice, self._try_drift)


def with_ready_models(own: Sequence[Model], ready: Sequence[Model]) -> list[Model]:
    """A network's `own` models and the `ready` ones that it lacks, best first.

    It lacks one if it has no model with that driver, or only lines and models from too few stations to compare.
    """
    lines = {model.recipe.driver for model in own if model.recipe.is_line}
    tested = {model.recipe.driver for model in own if len(model.surface.stations) >= FEWEST_TO_COMPARE}
    names, scores = {model.name for model in own}, {model.name: model.score for model in ready}

    def is_lacking(model: Model) -> bool:
        of_months = "monthly" in model.recipe.words
        return model.name not in names and model.recipe.driver not in (lines if of_months else tested)

    # The error of a line from one or two stations was hardly tested, and would rank it too high.
    own = [
        replace(model, score=scores[model.name])
        if model.recipe.is_line and model.name in scores and model.recipe.driver not in tested
        else model
        for model in own
    ]
    return _best_first([*own, *filter(is_lacking, ready)])


def _with_places(recipe: Recipe, winners: Sequence[Recipe], weather: Weather) -> list[Recipe]:
    """`recipe` with the predictors by place: once for single days, and once for series, as far as it serves them."""
    observed = {column for word in recipe.inputs for column in BY_NAME[word].needs}
    usable = [each for each in PREDICTORS if each.least_span and _varies(each, weather)] if recipe.inputs else []
    usable = [each for each in usable if observed.issuperset(each.needs) or not each.needs_series]
    of_days = [] if recipe.needs_series else [each for each in usable if not each.needs_series]
    outdone = any(recipe.words < other.words and other.needs_series for other in winners) and not recipe.needs_series
    names = ("+".join([recipe.name, *(each.name for each in added)]) for added in (of_days, [] if outdone else usable))
    return [Recipe.named(name) for name in dict.fromkeys(names) if name != recipe.name]


def _varies(predictor: Predictor, weather: Weather) -> bool:
    """Whether enough stations differ enough in a predictor by place; `weather` has a row for each."""
    for factor, span in predictor.least_span.items():
        values = weather.factors.get(factor, np.full(len(weather), np.nan))
        if len(values := values[~np.isnan(values)]) < _FEWEST_PLACES or np.ptp(values) < span:
            return False
    return True


def _may_serve(recipe: Recipe, weather: Weather) -> bool:
    return "satellite" in weather.factors or "satellite" not in recipe.words


def _best_first(models: Sequence[Model]) -> list[Model]:
    """Satellites differ too much to have a `rank`, so such a model goes before the first with a larger error."""
    ordered = sorted((model for model in models if model.recipe.driver != "satellite"), key=rank)
    for model in sorted((model for model in models if model.recipe.driver == "satellite"), key=rank):
        is_better = [each.score <= model.score or "sunshine" in each.recipe.inputs for each in ordered]
        ordered.insert([*is_better, False].index(False), model)
    return ordered


def rank(model: Model) -> tuple[int, float]:
    """By score; but lines from monthly means have none, so first come sunshine, cloud, and what has neither."""
    inputs = model.recipe.inputs
    return 0 if "sunshine" in inputs else 1 if "cloud" in inputs else 2, np.nan_to_num(model.score, nan=np.inf)


def _sample_rows(weather: Weather) -> IntArray:
    """Measured days, at most 3000 a site and fewer in large networks: more would cost time and add nothing.

    All sites rank the dates in one scattered order, so they keep the same days and stay neighbours.
    """
    rows = np.flatnonzero(~np.isnan(weather.clearness) & ~weather.monthly)
    runs = site_runs(weather.site[rows])
    most = int(np.clip(_ROWS // max(len(runs), 1), _FEWEST_DAYS, _MOST_DAYS))
    order = np.random.default_rng(0).permutation(2**17)[weather.day[rows] % 2**17]
    return np.concatenate([rows[:0], *(np.sort(rows[run][np.argsort(order[run])[:most]]) for run in runs)])
