"""The horizon of single places, by rays traced over the DEM."""

from dataclasses import dataclass

import numpy as np

from geosolar.arrays import FloatArray
from geosolar.planes.plane import HORIZON_AZIMUTHS
from geosolar.runtime.cores import on_all_cores
from geosolar.terrain.ground import EARTH_DIAMETER_M, FARTHEST_M, Terrain, cell_of, metric

_NEAR_CELLS, _NEAR_STEP, _FAR_STEP = 100, 0.25, 0.7
_SAMPLES_AT_ONCE = 200


@dataclass(frozen=True, eq=False)
class Skyline:
    """At each of the `HORIZON_AZIMUTHS`: the horizon, never below 0; how far away it is; and how far the DEM reaches.

    `ground_m` is the DEM's height at the place.
    """

    horizon_deg: FloatArray
    distance_m: FloatArray
    reach_m: FloatArray
    ground_m: float


def skyline(terrain: Terrain, lon: float, lat: float, above_m: float = 0, lowest_m: float = np.nan) -> Skyline | None:
    """As seen from `above_m` over the ground, which is no lower than `lowest_m`. None if the DEM lacks the place."""
    row, column = map(float, cell_of(terrain.grid, np.array(lon), np.array(lat)))
    rows, columns = terrain.heights.shape
    if not (-0.5 <= row < rows - 0.5 and -0.5 <= column < columns - 0.5):
        return None
    if np.isnan(own := terrain.heights[round(row), round(column)]):
        return None
    row, column = min(max(row, 0), rows - 1), min(max(column, 0), columns - 1)
    ground = float(np.nan_to_num(_heights_at(terrain, np.array([[row], [column]]))[0], nan=own))
    eye, azimuth = np.fmax(ground, lowest_m) + above_m, np.radians(HORIZON_AZIMUTHS)
    per_metre = np.linalg.solve(metric(terrain.grid, row, column), [np.sin(azimuth), np.cos(azimuth)])
    cell_m = 1 / np.hypot(*per_metre)
    most = max(min(np.hypot(rows, columns), FARTHEST_M / cell_m.min()), 2)
    # Within its own cell a DEM says nothing of the ground.
    cells = np.r_[np.arange(1, min(_NEAR_CELLS, most), _NEAR_STEP), np.arange(_NEAR_CELLS, most, _FAR_STEP)]
    tangent, distance, reach = np.zeros((3, len(azimuth)))
    for part in np.array_split(cells, -(-len(cells) // _SAMPLES_AT_ONCE)):
        metres = part[:, None] * cell_m
        heights = _heights_at(terrain, np.reshape([row, column], (2, 1, 1)) + per_metre[:, None] * metres)
        seen = ~np.isnan(heights) & (metres <= FARTHEST_M)
        tangents = np.where(seen, (heights - eye) / metres - metres / EARTH_DIAMETER_M, 0)
        distance = np.where(tangents.max(axis=0) > tangent, part[tangents.argmax(axis=0)] * cell_m, distance)
        tangent, reach = np.maximum(tangent, tangents.max(axis=0)), np.maximum(reach, (metres * seen).max(axis=0))
    return Skyline(np.degrees(np.arctan(tangent)), np.where(tangent > 0, distance, np.nan), reach, ground)


def skylines(terrain: Terrain, lon: FloatArray, lat: FloatArray, lowest_m: FloatArray) -> list[Skyline | None]:
    return list(on_all_cores(lambda at: skyline(terrain, lon[at], lat[at], 0, lowest_m[at]), range(len(lon))))


def horizons_deg(found: list[Skyline | None]) -> FloatArray:
    """A row for each place; NaN for those that the DEM lacks."""
    return np.array([each.horizon_deg if each else HORIZON_AZIMUTHS * np.nan for each in found])


def _heights_at(terrain: Terrain, cells: FloatArray) -> FloatArray:
    """Bilinear, at the rows and columns on the first axis; NaN off the DEM."""
    from scipy.ndimage import map_coordinates

    # Rounding must not push a ray off the edge that it runs along.
    return map_coordinates(terrain.heights, cells.round(6), order=1, cval=np.nan, output=float)
