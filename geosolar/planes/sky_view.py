"""How much of the sky a plane sees above its horizon."""

import numpy as np

from geosolar.arrays import FloatArray

_BAND_TANGENT = 0.114  # the bright band of Perez et al. (1986) is 6.5° high


def sky_shares(
    rise_east: FloatArray, rise_north: FloatArray, azimuths: FloatArray, tangents: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The sky view factor (Dozier & Frew 1990), and the light of Perez's band as a share of that on an open wall.

    The plane is given by its rise towards east and north. `tangents` are those of the horizon, with a row for each of
    the evenly spaced `azimuths`, in radians. They are raised in place to the level, and to the plane itself.
    """
    view, band = np.zeros((2, *rise_east.shape), dtype=tangents.dtype)
    for tangent, azimuth in zip(tangents, azimuths, strict=True):
        rise = float(np.sin(azimuth)) * rise_east + float(np.cos(azimuth)) * rise_north
        np.maximum(tangent, rise.clip(min=0), out=tangent)
        squared_cosine = 1 / (1 + tangent * tangent)
        view += squared_cosine - rise * (np.pi / 2 - np.arctan(tangent) - tangent * squared_cosine)
        band += rise.clip(max=0) * (tangent / _BAND_TANGENT - 1).clip(max=0)
    per_sector = 1 / (len(tangents) * np.sqrt(1 + rise_east**2 + rise_north**2))
    return (view * per_sector).clip(0, 1), band * per_sector * np.pi
