"""The planes that `query` and `estimate` are asked for: their angles, their horizons and their panels."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from geosolar.arrays import IntArray
from geosolar.atlas.answers import Flags, locate
from geosolar.atlas.atlas import FittedAtlas
from geosolar.atlas.flags import with_flags
from geosolar.atlas.normal_clearness import NORMALS, normal_clearness
from geosolar.atlas.open_sky import Horizons, with_open_normals
from geosolar.atlas.plane_columns import SitePlanes, before_flag, days_of, plane_days
from geosolar.atlas.plane_normals import plane_normals
from geosolar.errors import InputError, warn
from geosolar.geo.places import Places
from geosolar.planes.plane import USUAL_ALBEDO, Planes, towards_equator
from geosolar.planes.pv import USUAL_LOSSES_PERCENT, Panels
from geosolar.readers.daily.plane_angles import ANGLES, BEST, MENDS
from geosolar.readers.gis import horizon_table
from geosolar.workflows.settings import PlaneSettings, checked_number
from geosolar.workflows.slopes.horizon import ground_around, horizons_on, skylines_on


@dataclass(frozen=True, eq=False)
class AskedPlanes:
    """With a DEM, `horizons` gives those of the stations."""

    at: SitePlanes
    flags: Flags
    horizons: Horizons | None


def check_planes(settings: PlaneSettings) -> PlaneSettings:
    """With numbers in place of texts and defaults."""
    tilt = BEST if str(settings.tilt).strip().lower() == "best" else _angle("tilt", settings.tilt)
    if settings.losses is not None and settings.pv is None:
        raise InputError("--losses belongs to a PV system. Add its peak power with --pv KWP.")
    pv, losses = settings.pv, USUAL_LOSSES_PERCENT if settings.losses is None else settings.losses
    if 0 < (losses := checked_number("--losses", losses, 0, 99, "Give per cent.")) < 1:
        warn(f"--losses {losses:g} is read as per cent. For {100 * losses:g} %, write that number.")
    return replace(
        settings,
        tilt=tilt,
        azimuth=_angle("azimuth", settings.azimuth),
        albedo=checked_albedo(settings.albedo),
        pv=None if pv is None else checked_number("--pv", pv, 1e-6, 1e8, "Give the peak power in kW."),
        losses=losses,
    )


def checked_albedo(albedo: float | None) -> float:
    mend = "Give the share of light that the ground reflects: 0.2 for grass, 0.8 for fresh snow."
    return USUAL_ALBEDO if albedo is None else checked_number("--albedo", albedo, 0, 1, mend)


def _angle(role: str, given: object) -> float:
    return np.nan if given is None else checked_number(f"--{role}", given, 0, ANGLES[role], MENDS[role])


def planes_at(
    settings: PlaneSettings, places: pd.DataFrame, units: Mapping[str, str] | None, of_stations: bool = False
) -> AskedPlanes:
    """`places` have lon and lat, and may have their own tilt and azimuth, for which the `settings` fill in."""
    checked = check_planes(settings)
    lon, lat, height, tilt, azimuth = places.reindex(columns=["lon", "lat", "elevation", *ANGLES]).to_numpy(float).T
    tilt, azimuth = np.where(np.isnan(tilt), checked.tilt, tilt), np.where(np.isnan(azimuth), checked.azimuth, azimuth)
    if settings.tilt is None and "tilt" not in places:
        if not np.isnan(azimuth).all():
            raise InputError("An azimuth needs a tilt. Add --tilt DEGREES, or --tilt best.")
        if settings.pv is not None:
            warn("The panels are taken as lying flat. Add --tilt DEGREES, or --tilt best.")
        tilt = np.zeros(len(lon))
    best, flags = tilt == BEST, {"no_tilt": np.isnan(tilt)}
    azimuth = np.where(np.isnan(azimuth), towards_equator(lat), azimuth)
    planes, horizons = Planes(np.where(best, np.nan, tilt), azimuth, checked_albedo(settings.albedo)), None
    if isinstance(settings.horizon, pd.DataFrame) or _is_table(settings.horizon):
        angles = horizon_table.read_horizon(settings.horizon, Places.at(lon, lat, height))  # type: ignore[arg-type]
        planes = replace(planes, horizons_deg=angles[None], horizon=np.zeros(len(lon), dtype=int))
    elif settings.horizon is not None:
        terrain = ground_around(settings.horizon, "--horizon", units, lon, lat)
        spots = pd.DataFrame({"lon": lon, "lat": lat, "lowest": height if of_stations else np.nan})
        row, first = distinct_rows(spots)
        seen, horizons = skylines_on(terrain, *spots.to_numpy()[first].T), partial(horizons_on, terrain)
        off = np.isnan(seen[row, 0])
        flags["outside_dem"], best = off & ~np.isnan(lon + lat), best & ~off
        tilt = np.where(off, np.nan, planes.tilt_deg)
        planes = replace(planes, tilt_deg=tilt, horizons_deg=np.nan_to_num(seen), horizon=row)
    panels = None if checked.pv is None or checked.losses is None else Panels(checked.pv, checked.losses)
    return AskedPlanes(SitePlanes(planes, best, panels), flags, horizons)


def _is_table(horizon: object) -> bool:
    return isinstance(horizon, str | Path) and Path(horizon).suffix.lower() in horizon_table.SUFFIXES


def distinct_rows(frame: pd.DataFrame) -> tuple[IntArray, IntArray]:
    """Each row's number among the distinct ones, and the first row of each of those."""
    number = frame.groupby(list(frame), dropna=False, sort=False).ngroup().to_numpy()
    return number, np.unique(number, return_index=True)[1]


def answer_planes(
    atlas: FittedAtlas,
    points: pd.DataFrame,
    answers: dict[str, np.ndarray],
    settings: PlaneSettings,
    units: Mapping[str, str] | None,
    extrapolate: bool,
) -> tuple[dict[str, np.ndarray], Flags]:
    """The `answers` of a query at `points`, with the columns of the planes; and the planes' own flags."""
    places = points[[name for name in ("lon", "lat", "elevation", *ANGLES) if name in points]]
    site, first = distinct_rows(places)
    asked, dated = planes_at(settings, places.iloc[first], units), "date" in points
    at, flags = asked.at, {name: raised[site] for name, raised in asked.flags.items()}
    if at.best.any() or not dated:
        atlas, sites = _with_normals(atlas, asked, dated), locate(atlas, places.iloc[first], extrapolate, False)
        at = at.with_best_tilts(sites.lat, normal_clearness(atlas, sites)[0])
    if dated:
        rows = points.assign(**{name: values for name, values in answers.items() if name.endswith(("_mj", "_h"))})
        days, of_air = days_of(rows, at.panels)
        added, flags = plane_days(days, days, at, site).columns, flags | of_air
        if asked.horizons:
            warn("The weather is taken as that of an open sky, and the DEM's horizon is taken off it.")
    else:
        added = at.columns(site) | {name: values[site] for name, values in plane_normals(atlas, sites, at).items()}
    return before_flag(answers | {"flag": with_flags(answers["flag"], flags)}, added), flags


def _with_normals(atlas: FittedAtlas, asked: AskedPlanes, dated: bool) -> FittedAtlas:
    if NORMALS not in atlas.surfaces:
        purpose = "--tilt best needs" if dated else "Without a date, a plane needs"
        mend = "a tilt in degrees" if dated else "--date and that day's weather"
        raise InputError(
            f"{purpose} normals of radiation, which {atlas.folder.name} does not have. "
            f"Give {mend}, or use `geosolar estimate` with a year of records."
        )
    return with_open_normals(atlas, asked.horizons) if asked.horizons else atlas
