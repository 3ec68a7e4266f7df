"""The columns that `query` and `estimate` add for a tilted or shaded plane, and for the panels on it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from geosolar.arrays import BoolArray, FloatArray, IntArray
from geosolar.atlas.answers import Flags
from geosolar.atlas.normal_clearness import monthly_top_mj
from geosolar.errors import counted, warn
from geosolar.evapotranspiration import USUAL_WIND_MS, wind_at_2m_ms
from geosolar.geo.elevation import coarse_relief
from geosolar.models.intervals import NORMAL_90
from geosolar.planes.days import Days
from geosolar.planes.diffuse import share_of
from geosolar.planes.plane import Planes
from geosolar.planes.pv import MODEL_ERROR, Panels, assumed_air_c
from geosolar.planes.transposition import best_tilts, on_planes
from geosolar.sun.calendar import day_of_year, middle_of_month
from geosolar.sun.day import relative_sunshine
from geosolar.variables import MJ_PER_KWH, within_limits

_DAYS_A_MONTH = 30


@dataclass(frozen=True, eq=False)
class SitePlanes:
    """A plane at each of some places. Those marked `best` have yet to get their tilt."""

    planes: Planes
    best: BoolArray
    panels: Panels | None

    def with_best_tilts(self, lat: FloatArray, clearness: FloatArray) -> "SitePlanes":
        """From the clearness index by place and month."""
        wanted, tilt = np.flatnonzero(self.best & ~np.isnan(lat)), self.planes.tilt_deg.copy()
        if len(wanted):
            months = Days.of_months(lat[wanted], clearness[wanted], monthly_top_mj(lat[wanted], "fao56"))
            tilt[wanted] = best_tilts(months, self.planes[wanted])
        return replace(self, planes=replace(self.planes, tilt_deg=tilt))

    def columns(self, site: IntArray) -> dict[str, FloatArray]:
        return {"tilt_deg": self.planes.tilt_deg[site], "azimuth_deg": self.planes.azimuth_deg[site]}


@dataclass(frozen=True, eq=False)
class PlaneDays:
    """The columns by row; and, for sums, the variances of `OnPlanes` and the plane's gain from 1 MJ/m² more."""

    columns: dict[str, FloatArray]
    errors: dict[str, FloatArray]


def days_of(rows: pd.DataFrame, panels: Panels | None) -> tuple[Days, Flags]:
    """From rows with the columns of `estimate`. Panels get an assumed air where the rows have none."""
    numbers = ["lon", "lat", "elevation", "sunshine_h", "daylength_h", "tmin_c", "tmax_c", "wind_ms", "wind_height_m"]
    known = {name: values.to_numpy(dtype=float) for name, values in rows.reindex(columns=numbers).items()}
    radiation = rows[["radiation_mj", "radiation_low_mj", "radiation_high_mj"]].to_numpy(dtype=float).T
    monthly, top = rows["monthly"].to_numpy() == 1, rows["extraterrestrial_mj"].to_numpy(dtype=float)
    dates = rows["date"].to_numpy().astype("datetime64[D]")
    days = Days.of(known["lat"], day_of_year(np.where(monthly, middle_of_month(dates), dates)), monthly, radiation, top)
    days = replace(days, relative_sunshine=relative_sunshine(known["sunshine_h"], known["daylength_h"]))
    if panels is None:
        return days, {}
    low, high, wind = (within_limits(name, known[name]) for name in ("tmin_c", "tmax_c", "wind_ms"))
    air = np.array([(high + low) / 2, (high - low) / 2, wind_at_2m_ms(wind, known["wind_height_m"])])
    assumed = ~(air[1] >= 0) & ~np.isnan(radiation[0] + known["lat"])
    return with_air(replace(days, air=air), assumed, known["lon"], known["elevation"]), {"assumed_temperature": assumed}


def with_air(days: Days, assumed: BoolArray, lon: FloatArray, elevation: FloatArray) -> Days:
    air, height = days.air.copy(), elevation[assumed]
    air[2] = np.nan_to_num(air[2], nan=USUAL_WIND_MS)
    if assumed.any():
        unknown = np.isnan(height)
        height[unknown] = coarse_relief(lon[assumed][unknown], days.lat[assumed][unknown])[0]
        air[:2, assumed] = assumed_air_c(days.lat[assumed], days.day[assumed], height)
        span = " to ".join(dict.fromkeys(f"{end(air[0, assumed]):z.0f}" for end in (np.min, np.max)))
        warn(
            f"The PV yield of {counted(int(assumed.sum()), 'month' if days.monthly[assumed].all() else 'day')} has no "
            f"recorded temperature. A daily mean of {span} °C is assumed, from latitude, season and height. "
            "Air that is 5 °C warmer takes 2 % off the yield."
        )
    return replace(days, air=air)


def plane_days(days: Days, opened: Days, at: SitePlanes, site: IntArray) -> PlaneDays:
    """`opened` are the `days` as they would be under an open sky."""
    found = on_planes(opened, at.planes, site, at.panels)
    direct = found.direct_mj
    if opened is not days or np.isnan(at.planes.tilt_deg).any():
        direct = on_planes(days, Planes(np.zeros(1), np.zeros(1)), 0 * site).direct_mj
    (value, low, high), radiation = found.tilted_mj, days.radiation_mj
    variance = found.lasting_variance + found.passing_variance / np.where(days.monthly, _DAYS_A_MONTH, 1)
    below, above = (np.sqrt((end - value) ** 2 + NORMAL_90**2 * variance) for end in (low, high))
    columns = at.columns(site) | {"diffuse_mj": radiation[0] - direct, "direct_mj": direct}
    columns |= with_intervals(value, below, above, found.pv_kwh if at.panels else None)
    gain = share_of(np.abs(high - low), radiation[2] - radiation[1])
    errors = {"gain": gain, "lasting_variance": found.lasting_variance, "passing_variance": found.passing_variance}
    return PlaneDays(columns, errors)


def with_intervals(
    tilted_mj: FloatArray, below_mj: FloatArray, above_mj: FloatArray, pv_kwh: FloatArray | None
) -> dict[str, FloatArray]:
    """The margins are those of the 90 % interval. The yield's interval has the error of its model too."""
    columns = {"tilted_mj": tilted_mj, "tilted_low_mj": np.maximum(tilted_mj - below_mj, 0)}
    columns |= {"tilted_high_mj": tilted_mj + above_mj, "tilted_kwh": tilted_mj / MJ_PER_KWH}
    if pv_kwh is None:
        return columns
    below, above = (np.hypot(share_of(each, tilted_mj), NORMAL_90 * MODEL_ERROR) for each in (below_mj, above_mj))
    return columns | {"pv_kwh": pv_kwh, "pv_low_kwh": pv_kwh * (1 - below).clip(0), "pv_high_kwh": pv_kwh * (1 + above)}


def before_flag(answers: Mapping[str, Any], added: Mapping[str, Any]) -> dict[str, Any]:
    last = {name: answers[name] for name in ("nearest_station_km", "flag", "screened") if name in answers}
    return {name: values for name, values in answers.items() if name not in last} | dict(added) | last
