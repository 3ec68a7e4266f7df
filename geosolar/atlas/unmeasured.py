"""The atlas of a network whose radiation is not fitted: from the ready models, or from published coefficients."""

from dataclasses import replace

import numpy as np
import pandas as pd

from geosolar.atlas.fitting import Contents, contents_of_models, first_and_last
from geosolar.atlas.flags import warn_of_foreign
from geosolar.atlas.training import Training
from geosolar.errors import InputError, warn
from geosolar.models.estimation import estimate_clearness
from geosolar.models.formula import Recipe
from geosolar.models.model import Model
from geosolar.models.selection import Selection


def contents_of_ready_models(training: Training) -> Contents:
    assert training.prior is not None
    if not training.ready:
        raise InputError(
            "No station has radiation, sunshine, cloud or both temperatures. See `geosolar inspect` on these files."
        )
    warn(
        f'No station measures radiation, so it is estimated by the ready models of "{training.prior.name}". '
        "No local measurement has checked the result."
    )
    best = [each for each in training.ready if each.recipe.driver == training.ready[0].recipe.driver]
    warn_of_foreign(best, training.stations["station"], training.weather.sites, np.arange(len(training.stations)))
    models = [*training.ready, *_climatology(training)]
    contents = contents_of_models(training.stations, models)
    return replace(
        contents,
        period=first_and_last(training.weather.day),
        settings={"models_from": f'the ready atlas "{training.prior.name}"'},
    )


def _climatology(training: Training) -> list[Model]:
    """Fitted to the estimates. Through it, the stations fill each other's gaps."""
    weather, models = training.weather, training.ready
    if all(model.recipe.is_line for model in models):
        return []
    found = estimate_clearness(models, weather, ~weather.monthly & (weather.extraterrestrial_mj > 1), neighbours=False)
    estimated, recipes = replace(weather, clearness=found.clearness), [Recipe.named("climatology")]
    selection = Selection(estimated, training.stations, recipes, training.choice, training.try_drift)
    return [
        _with_error(model, float(np.sqrt(np.nanmean(found.deviation**2))))
        for model in selection.models([], np.ones(len(training.stations), dtype=bool))
    ]


def _with_error(model: Model, of_estimates: float) -> Model:
    """Real days scatter more than their estimates, by the estimates' error."""
    own, score = model.calibration, float(np.hypot(model.score, of_estimates))
    assert own is not None
    wider = replace(own, scatter=own.scatter * score / max(model.score, 1e-3))
    return replace(model, score=score, calibrate=lambda: wider)


def with_records(published: Contents, training: Training, name: str) -> Contents:
    """The stations of the records come first, each with the coefficients that the table has under its name."""
    warn(f"a and b are those of {name}. No local measurement has checked the result.")
    if not any(training.weather.knows(model.recipe.needs).any() for model in published.models):
        lines = " or ".join(model.name.removeprefix("angstrom_") for model in published.models)
        raise InputError(
            f"The coefficients of {name} are for {lines}, which the records lack. See `geosolar inspect` on them, or "
            "leave out --coefficients to use the ready models."
        )
    table, own = published.stations, training.stations
    of_own = table.drop(columns=own.columns.drop("station"), errors="ignore").drop_duplicates("station")
    others = table[~table["station"].isin(own["station"])]
    stations = pd.concat([own.merge(of_own, how="left"), others], ignore_index=True)
    return replace(
        published, stations=stations, period=first_and_last(training.weather.day), settings={"models_from": name}
    )
