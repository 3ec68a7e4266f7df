"""The algorithms that make coefficients and atlases."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessing,
    QgsProcessingOutputHtml,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterVectorDestination,
)

from . import inputs
from .algorithm import Algorithm, Job, advanced, is_own_thread
from .layers import add_atlas
from .locate import ProgramError
from .styles import style_on_loading, style_stations

_SOURCE = QgsProcessing.SourceType
_MASKS = {
    "The sea and far land, unless a region layer is given": [],
    "The sea, within a region layer too": ["--mask=land"],
    "None": ["--mask=none"],
}
_ATLAS_HELP = (
    "An atlas is a folder with GeoTIFFs and their standard errors, a QGIS project and a report. "
    "It appears whole or not at all, so cancelling leaves an earlier one as it was. "
    "On Windows, remove an atlas from the project before you replace it."
)


class Fit(Algorithm):
    NAME, TITLE = "fit", "Fit coefficients at stations"
    HELP = (
        "Fits Ångström's a and b, from sunshine and from cloud, at each station that measures radiation. "
        "The result has a point for each station, with standard errors, R² and the number of days.\n"
        f"{inputs.RECORDS_HELP}"
    )

    def inputs(self) -> list[Any]:
        output = QgsProcessingParameterVectorDestination("OUTPUT", "Coefficients", _SOURCE.TypeVectorPoint)
        return [*inputs.records(), inputs.astronomy(), output]

    def work(self, job: Job) -> dict[str, Any]:
        output = job.call_for_table(
            "fit", [*inputs.record_arguments(job), *job.choice("ASTRONOMY", inputs.ASTRONOMIES)]
        )
        style_on_loading(job.context, output, style_stations)
        return {"OUTPUT": output}


class _AtlasAlgorithm(Algorithm):
    to_load: Path | None = None

    def map_inputs(self) -> list[Any]:
        self.addOutput(QgsProcessingOutputHtml("REPORT", "Report"))
        return [
            QgsProcessingParameterFeatureSource(
                "REGION", "Region (blank: around the stations)", [_SOURCE.TypeVectorPolygon], optional=True
            ),
            inputs.text("COUNTRY", "Or a country, by name or ISO code: South Korea, KOR (--region)"),
            QgsProcessingParameterEnum("MASK", "Cells to leave blank (--mask)", list(_MASKS), defaultValue=0),
            QgsProcessingParameterRasterLayer("DEM", "Elevation, used where it lowers the error", optional=True),
            inputs.dem_tiles(),
            inputs.text("RESOLUTION", "Cell size: 500, 1km (--resolution)"),
            advanced(QgsProcessingParameterCrs("CRS", "CRS (blank: a metric one that suits)", optional=True)),
            advanced(inputs.text("TITLE", "Name of the region, for maps and report")),
            advanced(QgsProcessingParameterBoolean("BORDERS", "Draw borders between countries", True)),
            advanced(QgsProcessingParameterBoolean("FIGURES", "Write pictures and the report", True)),
            QgsProcessingParameterBoolean("LOAD", "Add the maps to the project", True),
            inputs.overwrite(),
            QgsProcessingParameterFolderDestination("OUTPUT", "Atlas folder"),
        ]

    def make(self, job: Job, arguments: list[Any]) -> dict[str, Any]:
        folder = job.path("String", "OUTPUT")
        job.call(self.NAME, [*arguments, *_map_options(job)], folder)
        self.to_load = folder if job.value("Boolean", "LOAD") else None
        report = folder / "report.html"
        return {"OUTPUT": str(folder), **({"REPORT": str(report)} if report.exists() else {})}

    def postProcessAlgorithm(self, context: Any, feedback: Any) -> dict[str, Any]:
        if self.to_load and is_own_thread(context.project()):
            add_atlas(context.project(), self.to_load)
        return {}


def _map_options(job: Job) -> list[str]:
    options = [*job.option("RESOLUTION"), *job.option("TITLE"), *job.switch("OVERWRITE")]
    region, dem, crs = job.layer_file("REGION"), job.value("RasterLayer", "DEM"), job.value("Crs", "CRS")
    country = job.value("String", "COUNTRY").strip()
    if region and country:
        raise ProgramError("Choose a region layer or a country, not both.")
    if region or country:
        options.append(f"--region={region or country}")
    options += list(_MASKS.values())[job.value("Enum", "MASK")]
    if dem:
        options.append(f"--dem={dem.source()}")
    options += inputs.raster_arguments(job, "--dem", "DEM_TILES")
    if crs.isValid():
        # A USER: code means nothing outside this QGIS.
        wkt = crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED)
        options.append(f"--crs={crs.authid() if crs.authid().startswith('EPSG:') else wkt}")
    return [*options, *(f"--no-{name.lower()}" for name in ("BORDERS", "FIGURES") if not job.value("Boolean", name))]


class Build(_AtlasAlgorithm):
    NAME, TITLE = "build", "Build an atlas from records"
    HELP = (
        "Fits the radiation models at the stations, kriges them over the region, and tests the result at stations "
        "left out. Without pyranometers, the ready models serve. "
        f"The log and the report say how far to trust it.\n{inputs.RECORDS_HELP}\n{_ATLAS_HELP}"
    )

    def inputs(self) -> list[Any]:
        published = QgsProcessingParameterFeatureSource(
            "COEFFICIENTS", "Published a and b, in place of a fit (--coefficients)", [_SOURCE.TypeVector], optional=True
        )
        fit = [inputs.model(), inputs.astronomy(), advanced(published)]
        return [*inputs.records(), *inputs.satellite(), *fit, *self.map_inputs()]

    def work(self, job: Job) -> dict[str, Any]:
        choices = [*job.choice("MODEL", inputs.MODELS), *job.choice("ASTRONOMY", inputs.ASTRONOMIES)]
        published = job.layer_file("COEFFICIENTS")
        if published:
            choices.append(f"--coefficients={published}")
        return self.make(job, [*inputs.record_arguments(job), *inputs.satellite_arguments(job), *choices])


class Map(_AtlasAlgorithm):
    NAME, TITLE = "map", "Build an atlas from coefficients"
    HELP = (
        "Kriges a layer of stations with a_sunshine and b_sunshine, or a_cloud and b_cloud, such as "
        f'the result of "{Fit.TITLE}" or a published table. Any other numeric field can be mapped too.\n{_ATLAS_HELP}'
    )

    def inputs(self) -> list[Any]:
        values = QgsProcessingParameterField("VALUES", "Other fields to map", None, "INPUT", optional=True)
        values.setDataType(QgsProcessingParameterField.DataType.Numeric)
        values.setAllowMultiple(True)
        table = QgsProcessingParameterFeatureSource("INPUT", "Coefficients", [_SOURCE.TypeVector])
        return [table, values, *inputs.hints(), *self.map_inputs()]

    def work(self, job: Job) -> dict[str, Any]:
        values = [f"--value={field}" for field in job.value("Fields", "VALUES")]
        return self.make(job, [job.layer_file("INPUT"), *values, *inputs.hint_arguments(job)])
