"""Planes with their surroundings: how they face the sun, and what hides it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geosolar.arrays import FloatArray, IntArray
from geosolar.planes.sky_view import sky_shares
from geosolar.sun.course import Course

USUAL_ALBEDO = 0.2
HORIZON_AZIMUTHS = np.arange(360.0)
_STEEPEST_DEG = 89.99  # a wall's rise would be infinite
_STEPS, _STEPS_WITH_HORIZON = 32, 144


@dataclass(frozen=True, eq=False)
class Planes:
    """Azimuths run clockwise from true north. `horizons_deg` has a column for each of the `HORIZON_AZIMUTHS`, and
    `horizon` is each plane's row in it.
    """

    tilt_deg: FloatArray
    azimuth_deg: FloatArray
    albedo: float = USUAL_ALBEDO
    horizons_deg: FloatArray | None = None
    horizon: IntArray | None = None

    @classmethod
    def level(cls, horizons_deg: FloatArray) -> "Planes":
        """A horizontal one under each horizon."""
        count = len(horizons_deg)
        return cls(np.zeros(count), np.zeros(count), horizons_deg=horizons_deg, horizon=np.arange(count))

    def __getitem__(self, rows: IntArray) -> "Planes":
        horizon = None if self.horizon is None else self.horizon[rows]
        taken = replace(self, tilt_deg=self.tilt_deg[rows], azimuth_deg=self.azimuth_deg[rows], horizon=horizon)
        # Many days share a plane, and its view is worked out once.
        vars(taken)["sky"] = self.sky[:, rows]
        return taken

    @property
    def steps(self) -> int:
        """Of a day: a horizon cuts the sun off at once, which takes short ones."""
        return _STEPS if self.horizon is None else _STEPS_WITH_HORIZON

    @cached_property
    def sky(self) -> FloatArray:
        """The two rows of `sky_shares`."""
        tilt, azimuth = np.radians(self.tilt_deg), np.radians(self.azimuth_deg)
        if self.horizons_deg is None:
            return np.array([(1 + np.cos(tilt)) / 2, np.sin(tilt)])
        fall = np.tan(np.minimum(tilt, np.radians(_STEEPEST_DEG)))
        tangents = np.tan(np.radians(self.horizons_deg.clip(max=_STEEPEST_DEG)))[self.horizon].T
        return np.array(
            sky_shares(-fall * np.sin(azimuth), -fall * np.cos(azimuth), np.radians(HORIZON_AZIMUTHS), tangents)
        )

    def facing(self, course: Course) -> FloatArray:
        """By plane and step, the cosine of the sun's angle to the normal; 0 while the sun is behind or hidden."""
        tilt, azimuth = np.radians(self.tilt_deg)[:, None], np.radians(self.azimuth_deg)[:, None]
        sideways = np.sin(azimuth) * course.east + np.cos(azimuth) * course.north
        cosine = np.clip(np.cos(tilt) * course.up + np.sin(tilt) * sideways, 0, 1)
        if self.horizons_deg is None or self.horizon is None:
            return cosine
        share, before = np.modf(course.azimuth_deg)
        left, right = (self.horizons_deg[self.horizon[:, None], (before.astype(int) + step) % 360] for step in (0, 1))
        return cosine * (course.height_deg > left + share * (right - left))


def towards_equator(lat: FloatArray) -> FloatArray:
    return np.where(lat < 0, 0.0, 180.0)
