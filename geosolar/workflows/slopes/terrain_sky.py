"""The sky of `terrain`: an atlas's normals, the days of station records, or a clear one."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from geosolar.arrays import FloatArray
from geosolar.atlas.answers import Sites, locate
from geosolar.atlas.atlas import FittedAtlas
from geosolar.atlas.normal_clearness import NORMALS, monthly_top_mj, normal_clearness
from geosolar.atlas.open_sky import Horizons, with_open_days, with_open_normals
from geosolar.atlas.radiation_field import FAR_KM, RadiationField
from geosolar.atlas.station_clearness import Observations
from geosolar.errors import InputError, counted, listing, quietly, warn
from geosolar.geo.places import Places, nearest
from geosolar.kriging.variogram import Variogram
from geosolar.models.normals import MONTH_DAYS
from geosolar.planes.days import MONTH_STARTS
from geosolar.sun.calendar import day_of_year
from geosolar.sun.day import solar_day
from geosolar.terrain import clear_sky
from geosolar.terrain.sky_lattice import Nodes, OpenSky
from geosolar.terrain.sun_sums import Periods
from geosolar.workflows.settings import ReadSettings

_MOST_NODES, _MOST_NODE_DAYS = 60_000, 20_000_000
_OTHER_ELEVATION_M, _OTHER_CLIMATE_KM = 500, 1000
# One station cannot show how the sky changes with distance. Networks in Europe have about this variogram of the daily
# clearness index, and this correlation between two days of a month.
_USUAL_VARIOGRAM, _USUAL_SILL, _USUAL_PERSISTENCE = Variogram("exponential", 400, 0.05), 0.02, 0.15


@dataclass(frozen=True, eq=False)
class SkySource:
    """`at` gives the sky at up to `most_nodes` nodes, with the stations' horizons; `about` says what it is."""

    at: Callable[[Nodes, Horizons], OpenSky]
    most_nodes: int
    about: str


def sky_source(
    atlas: FittedAtlas | None, reading: ReadSettings | None, date: np.datetime64 | None, extrapolate: bool
) -> SkySource:
    if atlas is None:
        about = "Under a clear sky of clean air."
        return SkySource(lambda nodes, _: clear_sky.clear_sky(nodes, *_periods(date)), clear_sky.MOST_NODES, about)
    return _of_normals(atlas, date, extrapolate) if reading is None else _of_records(atlas, reading, date, extrapolate)


def _periods(date: np.datetime64 | None) -> tuple[Periods, FloatArray]:
    """With their lengths in days."""
    if date is None:
        return tuple(zip(MONTH_STARTS[:-1].tolist(), MONTH_STARTS[1:].tolist(), strict=True)), MONTH_DAYS
    day = int(day_of_year([date])[0])
    return ((day, day + 1),), np.ones(1)


def _of_normals(atlas: FittedAtlas, date: np.datetime64 | None, extrapolate: bool) -> SkySource:
    if NORMALS not in atlas.surfaces:
        raise InputError(
            f"--atlas {atlas.folder.name} has no normals of radiation. Add --records with a station's records, "
            "or leave out --atlas for a clear sky."
        )

    def at(nodes: Nodes, horizons: Horizons) -> OpenSky:
        sites = _sites_in(atlas, nodes, extrapolate)
        _check_distance(atlas.surfaces[NORMALS].problem.stations, sites.places, refuse_far=False)
        clearness, error, coherence = normal_clearness(with_open_normals(atlas, horizons), sites)
        top = monthly_top_mj(nodes.lat, atlas.astronomy)
        if date is not None:
            warn(f"Without --records, {date} gets the usual sky of its month, and not that day's own weather.")
            month = [date.astype("datetime64[M]").astype(int) % 12]
            clearness, error = clearness[:, month], error[:, month]
            top = solar_day(nodes.lat[:, None], day_of_year([date]), atlas.astronomy).extraterrestrial_mj
        if np.isnan(error).all():
            warn("The atlas's normals have no standard error, as with one station, so radiation_se.tif is not written.")
            return OpenSky(*_periods(date), True, (clearness * top).T, None)
        together = 1.0 if date is not None else float(np.mean(coherence))
        return OpenSky(*_periods(date), True, (clearness * top).T, (error * top).T, together)

    years = "–".join(dict.fromkeys(str(end)[:4] for end in atlas.settings.get("normal_years") or ()))
    stations = counted(len(atlas.surfaces[NORMALS].stations), "station")
    return SkySource(at, _MOST_NODES, f"Under the normal sky of {stations}{years and f', {years}'}.")


def _sites_in(atlas: FittedAtlas, nodes: Nodes, extrapolate: bool) -> Sites:
    with quietly():
        sites = locate(atlas, pd.DataFrame({"lon": nodes.lon, "lat": nodes.lat, "elevation": nodes.elevation}), True)
    if not sites.inside.any() and not extrapolate:
        raise InputError(
            f"The DEM lies outside the region of the atlas {atlas.folder.name}. Give an atlas or records of that "
            "place, or add --extrapolate."
        )
    if not sites.inside.all():
        warn(f"About {1 - sites.inside.mean():.0%} of the map is outside the atlas's region; its sky is extrapolated.")
    return sites


def _check_distance(stations: Places, nodes: Places, refuse_far: bool) -> None:
    distances = nearest(stations, nodes)[1]
    if refuse_far and distances.min() > _OTHER_CLIMATE_KM:
        raise InputError(
            f"The DEM lies {distances.min():,.0f} km from the nearest station. Check the stations' positions (west and "
            "south are negative), give records of that place, or add --extrapolate."
        )
    if (distance := distances.max()) > FAR_KM:
        warn(f"Parts of the map are {distance:,.0f} km from the nearest station, so their sky is a rough guess.")
    if (above := nodes.elevation.max() - np.fmax.reduce(stations.elevation)) > _OTHER_ELEVATION_M:
        warn(
            f"The ground rises {above:,.0f} m above the highest station. Cloud and haze differ up there, "
            "by more than the standard error allows for."
        )


def _of_records(atlas: FittedAtlas, reading: ReadSettings, date: np.datetime64 | None, extrapolate: bool) -> SkySource:
    from geosolar.grids.grid_warnings import checked_field
    from geosolar.workflows.inputs import read_network

    network = read_network(reading, atlas.astronomy)
    if date is not None and network.days["monthly"].all():
        raise InputError("--date needs daily records, and these are monthly means. Leave it out.")
    observations = Observations.of(atlas, network, "auto", extrapolate, "month" if date is None else "day")
    field, names = _with_variogram(checked_field(atlas, observations)), observations.stations["station"]
    starts = field.known.dates[[step.start for step in field.steps]]
    wanted = field.complete & (True if date is None else starts == date)
    if not wanted.any():
        what, span = "a whole month" if date is None else date, field.known.dates[[0, -1]]
        raise InputError(f"The records give no radiation for {what}. They run from {span[0]} to {span[1]}.")

    def at(nodes: Nodes, horizons: Horizons) -> OpenSky:
        places = Places.at(nodes.lon, nodes.lat, nodes.elevation)
        _check_distance(field.known.stations, places, refuse_far=not extrapolate)
        opened = with_open_days(field, names, observations.monthly, horizons)
        if date is not None:
            month = next(each for each in opened.months() if date in each.dates)
            value, error = list(month.radiation(places))[int(np.searchsorted(month.dates, date))]
            return OpenSky(*_periods(date), False, value[None], error[None])
        lengths = np.array([step.stop - step.start for step in field.steps])
        return _mean_months(opened.radiation(places)[:, wanted], starts[wanted], lengths[wanted])

    used = field.known.present.any(axis=0)
    source = f"station {names[used].iloc[0]}" if used.sum() == 1 else counted(int(used.sum()), "station")
    months = " to ".join(dict.fromkeys(map(str, starts[wanted][[0, -1]].astype("datetime64[M]"))))
    days = len(field.known.dates) if date is None else 31
    about = f"Under the sky of {source}{f', {months}' * (date is None)}."
    return SkySource(at, min(_MOST_NODES, _MOST_NODE_DAYS // days), about)


def _with_variogram(field: RadiationField) -> RadiationField:
    if not np.isnan(field.sill):
        return field
    warn(
        "One station's sky serves the whole map. Its standard error grows with the distance as it does in "
        "European networks, which is an assumption."
    )
    sills = np.full(len(field.sills), _USUAL_SILL)
    return replace(field, variogram=_USUAL_VARIOGRAM, sill=_USUAL_SILL, sills=sills, persistence=_USUAL_PERSISTENCE)


def _mean_months(steps: FloatArray, starts: np.ndarray, lengths: FloatArray) -> OpenSky:
    """From the value and the error by step and node. A place errs alike in all years, so its errors do not cancel."""
    weights = (starts.astype("datetime64[M]").astype(int) % 12 == np.arange(12)[:, None]) * lengths
    days, years = weights.sum(axis=1), (weights > 0).sum(axis=1)
    if lacking := [pd.Timestamp(2001, month + 1, 1).month_name() for month in np.flatnonzero(years == 0)]:
        warn(f"The records lack {listing(lacking, 12)}, so the radiation of those months and of the year is blank.")
    value, error = weights @ steps / np.where(days > 0, days, np.nan)[:, None]
    return OpenSky(_periods(None)[0], np.where(years > 0, days / years.clip(1), MONTH_DAYS), True, value, error)
