"""`validate`: records in, the errors at stations left out."""

from dataclasses import replace

from geosolar.atlas.fitting import contents_of_training, normals_at_stations, with_normals
from geosolar.atlas.training import FitSettings, Training
from geosolar.errors import quietly
from geosolar.kriging.variogram import parse_variogram
from geosolar.readers.gis.dem import ground_of
from geosolar.readers.gis.raster_lists import RastersLike
from geosolar.runtime.cores import one_blas_thread
from geosolar.runtime.outputs import PathLike
from geosolar.runtime.processes import starting_processes
from geosolar.validation.cross_validation import VALIDATING, ValidationScores, validating
from geosolar.validation.normal_errors import normal_errors
from geosolar.workflows.priors import read_prior
from geosolar.workflows.satellite import network_and_satellite, satellite_normals
from geosolar.workflows.settings import ReadSettings


@starting_processes(*VALIDATING)
def validate(
    reading: ReadSettings,
    astronomy: str,
    model: str,
    variogram: str | None,
    dem: RastersLike | None,
    lysimeter: str | None,
    prior: PathLike | None,
) -> ValidationScores:
    fit = FitSettings(model, parse_variogram(variogram), ground_of(dem), read_prior(prior, astronomy))
    with network_and_satellite(reading, astronomy, keep_other_columns=lysimeter is not None) as (network, satellite):
        means = satellite_normals(satellite, network, None)
    with one_blas_thread():
        training = Training.of(network, fit)
        with validating(training, lysimeter) as finish:
            with quietly():
                contents = contents_of_training(training)
                normals = normals_at_stations(contents, training, reading.start is not None)
            validation = finish()
        if normals:
            of_radiation = {name: table for name, table in normals.tables.items() if name == "normal_radiation"}
            normals = replace(normals, tables=of_radiation)
            contents = with_normals(contents, training, normals, validation.disagreeing, means)
    return replace(
        validation, normals=normal_errors(training, contents.surfaces.get("normal_radiation"), astronomy, means)
    )
