"""The radiation at a left-out station as if it had no record at all: from the other stations of each day."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from geosolar.arrays import BoolArray
from geosolar.atlas.answers import Sites
from geosolar.atlas.network import SatelliteAtStations
from geosolar.atlas.radiation_field import RadiationField
from geosolar.atlas.station_clearness import Observations, by_inverse_distance, has_inputs
from geosolar.models.intervals import NORMAL_90
from geosolar.models.model import Model
from geosolar.models.weather import Weather, numbered
from geosolar.validation.scores import LEAST_SATELLITE_SHARE, Compared, Method

_MOST_ROWS, _FEWEST_DAYS, _MOST_DAYS = 60_000, 60, 400


def without_record(
    models: Sequence[Model],
    stations: pd.DataFrame,
    weather: Weather,
    left_out: BoolArray,
    satellite: SatelliteAtStations | None,
) -> list[Compared]:
    """For the `left_out` rows, on days spread evenly over their period; none if no other site reports."""
    sites, daily = numbered(weather.site[left_out])[0], ~weather.monthly
    others = daily & ~np.isin(weather.site, sites)
    measured = others & ~np.isnan(weather.clearness)
    days = np.intersect1d(numbered(weather.day[left_out & daily])[0], numbered(weather.day[measured])[0])
    if not len(days):
        return []
    most = int(np.clip(_MOST_ROWS // len(weather.sites), _FEWEST_DAYS, _MOST_DAYS))
    days = days[np.linspace(0, len(days) - 1, min(len(days), most)).round().astype(int)]
    sampled = np.isin(weather.day, days)
    around, everywhere = weather.take(np.flatnonzero(others & sampled)), np.ones(len(stations), dtype=bool)
    places = Sites(stations["lon"].to_numpy(), stations["lat"].to_numpy(), weather.sites, everywhere, everywhere)
    observations = Observations(stations, places, around, models, has_inputs(models, around), "day", satellite)
    known = observations.station_clearness(days.astype("datetime64[D]"), observations.estimates())
    # As consecutive days they share their kriging systems, month by month.
    consecutive = replace(known, dates=np.arange(len(days)).astype("datetime64[D]"))
    field = RadiationField.fit(consecutive, "day", "fao56", roughly=True)
    rows = np.flatnonzero(left_out & daily & sampled)
    cell = np.searchsorted(days, weather.day[rows]), np.searchsorted(sites, weather.site[rows])
    seen = None if known.satellite is None else known.satellite[:, sites]
    value, deviation, _ = (each[cell] for each in field.clearness(weather.sites[sites], seen))
    interval = value - NORMAL_90 * deviation, value + NORMAL_90 * deviation
    methods = {
        "inverse_distance": Method(by_inverse_distance(known, weather.sites[sites])[cell], "none"),
        "neighbours": Method(value, "satellite+none" if field.guided else "none", interval),
    }
    if satellite and satellite.daily and seen is not None and np.mean(~np.isnan(seen[cell])) >= LEAST_SATELLITE_SHARE:
        methods["satellite"] = Method(seen[cell], "satellite")
    return [Compared("none", rows, methods)]
