"""GeoTIFF with a band for each time step; the standard errors go to a second file, `NAME_se.tif`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from geosolar.arrays import FloatArray
from geosolar.errors import InputError
from geosolar.export.cubes.cube import UNIT, Cube, CubeFormat, Write, rounded
from geosolar.export.tiff_layout import Band, Image, encoded, header, is_big, write_crs_beside
from geosolar.geo.grid import Grid
from geosolar.geo.tiles import TILE_SIZE, Tile, tile_count
from geosolar.runtime.outputs import check_new_file, with_sidecars
from geosolar.runtime.scratch import exchange, scratch_in
from geosolar.version import __version__

_MOST_BANDS = 65_535


def files(path: Path) -> tuple[Path, ...]:
    return path, path.with_stem(f"{path.stem}_se")


def check(path: Path, overwrite: bool) -> None:
    for each in files(path):
        check_new_file(each, overwrite)


def pack(block: FloatArray, grid: Grid) -> bytes:
    return encoded(rounded(block, _tile_shape(grid)))


@contextmanager
def create(path: Path, overwrite: bool, cube: Cube, drafts: Path) -> Iterator[Write]:
    if len(cube.steps) > _MOST_BANDS:
        raise InputError(f"{path}: a GeoTIFF holds {_MOST_BANDS:,} bands, not {len(cube.steps):,}. Write .nc or .zarr.")
    values, errors = drafts / "values.draft", drafts / "errors.draft"
    tiles, across = tile_count(cube.grid), -(-cube.grid.width // TILE_SIZE)
    with _raster(values, cube, cube.titles[0]) as of_values, _raster(errors, cube, cube.titles[1]) as of_errors:

        def write(variable: int, step: int, tile: Tile, chunk: bytes) -> None:
            number = step * tiles + tile.row // TILE_SIZE * across + tile.column // TILE_SIZE
            (of_values, of_errors)[variable](number, chunk)

        yield write
    check(path, overwrite)
    with scratch_in(path.parent, path) as fresh:
        for draft, each in zip((values, errors), files(path), strict=True):
            draft.rename(fresh / each.name)
            write_crs_beside(fresh / each.name, cube.grid)
        # New errors must never lie beside old values, nor old statistics or overviews beside either.
        earlier = with_sidecars([each.name for each in files(path)])
        exchange(fresh, path.parent, [name for name in earlier if overwrite and (path.parent / name).exists()])


def _tile_shape(grid: Grid) -> tuple[int, int]:
    """TIFF wants multiples of 16."""
    return min(-(-grid.height // 16) * 16, TILE_SIZE), min(-(-grid.width // 16) * 16, TILE_SIZE)


@contextmanager
def _raster(path: Path, cube: Cube, title: str) -> Iterator[Callable[[int, bytes], None]]:
    """Yield a function that stores a tile under its number. The header comes last, so no program opens half a file."""
    steps = zip(cube.dates.astype(str), cube.steps["days"], strict=True)
    bands = [Band(date, UNIT, {"date": date, "days": days}) for date, days in steps]
    tags = {"TIFFTAG_SOFTWARE": f"geosolar {__version__}", "TIFFTAG_IMAGEDESCRIPTION": title, **cube.attributes}
    image = Image.of(cube.grid, shape := _tile_shape(cube.grid), bands, tags)
    table = np.zeros((2, tile_count(cube.grid) * len(bands)), dtype=np.int64)
    big = is_big(4 * shape[0] * shape[1] * table.shape[1])
    with path.open("wb") as file:
        file.seek(len(header([image], [table], big)))

        def append(number: int, tile: bytes) -> None:
            table[:, number] = file.tell(), file.write(tile)

        yield append
        file.seek(0)
        file.write(header([image], [table], big))


FORMAT = CubeFormat(check, pack, create, files)
