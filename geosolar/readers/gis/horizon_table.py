"""A horizon as a table: geosolar's own, PVGIS's download or upload, or any with an azimuth and an angle."""

import json
import re
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from geosolar.arrays import FloatArray
from geosolar.errors import InputError, listing, warn
from geosolar.geo.places import Places, squared_chords
from geosolar.planes.plane import HORIZON_AZIMUTHS
from geosolar.readers.tables.any_format import first_table, tables_in
from geosolar.readers.tables.table import Request, Table
from geosolar.readers.tables.typed_formats import frame_table
from geosolar.runtime.outputs import PathLike

SUFFIXES = (".csv", ".tsv", ".txt", ".hor", ".json", ".xlsx", ".xls", ".ods", ".parquet")
_OWN_AZIMUTHS = ("azimuth_deg", "horizon_azimuth")  # the second is pvlib's
_AZIMUTH, _HEIGHT = re.compile(r"(?i)(horizon.)?a[zc]im|az\b|bearing"), re.compile(r"(?i)horizon|elev|height|alt|angle")
_FROM_SOUTH = re.compile(r"(?i)(?<![\d.])0\W+s(outh)?\b|\bs(outh)?\s*[=:]\s*0\b|from.south")
_NUMBER = r"[-+]?\d+(?:[.,]\d*)?"
_MOST_BYTES = 5_000_000
_WIDEST_GAP_DEG, _SAME_HORIZON_KM = 90, 1
_MEND = (
    'Name the columns "azimuth_deg" (0 is north, 90 east) and "horizon_deg"; or "A" (0 is south, 90 west) and "H_hor"'
)


def read_horizon(source: PathLike | pd.DataFrame, places: Places) -> FloatArray:
    """The angle at each of the `HORIZON_AZIMUTHS`, linear between the table's rows and never below 0."""
    if isinstance(source, pd.DataFrame):
        return _of_table(frame_table(source))
    if not Path(source).is_file():
        raise InputError(f"--horizon {source}: there is no such file.")
    with Path(source).open("rb") as file:
        start = file.read(_MOST_BYTES)
    text = start.decode("utf-16" if start[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors="replace")
    _warn_of_other_place(text, places, str(source))
    with suppress(ValueError, KeyError, TypeError):
        return _of_table(frame_table(pd.DataFrame(json.loads(text)["outputs"]["horizon_profile"])), str(source))
    if re.search(r"(?m)^A(_hor)?\s+H_hor\s", text):  # PVGIS's text has two tabs between columns, and a legend below
        rows = re.findall(rf"(?m)^({_NUMBER})[ \t]+({_NUMBER})\b", text)
        return _of_table(frame_table(pd.DataFrame(rows, columns=["A", "H_hor"])), str(source))
    if re.fullmatch(r"(?:\s*\d+(?:\.\d*)?[ \t]*(?:\r?\n|$)){4,}\s*", text):
        angles = np.array(text.split(), dtype=float)
        warn(f"{source}: its {len(angles)} angles are read as PVGIS reads them: evenly spaced, clockwise from north.")
        return _round_the_compass(np.linspace(0, 360, len(angles), endpoint=False), angles, str(source))
    if re.match(rf"\s*{_NUMBER}[\s,;]", text):
        raise InputError(f"{source} has no header, so its azimuth could start at north or at south. {_MEND}.")
    return _of_table(first_table(tables_in(source, Request.of_columns())))


def _warn_of_other_place(text: str, places: Places, name: str) -> None:
    """PVGIS states the position of its horizon."""
    lon, lat = (re.search(rf'(?i){word}(?: \(deg\.\)|"):\s*(-?\d+\.?\d*)', text) for word in ("longitude", "latitude"))
    if lon and lat:
        stated = Places.at(*np.array([[lon[1]], [lat[1]], [np.nan]], dtype=float))
        if (km := np.sqrt(np.fmax.reduce(squared_chords(stated.xyz, places.xyz), axis=None))) > _SAME_HORIZON_KM:
            warn(
                f"{name} is the horizon at longitude {lon[1]}, latitude {lat[1]}, and is used {km:,.0f} km from there."
            )


def _of_table(table: Table, name: str | None = None) -> FloatArray:
    name, headers = name or table.name, list(table.frame)
    if (own := next((each for each in ("A", "A_hor") if each in headers), None)) and "H_hor" in headers:
        return _round_the_compass(table.numbers(own) + 180, table.numbers("H_hor"), name)
    azimuth = next(filter(_AZIMUTH.match, headers), None)
    heights = [header for header in headers if header != azimuth and _HEIGHT.search(header)]
    heights = ["horizon_deg"] if "horizon_deg" in heights else heights
    if azimuth is None or len(heights) != 1:
        raise InputError(f"{name} is no horizon: its columns are {listing(headers)}. {_MEND}.")
    if (azimuth, *heights) == ("azimuth", "horizon_height"):
        raise InputError(
            f"{name} is from r.horizon, which by default gives radians and counts from east. Run it with -d and -c. "
            f"{_MEND}."
        )
    azimuths = table.numbers(azimuth)
    if _FROM_SOUTH.search(azimuth):
        warn(f'{name}: "{azimuth}" is read clockwise from south, so that 90 is west.')
        return _round_the_compass((azimuths + 180) % 360, table.numbers(heights[0]), name)
    if (azimuths < 0).any():
        raise table.cell_error(azimuth, azimuths < 0, "is negative, so 0 could be south, as in PVGIS", _MEND)
    if azimuth not in _OWN_AZIMUTHS:
        warn(f'{name}: "{azimuth}" is read clockwise from true north, so that 180 is south.')
    return _round_the_compass(azimuths, table.numbers(heights[0]), name)


def _round_the_compass(azimuths: FloatArray, angles: FloatArray, name: str) -> FloatArray:
    if (wrong := ~(np.abs(angles) <= 90) | ~(np.abs(azimuths - 180) <= 180)).any():
        raise InputError(
            f"{name}, point {wrong.argmax() + 1} of the horizon: a value is missing or out of range. Give degrees: "
            "the azimuth within one turn, and the horizon up to 90."
        )
    if len(angles) < 2 or np.ptp(azimuths) <= 2 * np.pi:
        raise InputError(f"{name}: the horizon spans less than 7°. Give it all round, in degrees.")
    if (gap := np.diff(np.sort(azimuths), append=azimuths.min() + 360).max()) > _WIDEST_GAP_DEG:
        warn(
            f"{name}: the horizon has no point over {gap:.0f}°, and is taken as straight there. "
            "Add points between, with a height of 0 where the view is open."
        )
    # Two points at one azimuth are a wall's edge, and keep their order.
    order = np.argsort(azimuths, kind="stable")
    around = np.r_[order[-1], order, order[0]]
    turns = np.r_[-360, np.zeros(len(order)), 360]
    return np.interp(HORIZON_AZIMUTHS, azimuths[around] + turns, angles[around]).clip(0)
