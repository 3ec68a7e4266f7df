"""Atlases and terrain maps in a QGIS project: adding them, and finding the atlases that are there."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any, Iterable

from qgis.core import QgsLayerTree, QgsProject, QgsProviderRegistry, QgsRasterLayer

from .locate import ProgramError

INDEX = "atlas.json"
_FOLDER_OF_GROUP = "geosolar/atlas"
_OPAQUE = ("\"kind\" = 'land'", "\"kind\" = 'water'")  # they would hide the user's own layers


def read_index(folder: Path) -> dict[str, Any]:
    # QGIS names a temporary folder after its parameter.
    name = "Atlas" if folder.name == "OUTPUT" else folder.name
    try:
        index = json.loads((folder / INDEX).read_bytes())
        return {"layers": index["layers"], "title": index["settings"].get("title") or name}
    except (OSError, ValueError, KeyError, TypeError):
        raise ProgramError(f"{folder} is not an atlas: it has no readable {INDEX}.") from None


def files_of(layers: Iterable[Any]) -> list[Path]:
    decode = QgsProviderRegistry.instance().decodeUri
    files = [decode(layer.providerType(), layer.source()).get("path") for layer in layers if layer is not None]
    return [Path(file) for file in files if file]


def atlases_in(layers: Iterable[Any]) -> list[Path]:
    """The atlases that `layers` come from, in that order."""
    folders = dict.fromkeys(file.parent for file in files_of(layers))
    return list(dict.fromkeys(folder.resolve() for folder in folders if (folder / INDEX).is_file()))


def add_atlas(project: QgsProject, folder: Path) -> None:
    """With the layers and styles of the atlas's own project."""
    index = read_index(folder)
    group, own = _new_group(project, folder, index["title"]), QgsProject()
    if own.read(str(folder / "atlas.qgz")):
        _copy(own.layerTreeRoot(), group, project)
        return
    for layer in index["layers"]:
        # QGIS applies the .qml beside the raster.
        raster = project.addMapLayer(QgsRasterLayer(str(folder / layer["file"]), layer["title"]), False)
        if raster is not None:
            group.addLayer(raster).setExpanded(False)
    group.setIsMutuallyExclusive(True, 0)


def add_terrain(project: QgsProject, folder: Path) -> None:
    own = QgsProject()
    own.read(str(folder / "terrain.qgz"))
    _copy(own.layerTreeRoot(), _new_group(project, folder, own.title()), project)


def _new_group(project: QgsProject, folder: Path, title: str) -> Any:
    """At the top. It replaces an earlier one of that folder."""
    root = project.layerTreeRoot()
    for earlier in root.findGroups():
        if earlier.customProperty(_FOLDER_OF_GROUP) == str(folder.resolve()):
            _remove(project, earlier, folder.resolve())
    group = root.insertGroup(0, title)
    group.setCustomProperty(_FOLDER_OF_GROUP, str(folder.resolve()))
    return group


def _copy(source: Any, target: Any, project: QgsProject) -> None:
    """Layers are cloned, since every atlas gives its own the same ids."""
    for node in source.children():
        if QgsLayerTree.isGroup(node):
            copy = target.addGroup(node.name())
            _copy(node, copy, project)
            copy.setItemVisibilityChecked(node.itemVisibilityChecked())
            if node.isMutuallyExclusive():
                copy.setIsMutuallyExclusive(True, 0)
        elif node.layer() is not None and node.layer().isValid():
            copy = target.addLayer(project.addMapLayer(node.layer().clone(), False))
            copy.setItemVisibilityChecked(node.itemVisibilityChecked() and not node.layer().source().endswith(_OPAQUE))
        else:
            continue
        copy.setExpanded(node.isExpanded())


def _remove(project: QgsProject, group: Any, folder: Path) -> None:
    """Layers that the user has dragged into the group stay, and the group with them."""
    folders = {
        node.layerId(): [file.parent.resolve() for file in files_of([node.layer()])] for node in group.findLayers()
    }
    project.removeMapLayers([layer for layer in folders if folders[layer] == [folder]])
    if all(node.layer() is None for node in group.findLayers()):
        group.parent().removeChildNode(group)
