"""The error of putting a day's sum on a plane. It is 0 on the open horizontal."""

import numpy as np

from geosolar.arrays import FloatArray

# The sizes were fitted to five planes at Lyngby; docs/planes.md has the checks at other places.
_OF_SHARE, _OF_HALF_DAYS, _OF_SKY, _OF_GAIN = 0.19, 1.2, 0.21, 0.08
_LEAST_FACING = 0.1
PERSISTENCE = (0.1, 0.05, 0.5)
"""For each of the three errors, the share of its variance that is the same on all days at a place."""


def plane_variances(
    radiation_mj: FloatArray,
    diffuse_share: FloatArray,
    beam_ratio: FloatArray,
    diffuse_ratio: FloatArray,
    imbalance_mj: FloatArray,
    indirect_mj: FloatArray,
    sky_view: FloatArray,
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """In (MJ/m²)²: from the diffuse share; from clouds that favour morning or afternoon; from the uneven sky.

    The ratios are those of the plane to the horizontal. `imbalance_mj` is the sun's light on the plane before noon less
    that after it, and `indirect_mj` the light from the sky and the ground.
    """
    return (
        (_OF_SHARE * radiation_mj * (beam_ratio - diffuse_ratio)) ** 2 * diffuse_share * (1 - diffuse_share),
        (_OF_HALF_DAYS * imbalance_mj * diffuse_share) ** 2 * diffuse_share,
        (_OF_SKY * indirect_mj) ** 2 * (1 - sky_view) * beam_ratio.clip(_LEAST_FACING, 1),
    )


def spread_variance(radiation_mj: FloatArray, tilted_mj: FloatArray) -> FloatArray:
    """Of a month whose days are not known: what a plane gains depends on how many of them were clear."""
    return (_OF_GAIN * (tilted_mj - radiation_mj).clip(min=0)) ** 2


def lasting_variance(variances: tuple[FloatArray, ...]) -> FloatArray:
    return np.sum([share * variance for share, variance in zip(PERSISTENCE, variances, strict=True)], axis=0)
