from geosolar.api.atlas import Atlas, open_atlas
from geosolar.api.building import build, demo, map_table
from geosolar.api.coefficients import fit
from geosolar.api.grid import RadiationGrid
from geosolar.api.qgis_plugin import write_qgis_plugin
from geosolar.api.records import Inspection, Screening, inspect, read_records, screen
from geosolar.api.sky import SkyResult, analyse_sky
from geosolar.api.terrain import TerrainMaps, horizon, map_terrain
from geosolar.api.validation import Validation, validate
from geosolar.errors import GeosolarWarning, InputError
from geosolar.version import __version__ as __version__

__all__ = [
    "Atlas",
    "GeosolarWarning",
    "InputError",
    "Inspection",
    "RadiationGrid",
    "Screening",
    "SkyResult",
    "TerrainMaps",
    "Validation",
    "analyse_sky",
    "build",
    "demo",
    "fit",
    "horizon",
    "inspect",
    "map_table",
    "map_terrain",
    "open_atlas",
    "read_records",
    "screen",
    "validate",
    "write_qgis_plugin",
]
