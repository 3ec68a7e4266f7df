"""`atlas.json`: the whole model of an atlas, and the list of the files that belong to it."""

import hashlib
import json
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from shapely.errors import ShapelyError

from geosolar.atlas.atlas import FittedAtlas
from geosolar.atlas.layers import DEM_FILE, Layer, value_layer
from geosolar.errors import InputError, warn
from geosolar.geo.grid import Grid
from geosolar.geo.lonlat_raster import LonLatRaster
from geosolar.geo.mask import Mask
from geosolar.geo.region import Region
from geosolar.kriging.surface import Surface
from geosolar.models.model import Model
from geosolar.runtime.json_text import plain, read_json, to_json
from geosolar.runtime.outputs import PathLike, listed_in, with_sidecars
from geosolar.runtime.scratch import recover
from geosolar.store.atlas_checks import check_atlas
from geosolar.store.ready_atlases import READY_ATLASES
from geosolar.version import __version__

FORMAT = "geosolar atlas"
FORMAT_VERSION = 2
INDEX = "atlas.json"
_MEND = "Build the atlas again, with --overwrite."
_DRAWN_BY = b"Matplotlib|Software\0geosolar"
_FIGURES = (
    "normal_radiation_kwh_months",
    "variograms",
    "fits_sunshine",
    "fits_cloud",
    "validation",
    "evapotranspiration",
)


def read_atlas(path: PathLike) -> FittedAtlas:
    """Open an atlas from its folder. Queries need only its `atlas.json`."""
    index = Path(path) if Path(path).name == INDEX else Path(path) / INDEX
    if not index.is_file():
        recover(index.parent)
    if not index.is_file():
        raise InputError(
            f"{path} is not an atlas: it has no {INDEX}. Make one with `geosolar build` or `geosolar map`, "
            f"or name a ready one: {' or '.join(READY_ATLASES)}."
        )
    with _explained(index):
        stored = _read(index)
        newer = stored["format_version"] > FORMAT_VERSION
    if newer:
        raise InputError(
            f"{index} has format version {stored['format_version']}, and this geosolar ({__version__}) "
            f"reads up to {FORMAT_VERSION}. Upgrade geosolar."
        )
    with _explained(index):
        atlas = _from_dict(stored, index.parent)
        changed = _was_changed(stored)
        if changed or "checksum" not in stored:
            check_atlas(atlas)
    if changed:
        warn(f"{index} was changed after the build, so its answers may contradict its maps and validation. {_MEND}")
    return atlas


def save_index(atlas: FittedAtlas) -> None:
    """Write `atlas.json`, last of all, since it lists the folder's files."""
    stored = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "geosolar_version": __version__,
        "astronomy": atlas.astronomy,
        "period": atlas.period,
        "settings": atlas.settings,
        "notes": atlas.notes,
        "inputs": atlas.inputs,
        "files": sorted({entry.name for entry in atlas.folder.iterdir()} | {INDEX}),
        "grid": atlas.layout,
        "layers": atlas.layers,
        "stations": atlas.station_rows,
        "validation": atlas.validation,
        "models": [model.to_dict() for model in atlas.models],
        "surfaces": {name: surface.to_dict() for name, surface in atlas.surfaces.items()},
        "region": atlas.region.to_dict(),
        "mask": atlas.mask and atlas.mask.to_dict(),
        "rasters": dict(atlas.rasters),
    }
    stored["checksum"] = _checksum(plain(stored))
    lines = [f'"{key}": {to_json(value, indent=None)}' for key, value in stored.items()]
    (atlas.folder / INDEX).write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def own_files(folder: Path) -> list[str]:
    """What an earlier build wrote into `folder`."""
    return with_sidecars(listed_in(folder / INDEX, _listed_files) or _recognised(folder))


def _listed_files(stored: dict[str, Any]) -> list[str]:
    trusted = stored["format"] == FORMAT and INDEX in stored["files"] and not _was_changed(stored)
    return stored["files"] if trusted else []


def _recognised(folder: Path) -> list[str]:
    """Without an index to trust: the rasters that a build tagged and named, and what it writes beside them."""
    if not (stems := [path.stem for path in folder.glob("*.tif") if _is_own_raster(path)]):
        return []
    always = [INDEX, "atlas.qgz", "stations.gpkg", *(f"{stem}.{end}" for stem in stems for end in ("tif", "qml"))]
    # A build need not write these, so files of their names may be the user's.
    marks = {f"{stem}.{end}": _DRAWN_BY for stem in (*stems, *_FIGURES) for end in ("png", "pdf", "svg")}
    marks |= {"report.html": b'content="geosolar', "left_out.csv": b"reason"}
    present = {name: mark for name, mark in marks.items() if (folder / name).is_file()}
    return always + [name for name, mark in present.items() if re.search(mark, (folder / name).read_bytes())]


def _is_own_raster(path: Path) -> bool:
    import rasterio

    with suppress(rasterio.RasterioIOError), warnings.catch_warnings(action="ignore"), rasterio.open(path) as raster:
        band = raster.descriptions[0] or ""
        named = path.name == DEM_FILE or path.stem.rstrip("_") == value_layer(band, ()).file[:-4].rstrip("_")
        return named and raster.tags().get("TIFFTAG_SOFTWARE", "").startswith("geosolar ")
    return False


@contextmanager
def _explained(index: Path) -> Iterator[None]:
    try:
        yield
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RuntimeError, ShapelyError) as error:
        reason = f"it lacks {error}" if isinstance(error, KeyError) else str(error).strip(". ")
        raise InputError(f"{index} is damaged or not geosolar's ({reason[:200]}). {_MEND}") from error


def _checksum(stored: dict[str, Any]) -> str:
    """Of the content, so that line ends, indentation and the order of keys may change."""
    content = {key: value for key, value in stored.items() if key != "checksum"}
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _was_changed(stored: dict[str, Any]) -> bool:
    """The first atlases have no checksum."""
    return "checksum" in stored and stored["checksum"] != _checksum(stored)


def _read(index: Path) -> dict[str, Any]:
    stored = read_json(index)
    if stored["format"] != FORMAT:
        raise ValueError(f"its format is {stored['format']}")
    return stored


def _from_dict(stored: dict[str, Any], folder: Path) -> FittedAtlas:
    surfaces = {name: Surface.from_dict(surface) for name, surface in stored["surfaces"].items()}
    return FittedAtlas(
        folder=folder,
        astronomy=stored["astronomy"],
        period=stored["period"] and tuple(stored["period"]),
        region=Region.from_dict(stored["region"]),
        layout=Grid(**stored["grid"]),
        surfaces=surfaces,
        models=tuple(Model.from_dict(model, surfaces) for model in stored["models"]),
        layers=tuple(Layer(**layer) for layer in stored["layers"]),
        station_rows=stored["stations"],
        settings=stored["settings"],
        validation=stored["validation"],
        inputs=tuple(stored["inputs"]),
        notes=tuple(stored["notes"]),
        rasters={name: LonLatRaster.from_dict(each) for name, each in stored.get("rasters", {}).items()},
        mask=Mask.from_dict(stored["mask"]) if stored.get("mask") else None,
    )
