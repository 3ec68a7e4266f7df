"""Symmetric matrices in half the memory: the rows of the lower triangle, one after another, on the last axis."""

import math
from functools import cache

import numpy as np

from geosolar.arrays import FloatArray, IntArray


@cache
def _lower(size: int) -> IntArray:
    return np.flatnonzero(np.tri(size))


@cache
def unpacking(size: int) -> IntArray:
    """For each row and column, its place in the packed matrix."""
    numbers = np.arange(size)
    larger = np.maximum.outer(numbers, numbers)
    return larger * (larger + 1) // 2 + np.minimum.outer(numbers, numbers)


def packed(matrices: FloatArray) -> FloatArray:
    return matrices.reshape(*matrices.shape[:-2], -1).take(_lower(matrices.shape[-1]), axis=-1)


def unpacked(triangle: FloatArray) -> FloatArray:
    return triangle.take(unpacking(math.isqrt(2 * len(triangle))))


def quadratic_forms(triangles: FloatArray, vectors: FloatArray) -> FloatArray:
    """xᵀAx for each matrix, with one vector for all or a row for each."""
    pairs = packed(vectors[..., None] * vectors[..., None, :] * (2 - np.eye(vectors.shape[-1])))
    return np.einsum("...i,...i->...", triangles, pairs)
