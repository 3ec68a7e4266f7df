"""The public `terrain` and `horizon`."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from geosolar.api import summaries
from geosolar.api.atlas import Atlas
from geosolar.api.choices import FigureFormat
from geosolar.api.display import Summarised, Summary
from geosolar.errors import InputError
from geosolar.readers.gis.raster_lists import RastersLike
from geosolar.runtime.outputs import PathLike
from geosolar.workflows.settings import DateLike, OutputFolder, ReadSettings, RecordsLike, TableLike, without_dem
from geosolar.workflows.slopes import horizon as horizon_workflow
from geosolar.workflows.slopes import terrain as terrain_workflow


class TerrainMaps(Summarised, terrain_workflow.WrittenTerrain):
    """What `map_terrain` wrote.

    Attributes:
        folder (Path): Where the files are.
        files (tuple[Path, ...]): The rasters.
        crs (str): The CRS of the cells, which is the DEM's.
        shape (tuple[int, int]): The numbers of rows and columns.
        sky (str): In words, where the sky comes from.
        shadow_reach_km (float): How far beyond the map the ground could cast shadows, on its narrowest side.
        means (DataFrame): For each `period`, the means over the cells, in the rasters' units.
        notes (tuple[str, ...]): The warnings that were given.

    Examples:
        >>> import geosolar
        >>> made = geosolar.map_terrain("dem.tif", "midwinter", date="2021-12-21", figures=False)
        >>> made.means.columns.tolist()
        ['period', 'radiation_mj', 'direct_mj', 'diffuse_mj', 'sun_hours']
    """

    def _summary(self) -> Summary:
        return summaries.of_terrain(self)


def map_terrain(
    dem: RastersLike,
    output: PathLike,
    *,
    atlas: Atlas | PathLike | None = None,
    records: RecordsLike | None = None,
    date: DateLike | None = None,
    region: Any = None,
    albedo: float | None = None,
    extrapolate: bool = False,
    stations: TableLike | None = None,
    start: DateLike | None = None,
    end: DateLike | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    scheduler: str | None = None,
    figures: bool = True,
    figure_formats: Sequence[FigureFormat] = (),
    overwrite: bool = False,
) -> TerrainMaps:
    """Map the radiation on the slopes of a DEM, with cast shadows, sky view and reflection.

    The rasters are on the DEM's grid: `radiation.tif`, which is the sum of `direct.tif` and `diffuse.tif`;
    `radiation_se.tif`; `sun_hours.tif`, the possible hours of sun; and `sky_view.tif`. Band 1 is the year and the
    months follow, in kWh per m² of slope; a single day is in MJ/m². With neither `atlas` nor `records` the sky is
    clear. Such a sky has no standard error, nor have the normals of an atlas of one station. An interrupted run goes
    on when the same call is made again.

    Args:
        dem: A raster of heights in any CRS, or its tiles as a list, a folder or a pattern.
        output: A folder for the rasters, a QGIS project and the figures.
        atlas: An atlas, its folder or its name. Alone, its normals are the sky. With `records`, it estimates their
            radiation, and is "world" by default.
        records: Files, folders or frames of station records, whose days are the sky. One station is enough.
        date: Map this day, such as "2021-12-21", instead of the year and the months.
        region: Map only this part, with the shadows of the DEM around it: a vector file, a GeoDataFrame, a shapely
            polygon in degrees, a country, or (west, south, east, north) in degrees.
        albedo: The share of light that the ground reflects. By default 0.2.
        extrapolate: Use the atlas although the DEM, or a station, is outside its region.
        stations: A table of positions, for records that have none.
        start: The records' first year, month or day: 1991, "1991-04", "1991-04-15". By default all are used.
        end: Their last year, month or day, included.
        columns: Headers that are not recognised: `{"radiation": "Solrad"}`.
        units: Units that the files do not state: `{"cloud": "oktas"}`, and for the heights `{"dem": "feet"}`.
        scheduler: The address of a Dask cluster. By default this machine's cores do the work.
        figures: Draw the maps as pictures too.
        figure_formats: "pdf" or "svg", beside PNG.
        overwrite: Replace an earlier result in `output`.

    Returns:
        What was written.

    Raises:
        InputError: If the DEM or the records cannot be read, the DEM is too large, or `output` holds a result.

    Examples:
        >>> import geosolar
        >>> made = geosolar.map_terrain("dem.tif", "slopes", atlas="maps/germany", figures=False)
        >>> [file.name for file in made.files[:4]]
        ['radiation.tif', 'direct.tif', 'diffuse.tif', 'radiation_se.tif']
    """
    if records is None and (stations is not None or start or end or columns):
        raise InputError("--stations, --start, --end and --column describe records. Give those with --records.")
    reading = None if records is None else ReadSettings(records, stations, start, end, columns, without_dem(units))
    settings = terrain_workflow.TerrainSettings(atlas, date, region, albedo, units, extrapolate, scheduler)
    folder = OutputFolder(Path(output), overwrite, figures, figure_formats)
    return TerrainMaps(**vars(terrain_workflow.terrain(dem, reading, settings, folder)))


def horizon(
    dem: RastersLike,
    lon: float,
    lat: float,
    output: PathLike | None = None,
    *,
    height: float = 0,
    units: Mapping[str, str] | None = None,
    figures: bool = True,
    overwrite: bool = False,
) -> pd.DataFrame:
    """A place's skyline, from a DEM. The table serves as the `horizon` of `Atlas.query` and `Atlas.estimate`.

    Args:
        dem: A raster of heights in any CRS, or its tiles as a list, a folder or a pattern.
        lon: Degrees east (WGS 84); west is negative.
        lat: Degrees north; south is negative.
        output: A table to write as well, such as "horizon.csv".
        height: Metres above the DEM's ground, as of a roof.
        units: The unit of the heights, if the file does not state it: `{"dem": "feet"}`.
        figures: Draw the skyline with the sun's paths, as a PNG of the same name as `output`.
        overwrite: Replace an existing `output` and its picture.

    Returns:
        A row for each degree of `azimuth_deg`, clockwise from true north: `horizon_deg`, which is never below 0; its
            `distance_km`; and `reach_km`, up to which the DEM was searched. `attrs` has the place's `lon` and `lat`,
            and the `elevation` of its ground in metres.

    Raises:
        InputError: If the DEM cannot be read or lacks the place, or `output` exists.

    Examples:
        >>> import geosolar
        >>> skyline = geosolar.horizon("dem.tif", 9.18, 48.78)
        >>> len(skyline), bool(skyline["horizon_deg"].max() > 5)
        (360, True)
    """
    return horizon_workflow.horizon(dem, lon, lat, output, height, units, figures, overwrite)
