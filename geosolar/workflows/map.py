"""`map`: from a coefficient table to an atlas on disk."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from geosolar.atlas.atlas import FittedAtlas
from geosolar.atlas.fitting import contents_of_table
from geosolar.errors import collect_warnings
from geosolar.export.provenance import Provenance
from geosolar.kriging.variogram import parse_variogram
from geosolar.readers.daily.points_and_coefficients import read_coefficients
from geosolar.readers.gis.area import area_for
from geosolar.readers.gis.dem import ground_of
from geosolar.runtime.processes import starting_processes
from geosolar.workflows.atlas_folder import AtlasDraft, check_before_reading, drawing_modules, write_atlas
from geosolar.workflows.priors import astronomy_of
from geosolar.workflows.settings import MapSettings, OutputFolder, TableLike


@dataclass(frozen=True, eq=False)
class CoefficientSource:
    """A coefficient table, the other columns to map, and how to read it."""

    table: TableLike
    values: Sequence[str]
    astronomy: str | None
    stations: TableLike | None
    columns: Mapping[str, str] | None
    units: Mapping[str, str] | None


def map_table(source: CoefficientSource, settings: MapSettings, output: OutputFolder) -> FittedAtlas:
    name = "The table" if isinstance(source.table, pd.DataFrame) else str(source.table)
    files = [path for path in (source.table, source.stations) if isinstance(path, str | Path)]
    with collect_warnings() as notes, starting_processes(*drawing_modules(output)):
        given = check_before_reading(settings, output)
        table = read_coefficients(
            source.table, stations=source.stations, columns=source.columns, units=source.units, values=source.values
        )
        area = area_for(table, given, settings.area.crs, settings.area.resolution)
        choice = parse_variogram(settings.variogram)
        contents = contents_of_table(table, name, source.values, choice, ground_of(settings.dem))
        astronomy = astronomy_of(table, source.astronomy, name)
        draft = AtlasDraft(contents, Provenance(contents.stations), astronomy, area, files)
        return write_atlas(draft, settings, output, notes)
