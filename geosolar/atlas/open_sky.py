"""Stations in valleys have lost light to their own horizons. It is given back before a place's horizon takes it off."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from geosolar.arrays import FloatArray, IntArray
from geosolar.atlas.atlas import FittedAtlas
from geosolar.atlas.normal_clearness import NORMALS, monthly_top_mj
from geosolar.atlas.radiation_field import RadiationField
from geosolar.errors import listing, warn
from geosolar.geo.places import degrees_of
from geosolar.kriging.surface import Surface
from geosolar.planes.days import Days
from geosolar.planes.diffuse import share_of
from geosolar.planes.plane import Planes
from geosolar.planes.transposition import on_planes, under_open_sky
from geosolar.sun.calendar import day_of_year, middle_of_month
from geosolar.sun.day import solar_day

Horizons = Callable[[FloatArray, FloatArray, FloatArray], FloatArray]
"""From longitudes, latitudes and heights, a row of horizon angles for each place; NaN for those off the DEM."""

_NOTABLE_GAIN = 0.01
_LEAST_SUNLIT = 0.25
# Swiss stations in deep valleys record up to 0.15 % more than any sky would give under their horizons.
_MOST_UNEXPLAINED = 0.005


def with_open_normals(atlas: FittedAtlas, horizons: Horizons) -> FittedAtlas:
    surface = atlas.surfaces[NORMALS]
    seen = horizons(surface.lon, surface.lat, surface.elevation)
    if not len(shaded := np.flatnonzero(seen.max(axis=1) > 0)):
        return atlas
    lat, values = surface.lat[shaded], surface.values.copy()
    months = Days.of_months(lat, values[:, shaded].T, monthly_top_mj(lat, atlas.astronomy))
    gains = opened_by(months, seen, np.repeat(shaded, 12), surface.stations)
    values[:, shaded] *= gains.reshape(-1, 12).T
    return replace(atlas, surfaces={**atlas.surfaces, NORMALS: _with_values(surface, values)})


def _with_values(surface: Surface, values: FloatArray) -> Surface:
    """Also in the simpler surfaces that stand in for it, which have the same stations."""
    fallback, drift = surface.fallback, surface.satellite
    if fallback and fallback.stations == surface.stations:
        fallback = _with_values(fallback, values)
    if drift and drift.without.stations == surface.stations:
        drift = replace(drift, without=_with_values(drift.without, values))
    return replace(surface, values=values, fallback=fallback, satellite=drift)


def with_open_days(field: RadiationField, names: pd.Series, monthly: bool, horizons: Horizons) -> RadiationField:
    """`monthly` says that each day holds the mean of its month."""
    known = field.known
    lon, lat = degrees_of(known.stations.xyz)
    seen = horizons(lon, lat, known.stations.elevation)
    date, station = np.nonzero(known.present & (seen.max(axis=1) > 0))
    if not len(date):
        return field
    day = day_of_year(known.dates)[date]
    top = solar_day(lat[station], day, field.astronomy).extraterrestrial_mj
    if monthly:
        day = day_of_year(middle_of_month(known.dates))[date]
    gains = opened_by(
        Days.of(lat[station], day, monthly, known.clearness[date, station] * top, top), seen, station, names
    )
    added = np.zeros_like(known.clearness)
    added[date, station] = known.clearness[date, station] * (gains - 1)

    def raised(each: RadiationField) -> RadiationField:
        return replace(each, known=replace(each.known, clearness=each.known.clearness + added))

    return replace(raised(field), guided=field.guided and raised(field.guided))


def opened_by(days: Days, horizons_deg: FloatArray, station: IntArray, names: object) -> FloatArray:
    """For each row, the radiation under an open sky as a multiple of the recorded one."""
    opened = open_days(days, horizons_deg, station, names)
    return np.where(days.radiation_mj[0] > 0, share_of(opened.radiation_mj[0], days.radiation_mj[0]), 1)


def open_days(days: Days, horizons_deg: FloatArray, station: IntArray, names: object) -> Days:
    """`station` is each row's place in `horizons_deg` and `names`. Records that refute a horizon are left alone."""
    opened, too_much = under_open_sky(days, horizons_deg, station)
    recorded = np.bincount(station, np.nan_to_num(days.radiation_mj[0]))
    if (refuted := share_of(np.bincount(station, too_much), recorded) > _MOST_UNEXPLAINED).any():
        warn(
            f"More was recorded at {listing(np.asarray(names, dtype=object)[np.flatnonzero(refuted)])} than any sky "
            "gives under the DEM's horizon there, so it is taken as recorded in the open. Check the position; for a "
            "sensor on a roof or a mast, give that elevation."
        )
        opened = replace(
            days,
            radiation_mj=np.where(refuted[station], days.radiation_mj, opened.radiation_mj),
            relative_sunshine=np.where(refuted[station], days.relative_sunshine, opened.relative_sunshine),
        )
    _warn_of_shade(days, opened, horizons_deg, station, names)
    return opened


def _warn_of_shade(days: Days, opened: Days, horizons_deg: FloatArray, station: IntArray, names: object) -> None:
    before, after = (np.bincount(station, np.nan_to_num(each.radiation_mj[0])) for each in (days, opened))
    gains, called = share_of(after - before, before), np.asarray(names, dtype=object)
    if not len(notable := np.flatnonzero(gains > _NOTABLE_GAIN)):
        return
    listed = listing(f"{called[each]} {gains[each]:+.0%}" for each in notable[np.argsort(-gains[notable])])
    warn(f"What stations lose to their own horizons is given back first, so that it is not taken off twice: {listed}.")
    lat = days.lat[np.unique(station, return_index=True)[1]][np.isin(np.unique(station), notable)]
    top = monthly_top_mj(lat, "fao56")
    months = Days.of_months(lat, np.array(0.5), top)
    sunlit = on_planes(months, Planes.level(horizons_deg), np.repeat(notable, 12)).sunlit.reshape(-1, 12)
    if len(dark := notable[((sunlit < _LEAST_SUNLIT) & (top > 1)).any(axis=1)]):
        warn(
            f"In some months the sun hardly reaches {listing(called[dark])}, whose records then say little of the open "
            "sky. Sunlit slopes around may get more than is given."
        )
