"""`grid`: records in, radiation rasters over time out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import shapely

from geosolar.arrays import FloatArray
from geosolar.atlas.answers import check_model
from geosolar.atlas.atlas import FittedAtlas
from geosolar.atlas.radiation_field import MonthOfField, RadiationField
from geosolar.atlas.station_clearness import Observations
from geosolar.errors import InputError, collect_warnings, warn
from geosolar.export.cubes import cube_format
from geosolar.export.cubes.cube import Cube, CubeFormat, Pack
from geosolar.geo.grid import Grid
from geosolar.geo.places import Places, degrees_of
from geosolar.geo.tiles import Tile, cell_places, cell_positions, cells_inside, tiles_inside
from geosolar.grids import grid_warnings
from geosolar.grids.grid_errors import cross_validate_grid
from geosolar.grids.grid_extent import Cells
from geosolar.readers.gis.area import area_for, check_stations, given_area
from geosolar.readers.gis.dem import Dem
from geosolar.readers.gis.grid_cells import read_cells
from geosolar.readers.gis.raster_lists import RastersLike, raster_file
from geosolar.readers.tables.dates import first_and_last_day
from geosolar.runtime import progress
from geosolar.runtime.cluster import ParallelMap, workers
from geosolar.runtime.cores import one_blas_thread
from geosolar.runtime.outputs import PathLike, check_not_input
from geosolar.runtime.resume import Piece, fingerprint, resumable
from geosolar.store.atlas_json import own_files
from geosolar.workflows.open_atlas import dem_of_atlas
from geosolar.workflows.satellite import network_and_satellite
from geosolar.workflows.settings import AreaSettings, ReadSettings

if TYPE_CHECKING:
    from geosolar.readers.gis.satellite import Satellite

STEPS = ("day", "dekad", "month")
_MOST_VALUES = 10**12
_PROBED_DAYS = 40


@dataclass(frozen=True, eq=False)
class GridSettings:
    area: AreaSettings
    per: str
    model: str
    extrapolate: bool
    validate: bool
    scheduler: str | None
    dem: RastersLike | None


@dataclass(frozen=True, eq=False)
class WrittenGrid:
    files: tuple[Path, ...]
    per: str
    crs: str
    shape: tuple[int, int, int]
    variogram: Mapping[str, Any]
    steps: pd.DataFrame
    validation: Mapping[str, Any] | None
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class _Job:
    """With the relief and the satellite's clearness in the tile's cells, as far as the field uses them."""

    tile: Tile
    month: MonthOfField
    relief: FloatArray | None
    satellite: FloatArray | None


@dataclass(frozen=True, eq=False)
class _Covariates:
    """What is read for each tile, on the machine that runs the command."""

    dem: Dem
    satellite: "Satellite | None"
    files: Sequence[PathLike]

    def jobs(self, field: RadiationField, months: Sequence[MonthOfField], grid: Grid, tile: Tile) -> Iterator[_Job]:
        relief = self.dem.on(grid, tile) if field.follows_elevation else None
        if not (field.guided and self.satellite):
            return (_Job(tile, month, relief, None) for month in months)
        seen = partial(self.satellite.clearness, *degrees_of(cell_positions(grid, tile)))
        return (_Job(tile, month, relief, seen(month.dates)) for month in months)

    def warn_of(self, field: RadiationField, probes: Places) -> None:
        lon, lat = degrees_of(probes.xyz)
        relief = self.dem.or_coarse(lon, lat) if field.follows_elevation else np.zeros((2, 1))
        dates = field.known.dates[~field.known.dark]
        dates = dates[:: len(dates) // _PROBED_DAYS + 1]
        seen = self.satellite.clearness(lon, lat, dates) if self.satellite and field.guided else None
        grid_warnings.warn_of_covariates(field, relief, seen)

    def identity(self) -> list[object]:
        """A run is not resumed with a file that was changed; a checksum would take as long as the run."""
        files = [raster_file(path) for path in (*self.dem.paths, *self.files)]
        return [(file.name, file.stat().st_size, file.stat().st_mtime_ns) for file in files]


@dataclass(frozen=True)
class _Work:
    """One tile of one month, as compressed chunks: each step's value, then its standard error."""

    grid: Grid
    pack: Pack

    def __call__(self, job: _Job) -> Piece:
        tile = job.tile
        places = cell_places(self.grid, tile)
        steps = job.month.radiation(places if job.relief is None else places.on_relief(job.relief), job.satellite)
        chunks = [self.pack(tile.as_blocks(band), self.grid) for step in steps for band in step]
        return {"bytes": np.frombuffer(b"".join(chunks), np.uint8), "ends": np.cumsum([len(each) for each in chunks])}


def grid(
    atlas: FittedAtlas, reading: ReadSettings, settings: GridSettings, output: PathLike, overwrite: bool
) -> WrittenGrid:
    output, area = Path(output), settings.area
    dem = Dem.of(settings.dem) if settings.dem else dem_of_atlas(atlas)
    form = _checked_format(atlas, reading, settings, dem, output, overwrite)
    atlas = replace(atlas, ground=dem.at) if settings.dem else atlas
    with collect_warnings() as notes:
        # A global atlas has no cells of its own, so they wait for the stations.
        cells = None if atlas.is_global else read_cells(atlas, settings.extrapolate, **vars(area))
        given = given_area(**vars(area)) if cells is None else None
        with (
            workers(settings.scheduler) as parallel_map,
            one_blas_thread(),
            network_and_satellite(reading, atlas.astronomy) as (network, satellite),
        ):
            covariates = _Covariates(dem, satellite, reading.satellite_files)
            observations = Observations.of(atlas, network, settings.model, settings.extrapolate, settings.per)
            if cells is None:
                assert given is not None
                cells = Cells(*area_for(observations.stations, given, area.crs, area.resolution))
            else:
                check_stations(observations.stations, cells.region)
            found = grid_warnings.checked_field(atlas, observations)
            steps = _step_table(found)
            _check_size(cells.grid, len(steps))
            grid_warnings.warn_of_period(found, *first_and_last_day(reading.start, reading.end))
            grid_warnings.warn_of_gaps(found, steps)
            grid_warnings.warn_of_reach(found, cells.probe_places())
            covariates.warn_of(found, cells.probe_places())
            if settings.dem and not found.follows_elevation:
                warn("The grid does not follow elevation, since that does not lower the error at stations left out.")
            validation = cross_validate_grid(atlas, observations, dem.or_coarse) if settings.validate else None
            if settings.validate and validation is None:
                warn("The grid is not validated, since that takes a pyranometer and another station on the same days.")
            cube = Cube(cells.grid, steps, settings.per, _attributes(found, validation, notes), cells.centres)
            _write(found, covariates, cells.outline, cube, form, output, overwrite, parallel_map)
    persistence = None if settings.per == "day" else found.main.persistence
    variogram = vars(found.main.variogram) | {"sill": found.main.sill, "persistence": persistence}
    variogram |= {"km_per_km_of_height": found.main.km_per_km, "satellite_slope": found.satellite_slope}
    shape = len(steps), cube.grid.height, cube.grid.width
    files = form.files(output)
    return WrittenGrid(files, settings.per, cube.grid.crs, shape, variogram, steps, validation, tuple(notes))


def _checked_format(
    atlas: FittedAtlas, reading: ReadSettings, settings: GridSettings, dem: Dem, output: Path, overwrite: bool
) -> CubeFormat:
    """Refuse what can be refused before any work."""
    if settings.per not in STEPS:
        raise InputError(f'--per "{settings.per}" is no time step of a grid. Choose {", ".join(STEPS)}.')
    check_model(settings.model)
    form = cube_format(output)
    of_atlas = [atlas.folder / name for name in own_files(atlas.folder)]
    like = raster_file(settings.area.like or "")
    for file in form.files(output):
        check_not_input(file, *reading.paths(), like, settings.area.region, *of_atlas, *map(raster_file, dem.paths))
    dem.check()
    form.check(output, overwrite)
    return form


def _write(
    found: RadiationField,
    covariates: _Covariates,
    outline: shapely.Geometry,
    cube: Cube,
    form: CubeFormat,
    output: Path,
    overwrite: bool,
    parallel_map: ParallelMap,
) -> None:
    months = list(found.months())

    def jobs() -> Iterator[_Job]:
        tiles = tiles_inside(cube.grid, outline)
        return (job for tile in tiles for job in covariates.jobs(found, months, cube.grid, tile))

    cells = cells_inside(cube.grid, outline)
    work = _Work(cube.grid, form.pack)
    identity = fingerprint(form.pack.__module__, cube.grid, outline.wkb, found, covariates.identity())
    with (
        resumable(output, identity) as journal,
        form.create(output, overwrite, cube, journal.drafts) as write,
        progress.task("Kriging", cells * len(found.known.dates)) as advance,
    ):
        for job, piece in journal.results(work, jobs, parallel_map):
            tile, month = job.tile, job.month
            for number, chunk in enumerate(np.split(piece["bytes"], piece["ends"][:-1])):
                write(number % 2, month.first_step + number // 2, tile, chunk.tobytes())
            advance(tile.cells * len(month.dates))


def _step_table(found: RadiationField) -> pd.DataFrame:
    known, starts = found.known, [step.start for step in found.steps]
    days = np.diff(starts, append=len(known.dates))
    measured, estimated = (known.present & (known.source == 0)).sum(axis=1), (known.source > 0).sum(axis=1)
    return pd.DataFrame(
        {
            "date": known.dates[starts].astype("datetime64[s]"),
            "days": days,
            "stations_measured": np.add.reduceat(measured, starts) / days,
            "stations_estimated": np.add.reduceat(estimated, starts) / days,
            "blank": ~found.complete,
        }
    )


def _check_size(layout: Grid, steps: int) -> None:
    if (values := layout.width * layout.height * steps) > _MOST_VALUES:
        raise InputError(
            f"{layout.width:,} × {layout.height:,} cells and {steps:,} time steps are {values * 8 / 2**40:,.0f} TiB "
            "before compression. Choose a coarser --resolution, --per month, or a shorter period."
        )


def _attributes(found: RadiationField, validation: Mapping[str, Any] | None, notes: list[str]) -> dict[str, str]:
    """The warnings travel with the file, since those who use it next have not seen them."""
    stated = {
        "astronomy": found.astronomy,
        "variogram": str(found.main.variogram),
        "elevation": f"1 km of height counts as {found.main.km_per_km:g} km" if found.main.km_per_km else "",
        "satellite": f"external drift with the slope {found.satellite_slope:.2f}" if found.guided else "",
        "validation": validation["summary"] if validation else "",
        "warnings": " ".join(notes),
    }
    return {name: text for name, text in stated.items() if text}
