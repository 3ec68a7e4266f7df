"""The horizon of every cell, at a cost in proportion to the cells.

Near ground is searched cell by cell, and far ground on ever coarser copies of the DEM. Each copy tells the next finer
one which obstacle its cells see. A cell's result depends on no tile, so tiles have no seams.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from geosolar.arrays import FloatArray, IntArray
from geosolar.terrain.ground import EARTH_DIAMETER_M, FARTHEST_M, Terrain, cell_metres

_REACH = 24
"""How many of its own cells are searched on each copy."""
_RIM = _REACH + 1
_ROWS_AT_ONCE = 256

Span = tuple[int, int]


@dataclass(frozen=True, eq=False)
class Pyramid:
    """The DEM, and copies with cells 2, 4, 8... times as wide. Where it has no height, `floor_m` shades nothing."""

    levels: tuple[FloatArray, ...]
    floor_m: float

    @classmethod
    def of(cls, terrain: Terrain) -> Self:
        farthest = min(max(terrain.heights.shape), FARTHEST_M / cell_metres(terrain.grid).min())
        levels = [terrain.heights]
        while _REACH * 2 ** (len(levels) - 1) < farthest:
            starts = range(0, len(levels[-1]), _ROWS_AT_ONCE)
            levels.append(np.vstack([_halved(levels[-1], start) for start in starts]))
        return cls(tuple(levels), float(np.nanmin(terrain.heights)))

    def around(self, block: IntArray) -> "Surroundings":
        """`block` has the spans of its rows and of its columns."""
        windows, spans = [], block
        for level in self.levels:
            windows.append(np.nan_to_num(cut(level, *(spans + np.array([-_RIM, _RIM]))), nan=self.floor_m))
            spans = _coarser(spans)
        return Surroundings(tuple(windows), block)


@dataclass(frozen=True, eq=False)
class Surroundings:
    """All that the horizons of a block of cells depend on: a window of each level. `spans` are its rows and columns."""

    windows: tuple[FloatArray, ...]
    spans: IntArray

    def steepest_rise(self, step: FloatArray, step_m: float) -> FloatArray:
        """For each cell, the horizon as metres of rise in one `step`, which is in rows and columns and at most 1."""
        window, (height, nearness) = self.windows[0], self._obstacle(1, self.spans, step, step_m)
        best = np.zeros((len(height), window.shape[1]), dtype=np.float32)
        for rise in _rises(window, step, step_m, np.arange(1, _REACH + 1), 1, range(_REACH)):
            np.maximum(best, rise[0], out=best)
        return np.maximum(best[:, : -2 * _RIM], height - _inner(window) * nearness)

    def _obstacle(self, level: int, finer: IntArray, step: FloatArray, step_m: float) -> FloatArray:
        """For the cells of the finer level, the height and 1 over the steps to the far ground that stands highest.

        Both are divided by the steps, so that the rise from any height z is the first less z times the second.
        """
        if level == len(self.windows):
            return np.zeros((2, *np.diff(finer).ravel()), dtype=np.float32)
        spans, window = _coarser(finer), self.windows[level]
        own, farther = _inner(window), self._obstacle(level + 1, spans, step, step_m)
        counts = np.arange(_REACH // 2 - 1, _REACH + 1)
        (rises,) = _rises(window, step, step_m, counts, 2**level, [slice(None)])
        best = rises.max(axis=0)
        nearness = np.multiply(rises == best, (1 / counts / 2**level).astype(np.float32)[:, None, None], out=rises)
        best, nearness = best[:, : -2 * _RIM], nearness.max(axis=0)[:, : -2 * _RIM]
        found = np.where(best > farther[0] - own * farther[1], [best + own * nearness, nearness], farther)
        (top, bottom), (left, right) = finer - (2 * spans[:, :1] + 1)
        return _doubled(_doubled(found.swapaxes(1, 2)).swapaxes(1, 2))[:, top:bottom, left:right]


def cut(cells: FloatArray, rows: Span | IntArray, columns: Span | IntArray) -> FloatArray:
    """With NaN beyond the edges."""
    window = np.full((rows[1] - rows[0], columns[1] - columns[0]), np.nan, dtype=np.float32)
    known = cells[max(rows[0], 0) : max(rows[1], 0), max(columns[0], 0) : max(columns[1], 0)]
    top, left = max(-rows[0], 0), max(-columns[0], 0)
    window[top : top + known.shape[0], left : left + known.shape[1]] = known
    return window


def _inner(window: FloatArray) -> FloatArray:
    return np.ascontiguousarray(window[_RIM:-_RIM, _RIM:-_RIM])


def _coarser(spans: IntArray) -> IntArray:
    """The cells of the next level whose centres enclose these."""
    return (spans + np.array([-1, 4])) // 2


def _rises(
    window: FloatArray, step: FloatArray, step_m: float, counts: IntArray, size: int, batches: Iterable[int | slice]
) -> Iterator[FloatArray]:
    """By count of steps over cells of `size`, the rise to the ground there in one step of the DEM's own cells.

    The window is taken as one long row, which is twice as fast; so the rims between the inner rows come along.
    Large windows are quickest in `batches` of one count, and small ones in one batch.
    """
    cells, strides, across = window.ravel(), np.array([window.shape[1], 1]), np.abs(step).argmin()
    shape, slopes = (len(window) - 2 * _RIM, window.shape[1]), np.zeros_like(cells)
    np.subtract(cells[strides[across] :], cells[: -strides[across]], out=slopes[: -strides[across]])
    cells, slopes = (sliding_window_view(each, shape[0] * shape[1]) for each in (cells, slopes))
    shares, whole = np.modf((step[:, None] * counts + _RIM).round(6))
    starts, steps, own = (strides @ whole).astype(int), counts * size, cells[_RIM * strides.sum()]
    terms = np.array([shares[across], (steps * step_m) ** 2 / EARTH_DIAMETER_M, 1 / steps], dtype=np.float32)
    for batch in batches:
        share, curvature, per_step = terms[:, batch, None]
        rise = slopes[starts[batch]] * share
        rise += cells[starts[batch]]
        rise -= own
        rise -= curvature
        rise *= per_step
        yield rise.reshape(-1, *shape)


def _doubled(values: FloatArray) -> FloatArray:
    """Linear along the second axis, at the centres of the finer cells that lie between those of the given ones."""
    quarter = np.diff(values, axis=1) / 4
    halves = np.stack([values[:, :-1] + quarter, values[:, 1:] - quarter], axis=2)
    return halves.reshape(len(values), -1, values.shape[2])


def _halved(heights: FloatArray, start: int) -> FloatArray:
    """Some rows with cells twice as wide. A mean would lower ridges and a maximum raise slopes, so each cell is the
    highest of four once their common slope is taken out.
    """
    rows, columns = -(-min(_ROWS_AT_ONCE, len(heights) - start) // 2), -(-heights.shape[1] // 2)
    window = cut(heights, (start - 2, start + 2 * rows + 2), (-2, 2 * columns + 2))
    quarters = np.array([window[down::2, right::2] for down in (0, 1) for right in (0, 1)])
    means = quarters.mean(axis=0)

    def gentler(cells: FloatArray) -> FloatArray:
        steps = np.nan_to_num(np.diff(cells[:, 1:-1], axis=0))
        return np.minimum(steps[:-1], steps[1:]).clip(min=0) + np.maximum(steps[:-1], steps[1:]).clip(max=0)

    down, right = gentler(means) / 4, gentler(means.T).T / 4
    levelled = quarters[:, 1:-1, 1:-1] + np.array([down + right, down - right, right - down, -down - right])
    return np.fmin(np.fmax.reduce(levelled), np.fmax.reduce(quarters[:, 1:-1, 1:-1]))
