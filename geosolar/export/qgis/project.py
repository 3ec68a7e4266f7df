"""`atlas.qgz`, and a .qml beside each raster. All paths are relative, so the folder can move."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from geosolar.atlas.layers import DEM_FILE
from geosolar.export.maps.captions import caption, title_of, years_shown
from geosolar.export.maps.contours import contours_on
from geosolar.export.maps.frame import MapFrame
from geosolar.export.maps.graticule import Graticule
from geosolar.export.maps.slopes import has_relief
from geosolar.export.qgis.elements import element, options
from geosolar.export.qgis.layer_tree import CHECKED, ProjectLayers, group
from geosolar.export.qgis.layout import print_layout
from geosolar.export.qgis.styles import raster_style, relief_style, style_document
from geosolar.export.styled_bands import StyledBand, leading_first
from geosolar.export.vectors import BASE_TABLES, VECTOR_FILE

PROJECT_FILE = "atlas.qgz"
_GEOMETRIES = {"stations": "Point", "region": "Polygon", "contours": "Line"}
_GEOMETRIES |= {"land": "Polygon", "water": "Polygon", "coast": "Line", "borders": "Line"}
_BASE_NAMES = {"borders": "Borders (no statement on any territory)", "coast": "Coast", "water": "Sea and lakes"}
_NO_LEGEND = {"legend/title-style": "hidden", "legend/node-order": "empty"}


@dataclass
class _Layers:
    """Makes the nodes of an atlas's layer tree."""

    frame: MapFrame
    styles: dict[str, list[Element]]
    project: ProjectLayers

    def vector(self, table: str, name: str, subset: str = "", legend: str | None = None) -> Element:
        source = f"./{VECTOR_FILE}|layername={BASE_TABLES.get(table, table)}{subset and f'|subset={subset}'}"
        content = [element("provider", "ogr", encoding="UTF-8"), *self.styles[table]]
        kind = {"type": "vector", "geometry": _GEOMETRIES[table], "labelsEnabled": 1}
        return self.project.add(table, name, source, content, kind, {"legend/title-label": legend or name})

    def base(self, kind: str, name: str, ticked: bool = True) -> Element:
        """A layer of the base map, which the layout's legend leaves out."""
        node = self.vector(kind, name, f"\"kind\" = '{kind}'")
        node[0][:] = [options(dict(_NO_LEGEND))]
        node.attrib |= {"checked": CHECKED[ticked], "expanded": "0"}
        return node

    def relief(self) -> Element:
        content = [element("provider", "gdal"), *relief_style(self.frame.grid)]
        node = self.project.add("relief", "Relief", f"./{DEM_FILE}", content, {"type": "raster"}, _NO_LEGEND)
        node.set("expanded", "0")
        return node

    def raster(self, band: StyledBand) -> Element:
        about = element("resourceMetadata", element("abstract", caption(self.frame.atlas, band)))
        content = [element("provider", "gdal"), about, *raster_style(band)]
        name = band.title + (f" ({band.unit})" if band.unit else "")
        # The layout's legend breaks its lines at "|". It carries the years, since those of the normals may differ.
        lines = filter(None, (*textwrap.wrap(band.title, 26), years_shown(self.frame.atlas, band)))
        legend = {"legend/title-label": "|".join(lines), "legend/title-style": "subgroup"}
        # Of the two entries, the band's name and the ramp, only the ramp is shown, and tall.
        legend |= {"legend/node-order": "1", "legend/symbol-size-1": "6,45"}
        return self.project.add(band.path.stem, name, f"./{band.path.name}", content, {"type": "raster"}, legend)

    def with_contours(self, band: StyledBand) -> Element:
        """One tick shows a map and its contours."""
        if band.layer.month or not band.contours:
            return self.raster(band)
        contours = self.vector("contours", f"{band.title}: contours", f"\"layer\" = '{band.path.stem}'", "Contours")
        contours.set("checked", CHECKED[bool(contours_on(self.frame, band.contours))])
        return group(band.title, [contours, self.raster(band)], exclusive=False)


def write_project(
    frame: MapFrame, graticule: Graticule, bands: Sequence[StyledBand], styles: dict[str, list[Element]]
) -> None:
    """`styles` are those of the GeoPackage's layers, and of each kind of shape in its base map."""
    for band in bands:
        band.path.with_suffix(".qml").write_text(style_document(raster_style(band)), encoding="utf-8")
    layers, title = _Layers(frame, styles, ProjectLayers(frame.grid.crs)), title_of(frame.atlas)
    stations, region = layers.vector("stations", "Stations"), layers.vector("region", "Study area")
    # Under a mask the outline is mostly the coast again.
    region.set("checked", CHECKED[not frame.atlas.mask])
    ticks = {"borders": frame.atlas.settings.get("borders", True)}
    over = [layers.base(table, name, ticks.get(table, True)) for table, name in _BASE_NAMES.items() if table in styles]
    over += [layers.relief()] if has_relief(frame.atlas) else []
    beneath = [layers.base("land", "Land")] if "land" in styles else []
    tree = [stations, region, group("Base map", over, exclusive=False), _maps(layers, leading_first(bands)), *beneath]
    layers.project.write(frame.atlas.folder / PROJECT_FILE, title, tree, frame.bounds, print_layout(frame, graticule))


def _maps(layers: _Layers, bands: Sequence[StyledBand]) -> Element:
    """Rasters hide one another, so each group is exclusive: ticking a map unticks the one before."""
    themes: dict[str, list[Element]] = {}
    months: dict[str, list[StyledBand]] = {}
    for band in bands:
        if band.layer.month:
            months.setdefault(band.layer.surface, []).append(band)
        else:
            themes.setdefault(_theme(band), []).append(layers.with_contours(band))
    for own in months.values():
        name = f"{own[0].title.partition(',')[0]} by month"
        themes[_theme(own[0])].append(group(name, [layers.raster(band) for band in own]))
    if errors := [layers.raster(band.error) for band in bands if band.error and not band.layer.month]:
        themes["Uncertainty"] = errors
    maps = group("Maps", [group(name, nodes) for name, nodes in themes.items()])
    first = maps
    while first.tag == "layer-tree-group":
        first.set("expanded", "1")
        first = first[1]
    return maps


def _theme(band: StyledBand) -> str:
    if band.layer.group == "normals":
        return "Radiation normals" if band.layer.surface == "normal_radiation" else "Sunshine and clear-day normals"
    return {"sunshine": "Sunshine", "cloud": "Cloud", "sky": "Sky indicators"}.get(band.layer.group, "Other values")
