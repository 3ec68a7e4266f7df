"""Krige an atlas's layers into its GeoTIFFs, tile by tile."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import rasterio

from geosolar.arrays import FloatArray
from geosolar.atlas.atlas import FittedAtlas
from geosolar.atlas.covariates import with_covariates
from geosolar.atlas.layers import DEM_FILE, Layer, evaluate
from geosolar.errors import InputError, listing, warn
from geosolar.export.geotiff import RasterWriter, finish_all, write_tile
from geosolar.geo.grid import Grid
from geosolar.geo.lonlat_raster import LonLatRaster
from geosolar.geo.mapped_area import Area
from geosolar.geo.places import SATELLITE
from geosolar.geo.tiles import Tile, cell_places, cells_inside, tiles_inside
from geosolar.kriging.surface import Surface
from geosolar.models.angstrom import LINES, implausible
from geosolar.readers.gis.dem import DEM_BANDS, Dem
from geosolar.runtime import progress
from geosolar.runtime.cluster import ParallelMap
from geosolar.runtime.resume import Piece, fingerprint, resumable
from geosolar.version import __version__

Job = tuple[Tile, FloatArray | None]

# Below this a run takes seconds, and keeping its tiles would only cost time and disk.
_FEWEST_VALUES_TO_RESUME = 50_000_000
_DEM_CACHE_BYTES = 32 * 2**20


@dataclass(frozen=True, eq=False)
class _Work:
    """One tile of every layer, and of the DEM: under each file's name, a row for each band."""

    layers: Sequence[Layer]
    surfaces: Mapping[str, Surface]
    grid: Grid
    astronomy: str
    engine: str
    rasters: Mapping[str, LonLatRaster]

    def __call__(self, job: Job) -> Piece:
        tile, relief = job
        places = cell_places(self.grid, tile)
        places = with_covariates(places if relief is None else places.on_relief(relief), self.surfaces, self.rasters)
        fields = evaluate(self.layers, self.surfaces, places, self.astronomy, self.engine)
        bands = {field.layer.file: np.array([field.value, field.error], dtype=np.float32) for field in fields}
        if SATELLITE in self.rasters:
            bands[SATELLITE] = np.isnan(places.covariate(f"{SATELLITE}_01")).sum(keepdims=True)
        return bands | ({} if relief is None else {DEM_FILE: relief})


def write_rasters(atlas: FittedAtlas, dem: Dem, engine: str, output: Path, parallel_map: ParallelMap) -> None:
    """A GeoTIFF for each layer, and the DEM on the same grid so that queries see the same elevation.

    They go into the atlas's folder, which will become `output`; a long run keeps its finished tiles beside that.
    """
    grid, counts = atlas.layout, Counter[str]()
    work = _Work(atlas.layers, atlas.surfaces, grid, atlas.astronomy, engine, atlas.rasters)
    outline = Area(atlas.region, grid, atlas.mask).cell_outline()
    for name in {layer.surface for layer in atlas.layers}:
        atlas.surfaces[name].engine(engine)
    long = grid.width * grid.height * len(atlas.layers) >= _FEWEST_VALUES_TO_RESUME
    with ExitStack() as stack:
        journal = stack.enter_context(resumable(output, fingerprint(work, outline.wkb, atlas.inputs) if long else None))
        stack.enter_context(rasterio.Env(GDAL_CACHEMAX=_DEM_CACHE_BYTES))
        heights = partial(dem.on, grid) if dem.paths else None
        writers = {
            name: stack.enter_context(closing(writer))
            for name, writer in _writers(atlas, bool(heights), journal.drafts)
        }
        kriged = {name: writer for name, writer in writers.items() if name != DEM_FILE or not atlas.mask}

        def jobs() -> Iterator[Job]:
            return ((tile, heights(tile) if heights else None) for tile in tiles_inside(grid, outline))

        with progress.task("Kriging", cells_inside(grid, outline)) as advance:
            for (tile, _), bands in journal.results(work, jobs, parallel_map):
                counts += _doubtful_cells(bands) + Counter(cells=tile.cells)
                write_tile(kriged, tile, bands)
                advance(tile.cells)
        if heights and atlas.mask:
            # A query needs the elevation where the maps are blank too.
            for tile in tiles_inside(grid, grid.outline(atlas.region)):
                writers[DEM_FILE].write(tile, heights(tile))
        _remark_on_cells(atlas, counts, dem)
        finish_all(writers.values())


def _writers(atlas: FittedAtlas, with_dem: bool, drafts: Path) -> Iterator[tuple[str, RasterWriter]]:
    tags = {"TIFFTAG_SOFTWARE": f"geosolar {__version__}", "astronomy": atlas.astronomy}
    for layer in atlas.layers:
        bands = (layer.name, f"{layer.name}_se")
        own = tags | {
            "TIFFTAG_IMAGEDESCRIPTION": layer.title,
            "variogram": str(atlas.surfaces[layer.surface].variogram),
        }
        yield layer.file, RasterWriter(atlas.folder / layer.file, atlas.layout, bands, layer.unit, own, drafts)
    if with_dem:
        yield DEM_FILE, RasterWriter(atlas.folder / DEM_FILE, atlas.layout, DEM_BANDS, "m", tags, drafts)


def _doubtful_cells(bands: dict[str, FloatArray]) -> Counter[str]:
    counts = Counter(no_elevation=int((bands[DEM_FILE][1] != 0).sum()) if DEM_FILE in bands else 0)
    counts[SATELLITE] = int(np.sum(bands.get(SATELLITE, 0)))
    for line in LINES:
        a, b = (bands.get(f"{name}.tif") for name in line.columns)
        if a is not None and b is not None:
            counts[line.name] = int(implausible(a[0], b[0]).sum())
    return counts


def _remark_on_cells(atlas: FittedAtlas, counts: Counter[str], dem: Dem) -> None:
    cells = counts["cells"]
    if not cells:
        raise InputError("No cell centre lies inside the region. Choose a finer --resolution.")
    if counts["no_elevation"] == cells:
        raise InputError(
            f"--dem {listing(dem.paths, 3)} has no elevation inside the region. Check its extent and its CRS."
        )
    following = {layer.surface for layer in atlas.layers if "elevation" in atlas.surfaces[layer.surface].drift}
    if following and counts["no_elevation"]:
        warn(
            f"The DEM lacks {counts['no_elevation']:,} of the {cells:,} cells. They take their elevation from a coarse "
            "world map, whose error is part of their standard error."
        )
    elif following and not dem.paths:
        warn(
            f"The maps of {listing(sorted(name.removeprefix('value:') for name in following))} follow the elevation of "
            "a coarse world map, with cells of 9 km, whose error is part of their standard error. "
            "--dem FILE gives a better one."
        )
    if counts[SATELLITE]:
        warn(
            f"The satellite lacks {counts[SATELLITE]:,} of the {cells:,} cells. Their normals come from the stations "
            "alone, so a step may show where it ends."
        )
    for line in LINES:
        if counts[line.name]:
            warn(
                f"The {line.name} maps are implausible (a < 0, b ≤ 0 or a + b > 1) in {counts[line.name]:,} of "
                f"{cells:,} cells. Check the stations' coefficients, or narrow the region."
            )
