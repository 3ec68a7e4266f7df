"""A DEM in memory, and what its cells measure on the Earth."""

from dataclasses import dataclass

import numpy as np

from geosolar.arrays import FloatArray
from geosolar.geo.grid import Grid
from geosolar.geo.places import MEAN_RADIUS_KM, earth_centred

FARTHEST_M = 100_000
"""Horizons are searched up to here. Beyond it, a range 3,000 m above the place stands less than 1.3° high."""
EARTH_DIAMETER_M = 2000 * MEAN_RADIUS_KM


@dataclass(frozen=True, eq=False)
class Terrain:
    """Heights in metres on the cells of `grid`; NaN where there is none."""

    grid: Grid
    heights: FloatArray


def cell_of(grid: Grid, lon: FloatArray, lat: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Row and column, which are whole numbers at a cell's centre."""
    x, y = grid.project(lon, lat)
    return (grid.north - y) / grid.cell_height - 0.5, (x - grid.west) / grid.cell_width - 0.5


def degrees_at(grid: Grid, row: FloatArray | float, column: FloatArray | float) -> tuple[FloatArray, FloatArray]:
    """Longitude and latitude."""
    rows, columns = np.broadcast_arrays(row, column)
    lon, lat = grid.degrees(grid.x(columns), grid.y(rows))
    return np.asarray(lon), np.clip(lat, -90, 90)


def metric(grid: Grid, row: FloatArray | float, column: FloatArray | float) -> FloatArray:
    """Matrices, on the last two axes, that turn a step in rows and columns into metres towards true east and north.

    They hold all that a CRS does to the ground: degrees or feet, its scale, cells that are not square, and grid north.
    """
    lon, lat = np.radians(degrees_at(grid, row, column))
    east = np.array([-np.sin(lon), np.cos(lon), 0 * lon])
    north = np.array([-np.sin(lat) * np.cos(lon), -np.sin(lat) * np.sin(lon), np.cos(lat)])
    steps_km = [
        earth_centred(*degrees_at(grid, row + down, column + right))
        - earth_centred(*degrees_at(grid, row - down, column - right))
        for down, right in ((0.5, 0), (0, 0.5))
    ]
    return 1000 * np.einsum("ai...,bi...->...ab", np.array([east, north]), np.array(steps_km))


def cell_metres(grid: Grid) -> FloatArray:
    """The height and the width of the middle cell."""
    return np.hypot(*metric(grid, (grid.height - 1) / 2, (grid.width - 1) / 2))


def longest_shadow_m(relief_m: float) -> float:
    """That of ground so much higher, under a sun 10° high. A lower sun brings little."""
    return relief_m / np.tan(np.radians(10))


def rise_per_cell(heights: FloatArray) -> FloatArray:
    """Down the rows and along the columns, by Horn (1981), for all cells but the rim.

    Beside a cell without height the difference is taken on the other side alone.
    """

    def down(cells: FloatArray) -> FloatArray:
        steps = np.diff(cells, axis=0)
        central = _mean_of_known((steps[:-1], steps[1:]), (1, 1))
        return np.nan_to_num(_mean_of_known((central[:, :-2], central[:, 1:-1], central[:, 2:]), (1, 2, 1)))

    return np.array([down(heights), down(heights.T).T])


def _mean_of_known(parts: tuple[FloatArray, ...], weights: tuple[int, ...]) -> FloatArray:
    stacked, weight = np.array(parts), np.array(weights, dtype=np.float32)[:, None, None]
    whole = (weight * ~np.isnan(stacked)).sum(axis=0)
    return np.nansum(weight * stacked, axis=0) / np.where(whole > 0, whole, np.nan)
