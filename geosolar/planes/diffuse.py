"""The diffuse share of a day's global radiation, and how beam and diffuse light are spread over the day."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from geosolar.arrays import FloatArray
from geosolar.sun.course import Course

_LEAST_SHARE = 0.05
# Of the beam through one air mass: on a usual clear day (Meinel & Meinel 1976), and in the cleanest mountain air.
_USUAL_TRANSMISSION, _HIGHEST_TRANSMISSION = 0.7, 0.85
_LOWEST_SUN = np.cos(np.radians(85))  # Perez's model holds the circumsolar light level below this


def diffuse_share(clearness: FloatArray, relative_sunshine: FloatArray | float = np.nan) -> FloatArray:
    """From the day's G/G0 and, where it is known, its n/N. Both formulas were fitted at DWD's stations."""
    clearness = np.clip(clearness, 0, 1)
    with_sunshine = 1 - 1.177 * relative_sunshine**0.298 * clearness**1.115
    alone = 1 / (1 + np.exp(6.970 * clearness - 3.761))
    return np.where(np.isnan(with_sunshine), alone, with_sunshine).clip(_LEAST_SHARE, 1)


def beam_shape(course: Course, transmission: float = _USUAL_TRANSMISSION) -> FloatArray:
    """The share of the sun's beam that reaches the ground in clear air."""
    return transmission ** (course.air_mass**0.678)


def most_beam_mj(course: Course) -> FloatArray:
    """On the horizontal. Under a low sun a high clearness comes from the sky, not from the beam."""
    return course.total_mj(course.normal_wm2 * beam_shape(course, _HIGHEST_TRANSMISSION) * course.up)


@dataclass(frozen=True, eq=False)
class Light:
    """Irradiance in W/m² at each step of a `Course`, in the parts of Perez et al. (1990).

    `beam` and `circumsolar` are normal to the sun's rays. `dome` is what the even sky gives on the horizontal, and
    `band` what the sky just above the horizon adds on a wall.
    """

    beam: FloatArray
    circumsolar: FloatArray
    dome: FloatArray
    band: FloatArray

    @classmethod
    def of(cls, course: Course, direct_mj: FloatArray, diffuse_mj: FloatArray) -> Self:
        """From the day's sums on the horizontal: the beam follows that of a clear day, and the diffuse the sun."""
        shape = beam_shape(course)
        beam = shape * share_of(direct_mj, course.total_mj(shape * course.up))[..., None]
        diffuse = course.up * share_of(diffuse_mj, course.total_mj(course.up))[..., None]
        around_sun, band = _brightening(course, beam, diffuse)
        circumsolar = diffuse * around_sun / np.maximum(course.up, _LOWEST_SUN)
        return cls(beam, circumsolar, diffuse - circumsolar * course.up, diffuse * band)


def share_of(part: np.ndarray, whole: np.ndarray) -> FloatArray:
    """0 where there is nothing to share."""
    return part / np.where(whole > 0, whole, np.inf)


def _brightening(course: Course, beam: FloatArray, diffuse: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Perez's F1 and F2, from pvlib's parts of the light on a wall that faces the sun."""
    from pvlib.irradiance import perez

    diffuse = np.maximum(diffuse, 1e-6)
    normal, zenith, mass = (
        np.broadcast_to(each, diffuse.shape) for each in (course.normal_wm2, 90 - course.height_deg, course.air_mass)
    )
    parts = perez(90, 0, diffuse, beam, normal, zenith, 0, mass, return_components=True)
    # The names have a prefix in newer versions of pvlib.
    parts = {name.removeprefix("poa_"): values for name, values in parts.items()}
    return np.clip(1 - 2 * parts["isotropic"] / diffuse, 0, 1), parts["horizon"] / diffuse
