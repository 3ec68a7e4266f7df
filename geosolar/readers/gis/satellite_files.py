"""One NetCDF, Zarr or GeoTIFF file of radiation: its variable, its axes and its time stamps."""

import re
import warnings
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from geosolar.arrays import FloatArray
from geosolar.errors import InputError, listing, warn
from geosolar.readers.gis.raster_lists import layer_name, raster_file
from geosolar.readers.gis.rasters import open_raster
from geosolar.readers.gis.satellite_times import Times, times_of_axis, times_of_names
from geosolar.runtime.outputs import PathLike

_NAMES_BY_PREFERENCE = """satellite_mj ssrd sis rsds ghi qq allsky_sfc_sw_dwn swgdn sdswrf dswrf msdwswrf
    avg_sdswrf dssf swdown solar_radiation_flux global_horizontal_irradiation global_radiation radiation_mj
    srad radiation"""
_STANDARD_NAME = re.compile(r"(integral_wrt_time_of_)?surface_downwelling_shortwave_flux(_in_air)?(_wrt_time)?")
_NOT_GLOBAL = re.compile(
    r"(?i)clear[ _-]?sky|clrsky|\b(net|direct|diffuse|beam|thermal|long[ -]?wave|toa|top of|upward|upwelling)\b"
    r"|^(ssr|ssrc|ssrdc|sisc|sid|dni|dhi|bhi|bni|fdir|strd|tisr)\b"
)
_AXES = {
    "x": ("lon longitude x rlon easting e", "degrees_east degree_east degrees_e"),
    "y": ("lat latitude y rlat northing n", "degrees_north degree_north degrees_n"),
}
_TIME_AXES = ("time", "valid_time", "date", "month", "day")
_LEAD_TIMES = ("step", "forecast_period", "leadtime", "lead_time")
_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".parquet")


@dataclass(frozen=True, eq=False)
class Stack:
    """Fields over time. `x` and `y` are the centres of the cells, in degrees unless there is a `crs`.

    `read` takes slices of the steps, rows and columns. `label` is all that the file says of the variable.
    """

    name: str
    label: str
    unit: str
    x: FloatArray
    y: FloatArray
    crs: str | None
    times: Times
    read: Callable[[slice, slice, slice], FloatArray]


def open_stack(path: PathLike, variable: str | None, files: ExitStack) -> Stack:
    """The file stays open until `files` is closed."""
    file = raster_file(path)
    if engine := _engine(file):
        return _of_dataset(file, engine, layer_name(path) or variable, files)
    return _of_bands(path)


def _engine(file: Path) -> str | None:
    """That of xarray; None for what GDAL is to read."""
    if file.is_dir():
        return "zarr"
    if {suffix.lower() for suffix in file.suffixes[-2:]} & set(_TABLES):
        raise InputError(
            f"--satellite {file} is a table, and the option takes rasters. Give the table among the records, with "
            "the columns station, date and satellite_mj; --column satellite=HEADER names another."
        )
    with file.open("rb") as opened:
        start = opened.read(4)
    if start in (b"GRIB", b"CDF\x05") or start[:2] in (b"PK", b"\x1f\x8b"):
        mend = "Download or convert it as NetCDF-4" if start[:1] in b"GC" else "Unpack it first"
        raise InputError(f"--satellite {file} is no NetCDF-3, NetCDF-4, Zarr or GeoTIFF file. {mend}.")
    return "h5netcdf" if start == b"\x89HDF" else "scipy" if start[:3] == b"CDF" else None


def _of_dataset(file: Path, engine: str, variable: str | None, files: ExitStack) -> Stack:
    import xarray

    name = f"--satellite {file}"
    try:
        with warnings.catch_warnings(action="ignore"):
            dataset = xarray.open_dataset(file, engine=engine, decode_times=False, decode_timedelta=False, cache=False)
    except (OSError, ValueError, KeyError, TypeError, IndexError) as error:
        raise InputError(f"{name} cannot be read ({str(error)[:200]}). Download it again.") from error
    files.callback(dataset.close)
    x, y = (_axis(dataset, axis, name) for axis in "xy")
    values = _variable(dataset, {*x.dims, *y.dims}, variable, name)
    across, down = (each.dims[0] if each.dims else f"only_{each.name}" for each in (x, y))
    time = _time_axis(dataset, values)
    along = time.dims[0] if time is not None and time.dims else "only_time"
    others = [each for each in values.dims if each not in (along, down, across)]
    _check_other_dimensions({each: values.sizes[each] for each in others}, name)
    label = " ".join(str(each) for each in (values.name, values.attrs.get("long_name", "")))

    def read(steps: slice, rows: slice, columns: slice) -> FloatArray:
        window = {along: steps, down: rows, across: columns}
        try:
            block = values.variable.isel(window, missing_dims="ignore").load()
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"{name} cannot be read ({str(error)[:200]}). Download it again.") from error
        block = block.astype(np.float32).set_dims([*others, *window])
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            return np.nanmean(block.values, axis=tuple(range(len(others)))) if others else block.values

    times = times_of_names([""], file.name, name) if time is None else times_of_axis(dataset, time, label, name)
    metres = 1000 if x.attrs.get("units") == "km" else 1
    x_values, y_values = (np.atleast_1d(each.values).astype(float) * metres for each in (x, y))
    unit = str(values.attrs.get("units", values.attrs.get("unit", "")))
    return Stack(name, label, unit, x_values, y_values, _crs(dataset, values, x, name), times, read)


def _axis(dataset: Any, axis: str, name: str) -> Any:
    names, units = (text.split() for text in _AXES[axis])
    fitting = [
        dataset[key]
        for key, each in dataset.variables.items()
        if each.ndim <= 1
        and (
            str(key).lower() in names
            or str(each.attrs.get("units")).lower() in units
            or str(each.attrs.get("axis")).lower() == axis
        )
    ]
    if not fitting:
        raise InputError(
            f"{name} has no axis of {'longitude' if axis == 'x' else 'latitude'} or {axis}. Put it on a regular "
            "grid first, for example with gdalwarp or cdo remapbil."
        )
    return max(fitting, key=lambda each: each.name in dataset.dims)


def _variable(dataset: Any, axes: set[str], wish: str | None, name: str) -> Any:
    fields = {str(key): each for key, each in dataset.data_vars.items() if axes <= set(each.dims)}
    if len(axes) == 1:
        raise InputError(f"{name} holds points, not a grid. Give their values as records, in a column satellite_mj.")
    lower = {key.lower(): key for key in fields}
    if wish is not None:
        if wish.lower() not in lower:
            raise InputError(f'{name} has no variable "{wish}". Its variables are {listing(fields, 20)}.')
        return fields[wish if wish in fields else lower[wish.lower()]]
    possible = [key for key, each in fields.items() if not _NOT_GLOBAL.search(f"{key} {each.attrs.get('long_name')}")]
    known = [lower[each] for each in _NAMES_BY_PREFERENCE.split() if each in lower][:1]
    standard = [key for key in possible if _STANDARD_NAME.fullmatch(str(fields[key].attrs.get("standard_name")))]
    for candidates in (known, standard, possible if len(fields) == 1 else []):
        if len(candidates) == 1:
            return fields[candidates[0]]
    raise InputError(
        f"{name}: none of its variables is clearly the global radiation under the real sky. "
        f"Add --column satellite=NAME, with one of {listing(fields, 20)}."
    )


def _time_axis(dataset: Any, values: Any) -> Any:
    """None for a field without a date. One of the variable's dimensions goes before a single time stamp."""
    for key in (*values.dims, *(each for each in _TIME_AXES if each in dataset and not dataset[each].ndim)):
        if " since " in str(dataset[key].attrs.get("units")) or str(key).lower() in _TIME_AXES:
            return dataset[key]
    return None


def _check_other_dimensions(sizes: dict[str, int], name: str) -> None:
    """ERA5's `expver` has each value in one of its two layers, so there is nothing to say of it."""
    for dimension, size in sizes.items():
        if size > 1 and dimension in _LEAD_TIMES:
            raise InputError(f'{name} is a forecast, with the dimension "{dimension}". Give it one axis of time first.')
        if size > 1 and dimension != "expver":
            warn(f'--satellite: the mean over the {size} layers of the dimension "{dimension}" is used.')


def _crs(dataset: Any, values: Any, x: Any, name: str) -> str | None:
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    if str(x.name).lower().startswith("lon") or str(x.attrs.get("units")).lower() in _AXES["x"][1].split():
        return None
    mappings = [values.attrs.get("grid_mapping"), "spatial_ref", "crs"]
    for key in (each for each in mappings if each in dataset.variables):
        try:
            return CRS.from_cf(dataset[key].attrs).to_wkt()
        except (CRSError, KeyError):
            continue
    if x.name == "x" and "units" not in x.attrs and np.abs(x.values).max() <= 360:
        warn("--satellite has no CRS, so its x and y were read as longitude and latitude.")
        return None
    raise InputError(f"{name} has no CRS: its variable lacks a grid_mapping. Assign one, or warp it to EPSG:4326.")


def _of_bands(path: PathLike) -> Stack:
    name = f"--satellite {path}"
    with open_raster(path, "--satellite") as raster:
        if not raster.transform.is_rectilinear:
            raise InputError(f"{name} is rotated. Warp it to a grid with north up.")
        corner, tags = raster.transform, {key.lower(): text for key, text in (raster.tags() | raster.tags(1)).items()}
        x, y = (
            corner.c + (np.arange(raster.width) + 0.5) * corner.a,
            corner.f + (np.arange(raster.height) + 0.5) * corner.e,
        )
        crs = None if raster.crs.is_geographic else raster.crs.to_wkt()
        unit = raster.units[0] or tags.get("units") or tags.get("unit") or ""
        names = [text or "" for text in raster.descriptions]
        scales, offsets = np.array([raster.scales, raster.offsets], dtype=np.float32)[:, :, None, None]

    def read(steps: slice, rows: slice, columns: slice) -> FloatArray:
        window, bands = ((rows.start, rows.stop), (columns.start, columns.stop)), range(steps.start + 1, steps.stop + 1)
        with open_raster(path, "--satellite") as opened:
            stored = opened.read(list(bands), window=window, masked=True).astype(np.float32).filled(np.nan)
        return stored * scales[steps] + offsets[steps]

    return Stack(name, names[0], unit, x, y, crs, times_of_names(names, raster_file(path).name, name), read)
