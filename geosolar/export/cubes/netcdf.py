"""NetCDF-4 under the CF conventions."""

import io
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5netcdf
import h5py
import numpy as np

from geosolar.arrays import FloatArray
from geosolar.export.cubes.cf_conventions import global_attributes, variables
from geosolar.export.cubes.cube import VARIABLES, Cube, CubeFormat, Write, chunk_shape, rounded
from geosolar.export.deflate import deflate
from geosolar.geo.grid import Grid
from geosolar.geo.tiles import Tile
from geosolar.runtime.outputs import check_new_file, new_file


class _Stream(io.FileIO):
    """A file that keeps a write's error for `check`, since HDF5 can crash after one. Any name works on Windows."""

    error: OSError | None = None

    def write(self, content: Any) -> int:
        rest = memoryview(content)
        with self._deferred():
            while rest:
                rest = rest[super().write(rest) :]
        return len(content)

    def truncate(self, size: int | None = None) -> int:
        with self._deferred():
            super().truncate(size)
        return size or 0

    def check(self) -> None:
        if self.error:
            raise self.error

    @contextmanager
    def _deferred(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.error = error


def pack(block: FloatArray, grid: Grid) -> bytes:
    """HDF5's shuffle filter, which sorts the bytes into four planes, and then its deflate filter."""
    bits = rounded(block, chunk_shape(grid)).view("<u4")
    planes = np.empty((4, *bits.shape), dtype=np.uint8)
    for number, plane in enumerate(planes):
        np.right_shift(bits, 8 * number, out=plane, casting="unsafe")
    return deflate(planes)


@contextmanager
def create(path: Path, overwrite: bool, cube: Cube, drafts: Path) -> Iterator[Write]:
    draft = drafts / "cube.draft"
    described = io.BytesIO()
    with h5netcdf.File(described, "w") as file:
        _describe(file, cube)
    draft.write_bytes(described.getbuffer())
    with _Stream(draft, "r+") as stream, h5py.File(stream, "r+") as file:
        arrays = [file[name].id for name in VARIABLES]

        def write(variable: int, step: int, tile: Tile, chunk: bytes) -> None:
            arrays[variable].write_direct_chunk((step, tile.row, tile.column), chunk)
            stream.check()

        yield write
    stream.check()
    with new_file(path, overwrite) as finished:
        draft.replace(finished)


def _describe(file: h5netcdf.File, cube: Cube) -> None:
    described = variables(cube)
    _set_attributes(file, global_attributes(cube))
    file.dimensions = {
        dimension: size
        for each in described.values()
        if each.values is not None
        for dimension, size in zip(each.dimensions, each.values.shape, strict=True)
    }
    coding = {"chunks": (1, *chunk_shape(cube.grid)), "shuffle": True, "compression": "gzip", "compression_opts": 1}
    for name, each in described.items():
        if each.values is None:
            variable = file.create_variable(name, each.dimensions, "<f4", fillvalue=np.float32("nan"), **coding)
        else:
            variable = file.create_variable(name, each.dimensions, data=each.values)
        _set_attributes(variable, each.attributes)


def _set_attributes(owner: Any, attributes: Mapping[str, Any]) -> None:
    """Text is stored as characters, since QGIS and many models cannot read NetCDF's newer strings."""
    for name, value in attributes.items():
        owner.attrs[name] = np.bytes_(value.encode()) if isinstance(value, str) else value


FORMAT = CubeFormat(check_new_file, pack, create)
