"""What goes into an atlas: its surfaces, models and layers, from a coefficient table or from records."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from geosolar.arrays import IntArray
from geosolar.atlas.covariates import SatelliteNormals
from geosolar.atlas.layers import SKY_INDICATORS, Layer, line_layers, normal_layers, value_layer
from geosolar.atlas.training import Training, drift_candidates, with_elevation
from geosolar.errors import InputError, listing, quietly, warn
from geosolar.geo.elevation import Ground
from geosolar.geo.lonlat_raster import LonLatRaster
from geosolar.geo.places import SATELLITE
from geosolar.kriging.satellite_drift import with_satellite_if_better
from geosolar.kriging.surface import Surface
from geosolar.kriging.surface_fit import fit_surface
from geosolar.kriging.variogram import VariogramChoice
from geosolar.models.angstrom_fit import MIN_DAYS, warn_of_implausible
from geosolar.models.estimation import Estimates, Judged, estimate_rows
from geosolar.models.model import Model
from geosolar.models.normals import (
    MONTHS,
    dark_months,
    latest_years,
    observed_rows,
    station_normals,
    variogram_of_normals,
    with_sensor_errors,
    with_shared_error,
)
from geosolar.models.selection import line_models
from geosolar.models.weather import Weather
from geosolar.runtime.cores import on_all_cores

_FEWEST_OBSERVING_THE_SKY = 5
_ROWS_AT_ONCE = 100_000


@dataclass(frozen=True, eq=False)
class Contents:
    stations: pd.DataFrame
    period: tuple[str, str] | None
    models: tuple[Model, ...]
    surfaces: dict[str, Surface]
    layers: tuple[Layer, ...]
    settings: dict[str, Any] = field(default_factory=dict)
    rasters: dict[str, LonLatRaster] = field(default_factory=dict)

    @property
    def has_ready_models(self) -> bool:
        return any(model.familiar for model in self.models)

    def adding(self, name: str, surface: Surface, layers: Sequence[Layer]) -> "Contents":
        return replace(self, surfaces=self.surfaces | {name: surface}, layers=(*self.layers, *layers))


@dataclass(frozen=True, eq=False)
class NormalsAtStations:
    """A table for each surface, the years covered, and the estimates that went into them."""

    tables: dict[str, pd.DataFrame]
    years: tuple[int, int] | None
    estimates: Estimates


def contents_of_table(
    table: pd.DataFrame, name: str, values: Sequence[str], choice: VariogramChoice, dem: Ground | None
) -> Contents:
    table = with_elevation(pd.DataFrame(table.drop(columns="geometry", errors="ignore")), dem)
    warn_of_implausible(table)
    contents = contents_of_models(table, line_models(table, choice, drift_candidates(dem)))
    for column in dict.fromkeys(values):
        if column not in {layer.name for layer in contents.layers}:
            contents = _with_value(contents, table, column, choice, drift_candidates(dem))
    if not contents.layers:
        raise InputError(
            f"{name} has no station with a pair of coefficients. It needs a_sunshine and b_sunshine, or a_cloud and "
            f"b_cloud; its columns are {listing(table.columns, 20)}. Name another column to map with --value NAME."
        )
    return contents


def contents_of_training(training: Training) -> Contents:
    """The models of a network, without its normals."""
    stations = training.stations.merge(
        training.lines.drop(columns=training.stations.columns.drop("station")), how="left"
    )
    models, settings = training.models(), _season(training.weather)
    if training.prior and any(model.familiar for model in models):
        settings["started_from"] = f'the ready atlas "{training.prior.name}"'
    contents = replace(contents_of_models(stations, models), settings=settings)
    days = training.weather.day[~np.isnan(training.weather.clearness)]
    return contents if contents.period or not len(days) else replace(contents, period=first_and_last(days))


def first_and_last(days: IntArray) -> tuple[str, str]:
    """As dates, from days since 1970."""
    first, last = np.array([days.min(), days.max()]).astype("datetime64[D]")
    return str(first), str(last)


def with_station_means(
    contents: Contents,
    training: Training,
    normals: NormalsAtStations | None,
    disagreeing: pd.DataFrame | None,
    satellite: SatelliteNormals | None,
) -> Contents:
    if normals:
        contents = with_normals(contents, training, normals, disagreeing, satellite)
    if satellite and "normal_radiation" in contents.surfaces and not contents.rasters:
        warn("The normals do not use the satellite, since it does not lower their error at stations left out.")
    if indicators := indicators_in(training.days):
        contents = _with_indicators(contents, training, indicators)
    return contents if contents.layers else _with_mean_clearness(contents, training)


def _with_mean_clearness(contents: Contents, training: Training) -> Contents:
    """What is left to map where there are neither lines nor normals."""
    weather, clearness = training.weather, training.weather.clearness
    if not len(training.measuring):
        clearness = _estimates(contents, weather, np.arange(len(weather))).clearness
    days = np.bincount(weather.site, ~np.isnan(clearness) * np.where(weather.monthly, 30, 1), len(weather.sites))
    if days.max(initial=0) < MIN_DAYS:
        raise InputError(
            f"There is nothing to map: no station with a position has {MIN_DAYS} days of radiation, measured or "
            "estimated. See `geosolar inspect` on these files."
        )
    warn(
        "There are no maps of a and b, which need sunshine or cloud beside the radiation, and no normals, which need "
        "every month of the year. The atlas maps the mean clearness index of the days recorded."
    )
    top = np.where(np.isnan(clearness), 0, weather.extraterrestrial_mj)
    radiation, possible = (
        np.bincount(weather.site, each, len(weather.sites)) for each in (np.nan_to_num(clearness) * top, top)
    )
    stations = contents.stations.assign(mean_clearness_index=radiation / np.where(possible > 0, possible, np.nan))
    contents, table = replace(contents, stations=stations), stations[days >= MIN_DAYS]
    return _with_value(contents, table, "mean_clearness_index", training.choice, training.try_drift)


def _estimates(contents: Contents, weather: Weather, rows: IntArray) -> Estimates:
    """For each of the `rows` from its own weather, where its radiation is not measured."""
    models = [model for model in contents.models if model.recipe.inputs]
    lacking = np.flatnonzero(np.isnan(weather.clearness[rows]))
    found, judged = Estimates.unknown(len(rows)), Judged()
    for part in np.array_split(lacking, len(lacking) // _ROWS_AT_ONCE + 1):
        found.put(part, estimate_rows(models, weather, rows[part], neighbours=False, judged=judged))
    return found


def indicators_in(days: pd.DataFrame) -> list[str]:
    return [name for name in SKY_INDICATORS if name in days and days[name].notna().any()]


def _season(weather: Weather) -> dict[str, Any]:
    """The months with measured radiation, unless that is all of them that have a sun."""
    month = weather.period("month") % 12 + 1
    fitted = np.unique(month[~np.isnan(weather.clearness)])
    dark = np.flatnonzero(dark_months(np.median(weather.sites.lat, keepdims=True))) + 1
    if not len(fitted) or len(months := np.union1d(fitted, dark)) == 12:
        return {}
    warn(f"Radiation is measured only in the months {listing(fitted, 12)}. Estimates for the others are flagged.")
    return {"fitted_months": months.tolist()}


def contents_of_models(stations: pd.DataFrame, models: Sequence[Model]) -> Contents:
    """A ready line is the same everywhere, and so is not mapped."""
    mapped = (model for model in models if model.recipe.is_line and model.surface.stations)
    lines = sorted(mapped, key=lambda model: model.name, reverse=True)
    layers = [layer for model in lines for layer in line_layers(model.name, model.surface)]
    dates = stations.reindex(columns=["start", "end"]).dropna().astype(str)
    period = (dates["start"].min()[:10], dates["end"].max()[:10]) if len(dates) else None
    return Contents(stations, period, tuple(models), {model.name: model.surface for model in models}, tuple(layers))


def _with_value(
    contents: Contents, table: pd.DataFrame, column: str, choice: VariogramChoice, drift: Sequence[str]
) -> Contents:
    layer = value_layer(column, contents.layers)
    # Under a name of its own, since the column may be one that kriging needs too, such as the latitude.
    own = table.assign(mapped=table[column], mapped_se=table.get(f"{column}_se", np.nan))
    surface = fit_surface(own, ["mapped"], choice, drift, label=column)
    return contents.adding(layer.surface, replace(surface, columns=(column,)), [layer])


def normals_at_stations(contents: Contents, training: Training, whole_period: bool) -> NormalsAtStations | None:
    """They cover each station's last thirty years, or with `whole_period` all that was read."""
    # Sunshine derived from radiation may not be fitted on, but it is still sunshine.
    weather = (
        Weather.of(training.days, training.weather.sites, training.weather.site)
        if "sunshine_source" in training.days
        else training.weather
    )
    observed, has_ready = observed_rows(weather), contents.has_ready_models
    if has_ready and len(np.unique(weather.site[observed])) < _FEWEST_OBSERVING_THE_SKY:
        observed |= weather.knows(frozenset({"temperature"}))
    if not len(rows := np.flatnonzero(chosen := observed if whole_period else latest_years(weather, observed))):
        return None
    estimates = _estimates(contents, replace(weather, clearness=np.where(chosen, weather.clearness, np.nan)), rows)
    weather = weather.take(rows, ())
    # Most of a ready model's lasting error is shared by the stations, and kriging must not smooth that away.
    of_site = replace(estimates, deviation=estimates.deviation / 2) if has_ready else estimates
    normals = station_normals(weather, of_site, training.days["daylength_h"].to_numpy()[rows], training.stations)
    return NormalsAtStations(normals.tables, normals.years, estimates)


def with_normals(
    contents: Contents,
    training: Training,
    normals: NormalsAtStations,
    disagreeing: pd.DataFrame | None,
    satellite: SatelliteNormals | None,
) -> Contents:
    tables = dict(normals.tables)
    if "normal_radiation" in tables and disagreeing is not None:
        tables["normal_radiation"] = with_sensor_errors(tables["normal_radiation"], disagreeing)
    fit = partial(_surface_of_normals, training=training)
    for (name, table), surface in zip(tables.items(), list(on_all_cores(fit, tables.values())), strict=True):
        with quietly():
            if name == "normal_radiation" and satellite:
                surface = with_satellite_if_better(surface, table, satellite.raster, fit)
                contents = replace(contents, rasters={SATELLITE: satellite.raster} if surface.satellite else {})
        if name == "normal_radiation" and contents.has_ready_models:
            surface = with_shared_error(surface, normals.estimates, len(training.measuring))
        contents = contents.adding(name, surface, normal_layers(name))
    return replace(contents, settings=contents.settings | {"normal_years": normals.years})


def _surface_of_normals(table: pd.DataFrame, training: Training) -> Surface:
    with quietly():
        return fit_surface(table, MONTHS, variogram_of_normals(training.choice, len(table)), training.try_drift)


def _with_indicators(contents: Contents, training: Training, indicators: Sequence[str]) -> Contents:
    """The stations' means of the daily indicators that `sky` wrote."""
    by_station = training.days.groupby(training.weather.site)
    if "step_s" in training.days and by_station["step_s"].median().nunique() > 1:
        warn(
            "The stations' minute data have different time steps, and stability depends on the step, so its maps "
            "mix unlike numbers. Run `geosolar sky` with the same --step for all."
        )
    counts = by_station[list(indicators)].count()
    errors = by_station[list(indicators)].std() / np.sqrt(np.maximum(counts / 3, 1))
    means = by_station[list(indicators)].mean().join(errors.add_suffix("_se"))
    contents = replace(contents, stations=contents.stations.join(means))
    for column in indicators:
        table = contents.stations[contents.stations[column].notna()]
        contents = _with_value(contents, table, column, training.choice, training.try_drift)
    return contents
