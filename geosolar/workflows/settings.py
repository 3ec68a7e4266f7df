"""The settings that several workflows share. `api` documents each and holds its default."""

import datetime
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from geosolar.errors import InputError
from geosolar.readers.gis.raster_lists import RastersLike, list_rasters, raster_file
from geosolar.runtime.outputs import PathLike

TableLike: TypeAlias = PathLike | pd.DataFrame
RecordsLike: TypeAlias = TableLike | Iterable[TableLike]
DateLike: TypeAlias = str | int | datetime.date


@dataclass(frozen=True, eq=False)
class ReadSettings:
    """Station records, and how to read them."""

    records: RecordsLike
    stations: TableLike | None
    start: DateLike | None
    end: DateLike | None
    columns: Mapping[str, str] | None
    units: Mapping[str, str] | None
    satellite: RastersLike | None = None
    satellite_step: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "satellite", tuple(list_rasters(self.satellite, "--satellite")) or None)

    @property
    def satellite_files(self) -> list[PathLike]:
        return list_rasters(self.satellite, "--satellite")

    def paths(self) -> list[Path]:
        """The files and folders that the user named."""
        records = self.records if isinstance(self.records, list | tuple) else [self.records]
        named = (*records, self.stations, *map(raster_file, self.satellite_files))
        return [Path(item) for item in named if isinstance(item, str | Path)]


@dataclass(frozen=True, eq=False)
class AreaSettings:
    region: Any
    crs: Any
    resolution: float | str | None
    like: PathLike | None
    mask: str | None = None


@dataclass(frozen=True, eq=False)
class MapSettings:
    area: AreaSettings
    dem: RastersLike | None
    variogram: str | None
    engine: str
    scheduler: str | None
    title: str | None
    borders: bool = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "dem", tuple(list_rasters(self.dem, "--dem")) or None)


@dataclass(frozen=True)
class OutputFolder:
    path: Path
    overwrite: bool
    figures: bool
    figure_formats: Sequence[str]

    def __post_init__(self) -> None:
        """An unknown format is refused before the work, not after it."""
        if self.figures and self.figure_formats:
            from geosolar.export.figures.style import figure_formats

            figure_formats(self.figure_formats)


@dataclass(frozen=True, eq=False)
class PlaneSettings:
    tilt: float | str | None = None
    azimuth: float | None = None
    albedo: float | None = None
    horizon: RastersLike | pd.DataFrame | None = None
    pv: float | None = None
    losses: float | None = None

    @property
    def asked(self) -> bool:
        return any(value is not None for value in vars(self).values())


def checked_number(flag: str, given: Any, low: float, high: float, mend: str) -> float:
    with suppress(TypeError, ValueError):
        if low <= float(given) <= high:
            return float(given)
    raise InputError(f"{flag} {given} is not possible. {mend}")


def day_or_month(given: object) -> np.datetime64 | None:
    """From a date, or from text such as "2021-06-21" or "2021-06"; None if it is neither."""
    with suppress(ValueError):
        if re.fullmatch(r"\d{4}-\d\d(-\d\d([T ].*)?)?", text := str(given).strip()):
            return np.datetime64(text[:10])
    return None


def without_dem(units: Mapping[str, str] | None) -> dict[str, str]:
    """The units that speak of tables."""
    return {name: unit for name, unit in (units or {}).items() if name.lower() != "dem"}
