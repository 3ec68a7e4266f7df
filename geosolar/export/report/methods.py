"""The paragraph on methods, worded so that a user can put it into a paper."""

from collections.abc import Iterator

from geosolar.atlas.atlas import FittedAtlas
from geosolar.errors import counted
from geosolar.export.maps.captions import years_of
from geosolar.export.maps.frame import MapFrame
from geosolar.export.provenance import Provenance
from geosolar.export.report.payload import angstrom_models
from geosolar.version import __version__

_ASTRONOMIES = {"fao56": "FAO-56 (Allen et al. 1998)", "nikolic": "Nikolić & Nikolić (2012)"}
_LINES = {
    "angstrom_sunshine": "G = G₀ (a + b·n/N), with the relative sunshine n/N",
    "angstrom_cloud": "G = G₀ (a + b·(1 − C)), with the cloud fraction C",
}
_SURFACES = {
    "angstrom_sunshine": "a and b from sunshine",
    "angstrom_cloud": "a and b from cloud",
    "normal_radiation": "the normals of G/G₀",
    "normal_relative_sunshine": "the normals of relative sunshine",
    "normal_clear_days": "the normals of clear days",
}


def methods_paragraph(frame: MapFrame, provenance: Provenance) -> str:
    atlas = frame.atlas
    return " ".join((*_of_stations(atlas, provenance), *_of_maps(frame), *_of_validation(provenance)))


def _of_stations(atlas: FittedAtlas, provenance: Provenance) -> Iterator[str]:
    years = f" ({years_of(atlas)})" if atlas.period else ""
    source = "the records" if provenance.network else "a table of the values"
    stations = counted(len(atlas.station_rows), "station")
    yield f"The atlas was made with geosolar {__version__} from {source} of {stations}{years}."
    if provenance.network:
        yield f"Screening left out {counted(len(provenance.network.left_out), 'value')}."
    mapped = {model.name for model in angstrom_models(atlas)}
    if lines := [text for name, text in _LINES.items() if name in mapped]:
        yield f"Following Nikolić & Nikolić (2012), daily global radiation is {', or '.join(lines)}."
        yield f"Extraterrestrial radiation G₀ and day length N follow {_ASTRONOMIES[atlas.astronomy]}."
    if borrowed := atlas.settings.get("models_from"):
        yield f"Radiation was estimated with the coefficients of {borrowed}; no local measurement checked the result."
    elif lines and provenance.network:
        yield (
            "At each station a and b were fitted to G/G₀ by ordinary least squares, with standard errors clustered "
            "in time."
        )
    richer = sum(not model.recipe.is_line for model in atlas.models)
    models = counted(richer, "model")
    holds = f"The atlas also holds {models} with terms for the season and, where observed, other weather"
    if start := atlas.settings.get("started_from"):
        yield f"{holds}; they start from those of {start}, and depart from them as far as the stations support."
    elif richer and not borrowed:
        yield f"{holds}; a richer model was kept only where it lowered the error at stations left out."
    if normal := atlas.settings.get("normal_years"):
        years = "–".join(dict.fromkeys(map(str, normal)))
        yield f"Monthly normals ({years}) use measured radiation where there is any, and estimates on the other days."


def _of_maps(frame: MapFrame) -> Iterator[str]:
    atlas, parts = frame.atlas, []
    for name in dict.fromkeys(layer.surface for layer in atlas.layers):
        surface, subject = atlas.surfaces[name], _SURFACES.get(name, name.removeprefix("value:"))
        how = [counted(len(surface.stations), "station"), *[str(surface.variogram)] * (len(surface.stations) > 1)]
        how += [f"{covariate} as external drift" for covariate in surface.covariates]
        how += ["in local patches"] * bool(surface.patches)
        parts.append(f"{subject} ({', '.join(how)})")
    yield f"Ordinary kriging, on distances between points of the WGS 84 ellipsoid, gave maps of {'; '.join(parts)}."
    if any(atlas.surfaces[layer.surface].noise.any() for layer in atlas.layers):
        yield "Each station’s own standard error entered the kriging system, so the maps smooth the station values."
    grid = atlas.layout
    yield f"The rasters have {grid.width:,} × {grid.height:,} cells of {frame.cell_size} in {frame.crs_name}."
    if atlas.mask:
        yield "They are blank far from the stations." if atlas.mask.reach else "They are blank at sea."


def _of_validation(provenance: Provenance) -> Iterator[str]:
    if provenance.validation:
        yield "For validation, each station was left out of the fit, the variogram and the choice of model."
        yield provenance.validation.summary
