"""The algorithms that work on a DEM."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessing,
    QgsProcessingOutputFile,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterPoint,
    QgsProcessingParameterRasterLayer,
)

from . import inputs
from .algorithm import Algorithm, Job, advanced, is_own_thread
from .layers import add_terrain

_FEET_HELP = "If the heights are in feet and the file does not say so, enter dem=feet as a unit."


def _dem(job: Job) -> str:
    return str(job.value("RasterLayer", "DEM").source())


class Terrain(Algorithm):
    NAME, TITLE = "terrain", "Map radiation on the terrain"
    HELP = (
        "Maps the radiation on each cell of a DEM, with its slope, aspect, cast shadows, sky view and reflection: "
        "the year and the months in kWh/m², or one day in MJ/m².\n"
        "The sky is that of an atlas's normals, or of the days in station records; one station is enough. "
        "With neither, the sky is clear.\n"
        f"Ground beyond the DEM casts no shadow, so choose a wide DEM and a region inside it. {_FEET_HELP}"
    )
    to_load: Path | None = None

    def inputs(self) -> list[Any]:
        polygons = [QgsProcessing.SourceType.TypeVectorPolygon]
        return [
            QgsProcessingParameterRasterLayer("DEM", "Elevation"),
            QgsProcessingParameterFeatureSource("REGION", "Region (blank: the whole DEM)", polygons, optional=True),
            inputs.folder("ATLAS", "Atlas folder (--atlas)"),
            *inputs.records(),
            inputs.text("DATE", "One day, instead of the months: 2021-12-21 (--date)"),
            inputs.albedo(),
            inputs.extrapolate(),
            advanced(QgsProcessingParameterBoolean("FIGURES", "Write pictures", True)),
            QgsProcessingParameterBoolean("LOAD", "Add the maps to the project", True),
            inputs.overwrite(),
            QgsProcessingParameterFolderDestination("OUTPUT", "Folder of the maps"),
        ]

    def work(self, job: Job) -> dict[str, Any]:
        folder, region = job.path("String", "OUTPUT"), job.layer_file("REGION")
        options = [f"--records={file}" for file in inputs.record_files(job)] + inputs.record_options(job)
        options += [*job.file_option("ATLAS"), *job.option("DATE"), *job.option("ALBEDO")]
        options += [*job.switch("EXTRAPOLATE"), *job.switch("OVERWRITE"), *([f"--region={region}"] if region else [])]
        job.call(
            "terrain", [_dem(job), *options, *([] if job.value("Boolean", "FIGURES") else ["--no-figures"])], folder
        )
        self.to_load = folder if job.value("Boolean", "LOAD") else None
        return {"OUTPUT": str(folder)}

    def postProcessAlgorithm(self, context: Any, feedback: Any) -> dict[str, Any]:
        if self.to_load and is_own_thread(context.project()):
            add_terrain(context.project(), self.to_load)
        return {}


class Horizon(Algorithm):
    NAME, TITLE = "horizon", "Find the horizon of a place"
    HELP = (
        "Writes the height of the skyline at each degree of azimuth, and beside it a picture with the sun's paths. "
        f"The table serves as the horizon of a query or a series. {_FEET_HELP}"
    )

    def inputs(self) -> list[Any]:
        self.addOutput(QgsProcessingOutputFile("FIGURE", "Picture"))
        return [
            QgsProcessingParameterRasterLayer("DEM", "Elevation"),
            QgsProcessingParameterPoint("PLACE", "Place"),
            inputs.number("HEIGHT", "Metres above the ground, as of a roof (--height)"),
            advanced(inputs.text("UNIT", "Unit: dem=feet (--unit)")),
            QgsProcessingParameterFileDestination("OUTPUT", "Horizon", "CSV (*.csv)"),
        ]

    def work(self, job: Job) -> dict[str, Any]:
        place = self.parameterAsPoint(job.parameters, "PLACE", job.context, QgsCoordinateReferenceSystem("EPSG:4326"))
        options = [f"--lon={place.x()}", f"--lat={place.y()}", *job.option("HEIGHT"), *job.option("UNIT")]
        table = job.path("FileOutput", "OUTPUT")
        job.call("horizon", [_dem(job), *options, "--overwrite"], table)
        return {"OUTPUT": str(table), "FIGURE": str(table.with_suffix(".png"))}
