"""The folder of an atlas, which `map` and `build` check before they read, and write at the end."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from geosolar.atlas.atlas import FittedAtlas
from geosolar.atlas.covariates import follows_relief, stored_relief
from geosolar.atlas.fitting import Contents
from geosolar.errors import listing
from geosolar.export.atlas_views import writing_views
from geosolar.export.provenance import Provenance
from geosolar.geo.mapped_area import Area
from geosolar.kriging.surface import check_engine
from geosolar.kriging.variogram import parse_variogram
from geosolar.readers.gis.area import GivenArea, given_area
from geosolar.readers.gis.dem import Dem
from geosolar.readers.gis.raster_lists import raster_file
from geosolar.runtime.cluster import workers
from geosolar.runtime.json_text import plain
from geosolar.runtime.memory import release_memory
from geosolar.runtime.outputs import PathLike, check_new_folder, new_folder, without_folders
from geosolar.store.atlas_json import own_files, save_index
from geosolar.workflows.atlas_rasters import write_rasters
from geosolar.workflows.open_atlas import open_atlas
from geosolar.workflows.settings import MapSettings, OutputFolder

_MOST_NAMES = 50


@dataclass(frozen=True, eq=False)
class AtlasDraft:
    """What was fitted, where it is to be mapped, and the files that it came from."""

    contents: Contents
    provenance: Provenance
    astronomy: str
    area: Area
    files: Sequence[PathLike]


def check_atlas_folder(path: Path, overwrite: bool) -> None:
    check_new_folder(path, overwrite, own_files)


def check_before_reading(settings: MapSettings, output: OutputFolder) -> GivenArea:
    """Refuse what can be refused before any work; gives the area as far as the stations do not decide it."""
    check_atlas_folder(output.path, output.overwrite)
    check_engine(settings.engine)
    parse_variogram(settings.variogram)
    Dem.of(settings.dem).check()
    with workers(settings.scheduler):
        return given_area(**vars(settings.area))


def drawing_modules(output: OutputFolder) -> list[str]:
    """What a process imports to draw the figures."""
    return ["geosolar.export.figures.atlas"] if output.figures else []


def write_atlas(draft: AtlasDraft, settings: MapSettings, output: OutputFolder, notes: list[str]) -> FittedAtlas:
    """`notes` is the open list of warnings, so those of the kriging are stored too."""
    contents, provenance, files = draft.contents, draft.provenance, [*draft.files, *_gis_files(settings)]
    with new_folder(output.path, output.overwrite, own_files) as folder:
        atlas = FittedAtlas(
            folder=folder,
            astronomy=draft.astronomy,
            period=contents.period,
            region=draft.area.region,
            layout=draft.area.grid,
            mask=draft.area.mask,
            surfaces=contents.surfaces,
            rasters=contents.rasters,
            models=contents.models,
            layers=contents.layers,
            station_rows=plain(contents.stations),
            settings=_stored(settings) | {"mask": "land" if draft.area.mask else "none"} | contents.settings,
            validation=provenance.validation.to_dict() if provenance.validation else None,
            inputs=tuple(_checksum(Path(path)) for path in files if Path(path).is_file()),
        )
        if not settings.dem and (follows_relief(atlas.surfaces) or atlas.has_ready_models):
            atlas = replace(atlas, rasters=contents.rasters | stored_relief(atlas.region))
        with writing_views(atlas, provenance, output.figures, output.figure_formats) as write_views:
            with workers(settings.scheduler) as parallel_map:
                write_rasters(atlas, Dem.of(settings.dem), settings.engine, output.path, parallel_map)
            release_memory()
            write_views(atlas := replace(atlas, notes=without_folders(notes, files)))
        save_index(atlas)
    return open_atlas(output.path)


def _gis_files(settings: MapSettings) -> list[PathLike]:
    region = [settings.area.region] if isinstance(settings.area.region, str | Path) else []
    return [
        *region,
        *(raster_file(path) for path in (settings.area.like, *Dem.of(settings.dem).paths) if path is not None),
    ]


def _stored(settings: MapSettings) -> dict[str, Any]:
    chosen = vars(settings) | vars(settings.area)
    return {name: portable(chosen[name]) for name in sorted(chosen.keys() - {"area", "scheduler"})}


def _checksum(path: Path) -> dict[str, str]:
    with path.open("rb") as file:
        return {"name": path.name, "sha256": hashlib.file_digest(file, "sha256").hexdigest()}


def portable(value: Any) -> Any:
    """Files go by their names alone, since an atlas holds no path of the machine that built it."""
    if isinstance(value, tuple) and value and all(isinstance(each, str | Path) for each in value):
        names = [raster_file(each).name for each in value]
        return names[0] if len(names) == 1 else names if len(names) <= _MOST_NAMES else listing(names)
    if isinstance(value, Path) or (isinstance(value, str) and len(value) < 250 and raster_file(value).is_file()):
        return raster_file(value).name
    is_data = isinstance(value, pd.DataFrame | pd.Series) or hasattr(value, "geom_type")
    return f"({type(value).__name__})" if is_data else plain(value)
