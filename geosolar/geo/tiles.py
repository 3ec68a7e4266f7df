"""A grid in tiles: which cells are inside the region, and where they are."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from rasterio.features import rasterize
from rasterio.transform import Affine

from geosolar.arrays import BoolArray, FloatArray
from geosolar.geo.grid import Grid
from geosolar.geo.lattice import NODES, Lattice, interpolate
from geosolar.geo.places import Places, earth_centred

TILE_SIZE = 256
_CHECKS = np.linspace(-1, 1, 7)
_TOLERANCE_KM = 1e-5


@dataclass(frozen=True, eq=False)
class Tile:
    """A block of the grid from its first `row` and `column`; `inside` marks the cells of the region."""

    row: int
    column: int
    inside: BoolArray

    @property
    def window(self) -> tuple[tuple[int, int], tuple[int, int]]:
        """The spans of rows and of columns, as rasterio takes them."""
        height, width = self.inside.shape
        return (self.row, self.row + height), (self.column, self.column + width)

    @property
    def cells(self) -> int:
        return int(np.count_nonzero(self.inside))

    def as_blocks(self, values: FloatArray) -> FloatArray:
        """Values of the inside cells (last axis) as float32 blocks, NaN outside."""
        if values.shape[-1] == self.inside.size:
            return values.astype(np.float32, copy=False).reshape(*values.shape[:-1], *self.inside.shape)
        block = np.full((*values.shape[:-1], *self.inside.shape), np.nan, dtype=np.float32)
        block[..., self.inside] = values
        return block


def tile_count(grid: Grid, size: int = TILE_SIZE) -> int:
    return -(-grid.height // size) * -(-grid.width // size)


def tiles_of(grid: Grid, outline: shapely.Geometry, size: int = TILE_SIZE) -> Iterator[Tile]:
    """Every tile, row by row. A cell is inside if its centre is inside `outline`, given in the grid's CRS."""
    shapely.prepare(outline)
    for row in range(0, grid.height, size):
        for column in range(0, grid.width, size):
            shape = min(size, grid.height - row), min(size, grid.width - column)
            west, north = grid.west + column * grid.cell_width, grid.north - row * grid.cell_height
            box = shapely.box(west, north - shape[0] * grid.cell_height, west + shape[1] * grid.cell_width, north)
            if outline.contains(box) or not outline.intersects(box):
                inside = np.full(shape, outline.contains(box))
            else:
                corner = Affine(grid.cell_width, 0, west, 0, -grid.cell_height, north)
                # A long coastline would otherwise be handed to GDAL whole, for every tile.
                near = shapely.clip_by_rect(outline, *box.buffer(grid.cell_width + grid.cell_height).bounds)
                inside = rasterize([near], shape, transform=corner, dtype="uint8").astype(bool)
            yield Tile(row, column, inside)


def tiles_inside(grid: Grid, outline: shapely.Geometry) -> Iterator[Tile]:
    """The tiles with a cell inside the outline; the others cost neither time nor disk."""
    return (tile for tile in tiles_of(grid, outline) if tile.inside.any())


def cells_inside(grid: Grid, outline: shapely.Geometry) -> int:
    return sum(tile.cells for tile in tiles_of(grid, outline))


def cell_positions(grid: Grid, tile: Tile) -> FloatArray:
    """Earth-centred `xyz` of the centres of the tile's inside cells."""
    return cell_places(grid, tile).xyz


def cell_places(grid: Grid, tile: Tile) -> Places:
    """The centres of the tile's inside cells, without elevation.

    Projecting each cell would take longer than kriging it. The positions are smooth across a tile, so they
    come from a polynomial through a few projected nodes wherever that is right to a centimetre.
    """
    height, width = tile.inside.shape

    def exact(down: FloatArray, across: FloatArray) -> FloatArray:
        """Positions at coordinates that run from −1 to 1 over the tile."""
        x = grid.x(tile.column + (across + 1) / 2 * (width - 1))
        y = grid.y(tile.row + (down + 1) / 2 * (height - 1))
        return earth_centred(*grid.degrees(*np.meshgrid(x, y)))

    with np.errstate(invalid="ignore"):  # beyond the edge of a projection the coordinates are infinite
        lattice = Lattice(exact(NODES, NODES), tile.inside)
        misfit = interpolate(lattice.nodes, (len(_CHECKS),) * 2) - exact(_CHECKS, _CHECKS)
        if is_smooth := np.abs(misfit).max() < _TOLERANCE_KM:
            xyz = interpolate(lattice.nodes, (height, width))
        else:
            xyz = exact(np.linspace(-1, 1, height), np.linspace(-1, 1, width))
    return Places(lattice.of_inside(xyz), np.broadcast_to(np.nan, tile.cells), lattice=lattice if is_smooth else None)
