"""The public functions that make an atlas."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from geosolar.api.atlas import Atlas, open_atlas
from geosolar.api.choices import Astronomy, Engine, FigureFormat, MaskChoice, ModelChoice, SatelliteStep
from geosolar.errors import GeosolarWarning, counted, warn
from geosolar.readers.gis.raster_lists import RastersLike
from geosolar.runtime.outputs import PathLike, check_new_folder, new_folder
from geosolar.store.ready_atlases import shipped_folder
from geosolar.workflows import build as build_workflow
from geosolar.workflows import map as map_workflow
from geosolar.workflows.atlas_folder import check_atlas_folder
from geosolar.workflows.settings import (
    AreaSettings,
    DateLike,
    MapSettings,
    OutputFolder,
    ReadSettings,
    RecordsLike,
    TableLike,
)
from geosolar.workflows.slopes import terrain_example


def build(
    records: RecordsLike,
    output: PathLike,
    *,
    astronomy: Astronomy = "fao56",
    model: ModelChoice = "auto",
    prior: PathLike | None = "world",
    coefficients: TableLike | None = None,
    stations: TableLike | None = None,
    start: DateLike | None = None,
    end: DateLike | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    region: Any = None,
    crs: Any = None,
    resolution: float | str | None = None,
    like: PathLike | None = None,
    mask: MaskChoice | None = None,
    dem: RastersLike | None = None,
    satellite: RastersLike | None = None,
    satellite_step: SatelliteStep | None = None,
    variogram: str | None = None,
    engine: Engine = "tiled",
    scheduler: str | None = None,
    title: str | None = None,
    borders: bool = True,
    figures: bool = True,
    figure_formats: Sequence[FigureFormat] = (),
    overwrite: bool = False,
) -> Atlas:
    """Make an atlas from station records: fit the models, krige them over the region, and validate them.

    Args:
        records: Files, folders or frames of station records.
        output: The atlas's folder. It gets `atlas.json`, a GeoTIFF for each layer, a QGIS project and a report.
        astronomy: The formulas for day length and extraterrestrial radiation: FAO-56's, or Nikolić & Nikolić's.
        model: "auto" also tries models with temperature, rain and humidity; "angstrom" fits the straight lines only.
        prior: The ready models that serve a network without pyranometers, and that one with under ten, or with a
            short record, starts from. None or "none" does without.
        coefficients: A table of published a and b, as for `map_table`, to use in place of any fit. "nikolic" names
            that of Nikolić & Nikolić (2012). Its column `astronomy` replaces the default.
        stations: A table of positions, for records that have none.
        start: The first year, month or day: 1991, "1991-04", "1991-04-15". By default all records are fitted, and
            the normals cover each station's last 30 years.
        end: The last year, month or day, included. By default that of the records.
        columns: Headers that are not recognised: `{"radiation": "Solrad"}`.
        units: Units that the headers do not state: `{"cloud": "oktas"}`.
        region: A country's name or ISO code, a vector file, a GeoDataFrame, a shapely polygon in degrees, or
            (west, south, east, north) in degrees. By default a box around the stations.
        crs: The rasters' CRS, such as "EPSG:3035". By default a metric one that suits the region.
        resolution: The cell size, in the units of the CRS or as "1km". By default about 600 cells span the region.
        like: A raster whose grid is taken exactly, in place of `crs` and `resolution`.
        mask: "land" leaves the rasters blank at sea and, without `region` or `like`, far from all stations; "none"
            paints the whole region. By default "land", except within your own outline, box or `like`. Queries are
            answered in the whole region either way.
        dem: Elevation in metres: a raster, or its tiles as a list, a folder or a pattern. It is the drift where that
            lowers the error at stations left out. By default a coarse world map serves, if the gain is clear.
        satellite: Rasters of a satellite or reanalysis (NetCDF, GeoTIFF, Zarr): a file, a list, a folder or a pattern.
            Days are a predictor, and means a drift for the normals, where that lowers the error. `columns` and `units`
            name their variable and unit under "satellite".
        satellite_step: What a field is, if the files do not tell: a "day", a "month", or the "mean" of whole years.
        variogram: "exponential", "spherical", "gaussian" or "linear", optionally followed by
            ",range=150km,nugget=0.2". By default it is estimated.
        engine: What solves the kriging system. "pykrige" gives the same maps more slowly.
        scheduler: The address of a Dask cluster. By default this machine's cores do the work.
        title: The region's name, for the maps and the report.
        borders: Draw the borders between countries. They are Natural Earth's, and no statement on any territory.
        figures: Write the pictures and the report.
        figure_formats: Formats for the pictures beside PNG.
        overwrite: Replace an earlier atlas in `output`.

    Returns:
        The atlas, as `open_atlas` gives it.

    Raises:
        InputError: If an input cannot be read, the records have nothing to map, or `output` holds an atlas.

    Examples:
        >>> import geosolar
        >>> atlas = geosolar.build("records.csv", "atlas", stations="stations.csv", resolution="20km", figures=False)
        >>> print(atlas.validation["summary"])
        At stations left out, from cloud, the daily error of FAO's default ...
    """
    reading = ReadSettings(records, stations, start, end, columns, units, satellite, satellite_step)
    area = AreaSettings(region, crs, resolution, like, mask)
    settings = MapSettings(area, dem, variogram, engine, scheduler, title, borders)
    folder = OutputFolder(Path(output), overwrite, figures, figure_formats)
    models = build_workflow.ModelSettings(astronomy, model, prior, coefficients)
    return Atlas(**vars(build_workflow.build(reading, models, settings, folder)))


def map_table(
    table: TableLike,
    output: PathLike,
    *,
    values: Sequence[str] = (),
    astronomy: Astronomy | None = None,
    stations: TableLike | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    region: Any = None,
    crs: Any = None,
    resolution: float | str | None = None,
    like: PathLike | None = None,
    mask: MaskChoice | None = None,
    dem: RastersLike | None = None,
    variogram: str | None = None,
    engine: Engine = "tiled",
    scheduler: str | None = None,
    title: str | None = None,
    borders: bool = True,
    figures: bool = True,
    figure_formats: Sequence[FigureFormat] = (),
    overwrite: bool = False,
) -> Atlas:
    """Make an atlas from a table of coefficients, such as that of `fit` or one from a paper.

    Args:
        table: A file or frame with positions and `a_sunshine` and `b_sunshine`, or `a_cloud` and `b_cloud`.
        output: The atlas's folder. It gets `atlas.json`, a GeoTIFF for each layer, a QGIS project and a report.
        values: Other numeric columns to map.
        astronomy: The formulas of the sun that the coefficients were fitted with. By default those in the table's
            column `astronomy`, or else "fao56".
        stations: A table of positions, if `table` has none.
        columns: Headers that are not recognised: `{"station": "Site"}`.
        units: Units that the headers do not state: `{"position": "EPSG:3035"}`.
        region: A country's name or ISO code, a vector file, a GeoDataFrame, a shapely polygon in degrees, or
            (west, south, east, north) in degrees. By default a box around the stations.
        crs: The rasters' CRS, such as "EPSG:3035". By default a metric one that suits the region.
        resolution: The cell size, in the units of the CRS or as "1km". By default about 600 cells span the region.
        like: A raster whose grid is taken exactly, in place of `crs` and `resolution`.
        mask: "land" leaves the rasters blank at sea and, without `region` or `like`, far from all stations; "none"
            paints the whole region. By default "land", except within your own outline, box or `like`. Queries are
            answered in the whole region either way.
        dem: Elevation in metres: a raster, or its tiles as a list, a folder or a pattern. It is the drift where that
            lowers the error at stations left out. By default a coarse world map serves, if the gain is clear.
        variogram: "exponential", "spherical", "gaussian" or "linear", optionally followed by
            ",range=150km,nugget=0.2". By default it is estimated.
        engine: What solves the kriging system. "pykrige" gives the same maps more slowly.
        scheduler: The address of a Dask cluster. By default this machine's cores do the work.
        title: The region's name, for the maps and the report.
        borders: Draw the borders between countries. They are Natural Earth's, and no statement on any territory.
        figures: Write the pictures and the report.
        figure_formats: Formats for the pictures beside PNG.
        overwrite: Replace an earlier atlas in `output`.

    Returns:
        The atlas, as `open_atlas` gives it.

    Raises:
        InputError: If an input cannot be read, the table has nothing to map, or `output` holds an atlas.

    Examples:
        >>> import geosolar
        >>> atlas = geosolar.map_table("coefficients.csv", "serbia", resolution="5km", figures=False)
        >>> (atlas.folder / "a_sunshine.tif").exists()
        True
    """
    names = [values] if isinstance(values, str) else list(values)
    source = map_workflow.CoefficientSource(table, names, astronomy, stations, columns, units)
    area = AreaSettings(region, crs, resolution, like, mask)
    settings = MapSettings(area, dem, variogram, engine, scheduler, title, borders)
    folder = OutputFolder(Path(output), overwrite, figures, figure_formats)
    return Atlas(**vars(map_workflow.map_table(source, settings, folder)))


def demo(output: PathLike = "maps", *, overwrite: bool = False, figures: bool = True) -> dict[str, Atlas]:
    """Build two example atlases, a terrain map and the yield of a panel, from inputs that come with the package.

    The terrain map is only an illustration: its DEM is of Tennessee, and its sky that of Greensboro, 400 km away.

    Args:
        output: The folder that gets the folders `serbia`, `germany` and `terrain`.
        overwrite: Replace earlier atlases there.
        figures: Write the pictures and the reports.

    Returns:
        The atlases "serbia", from the coefficients of Nikolić & Nikolić (2012), and "germany", from daily records.

    Raises:
        InputError: If `output` holds one of them already.

    Examples:
        >>> import geosolar
        >>> list(geosolar.demo("examples", figures=False))
        ['serbia', 'germany']
    """
    serbia, germany = shipped_folder("stations") / "serbia", shipped_folder("stations") / "germany"
    for name in ("serbia", "germany"):
        check_atlas_folder(Path(output, name), overwrite)
    check_new_folder(Path(output, "terrain"), overwrite, terrain_example.own_files)
    with warnings.catch_warnings(action="ignore", category=GeosolarWarning):
        from_paper = map_table(
            serbia / "coefficients.csv",
            Path(output, "serbia"),
            region=serbia / "study_area.geojson",
            title="Study area of Nikolić & Nikolić (2012)",
            borders=False,
            figures=figures,
            overwrite=overwrite,
        )
        from_records = build(
            germany / "records.csv",
            Path(output, "germany"),
            stations=germany / "stations.csv",
            region=germany / "outline.geojson",
            title="Germany, test reference years (composites of 1988–2007)",
            figures=figures,
            overwrite=overwrite,
        )
        _terrain_example(Path(output, "terrain"), overwrite, figures)
    caveats = counted(len(from_paper.notes) + len(from_records.notes), "caveat")
    warn(f"The examples are small networks. Their reports, and `notes` in atlas.json, list {caveats}.")
    return {"serbia": from_paper, "germany": from_records}


def _terrain_example(output: Path, overwrite: bool, figures: bool) -> None:
    from geosolar.api.terrain import map_terrain

    year = terrain_example.typical_year()
    with new_folder(output, overwrite, terrain_example.own_files) as folder:
        terrain_example.write_dem(dem := folder / terrain_example.DEM)
        map_terrain(dem, folder / terrain_example.MAPS, records=year, figures=figures)
        open_atlas("world").estimate(year, output=folder / terrain_example.PANEL, tilt="best", pv=5, per="month")
