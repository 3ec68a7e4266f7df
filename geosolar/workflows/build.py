"""`build`: from station records to a validated atlas on disk."""

from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from geosolar.atlas.atlas import FittedAtlas
from geosolar.atlas.fitting import (
    Contents,
    NormalsAtStations,
    contents_of_table,
    contents_of_training,
    indicators_in,
    normals_at_stations,
    with_station_means,
)
from geosolar.atlas.training import FitSettings, Training
from geosolar.atlas.unmeasured import contents_of_ready_models, with_records
from geosolar.errors import collect_warnings, warn
from geosolar.export.provenance import Provenance
from geosolar.kriging.variogram import parse_variogram
from geosolar.models.station_days import station_table
from geosolar.readers.daily.points_and_coefficients import read_coefficients
from geosolar.readers.gis.area import area_for
from geosolar.readers.gis.dem import ground_of
from geosolar.runtime.cores import one_blas_thread
from geosolar.runtime.memory import release_memory
from geosolar.runtime.outputs import PathLike
from geosolar.runtime.processes import starting_processes
from geosolar.validation.cross_validation import VALIDATING, NothingToCompare, ValidationScores, validating
from geosolar.validation.normal_errors import normal_errors
from geosolar.workflows.atlas_folder import AtlasDraft, check_before_reading, drawing_modules, portable, write_atlas
from geosolar.workflows.priors import astronomy_of, coefficient_file, read_prior
from geosolar.workflows.satellite import network_and_satellite, satellite_normals
from geosolar.workflows.settings import MapSettings, OutputFolder, ReadSettings, TableLike


@dataclass(frozen=True, eq=False)
class ModelSettings:
    astronomy: str
    model: str
    prior: PathLike | None
    coefficients: TableLike | None


@dataclass(frozen=True, eq=False)
class _Published:
    table: pd.DataFrame
    name: str
    astronomy: str


def build(reading: ReadSettings, models: ModelSettings, settings: MapSettings, output: OutputFolder) -> FittedAtlas:
    with collect_warnings() as notes, starting_processes(*VALIDATING, later=drawing_modules(output)):
        # In two steps, so that the memory of the fit is free before the drawing.
        draft = _draft(reading, models, settings, output)
        release_memory()
        return write_atlas(draft, settings, output, notes)


def _draft(reading: ReadSettings, models: ModelSettings, settings: MapSettings, output: OutputFolder) -> AtlasDraft:
    given, published = check_before_reading(settings, output), _read_published(models)
    astronomy = published.astronomy if published else models.astronomy
    prior = None if published else read_prior(models.prior, astronomy)
    with network_and_satellite(reading, astronomy) as (network, satellite):
        area = area_for(station_table(network.days), given, settings.area.crs, settings.area.resolution)
        means = satellite_normals(satellite, network, area.region)
    fit = FitSettings(models.model, parse_variogram(settings.variogram), ground_of(settings.dem), prior)
    with one_blas_thread():
        training = Training.of(network, fit, bool(indicators_in(network.days)), fitted=not published)
        release_memory()
        contents, at_stations, validation = _fitted(training, fit, published, reading.start is not None)
        disagreeing = validation.disagreeing if validation else None
        contents = with_station_means(contents, training, at_stations, disagreeing, means)
    if validation:
        normals = normal_errors(training, contents.surfaces.get("normal_radiation"), astronomy, means)
        validation = replace(validation, normals=normals)
    if "satellite_mj" in network.days and not any("satellite" in each.recipe.inputs for each in contents.models):
        warn("No model works from the satellite's days, since none was shown to lower the error at pyranometers.")
    asked = {name: portable(value) for name, value in vars(reading).items() if name != "records"}
    contents = replace(contents, settings=contents.settings | asked | {"model": models.model})
    files = [*network.files, *(published.table.attrs.get("files", ()) if published else ())]
    return AtlasDraft(contents, Provenance(contents.stations, network, validation), astronomy, area, files)


def _read_published(models: ModelSettings) -> _Published | None:
    if models.coefficients is None:
        return None
    source = models.coefficients
    name = "the table" if isinstance(source, pd.DataFrame) else f'"{Path(source).name}"'
    table = read_coefficients(coefficient_file(source))
    # The default gives way to what the table states.
    return _Published(table, name, astronomy_of(table, None if models.astronomy == "fao56" else models.astronomy, name))


def _fitted(
    training: Training, fit: FitSettings, published: _Published | None, whole_period: bool
) -> tuple[Contents, NormalsAtStations | None, ValidationScores | None]:
    if published:
        lines = contents_of_table(published.table, published.name, (), fit.choice, fit.dem)
        contents = with_records(lines, training, published.name)
    elif training.prior and not len(training.measuring) and (training.ready or not indicators_in(training.days)):
        contents = contents_of_ready_models(training)
    else:
        return _fitted_and_validated(training, whole_period)
    return contents, normals_at_stations(contents, training, whole_period), None


def _fitted_and_validated(
    training: Training, whole_period: bool
) -> tuple[Contents, NormalsAtStations | None, ValidationScores | None]:
    with validating(training) if len(training.measuring) > 1 else nullcontext(None) as finish:
        contents = contents_of_training(training)
        contents = replace(contents, models=tuple(model.settled() for model in contents.models))
        if not any(model.recipe.inputs for model in contents.models) and contents.models:
            warn(
                "No station has sunshine, cloud or temperature beside its radiation, so the atlas has no model for "
                "them. `estimate` and `grid` work from the pyranometers of the same day."
            )
        normals = normals_at_stations(contents, training, whole_period)
        release_memory()
        if finish:
            with suppress(NothingToCompare):
                return contents, normals, finish()
    warn("The atlas is not validated, since that takes two stations that measure radiation on the same days or inputs.")
    return contents, normals, None
