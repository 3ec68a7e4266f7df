"""`validate`: the errors at stations left out of everything, beside those of the alternatives."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from geosolar.arrays import BoolArray, FloatArray, IntArray
from geosolar.atlas.training import Training
from geosolar.errors import InputError, counted, quietly, warn
from geosolar.geo.places import Places, nearest
from geosolar.models.angstrom import FAO_DEFAULT, Line
from geosolar.models.estimation import Estimates, Judged, estimate_rows
from geosolar.models.model import Model
from geosolar.models.predictors import BY_NAME, CLEAREST
from geosolar.models.weather import Weather
from geosolar.runtime import progress
from geosolar.runtime.cores import on_all_cores, one_blas_thread
from geosolar.runtime.json_text import plain
from geosolar.runtime.memory import release_memory
from geosolar.runtime.processes import shared_out
from geosolar.validation.dekad_sums import dekad_sums, lysimeter_values, verification_scores
from geosolar.validation.disagreement import disagreeing_stations
from geosolar.validation.scores import (
    LEAST_SATELLITE_SHARE,
    Compared,
    Method,
    inputs_named,
    overall_scores,
    scores_table,
    station_scores,
    verdict,
)
from geosolar.validation.without_record import without_record

VALIDATING = (__name__, "scipy.linalg", "scipy.sparse")
"""What a process imports to take rounds."""

# What a site is taken to observe, and the predictors that are withheld from it.
_WITHHELD = {
    "sunshine": ("cloud",),
    "cloud": ("sunshine",),
    "temperature": ("sunshine", "cloud"),
    "satellite": ("sunshine", "cloud"),
}
_HARGREAVES_INLAND = 0.16  # FAO-56, equation 50
_MOST_ROUNDS_OF_ONE, _ROUNDS = 25, 10
_MOST_ROWS = 500_000
_SAME_STATION_KM = 3


class NothingToCompare(InputError):
    """No station can be estimated from the others."""


@dataclass(frozen=True, eq=False)
class ValidationScores:
    """Errors in MJ/m² a day, estimated minus measured, by the site's `inputs` and by `method`.

    `uses` names all that a method works from. `overall` is the mean of `stations`. `dekads` has the growing
    season's ten-day sums of evapotranspiration, and `evapotranspiration` their errors by station.
    `normals` has the errors of the mapped normals, in kWh/m².
    """

    summary: str
    overall: pd.DataFrame
    stations: pd.DataFrame
    disagreeing: pd.DataFrame
    evapotranspiration: pd.DataFrame
    dekads: pd.DataFrame
    normals: pd.DataFrame = field(default_factory=pd.DataFrame)

    def to_dict(self) -> dict[str, Any]:
        """All but `dekads`, as plain JSON values."""
        names = ("summary", "overall", "stations", "disagreeing", "evapotranspiration", "normals")
        return {name: plain(getattr(self, name)) for name in names}


@dataclass(frozen=True, eq=False)
class _Scored:
    """What is kept of a comparison: its scores, the methods' names, and G/G0 from the `best` model alone."""

    inputs: str
    rows: IntArray
    scores: list[dict[str, Any]]
    methods: list[str]
    best: FloatArray


@dataclass(frozen=True, eq=False)
class _Rounds:
    """`training` has the weather of the days compared, and no table of days, which no round needs."""

    training: Training
    tested: BoolArray

    def __call__(self, left_out: IntArray) -> list[_Scored]:
        if len(self.tested) > _MOST_ROWS / 2:
            release_memory()
        with quietly(), one_blas_thread():
            parts = _round(self.training, self.tested, left_out)
        return [
            _Scored(each.inputs, each.rows, station_scores(each, self.training.weather), list(each.methods), each.best)
            for each in parts
        ]


@contextmanager
def validating(training: Training, lysimeter: str | None = None) -> Iterator[Callable[[], ValidationScores]]:
    """Other processes take rounds while the block runs. It gets a function that does the rest."""
    observed_mm = None if lysimeter is None else lysimeter_values(training.days, lysimeter)
    tested = ~np.isnan(training.weather.clearness) & np.isin(training.weather.site, training.measuring)
    if observed_mm is not None:
        tested |= ~np.isnan(observed_mm)
    rows = _latest_rows(training.weather, tested)
    rounds = _rounds(np.unique(training.weather.site[rows]), training)
    # Stations without a pyranometer are neighbours on the same days.
    tested = np.isin(np.arange(len(tested)), rows)
    rows = np.flatnonzero(
        tested | (np.isnan(training.weather.clearness) & np.isin(training.weather.day, training.weather.day[rows]))
    )
    weather = training.weather.take(rows) if len(rows) < len(tested) else training.weather
    work = _Rounds(replace(training, days=pd.DataFrame(), weather=weather), tested[rows])

    def finish() -> ValidationScores:
        parts = []
        with progress.task("Leaving stations out", len(rounds)) as advance:
            for found in done:
                parts += [replace(part, rows=rows[part.rows]) for part in found]
                advance(1)
        return _scores(parts, training, lysimeter, observed_mm)

    with shared_out(work, rounds, on_all_cores) as done:
        yield finish


def _scores(
    parts: Sequence[_Scored], training: Training, lysimeter: str | None, observed_mm: FloatArray | None
) -> ValidationScores:
    if not parts:
        raise NothingToCompare(
            "Validation needs two stations that measure radiation on the same days, or beside the same kind of input."
        )
    by_station = scores_table([row for part in parts for row in part.scores], training.stations["station"])
    overall, methods = overall_scores(by_station), {method for part in parts for method in part.methods}
    best = [part for part in parts if part.inputs != "none"]
    dekads = dekad_sums([(part.inputs, part.rows, part.best) for part in best], training, observed_mm)
    if lysimeter is not None and dekads.empty:
        warn(
            f'--lysimeter: no dekad of the growing season has "{lysimeter}", both temperatures and an estimate on all '
            "its days, so there is nothing to compare."
        )
    if len(training.measuring) == 2 and "auto" in methods and not training.selection.has_starts:
        warn("With two stations each is estimated from the other alone, so no richer model or neighbour is tested.")
    disagreeing = disagreeing_stations(by_station, training.stations)
    summary = verdict(overall) + (_seen_by_prior(training) if "world" in methods else "")
    return ValidationScores(summary, overall, by_station, disagreeing, verification_scores(dekads), dekads)


def _seen_by_prior(training: Training) -> str:
    assert training.prior is not None
    stations = training.weather.sites[training.measuring]
    if not (seen := int((nearest(training.prior.stations, stations)[1] < _SAME_STATION_KM).sum())):
        return ""
    also = ", and that of the best model, which starts from it" if training.selection.has_starts else ""
    return (
        f' "{training.prior.name}" was itself fitted on {seen} of these {counted(len(stations), "station")}, '
        f"which flatters its error{also}."
    )


def _latest_rows(weather: Weather, tested: BoolArray) -> IntArray:
    """All tested rows; of a very large network, the latest years, but two at least of each station."""
    rows = np.flatnonzero(tested)
    if len(rows) <= _MOST_ROWS:
        return rows
    site, day = weather.site[rows], weather.day[rows]
    years = max(2, _MOST_ROWS // len(np.unique(site)) // 365)
    last = np.full(len(weather.sites), day.min())
    np.maximum.at(last, site, day)
    warn(f"The network is large, so validation uses the last {years} years of each station.")
    return rows[day > last[site] - years * 365.25]


def _rounds(sites: IntArray, training: Training) -> list[IntArray]:
    """One station a round; in a large network, ten rounds of stations scattered over the region."""
    if len(sites) <= _MOST_ROUNDS_OF_ONE:
        return list(sites[:, None])
    west_to_east = sites[np.argsort(training.stations["lon"].to_numpy()[sites], kind="stable")]
    return [west_to_east[start::_ROUNDS] for start in range(_ROUNDS)]


def _round(training: Training, tested: BoolArray, left_out: IntArray) -> list[Compared]:
    weather, kept = training.weather, ~np.isin(np.arange(len(training.stations)), left_out)
    models, is_out = training.models(kept, apart={"sunshine", "cloud"}), ~kept[weather.site]
    unmeasured = replace(weather, clearness=np.where(is_out, np.nan, weather.clearness))
    parts, judged = [], Judged()
    for inputs, withheld in _WITHHELD.items():
        needed = str(BY_NAME[inputs].driver)
        wanted = tested & is_out & weather.knows(frozenset({needed}))
        rows = np.flatnonzero(wanted & ~(weather.monthly & (inputs in ("temperature", "satellite"))))
        if len(rows) and any(model.recipe.driver == needed or inputs == "satellite" for model in models):
            observed = unmeasured.without(withheld, is_out)
            alone = observed.take(rows)
            plain = _plain_methods(inputs, training, kept, alone)
            methods = {name: Method(clearness, inputs) for name, clearness in plain.items()}
            methods |= _satellite_alone(alone) | _atlas_methods(models, observed, alone, rows, inputs, judged)
            if ready := [each for each in training.ready if each.recipe.driver == needed]:
                methods["world"] = _method(ready, estimate_rows(ready, alone, np.arange(len(rows))), inputs)
            parts.append(Compared(inputs, rows, methods))
    return parts + without_record(models, training.stations, weather, tested & is_out, training.satellite)


def _satellite_alone(weather: Weather) -> dict[str, Method]:
    """All methods are scored on the same days, so a satellite that lacks many would cut the others short."""
    seen = weather.factors.get("satellite", np.full(1, np.nan))
    enough = np.mean(~np.isnan(seen)) >= LEAST_SATELLITE_SHARE
    return {"satellite": Method(CLEAREST * seen.astype(float), "satellite")} if enough else {}


def _plain_methods(inputs: str, training: Training, kept: BoolArray, weather: Weather) -> dict[str, FloatArray]:
    """What one would do without a map; and the station's own fit, which only a pyranometer allows."""
    if inputs == "satellite":
        return {}
    if inputs == "temperature":
        return {"fao_default": _HARGREAVES_INLAND * (weather.factors["range"].astype(float) + 3)}
    columns, s = list(Line(inputs).columns), weather.factors[str(BY_NAME[inputs].driver)]
    others = training.lines_at(kept).dropna(subset=columns)
    own = training.lines.set_index("station")[columns].reindex(training.stations["station"]).to_numpy()
    pairs = {"fao_default": FAO_DEFAULT, "own_fit": own[weather.site].T}
    if len(others):
        closest, _ = nearest(Places.at(others["lon"], others["lat"]), weather.sites)
        pairs["nearest_station"] = others[columns].to_numpy()[closest[weather.site]].T
        pairs["regional_mean"] = others[columns].mean().to_numpy()
    return {method: a + b * s for method, (a, b) in pairs.items()}


def _atlas_methods(
    models: list[Model], weather: Weather, alone: Weather, rows: IntArray, inputs: str, judged: Judged
) -> dict[str, Method]:
    """`alone` has the `rows` of `weather` at the stations left out."""
    lines = [model for model in models if model.name == f"angstrom_{inputs}" and model.surface.stations]
    single, every = [model for model in models if model.recipe.inputs == {inputs}], np.arange(len(rows))
    chosen = {"angstrom": lines} if lines else {}
    if not all(model.recipe.is_line for model in models):
        chosen |= {"auto_single_input": single, "auto": models}
    methods = {name: _method(some, estimate_rows(some, alone, every), inputs) for name, some in chosen.items()}
    if "auto" in methods:
        found = estimate_rows(models, weather, rows, judged=judged)
        methods["auto+neighbours"] = Method(found.clearness, methods["auto"].uses, (found.low, found.high))
    return methods


def _method(models: Sequence[Model], found: Estimates, inputs: str) -> Method:
    used = (models[index].name for index in np.flatnonzero(np.bincount(found.model + 1)[1:]).tolist())
    return Method(found.clearness, inputs_named([inputs, *used]), (found.low, found.high))
