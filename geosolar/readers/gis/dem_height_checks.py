"""A DEM's numbers beside a coarse world map, which shows feet, an undeclared nodata, and values that are no heights."""

import numpy as np

from geosolar.arrays import BoolArray, FloatArray
from geosolar.errors import counted, warn
from geosolar.geo.elevation import coarse_relief
from geosolar.readers.gis.rasters import FOOT_M
from geosolar.terrain.ground import Terrain, degrees_at

_SAMPLES = 400
# On lower ground, and for a smaller difference, the world map is too rough.
_LEAST_M = 150
_NEARER_TO_FEET = FOOT_M**-0.5
_UNIT_MEND = "Add --unit dem=m or --unit dem=feet to settle it."


def guessed_unit_m(terrain: Terrain, name: str) -> float:
    """That of the CRS, unless the world map shows otherwise: American DEMs come in all four combinations."""
    own, world, error = _medians(terrain, terrain.heights > 0)
    ratio = own / world if world > _LEAST_M else np.nan
    if not terrain.grid.in_degrees and abs(terrain.grid.metre * FOOT_M - 1) <= 0.01:
        in_metres = ratio < _NEARER_TO_FEET
        reason = "metres, which agree with a world map" if in_metres else "feet, like its coordinates"
        warn(f"{name} does not state the unit of its heights. They are read as {reason}. {_UNIT_MEND}")
        return 1.0 if in_metres else FOOT_M
    if abs(own - world) > max(2 * error, _LEAST_M):
        compared = f"{name} is read as metres, but has about {own:,.0f} where a world map has {world:,.0f} m."
        if ratio > _NEARER_TO_FEET:
            warn(f"{compared} If it is in feet, its slopes and shadows are far too strong. {_UNIT_MEND}")
        elif own < world and np.nanmax(terrain.heights) <= 255:
            warn(f"{compared} Check that its values are heights above the sea, not a hillshade. {_UNIT_MEND}")
    return 1.0


def warn_of_zeros(terrain: Terrain, name: str) -> None:
    """A clipped DEM often has 0 outside, without calling it nodata."""
    if (zeros := terrain.heights == 0).any():
        _, world, error = _medians(terrain, zeros)
        if world > max(2 * error, _LEAST_M):
            warn(
                f"{name}: {counted(int(zeros.sum()), 'cell')} at 0 m, where a world map has about {world:,.0f} m, are "
                "taken as ground, with cliffs beside them. If they have no data, set the raster's nodata value to 0."
            )


def _medians(terrain: Terrain, chosen: BoolArray) -> FloatArray:
    """Over a sample of the chosen cells: the DEM's number, and the world map's height and error."""
    step = max(int(np.sqrt(np.count_nonzero(chosen) / _SAMPLES)), 1)
    rows, columns = (each * step for each in np.nonzero(chosen[::step, ::step]))
    if not len(rows):
        return np.full(3, np.nan)
    world = coarse_relief(*degrees_at(terrain.grid, rows.astype(float), columns.astype(float)))
    return np.nanmedian([terrain.heights[rows, columns], *world], axis=1)
