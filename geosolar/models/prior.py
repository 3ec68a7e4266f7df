"""The ready models as the start of a small network's own: the fit moves away from them as far as its stations prove."""

from dataclasses import dataclass, replace

import numpy as np

from geosolar.arrays import FloatArray
from geosolar.geo.places import Places
from geosolar.kriging.surface import Surface
from geosolar.kriging.surface_fit import Columns, column_numbers
from geosolar.kriging.variogram import Variogram
from geosolar.models.formula import curves
from geosolar.models.model import Calibration, Model
from geosolar.models.regional_fit import Trial

FEWEST_TO_STAND_ALONE, FEWEST_MONTHS_ALONE = 10, 8
FEWEST_TO_COMPARE = 3
# Half of the variance of a and b about a ready model's is common to a country, and half belongs to the site.
_OF_COUNTRY = 0.5
_STATIONS_OF_PRIOR = 3
_USUAL_VARIOGRAM = Variogram("exponential", 300, 0.6)


@dataclass(frozen=True, eq=False)
class Prior:
    """A ready atlas: its models, best first, and the pyranometers that they were fitted on."""

    name: str
    models: tuple[Model, ...]
    stations: Places


def towards_prior(table: Columns, start: Model) -> tuple[Columns, FloatArray]:
    """The stations' a and b, shifted so that their mean is its posterior; and the covariance between sites.

    The fewer the stations, and the more they disagree, the nearer that mean stays to the ready model's.
    """
    assert start.familiar is not None
    count, (a, b, a_apart, b_apart) = len(table["a"]), column_numbers(table, ["a", "b", "a_apart", "b_apart"])
    apart = np.column_stack([a_apart, b_apart])
    mean, scatter = apart.mean(axis=0), apart - apart.mean(axis=0)
    of_site = _STATIONS_OF_PRIOR * (1 - _OF_COUNTRY) * start.surface.sills + scatter.T @ scatter
    of_site /= _STATIONS_OF_PRIOR + count - 1
    of_country = _OF_COUNTRY * start.surface.sills
    places = Places.at(*column_numbers(table, ["lon", "lat", "elevation"]))
    of_country[0, 0] += np.mean(start.score * start.familiar.untested_error(places)) ** 2
    # Several stations that agree far from the ready model show a country that is unlike the others.
    of_country += np.outer(mean, mean) * (count - 1) / (count + _STATIONS_OF_PRIOR)
    of_mean = (of_site + np.diag(np.mean(column_numbers(table, ["a_se", "b_se"]) ** 2, axis=1))) / count
    unproven = of_mean @ np.linalg.solve(of_country + of_mean, mean)
    return table | {"a": a - unproven[0], "b": b - unproven[1]}, of_site


def surface_of_few(table: Columns, columns: list[str], sills: FloatArray) -> Surface:
    """Too few stations for a variogram of their own take a usual one."""
    noise = np.mean(column_numbers(table, ["a_se", "b_se"]) ** 2 / np.diag(sills)[:, None], axis=0)
    lon, lat, elevation = column_numbers(table, ["lon", "lat", "elevation"])
    names, values = tuple(map(str, table["station"].tolist())), column_numbers(table, columns)
    return Surface(tuple(columns), names, lon, lat, elevation, values, noise, sills, _USUAL_VARIOGRAM)


def borrowed_calibration(trial: Trial, start: Model) -> Calibration:
    """The ready model's errors, for stations too few to leave one out; their own scatter counts half."""
    ready = start.calibration
    assert ready is not None
    expected = ready.daily_variance(curves(trial.recipe, trial.weather), trial.weather)
    return replace(ready, scatter=ready.scatter * np.sqrt((1 + np.mean(trial.residuals**2) / expected.mean()) / 2))
