"""The arithmetic that kriging spends its time in, cut into blocks that stay in the processor's cache."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import DTypeLike

from geosolar.arrays import FloatArray
from geosolar.geo.places import Places, chord_factors
from geosolar.kriging.variogram import Variogram

# Smaller blocks would fit the cache better, but threads then wait more for the interpreter.
_BLOCK_NUMBERS = 200_000
_FEWEST_PLACES = 256


def correlation_blocks(
    stations: Places, places: Places, variogram: Variogram, dtype: DTypeLike, by_differences: bool = False
) -> Iterator[tuple[slice, FloatArray]]:
    """The correlations, without nugget, between the stations (rows) and one slice of the places after another.

    Distances are always worked out in double precision. A block is valid only until the next is asked for.
    """
    if not len(places):
        return
    step = min(max(_FEWEST_PLACES, _BLOCK_NUMBERS // len(stations) // 64 * 64), len(places))
    left, right = chord_factors(stations.xyz, places.xyz, variogram.range_km)
    squares = np.empty((len(stations), step))
    block = squares if squares.dtype == dtype else np.empty(squares.shape, dtype)
    for start in range(0, len(places), step):
        # The last block overlaps the one before it, so that all have one shape.
        part = slice(min(start, len(places) - step), start + step)
        if by_differences:
            squares[:] = (((stations.xyz[:, :, None] - places.xyz[:, None, part]) / variogram.range_km) ** 2).sum(0)
        else:
            np.matmul(left, right[:, part], out=squares)
        if block is not squares:
            block[:] = squares
        yield part, variogram.correlate(np.abs(block, out=block))


@dataclass(frozen=True, eq=False)
class Triangle:
    """A lower triangular matrix in `panels` of rows that leave out most of its zeros, and some full `head` rows.

    The last panel, which is as wide as the matrix, carries the head rows too. `shift` is added to the product.
    """

    head: FloatArray
    panels: tuple[FloatArray, ...]
    shift: FloatArray | None

    @classmethod
    def of(cls, head: FloatArray, lower: FloatArray, factor: float, level: float) -> Self:
        """For products with `factor` times a block, plus `level`."""
        count, rows = len(lower), np.vstack([lower, head])
        height = 16 if 64 < count <= 160 else 64
        starts = range(0, max(count - height // 2, 1), height)
        panels = [rows[start : start + height, : start + height] for start in starts[:-1]] + [rows[starts[-1] :]]
        shift = level * rows.sum(axis=1, keepdims=True) if level else None
        return cls(head, tuple(panel * factor for panel in panels), shift)

    @property
    def dtype(self) -> np.dtype:
        return self.panels[0].dtype

    def astype(self, dtype: DTypeLike) -> "Triangle":
        shift = None if self.shift is None else self.shift.astype(dtype)
        return Triangle(self.head, tuple(panel.astype(dtype) for panel in self.panels), shift)

    def multiply(self, block: FloatArray, head: FloatArray, lengths: FloatArray) -> None:
        """Fill `head` with the head rows' product, and `lengths` with the triangle's squared column lengths."""
        product, row = np.empty((len(block) + len(head), block.shape[1]), block.dtype), 0
        for panel in self.panels:
            np.matmul(panel, block[: panel.shape[1]], out=product[row : row + len(panel)])
            row += len(panel)
        if self.shift is not None:
            product += self.shift
        head[:], lengths[:] = product[len(block) :], squared_lengths(product[: len(block)])


def squared_lengths(columns: FloatArray) -> FloatArray:
    return np.einsum("ij,ij->j", columns, columns)


def lower_inverse(lower: FloatArray) -> FloatArray:
    """Of a lower triangular matrix or a stack of them, by halves, at a sixth of the cost of a general inverse.

    SciPy has this, but takes too long to import.
    """
    if (size := lower.shape[-1]) <= 8 or lower.size <= 64 * 64:
        return np.tril(np.linalg.inv(lower))
    half, inverse = size // 2, np.zeros_like(lower)
    first = inverse[..., :half, :half] = lower_inverse(lower[..., :half, :half])
    second = inverse[..., half:, half:] = lower_inverse(lower[..., half:, half:])
    inverse[..., half:, :half] = -second @ (lower[..., half:, :half] @ first)
    return inverse
