"""GeoTIFF with a band for each time step; the standard errors go to a second file, `NAME_se.tif`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from rasterio.io import MemoryFile

from geosolar.arrays import FloatArray
from geosolar.errors import InputError
from geosolar.export.cubes.cube import UNIT, Cube, CubeFormat, Write, rounded
from geosolar.export.cubes.tiff_tiles import appending_tiles
from geosolar.export.deflate import deflate
from geosolar.export.geotiff import tiled_profile
from geosolar.geo.grid import Grid
from geosolar.geo.tiles import TILE_SIZE, Tile, tile_count
from geosolar.runtime.outputs import check_new_file
from geosolar.runtime.scratch import exchange, scratch_in
from geosolar.version import __version__

_MOST_BANDS = 65_535
_MOST_BYTES_OF_CLASSIC_TIFF = 4e9


def files(path: Path) -> tuple[Path, ...]:
    return path, path.with_stem(f"{path.stem}_se")


def check(path: Path, overwrite: bool) -> None:
    for each in files(path):
        check_new_file(each, overwrite)


def pack(block: FloatArray, grid: Grid) -> bytes:
    """TIFF's floating-point predictor: each row in four byte planes, the highest first, and then their differences."""
    height, width = shape = _tile_shape(grid)
    planes = rounded(block, shape).view(np.uint8).reshape(height, width, 4).transpose(0, 2, 1)[:, ::-1]
    rows = planes.reshape(height, -1)
    differences = rows.copy()
    differences[:, 1:] -= rows[:, :-1]
    return deflate(differences)


@contextmanager
def create(path: Path, overwrite: bool, cube: Cube, drafts: Path) -> Iterator[Write]:
    if len(cube.steps) > _MOST_BANDS:
        raise InputError(f"{path}: a GeoTIFF holds {_MOST_BANDS:,} bands, not {len(cube.steps):,}. Write .nc or .zarr.")
    values, errors = drafts / "values.draft", drafts / "errors.draft"
    tiles, across = tile_count(cube.grid), -(-cube.grid.width // TILE_SIZE)
    with (
        appending_tiles(values, _empty_raster(cube, cube.titles[0])) as of_values,
        appending_tiles(errors, _empty_raster(cube, cube.titles[1])) as of_errors,
    ):

        def write(variable: int, step: int, tile: Tile, chunk: bytes) -> None:
            number = step * tiles + tile.row // TILE_SIZE * across + tile.column // TILE_SIZE
            (of_values, of_errors)[variable](number, chunk)

        yield write
    check(path, overwrite)
    with scratch_in(path.parent, path) as fresh:
        for draft, each in zip((values, errors), files(path), strict=True):
            draft.rename(fresh / each.name)
        # New errors must never lie beside old values, nor old statistics or overviews beside either.
        earlier = [Path(f"{each}{end}") for each in files(path) for end in ("", ".aux.xml", ".ovr")]
        exchange(fresh, path.parent, [each.name for each in earlier if overwrite and each.exists()])


def _tile_shape(grid: Grid) -> tuple[int, int]:
    """TIFF wants multiples of 16."""
    return min(-(-grid.height // 16) * 16, TILE_SIZE), min(-(-grid.width // 16) * 16, TILE_SIZE)


def _empty_raster(cube: Cube, title: str) -> bytes:
    height, width = _tile_shape(cube.grid)
    large = 4 * height * width * tile_count(cube.grid) * len(cube.steps) > _MOST_BYTES_OF_CLASSIC_TIFF
    layout = {"blockysize": height, "blockxsize": width, "interleave": "band", "bigtiff": "yes" if large else "no"}
    coding = {"compress": "deflate", "predictor": 3, "endianness": "little"}
    with MemoryFile() as memory:
        with memory.open(**tiled_profile(cube.grid, len(cube.steps)) | layout | coding) as raster:
            raster.descriptions, raster.units = tuple(cube.dates.astype(str)), (UNIT,) * raster.count
            raster.update_tags(TIFFTAG_SOFTWARE=f"geosolar {__version__}", TIFFTAG_IMAGEDESCRIPTION=title)
            raster.update_tags(**cube.attributes)
            for band, (date, days) in enumerate(zip(cube.dates, cube.steps["days"], strict=True), start=1):
                raster.update_tags(band, date=str(date), days=days)
        return memory.read()


FORMAT = CubeFormat(check, pack, create, files)
