"""Invented ground."""

import numpy as np
import rasterio
from pyproj import Transformer


def write(path, heights, lon=8.0, lat=46.5, cell=100, crs=None, nodata=None, unit=None):
    """Centred on the place. `cell` is its width, or its width and height; by default grid north is true there."""
    crs = crs or f"+proj=tmerc +lon_0={lon} +lat_0={lat} +datum=WGS84"
    x, y = Transformer.from_crs(4326, crs, always_xy=True).transform(lon, lat)
    (width, height), (rows, columns) = np.broadcast_to(cell, 2), heights.shape
    corner = rasterio.Affine(width, 0, x - width * columns / 2, 0, -height, y + height * rows / 2)
    with rasterio.open(path, "w", "GTiff", columns, rows, 1, crs, corner, "float32", nodata) as raster:
        raster.write(heights.astype("float32"), 1)
        if unit:
            raster.units = [unit]
    return path


def shaped(path, height_at, size=21, lon=8.0, lat=46.5, per_metre=1, **layout):
    """`height_at(east, north)` takes true metres from the place, whatever the CRS."""
    write(path, np.zeros((size, size)), lon, lat, **layout)
    with rasterio.open(path) as raster:
        x, y = np.reshape(raster.xy(*np.indices((size, size)).reshape(2, -1)), (2, size, size))
        local = Transformer.from_crs(raster.crs, f"+proj=aeqd +lon_0={lon} +lat_0={lat} +datum=WGS84", always_xy=True)
    return write(path, height_at(*local.transform(x, y)) * per_metre, lon, lat, **layout)


def slope(tilt, azimuth):
    fall, azimuth = np.tan(np.radians(tilt)), np.radians(azimuth)
    return lambda east, north: 2000 - fall * (east * np.sin(azimuth) + north * np.cos(azimuth))


def valley(east, north):
    """Its flat floor runs from west to east, between ridges that stand 20° high from its middle."""
    return 500 + (np.abs(north).clip(300, 800) - 300) * 1.6 * np.tan(np.radians(20))


def hills(size):
    row, column = np.indices((size, size))
    return 600 + 120 * np.sin(row / 4) * np.cos(column / 5) + 60 * np.sin((row + column) / 9)


def bands(folder, name="radiation"):
    with rasterio.open(folder / f"{name}.tif") as raster:
        return raster.read()


def middle(folder, name="radiation"):
    cells = bands(folder, name)
    return cells[:, cells.shape[1] // 2, cells.shape[2] // 2]
