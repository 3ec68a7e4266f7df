"""The sun that a horizon leaves, summed over every day of a period.

For each sector of the sky and each height of the horizon, a table holds the sum of the sun's beam above that height,
as a vector. A cell then needs one look-up for each sector, whatever the number of days.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from geosolar.arrays import FloatArray
from geosolar.planes.diffuse import beam_shape
from geosolar.sun.course import Course
from geosolar.terrain.lookup import bracket, weighted_rows

Periods = tuple[tuple[int, int], ...]
"""The first day of the year in each period, and the day after its last."""

_HEIGHTS = 256
_PARALLELS_APART_DEG = 0.5
_STEPS_A_PERIOD = 6000


@dataclass(frozen=True, eq=False)
class Sunlight:
    """By period and cell. The beam on the slope, before and after noon, is a share of that on the open horizontal.

    `hours` is a daily mean. A period is `dark` if the sun never rises.
    """

    morning: FloatArray
    afternoon: FloatArray
    hours: FloatArray
    dark: np.ndarray


def sunlight(periods: Periods, lat: FloatArray, normal: FloatArray, tangents: FloatArray) -> Sunlight:
    """`normal` is each cell's unit vector: east, north, up. `tangents` are the horizon's, by sector from north."""
    sectors, position = len(tangents), lat / _PARALLELS_APART_DEG
    first = int(np.floor(position.min()))
    table, sunny = _tables(periods, sectors, first, int(np.floor(position.max())) + 2)
    sides, shares = bracket(position - first, len(table))
    rows = (_height_of(tangents) + 0.5).astype(np.int32) + _HEIGHTS * np.arange(sectors, dtype=np.int32)[:, None]
    halves = []
    for half in np.split(np.arange(sectors), 2):
        own = rows[half[sunny[half]]][:, None] + sides * (sectors * _HEIGHTS)
        weights = np.broadcast_to(shares, own.shape).reshape(-1, len(lat))
        sums = weighted_rows(table.reshape(-1, table.shape[-1]), own.reshape(-1, len(lat)), weights)
        halves.append(sums.reshape(4, len(periods), -1))
    level = weighted_rows(table[:, :, 0].sum(axis=1).reshape(len(table), 4, -1)[:, 2], sides, shares)
    per_level = 1 / np.where(level > 0, level, np.inf)
    morning, afternoon = (np.einsum("ijk,ik->jk", half[:3], normal).clip(min=0) * per_level for half in halves)
    return Sunlight(morning, afternoon, halves[0][3] + halves[1][3], level == 0)


def _height_of(tangent: FloatArray) -> FloatArray:
    """The tables' scale of heights, which is nearly that of the angle and needs no arc tangent."""
    return (_HEIGHTS - 1) * tangent / (1 + tangent)


@lru_cache(2)
def _tables(periods: Periods, sectors: int, first: int, after: int) -> tuple[FloatArray, np.ndarray]:
    """Those of several parallels, and the sectors that the sun enters at any of them."""
    tables = np.array([_table(periods, sectors, parallel) for parallel in range(first, after)])
    return tables, tables[:, :, 0].max(axis=(0, 2)) > 0


@lru_cache(24)
def _table(periods: Periods, sectors: int, parallel: int) -> FloatArray:
    """By sector and height: the beam's three components and the hours, each for every period."""
    table = np.empty((sectors, _HEIGHTS, 4, len(periods)), dtype=np.float32)
    for number, days in enumerate(np.arange(*period) for period in periods):
        lat, steps = np.clip(parallel * _PARALLELS_APART_DEG, -90, 90), _STEPS_A_PERIOD // len(days) // 2 * 2
        course = Course.of(lat, days, steps)
        hours = np.broadcast_to(course.step_h / len(days), course.up.shape)
        beam = hours * course.normal_wm2 * beam_shape(course)
        height = _height_of(course.up / np.maximum(np.hypot(course.east, course.north), 1e-9))
        place = (course.azimuth_deg * sectors / 360).astype(int) % sectors * _HEIGHTS + height.astype(int)
        for row, amount in enumerate((beam * course.east, beam * course.north, beam * course.up, hours)):
            sums = np.bincount(place.ravel(), amount.ravel(), sectors * _HEIGHTS).reshape(sectors, _HEIGHTS)
            table[..., row, number] = sums[:, ::-1].cumsum(axis=1)[:, ::-1]
    return table.reshape(sectors, _HEIGHTS, -1)
