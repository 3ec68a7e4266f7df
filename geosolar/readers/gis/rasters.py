"""Opening a raster that the user names."""

import re
import warnings
from pathlib import Path
from typing import Any

from geosolar.errors import InputError, listing
from geosolar.readers.gis.raster_lists import raster_file
from geosolar.runtime.outputs import PathLike

FOOT_M = 0.3048

_FEET = re.compile(r"(?i)\b(ft|foot|feet|ftus)\b|foot_us")
_HEIGHTS = re.compile(r"(?i)[:/](elevation|elev|height|altitude|dem|dtm|orog|topo)$")


def states_feet(raster: Any) -> bool:
    """As the unit of its first band."""
    return bool(_FEET.search(raster.units[0] or ""))


def open_raster(path: PathLike, option: str, heights: bool = False) -> Any:
    """A local raster with a CRS, or a message that names the `option` it was given to.

    For `heights`, a file with several layers gives the one that is named like them.
    """
    import rasterio

    file = raster_file(path)
    if not file.exists():
        raise InputError(f"{option} {path}: there is no such file.")
    try:
        with (
            warnings.catch_warnings(action="ignore", category=rasterio.errors.NotGeoreferencedWarning),
            rasterio.Env(GDAL_NETCDF_ASSUME_LONGLAT="YES"),
        ):
            raster = rasterio.open(file if file == Path(path) else str(path))
            # Any variable of a NetCDF file that has a CRS gives its grid.
            for name in raster.subdatasets if option == "--like" and not raster.count else ():
                raster.close()
                if (raster := rasterio.open(name)).crs:
                    break
            named = [name for name in raster.subdatasets if _HEIGHTS.search(name)] if heights else []
            if len(named) == 1 and not raster.count:
                raster.close()
                raster = rasterio.open(named[0])
    except rasterio.RasterioIOError as error:
        raise InputError(f"{option} {path} is not a raster that GDAL reads. Give a GeoTIFF.") from error
    if raster.crs is None or not raster.count:
        layers = [] if raster.count else raster.subdatasets
        raster.close()
        if layers:
            raise InputError(f"{option} {path} has several layers. Give one of them: {listing(layers)}.")
        raise InputError(
            f"{option} {path} has no CRS. Assign one, in QGIS with Raster > Projections > Assign Projection."
        )
    return raster
