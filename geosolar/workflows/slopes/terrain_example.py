"""The inputs of the demo's terrain map and panel: a DEM that matplotlib ships, and a typical year from pvlib."""

from importlib.resources import files
from pathlib import Path

import numpy as np

DEM, MAPS, PANEL = "dem.tif", "slopes", "panel.csv"


def typical_year() -> Path:
    """NREL's TMY3 of Greensboro, North Carolina."""
    return Path(str(files("pvlib") / "data" / "723170TYA.CSV"))


def write_dem(path: Path) -> None:
    """The Jacksboro fault in Tennessee, by the USGS, in cells of 3 arc seconds."""
    import rasterio
    from matplotlib.cbook import get_sample_data

    with np.load(str(get_sample_data("jacksboro_fault_dem.npz", asfileobj=False))) as sample:
        heights, cell = sample["elevation"], float(sample["dx"])
        corner = rasterio.Affine(cell, 0, float(sample["xmin"]), 0, -cell, float(max(sample["ymin"], sample["ymax"])))
    with rasterio.open(path, "w", "GTiff", *heights.shape[::-1], 1, "EPSG:4326", corner, heights.dtype) as raster:
        raster.write(heights, 1)


def own_files(folder: Path) -> list[str]:
    return [DEM, MAPS, PANEL] if (folder / MAPS).is_dir() and (folder / PANEL).is_file() else []
