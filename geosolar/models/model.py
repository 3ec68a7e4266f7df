"""A fitted radiation model, as an atlas stores it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from geosolar.arrays import FloatArray
from geosolar.kriging.solver import Prediction
from geosolar.kriging.surface import Surface
from geosolar.models.familiar import Familiar
from geosolar.models.formula import Limits, Recipe, clearness, curves, term_values
from geosolar.models.intervals import Spread, few_stations_factor
from geosolar.models.neighbours import Correlation
from geosolar.models.weather import Weather
from geosolar.runtime.json_text import plain

HIGHEST_CLEARNESS = 0.9
_BLOCK_ROWS = 12_000


def _given(value: Any) -> Any:
    """Unlike a lambda, a partial of this can be pickled."""
    return value


@dataclass(frozen=True, eq=False)
class Neighbours:
    """How the same day's pyranometers correct a model.

    They tell part of what a site's own inputs tell, so beside them other values of α, β and γ are best:
    the model's plus `adjustment`. It applies in full where they explain the `usual_share` of the daily
    variance, and in proportion where they explain less. `variance_ratio` is what it leaves of the rest.
    With `from_estimates`, stations without a pyranometer are neighbours too; in atlas format 1 they are not.
    """

    correlation: Correlation
    adjustment: FloatArray
    usual_share: float
    variance_ratio: float
    spread: Spread
    from_estimates: bool = True


@dataclass(frozen=True, eq=False)
class Calibration:
    """A model's errors, from stations left out. `scatter` gives a day's standard deviation of G/G0 at a
    known site: its rows weigh the formula's three curves alone, and then times each factor in `by`."""

    scatter: FloatArray
    spread: Spread
    fit_neighbours: Callable[[], Neighbours | None] = field(default=partial(_given, None))
    monthly: bool = False
    by: tuple[str, ...] = ("noon",)

    @cached_property
    def neighbours(self) -> Neighbours | None:
        """Fitted on first use, since that takes longer than all the rest. The rows for that are then let go."""
        object.__setattr__(self, "fit_neighbours", partial(_given, found := self.fit_neighbours()))
        return found

    def to_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("scatter", "spread", "neighbours", "monthly", "by")}

    def daily_variance(self, curves: FloatArray, weather: Weather) -> FloatArray:
        deviation, *slopes = self.scatter @ curves
        for slope, name in zip(slopes, self.by, strict=True):
            deviation += slope * weather.factors[name]
        return np.maximum(deviation, 0.3 * self.scatter[0] @ [1, 0.5, 0.2]) ** 2


def scatter_factors(weather: Weather, by: Sequence[str]) -> FloatArray:
    return np.array([np.ones(len(weather)), *(weather.factors[name] for name in by)])


@dataclass(frozen=True, eq=False)
class Model:
    """`regional` has α, β and γ as rows and a column for each term; `surface` gives a and b.

    `score` is the RMSE of G/G0 at stations left out, by which models are ranked. The calibration is slow
    to make and validation needs that of few models, so it comes from `calibrate` on first use.
    """

    recipe: Recipe
    surface: Surface
    regional: FloatArray
    limits: Limits
    clear_sky: float
    score: float
    calibrate: Callable[[], Calibration | None]
    clear_sky_by_height: Sequence[float] | None = None
    """The limit at sea level, and its rise per metre."""
    familiar: Familiar | None = None
    """Only a ready model has this, and one that started from it."""

    def settled(self) -> "Model":
        """With its calibration made. It then holds none of the rows that it was fitted on."""
        if own := self.calibration:
            own = replace(own, fit_neighbours=partial(_given, own.neighbours))
        return replace(self, calibrate=partial(_given, own))

    @property
    def name(self) -> str:
        return self.recipe.name

    @property
    def site_factor(self) -> float:
        """What the variance between sites is raised by, unless a ready model's many stations have shown it."""
        return 1 if self.familiar else few_stations_factor(len(self.surface.stations))

    @cached_property
    def calibration(self) -> Calibration | None:
        return self.calibrate()

    def tempered(self, weather: Weather) -> Weather:
        """As the model takes it. The ready ones of temperature have learnt from enough regions to take it as it is."""
        applies = self.recipe.terms and self.recipe.driver != "temperature" and len(weather)
        return self.familiar.tempered(weather) if self.familiar and applies else weather

    def clearness(self, weather: Weather, at_sites: Prediction, *changes: FloatArray) -> FloatArray:
        """G/G0 on each row, before it is held below the clear-sky limit.

        The first row is the model's own, and one follows for each of the `changes` to α, β and γ.
        """
        weather, found = self.tempered(weather), np.empty((1 + len(changes), len(weather)))
        regional = np.vstack([self.regional + change for change in (np.zeros(1), *changes)]).astype(np.float32)
        for start in range(0, len(weather), _BLOCK_ROWS):
            rows = slice(start, start + _BLOCK_ROWS)
            block = weather.take(rows, self.recipe.needs)
            brackets = (regional @ term_values(self.recipe.terms, block, self.limits)).astype(float)
            brackets, shapes = brackets.reshape(len(found), 3, -1), curves(self.recipe, block)
            brackets[:, : len(at_sites.values)] += at_sites.values.take(block.site, axis=1)
            found[:, rows] = [clearness(each, shapes) for each in brackets]
        return found

    def ceiling(self, elevation: FloatArray) -> FloatArray:
        """The clear-sky limit of G/G0: the network's at that height, or FAO-56 equation 37 where that is higher."""
        limit = np.full(np.shape(elevation), self.clear_sky)
        if self.clear_sky_by_height:
            at_sea_level, per_m = self.clear_sky_by_height
            limit = np.where(np.isnan(elevation), limit, at_sea_level + per_m * elevation)
        return np.minimum(np.fmax(limit, 0.75 + 2e-5 * elevation), HIGHEST_CLEARNESS)

    def to_dict(self) -> dict[str, Any]:
        """Without the surface, which the atlas stores under the model's name."""
        stored: dict[str, Any] = {"driver": self.recipe.driver, "terms": self.recipe.terms}
        stored |= dict(zip(("alpha", "beta", "gamma"), self.regional, strict=True))
        rest = ("limits", "clear_sky", "clear_sky_by_height", "score", "familiar")
        stored["calibration"] = self.calibration and self.calibration.to_dict()
        return plain({"name": self.name} | stored | {name: getattr(self, name) for name in rest})

    @classmethod
    def from_dict(cls, stored: dict[str, Any], surfaces: Mapping[str, Surface]) -> Self:
        recipe = Recipe(stored["name"], stored["driver"], tuple(stored["terms"]))
        regional = np.array([stored["alpha"], stored["beta"], stored["gamma"]], dtype=float)
        score = np.nan if stored["score"] is None else stored["score"]
        calibration = stored["calibration"] and _calibration(stored["calibration"])
        surface = surfaces[recipe.name]
        return cls(
            recipe,
            surface,
            regional,
            stored["limits"],
            stored["clear_sky"],
            score,
            partial(_given, calibration),
            stored.get("clear_sky_by_height"),
            Familiar(**seen | {name: np.array(seen[name]) for name in ("lon", "lat")})
            if (seen := stored.get("familiar"))
            else None,
        )


def site_variance(sills: FloatArray, variance: FloatArray, curves: FloatArray) -> FloatArray:
    """Variance of G/G0 from the error of the kriged a and b; 0 where a single station leaves it unknown."""
    used = curves[: len(sills)]
    return np.nan_to_num(np.maximum(((sills @ used) * used).sum(axis=0), 0) * variance)


def _calibration(stored: dict[str, Any]) -> Calibration:
    near = stored["neighbours"]
    neighbours = near and Neighbours(
        Correlation(**near["correlation"]),
        np.array(near["adjustment"]),
        near["usual_share"],
        near["variance_ratio"],
        Spread(**near["spread"]),
        bool(near.get("from_estimates")),
    )
    by = tuple(stored.get("by", ["noon"]))
    return Calibration(
        np.array(stored["scatter"]), Spread(**stored["spread"]), partial(_given, neighbours), stored["monthly"], by
    )


def factors_needed(models: Iterable[Model]) -> frozenset[str]:
    return frozenset(name for model in models for name in model.recipe.needs)
