"""One model's clearness on some rows, corrected by the neighbours; and how two such guesses are weighed together."""

from collections.abc import Callable
from dataclasses import dataclass, fields

import numpy as np

from geosolar.arrays import BoolArray, FloatArray, IntArray
from geosolar.kriging.solver import Prediction
from geosolar.models.formula import curves
from geosolar.models.model import Model, site_variance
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


def guess_rows(
    model: Model,
    targets: Weather,
    donors: Weather,
    erratic: set[int] | None,
    estimated: tuple[FloatArray, Callable[[IntArray], FloatArray]] | None = None,
) -> Guess:
    """Donors are measured, unless `estimated` gives them a known share under 1. Its function has the G/G0 of those.

    Without `erratic` they correct only their own site. Otherwise this adds the sites that it finds erratic: the best
    model comes first and sees a fault best, so its verdict holds for the others.
    """
    known_share = estimated[0] if estimated else None
    near = model.calibration.neighbours if model.calibration and erratic is not None and len(donors) else None
    changes = [near.adjustment] if near and near.adjustment.any() else []
    at_sites = _at_sites(model, targets, donors)
    own = model.clearness(targets, at_sites, *changes)
    value, share, (daily, of_site) = own[0], np.ones(len(targets)), _variances(model, targets, at_sites)
    rows: IntArray | slice = slice(None) if known_share is None else np.flatnonzero(known_share == 1)
    residuals, change = np.zeros((2, len(donors)))
    if len(measured := donors.take(rows)):
        fitted = model.clearness(measured, at_sites, *changes)
        gain, variance_left = sensor_gains(model, measured, fitted[0], at_sites)
        value, of_site = value * gain[targets.site], of_site * variance_left[targets.site]
        residuals[rows], change[rows] = (
            measured.clearness / gain.take(measured.site) - fitted[0],
            fitted[-1] - fitted[0],
        )
        if near and erratic is not None:
            erratic.update(erratic_sites(model, measured, residuals[rows]))
    kept = np.arange(len(donors))
    if near and erratic:
        kept = np.flatnonzero(~np.isin(donors.site, list(erratic)))
        donors, residuals, change = donors.take(kept), residuals[kept], change[kept]
        known_share = None if known_share is None else known_share[kept]
    if near is None or not len(donors):
        return Guess(value, value.copy(), daily, share, of_site)
    weights = same_day_weights(near.correlation, targets, donors, known_share)
    if estimated and known_share is not None:
        # Of the many estimates, only those near a target are needed.
        rows = np.flatnonzero((np.bincount(weights.matrix.indices, minlength=len(donors)) > 0) & (known_share < 1))
        fitted = model.clearness(donors.take(rows), at_sites, *changes)
        residuals[rows], change[rows] = estimated[1](kept[rows]) - fitted[0], fitted[-1] - fitted[0]
    helped = weights.explained > _LEAST_SHARE
    blend = np.minimum(weights.explained / near.usual_share, 1)
    correction = weights.matrix @ residuals + blend * (own[-1] - own[0] - weights.matrix @ change)
    share[helped] = np.minimum((1 - weights.explained) * (1 + blend * (near.variance_ratio - 1)), 0.999)[helped]
    return Guess(value, value + helped * correction, daily, share, of_site)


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
    return model.clearness(targets, _at_sites(model, targets, targets))[0]


def _at_sites(model: Model, targets: Weather, donors: Weather) -> Prediction:
    """a and b at the sites that occur."""
    needed = np.zeros(len(targets.sites), dtype=bool)
    needed[targets.site] = needed[donors.site] = True
    found = model.surface.predict(targets.sites[needed])
    at_sites = Prediction(np.full((len(found.values), len(needed)), np.nan), np.full(len(needed), np.nan))
    at_sites.values[:, needed], at_sites.variance[needed] = found.values, found.variance
    return at_sites
