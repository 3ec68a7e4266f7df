"""What the formats share: the description of a cube, and its chunks.

A chunk is one tile of one time step. It is compressed where it is computed, so the writer only stores it.
"""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from geosolar.arrays import FloatArray
from geosolar.geo.grid import Grid
from geosolar.geo.tiles import TILE_SIZE, Tile

VARIABLES = ("radiation_mj", "radiation_mj_se")
UNIT = "MJ m-2 day-1"
# Steps of 0.001 MJ/m² are far below any error. As a power of two they leave zero bits, which halves the file.
_STEPS_A_MJ = 1024

Pack = Callable[[FloatArray, Grid], bytes]
"""Compress the block of a tile into a chunk. It runs on the workers of a cluster, so it must pickle."""

Write = Callable[[int, int, Tile, bytes], None]
"""Store the chunk of a variable (0 or 1), a time step and a tile."""


@dataclass(frozen=True, eq=False)
class Cube:
    """`steps` has each time step's first `date`, its `days`, `stations_measured` and `stations_estimated`.

    `centres` are the y and x to store, where these must be another file's to the last bit.
    """

    grid: Grid
    steps: pd.DataFrame
    per: str
    attributes: Mapping[str, str]
    centres: tuple[FloatArray, FloatArray] | None = None

    @property
    def dates(self) -> np.ndarray:
        return self.steps["date"].to_numpy().astype("datetime64[D]")

    @property
    def titles(self) -> tuple[str, str]:
        title = "daily global radiation" + ("" if self.per == "day" else f", mean of the {self.per}")
        return title.capitalize(), f"Standard error of {title}"


@dataclass(frozen=True)
class CubeFormat:
    """`check` refuses an output before the work, and `create` makes its `files` appear whole or not at all.

    `create` takes the output, whether to overwrite it, the cube, and an empty folder on the same disk for drafts.
    """

    check: Callable[[Path, bool], object]
    pack: Pack
    create: Callable[[Path, bool, Cube, Path], AbstractContextManager[Write]]
    files: Callable[[Path], tuple[Path, ...]] = lambda path: (path,)


def chunk_shape(grid: Grid) -> tuple[int, int]:
    return min(grid.height, TILE_SIZE), min(grid.width, TILE_SIZE)


def rounded(block: FloatArray, shape: tuple[int, int]) -> FloatArray:
    """Little-endian float32, filled up to `shape` with NaN."""
    chunk = np.empty(shape, dtype="<f4") if block.shape == shape else np.full(shape, np.nan, dtype="<f4")
    own = chunk[: block.shape[0], : block.shape[1]]
    np.multiply(block, _STEPS_A_MJ, out=own)
    np.rint(own, out=own)
    own *= 1 / _STEPS_A_MJ
    return chunk
