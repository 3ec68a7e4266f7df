"""How far the pyranometers among the records can be trusted."""

import numpy as np

from geosolar.arrays import FloatArray, IntArray
from geosolar.geo.places import nearest
from geosolar.kriging.solver import Prediction
from geosolar.models.formula import curves
from geosolar.models.model import Model, site_variance
from geosolar.models.weather import Weather, numbered

_UNKNOWN_SITE_VARIANCE = 0.03**2
# A well-kept pyranometer is good to about 2 %, which is 0.01 of G0.
_SENSOR_VARIANCE = 0.01**2
_TAIL_DEGREES, _TAIL_ROUNDS = 3, 4
SAME_STATION_KM = 0.1
_ERRATIC_DEVIATIONS, _FEWEST_DAYS_TO_JUDGE = 2, 3


def sensor_gains(
    model: Model, measured: Weather, fitted: FloatArray, at_sites: Prediction
) -> tuple[FloatArray, FloatArray]:
    """The factor by which each site's sensor reads above the map, and the share of the map's variance that remains.

    A site's gaps are filled with its gain, and its neighbours are corrected without it. A short record's mean
    residual is mostly weather, so it counts in proportion to what it proves. A few sensors are far off, so
    their biases are taken to follow Student's t rather than a normal distribution.
    """
    sites, column = numbered(measured.site)
    days = np.bincount(column)
    weight = measured.extraterrestrial_mj**2
    level, mean = np.array([np.bincount(column, weight * each) for each in (fitted, measured.clearness)]) / np.bincount(
        column, weight
    )
    level = np.maximum(level, 0.05)
    usual_day = curves(model.recipe, measured).mean(axis=1, keepdims=True)
    known = _known_biases(model, measured, sites, at_sites, usual_day[:, 0])
    surprise = mean - level - known
    of_map = site_variance(model.surface.sills, at_sites.variance[sites], usual_day)
    usual = prior = np.where(of_map > 0, np.maximum(of_map, _SENSOR_VARIANCE), _UNKNOWN_SITE_VARIANCE)
    near, places = model.calibration and model.calibration.neighbours, measured.sites[sites]
    of_weather = near.correlation.between(places, places) if near else np.eye(len(sites))
    np.fill_diagonal(of_weather, 1)
    size = model.score * np.sqrt(np.minimum(6 / days + 0.01, 1))
    of_weather *= np.outer(size, size)
    for _ in range(_TAIL_ROUNDS):
        trust = prior[:, None] * np.linalg.inv(np.diag(prior) + of_weather)
        prior = (_TAIL_DEGREES * usual + (trust @ surprise) ** 2 + prior * (1 - np.diag(trust))) / (_TAIL_DEGREES + 1)
    gain, doubt = np.ones((2, len(measured.sites)))
    gain[sites], doubt[sites] = np.maximum(1 + (known + trust @ surprise) / level, 0.2), 1 - np.diag(trust)
    return gain, doubt


def erratic_sites(model: Model, measured: Weather, residuals: FloatArray) -> list[int]:
    """The sites that stray from the model twice as far as expected, and twice as far as the usual site."""
    assert model.calibration is not None
    expected = model.calibration.daily_variance(curves(model.recipe, measured), measured)
    sites, column = numbered(measured.site)
    days = np.bincount(column)
    stray = np.sqrt(np.bincount(column, residuals**2 / expected) / days)
    usual = max(float(np.quantile(stray, 0.5, method="lower")), 1) if len(sites) > 1 else 1
    return sites[(stray > _ERRATIC_DEVIATIONS * usual) & (days >= _FEWEST_DAYS_TO_JUDGE)].tolist()


def _known_biases(
    model: Model, measured: Weather, sites: IntArray, at_sites: Prediction, usual_day: FloatArray
) -> FloatArray:
    """At the atlas's own stations, what their own a and b give above the map's; 0 elsewhere."""
    if not model.surface.stations:
        return np.zeros(len(sites))
    station, distance = nearest(model.surface.problem.stations, measured.sites[sites])
    apart = model.surface.values[:, station] - at_sites.values[:, sites]
    return np.where(distance < SAME_STATION_KM, usual_day[: len(apart)] @ apart, 0)
