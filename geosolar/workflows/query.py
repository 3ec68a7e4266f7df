"""`query`: the atlas at exact points."""

import datetime
from collections.abc import Mapping
from typing import Any, TypedDict

import numpy as np
import pandas as pd

from geosolar.arrays import BoolArray
from geosolar.atlas.answers import chosen_models, without_clashes
from geosolar.atlas.atlas import FittedAtlas
from geosolar.atlas.flags import flag_column, warn_of_flags
from geosolar.atlas.points import answer_points
from geosolar.errors import InputError, warn
from geosolar.geo.places import check_position
from geosolar.runtime.outputs import PathLike, check_not_input
from geosolar.variables import LIMITS
from geosolar.workflows.settings import PlaneSettings, day_or_month, without_dem


class Day(TypedDict, total=False):
    """What is known of a place and a day. `date` is a day, or "YYYY-MM" for monthly means."""

    date: str | datetime.date | None
    elevation: float | None
    sunshine_h: float | None
    cloud_fraction: float | None
    cloud_tenths: float | None
    cloud_oktas: float | None
    cloud_percent: float | None
    tmin_c: float | None
    tmax_c: float | None
    precipitation_mm: float | None
    humidity_percent: float | None
    wind_ms: float | None
    satellite_mj: float | None


_CLOUD_SCALES = {"cloud_fraction": 1, "cloud_tenths": 10, "cloud_oktas": 8, "cloud_percent": 100}
_RANGES = LIMITS | {name: (0, scale) for name, scale in _CLOUD_SCALES.items()}


def query_point(
    atlas: FittedAtlas,
    lon: float,
    lat: float,
    model: str,
    extrapolate: bool,
    day: Day,
    plane: PlaneSettings,
    units: Mapping[str, str] | None,
) -> pd.Series:
    lon, lat = _number("lon", lon), _number("lat", lat)
    check_position(lon, lat)
    lon = lon if abs(lon) <= 180 else (lon + 180) % 360 - 180
    given = _tidy_day(day)
    if "date" not in given and given.keys() - {"elevation"}:
        raise InputError("A day's weather needs its date. Add --date YYYY-MM-DD.")
    point = pd.DataFrame([{"lon": lon, "lat": lat} | given])
    columns, flags = answer_points(atlas, point, model, extrapolate)
    if "date" in given and flags["sunshine_out_of_range"][0]:
        raise InputError(
            f"--sunshine {given['sunshine_h']:g} is longer than the day, which has "
            f"{columns['daylength_h'][0]:.1f} hours there. Check the date and the latitude, and give hours."
        )
    if plane.asked:
        from geosolar.workflows.slopes.planes import answer_planes

        columns, of_plane = answer_planes(atlas, point, columns, plane, units, extrapolate)
        flags |= of_plane
    warn_of_flags(flags, lambda rows: f"Longitude {lon:g}, latitude {lat:g}", chosen_models(atlas, model))
    asked = {"lon": lon, "lat": lat} | {name: value for name, value in day.items() if value is not None}
    return pd.Series(asked | {name: values[0] for name, values in columns.items() if name not in asked}, dtype=object)


def query_table(
    atlas: FittedAtlas,
    points: PathLike | pd.DataFrame,
    output: PathLike | None,
    model: str,
    extrapolate: bool,
    columns: Mapping[str, str] | None,
    units: Mapping[str, str] | None,
    overwrite: bool,
    day: Day,
    plane: PlaneSettings,
) -> pd.DataFrame:
    from geosolar.export.tables import check_table_path, write_table
    from geosolar.readers.daily.plane_angles import plane_angles, without_angles
    from geosolar.readers.daily.points_and_coefficients import read_points
    from geosolar.screening import screen_points

    if output is not None:
        check_table_path(output, overwrite)
        check_not_input(output, points, plane.horizon)
    own, tidy = read_points(points, columns=without_angles(columns), units=without_dem(units))
    angles = plane_angles(own, columns, points, plane.asked)
    tidy, common = tidy.reset_index(drop=True), _tidy_day(day)
    if "date" in common and "date" in tidy:
        tidy["monthly"] = tidy["monthly"].where(tidy["date"].notna(), common.pop("monthly"))
    if "wind_ms" in common and "wind_ms" in tidy:
        heights = tidy.reindex(columns=["wind_height_m"])["wind_height_m"]
        tidy["wind_height_m"] = heights.where(tidy["wind_ms"].notna(), common.pop("wind_height_m"))
    for name, value in common.items():
        tidy[name] = tidy[name].fillna(value) if name in tidy else value
    kept = screen_points(tidy, atlas.astronomy)
    screened = (tidy.notna() & kept.isna()).any(axis=1).to_numpy()
    answers, flags = answer_points(atlas, kept, model, extrapolate)
    answers["flag"] = flag_column(flags | {"screened": screened})
    if plane.asked or angles:
        from geosolar.workflows.slopes.planes import answer_planes

        usable = kept.assign(**angles)
        if "sunshine_out_of_range" in flags and "sunshine_h" in usable:
            usable["sunshine_h"] = usable["sunshine_h"].mask(flags["sunshine_out_of_range"])
        try:
            answers, of_plane = answer_planes(atlas, usable, answers, plane, units, extrapolate)
            flags |= of_plane
        except InputError as error:
            if plane.asked:
                raise
            warn(f"The points' tilt is not used. {error}")
        for name in ("tilt_deg", "azimuth_deg"):
            if name in own and name in answers and np.array_equal(own[name], answers[name]):
                del answers[name]
    warn_of_flags(flags, _rows_named, chosen_models(atlas, model))
    own = without_clashes(own, answers, "points", "a query")
    added = {
        name: tidy[name].to_numpy() for name in ("lon", "lat") if name not in map(str.lower, map(str, own.columns))
    }
    result = pd.concat([own, pd.DataFrame(added | answers, index=own.index, copy=False)], axis=1)
    if output is not None:
        write_table(result, output, overwrite=overwrite)
    return result


def _rows_named(rows: BoolArray) -> str:
    numbers = np.flatnonzero(rows)
    first = ", ".join(str(number + 1) for number in numbers[:5])
    return f"{len(numbers):,} of {len(rows):,} points (row {first}{', ...' if len(numbers) > 5 else ''})"


def _tidy_day(day: Day) -> dict[str, Any]:
    """The values given as arguments, checked, under the names of tidy records."""
    given: dict[str, Any] = {name: value for name, value in day.items() if pd.isna(value) is not True}
    given = {name: value if name == "date" else _number(name, value) for name, value in given.items()}
    for name, (low, high) in _RANGES.items():
        if name in given and not low <= given[name] <= high:
            raise InputError(f"{name} is {given[name]:g}, but runs from {low} to {high}. Check its unit.")
    if given.get("tmin_c", -np.inf) > given.get("tmax_c", np.inf):
        raise InputError("tmin_c is above tmax_c. Swap them.")
    clouds = [given.pop(name) / scale for name, scale in _CLOUD_SCALES.items() if name in given]
    if len(clouds) > 1:
        raise InputError("Cloud is given twice. Give it in one unit only.")
    tidy = {name: value for name, value in given.items() if name != "date"}
    tidy |= {"wind_height_m": 2.0} if "wind_ms" in given else {}
    return tidy | ({"cloud_fraction": clouds[0]} if clouds else {}) | (_date(given["date"]) if "date" in given else {})


def _number(name: str, value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} is {value!r:.40}. Give one number; for several, use a table of points.") from error


def _date(value: object) -> dict[str, Any]:
    if (date := day_or_month(value)) is None:
        raise InputError(f'--date "{value}" is not a date. Write it like 2021-06-21, or 2021-06 for monthly means.')
    return {"date": pd.Timestamp(date.astype("datetime64[D]")), "monthly": date.dtype == "datetime64[M]"}
