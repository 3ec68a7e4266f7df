"""A DEM on its own grid, whole or around an area, for slopes and horizons."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from geosolar.arrays import FloatArray
from geosolar.errors import InputError, counted, listing, warn
from geosolar.geo.grid import Grid, crs_text
from geosolar.readers.gis.dem_height_checks import guessed_unit_m, warn_of_zeros
from geosolar.readers.gis.raster_lists import RastersLike, list_rasters
from geosolar.readers.gis.rasters import FOOT_M, open_raster, states_feet
from geosolar.runtime.outputs import PathLike
from geosolar.terrain.ground import FARTHEST_M, Terrain, cell_metres
from geosolar.units import unit_named
from geosolar.variables import HIGHEST_M, LOWEST_M

MOST_CELLS = 250_000_000
_MOST_CELLS_AROUND = 4000
_BLOCK = 256

Window = tuple[int, int, int, int]
"""The first row and column, and those after the last."""


@dataclass(frozen=True, eq=False)
class DemFiles:
    """Rasters that share one grid. `name` stands for them in messages, and `unit_m` is the user's unit of height."""

    paths: tuple[PathLike, ...]
    grid: Grid
    name: str
    unit_m: float | None

    @classmethod
    def of(cls, given: RastersLike, option: str, units: Mapping[str, str] | None) -> Self:
        """Reads no height yet."""
        paths = tuple(list_rasters(given, option))
        if not paths:
            raise InputError(f"{option}: give a raster of heights.")
        first, *others = (_grid_of(path, option) for path in paths)
        for path, other in zip(paths[1:], others, strict=True):
            corners = np.array(_edges_of(other, first))
            sizes = corners[2:] - corners[:2] - (other.height, other.width)
            if other.crs != first.crs or max(np.abs(corners - corners.round()).max(), np.abs(sizes).max()) > 0.05:
                raise InputError(
                    f"{option} {path} is not on the grid of {paths[0]}. Merge the tiles first, in QGIS with "
                    "Raster > Miscellaneous > Merge."
                )
        windows = np.array([_window_of(each, first) for each in (first, *others)])
        whole = part_of(first, (*windows[:, :2].min(axis=0), *windows[:, 2:].max(axis=0)))
        unit = {name.lower(): text for name, text in (units or {}).items()}.get("dem")
        unit_m = None if unit is None else float(unit_named("elevation", unit).factor)
        return cls(paths, whole, f"{option} {listing(paths, 2)}", unit_m)

    def around(self, window: Window) -> Window:
        """With the ground that can shade it, as far as the DEM has it; refused if that is too much to hold."""
        rim = np.minimum(FARTHEST_M / cell_metres(self.grid), _MOST_CELLS_AROUND).astype(int)
        top, left = np.maximum(window[:2] - rim, 0) // _BLOCK * _BLOCK
        bottom, right = np.minimum(window[2:] + rim, (self.grid.height, self.grid.width))
        if (cells := int(bottom - top) * int(right - left)) > MOST_CELLS:
            raise InputError(
                f"{self.name} is too large: {cells:,} cells would be needed, and the limit is {MOST_CELLS:,}. "
                "Take a part of it at a time (`terrain` has --region), or resample it to larger cells."
            )
        return int(top), int(left), int(bottom), int(right)

    def read(self, window: Window) -> Terrain:
        grid = part_of(self.grid, window)
        heights = np.full((grid.height, grid.width), np.nan, dtype=np.float32)
        stated = {_paste(path, grid, heights) for path in self.paths}
        if self.unit_m is None and len(stated) > 1:
            raise InputError(f"{self.name}: the tiles state different units. Add --unit dem=m or --unit dem=feet.")
        terrain = Terrain(grid, heights)
        heights *= np.float32(self.unit_m or stated.pop() or guessed_unit_m(terrain, self.name))
        if (impossible := (heights < LOWEST_M) | (heights > HIGHEST_M)).any():
            warn(
                f"{self.name}: {counted(int(impossible.sum()), 'cell')} with heights that no land has, such as "
                f"{heights[impossible][0]:g} m, are taken as having no data."
            )
            heights[impossible] = np.nan
        if flooded := _blank_sea_floor(terrain):
            warn(f"{self.name}: {counted(flooded, 'cell')} of sea floor, below 0 m off the coast, are left blank.")
        if np.isnan(heights).all():
            raise InputError(f"{self.name} has no height there. Check its extent, its nodata value and its unit.")
        warn_of_zeros(terrain, self.name)
        return terrain


def part_of(grid: Grid, window: Window) -> Grid:
    top, left, bottom, right = map(int, window)
    west, north = grid.west + left * grid.cell_width, grid.north - top * grid.cell_height
    return replace(grid, west=west, north=north, width=right - left, height=bottom - top)


def _window_of(part: Grid, grid: Grid) -> Window:
    top, left, bottom, right = map(round, _edges_of(part, grid))
    return top, left, bottom, right


def _edges_of(part: Grid, grid: Grid) -> tuple[float, float, float, float]:
    """As a `Window`, with fractions where the cells of the two do not line up."""
    top, left = (grid.north - part.north) / grid.cell_height, (part.west - grid.west) / grid.cell_width
    height, width = part.height * part.cell_height / grid.cell_height, part.width * part.cell_width / grid.cell_width
    return top, left, top + height, left + width


def _grid_of(path: PathLike, option: str) -> Grid:
    from pyproj import CRS

    with open_raster(path, option, heights=True) as raster:
        step, system = raster.transform, CRS(raster.crs.to_wkt()).to_2d()
        if step.b or step.d or step.a <= 0:
            raise InputError(f"{option} {path} is rotated or mirrored. Warp it to a north-up grid first.")
        if raster.count >= 3 and raster.dtypes[0] == "uint8":
            raise InputError(f"{option} {path} is a picture in colour. Give a raster whose values are heights.")
        north = max(step.f, step.f + step.e * raster.height)
        grid = Grid(crs_text(system), step.c, north, step.a, abs(step.e), raster.width, raster.height)
    in_range = not system.is_geographic or max(abs(grid.bounds[1]), abs(north)) <= 90 + grid.cell_height
    if not ((system.is_geographic or system.is_projected) and in_range and (cell_metres(grid) > 0.005).all()):
        raise InputError(
            f"{option} {path}: its coordinates, such as {grid.west:g}, {north:g}, do not suit its CRS, {system.name}. "
            "Assign the true one, in QGIS with Raster > Projections > Assign Projection."
        )
    return grid


def _paste(path: PathLike, grid: Grid, heights: FloatArray) -> float | None:
    """Copy the raster's part of the grid into `heights`. Gives the unit that it states, in metres."""
    import rasterio

    top, left, bottom, right = _window_of(_grid_of(path, "DEM"), grid)
    columns = slice(max(left, 0), min(right, grid.width))
    with rasterio.Env(GDAL_CACHEMAX=64 * 2**20), open_raster(path, "DEM", heights=True) as raster:
        upside_down = raster.transform.e > 0
        for first in range(max(top, 0), min(bottom, grid.height) if columns.start < columns.stop else 0, 4 * _BLOCK):
            after = min(first + 4 * _BLOCK, bottom, grid.height)
            rows = (bottom - after, bottom - first) if upside_down else (first - top, after - top)
            try:
                cells = raster.read(1, window=(rows, (columns.start - left, columns.stop - left)), masked=True)
            except rasterio.RasterioIOError as error:
                raise InputError(f"{path} is damaged or cut off. Copy or download it again.") from error
            cells = cells.astype(np.float32).filled(np.nan) * raster.scales[0] + raster.offsets[0]
            target = heights[first:after, columns]
            np.copyto(target, cells[::-1] if upside_down else cells, where=np.isnan(target))
        return _stated_unit_m(raster)


def _stated_unit_m(raster: Any) -> float | None:
    """That of the band, or else of the CRS's vertical axis."""
    from pyproj import CRS

    if states_feet(raster):
        return FOOT_M
    if re.match(r"(?i)m$|met", raster.units[0] or ""):
        return 1.0
    axes = CRS(raster.crs.to_wkt()).axis_info
    return axes[2].unit_conversion_factor if len(axes) > 2 else None


def _blank_sea_floor(terrain: Terrain) -> int:
    """Polders and the shores of the Dead Sea are below 0 too, so the coast decides."""
    if not (below := terrain.heights < 0).any():
        return 0
    import shapely
    from rasterio.features import rasterize

    from geosolar.geo.natural_earth import shapes_within
    from geosolar.geo.region import Region

    grid = terrain.grid
    west, south, east, north = Region.from_polygons([shapely.box(*grid.bounds)], grid.crs).bounds
    if len(land := shapes_within("land", (west - 0.1, south - 0.1, east + 0.1, north + 0.1))):
        outline = grid.outline(Region.from_polygons(land, "EPSG:4326"))
        below &= rasterize([outline], below.shape, transform=grid.transform, dtype="uint8") == 0
    terrain.heights[below] = np.nan
    return int(below.sum())
