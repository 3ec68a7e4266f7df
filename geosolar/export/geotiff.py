"""Cloud-Optimized GeoTIFFs, written tile by tile."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import rasterio.shutil
from rasterio._err import CPLE_BaseError
from rasterio.errors import RasterioIOError

from geosolar.arrays import FloatArray
from geosolar.geo.grid import Grid
from geosolar.geo.tiles import TILE_SIZE, Tile
from geosolar.runtime.outputs import not_written

CACHE_BYTES = 32 * 2**20


def tiled_profile(grid: Grid, bands: int) -> dict[str, Any]:
    """What rasterio needs to create a float32 GeoTIFF in tiles, of which those never written are nodata."""
    shape = {"width": grid.width, "height": grid.height, "count": bands, "crs": grid.crs, "transform": grid.transform}
    layout = {"tiled": True, "blockxsize": TILE_SIZE, "blockysize": TILE_SIZE, "sparse_ok": True}
    return {"driver": "GTiff", "dtype": "float32", "nodata": np.nan} | shape | layout


class RasterWriter:
    """Float32 bands with names, units and statistics; cells never written are nodata.

    The cloud-optimized layout puts the overviews first, so the tiles go to a draft that `finish` converts.
    """

    def __init__(
        self, path: Path, grid: Grid, bands: Sequence[str], unit: str, tags: Mapping[str, str], drafts: Path
    ) -> None:
        self._path, self._draft = path, drafts / f"{path.stem}.draft"
        with self._explained():
            self._raster = rasterio.open(self._draft, "w", interleave="band", **tiled_profile(grid, len(bands)))
        self._raster.descriptions, self._raster.units = tuple(bands), (unit,) * len(bands)
        self._raster.update_tags(**tags)
        self._moments: list[list[tuple[float, ...]]] = [[] for _ in bands]
        self._corners: list[tuple[int, int]] = []

    def write(self, tile: Tile, values: FloatArray) -> None:
        """`values` has a row for each band and a column for each of the tile's inside cells."""
        with self._explained():
            self._raster.write(tile.as_blocks(values), window=tile.window)
        for moments, band in zip(self._moments, values, strict=True):
            known = band[~np.isnan(band)].astype(np.float32, copy=False)
            if len(known):
                moments.append((len(known), known.mean(dtype=float), known.var(dtype=float), known.min(), known.max()))
        if not np.isnan(values[0]).all():
            self._corners.append((tile.row, tile.column))

    def finish(self, threads: int = 1) -> None:
        for band, moments in enumerate(self._moments, start=1):
            if moments:
                self._raster.update_tags(band, **_statistics(moments, self._raster.width * self._raster.height))
        options = {"compress": "deflate", "predictor": "yes", "level": 1, "bigtiff": "if_safer", "num_threads": threads}
        with self._explained(), rasterio.Env(COG_TMP_COMPRESSION="NONE"):
            self.close()
            self._check(self._draft)
            rasterio.shutil.copy(self._draft, self._path, driver="COG", overview_resampling="average", **options)
            self._check(self._path)
        self._draft.unlink()

    def close(self) -> None:
        self._raster.close()

    def _check(self, path: Path) -> None:
        """GDAL closes a file on a full disk without an error, and the tiles that it lost would read as nodata."""
        size = path.stat().st_size
        with rasterio.open(path) as raster:
            height, width = raster.block_shapes[0]
            for row, column in self._corners:
                names = (f"BLOCK_{part}_{column // width}_{row // height}" for part in ("OFFSET", "SIZE"))
                offset, length = (int(raster.get_tag_item(name, "TIFF", bidx=1) or 0) for name in names)
                if not length or offset + length > size:
                    raise RasterioIOError("some tiles were not written")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (RasterioIOError, CPLE_BaseError, SystemError) as error:  # the last for a failure without a message
            raise not_written(self._path, error.__cause__ or error) from error


def read_reduced(path: Path, most_cells_across: int, band: int = 1) -> tuple[FloatArray, FloatArray, FloatArray]:
    """x, y and values of a band, coarse enough to draw. Rows run from north to south; nodata is NaN."""
    with rasterio.open(path) as raster:
        step = -(-max(raster.shape) // most_cells_across)
        height, width = -(-raster.height // step), -(-raster.width // step)
        values = raster.read(band, out_shape=(height, width), resampling=rasterio.enums.Resampling.average)
        west, south, east, north = raster.bounds
    x = west + (np.arange(width) + 0.5) * (east - west) / width
    return x, north - (np.arange(height) + 0.5) * (north - south) / height, values


def _statistics(moments: Sequence[tuple[float, ...]], cells: int) -> dict[str, float]:
    counts, means, variances, lows, highs = np.array(moments, dtype=float).T
    mean = np.average(means, weights=counts)
    deviation = np.sqrt(np.average(variances + (means - mean) ** 2, weights=counts))
    values = {"MINIMUM": lows.min(), "MAXIMUM": highs.max(), "MEAN": mean, "STDDEV": deviation}
    return {
        f"STATISTICS_{name}": float(value)
        for name, value in (values | {"VALID_PERCENT": 100 * counts.sum() / cells}).items()
    }
