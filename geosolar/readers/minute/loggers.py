"""Irradiance from a data logger's table, such as Campbell's TOA5, or from a frame."""

import csv
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from geosolar.arrays import FloatArray
from geosolar.errors import InputError, listing, warn
from geosolar.readers.minute import irradiance_columns
from geosolar.readers.minute.hints import Hints
from geosolar.readers.minute.merging import FileRows
from geosolar.readers.minute.time_zones import to_utc, zone_in_header
from geosolar.readers.tables.angles import HEMISPHERES, parse_angle
from geosolar.readers.tables.cells import without_markers
from geosolar.readers.tables.table import Table
from geosolar.readers.tables.times import read_times
from geosolar.sky.timeline import local_steps


def read_logger_table(table: Table, hints: Hints) -> FileRows:
    headers = list(table.headers or table.frame.columns)
    components = irradiance_columns.irradiance_columns(headers, hints.columns, table.name, table.units)
    clock = irradiance_columns.time_columns(headers, hints.columns, table.name)
    logger = next(csv.reader(table.preamble[:1]), [])
    is_toa5 = len(logger) > 1 and logger[0] == "TOA5"
    if is_toa5 and "time" in clock:
        table = _without_repeated_headers(table, clock["time"])
    times = read_times(table, clock, hints.units.get("date"))
    seconds, zone = times.seconds, "given with each time"
    if not times.zoned:
        labels = " ".join(f"{header} {table.units.get(header, '')}" for header in clock.values())
        used = hints.zone_for(zone_in_header(labels), table.name)
        seconds, zone = to_utc(seconds, used, table.name), str(used)
    elif hints.zone is not None and hints.zone.utcoffset(None) != pd.Timedelta(0):
        warn("--timezone is not used for times that carry their own zone. --clock-offset can move them.")
    values = {name: _watts(table, name, header, seconds, hints) for name, header in components.items()}

    if is_toa5:
        return FileRows(
            "TOA5", seconds, values, components | clock, zone, "end", {"station": logger[1]} | _place(table)
        )
    marked = re.search(r"(?<![a-z])(start|end)(?![a-z])", " ".join(clock.values()).lower())
    return FileRows("table", seconds, values, components | clock, zone, marked[1] if marked else None, _place(table))


def _without_repeated_headers(table: Table, header: str) -> Table:
    """TOA5 files joined end to end. A later row of other names stays, and is refused as a time."""
    stamps = table.frame[header]
    units = stamps.isin(["TS"]).to_numpy()
    if not units.any():
        return table
    sampling = np.r_[False, units[:-1]] & stamps.isna().to_numpy()
    return table.rows(~(units | sampling | stamps.isin(["TOA5"]).to_numpy()))


def _watts(table: Table, component: str, header: str, seconds: FloatArray, hints: Hints) -> FloatArray:
    """A column in W/m². Energy is spread over the logger's step."""
    unit = _unit(table, component, header, hints)
    values = np.asarray(table.numbers(header), dtype=np.float32)
    if unit in irradiance_columns.POWER_UNITS:
        return values if unit == "w/m2" else values * np.float32(irradiance_columns.POWER_UNITS[unit])
    times = np.unique(seconds[~np.isnan(seconds)])
    if len(times) < 2:
        raise InputError(f"{table.name} has too few times to turn energy into W/m². Leave the file out.")
    step_s = np.interp(seconds, times[1:], local_steps(np.diff(times)))
    return (values * irradiance_columns.ENERGY_UNITS[unit] / step_s).astype(np.float32)


def _unit(table: Table, component: str, header: str, hints: Hints) -> str:
    stated = table.units.get(header, "")
    for text in (hints.units.get(component, ""), stated, header, irradiance_columns.UNIT_OF_HEADER.get(header, "")):
        if unit := irradiance_columns.irradiance_unit(text):
            return unit
    if re.search(r"[a-zA-Z]", stated) or re.search(r"m\^?-?[2²]|mol\b|\blux\b", header):
        raise InputError(
            f'{table.name}, column "{header}": "{stated or header}" names no unit of irradiance that geosolar knows. '
            f"Add --unit {component}=W/m2 or the right unit, or choose another column with --column {component}=HEADER."
        )
    if not isinstance(table, _Frame):
        warn("Irradiance columns that state no unit are read as W/m². --unit ghi=kW/m2 and the like would change that.")
    return "w/m2"


def _place(table: Table) -> dict[str, Any]:
    """The station and its position, where the table has columns for them."""
    place: dict[str, Any] = {}
    for name, header in irradiance_columns.place_columns(list(table.frame.columns)).items():
        found = table.frame[header].dropna().unique()
        if name == "station" and len(found) > 1:
            raise InputError(f"{table.name} holds several stations: {listing(found)}. Give one station at a time.")
        if name == "station" and len(found):
            place[name] = f"{found[0]:.0f}" if isinstance(found[0], float) else str(found[0])
        elif len(found) == 1 and isinstance(found[0], np.number | int | float):
            place[name] = float(found[0])
        elif len(found) == 1 and name in HEMISPHERES and (degrees := parse_angle(str(found[0]), name, header)):
            place[name] = degrees
    return place


class _Frame(Table):
    def place(self, row: int) -> str:
        return f"{self.name}, row {row}"

    def numbers(self, header: str, markers: Iterable[float] = ()) -> FloatArray:
        if not pd.api.types.is_numeric_dtype(self.frame[header]):
            raise InputError(f'{self.name}, column "{header}", is not numeric. Convert it with pandas.to_numeric.')
        values = self.frame[header].to_numpy(dtype=np.float32, na_value=np.nan)
        return without_markers(values)


def table_of_frame(frame: pd.DataFrame | pd.Series) -> Table:
    """A frame as a table, without a copy. An index of times becomes its time column."""
    if isinstance(frame, pd.Series):
        frame = frame.to_frame(frame.name or "ghi")
    data = {str(header): column.array for header, column in frame.items()}
    if isinstance(frame.index, pd.DatetimeIndex):
        data = {header: column for header, column in data.items() if not irradiance_columns.is_time(header)}
        data["time"] = frame.index.array
    return _Frame(pd.DataFrame(data, copy=False), "The frame")
