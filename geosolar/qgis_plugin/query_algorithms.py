"""The algorithms that ask an atlas."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterVectorDestination,
)

from . import inputs
from .algorithm import Algorithm, Job, advanced
from .layers import atlases_in
from .locate import ProgramError
from .styles import style_answers, style_on_loading, style_series

_POINTS = QgsProcessing.SourceType.TypeVectorPoint
_PERIODS = {"day": "Day", "dekad": "Ten days", "month": "Month", "year": "Year"}
_FORMATS = {"pcse": "PCSE", "cabo": "CABO (WOFOST)", "dssat": "DSSAT", "apsim": "APSIM", "aquacrop": "AquaCrop"}
_CLOUD_UNITS = ("oktas", "tenths", "percent", "fraction")


class _QueryAlgorithm(Algorithm):
    def prepareAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> bool:
        """The project may be read only here, in its own thread."""
        self.loaded = atlases_in(context.project().mapLayers().values()) if context.project() else []
        return True

    def atlas(self, job: Job) -> Path | str:
        if job.value("String", "READY"):
            if job.value("File", "ATLAS"):
                raise ProgramError("Choose an atlas folder or a ready atlas, not both.")
            return list(inputs.READY_ATLASES)[job.value("Enum", "READY")]
        if job.value("File", "ATLAS"):
            return job.path("File", "ATLAS")
        if len(self.loaded) != 1:
            shown = "several atlases" if self.loaded else "no atlas"
            raise ProgramError(f"The project shows {shown}. Choose an atlas folder, or a ready atlas.")
        return self.loaded[0]

    def series_inputs(self) -> list[Any]:
        neighbours = QgsProcessingParameterBoolean("NEIGHBOURS", "Correct by the same day's other stations", True)
        return [
            *inputs.atlas(),
            *inputs.records(),
            *inputs.satellite(),
            inputs.model(),
            advanced(neighbours),
            inputs.extrapolate(),
        ]

    def series_arguments(self, job: Job) -> list[Any]:
        alone = [] if job.value("Boolean", "NEIGHBOURS") else ["--no-neighbours"]
        options = [*job.choice("MODEL", inputs.MODELS), *job.switch("EXTRAPOLATE"), *alone]
        return [self.atlas(job), *inputs.record_arguments(job), *inputs.satellite_arguments(job), *options]


class Query(_QueryAlgorithm):
    NAME, TITLE = "query", "Query an atlas at points"
    HELP = (
        "Adds to each point the coefficients and the monthly and yearly normals at that exact place, with their "
        "standard errors.\nPoints with a date and that day's sunshine or cloud get the day's radiation and its "
        "90 % interval. Fields named date, sunshine_h, cloud_oktas, satellite_mj, tmin_c and so on are found "
        "without being chosen.\n"
        "With a tilt, or with fields named tilt and azimuth, they get the radiation on that plane too.\n"
        'Every point stays. The field "flag" says what is doubtful, such as a point outside the region.'
    )

    def inputs(self) -> list[Any]:
        labels = {"DATE": "Field of the date", "SUNSHINE": "Field of sunshine, in hours", "CLOUD": "Field of cloud"}
        return [
            *inputs.atlas(),
            QgsProcessingParameterFeatureSource("INPUT", "Points", [_POINTS]),
            *(QgsProcessingParameterField(name, label, None, "INPUT", optional=True) for name, label in labels.items()),
            QgsProcessingParameterEnum("CLOUD_UNIT", "Unit of that cloud", list(_CLOUD_UNITS), optional=True),
            *inputs.plane(),
            *inputs.hints(),
            inputs.model(),
            inputs.extrapolate(),
            QgsProcessingParameterVectorDestination("OUTPUT", "Radiation at points", _POINTS),
        ]

    def work(self, job: Job) -> dict[str, Any]:
        if not job.value("Source", "INPUT").sourceCrs().isValid():
            raise ProgramError("The points have no CRS. Set it under Layer Properties > Source.")
        fields = {name.lower(): job.value("String", name) for name in ("DATE", "SUNSHINE", "CLOUD")}
        options = [f"--column={role}={field}" for role, field in fields.items() if field]
        if fields["sunshine"]:
            options.append("--unit=sunshine=hours")
        if job.value("String", "CLOUD_UNIT"):
            options.append(f"--unit=cloud={_CLOUD_UNITS[job.value('Enum', 'CLOUD_UNIT')]}")
        options += [*inputs.hint_arguments(job), *job.choice("MODEL", inputs.MODELS), *job.switch("EXTRAPOLATE")]
        options += inputs.plane_arguments(job)
        output = job.call_for_table("query", [self.atlas(job), f"--points={job.layer_file('INPUT')}", *options])
        style_on_loading(job.context, output, style_answers)
        return {"OUTPUT": output}


class Estimate(_QueryAlgorithm):
    NAME, TITLE = "estimate", "Estimate radiation series"
    HELP = (
        "Completes the radiation of station records: measured values are kept, and the rest is estimated from the "
        'atlas, with a 90 % interval and reference evapotranspiration. The field "source" says which is which.\n'
        "The stations correct each other on the same day, so give them all together. With a layer of places, the "
        "series are for those instead, kriged from the stations of each day.\n"
        f"{inputs.RECORDS_HELP}"
    )

    def inputs(self) -> list[Any]:
        return [
            *self.series_inputs(),
            QgsProcessingParameterFeatureSource(
                "POINTS", "Places without a record (--points)", [_POINTS], optional=True
            ),
            *inputs.plane(),
            QgsProcessingParameterEnum("PER", "A row for each", list(_PERIODS.values()), defaultValue=0),
            QgsProcessingParameterVectorDestination("OUTPUT", "Radiation series", _POINTS),
        ]

    def work(self, job: Job) -> dict[str, Any]:
        points = job.layer_file("POINTS")
        options = [*job.choice("PER", list(_PERIODS)), *([f"--points={points}"] if points else [])]
        options += inputs.plane_arguments(job)
        output = job.call_for_table("estimate", [*self.series_arguments(job), *options])
        style_on_loading(job.context, output, style_series)
        return {"OUTPUT": output}


class CropFiles(_QueryAlgorithm):
    NAME, TITLE = "cropfiles", "Write weather files for a crop model"
    HELP = (
        "Writes each station's daily weather, with measured or estimated radiation, as the input of a crop model. "
        "The records need temperatures and rain on every day.\n"
        "The log says what stood in for missing humidity or wind, and which stations have gaps."
    )

    def inputs(self) -> list[Any]:
        return [
            QgsProcessingParameterEnum("FORMAT", "Crop model", list(_FORMATS.values()), defaultValue=0),
            *self.series_inputs(),
            inputs.overwrite(),
            QgsProcessingParameterFolderDestination("OUTPUT", "Folder of weather files"),
        ]

    def work(self, job: Job) -> dict[str, Any]:
        folder = job.path("String", "OUTPUT")
        options = [*job.choice("FORMAT", list(_FORMATS)), *job.switch("OVERWRITE")]
        job.call("estimate", [*self.series_arguments(job), *options], folder)
        return {"OUTPUT": str(folder)}
