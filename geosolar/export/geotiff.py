"""Cloud-Optimized GeoTIFFs, written tile by tile."""

import struct
from collections.abc import Collection, Mapping, Sequence
from itertools import product
from pathlib import Path

import numpy as np
import rasterio

from geosolar.arrays import FloatArray
from geosolar.export.tiff_layout import Band, Image, encoded, header, is_big, write_crs_beside
from geosolar.geo.grid import Grid
from geosolar.geo.tiles import TILE_SIZE, Tile
from geosolar.runtime import progress
from geosolar.runtime.cores import on_all_cores

_LARGEST_WITHOUT_OVERVIEW, _HALF = 512, TILE_SIZE // 2
# By this note GDAL knows a cloud-optimized file, in which each tile stands between its size and its last four bytes.
_LAYOUT = (
    b"LAYOUT=IFDS_BEFORE_DATA\nBLOCK_ORDER=ROW_MAJOR\nBLOCK_LEADER=SIZE_AS_UINT4\n"
    b"BLOCK_TRAILER=LAST_4_BYTES_REPEATED\nKNOWN_INCOMPATIBLE_EDITION=NO\n "
)
_NOTE = b"GDAL_STRUCTURAL_METADATA_SIZE=%06d bytes\n%b" % (len(_LAYOUT), _LAYOUT)


class RasterWriter:
    """Float32 bands with names, units and statistics; cells never written are nodata.

    The cloud-optimized layout puts the overviews first, so the compressed tiles wait in a draft until `finish`.
    So do the halved tiles, four of which make one of the next level.
    """

    def __init__(
        self, path: Path, grid: Grid, bands: Sequence[str], unit: str, tags: Mapping[str, str], drafts: Path
    ) -> None:
        self._path, self._grid, self._bands, self._unit, self._tags = path, grid, bands, unit, tags
        self._shapes = [(grid.height, grid.width)]
        while max(shape := self._shapes[-1]) > _LARGEST_WITHOUT_OVERVIEW:
            self._shapes.append((-(-shape[0] // 2), -(-shape[1] // 2)))
        self._draft = (drafts / f"{path.stem}.draft").open("w+b")
        blank = self._keep(encoded(np.full((TILE_SIZE, TILE_SIZE), np.nan)))
        # For each level, by band, row and column: a tile's offset in the draft, and its size.
        self._kept = [np.tile(blank, (len(bands), *-(-np.array(shape) // TILE_SIZE), 1)) for shape in self._shapes]
        self._halves: dict[tuple[int, int], tuple[int, int]] = {}
        self._moments: list[list[tuple[float, ...]]] = [[] for _ in bands]

    def write(self, tile: Tile, values: FloatArray) -> None:
        """`values` has a row for each band and a column for each of the tile's inside cells."""
        blocks = tile.as_blocks(values)
        if any(lacking := TILE_SIZE - np.array(tile.inside.shape)):
            blocks = np.pad(blocks, [(0, 0), (0, lacking[0]), (0, lacking[1])], constant_values=np.nan)
        self._add(0, tile.row // TILE_SIZE, tile.column // TILE_SIZE, blocks)
        for moments, band in zip(self._moments, values.astype(np.float32, copy=False), strict=True):
            if len(known := band[~np.isnan(band)] if np.isnan(band.min()) else band):
                moments.append((len(known), known.mean(), known.var(), known.min(), known.max()))

    def finish(self) -> None:
        for level in range(1, len(self._shapes)):
            self._add_overview(level)
        cells = self._grid.width * self._grid.height
        bands = [
            Band(name, self._unit, _statistics(moments, cells) if moments else {})
            for name, moments in zip(self._bands, self._moments, strict=True)
        ]
        full = Image.of(self._grid, (TILE_SIZE, TILE_SIZE), bands, self._tags)
        images = [full, *(full.overview(*shape) for shape in self._shapes[1:])]
        tables = [kept.reshape(-1, 2).T for kept in self._kept]
        big = is_big(sum((sizes + 8).sum() for _, sizes in tables))
        with self._path.open("wb") as file:
            file.seek(len(header(images, tables, big, _NOTE)))
            for offsets, sizes in reversed(tables):
                for number, size in enumerate(sizes.tolist()):
                    tile, offsets[number] = self._fetch(offsets[number], size), file.tell() + 4
                    file.writelines([struct.pack("<I", size), tile, tile[-4:]])
            file.seek(0)
            file.write(header(images, tables, big, _NOTE))
        write_crs_beside(self._path, self._grid)
        self.close()
        Path(self._draft.name).unlink()

    def close(self) -> None:
        self._draft.close()

    def _add(self, level: int, row: int, column: int, blocks: FloatArray) -> None:
        self._kept[level][:, row, column] = [self._keep(encoded(block)) for block in blocks]
        if level + 1 < len(self._shapes):
            self._halves[row, column] = self._keep(b"".join(_halved(block).data for block in blocks))

    def _add_overview(self, level: int) -> None:
        halves, self._halves = self._halves, {}
        for row, column in {(row // 2, column // 2) for row, column in halves}:
            blocks = np.full((len(self._bands), 2, _HALF, 2, _HALF), np.nan, dtype=np.float32)
            for down, right in product((0, 1), repeat=2):
                if half := halves.get((2 * row + down, 2 * column + right)):
                    blocks[:, down, :, right] = np.frombuffer(self._fetch(*half), np.float32).reshape(-1, _HALF, _HALF)
            self._add(level, row, column, blocks.reshape(-1, TILE_SIZE, TILE_SIZE))

    def _keep(self, content: bytes) -> tuple[int, int]:
        return self._draft.seek(0, 2), self._draft.write(content)

    def _fetch(self, offset: int, size: int) -> bytes:
        self._draft.seek(offset)
        return self._draft.read(size)


def write_tile(writers: Mapping[str, RasterWriter], tile: Tile, bands: Mapping[str, FloatArray]) -> None:
    """The values of each name that has a writer, on all cores."""
    list(on_all_cores(lambda name: writers[name].write(tile, bands[name]), writers.keys() & bands.keys()))


def finish_all(writers: Collection[RasterWriter]) -> None:
    with progress.task("Writing", len(writers)) as advance:
        for _ in on_all_cores(RasterWriter.finish, writers):
            advance(1)


def read_reduced(path: Path, most_cells_across: int, band: int = 1) -> tuple[FloatArray, FloatArray, FloatArray]:
    """x, y and values of a band, coarse enough to draw. Rows run from north to south; nodata is NaN."""
    with rasterio.open(path) as raster:
        step = -(-max(raster.shape) // most_cells_across)
        height, width = -(-raster.height // step), -(-raster.width // step)
        values = raster.read(band, out_shape=(height, width), resampling=rasterio.enums.Resampling.average)
        west, south, east, north = raster.bounds
    x = west + (np.arange(width) + 0.5) * (east - west) / width
    return x, north - (np.arange(height) + 0.5) * (north - south) / height, values


def _halved(block: FloatArray) -> FloatArray:
    """The means of the known among four cells."""

    def sums(cells: FloatArray) -> FloatArray:
        rows = cells[::2] + cells[1::2]
        return rows[:, ::2] + rows[:, 1::2]

    if not np.isnan(means := sums(block) / 4).any():
        return means
    known = ~np.isnan(block)
    with np.errstate(invalid="ignore"):
        return sums(np.where(known, block, 0)) / sums(known.view(np.uint8))


def _statistics(moments: Sequence[tuple[float, ...]], cells: int) -> dict[str, float]:
    counts, means, variances, lows, highs = np.array(moments, dtype=float).T
    mean = np.average(means, weights=counts)
    deviation = np.sqrt(np.average(variances + (means - mean) ** 2, weights=counts))
    values = {"MINIMUM": lows.min(), "MAXIMUM": highs.max(), "MEAN": mean, "STDDEV": deviation}
    return {
        f"STATISTICS_{name}": float(value)
        for name, value in (values | {"VALID_PERCENT": 100 * counts.sum() / cells}).items()
    }
