"""One model's clearness on some rows, corrected by the neighbours; and how two such guesses are weighed together."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from geosolar.arrays import BoolArray, FloatArray, IntArray
from geosolar.kriging.solver import Prediction
from geosolar.models.formula import curves
from geosolar.models.model import Model, Neighbours, site_variance
from geosolar.models.neighbours import same_day_weights
from geosolar.models.pyranometers import erratic_sites, sensor_gains
from geosolar.models.weather import Weather

_LEAST_SHARE = 0.01


@dataclass(frozen=True, eq=False)
class Guess:
    """One model's G/G0 on some rows, `alone` and with the neighbours.

    Its variance has a `daily` part, of which the neighbours leave a `share`, and a part `of_site`.
    """

    alone: FloatArray
    value: FloatArray
    daily: FloatArray
    share: FloatArray
    of_site: FloatArray

    def __getitem__(self, chosen: BoolArray | IntArray) -> "Guess":
        return Guess(*(getattr(self, each.name)[chosen] for each in fields(self)))

    def __setitem__(self, chosen: BoolArray | IntArray, other: "Guess") -> None:
        for each in fields(self):
            getattr(self, each.name)[chosen] = getattr(other, each.name)


def improved(own: Guess, before: Guess, after: Guess, variance_ratio: FloatArray) -> Guess:
    """`own` with what a plainer model gained from `before` to `after`; `variance_ratio` is as in `joined`.

    The site's own weather tells most about the wide pattern of the day, which close neighbours show anyway. So its
    gain in precision is discounted as they lower the error.
    """
    of_own = np.maximum(1 / (variance_ratio * own.share), 1 / before.share)
    discount = np.sqrt(after.share / before.share)
    precision = 1 / after.share + discount * (of_own - 1 / before.share)
    value = (after.value / after.share + discount * (of_own * own.value - before.value / before.share)) / precision
    kept = np.minimum(of_own / precision, 1)
    return Guess(own.alone, value, own.daily, own.share * kept, own.of_site * kept + after.of_site * (1 - kept))


def joined(own: Guess, plain: Guess, variance_ratio: FloatArray) -> Guess:
    """Weigh a site's own sunshine or cloud together with pyranometers that observe neither.

    Both improve on the same plain model, so their gains in precision add. `variance_ratio` is the variance of
    the site's own model over that of the plain one.
    """
    share = 1 / (1 + variance_ratio * (1 / plain.share - 1))
    value = share * (own.alone + variance_ratio * (plain.value / plain.share - plain.alone))
    return Guess(own.alone, value, own.daily, share, own.of_site)


@dataclass(frozen=True, eq=False)
class Donors:
    """Rows of a weather as one model sees them.

    `residuals` are what they have above the model, and `change` what the neighbours' adjustment adds to the model.
    `gain` and `variance_left` are by site, as in `sensor_gains`.
    """

    rows: IntArray
    residuals: FloatArray
    change: FloatArray
    gain: FloatArray
    variance_left: FloatArray
    erratic: list[int]

    @classmethod
    def measured(cls, model: Model, weather: Weather, rows: IntArray) -> Self:
        if not len(rows):
            return cls(rows, np.zeros(0), np.zeros(0), np.ones(len(weather.sites)), np.ones(len(weather.sites)), [])
        own = weather.take(rows, model.recipe.needs)
        near = model.calibration.neighbours if model.calibration else None
        at_sites = _at_sites(model, own)
        fitted = model.clearness(own, at_sites, *_changes(near))
        gain, variance_left = sensor_gains(model, own, fitted[0], at_sites)
        residuals = own.clearness / gain.take(own.site) - fitted[0]
        erratic = erratic_sites(model, own, residuals) if near else []
        return cls(rows, residuals, fitted[-1] - fitted[0], gain, variance_left, erratic)


@dataclass(frozen=True, eq=False)
class EstimatedDonors:
    """Rows that have only a `known_share` of a measurement's variance. Few are needed, so their G/G0 is asked for."""

    rows: IntArray
    known_share: FloatArray
    clearness: Callable[[IntArray], FloatArray]


def guess_rows(
    model: Model,
    weather: Weather,
    rows: IntArray,
    donors: Donors,
    erratic: set[int] | None,
    estimated: EstimatedDonors | None = None,
) -> Guess:
    """Without `erratic` the donors correct only their own site.

    Otherwise this adds the sites that it finds erratic: the best model comes first and sees a fault best, so its
    verdict holds for the others.
    """
    helps = erratic is not None and (len(donors.rows) or estimated)
    near = model.calibration.neighbours if model.calibration and helps else None
    targets = weather.take(rows, model.recipe.needs)
    at_sites = _at_sites(model, targets)
    own, (daily, of_site) = model.clearness(targets, at_sites, *_changes(near)), _variances(model, targets, at_sites)
    value, share = own[0] * donors.gain[targets.site], np.ones(len(targets))
    guess = Guess(value, value.copy(), daily, share, of_site * donors.variance_left[targets.site])
    if near is None or erratic is None:
        return guess
    erratic.update(donors.erratic)
    explained, residuals, change = _kriged(model, near, weather, targets, donors, erratic, estimated)
    helped, blend = explained > _LEAST_SHARE, np.minimum(explained / near.usual_share, 1)
    guess.value[:] += helped * (residuals + blend * (own[-1] - own[0] - change))
    share[helped] = np.minimum((1 - explained) * (1 + blend * (near.variance_ratio - 1)), 0.999)[helped]
    return guess


def _kriged(
    model: Model,
    near: Neighbours,
    weather: Weather,
    targets: Weather,
    donors: Donors,
    erratic: set[int],
    estimated: EstimatedDonors | None,
) -> FloatArray:
    """At the targets: the share of the variance that the donors explain, and their `residuals` and `change`."""
    rows, known_share = donors.rows, None
    if estimated:
        rows, known_share = np.r_[rows, estimated.rows], np.r_[np.ones(len(rows)), estimated.known_share]
    usable = ~np.isin(weather.site[rows], list(erratic)) if erratic else np.ones(len(rows), dtype=bool)
    if not len(kept := np.flatnonzero(usable if estimated else usable & np.isin(weather.day[rows], targets.day))):
        return np.zeros((3, len(targets)))
    others = replace(weather, factors={}).take(rows[kept])
    weights = same_day_weights(near.correlation, targets, others, None if known_share is None else known_share[kept])
    residuals, change = (np.pad(each, (0, len(rows) - len(each))) for each in (donors.residuals, donors.change))
    if estimated:
        used = kept[np.bincount(weights.matrix.indices, minlength=len(kept)) > 0]
        if len(used := used[used >= len(donors.rows)]):
            own = weather.take(rows[used], model.recipe.needs)
            fitted = model.clearness(own, _at_sites(model, own), *_changes(near))
            residuals[used], change[used] = estimated.clearness(rows[used]) - fitted[0], fitted[-1] - fitted[0]
    return np.array([weights.explained, weights.matrix @ residuals[kept], weights.matrix @ change[kept]])


def _changes(near: Neighbours | None) -> list[FloatArray]:
    return [near.adjustment] if near and near.adjustment.any() else []


def _variances(model: Model, targets: Weather, at_sites: Prediction) -> tuple[FloatArray, FloatArray]:
    """The daily part, and that of the site."""
    shapes, calibration = curves(model.recipe, targets), model.calibration
    daily = calibration.daily_variance(shapes, targets) if calibration else np.full(len(targets), np.nan)
    of_site = site_variance(model.surface.sills, at_sites.variance[targets.site], shapes) * model.site_factor
    if (of_height := model.surface.errors_of_elevation(targets.sites)) is not None:
        of_site += (of_height[:, targets.site] * shapes[: len(of_height)]).sum(axis=0) ** 2
    return daily, of_site


def values_alone(model: Model, targets: Weather) -> FloatArray:
    """The `value` of a guess without donors, which needs no calibration."""
    return model.clearness(targets, _at_sites(model, targets))[0]


def _at_sites(model: Model, targets: Weather) -> Prediction:
    """a and b at the sites that occur."""
    needed = np.zeros(len(targets.sites), dtype=bool)
    needed[targets.site] = True
    found = model.surface.predict(targets.sites[needed])
    at_sites = Prediction(np.full((len(found.values), len(needed)), np.nan), np.full(len(needed), np.nan))
    at_sites.values[:, needed], at_sites.variance[needed] = found.values, found.variance
    return at_sites
