"""The Processing provider, and its one setting."""

from __future__ import annotations

from pathlib import Path

from processing.core.ProcessingConfig import ProcessingConfig, Setting
from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .algorithm import PROGRAM_SETTING
from .build_algorithms import Build, Fit, Map
from .query_algorithms import CropFiles, Estimate, Query
from .terrain_algorithms import Horizon, Terrain


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "geosolar"

    def name(self) -> str:
        return "geosolar"

    @staticmethod
    def icon() -> QIcon:
        return QIcon(str(Path(__file__).with_name("icon.svg")))

    def load(self) -> bool:
        label = "The geosolar program, or a Python that has it (blank: search the PATH)"
        ProcessingConfig.settingIcons[self.name()] = self.icon()
        ProcessingConfig.addSetting(Setting(self.name(), PROGRAM_SETTING, label, "", valuetype=Setting.FILE))
        ProcessingConfig.readSettings()
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        ProcessingConfig.removeSetting(PROGRAM_SETTING)

    def loadAlgorithms(self) -> None:
        for algorithm in (Fit, Map, Build, Query, Estimate, CropFiles, Terrain, Horizon):
            self.addAlgorithm(algorithm())

    def supportedOutputVectorLayerExtensions(self) -> list[str]:
        return ["gpkg", "csv", "xlsx", "geojson"]

    def supportsNonFileBasedOutput(self) -> bool:
        return False
