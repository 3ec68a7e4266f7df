"""Interpolation in tables with many columns, for many cells at once."""

import numpy as np

from geosolar.arrays import FloatArray, IntArray


def weighted_rows(table: FloatArray, rows: IntArray, weights: FloatArray) -> FloatArray:
    """For each column of `rows` and `weights`, a column with the weighted sum of those rows of the table."""
    from scipy.sparse import csr_array

    terms, cells = rows.shape
    starts = np.arange(cells + 1, dtype=np.int32) * terms
    chosen = csr_array((weights.T.ravel(), rows.T.ravel(), starts), shape=(cells, len(table)))
    return np.ascontiguousarray((chosen @ table).T)


def bracket(position: FloatArray, nodes: int) -> tuple[IntArray, FloatArray]:
    """For positions counted in nodes: two rows with the nodes on both sides, and two with their weights."""
    before = np.floor(position).clip(0, nodes - 2)
    share = (position - before).clip(0, 1).astype(np.float32)
    return np.array([before, before + 1], dtype=np.int32), np.array([1 - share, share])


def multilinear(table: FloatArray, *positions: FloatArray) -> FloatArray:
    """A row for each entry on the table's last axis. Its other axes are those of the `positions`, counted in nodes."""
    rows: IntArray = np.zeros((1, 1), dtype=np.int32)
    weights: FloatArray = np.ones((1, 1), dtype=np.float32)
    for position, nodes in zip(positions, table.shape, strict=False):
        sides, shares = bracket(position, nodes)
        rows = (rows[:, None] * nodes + sides).reshape(-1, len(position))
        weights = (weights[:, None] * shares).reshape(-1, len(position))
    return weighted_rows(table.reshape(-1, table.shape[-1]), rows, weights)
