"""`stations.gpkg`: the stations, the region, the contours and the base map, in the CRS of the rasters."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import shapely

from geosolar.atlas.atlas import FittedAtlas
from geosolar.export.styled_bands import StyledBand
from geosolar.export.tables import write_layer, write_table
from geosolar.geo.mapped_area import Area
from geosolar.geo.region import valid_areas

VECTOR_FILE = "stations.gpkg"
BASE_TABLES = {"land": "base_areas", "water": "base_areas", "coast": "base_lines", "borders": "base_lines"}


def outline_of(atlas: FittedAtlas) -> shapely.MultiPolygon:
    """What the maps show of the region, in the grid's CRS, true to a hundredth of a cell."""
    painted = Area(atlas.region, atlas.layout, atlas.mask).painted
    outline, tolerance = atlas.layout.outline(painted), atlas.layout.cell_width / 100
    # Keeping the topology takes seconds for a continent's coasts, and they are not measured from this.
    outline = valid_areas(shapely.simplify(outline, tolerance, preserve_topology=atlas.mask is None))
    # Round a pole the region is cut open along the date line, and that seam is no border.
    if painted.bounds[2] - painted.bounds[0] >= 360:
        outline = outline.buffer(tolerance, join_style="mitre").buffer(-tolerance, join_style="mitre")
    return shapely.MultiPolygon(list(shapely.get_parts(outline)))


def station_names(stations: pd.DataFrame) -> pd.Series:
    """What a map calls each station: its name where it has one, else its code."""
    names = stations.get("name", stations["station"])
    return names.where(names.notna(), stations["station"]).map(str)


def write_vectors(atlas: FittedAtlas, bands: Sequence[StyledBand], outline: shapely.MultiPolygon) -> None:
    """Monthly normals get no contours. A station without a position keeps its row, with no geometry."""
    from geopandas import GeoDataFrame

    path, grid, stations = atlas.folder / VECTOR_FILE, atlas.layout, atlas.stations
    x, y = grid.project(*stations[["lon", "lat"]].to_numpy(dtype=float).T)
    points = np.where(np.isfinite(x) & np.isfinite(y), shapely.points(x, y), np.array(None))
    write_table(GeoDataFrame(_typed(stations), geometry=points, crs=grid.crs), path)
    region = GeoDataFrame({"name": [atlas.settings.get("title") or "Study area"]}, geometry=[outline], crs=grid.crs)
    write_layer(region, path, "region")
    lines = [(band, *line) for band in bands if band.layer.month is None for line in band.contours]
    columns = {
        "layer": pd.Series([band.path.stem for band, _, _ in lines], dtype=object),
        "value": pd.Series([level for _, level, _ in lines], dtype=float),
        "label": pd.Series([band.scale.text(level) for band, level, _ in lines], dtype=object),
    }
    shapes = shapely.simplify([shapely.linestrings(line) for _, _, line in lines], grid.cell_width / 20)
    contours = GeoDataFrame(columns, geometry=list(shapes), crs=grid.crs)
    write_layer(contours, path, "contours", geometry_type="LineString")


def write_base_layers(atlas: FittedAtlas, layers: Mapping[str, np.ndarray]) -> None:
    from geopandas import GeoDataFrame

    for table in dict.fromkeys(BASE_TABLES[kind] for kind in layers):
        own = {kind: shapes for kind, shapes in layers.items() if BASE_TABLES[kind] == table}
        kinds, shapes = np.repeat(list(own), list(map(len, own.values()))), np.concatenate(list(own.values()))
        rows = GeoDataFrame({"kind": pd.Series(kinds, dtype=object)}, geometry=shapes, crs=atlas.layout.crs)
        write_layer(rows, atlas.folder / VECTOR_FILE, table)


def store_styles(atlas: FittedAtlas, styles: Mapping[str, str]) -> None:
    """The QML of each layer, in the table where QGIS looks for a GeoPackage's default styles."""
    columns = {"f_table_catalog": "", "f_table_schema": "", "f_table_name": list(styles), "f_geometry_column": "geom"}
    columns |= {"styleName": list(styles), "styleQML": list(styles.values()), "styleSLD": ""}
    table = pd.DataFrame(columns).assign(useAsDefault=True, description="", owner="", ui="", update_time="")
    write_layer(table, atlas.folder / VECTOR_FILE, "layer_styles", layer_options={"FID": "id"})


def _typed(stations: pd.DataFrame) -> pd.DataFrame:
    """A column without any value, such as an unknown elevation, is one of numbers rather than of text."""
    return stations.astype({name: float for name in stations if stations[name].isna().all()})
