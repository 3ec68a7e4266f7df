"""The correlations in a block of a fine grid's cells, split into a smooth part and that of a few near stations.

A station's correlation has a cusp at the station, and is smooth elsewhere. So a kriging system is solved only at a
block's 144 nodes, with the correlations of the near stations held constant, and interpolated. What these vary by is
then added in every cell: the value is linear in it, and the variance quadratic.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from geosolar.arrays import BoolArray, FloatArray, IntArray
from geosolar.geo.lattice import NODES, Lattice, interpolate, interpolate_products, interpolation_errors
from geosolar.geo.places import Places, chord_factors, squared_chords
from geosolar.kriging.variogram import Variogram

TOLERANCE_OF_VALUE, TOLERANCE_OF_ERROR = 1e-5, 1e-3
"""A value may move by this share of the largest station value, and a standard error by this share of itself."""

_ROUNDING = 2e-7  # of a few steps in single precision
_OF_GAUSSIAN = 5  # its steep flank takes more terms than `interpolation_errors` expects
_FEWEST_TO_SHARE = 6
_PARTS = (1, 2, 4, 8)
_NEAR = 1.5  # times the distance from a block's centre to its corners


@dataclass(frozen=True)
class Costs:
    """Rough times in nanoseconds, to choose the quickest way. `near` is for one near station in one cell."""

    exact_cell: float
    node: float
    cell: float
    near: float
    block: float = 100_000


@dataclass(frozen=True, eq=False)
class Block:
    """`smooth` has the correlations by station and node, and `rough` what the `near` stations add to them, by cell.

    `sizes` is the most that each of these adds or takes away.
    """

    window: tuple[slice, slice]
    smooth: FloatArray
    near: IntArray
    rough: FloatArray
    sizes: FloatArray

    def linear(self, at_nodes: FloatArray, slopes: FloatArray, out: FloatArray) -> FloatArray:
        """Fill `out` with fields that change by `slopes`, by field and near station. Gives each field's error bound."""
        found = interpolate(at_nodes.astype(np.float32), out.shape[1:])
        np.add(found, self._times_rough(slopes), out=out)
        return interpolation_errors(at_nodes) + _ROUNDING * self._rounded(at_nodes, slopes)

    def quadratic(self, at_nodes: FloatArray, slopes: FloatArray, squares: FloatArray, out: FloatArray) -> FloatArray:
        """As `linear`, with `slopes` by node too, and a symmetric matrix of `squares` for each field."""
        both, rough = np.concatenate([at_nodes[:, None], slopes], axis=1), self.rough
        if len(out) < _FEWEST_TO_SHARE:
            found = interpolate(both.astype(np.float32), out.shape[1:]).reshape(len(out), -1, *out.shape[1:])
            found[:, 1:] += self._times_rough(squares)
            np.add(found[:, 0], np.einsum("fsij,sij->fij", found[:, 1:], rough), out=out)
        else:
            first, second = np.tri(len(rough), dtype=bool).nonzero()
            factors = np.concatenate([np.ones((1, *out.shape[1:]), np.float32), rough])
            of_pairs = squares[:, first, second] * (1 + (first != second))
            interpolate_products(both, factors, of_pairs, rough[first] * rough[second], out)
        errors = interpolation_errors(both)
        rounded = self._rounded(at_nodes, self._rounded(slopes, squares))
        return errors[:, 0] + errors[:, 1:] @ self.sizes + _ROUNDING * rounded

    def _times_rough(self, slopes: FloatArray) -> FloatArray:
        count, height, width = self.rough.shape
        flat = slopes.astype(np.float32).reshape(math.prod(slopes.shape[:-1]), count)
        return np.dot(flat, self.rough.reshape(count, height * width)).reshape(*slopes.shape[:-1], height, width)

    def _rounded(self, at_nodes: FloatArray, slopes: FloatArray) -> FloatArray:
        """The size of the numbers that were rounded. Those errors are independent, and so add as squares."""
        return np.abs(at_nodes).max(axis=-1) + np.sqrt(slopes**2 @ (1 + self.sizes) ** 2)


@dataclass(frozen=True, eq=False)
class Blocks:
    """`near` is by block and station, and `nodes` by axis, block and node."""

    stations: Places
    variogram: Variogram
    lattice: Lattice
    windows: list[tuple[slice, slice]]
    nodes: FloatArray
    near: BoolArray

    @classmethod
    def quickest(cls, stations: Places, variogram: Variogram, places: Places, costs: Costs) -> Self | None:
        """None unless the places are cells of a grid, and so dense that this is quicker than solving each."""
        best, least = None, 0.8 * costs.exact_cell * len(places)
        for parts in _PARTS if places.lattice else ():
            assert places.lattice is not None
            if parts**2 * (costs.block + costs.node * NODES.size**2) * len(places) / places.lattice.inside.size > least:
                break
            blocks = cls._of(stations, variogram, places.lattice, parts)
            cells, count = places.lattice.inside[blocks.windows[0]].size, len(blocks.windows)
            near = blocks.near.sum(axis=1)
            of_block = costs.block + costs.node * blocks.nodes.shape[2] + costs.cell * cells
            if (time := count * of_block + costs.near * cells * near @ (1 + near / 60)) < least:
                best, least = blocks, time
            elif best:
                break
        return best

    @classmethod
    def _of(cls, stations: Places, variogram: Variogram, lattice: Lattice, parts: int) -> Self:
        windows, nodes = lattice.blocks(parts)
        centres = nodes.mean(axis=2)
        radius = np.sqrt(((nodes - centres[..., None]) ** 2).sum(axis=0).max(axis=1, keepdims=True))
        distance = np.sqrt(squared_chords(centres, stations.xyz))
        near = distance < _NEAR * radius
        if variogram.model == "spherical":  # it has a kink at its range too
            near |= np.abs(distance - variogram.range_km) < 1.1 * radius
        return cls(stations, variogram, lattice, windows, nodes, near)

    def doubtful(self, value_errors: FloatArray, variance_errors: FloatArray, variance: FloatArray) -> IntArray:
        """The cells that may be beyond the tolerances, and are to be solved.

        The errors have a row for each block; those of the values are shares of the largest station value.
        `variance` is by field and inside cell.
        """
        caution = _OF_GAUSSIAN if self.variogram.model == "gaussian" else 1
        least = caution * variance_errors / (2 * TOLERANCE_OF_ERROR)
        least[(caution * value_errors > TOLERANCE_OF_VALUE).any(axis=1)] = np.inf
        if not (np.fmin.reduce(variance, axis=1) < least.max(axis=0)).any():
            return np.zeros(0, dtype=np.intp)
        by_cell = np.zeros((len(variance), *self.lattice.inside.shape), dtype=np.float32)
        for (rows, columns), of_block in zip(self.windows, least, strict=True):
            by_cell[:, rows, columns] = of_block[:, None, None]
        return np.flatnonzero((variance < self.lattice.of_inside(by_cell)).any(axis=0))

    def __iter__(self) -> Iterator[Block]:
        left, right = chord_factors(self.stations.xyz, self.nodes.reshape(3, -1), self.variogram.range_km)
        rights = right.reshape(len(right), len(self.windows), -1).swapaxes(0, 1)
        for window, of_nodes, is_near in zip(self.windows, rights, self.near, strict=True):
            squares, near = left @ of_nodes, is_near.nonzero()[0]
            # A squared distance is smooth even at its station.
            rough = interpolate(squares[near], tuple(side.stop - side.start for side in window)).astype(np.float32)
            self.variogram.correlate(np.abs(rough, out=rough))
            smooth = self.variogram.correlate(np.abs(squares, out=squares))
            usual = smooth[near].mean(axis=1, keepdims=True).astype(np.float32)
            smooth[near] = usual
            rough -= usual[..., None]
            yield Block(window, smooth, near, rough, np.maximum(rough.max(axis=(1, 2)), -rough.min(axis=(1, 2))))
