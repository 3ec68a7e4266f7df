"""The rasters of `terrain`, tile by tile."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from geosolar.errors import InputError
from geosolar.export.geotiff import RasterWriter, finish_all, write_tile
from geosolar.export.terrain_bands import TITLES, band_names
from geosolar.geo.grid import Grid
from geosolar.geo.tiles import Tile, tiles_inside
from geosolar.runtime import progress
from geosolar.runtime.cluster import ParallelMap
from geosolar.runtime.cores import on_all_cores
from geosolar.runtime.processes import in_batches, starting_processes
from geosolar.runtime.resume import fingerprint, resumable
from geosolar.terrain.ground import Terrain
from geosolar.terrain.horizons import Pyramid, cut
from geosolar.terrain.radiation import SlopeRadiation, TileOfGround

# Below this a run takes seconds, and keeping its tiles would only cost time and disk.
FEWEST_CELLS_TO_RESUME = 3_000_000
_FEWEST_CELLS_FOR_PROCESSES = 500_000


@dataclass(frozen=True, eq=False)
class MappedGround:
    """The cells of `grid` inside `outline` are mapped. `corner` is its first row and column in the wider `terrain`."""

    terrain: Terrain
    grid: Grid
    corner: tuple[int, int]
    outline: shapely.Geometry

    def tiles(self) -> Iterator[tuple[Tile, np.ndarray]]:
        """Those that have a cell with a height, each with its spans of rows and columns in the terrain."""
        for tile in tiles_inside(self.grid, self.outline):
            spans = np.array(tile.window) + np.array(self.corner)[:, None]
            if (inside := tile.inside & ~np.isnan(cut(self.terrain.heights, *spans))).any():
                yield Tile(tile.row, tile.column, inside), spans

    def heights_m(self) -> tuple[float, float]:
        """The lowest and the highest that are mapped."""
        each = (cut(self.terrain.heights, *spans)[tile.inside] for tile, spans in self.tiles())
        if not (ends := [(heights.min(), heights.max()) for heights in each]):
            raise InputError("The DEM has no cell with a height inside --region. Check both.")
        return float(np.min(ends)), float(np.max(ends))


def write_terrain_rasters(
    ground: MappedGround,
    work: SlopeRadiation,
    paths: Sequence[Path],
    tags: Mapping[str, str],
    output: Path,
    parallel_map: ParallelMap,
) -> None:
    """The `paths` lie in a folder that will become `output`; a long run keeps its finished tiles beside that."""
    pyramid, cells = Pyramid.of(ground.terrain), sum(tile.cells for tile, _ in ground.tiles())
    identity = None
    if cells >= FEWEST_CELLS_TO_RESUME:
        identity = fingerprint(work, ground.outline.wkb, ground.corner, np.array_split(ground.terrain.heights, 64))

    def jobs() -> Iterator[TileOfGround]:
        for tile, spans in ground.tiles():
            yield TileOfGround(tile, cut(ground.terrain.heights, *(spans + np.array([-1, 1]))), pyramid.around(spans))

    with ExitStack() as stack:
        journal = stack.enter_context(resumable(output, identity))
        if parallel_map is on_all_cores and cells >= _FEWEST_CELLS_FOR_PROCESSES:
            stack.enter_context(starting_processes(SlopeRadiation.__module__))
            parallel_map = in_batches
        writers = {}
        for path in paths:
            own = {**tags, "TIFFTAG_IMAGEDESCRIPTION": TITLES[path.stem]}
            writer = RasterWriter(
                path, ground.grid, *band_names(path.stem, len(work.periods) == 1), own, journal.drafts
            )
            writers[path.stem] = stack.enter_context(closing(writer))
        with progress.task("Shading", cells) as advance:
            for job, bands in journal.results(work, jobs, parallel_map):
                write_tile(writers, job.tile, bands)
                advance(job.tile.cells)
        finish_all(writers.values())
