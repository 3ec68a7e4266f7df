"""A QGIS project as a file: its layers, their tree and its first view. All paths are relative."""

import zipfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree.ElementTree import Element

from geosolar.export.qgis.elements import corners, document, element, options, spatial_reference

CHECKED = {True: "Qt::Checked", False: "Qt::Unchecked"}


@dataclass
class ProjectLayers:
    """Gathers a project's layers while their nodes in the layer tree are made."""

    crs: str
    elements: list[Element] = field(default_factory=list)

    def add(
        self, stem: str, name: str, source: str, content: list[Element], kind: dict, legend: dict[str, str]
    ) -> Element:
        # QGIS ignores an id of ten characters or fewer.
        identity = f"{stem}_geosolar_{len(self.elements):03d}"
        names = (element("id", identity), element("datasource", source), element("layername", name))
        self.elements.append(element("maplayer", *names, element("srs", spatial_reference(self.crs)), *content, **kind))
        properties = element("customproperties", options(dict(legend)))
        state = {"checked": CHECKED[True], "expanded": 1}
        return element("layer-tree-layer", properties, id=identity, name=name, source=source, **state)

    def write(
        self,
        path: Path,
        title: str,
        tree: Sequence[Element],
        bounds: tuple[float, float, float, float],
        *layouts: Element,
    ) -> None:
        extent = element("extent", *(element(name, value) for name, value in corners(bounds).items()))
        view = element("DefaultViewExtent", spatial_reference(self.crs), **corners(bounds))
        text = document(
            element("title", title),
            element("projectCrs", spatial_reference(self.crs)),
            element("layer-tree-group", *tree),
            element("mapcanvas", extent, element("destinationsrs", spatial_reference(self.crs)), name="theMapCanvas"),
            element("projectlayers", *self.elements),
            _properties(),
            element("projectMetadata", element("title", title)),
            element("Layouts", *layouts),
            element("ProjectViewSettings", view),
            projectname=title,
        )
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr(zipfile.ZipInfo(f"{path.stem}.qgs"), text, zipfile.ZIP_DEFLATED)


def group(name: str, nodes: Sequence[Element], exclusive: bool = True) -> Element:
    for node in nodes[1:] if exclusive else ():
        node.set("checked", CHECKED[False])
    one_of = {"mutually-exclusive": 1, "mutually-exclusive-child": 0} if exclusive else {}
    hidden = element("customproperties", options({"legend/title-style": "hidden"}))
    return element("layer-tree-group", hidden, *nodes, name=name, checked=CHECKED[True], expanded=0, **one_of)


def _properties() -> Element:
    return element(
        "properties",
        element("Paths", element("Absolute", "false", type="bool")),
        element("SpatialRefSys", element("ProjectionsEnabled", 1, type="int")),
        element("Measure", element("Ellipsoid", "EPSG:7030", type="QString")),
    )
