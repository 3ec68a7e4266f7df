"""The sun's course across the sky, from sunrise to sunset in equal steps of solar time."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from geosolar.arrays import FloatArray
from geosolar.sun.day import ASTRONOMIES


@dataclass(frozen=True, eq=False)
class Course:
    """The last axis runs through the middles of the steps. `east`, `north` and `up` are the unit vector to the sun.

    The sun is a point, and the air does not bend its light. In the polar night the steps have no length.
    `normal_wm2` is the irradiance above the air, normal to the beam.
    """

    hour: FloatArray
    east: FloatArray
    north: FloatArray
    up: FloatArray
    step_h: FloatArray
    normal_wm2: FloatArray

    @classmethod
    def of(cls, lat: ArrayLike, day_of_year: ArrayLike, steps: int) -> Self:
        formulas, day = ASTRONOMIES["fao56"], np.asarray(day_of_year, dtype=float)[..., None]
        latitude, declination = np.radians(np.asarray(lat, dtype=float))[..., None], declination_rad(day)
        sunset = np.arccos(np.clip(-np.tan(latitude) * np.tan(declination), -1, 1))
        angle = sunset * ((2 * np.arange(steps) + 1) / steps - 1)
        towards_noon = np.cos(declination) * np.cos(angle)
        return cls(
            hour=12 + angle * 12 / np.pi,
            east=-np.cos(declination) * np.sin(angle),
            north=np.cos(latitude) * np.sin(declination) - np.sin(latitude) * towards_noon,
            up=np.clip(np.sin(latitude) * np.sin(declination) + np.cos(latitude) * towards_noon, 1e-6, 1),
            step_h=sunset * 24 / np.pi / steps,
            normal_wm2=formulas.solar_constant_wm2 * formulas.eccentricity(day),
        )

    @cached_property
    def azimuth_deg(self) -> FloatArray:
        """Clockwise from true north."""
        return np.degrees(np.arctan2(self.east, self.north)) % 360

    @cached_property
    def height_deg(self) -> FloatArray:
        return np.degrees(np.arcsin(self.up))

    @cached_property
    def air_mass(self) -> FloatArray:
        """Kasten & Young (1989)."""
        return 1 / (self.up + 0.50572 * (6.07995 + self.height_deg) ** -1.6364)

    def total_mj(self, irradiance_wm2: FloatArray) -> FloatArray:
        return irradiance_wm2.sum(axis=-1) * self.step_h[..., 0] * 0.0036


def declination_rad(day_of_year: FloatArray) -> FloatArray:
    """At noon, by Spencer (1971). FAO's formula is up to a degree off in autumn, which would move the shadows."""
    angle = 2 * np.pi * (day_of_year - 0.5) / 365
    waves = ((-0.399912, 0.070257), (-0.006758, 0.000907), (-0.002697, 0.00148))
    return 0.006918 + np.sum([a * np.cos(n * angle) + b * np.sin(n * angle) for n, (a, b) in enumerate(waves, 1)], 0)
