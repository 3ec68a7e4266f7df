"""`terrain.qgz`, and a .qml beside each raster."""

from collections.abc import Sequence
from pathlib import Path
from xml.etree.ElementTree import Element

from geosolar.export.qgis.elements import element
from geosolar.export.qgis.layer_tree import ProjectLayers, group
from geosolar.export.qgis.styles import band_style, style_document
from geosolar.export.terrain_bands import TITLES, TerrainBand
from geosolar.geo.grid import Grid

PROJECT_FILE = "terrain.qgz"


def write_terrain_project(folder: Path, grid: Grid, rasters: Sequence[Sequence[TerrainBand]], caption: str) -> None:
    """`rasters` has the bands of each. Ticking a map unticks the one before."""
    layers = ProjectLayers(grid.crs)

    def layer(band: TerrainBand) -> Element:
        about = element("resourceMetadata", element("abstract", caption))
        content = [element("provider", "gdal"), about, *band_style(band.number, band.scale, band.unit)]
        name = band.title + (f" ({band.unit})" if band.unit else "")
        node = layers.add(band.path.stem, name, f"./{band.path.name}", content, {"type": "raster"}, {})
        node.set("expanded", str(int(len(layers.elements) == 1)))
        return node

    maps = []
    for first, *others in rasters:
        style = style_document(band_style(first.number, first.scale, first.unit))
        first.path.with_suffix(".qml").write_text(style, encoding="utf-8")
        maps.append(
            group(TITLES[first.path.stem], [layer(each) for each in (first, *others)]) if others else layer(first)
        )
    tree = group("Maps", maps)
    for node in (tree, maps[0]):
        node.set("expanded", "1")
    layers.write(folder / PROJECT_FILE, "Radiation on the terrain", [tree], grid.bounds)
