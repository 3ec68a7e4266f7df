"""What the algorithms share: turning a dialog's values into options of the program, and running it."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Sequence

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingParameterDefinition,
    QgsProcessingUtils,
    QgsVectorFileWriter,
)
from qgis.PyQt.QtCore import QThread

from .layers import files_of
from .locate import ProgramError, find_program
from .program import Cancelled, run

PROGRAM_SETTING = "GEOSOLAR_PROGRAM"


def program() -> list[str]:
    return find_program(str(ProcessingConfig.getSetting(PROGRAM_SETTING) or ""))


class Algorithm(QgsProcessingAlgorithm):
    """A subclass gives its `NAME`, `TITLE` and `HELP`, its `inputs`, and the `work`."""

    NAME = TITLE = HELP = ""

    def inputs(self) -> list[Any]:
        raise NotImplementedError

    def work(self, job: Job) -> dict[str, Any]:
        raise NotImplementedError

    def name(self) -> str:
        return self.NAME

    def displayName(self) -> str:
        return self.TITLE

    def shortHelpString(self) -> str:
        return self.HELP

    def tags(self) -> list[str]:
        return ["solar", "radiation", "sunshine", "angstrom", "climate"]

    def icon(self) -> Any:
        return self.provider().icon() if self.provider() else super().icon()

    def createInstance(self) -> Algorithm:
        return type(self)()

    def initAlgorithm(self, configuration: Any = None) -> None:
        for parameter in self.inputs():
            self.addParameter(parameter)

    def processAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> dict[str, Any]:
        try:
            return self.work(Job(self, parameters, context, feedback))
        except Cancelled:
            problem = "Cancelled."
        except ProgramError as error:
            problem = str(error)
        raise QgsProcessingException(problem)


def is_own_thread(project: Any) -> bool:
    """Inside a model the results are loaded in a worker thread, which must not touch the project."""
    return bool(project) and project.thread() == QThread.currentThread()


def advanced(parameter: Any) -> Any:
    parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return parameter


@dataclass
class Job:
    """One run of an algorithm. Options have the form --name=value, so that a value may start with a minus."""

    algorithm: Algorithm
    parameters: dict[str, Any]
    context: Any
    feedback: Any
    sources: list[Path] = field(default_factory=list)
    """Files that are read, beside those among the arguments."""

    def value(self, kind: str, name: str) -> Any:
        """`kind` is the end of one of QGIS's methods parameterAsString, parameterAsFile and so on."""
        return getattr(self.algorithm, f"parameterAs{kind}")(self.parameters, name, self.context)

    def option(self, name: str) -> list[str]:
        text = self.value("String", name).strip()
        return [f"--{name.lower()}={text}"] if text else []

    def choice(self, name: str, words: Sequence[str]) -> list[str]:
        return [f"--{name.lower()}={words[self.value('Enum', name)]}"]

    def switch(self, name: str) -> list[str]:
        return [f"--{name.lower()}"] if self.value("Boolean", name) else []

    def path(self, kind: str, name: str) -> Path:
        return Path(self.value(kind, name)).absolute()

    def file_option(self, name: str) -> list[str]:
        if not self.value("File", name):
            return []
        self.sources.append(self.path("File", name))
        return [f"--{name.lower()}={self.sources[-1]}"]

    def layer_file(self, name: str) -> Path | None:
        """A layer as a GeoPackage of its own, which keeps to the selection, the filter and unsaved edits."""
        source = self.value("Source", name)
        if source is None:
            return None
        if source.featureCount() == 0:
            raise ProgramError(f"The layer {source.sourceName()} has no features, or none is selected.")
        self.sources += files_of([self._layer(name)])
        path = QgsProcessingUtils.generateTempFilename(f"{name.lower()}.gpkg")
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName, options.fileEncoding = "GPKG", "UTF-8"
        # A column "fid" may repeat its numbers, as in merged layers.
        options.layerOptions = ["FID=geosolar_row", "SPATIAL_INDEX=NO"]
        shape = (source.fields(), source.wkbType(), source.sourceCrs())
        writer = QgsVectorFileWriter.create(path, *shape, self.context.transformContext(), options)
        for feature in source.getFeatures():
            if self.feedback.isCanceled():
                raise Cancelled
            if not writer.addFeature(feature):
                raise ProgramError(f"The layer {source.sourceName()} could not be copied: {writer.errorMessage()}")
        del writer  # closes the file
        return Path(path)

    def _layer(self, name: str) -> Any:
        """Of a source, which with "Selected features only" is no layer itself."""
        given = self.parameters[name]
        if isinstance(given, QgsProcessingFeatureSourceDefinition):
            return QgsProcessingUtils.mapLayerFromString(given.source.staticValue(), self.context)
        return self.value("VectorLayer", name)

    def call(self, command: str, arguments: Sequence[Any], output: Path) -> None:
        """Run a command of the program, and put what it prints into the log."""
        words = [*program(), command, *map(str, arguments), f"--output={output}"]
        self.feedback.pushCommandInfo(" ".join(f'"{word}"' if " " in word else word for word in words))
        # The log is HTML, in which the spaces that align a table would shrink to one.
        self.feedback.pushConsoleInfo(run(words, self.feedback).rstrip().replace("  ", " \u00a0"))

    def call_for_table(self, command: str, arguments: Sequence[Any]) -> str:
        """QGIS has asked already whether to replace the file, but cannot know that it is one of the inputs."""
        # Asked a second time, QGIS would invent another temporary name.
        name = self.value("OutputLayer", "OUTPUT")
        output = Path(name).absolute()
        if output.exists() and any(each.exists() and each.samefile(output) for each in self._inputs(arguments)):
            raise ProgramError(f"{output} is one of the inputs. Choose another name for the result.")
        self.call(command, [*arguments, "--overwrite"], output)
        return name

    def _inputs(self, arguments: Sequence[Any]) -> list[Path]:
        given = [each for each in arguments if isinstance(each, Path)]
        return [*given, *self.sources, *(folder / "stations.gpkg" for folder in given)]
