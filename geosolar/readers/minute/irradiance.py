"""Minute data from files or a frame, as one series in UTC and W/m²."""

import contextlib
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from geosolar.errors import InputError, listing, warn
from geosolar.readers.minute.hints import Hints
from geosolar.readers.minute.irradiance_files import parts_of_files
from geosolar.readers.minute.loggers import read_logger_table, table_of_frame
from geosolar.readers.minute.merging import FileRows, joined
from geosolar.readers.minute.stray_times import without_stray_times
from geosolar.readers.minute.unread_components import warn_of_unread
from geosolar.readers.tables.any_format import read_batches
from geosolar.readers.tables.files import list_files
from geosolar.readers.tables.table import Request, Table
from geosolar.runtime.outputs import PathLike
from geosolar.sky.timeline import Samples, centres, usual_step

IrradianceLike: TypeAlias = PathLike | Iterable[PathLike] | pd.DataFrame
_Listed: TypeAlias = list[PathLike] | pd.DataFrame | pd.Series
_SAMPLED_ROWS = 100_000


@dataclass(frozen=True)
class Irradiance:
    """Samples timed at their centres, what the files say of the station, and how they were understood."""

    samples: Samples
    place: dict[str, Any]
    description: dict[str, Any]


def load(source: IrradianceLike, hints: Hints) -> Irradiance:
    times, values, stamps, places = [], [], [], []
    layouts: dict[str, dict[str, Any]] = {}
    if isinstance(source, str | os.PathLike):
        source = [source]
    source = source if isinstance(source, pd.DataFrame | pd.Series) else list(source)
    for name, part in without_stray_times(_parts(source, hints)):
        times.append(part.seconds)
        values.append(part.values)
        stamps.append(hints.stamp or part.stamp)
        places.append(part.place)
        layout = {"format": part.format, "columns": part.columns, "timezone": part.zone}
        layout["stamp"] = stamps[-1] or "centre"
        layouts.setdefault(repr(layout), layout | {"files": {}})["files"][name] = None
        del part
    stamp = _one_stamp(times, [stamp or "centre" for stamp in stamps])
    samples, counts = joined(times, values)
    samples = _without_blank_components(samples)
    if lacking := [name for name in ("dni", "dhi") if name not in samples.values and name not in hints.columns]:
        warn_of_unread(_whole_tables(source, layouts.values(), hints), lacking)
    if None in stamps and (step := usual_step(samples.seconds)) > 150:
        warn(
            f"Each time is taken as the centre of its {step / 60:g} minutes. "
            "Most loggers mark the end: add --stamp start, centre or end."
        )
    seconds = centres(samples.seconds, stamp)
    if hints.clock_offset_min:
        seconds = seconds - hints.clock_offset_min * 60
    description = {"layouts": [layout | {"files": list(layout["files"])} for layout in layouts.values()], **counts}
    return Irradiance(Samples(seconds, samples.values), _one_place(places), description)


def _parts(source: _Listed, hints: Hints) -> Iterator[tuple[str, FileRows]]:
    if isinstance(source, pd.DataFrame | pd.Series):
        yield "frame", read_logger_table(table_of_frame(source), hints)
    else:
        yield from parts_of_files(source, hints)


def _whole_tables(
    source: _Listed, layouts: Iterable[dict[str, Any]], hints: Hints
) -> Iterator[tuple[Table, dict[str, str]]]:
    """The first rows, with every column, of the first and the last table of each layout that has GHI."""
    request = Request.of_columns(encoding=hints.units.get("encoding"))
    for layout in layouts:
        if "ghi" not in layout["columns"] or layout["format"] not in ("table", "TOA5"):
            continue
        if isinstance(source, pd.DataFrame | pd.Series):
            yield table_of_frame(source.iloc[:_SAMPLED_ROWS]), layout["columns"]
            continue
        files = [file for file in list_files(source) if file.name in layout["files"]]
        for file in dict.fromkeys(files[:1] + files[-1:]):
            with contextlib.suppress(InputError):
                table = next(read_batches(file, _SAMPLED_ROWS, request))
                if layout["columns"]["ghi"] in table.frame:
                    yield table, layout["columns"]


def _one_stamp(times: list[np.ndarray], stamps: list[str]) -> str:
    """The stamp that all files share; where they differ, their times are moved to the centre."""
    if len(set(stamps)) == 1:
        return stamps[0]
    for index, (seconds, stamp) in enumerate(zip(times, stamps, strict=True)):
        if len(known := np.unique(seconds[~np.isnan(seconds)])) > 1:
            times[index] = seconds + {"start": 0.5, "centre": 0, "end": -0.5}[stamp] * usual_step(known)
    return "centre"


def _without_blank_components(samples: Samples) -> Samples:
    values = {name: column for name, column in samples.values.items() if not np.isnan(column).all()}
    if len(samples.seconds) < 2:
        raise InputError("The data have fewer than two different times. Check the files and --column time=HEADER.")
    if "ghi" not in values:
        raise InputError("The data have no values of global horizontal irradiance. Name it with --column ghi=HEADER.")
    return Samples(samples.seconds, values)


def _one_place(places: list[dict[str, Any]]) -> dict[str, Any]:
    for axis in ("lon", "lat"):
        stated = sorted({place[axis] for place in places if axis in place})
        if stated and stated[-1] - stated[0] > 0.05:
            raise InputError(f"The files are of several stations: {axis} is {listing(stated)}. Give one at a time.")
    if len(names := sorted({place["station"] for place in places if "station" in place})) > 1:
        warn(f"The files name several stations or loggers ({listing(names)}), and are read as one station.")
    return {key: value for place in places for key, value in place.items()}
