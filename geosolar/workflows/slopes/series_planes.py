"""The series of `estimate`, on planes."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from geosolar.arrays import FloatArray, IntArray
from geosolar.atlas.answers import without_clashes
from geosolar.atlas.flags import warn_of_flags, with_flags
from geosolar.atlas.open_sky import Horizons, open_days
from geosolar.atlas.plane_columns import PlaneDays, before_flag, days_of, plane_days
from geosolar.atlas.series import rows_named
from geosolar.errors import InputError, listing, warn
from geosolar.models.normals import dark_months
from geosolar.planes.days import Days
from geosolar.planes.diffuse import share_of
from geosolar.workflows.settings import PlaneSettings
from geosolar.workflows.slopes.planes import planes_at

_FEWEST_DAYS_OF_MONTH = 15


def with_planes(
    series: pd.DataFrame,
    settings: PlaneSettings,
    units: Mapping[str, str] | None,
    places: pd.DataFrame | None = None,
    open_series: Callable[[Horizons], pd.DataFrame] | None = None,
) -> tuple[pd.DataFrame, PlaneDays]:
    """At the stations, or else at `places`, whose series `open_series` makes again from stations under an open sky."""
    site, names = pd.factorize(series["station"])
    own = series.iloc[np.unique(site, return_index=True)[1]][["lon", "lat", "elevation"]] if places is None else places
    asked = planes_at(settings, own, units, of_stations=places is None)
    (days, flags), at = days_of(series, asked.at.panels), asked.at
    opened = days
    if asked.horizons and open_series:
        opened = replace(days, radiation_mj=days_of(open_series(asked.horizons), None)[0].radiation_mj)
    elif asked.horizons and at.planes.horizons_deg is not None and at.planes.horizon is not None:
        opened = open_days(days, at.planes.horizons_deg[at.planes.horizon], site, names)
    if at.best.any():
        lat = own["lat"].to_numpy(dtype=float)
        clearness = _monthly_clearness(opened, series["date"], site, lat)
        _refuse_lacking_months(np.asarray(names)[at.best], np.isnan(clearness.sum(axis=1))[at.best])
        at = at.with_best_tilts(lat, clearness)
    flags |= {name: raised[site] for name, raised in asked.flags.items()}
    found = plane_days(days, opened, at, site)
    warn_of_flags(flags, partial(rows_named, series["station"]), [])
    series = without_clashes(series, found.columns, "records", "an estimate")
    columns = {str(name): values for name, values in series.items()} | {"flag": with_flags(series["flag"], flags)}
    return pd.DataFrame(before_flag(columns, found.columns), copy=False), found


def _monthly_clearness(days: Days, dates: pd.Series, site: IntArray, lat: FloatArray) -> FloatArray:
    """By site and month of the year; NaN where a month with a sun has too few days."""
    known = ~np.isnan(days.radiation_mj[0])
    cell, weight = (site * 12 + dates.dt.month.to_numpy() - 1)[known], np.where(days.monthly, 30, 1)[known]
    count, radiation, top = (
        np.bincount(cell, weight * each, 12 * len(lat)).reshape(-1, 12)
        for each in (1, days.radiation_mj[0, known], days.extraterrestrial_mj[known])
    )
    return np.where((count >= _FEWEST_DAYS_OF_MONTH) | dark_months(lat), share_of(radiation, top), np.nan)


def _refuse_lacking_months(names: np.ndarray, lacking: np.ndarray) -> None:
    mend = "--tilt best needs radiation in every month of the year. Give a whole year, or a tilt in degrees."
    if lacking.all():
        raise InputError(mend)
    if lacking.any():
        warn(f"No plane at {listing(names[lacking])}: {mend}")
