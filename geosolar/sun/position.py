"""The sun's position at a moment."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from geosolar.arrays import FloatArray

TOTAL_SOLAR_IRRADIANCE_WM2 = 1361.0
_PARALLAX_RAD = np.radians(8.794 / 3600)
_SPAN_DAYS = 512
"""SPA takes hardly longer for so many midnights than for one."""


@dataclass(frozen=True)
class SunPosition:
    """Where the sun stands, without refraction, and its normal irradiance above the atmosphere."""

    cos_zenith: FloatArray
    normal_wm2: FloatArray
    hour_angle_rad: FloatArray
    declination_rad: FloatArray
    lat: float

    @property
    def elevation_deg(self) -> FloatArray:
        return np.degrees(np.arcsin(self.cos_zenith))

    @property
    def azimuth_deg(self) -> FloatArray:
        """Clockwise from north."""
        lat = np.radians(self.lat)
        south = np.cos(self.hour_angle_rad) * np.sin(lat) - np.tan(self.declination_rad) * np.cos(lat)
        return np.degrees(np.arctan2(np.sin(self.hour_angle_rad), south)) + 180


def sun_position(unix_seconds: ArrayLike, lon: float, lat: float) -> SunPosition:
    """The sun at seconds since 1970 UTC, within 0.002° of NREL's SPA (Reda & Andreas 2004).

    The sun's place among the stars changes slowly, so SPA gives it for each midnight and the times between
    are interpolated. Only the Earth's turn is computed for every sample.
    """
    days = np.atleast_1d(np.asarray(unix_seconds, dtype=float)) / 86400
    whole = np.floor(days)
    part = days - whole
    starts = np.flatnonzero(np.diff(whole, prepend=np.nan) != 0)
    span, day = np.divmod(np.nan_to_num(whole[starts]).astype(np.int64), _SPAN_DAYS)
    spans, span = np.unique(span, return_inverse=True)
    midnights = np.array([_at_midnights(int(each)) for each in spans]).reshape(-1, _SPAN_DAYS + 1, 3)
    counts = np.diff(starts, append=len(days))
    equation_of_time, declination, normal = (
        np.repeat(first, counts) + part * np.repeat(last - first, counts)
        for first, last in zip(midnights[span, day].T, midnights[span, day + 1].T, strict=True)
    )
    hour_angle = 2 * np.pi * (part - 0.5) + np.radians(lon) + equation_of_time
    sine, latitude = np.sin(declination), np.radians(lat)
    height = np.sin(latitude) * sine + np.cos(latitude) * np.sqrt(1 - sine**2) * np.cos(hour_angle)
    height -= _PARALLAX_RAD * (1 - height**2)
    return SunPosition(height.clip(-1, 1), normal, hour_angle, declination, lat)


@lru_cache(maxsize=256)
def _at_midnights(span: int) -> FloatArray:
    """For each midnight of a span of days: the equation of time and the declination in radians, and W/m²."""
    from pvlib import spa

    seconds = (span * _SPAN_DAYS + np.arange(_SPAN_DAYS + 1)) * 86400.0
    sidereal, right_ascension, declination = spa.solar_position(seconds, 0, 0, 0, 1013.25, 12, 67, 0.5667, 1, sst=True)
    normal_wm2 = TOTAL_SOLAR_IRRADIANCE_WM2 / spa.earthsun_distance(seconds, 67.0, 1) ** 2
    return np.column_stack([np.radians((sidereal - right_ascension) % 360 - 180), np.radians(declination), normal_wm2])
