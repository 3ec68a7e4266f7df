"""The cells of a satellite's grid around some places: which to read, and how to interpolate between them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from geosolar.arrays import FloatArray, IntArray
from geosolar.readers.gis.satellite_files import Stack

_LONE_CELL_DEGREES = 1
_LEAST_WEIGHT = 0.01


@dataclass(frozen=True, eq=False)
class Neighbourhood:
    """The `rows` and `columns` of the cells that are needed, with their positions.

    `corners` and `weights` have four rows, and a column for each of the places that are `covered`.
    """

    rows: IntArray
    columns: IntArray
    lon: FloatArray
    lat: FloatArray
    covered: np.ndarray
    corners: IntArray
    weights: FloatArray

    @classmethod
    def of(cls, stack: Stack, lon: FloatArray, lat: FloatArray) -> Self:
        from pyproj import Transformer

        if stack.crs:
            to_grid = Transformer.from_crs("EPSG:4326", stack.crs, always_xy=True)
            x, y = to_grid.transform(lon, lat)
            column = _index(stack.x, x)
        else:
            column, y = _index_of_longitude(stack.x, lon), lat
        row = _index(stack.y, y)
        covered = ~np.isnan(row + column)
        row, column, width = row[covered], column[covered], len(stack.x)
        down, across = row % 1, column % 1
        rows = np.array([np.floor(row), np.ceil(row)], dtype=int)
        columns = np.array([np.floor(column), np.ceil(column)], dtype=int) % width
        cells, corners = np.unique((rows[:, None] * width + columns).ravel(), return_inverse=True)
        weights = (np.array([1 - down, down])[:, None] * [1 - across, across]).reshape(4, -1).astype(np.float32)
        x, y = stack.x[cells % width], stack.y[cells // width]
        x, y = to_grid.transform(x, y, direction="INVERSE") if stack.crs else (x, y)
        return cls(cells // width, cells % width, (x + 180) % 360 - 180, y, covered, corners.reshape(4, -1), weights)

    @classmethod
    def in_middle_of(cls, stack: Stack) -> Self:
        from pyproj import Transformer

        x, y = (axis[[len(axis) // 2]] for axis in (stack.x, stack.y))
        to_degrees = Transformer.from_crs(stack.crs or "EPSG:4326", "EPSG:4326", always_xy=True)
        return cls.of(stack, *to_degrees.transform(x, y))

    @property
    def window_size(self) -> int:
        return sum((rows.stop - rows.start) * (columns.stop - columns.start) for _, rows, columns in self._windows())

    def read(self, stack: Stack, steps: slice) -> FloatArray:
        """By step and cell."""
        values = np.empty((steps.stop - steps.start, len(self.rows)), dtype=np.float32)
        for cells, rows, columns in self._windows():
            block = stack.read(steps, rows, columns)
            values[:, cells] = block[:, self.rows[cells] - rows.start, self.columns[cells] - columns.start]
        return values

    def interpolate(self, values: FloatArray) -> FloatArray:
        """From rows by cell to rows by place: bilinear, among those of the four cells that have a value."""
        result = np.full((len(values), len(self.covered)), np.nan, dtype=np.float32)
        known, filled = ~np.isnan(values), np.nan_to_num(values).astype(np.float32)
        pairs = list(zip(self.corners, self.weights, strict=True))
        total = sum(filled.take(corner, axis=1) * weight for corner, weight in pairs)
        if not known.all():
            weights = sum(known.take(corner, axis=1) * weight for corner, weight in pairs)
            total = total / np.where(weights > _LEAST_WEIGHT, weights, np.nan)
        result[:, self.covered] = total
        return result

    def _windows(self) -> list[tuple[IntArray, slice, slice]]:
        """Two, where the places lie on both sides of a global grid's seam."""
        used = np.unique(self.columns)
        gaps = np.diff(used, prepend=used[0])
        east = self.columns >= (used[gaps.argmax()] if gaps.max() > max(used[-1] / 2, 16) else 0)
        sides = (np.flatnonzero(east), np.flatnonzero(~east))
        return [(cells, _span(self.rows[cells]), _span(self.columns[cells])) for cells in sides if len(cells)]


def _span(indices: IntArray) -> slice:
    return slice(int(indices.min()), int(indices.max()) + 1)


def _index(centres: FloatArray, values: FloatArray) -> FloatArray:
    """The fractional index, along an axis in either order; NaN beyond its outer cells."""
    order = np.argsort(centres)
    rising = centres[order]
    half = np.diff(rising)[[0, -1]] / 2 if len(rising) > 1 else np.full(2, _LONE_CELL_DEGREES / 2)
    inside = (values >= rising[0] - half[0]) & (values <= rising[-1] + half[1])
    return np.where(inside, np.interp(values, rising, order), np.nan)


def _index_of_longitude(centres: FloatArray, lon: FloatArray) -> FloatArray:
    """On a global axis, the index after the last is that of the first cell again."""
    centres = np.unwrap(centres, period=360)
    step = centres[1] - centres[0] if len(centres) > 1 else _LONE_CELL_DEGREES
    if 360 - 1.5 * abs(step) < np.ptp(centres) < 360 - 0.5 * abs(step):
        centres = np.r_[centres, centres[0] + 360 * np.sign(step)]
        west = centres.min()
    else:
        west = centres.min() - abs(step) / 2
    return _index(centres, (lon - west) % 360 + west)
