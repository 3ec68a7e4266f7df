"""Smooth fields over a rectangle of cells, as polynomials through a few Chebyshev nodes in each direction."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from geosolar.arrays import BoolArray, FloatArray

_COUNT = 12
NODES = -np.cos(np.pi * (np.arange(_COUNT) + 0.5) / _COUNT)
"""In coordinates that run from −1 at the first cell's centre to 1 at the last one's."""


def _polynomials(at: FloatArray) -> FloatArray:
    return np.cos(np.arccos(at.clip(-1, 1))[..., None] * np.arange(_COUNT))


_TO_COEFFICIENTS = _polynomials(NODES).T * np.r_[1, np.full(_COUNT - 1, 2)][:, None] / _COUNT  # they are orthogonal
_IS_HIGHEST = np.maximum.outer(np.arange(_COUNT), np.arange(_COUNT)).ravel() >= _COUNT - 2
_TO_HIGHEST = np.kron(_TO_COEFFICIENTS, _TO_COEFFICIENTS)[_IS_HIGHEST].T.copy()


@dataclass(frozen=True, eq=False)
class Lattice:
    """A rectangle of a grid's cells, with the `xyz` of its `nodes` by axis, row and column."""

    nodes: FloatArray
    inside: BoolArray

    def blocks(self, parts: int) -> tuple[list[tuple[slice, slice]], FloatArray]:
        """Each side cut into `parts`: the blocks with a cell inside, and `xyz` by axis, block and node."""
        (rows, down), (columns, across) = (_cut(length, parts) for length in self.inside.shape)
        xyz = (down[:, None] @ self.nodes[:, None, None] @ across.swapaxes(1, 2)).reshape(3, -1, _COUNT**2)
        windows = [(row, column) for row in rows for column in columns]
        used = [number for number, window in enumerate(windows) if self.inside[window].any()]
        return [windows[number] for number in used], xyz[:, used]

    def of_inside(self, fields: FloatArray) -> FloatArray:
        """From fields by row and column, those of the inside cells."""
        flat = fields.reshape(*fields.shape[:-2], -1)
        return flat if self.inside.all() else flat.compress(self.inside.ravel(), axis=-1)


def interpolate(at_nodes: FloatArray, shape: tuple[int, ...]) -> FloatArray:
    """Fields with their nodes on the last axis, by field, row and column, in their own precision."""
    down, across = (_weights(length, at_nodes.dtype) for length in shape)
    rows = down @ at_nodes.reshape(-1, _COUNT, _COUNT)
    return (rows.reshape(-1, _COUNT) @ across.T).reshape(-1, *shape)


def interpolate_products(
    at_nodes: FloatArray, factors: FloatArray, slopes: FloatArray, terms: FloatArray, out: FloatArray
) -> None:
    """For each field of `out`: the sum of interpolated fields times `factors`, and of `slopes` times `terms`.

    `at_nodes` is by field, factor and node, and `slopes` by field and term; the others are by row and column.
    All fields share the products of a factor with the weights of the nodes, so a row is one matrix product.
    """
    (fields, height, width), split = out.shape, len(factors) * _COUNT
    left = np.empty((height, fields, split + len(terms)), out.dtype)
    by_node_row = at_nodes.astype(out.dtype).reshape(-1, _COUNT, _COUNT).swapaxes(0, 1).reshape(_COUNT, -1)
    left[..., :split], left[..., split:] = (
        (_weights(height, out.dtype) @ by_node_row).reshape(height, fields, -1),
        slopes,
    )
    right = np.empty((split + len(terms), height, width), out.dtype)
    across = np.tile(_weights(width, out.dtype).T, height).reshape(_COUNT, height, width)
    np.multiply(factors[:, None], across, out=right[:split].reshape(-1, _COUNT, height, width))
    right[split:] = terms
    np.matmul(left, right.swapaxes(0, 1), out=out.swapaxes(0, 1))


def interpolation_errors(at_nodes: FloatArray) -> FloatArray:
    """For each field, half the sum of its terms of the two highest degrees.

    `interpolate` errs by at most twice the terms that it lacks. That is less, wherever each degree is below 0.44 of
    the one before.
    """
    return np.abs(at_nodes.reshape(-1, _COUNT**2) @ _TO_HIGHEST).sum(axis=1).reshape(at_nodes.shape[:-1]) / 2


@cache
def _weights(length: int, dtype: np.dtype) -> FloatArray:
    return (_polynomials(np.linspace(-1, 1, length)) @ _TO_COEFFICIENTS).astype(dtype)


@cache
def _cut(length: int, parts: int) -> tuple[list[slice], FloatArray]:
    """Equally long parts, of which the last may overlap; and the weights from the whole's nodes to each part's."""
    size = min(max(-(-length // parts), 2 * _COUNT), length)
    starts = np.minimum(np.arange(0, length, size), length - size)
    cells = starts[:, None] + (NODES + 1) / 2 * (size - 1)
    weights = _polynomials(2 * cells / max(length - 1, 1) - 1) @ _TO_COEFFICIENTS
    return [slice(start, start + size) for start in starts.tolist()], weights
