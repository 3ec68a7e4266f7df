"""Parameters that several algorithms have. A label names the program's option, which its messages mention."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFile,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)

from .algorithm import Job, advanced
from .locate import ProgramError

MODELS = ("auto", "angstrom")
ASTRONOMIES = ("fao56", "nikolic")
READY_ATLASES = {"world": "world: any place, with no pyranometer", "nikolic": "nikolic: Serbia, from the paper of 2012"}
RECORDS_HELP = (
    "Records are daily or monthly tables, or the downloads of a weather service as they come. "
    "If a column or its unit is not recognised, the log says what to enter under Advanced Parameters."
)
_FILES = QgsProcessing.SourceType.TypeFile
_SATELLITE_STEPS = (None, "day", "month", "mean")


def text(name: str, label: str) -> Any:
    return QgsProcessingParameterString(name, label, optional=True)


def number(name: str, label: str) -> Any:
    return QgsProcessingParameterNumber(name, label, QgsProcessingParameterNumber.Type.Double, optional=True)


def folder(name: str, label: str) -> Any:
    return QgsProcessingParameterFile(name, label, QgsProcessingParameterFile.Behavior.Folder, optional=True)


def records() -> list[Any]:
    return [
        folder("FOLDER", "Folder of station records"),
        QgsProcessingParameterMultipleLayers("RECORDS", "Or files of station records", _FILES, optional=True),
        QgsProcessingParameterFile("STATIONS", "Positions, if the records have none (--stations)", optional=True),
        text("START", "First year or day: 1991, 1991-04-15 (--start)"),
        text("END", "Last year or day (--end)"),
        *hints(),
    ]


def record_arguments(job: Job) -> list[Any]:
    if not record_files(job):
        raise ProgramError("Choose a folder of station records, or files.")
    return [*record_files(job), *record_options(job)]


def record_files(job: Job) -> list[Path]:
    return [Path(name).absolute() for name in (job.value("File", "FOLDER"), *job.value("FileList", "RECORDS")) if name]


def record_options(job: Job) -> list[str]:
    return [*job.file_option("STATIONS"), *job.option("START"), *job.option("END"), *hint_arguments(job)]


def plane() -> list[Any]:
    return [
        text("TILT", "Tilt of a plane: degrees, or best (--tilt)"),
        number("AZIMUTH", "Its azimuth: 180 faces south (--azimuth)"),
        number("PV", "Peak power of panels on it, kW (--pv)"),
        QgsProcessingParameterRasterLayer("SHADE", "Elevation, for the horizon (--horizon)", optional=True),
        advanced(QgsProcessingParameterFile("HORIZON", "Or a table of the horizon (--horizon)", optional=True)),
        advanced(number("LOSSES", "Losses of the panels, % (blank: 14)")),
        albedo(),
    ]


def plane_arguments(job: Job) -> list[str]:
    dem, table = job.value("RasterLayer", "SHADE"), job.file_option("HORIZON")
    if dem and table:
        raise ProgramError("Choose an elevation layer or a table for the horizon, not both.")
    options = [word for name in ("TILT", "AZIMUTH", "PV", "LOSSES", "ALBEDO") for word in job.option(name)]
    return [*options, *([f"--horizon={dem.source()}"] if dem else table)]


def albedo() -> Any:
    return advanced(number("ALBEDO", "Albedo of the ground (blank: 0.2)"))


def satellite() -> list[Any]:
    steps = ["As the files say", "A day", "A month's mean", "The mean of whole years"]
    return [
        QgsProcessingParameterMultipleLayers(
            "SATELLITE", "Satellite or reanalysis: NetCDF, GeoTIFF (--satellite)", _FILES, optional=True
        ),
        folder("SATELLITE_FOLDER", "Or their folder, or a Zarr store"),
        advanced(QgsProcessingParameterEnum("SATELLITE_STEP", "Each field is (--satellite-step)", steps, False, 0)),
    ]


def satellite_arguments(job: Job) -> list[str]:
    step = _SATELLITE_STEPS[job.value("Enum", "SATELLITE_STEP")]
    files = raster_arguments(job, "--satellite", "SATELLITE", "SATELLITE_FOLDER")
    return [*files, *([f"--satellite-step={step}"] if step else [])]


def raster_arguments(job: Job, option: str, files: str, parent: str | None = None) -> list[str]:
    """Layers keep the name that QGIS gives them, such as NETCDF:"era5.nc":ssrd."""
    names = [*job.value("FileList", files), job.value("File", parent) if parent else ""]
    return [f"{option}={Path(name).absolute() if Path(name).exists() else name}" for name in names if name]


def dem_tiles() -> Any:
    return QgsProcessingParameterMultipleLayers("DEM_TILES", "Or its tiles (--dem)", _FILES, optional=True)


def hints() -> list[Any]:
    return [
        advanced(text("COLUMNS", "Columns: radiation=Solrad; cloud=N (--column)")),
        advanced(text("UNITS", "Units: radiation=J/cm2; cloud=oktas (--unit)")),
    ]


def hint_arguments(job: Job) -> list[str]:
    """Pairs are parted by semicolons; one pasted from a message, with its --unit, is taken too."""
    return [
        f"{option}={pair.strip()}"
        for name, option in (("COLUMNS", "--column"), ("UNITS", "--unit"))
        for pair in re.split(f";|{option}[ =]", job.value("String", name))
        if pair.strip()
    ]


def atlas() -> list[Any]:
    return [
        folder("ATLAS", "Atlas folder (blank: the project's atlas)"),
        QgsProcessingParameterEnum("READY", "Or a ready atlas", list(READY_ATLASES.values()), optional=True),
    ]


def model() -> Any:
    choices = ["The best that each day's weather allows", "Ångström's straight lines only"]
    return advanced(QgsProcessingParameterEnum("MODEL", "Model (--model)", choices, defaultValue=0))


def astronomy() -> Any:
    choices = ["FAO-56", "Nikolić and Nikolić (2012)"]
    return advanced(QgsProcessingParameterEnum("ASTRONOMY", "Astronomy (--astronomy)", choices, defaultValue=0))


def extrapolate() -> Any:
    return QgsProcessingParameterBoolean("EXTRAPOLATE", "Answer outside the atlas's region too (--extrapolate)", False)


def overwrite() -> Any:
    return QgsProcessingParameterBoolean("OVERWRITE", "Replace an earlier result in the folder (--overwrite)", False)
