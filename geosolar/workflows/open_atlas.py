"""An atlas from its folder or its name, with the DEM that lies in it."""

from dataclasses import replace

from geosolar.atlas.atlas import FittedAtlas
from geosolar.atlas.layers import DEM_FILE
from geosolar.readers.gis.dem import Dem
from geosolar.runtime.outputs import PathLike
from geosolar.store.atlas_json import read_atlas
from geosolar.store.ready_atlases import folder_or_ready


def open_atlas(path: PathLike) -> FittedAtlas:
    atlas = read_atlas(folder_or_ready(path))
    dem = dem_of_atlas(atlas)
    return replace(atlas, ground=dem.at) if dem.paths else atlas


def dem_of_atlas(atlas: FittedAtlas) -> Dem:
    path = atlas.folder / DEM_FILE
    return Dem((path,) if atlas.settings.get("dem") and path.exists() else ())
