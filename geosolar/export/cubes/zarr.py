"""Zarr under the CF conventions: version 2 with plain zlib, which is what every GDAL since 3.4 reads.

Such a store is a folder of JSON files and of chunks, which arrive compressed, so writing it takes no library.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from pyproj import CRS

from geosolar.arrays import FloatArray
from geosolar.errors import InputError
from geosolar.export.cubes.cf_conventions import SOURCE, Variable, global_attributes, variables
from geosolar.export.cubes.cube import VARIABLES, Cube, CubeFormat, Write, chunk_shape, rounded
from geosolar.export.deflate import deflate
from geosolar.geo.grid import Grid
from geosolar.geo.tiles import TILE_SIZE, Tile
from geosolar.runtime.json_text import to_json
from geosolar.runtime.outputs import check_new_folder, listed_in, new_folder


def check(path: Path, overwrite: bool) -> None:
    check_new_folder(path, overwrite, _own_files)
    if path.is_dir() and not _own_files(path) and any(".geosolar-" not in entry.name for entry in path.iterdir()):
        raise InputError(f"{path} holds files that geosolar did not write. Choose another name.")


def pack(block: FloatArray, grid: Grid) -> bytes:
    return deflate(rounded(block, chunk_shape(grid)))


@contextmanager
def create(path: Path, overwrite: bool, cube: Cube, drafts: Path) -> Iterator[Write]:
    described = variables(cube)
    for name, each in described.items():
        (drafts / name).mkdir()
        if each.values is not None:
            (drafts / name / ".".join("0" * max(each.values.ndim, 1))).write_bytes(each.values.tobytes())

    def write(variable: int, step: int, tile: Tile, chunk: bytes) -> None:
        key = f"{step}.{tile.row // TILE_SIZE}.{tile.column // TILE_SIZE}"
        (drafts / VARIABLES[variable] / key).write_bytes(chunk)

    yield write
    with new_folder(path, overwrite, _own_files) as folder:
        for name in described:
            (drafts / name).rename(folder / name)
        (folder / "pam.aux.xml").write_text(_crs_for_gdal(described["crs"].attributes["spatial_ref"]), encoding="utf-8")
        for name, document in _documents(cube, described).items():
            (folder / name).write_text(to_json(document), encoding="utf-8")


def _documents(cube: Cube, described: Mapping[str, Variable]) -> dict[str, Any]:
    documents: dict[str, Any] = {".zattrs": global_attributes(cube), ".zgroup": {"zarr_format": 2}}
    for name, each in described.items():
        documents[f"{name}/.zarray"] = _array(each, cube)
        documents[f"{name}/.zattrs"] = each.attributes | {"_ARRAY_DIMENSIONS": each.dimensions}
    return documents | {".zmetadata": {"zarr_consolidated_format": 1, "metadata": documents}}


def _crs_for_gdal(wkt: str) -> str:
    """GDAL 3.6 knows no `grid_mapping` in Zarr, and its own attribute `_CRS` is no text, so NetCDF would refuse it."""
    first = CRS(wkt).axis_info[0].name.lower()
    dimensions = "2,3" if "latitude" in first or "northing" in first else "3,2"
    system = f'<SRS dataAxisToSRSAxisMapping="{dimensions}">{escape(wkt)}</SRS>'
    return "<PAMDataset>" + "".join(f'<Array name="/{name}">{system}</Array>' for name in VARIABLES) + "</PAMDataset>\n"


def _array(variable: Variable, cube: Cube) -> dict[str, Any]:
    common, values = {"zarr_format": 2, "order": "C", "filters": None}, variable.values
    if values is not None:
        shape = {"shape": values.shape, "chunks": values.shape}
        return common | shape | {"dtype": values.dtype.str, "compressor": None, "fill_value": None}
    shape = {"shape": (len(cube.steps), cube.grid.height, cube.grid.width), "chunks": (1, *chunk_shape(cube.grid))}
    return common | shape | {"dtype": "<f4", "compressor": {"id": "zlib", "level": 1}, "fill_value": "NaN"}


def _own_files(folder: Path) -> list[str]:
    """The arrays that an earlier run wrote, but not those that the user has added to its store."""
    arrays = ("time", "time_bounds", "stations_measured", "stations_estimated", "x", "y", "lon", "lat", "crs")
    own = [".zattrs", ".zgroup", ".zmetadata", "pam.aux.xml", *arrays, *VARIABLES]
    return listed_in(folder / ".zattrs", lambda attributes: own if attributes["source"].startswith(SOURCE) else [])


FORMAT = CubeFormat(check, pack, create)
