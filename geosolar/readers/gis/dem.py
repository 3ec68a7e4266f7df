"""Elevation in metres from a DEM of one or many rasters, at points and on a grid."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from geosolar.arrays import FloatArray
from geosolar.geo.elevation import Ground, coarse_relief
from geosolar.geo.places import degrees_of
from geosolar.readers.gis.raster_lists import RastersLike, list_rasters
from geosolar.readers.gis.rasters import FOOT_M, open_raster, states_feet
from geosolar.runtime.outputs import PathLike
from geosolar.variables import HIGHEST_M, LOWEST_M

if TYPE_CHECKING:
    from geosolar.geo.grid import Grid
    from geosolar.geo.tiles import Tile

DEM_BANDS = ("elevation", "elevation_se")
"""Those of an atlas's own DEM. The error is 0 where the user's DEM has a value."""

_BLOCK = 512
_FADE_M, _FADE_CELLS = 8000, (4, 256)
_METRES_A_DEGREE = 111_000
_SMOOTHING_CELLS = 9


@dataclass(frozen=True, eq=False)
class Dem:
    """Rasters in any CRS. Where several have a value, the finest counts; without any, all is the coarse world map."""

    paths: tuple[PathLike, ...]

    @classmethod
    def of(cls, given: RastersLike | None) -> Dem:
        return cls(tuple(list_rasters(given, "--dem")))

    def check(self) -> None:
        """Refuses a file that is no raster with a CRS."""
        _ = self._footprints  # opens each, and keeps what later reads need

    def at(self, lon: FloatArray, lat: FloatArray) -> FloatArray:
        """A `Relief`: the cell under each point, and NaN off the rasters."""
        found = np.full((2, len(lon)), np.nan)
        for path in self.paths if len(self.paths) < 2 else self._touching(lon, lat):
            if (unknown := np.isnan(found[0])).any():
                found[:, unknown] = _sample(path, lon[unknown], lat[unknown])
        return found

    def or_coarse(self, lon: FloatArray, lat: FloatArray) -> FloatArray:
        """As `at`, with the coarse world map off the rasters."""
        found = self.at(lon, lat)
        unknown = np.isnan(found[0])
        found[:, unknown] = coarse_relief(lon[unknown], lat[unknown])
        return found

    def on(self, grid: Grid, tile: Tile) -> FloatArray:
        """The elevation and its standard error in the tile's inside cells.

        Where the DEM has a hole or ends, the coarse world map takes over. So that no step shows, it is shifted to
        meet the DEM's edge, and the shift fades with the distance.
        """
        from geosolar.geo.tiles import cell_positions

        if not self.paths:
            return coarse_relief(*degrees_of(cell_positions(grid, tile))).astype(np.float32)
        heights = self._warped(*_around(grid, tile, 0))[tile.inside]
        if not np.isnan(heights).any():
            return np.array([heights, np.zeros_like(heights)])
        fade = int(np.clip(_FADE_M / _cell_metres(grid), *_FADE_CELLS))
        # With this rim a cell gets the same value, whichever tile it falls in.
        rim = fade + _SMOOTHING_CELLS
        wider, lon, lat = _around(grid, tile, rim)
        coarse = coarse_relief(lon.ravel(), lat.ravel()).reshape(2, *lon.shape)
        joined = _joined(self._warped(wider, lon, lat), coarse, fade)
        return joined[:, rim:-rim, rim:-rim][:, tile.inside].astype(np.float32)

    def _warped(self, grid: Grid, lon: FloatArray, lat: FloatArray) -> FloatArray:
        from rasterio.enums import Resampling
        from rasterio.vrt import WarpedVRT

        shape = {"crs": grid.crs, "transform": grid.transform, "width": grid.width, "height": grid.height}
        heights = np.full((grid.height, grid.width), np.nan, dtype=np.float32)
        for path in self.paths if len(self.paths) < 2 else self._touching(lon.ravel(), lat.ravel()):
            with (
                open_raster(path, "--dem", heights=True) as raster,
                WarpedVRT(raster, **shape, resampling=Resampling.bilinear, dtype="float32", nodata=np.nan) as warped,
            ):
                own, error = _metres(warped, raster, None)
            heights = np.where(np.isnan(heights) & (error == 0), own, heights)
        return heights

    @cached_property
    def _footprints(self) -> list[tuple[PathLike, tuple[float, float, float, float]]]:
        """Each raster with its bounds in degrees, the finest first."""
        from rasterio.warp import transform_bounds

        found = []
        for path in self.paths:
            with open_raster(path, "--dem", heights=True) as raster:
                west, south, east, north = transform_bounds(raster.crs, "EPSG:4326", *raster.bounds)
                south, north = sorted((south, north))
                found.append(((north - south) / raster.height, path, (west, south, east + 360 * (east < west), north)))
        return [(path, bounds) for _, path, bounds in sorted(found, key=lambda each: round(each[0], 9))]

    def _touching(self, lon: FloatArray, lat: FloatArray) -> list[PathLike]:
        def touches(west: float, south: float, east: float, north: float) -> bool:
            if not np.isfinite([west, south, east, north]).all():
                return True
            rim = 0.02 * (north - south)
            level = (lat >= south - rim) & (lat <= north + rim)
            return bool(((lon[level] - west + rim) % 360 <= east - west + 2 * rim).any())

        return [path for path, bounds in self._footprints if touches(*bounds)]


def ground_of(dem: RastersLike | None) -> Ground | None:
    found = Dem.of(dem)
    return partial(_elevation, found) if found.paths else None


def _elevation(dem: Dem, lon: FloatArray, lat: FloatArray) -> FloatArray:
    return dem.at(lon, lat)[0]


def _around(grid: Grid, tile: Tile, rim: int) -> tuple[Grid, FloatArray, FloatArray]:
    """The tile and `rim` cells around it as a grid, with the longitudes and latitudes of its cells."""
    from geosolar.geo.tiles import Tile, cell_positions

    height, width = (size + 2 * rim for size in tile.inside.shape)
    west, north = grid.west + (tile.column - rim) * grid.cell_width, grid.north - (tile.row - rim) * grid.cell_height
    own = replace(grid, west=west, north=north, width=width, height=height)
    lon, lat = degrees_of(cell_positions(own, Tile(0, 0, np.ones((height, width), dtype=bool))))
    return own, lon.reshape(height, width), lat.reshape(height, width)


def _cell_metres(grid: Grid) -> float:
    from pyproj import CRS

    unit = _METRES_A_DEGREE if grid.in_degrees else CRS(grid.crs).axis_info[0].unit_conversion_factor
    return grid.cell_height * unit


def _joined(heights: FloatArray, coarse: FloatArray, fade: int) -> FloatArray:
    """`heights` with their holes filled from `coarse`, which has the elevation and its error; and the error."""
    from scipy import ndimage

    holes = np.isnan(heights)
    if holes.all():
        return coarse
    cells, nearest = ndimage.distance_transform_edt(holes, return_indices=True)
    shift = np.nan_to_num(heights - coarse[0])[tuple(nearest)]
    # The nearest cell's shift alone would draw rays away from the edge.
    smooth = np.minimum(cells / _SMOOTHING_CELLS * 2, 1)
    shift += smooth * (ndimage.uniform_filter(shift, _SMOOTHING_CELLS) - shift)
    share = np.cos(np.pi / 2 * np.minimum(cells / fade, 1)) ** 2
    return np.array([np.where(holes, coarse[0] + share * shift, heights), coarse[1] * np.sqrt(1 - share**2)])


def _sample(path: PathLike, lon: FloatArray, lat: FloatArray) -> FloatArray:
    from pyproj import Transformer

    found = np.full((2, len(lon)), np.nan)
    with open_raster(path, "--dem", heights=True) as raster:
        x, y = Transformer.from_crs("EPSG:4326", raster.crs.to_wkt(), always_xy=True).transform(lon, lat)
        if raster.crs.is_geographic:
            x = (x - raster.bounds.left) % 360 + raster.bounds.left
        to_cell = np.reshape(~raster.transform, (3, 3))[:2]
        with np.errstate(invalid="ignore"):
            column, row = np.floor(to_cell @ [x, y, np.ones(len(lon))])
        on = np.flatnonzero((row >= 0) & (row < raster.height) & (column >= 0) & (column < raster.width))
        row, column = row[on].astype(int), column[on].astype(int)
        block = row // _BLOCK * raster.width + column // _BLOCK
        order = np.argsort(block, kind="stable")
        for part in np.split(order, np.flatnonzero(np.diff(block[order])) + 1) if len(on) else ():
            top, left = row[part].min(), column[part].min()
            cells = _metres(raster, raster, ((top, row[part].max() + 1), (left, column[part].max() + 1)))
            found[:, on[part]] = cells[:, row[part] - top, column[part] - left]
    return found


def _metres(view: Any, raster: Any, window: Any) -> FloatArray:
    """The elevation and its error. Values that no land has are markers that the file failed to declare."""
    heights = view.read(1, window=window, masked=True).astype(np.float32).filled(np.nan)
    heights = heights * np.float32(raster.scales[0]) + np.float32(raster.offsets[0])
    if states_feet(raster):
        heights *= np.float32(FOOT_M)
    error = view.read(2, window=window) if raster.descriptions == DEM_BANDS else np.zeros_like(heights)
    return np.where((heights >= LOWEST_M) & (heights <= HIGHEST_M), [heights, error], np.nan)
