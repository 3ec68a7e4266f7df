"""`validate`: records in, the errors at stations left out."""

from dataclasses import replace

from geosolar.atlas.fitting import contents_of_training, with_normals
from geosolar.atlas.training import FitSettings, Training
from geosolar.errors import quietly
from geosolar.kriging.variogram import parse_variogram
from geosolar.readers.gis.dem import ground_of
from geosolar.readers.gis.raster_lists import RastersLike
from geosolar.runtime.cores import one_blas_thread
from geosolar.runtime.outputs import PathLike
from geosolar.runtime.processes import starting_processes
from geosolar.validation.cross_validation import VALIDATING, ValidationScores, cross_validate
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
        validation = cross_validate(training, lysimeter)
        with quietly():
            mapped = with_normals(
                contents_of_training(training), training, reading.start is not None, validation.disagreeing, means
            )
    return replace(
        validation, normals=normal_errors(training, mapped.surfaces.get("normal_radiation"), astronomy, means)
    )
