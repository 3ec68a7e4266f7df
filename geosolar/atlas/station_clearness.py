"""The clearness index of every station on every day, measured or estimated: what is kriged to grids and places."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from geosolar.arrays import BoolArray, FloatArray, IntArray
from geosolar.atlas.answers import Sites, chosen_models, locate
from geosolar.atlas.atlas import FittedAtlas
from geosolar.atlas.flags import warn_of_foreign
from geosolar.atlas.network import Network, SatelliteAtStations
from geosolar.errors import InputError, counted, listing, warn
from geosolar.geo.places import Places, nearest, squared_chords
from geosolar.kriging.surface_fit import SAME_PLACE_KM
from geosolar.models.estimation import Estimates, estimate_clearness
from geosolar.models.intervals import CAUTIOUS_PERSISTENCE
from geosolar.models.model import Model, factors_needed
from geosolar.models.station_days import site_numbers, station_table
from geosolar.models.weather import Weather
from geosolar.sun.calendar import PERIODS, period_bounds, period_numbers
from geosolar.sun.day import LEAST_EXTRATERRESTRIAL_MJ

IDW_STATIONS = 12

# The daily scatter of G/G0 about the straight lines in the Swiss network, for an atlas that knows none of its own.
_USUAL_SCATTER = {"sunshine": 0.07, "cloudless": 0.12}


@dataclass(frozen=True, eq=False)
class StationClearness:
    """Arrays by date and station. `clearness` is NaN where unknown, and its `deviation` is 0 where it is measured.

    `source` numbers the models, from 1. By date, `persistence` is the correlation between an estimate's errors
    on two days of a period, and `dark` marks the days on which a station reports from the polar night.
    `satellite` is the clearness index in a satellite's rasters, if there are any.
    """

    dates: np.ndarray
    stations: Places
    clearness: FloatArray
    deviation: FloatArray
    source: IntArray
    persistence: FloatArray
    dark: BoolArray
    satellite: FloatArray | None = None

    @property
    def present(self) -> BoolArray:
        return ~np.isnan(self.clearness)

    @property
    def measured(self) -> BoolArray:
        return self.present & (self.source == 0)


@dataclass(frozen=True, eq=False)
class Observations:
    """The rows that can inform other places. Stations at one place share a `place`, the first one's site."""

    stations: pd.DataFrame
    sites: Sites
    weather: Weather
    models: Sequence[Model]
    estimable: BoolArray
    per: str
    satellite: SatelliteAtStations | None = None

    @classmethod
    def of(cls, atlas: FittedAtlas, network: Network, model: str, extrapolate: bool, per: str) -> Self:
        days = _one_time_step(_with_position(network.days), per)
        stations = station_table(days)
        sites = locate(atlas, stations, extrapolate)
        site = site_numbers(days)
        models = chosen_models(atlas, model)
        weather = Weather.of(days, sites.places, site, factors_needed(models))
        usable = has_inputs(models, weather)
        observations = cls(stations, sites, weather, models, usable & sites.answered[site], per, network.satellite)
        observations._warn_of_unused_stations(usable)
        if atlas.is_global and (unmeasured := np.isnan(weather.clearness))[usable].any():
            which = "The stations' radiation" if unmeasured.all() else "Radiation that the stations did not measure"
            warn(f'{which} is estimated by "{atlas.folder.name}". No local measurement has checked it.')
        warn_of_foreign(models, stations["station"], sites.places, np.unique(site[observations.estimable]))
        return observations

    @property
    def monthly(self) -> bool:
        return bool(self.weather.monthly.any())

    @cached_property
    def place(self) -> IntArray:
        sites = self.weather.sites
        neighbour, distance = nearest(sites, sites, skip_self=True)
        place = np.where(distance < SAME_PLACE_KM, np.minimum(np.arange(len(sites)), neighbour), np.arange(len(sites)))
        while (place != place[place]).any():
            place = place[place]
        return place

    def take(self, rows: BoolArray) -> Self:
        return replace(self, weather=self.weather.take(np.flatnonzero(rows)), estimable=self.estimable[rows])

    def calendar(self) -> np.ndarray:
        """Every date of the periods that the records touch."""
        ends = np.array([self.weather.day.min(), self.weather.day.max()]).astype("datetime64[D]")
        if self.per == "day":
            return np.arange(ends[0], ends[1] + 1)
        starts, afters = period_bounds(period_numbers(ends, self.per), self.per)
        return np.arange(starts[0], afters[1])

    def station_clearness(self, dates: np.ndarray, found: Estimates) -> StationClearness:
        """The measured clearness, or else that in `found`. `dates` are sorted, and include those of all rows."""
        weather = self.weather
        measured = ~np.isnan(weather.clearness)
        value, deviation = (
            np.where(measured, weather.clearness, found.clearness),
            np.where(measured, 0, found.deviation),
        )
        day, shape = np.searchsorted(dates.astype(np.int64), weather.day), (len(dates), len(weather.sites))
        # Of several rows for one date and place, the one with the least standard deviation is kept.
        rows = np.flatnonzero(~np.isnan(value))
        rows = rows[np.argsort(deviation[rows], kind="stable")]
        cells, first = np.unique(day[rows] * shape[1] + self.place[weather.site[rows]], return_index=True)
        rows, estimated = rows[first], ~measured & ~np.isnan(value)

        def table(values: np.ndarray, missing: np.generic) -> np.ndarray:
            result = np.full(shape, missing)
            result.ravel()[cells] = values[rows]
            return result

        persistence = found.persistence[PERIODS.index(self.per)] if self.per != "day" else np.zeros(len(weather))
        count = np.bincount(day[estimated], minlength=len(dates))
        by_date = {
            "clearness": table(value, np.float32("nan")),
            "deviation": table(deviation, np.float32(0)),
            "source": table(np.where(measured, 0, 2 * found.model + found.corrected + 1), np.int16(0)),
            "persistence": np.bincount(day[estimated], persistence[estimated], len(dates)) / np.maximum(count, 1),
            "dark": np.bincount(day, weather.extraterrestrial_mj < LEAST_EXTRATERRESTRIAL_MJ, len(dates)) > 0,
        }
        if self.monthly:  # a month's mean stands for each of its days, with one error for all
            firsts = np.searchsorted(dates, dates.astype("datetime64[M]").astype("datetime64[D]"))
            by_date = {name: values[firsts] for name, values in by_date.items()} | {"persistence": np.ones(len(dates))}
        seen = self.satellite.table(dates, self.stations["station"]) if self.satellite else None
        return StationClearness(dates, weather.sites, **by_date, satellite=seen)

    def estimates(self) -> Estimates:
        if not self.estimable.any():
            return Estimates.unknown(len(self.weather))
        found = estimate_clearness(self.models, self.weather, self.estimable)
        for index, model in enumerate(self.models):
            rows = found.model == index
            if not model.recipe.inputs:
                found.clearness[rows] = np.nan
            elif (rows := rows & np.isnan(found.deviation)).any():
                usual = _USUAL_SCATTER.get(model.recipe.driver or "", max(_USUAL_SCATTER.values()))
                found.deviation[rows] = usual * np.sqrt(CAUTIOUS_PERSISTENCE if self.monthly else 1)
                found.persistence[:, rows] = CAUTIOUS_PERSISTENCE
                warn(
                    f"The atlas does not know the daily scatter of {model.name}, so the standard errors assume "
                    f"{usual:g} in the clearness index. An atlas built from daily records knows its own."
                )
        return found

    def _warn_of_unused_stations(self, usable: BoolArray) -> None:
        weather, names = self.weather, self.stations["station"]
        if len(outside := np.unique(weather.site[usable & ~self.estimable])):
            warn(
                f"{listing(names[outside])}: outside the region of the atlas, so only measured radiation is used. "
                "--extrapolate estimates it there too."
            )
        dark = weather.extraterrestrial_mj < LEAST_EXTRATERRESTRIAL_MJ
        if not (~np.isnan(weather.clearness) | self.estimable | dark).any():
            raise InputError(
                "No station has measured radiation, or weather that a model of this atlas can use inside its region. "
                "See `geosolar inspect` on these files, and check --start and --end."
            )
        if len(unusable := np.setdiff1d(weather.site, weather.site[~np.isnan(weather.clearness) | usable | dark])):
            warn(f"{listing(names[unusable])}: no radiation, and no weather that a model of this atlas can use.")
        if len(twins := np.flatnonzero(self.place != np.arange(len(names)))):
            pairs = (f"{names[self.place[twin]]} + {names[twin]}" for twin in twins)
            warn(f"Stations at one place count as one, with the surer value of each day: {listing(pairs)}.")


def has_inputs(models: Sequence[Model], weather: Weather) -> BoolArray:
    """The sunlit rows without a measurement that a model can estimate from their own weather."""
    usable = np.zeros(len(weather), dtype=bool)
    for each in (each for each in models if each.recipe.inputs):
        usable |= weather.knows(each.recipe.needs) & each.recipe.serves(weather.monthly)
    return usable & np.isnan(weather.clearness) & (weather.extraterrestrial_mj >= LEAST_EXTRATERRESTRIAL_MJ)


def _with_position(days: pd.DataFrame) -> pd.DataFrame:
    placed = days["lon"].notna() & days["lat"].notna()
    if not placed.any():
        raise InputError("No station has a position. Add lon and lat columns, or give a list with --stations FILE.")
    if placed.all():
        return days
    warn(f"The days are kriged without {listing(days['station'][~placed].unique())}, for lack of a position.")
    return days[placed].reset_index(drop=True)


def _one_time_step(days: pd.DataFrame, per: str) -> pd.DataFrame:
    monthly = days["monthly"]
    if monthly.all() and per not in ("month", "year"):
        raise InputError(f"The records are monthly means, which cannot give a value for each {per}. Add --per month.")
    if monthly.all() or not monthly.any():
        return days
    warn(
        f"The daily records are kriged, without the {counted(int(monthly.sum()), 'monthly mean')} of "
        f"{listing(days['station'][monthly].unique())}."
    )
    return days[~monthly].reset_index(drop=True)


def by_inverse_distance(known: StationClearness, places: Places) -> FloatArray:
    """The clearness from the same stations, the nearest twelve of each day, weighted by 1/d²."""
    result = np.empty((len(known.dates), len(places)))
    for column, squares in zip(result.T, squared_chords(places.xyz, known.stations.xyz), strict=True):
        order = np.argsort(squares)
        clearness = known.clearness[:, order]
        present = ~np.isnan(clearness)
        weights = (present & (present.cumsum(axis=1) <= IDW_STATIONS)) / np.maximum(squares[order], 1e-6)
        column[:] = np.nansum(weights * clearness, axis=1) / np.where(present.any(axis=1), weights.sum(axis=1), np.nan)
    return result
