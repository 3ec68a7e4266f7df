"""The header of a TIFF whose tiles are compressed already, with the fields that GDAL gives it.

GDAL itself compresses at half the speed, in the one thread that writes, and keeps quiet about a full disk.
"""

import struct
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from html import escape
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np
from rasterio.io import MemoryFile
from rasterio.transform import Affine

from geosolar.arrays import FloatArray, IntArray
from geosolar.export.deflate import deflate
from geosolar.geo.grid import Grid

_MOST_BYTES_OF_CLASSIC_TIFF = 4e9
_KIND_OF_IMAGE, _WIDTH, _HEIGHT, _TILE_OFFSETS, _TILE_SIZES = 254, 256, 257, 324, 325
_FIRST_PRIVATE_TAG, _NODATA = 32768, 42113
_LONG, _LONG8 = 4, 16
_BYTES_OF_TYPE = {1: 1, 2: 1, 3: 2, _LONG: 4, 5: 8, 12: 8, _LONG8: 8}


def encoded(tile: FloatArray) -> bytes:
    """TIFF's floating-point predictor: each row in four byte planes, the highest first, and then their differences."""
    (height, width), bits = tile.shape, np.asarray(tile, np.float32).view(np.uint32)
    planes, differences = np.empty((height, 4, width), np.uint8), np.empty(4 * tile.size, np.uint8)
    for number in range(4):
        np.right_shift(bits, 24 - 8 * number, out=planes[:, number], casting="unsafe")
    np.subtract(planes.ravel()[1:], planes.ravel()[:-1], out=differences[1:])
    differences[:: 4 * width] = planes[:, 0, 0]
    return deflate(differences)


class Band(NamedTuple):
    name: str
    unit: str
    tags: Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Image:
    """A directory of a TIFF: the type and the bytes of each field, by its tag."""

    fields: dict[int, tuple[int, bytes]]

    @classmethod
    def of(cls, grid: Grid, tile_shape: tuple[int, int], bands: Sequence[Band], tags: Mapping[str, Any]) -> Self:
        """For `encoded` tiles, band after band, with NaN as nodata."""
        shape = {"width": grid.width, "height": grid.height, "count": len(bands), "dtype": "float32", "nodata": np.nan}
        tiles = {"tiled": True, "blockysize": tile_shape[0], "blockxsize": tile_shape[1], "interleave": "band"}
        coding = {"compress": "deflate", "predictor": 3, "endianness": "little", "bigtiff": "no", "sparse_ok": True}
        with MemoryFile() as memory:
            with memory.open(
                driver="GTiff", crs=grid.crs, transform=grid.transform, **shape | tiles | coding
            ) as raster:
                raster.descriptions, raster.units, of_bands = zip(*bands, strict=True)
                for number, own in enumerate([tags, *of_bands]):
                    raster.update_tags(number, **own)
            tiff = memory.read()
        (start,) = struct.unpack_from("<I", tiff, 4)
        (entries,) = struct.unpack_from("<H", tiff, start)
        fields = {}
        for at in range(start + 2, start + 2 + 12 * entries, 12):
            tag, kind, count, offset = struct.unpack_from("<HHII", tiff, at)
            size = count * _BYTES_OF_TYPE[kind]
            place = offset if size > 4 else at + 8
            fields[tag] = kind, tiff[place : place + size]
        return cls(fields)

    def overview(self, height: int, width: int) -> "Image":
        kept = {tag: field for tag, field in self.fields.items() if tag < _FIRST_PRIVATE_TAG or tag == _NODATA}
        own = {_KIND_OF_IMAGE: 1, _HEIGHT: height, _WIDTH: width}
        return Image(kept | {tag: (_LONG, struct.pack("<I", value)) for tag, value in own.items()})


def header(images: Sequence[Image], tiles: Sequence[IntArray], big: bool, note: bytes = b"") -> bytes:
    """All that comes before the tiles. For each image, `tiles` has their offsets in a first row, then their sizes.

    The length does not depend on those values. The `note` stands before the first directory.
    """
    start, tally, word, long = (b"II+\0\x08\0\0\0", "<Q", "Q", _LONG8) if big else (b"II*\0", "<H", "I", _LONG)
    pointer, entry = struct.Struct(f"<{word}"), struct.Struct(f"<HH{word}{struct.calcsize(f'<{word}')}s")
    note += bytes(len(note) % 2)
    lengths = [struct.calcsize(tally) + len(image.fields) * entry.size + pointer.size for image in images]
    *places, values_place = np.cumsum([len(start) + pointer.size + len(note), *lengths]).tolist()
    directories, values = bytearray(start + pointer.pack(places[0]) + note), bytearray()
    for image, tables, following in zip(images, tiles, [*places[1:], 0], strict=True):
        offsets, sizes = ((long, table.astype(f"<{word}").tobytes()) for table in tables)
        directories += struct.pack(tally, len(image.fields))
        for tag, (kind, content) in sorted((image.fields | {_TILE_OFFSETS: offsets, _TILE_SIZES: sizes}).items()):
            value = content
            if len(content) > pointer.size:
                value = pointer.pack(values_place + len(values))
                values += content + bytes(len(content) % 2)
            directories += entry.pack(tag, kind, len(content) // _BYTES_OF_TYPE[kind], value)
        directories += pointer.pack(following)
    return bytes(directories + values)


def is_big(tile_bytes: int) -> bool:
    return tile_bytes > _MOST_BYTES_OF_CLASSIC_TIFF


def write_crs_beside(path: Path, grid: Grid) -> None:
    """If GeoTIFF has no keys for the CRS, as for a rotated pole, GDAL finds it in this second file."""
    if wkt := _unstorable(grid.crs):
        Path(f"{path}.aux.xml").write_text(f"<PAMDataset><SRS>{escape(wkt)}</SRS></PAMDataset>", encoding="utf-8")


@lru_cache(1)
def _unstorable(crs: str) -> str | None:
    with MemoryFile() as memory:
        with memory.open("GTiff", 1, 1, 1, crs, Affine.translation(1, 1), "uint8") as raster:
            wkt = str(raster.crs.to_wkt())
        with MemoryFile(memory.read()) as alone, alone.open() as raster:
            return None if raster.crs else wkt
