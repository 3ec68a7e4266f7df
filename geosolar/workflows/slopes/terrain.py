"""`terrain`: radiation on the slopes of a DEM."""

import os
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from geosolar.atlas.atlas import FittedAtlas
from geosolar.errors import InputError, collect_warnings, warn
from geosolar.export.qgis.terrain_project import write_terrain_project
from geosolar.export.terrain_bands import TITLES, TerrainBand, band_names, terrain_bands
from geosolar.geo.grid import Grid
from geosolar.readers.gis.area import read_region
from geosolar.readers.gis.raster_lists import RastersLike
from geosolar.readers.gis.terrain_dem import DemFiles, Window, part_of
from geosolar.runtime.cluster import workers
from geosolar.runtime.cores import one_blas_thread
from geosolar.runtime.json_text import to_json
from geosolar.runtime.outputs import PathLike, check_new_folder, listed_in, new_folder, with_sidecars, without_folders
from geosolar.runtime.resume import journal_folder
from geosolar.terrain.ground import FARTHEST_M, cell_metres, longest_shadow_m
from geosolar.terrain.radiation import SlopeRadiation
from geosolar.terrain.sky_lattice import Nodes, sky_parts
from geosolar.version import __version__
from geosolar.workflows.open_atlas import open_atlas
from geosolar.workflows.settings import DateLike, OutputFolder, ReadSettings, day_or_month
from geosolar.workflows.slopes.horizon import horizons_on
from geosolar.workflows.slopes.planes import checked_albedo
from geosolar.workflows.slopes.terrain_rasters import FEWEST_CELLS_TO_RESUME, MappedGround, write_terrain_rasters
from geosolar.workflows.slopes.terrain_sky import sky_source

INDEX_FILE = "terrain.json"


@dataclass(frozen=True, eq=False)
class TerrainSettings:
    atlas: FittedAtlas | PathLike | None
    date: DateLike | None
    region: Any
    albedo: float | None
    units: Mapping[str, str] | None
    extrapolate: bool
    scheduler: str | None


@dataclass(frozen=True, eq=False, repr=False)
class WrittenTerrain:
    folder: Path
    files: tuple[Path, ...]
    crs: str
    shape: tuple[int, int]
    sky: str
    shadow_reach_km: float
    means: pd.DataFrame
    notes: tuple[str, ...]


def terrain(
    dem: RastersLike, reading: ReadSettings | None, settings: TerrainSettings, output: OutputFolder
) -> WrittenTerrain:
    check_new_folder(output.path, output.overwrite, _own_files)
    date, albedo = _day(settings.date), checked_albedo(settings.albedo)
    day = None if date is None else str(date)
    with collect_warnings() as notes, workers(settings.scheduler) as parallel_map, one_blas_thread():
        files = DemFiles.of(dem, "DEM", settings.units)
        window, outline = _mapped_window(files, settings.region)
        wider, grid = files.around(window), part_of(files.grid, window)
        _check_disk(files.name, grid, date is not None, output.path)
        named = "world" if settings.atlas is None and reading else settings.atlas
        atlas = named if isinstance(named, FittedAtlas | None) else open_atlas(named)
        source = sky_source(atlas, reading, date, settings.extrapolate)
        ground = MappedGround(files.read(wider), grid, (window[0] - wider[0], window[1] - wider[1]), outline)
        nodes = Nodes.over(grid, heights := ground.heights_m(), source.most_nodes)
        reach_km = _shadow_reach_km(ground, heights[0])
        sky = source.at(nodes, partial(horizons_on, ground.terrain))
        levels, parts = (nodes.elevation.min(), nodes.elevation.max()), sky_parts(sky, nodes)
        work = SlopeRadiation(grid, sky.periods, sky.lengths, sky.mixed, sky.coherence, parts, levels, albedo)
        caption = f"{source.about} With slope, aspect, cast shadows, sky view, and reflection at albedo {albedo:g}."
        with new_folder(output.path, output.overwrite, _own_files) as folder:
            paths = [folder / f"{name}.tif" for name in TITLES if name != "radiation_se" or sky.error_mj is not None]
            tags = {"TIFFTAG_SOFTWARE": f"geosolar {__version__}", "sky": caption} | ({"date": day} if day else {})
            write_terrain_rasters(ground, work, paths, tags, output.path, parallel_map)
            rasters = [terrain_bands(path, day) for path in paths]
            write_terrain_project(folder, grid, rasters, caption)
            if output.figures:
                from geosolar.export.figures.terrain import write_terrain_figures

                write_terrain_figures(folder, grid, rasters, caption, output.figure_formats)
            names = sorted([entry.name for entry in folder.iterdir()] + [INDEX_FILE])
            index = {"geosolar": __version__, "sky": source.about, "date": day, "albedo": albedo}
            inputs = [*files.paths, *(reading.paths() if reading else ())]
            found = {"shadow_reach_km": reach_km, "files": names, "notes": without_folders(notes, inputs)}
            (folder / INDEX_FILE).write_text(to_json(index | found), encoding="utf-8")
    written, shape = tuple(output.path / path.name for path in paths), (grid.height, grid.width)
    return WrittenTerrain(output.path, written, grid.crs, shape, source.about, reach_km, _means(rasters), tuple(notes))


def _own_files(folder: Path) -> list[str]:
    return with_sidecars(listed_in(folder / INDEX_FILE, lambda index: index["files"]))


def _day(given: DateLike | None) -> np.datetime64 | None:
    if given is None:
        return None
    if (date := day_or_month(given)) is None or date.dtype != "datetime64[D]":
        raise InputError(f'--date "{given}" is not a day. Write it like 2021-06-21. Without it, all months are mapped.')
    return date


def _mapped_window(files: DemFiles, region: Any) -> tuple[Window, shapely.Geometry]:
    """The cells that hold the region, and its outline in the DEM's CRS."""
    grid, whole = files.grid, shapely.box(*files.grid.bounds)
    if region is None:
        return (0, 0, grid.height, grid.width), whole
    outline = shapely.make_valid(grid.outline(read_region(region)))
    if (inside := outline.intersection(whole)).area == 0:
        raise InputError(f"--region does not overlap {files.name}. Check both; a box is west, south, east, north.")
    if inside.area < 0.99 * outline.area:
        warn(f"{files.name} covers only {inside.area / outline.area:.0%} of --region.")
    west, south, east, north = inside.bounds
    first = np.floor([(grid.north - north) / grid.cell_height + 1e-6, (west - grid.west) / grid.cell_width + 1e-6])
    after = np.ceil([(grid.north - south) / grid.cell_height - 1e-6, (east - grid.west) / grid.cell_width - 1e-6])
    return (int(first[0]), int(first[1]), int(after[0]), int(after[1])), outline


def _check_disk(name: str, grid: Grid, of_day: bool, output: Path) -> None:
    """At the end the drafts, the kept tiles and the first finished rasters are there together."""
    cells, bands = grid.width * grid.height, sum(len(band_names(each, of_day)[0]) for each in TITLES)
    needed = 4 * cells * bands * (1.5 + (cells >= FEWEST_CELLS_TO_RESUME))
    kept = journal_folder(output).rglob("*.*")
    home = next(each for each in (output.absolute(), *output.absolute().parents) if each.exists())
    if needed > (free := shutil.disk_usage(home).free + sum(map(os.path.getsize, kept))):
        raise InputError(
            f"{name} has {cells:,} cells to map, which need about {needed / 1e9:,.1f} GB while they are written; "
            f"{home} has {free / 1e9:,.1f} GB free. Write to another disk, or map less with --region or --date."
        )


def _shadow_reach_km(ground: MappedGround, lowest_m: float) -> float:
    """How far the DEM goes on beyond the map, on its narrowest side."""
    before = np.array(ground.corner)
    after = np.array(ground.terrain.heights.shape) - before - (ground.grid.height, ground.grid.width)
    cell_m = cell_metres(ground.grid)
    reach_m = min(float((np.minimum(before, after) * cell_m).min()), FARTHEST_M)
    relief_m = float(np.nanmax(ground.terrain.heights)) - lowest_m
    if (lacking := longest_shadow_m(relief_m) - reach_m) > 2 * cell_m.max():
        seen = f"{reach_m / 1000:.1f} km beyond the map" if reach_m else "the DEM's edge"
        warn(
            f"Shadows are seen as far as {seen}. If the ground farther out is as high as the DEM's, cells within "
            f"{lacking / 1000:.2g} km of the map's edge may get too much sun. A wider DEM with --region avoids this."
        )
    return reach_m / 1000


def _means(rasters: list[list[TerrainBand]]) -> pd.DataFrame:
    """Over the cells, with a row for each period."""
    of_day = max(band.number for bands in rasters for band in bands) == 1
    columns = {
        band_names(bands[0].path.stem, of_day)[0][0].removesuffix("_year"): {band.period: band.mean for band in bands}
        for bands in rasters
        if bands[0].path.stem not in ("sky_view", "radiation_se")
    }
    return pd.DataFrame(columns, index=list(columns["sun_hours"])).rename_axis("period").reset_index()
