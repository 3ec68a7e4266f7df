"""Positions as degrees, D:M:S, projected coordinates or geometry, brought to WGS 84 degrees."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from geosolar.arrays import BoolArray, FloatArray
from geosolar.errors import InputError
from geosolar.readers.tables import cells
from geosolar.readers.tables.angles import HEMISPHERES, parse_angle
from geosolar.readers.tables.table import Table
from geosolar.readers.tables.typed_formats import geometry_of
from geosolar.variables import Unit

# -99 and -99.9 are real longitudes, in Mexico and the Great Plains.
_LONGITUDE_MARKERS = tuple(marker for marker in cells.MISSING_NUMBERS if marker < -180)
_MARGIN_DEGREES = 4
"""A country often uses one zone of a projection this far beyond the zone's stated area."""


@dataclass(frozen=True)
class Positions:
    lon: FloatArray
    lat: FloatArray
    notes: tuple[str, ...] = ()


def _coordinate(table: Table, header: str, role: str, unit: Unit | None, projected: bool) -> FloatArray:
    markers = _LONGITUDE_MARKERS if role == "lon" or projected else cells.MISSING_NUMBERS
    column = table.frame[header]
    if pd.api.types.is_numeric_dtype(column.dtype) or projected:
        values = table.numbers(header, markers)
    else:
        values = cells.without_markers(_angles(table, header, role), markers)
    if unit and unit.factor < 0:
        return values if (values < 0).any() and not (values > 0).any() else -values
    return values


def _angles(table: Table, header: str, role: str) -> FloatArray:
    codes, texts = cells.distinct(table.frame[header])
    # No angle has thousands, so either mark is the decimal one.
    values, unread = cells.parse_numbers(cells.commas_as_points(texts), ".")
    grouped = cells.parse_numbers(texts, table.decimal)[0] if unread.any() else values
    for place in np.flatnonzero(unread):
        text = texts[place].as_py()
        angle = parse_angle(text, role, header) if np.isnan(grouped[place]) else grouped[place]
        if angle is None:
            other = "lat" if role == "lon" else "lon"
            swapped = parse_angle(text, other) is not None
            mend = (
                "Longitude and latitude seem swapped"
                if swapped
                else f"Write it as 44.79, -44.79 or 44:47:24 {HEMISPHERES[role][1]}"
            )
            word = "longitude" if role == "lon" else "latitude"
            raise table.cell_error(header, codes == place, f"is not a {word}", mend)
        values[place] = angle
    return values[codes]


def _with_dms_columns(table: Table, headers: Mapping[str, str], role: str, degrees: FloatArray) -> FloatArray:
    """Minutes, seconds and the hemisphere may have columns of their own, which merged cells leave without a name."""
    sizes = [] if f"{role}_minutes" not in headers or (degrees % 1 > 0).any() else [60, 3600]
    letters = "".join(HEMISPHERES[role])
    for part in ("minutes", "seconds", "hemisphere"):
        if (header := headers.get(f"{role}_{part}", "")) not in table.frame:
            continue
        codes, texts = cells.distinct(table.frame[header])
        numbers, words = cells.parse_numbers(texts, table.decimal)
        if words.any():
            signs = [parse_angle(f"1 {text}", role, headers[role]) for text in texts.to_pylist()]
            if None not in signs:
                degrees = np.where(np.array(signs)[codes] < 0, -np.abs(degrees), degrees)
            elif cells.matches(texts, f"(?i)^[{letters}O]$").any():
                raise InputError(f'{table.name}, column "{header}": write each hemisphere as {" or ".join(letters)}.')
        elif sizes and not (np.abs(numbers) > 60).any():
            rest = np.nan_to_num(numbers)[codes] / sizes.pop(0)
            degrees = np.copysign(np.abs(degrees) + np.abs(rest), np.where(rest < 0, -1, degrees))
    return degrees


def _from_columns(
    table: Table, headers: Mapping[str, str], units: Mapping[str, Unit | None], crs: str | None, named: bool
) -> Positions:
    projected = crs is not None and not _crs(crs).is_geographic
    x, y = (_coordinate(table, headers[role], role, units.get(role), projected) for role in ("lon", "lat"))
    columns, notes = f'columns "{headers["lon"]}" and "{headers["lat"]}"', []
    if projected and re.match("(?i)lon", headers["lon"]) and not _beyond_degrees(x, y).any():
        crs, projected = None, False  # the CRS is meant for another of the tables
    if not projected:
        plain = table.frame[headers["lat"]].dtype.kind in "fi" or not _has_dms_marks(table.frame[headers["lat"]])
        if plain and any(unit and unit.sexagesimal for unit in (units.get("lon"), units.get("lat"))):
            scale = 10_000 if (np.abs(y) > 9000).any() else 100 if (np.abs(y) > 90).any() else 1
            if scale == 1 or _are_packed(x, y):  # else they stay beyond degrees, and are refused
                x, y = cells.from_sexagesimal(x / scale), cells.from_sexagesimal(y / scale)
        elif plain and _decimals_seem_minutes(x, y):
            notes.append(f"no decimals of {columns} reach .60. If they are minutes, add --unit lat=D.MS.")
        x, y = _with_dms_columns(table, headers, "lon", x), _with_dms_columns(table, headers, "lat", y)
    if crs is None and not named and headers["lon"].lower() in ("x", "easting"):
        notes.append(f"{columns} were read as degrees. If they are projected, add --unit position=EPSG:CODE.")
    found = _in_degrees(table, x, y, crs, columns)
    if projected and (far := _outside_area_of_use(_crs(crs), found)).any():
        row = int(far.argmax())
        notes.append(
            f"{x[row]:.10g}, {y[row]:.10g} is longitude {found.lon[row]:.1f}, latitude {found.lat[row]:.1f}, far "
            f"outside the area of {_crs(crs).name}. Check the CRS, its unit, and that {headers['lon']} runs east."
        )
    return replace(found, notes=tuple(notes))


def _has_dms_marks(column: pd.Series) -> bool:
    return bool(cells.matches(cells.distinct(column)[1], r"\d[^\d.,]+\d|\d{4} ?[NS]").any())


def _decimals_seem_minutes(x: FloatArray, y: FloatArray) -> bool:
    """Scattered over several degrees, decimals that all stay under .60 are hardly chance."""
    x, y = (np.abs(each[:: 1 + len(each) // 2000]) for each in (x, y))
    x, y = x[np.isfinite(x)], y[np.isfinite(y)]
    decimals = np.unique(np.r_[x, y].round(6) % 1 * 1000 // 10)
    return len(decimals) >= 14 and decimals.max() < 60 and min(len(set(x // 1)), len(set(y // 1))) >= 3


def _outside_area_of_use(system: Any, found: Positions) -> BoolArray:
    """Wrong projected coordinates still transform to some place on Earth, so only the CRS's area shows them."""
    west, south, east, north = system.area_of_use.bounds if system.area_of_use else (-180, -90, 180, 90)
    width = east - west + 360 * (east < west)
    beside = (found.lon - west + _MARGIN_DEGREES) % 360 > width + 2 * _MARGIN_DEGREES
    return beside | (found.lat < south - _MARGIN_DEGREES) | (found.lat > north + _MARGIN_DEGREES)


def read_positions(
    table: Table, headers: Mapping[str, str], units: Mapping[str, Unit | None], crs: str | None, named: bool
) -> Positions | None:
    """The rows' positions; None if the table has none. Geometry wins over columns, unless they are `named`."""
    geometry = None if named else geometry_of(table.frame)
    if geometry is not None and not (geometry.isna() | geometry.is_empty).all():
        return _from_geometry(table, geometry, headers, crs)
    if crs is None and "crs" in headers:
        crs = _stated_crs(table, headers["crs"])
    if "lon" in headers and "lat" in headers:
        return _from_columns(table, headers, units, crs, named)
    if "point" in headers and table.frame[headers["point"]].dtype.name != "geometry":
        pairs = table.frame[headers["point"]].astype(str).str.extract(r"(?i)POINT ?Z? ?\((\S+) ([^\s)]+)")
        x, y = (pd.to_numeric(pairs[axis], errors="coerce").to_numpy(float, na_value=np.nan) for axis in (0, 1))
        return None if np.isnan(x).all() else _in_degrees(table, x, y, crs, f'column "{headers["point"]}"')
    return None


def _stated_crs(table: Table, header: str) -> str | None:
    names = {name for name in cells.distinct(table.frame[header])[1].to_pylist() if name}
    if len(names) > 1:
        raise InputError(f'{table.name}, column "{header}" names several CRSs. Give all positions in one.')
    return names.pop() if names else None


def _crs(name: Any) -> Any:
    import pyproj

    try:
        return pyproj.CRS.from_user_input(name)
    except pyproj.exceptions.CRSError as error:
        raise InputError(f'"{name}" is not a known CRS. Give its code, as in --unit position=EPSG:3035.') from error


def _from_geometry(table: Table, geometry: Any, headers: Mapping[str, str], crs: str | None) -> Positions:
    import shapely

    shapes = geometry.to_numpy()
    notes = []
    kinds = shapely.get_type_id(shapes)
    if (kinds > 0).any():
        if (shapely.get_num_coordinates(shapes) > 1).any():
            notes.append("the shapes are not points; a point inside each was taken.")
        shapes = shapely.point_on_surface(shapes)
    shapes = np.where(shapely.is_empty(shapes), None, shapes)
    x, y = shapely.get_x(shapes), shapely.get_y(shapes)
    # GeoJSON is taken for degrees whatever it holds.
    trusted = geometry.crs is not None and not (geometry.crs.is_geographic and _beyond_degrees(x, y).any())
    found = _in_degrees(table, x, y, geometry.crs if trusted else crs, "geometry")
    for role, values in (("lon", found.lon), ("lat", found.lat)):
        column = table.frame.get(headers.get(role, ""))
        if column is not None and column.dtype == float and column.name.lower().startswith(role):
            gap = np.abs((column.to_numpy() - values + 180) % 360 - 180)
            if (gap > 0.01).any():
                notes.append(f'the geometry was used, and "{column.name}" disagrees with it.')
    return Positions(found.lon, found.lat, tuple(notes))


def _beyond_degrees(x: FloatArray, y: FloatArray) -> BoolArray:
    return (x > 360) | (x < -180) | (y > 90) | (y < -90)


def _in_degrees(table: Table, x: FloatArray, y: FloatArray, crs: Any, where: str) -> Positions:
    if crs is not None and (system := _crs(crs)).to_epsg() != 4326:
        import pyproj

        lon, lat = pyproj.Transformer.from_crs(system, 4326, always_xy=True).transform(x, y)
        lost = np.isfinite(x + y) & ~(np.isfinite(lon) & (np.abs(lat) <= 90))
        if lost.any():
            row = int(lost.argmax())
            raise InputError(
                f"{table.place(row)}: {x[row]:.10g}, {y[row]:.10g} is no place in {system.name}. Check the CRS."
            )
        x, y = np.asarray(lon), np.asarray(lat)
    if (beyond := _beyond_degrees(x, y)).any():
        row = int(beyond.argmax())
        raise InputError(f"{table.place(row)}, {where}: {_why_not_degrees(x[row], y[row], _are_packed(x, y))}")
    if (unknown := np.isnan(x) != np.isnan(y)).any():
        x, y = np.where(unknown, np.nan, x), np.where(unknown, np.nan, y)
    return Positions(np.where(x > 180, x - 360, x) if (x > 180).any() else x, y)


def _are_packed(x: FloatArray, y: FloatArray) -> bool:
    """Whether all could be degrees and minutes, and perhaps seconds, run together: 4447 or 444712."""
    scale = 100 if (np.abs(y) > 9000).any() else 1
    minutes = np.abs(np.r_[x, y]) / scale % 100
    return not ((minutes >= 60).any() or _beyond_degrees(x / scale / 100, y / scale / 100).any())


def _why_not_degrees(x: float, y: float, may_be_packed: bool) -> str:
    """Why a pair is no longitude and latitude, and the mend."""
    if abs(x) <= 90 and abs(y) <= 360:
        return (
            f"the latitude {y:.10g} is beyond 90°, so longitude and latitude are probably swapped. "
            "Swap the headers, or add --column lon=HEADER --column lat=HEADER."
        )
    if max(abs(x), abs(y)) < 1000:
        return f"longitude {x:.10g}, latitude {y:.10g} is no place on Earth. Correct it."
    packed = "If they are degrees, minutes and seconds run together, add --unit lat=D.MS. " * may_be_packed
    return (
        f"{x:.10g}, {y:.10g} are not degrees. {packed}If they are metres, name their CRS, as in "
        "--unit position=EPSG:3035. Else write them as 44.79 or 44:47:24 N, or leave them out with --column lat=none."
    )
