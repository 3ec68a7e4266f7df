"""The open sky over a DEM. It varies slowly with place and height, so it is worked out on a coarse lattice."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from geosolar.arrays import FloatArray
from geosolar.geo.grid import Grid
from geosolar.planes.days import MEMBERS, Days
from geosolar.planes.diffuse import Light, share_of
from geosolar.planes.transposition import direct_mj
from geosolar.sun.course import Course
from geosolar.sun.day import solar_day
from geosolar.terrain.ground import cell_metres, degrees_at
from geosolar.terrain.lookup import multilinear
from geosolar.terrain.sun_sums import Periods

_NODES_APART_M, _LEVELS_APART_M = 2000, 400
_FEWEST_NODES = 5
_CLEARNESS = np.linspace(0.01, 0.91, 19)
_PARALLELS_APART_DEG = 1.0
_STEPS = 16


@dataclass(frozen=True, eq=False)
class Nodes:
    """Places spread evenly from a grid's first cell to its last, at several heights; by row, column and height."""

    lon: FloatArray
    lat: FloatArray
    elevation: FloatArray
    shape: tuple[int, int, int]

    @classmethod
    def over(cls, grid: Grid, heights_m: tuple[float, float], most: int) -> Self:
        """With about `most` places, or fewer."""
        low, high = heights_m[0], max(heights_m[1], heights_m[0] + 1)
        levels = np.linspace(low, high, int(np.ceil((high - low) / _LEVELS_APART_M)) + 1)
        wanted = cell_metres(grid) * (grid.height, grid.width) / _NODES_APART_M + 1
        counts = np.maximum(wanted * min(np.sqrt(most / len(levels) / wanted.prod()), 1), _FEWEST_NODES).astype(int)
        rows, columns = np.linspace(0, grid.height - 1, counts[0]), np.linspace(0, grid.width - 1, counts[1])
        lon, lat = (np.repeat(each, len(levels)) for each in degrees_at(grid, rows[:, None], columns))
        return cls(lon, lat, np.tile(levels, counts.prod()), (len(rows), len(columns), len(levels)))


@dataclass(frozen=True, eq=False)
class OpenSky:
    """Global radiation on the open horizontal and its standard error, in MJ/m² a day, by period and node.

    Each period is `lengths` days long. If it is `mixed`, it is a mean of clear and dull days. `coherence` is the year's
    error as a share of the sum of the months' errors. `direct_mj` is known only for a clear sky, which has no error.
    """

    periods: Periods
    lengths: FloatArray
    mixed: bool
    radiation_mj: FloatArray
    error_mj: FloatArray | None
    coherence: float = 1.0
    direct_mj: FloatArray | None = None


def extraterrestrial_mj(periods: Periods, lat: FloatArray) -> FloatArray:
    """The daily mean, by period and latitude."""
    parallels = np.linspace(lat.min(), lat.max(), 200)
    means = (solar_day(parallels, np.arange(*days)[:, None]).extraterrestrial_mj.mean(axis=0) for days in periods)
    return np.array([np.interp(lat, parallels, mean) for mean in means])


def sky_parts(sky: OpenSky, nodes: Nodes) -> FloatArray:
    """By node, and then by part and period: direct, circumsolar, dome and band of `Light` as daily sums, the first
    three on the horizontal; the standard error; and how much of that error is in the first two.
    """
    parallels = np.linspace(nodes.lat.min(), nodes.lat.max() + 1e-6, int(np.ptp(nodes.lat) / _PARALLELS_APART_DEG) + 2)
    clearness = share_of(np.nan_to_num(sky.radiation_mj), extraterrestrial_mj(sky.periods, nodes.lat))
    across = np.interp(nodes.lat, parallels, np.arange(len(parallels)))
    shares = [
        multilinear(_shares(period, sky.mixed, parallels), across, np.interp(own, _CLEARNESS, range(len(_CLEARNESS))))
        for period, own in zip(sky.periods, clearness, strict=True)
    ]
    direct_share, circumsolar, band, sun_slope = np.transpose(shares, (1, 0, 2))
    direct = direct_share * sky.radiation_mj if sky.direct_mj is None else sky.direct_mj
    diffuse, error = sky.radiation_mj - direct, 0 * direct if sky.error_mj is None else sky.error_mj
    parts = [direct, diffuse * circumsolar, diffuse * (1 - circumsolar), diffuse * band, error, error * sun_slope]
    return np.ascontiguousarray(np.reshape(parts, (-1, len(nodes.lat))).T, dtype=np.float32).reshape(*nodes.shape, -1)


def _shares(period: tuple[int, int], mixed: bool, parallels: FloatArray) -> FloatArray:
    """By parallel and clearness: the direct share; those of circumsolar light and band in the diffuse; and the share
    of a little more radiation that comes from the sun's direction.
    """
    lat, top = (np.repeat(each, len(_CLEARNESS)) for each in (parallels, extraterrestrial_mj((period,), parallels)[0]))
    radiation = np.tile(_CLEARNESS, len(parallels)) * np.maximum(top, 1e-6)
    days = Days.of(lat, np.full(len(lat), sum(period) // 2), mixed, radiation, top)
    days = days.spread() if mixed else days
    course = Course.of(days.lat, days.day, _STEPS)
    direct = direct_mj(days, course)[0]
    light = Light.of(course, direct, days.radiation_mj[0] - direct)
    sums = np.array([direct, course.total_mj(light.circumsolar * course.up), course.total_mj(light.band)])
    direct, circumsolar, band = sums.reshape(3, len(parallels), len(_CLEARNESS), MEMBERS if mixed else 1).mean(axis=-1)
    radiation = radiation.reshape(direct.shape)
    sun_slope = np.gradient(direct + circumsolar, axis=1) / np.gradient(radiation, axis=1)
    shares = direct / radiation, circumsolar / (radiation - direct), band / (radiation - direct), sun_slope
    return np.stack(shares, axis=-1).astype(np.float32)
