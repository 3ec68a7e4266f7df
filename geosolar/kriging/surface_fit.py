"""From a table of station values to a surface, with a warning of whatever limits its map."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from geosolar.arrays import FloatArray
from geosolar.errors import InputError, is_quiet, listing, warn
from geosolar.geo.elevation import coarse_relief
from geosolar.geo.places import (
    DRIFT_UNITS,
    ELEVATION,
    ROUGH_ELEVATION,
    Places,
    level_axes,
    nearest,
    principal_spreads_km,
)
from geosolar.kriging.local import solver_for
from geosolar.kriging.solver import Problem, Solver
from geosolar.kriging.surface import Surface
from geosolar.kriging.variogram import Variogram, VariogramChoice
from geosolar.kriging.variogram_fit import estimate_variogram

EXACT_BELOW = 10
SAME_PLACE_KM = 0.01
MIN_STATIONS_FOR_DRIFT = 5
_LEAST_SPAN_M, _LEAST_CORRELATION = 300, 0.5
_MOST_FOR_LEAVE_ONE_OUT = 1000
_FEWEST_TO_RAISE_NUGGET = 10

Columns = dict[str, np.ndarray]
"""A table as plain arrays. Validation fits hundreds of surfaces, and pandas would take most of their time."""


def fit_surface(
    table: pd.DataFrame | Columns,
    columns: Sequence[str],
    choice: VariogramChoice | None = None,
    try_drift: Sequence[str] = (),
    label: str | None = None,
) -> Surface:
    """Krige `columns` of a table with station, lon, lat, elevation and, if it has them, `<column>_se`.

    `try_drift` names covariates among the table's columns. Each in turn becomes an external drift if that lowers
    the error at stations left out. `ROUGH_ELEVATION` is the elevation where only the coarse world map has it.
    `label` is what warnings call the surface.
    """
    label = label or " and ".join(columns)
    table = _merge_coincident(_complete_rows(table, columns, try_drift, label), columns, label)
    choice = choice or VariogramChoice()
    surface = _fit(table, columns, choice, label)
    for covariate in try_drift:
        if covariate == ROUGH_ELEVATION:
            surface = _with_rough_elevation_if_better(surface, table, choice, label)
        else:
            surface = _with_drift_if_better(surface, covariate, table, choice, label)
    if not is_quiet():
        _warn_of_network(surface, label)
    return surface


def left_out_ratio(surface: Surface) -> float:
    """RMSE at stations left out, as a ratio to that of the plain mean of the others; NaN without variation."""
    problem = surface.problem
    if len(problem.stations) > _MOST_FOR_LEAVE_ONE_OUT:
        some = np.random.default_rng(0).permutation(np.lexsort(problem.stations.xyz))[:_MOST_FOR_LEAVE_ONE_OUT]
        problem = problem.among(some)
    count, varying = len(problem.stations), np.ptp(problem.values, axis=1) > 0
    if count < 3 or not varying.any():
        return np.nan
    of_mean = problem.values[varying].var(axis=1) * (count / (count - 1)) ** 2
    of_map = ((Solver(problem).left_out().values - problem.values)[varying] ** 2).mean(axis=1)
    return float(np.sqrt((of_map / of_mean).mean()))


def _complete_rows(
    table: pd.DataFrame | Columns, columns: Sequence[str], covariates: Sequence[str], label: str
) -> Columns:
    names = ["lon", "lat", *columns, ELEVATION, *covariates, *(f"{column}_se" for column in columns)]
    numbers = column_numbers(table, names)
    complete = np.isfinite(numbers[: 2 + len(columns)]).all(axis=0)
    stations = np.array([str(station) for station in table["station"].tolist()], dtype=object)
    if not complete.any():
        raise InputError(f"No station has a position and {label}. Fill in at least one row.")
    if not complete.all():
        warn(f"{label}: mapped without {listing(stations[~complete])}, for lack of a value or position.")
    return {"station": stations[complete]} | dict(zip(names, numbers[:, complete], strict=True))


def column_numbers(table: pd.DataFrame | Columns, names: Sequence[str]) -> FloatArray:
    """A row for each name; NaN for a column that the table lacks."""
    numbers = np.full((len(names), len(table["station"])), np.nan)
    for row, name in zip(numbers, names, strict=True):
        if (column := table.get(name)) is not None:
            row[:] = column.to_numpy(dtype=float, na_value=np.nan) if isinstance(column, pd.Series) else column
    return numbers


def _merge_coincident(table: Columns, columns: Sequence[str], label: str) -> Columns:
    """Two rows at one place would make the system singular; they become their mean."""
    while len(table["lon"]) > 1:
        places = Places.at(table["lon"], table["lat"])
        neighbour, distance = nearest(places, places, skip_self=True)
        close = distance < SAME_PLACE_KM
        if not close.any():
            break
        own = np.arange(len(table["lon"]))
        groups = pd.DataFrame(table).groupby(np.where(close, np.minimum(own, neighbour), own))
        names = groups["station"].agg(lambda names: " + ".join(dict.fromkeys(" + ".join(names).split(" + "))))
        warn(f"{label}: rows at one place are mapped as their mean: {listing(names[groups.size() > 1])}.")
        merged = groups.mean(numeric_only=True).assign(station=names, lon=groups["lon"].first())
        table = {name: merged[name].to_numpy() for name in table}
    return table


def _fit(
    table: Columns, columns: Sequence[str], choice: VariogramChoice, label: str, drift: tuple[str, ...] = ()
) -> Surface:
    """The surface still lacks its fallback."""
    if choice.tentative and len(table["lon"]) >= _FEWEST_TO_RAISE_NUGGET:
        # Where near stations disagree, too small a nugget draws a bull's-eye round each of them.
        small, free = (
            _fit(table, columns, replace(choice, nugget=nugget, tentative=False), label, drift)
            for nugget in (choice.nugget, None)
        )
        larger = free.variogram.nugget > small.variogram.nugget
        return free if larger and left_out_ratio(free) < left_out_ratio(small) else small
    lon, lat, elevation = column_numbers(table, ["lon", "lat", ELEVATION])
    others = {name: table[name] for name in drift if name != ELEVATION}
    values, errors = column_numbers(table, columns), _error_variances(table, columns)
    if not errors.any() and len(table["lon"]) < EXACT_BELOW:
        choice = replace(choice, model=choice.model or "linear", nugget=choice.nugget or 0.0)
    # Stations that agree within their errors do not prove that all other sites agree with them.
    least_sills = 0.25 * np.median(errors, axis=1)
    sills = np.diag(np.maximum(_variance_between(values, errors), least_sills))
    places = Places.at(lon, lat, elevation, **others)
    problem = Problem(places, values, np.zeros(len(lon)), Variogram("linear", 1, 0), drift)
    # The errors enter as shares of the sills, which depend on the variogram in turn: a second pass settles it.
    for _ in range(2 if errors.any() and len(table["lon"]) > 1 else 1):
        noise = (errors / np.maximum(np.diag(sills), np.finfo(float).tiny)[:, None]).mean(axis=0)
        problem = replace(problem, noise=noise)
        problem = replace(problem, variogram=estimate_variogram(problem, choice))
        problem = _with_stable_nugget(problem, label)
        sills = solver_for(problem).sills()
        sills += np.diag(np.maximum(least_sills - np.diag(sills), 0))
    fitted = (lon, lat, elevation, values, noise, sills, problem.variogram)
    surface = Surface(tuple(columns), tuple(table["station"]), *fitted, drift=drift, others=others)
    return replace(surface, elevation_limits=surface.reach_m) if ELEVATION in drift else surface


def _error_variances(table: Columns, columns: Sequence[str]) -> FloatArray:
    """Squared standard errors, a row a column. A station without one is trusted as little as the worst."""
    errors = column_numbers(table, [f"{column}_se" for column in columns]) ** 2
    known = np.isfinite(errors)
    return np.where(known, errors, errors.max(axis=1, keepdims=True, where=known, initial=0))


def _variance_between(values: FloatArray, errors: FloatArray) -> FloatArray:
    """Variance between stations beyond their own errors, for each row (Paule & Mandel 1982)."""
    count = values.shape[1]
    low, high = np.zeros(len(values)), values.var(axis=1) * 2 + 1e-200
    for _ in range(14):
        middle = (low + high) / 2
        weights = 1 / (middle[:, None] + errors)
        mean = (weights * values).sum(axis=1, keepdims=True) / weights.sum(axis=1, keepdims=True)
        too_small = (weights * (values - mean) ** 2).sum(axis=1) > count - 1
        low, high = np.where(too_small, middle, low), np.where(too_small, high, middle)
    return high


def _with_stable_nugget(problem: Problem, label: str) -> Problem:
    """A Gaussian variogram with little nugget swings wildly between stations: raise it until that stops."""
    asked = problem.variogram
    if asked.model != "gaussian":
        return problem
    for nugget in (n for n in (asked.nugget, 0.001, 0.01, 0.03, 0.1, 0.3, 0.6) if n >= max(asked.nugget, 1e-6)):
        problem = replace(problem, variogram=replace(asked, nugget=nugget))
        if not _overshoots(replace(problem, drift=())):
            break
    if problem.variogram.nugget > asked.nugget + 0.0005:
        warn(
            f"{label}: a Gaussian variogram with so little nugget is unstable and can swing far beyond the "
            "station values, so the nugget was raised. --variogram exponential has no such fault."
        )
    return problem


def _overshoots(problem: Problem) -> bool:
    """Whether the surface leaves the span of its stations by over a fifth, anywhere in or around them."""
    stations = problem.stations
    steps = np.linspace(-1, 1, 80) * (principal_spreads_km(stations)[0] + problem.variogram.range_km) * 0.6
    lattice = level_axes(stations).T @ np.reshape(np.meshgrid(steps, steps), (2, -1))
    lattice += stations.xyz.mean(axis=1, keepdims=True)
    lattice *= np.linalg.norm(stations.xyz, axis=0).mean() / np.linalg.norm(lattice, axis=0)
    values = solver_for(problem).predict(Places(lattice, np.zeros(lattice.shape[1]))).values
    low, high = problem.values.min(axis=1), problem.values.max(axis=1)
    margin = 0.2 * (high - low) + 1e-9
    return bool(((values.min(axis=1) < low - margin) | (values.max(axis=1) > high + margin)).any())


def _with_drift_if_better(
    simpler: Surface, covariate: str, table: Columns, choice: VariogramChoice, label: str
) -> Surface:
    values, drift = table[covariate], (*simpler.drift, covariate)
    if np.isnan(values).any():
        sources = "the table and in the DEM" if covariate == ELEVATION else "the table"
        reason = f"{listing(table['station'][np.isnan(values)])} lack one, in {sources}"
    elif len(table["lon"]) < (fewest := MIN_STATIONS_FOR_DRIFT + len(simpler.drift)):
        reason = f"that takes at least {fewest} stations"
    elif min(np.ptp(np.sort(values)[1:]), np.ptp(np.sort(values)[:-1])) < DRIFT_UNITS.get(covariate, 1) / 1000:
        reason = f"the stations do not differ in {covariate}"
    elif simpler.drift and np.linalg.eigvalsh(np.corrcoef(column_numbers(table, drift)))[0] < 1e-6:
        reason = f"it follows from {listing(simpler.drift)}"
    else:
        richer = replace(_fit(table, simpler.columns, choice, label, drift), fallback=simpler)
        if left_out_ratio(richer) < left_out_ratio(simpler):
            return richer
        reason = "it does not lower the error at stations left out"
    warn(f"{label}: {covariate} is not used as drift, since {reason}.")
    return simpler


def _with_rough_elevation_if_better(simpler: Surface, table: Columns, choice: VariogramChoice, label: str) -> Surface:
    """Nobody asked for this drift, so its gain must be more than luck, and nothing is said if it is not."""
    own = table[ELEVATION]
    if len(table["lon"]) < EXACT_BELOW or np.ptp(own) < _LEAST_SPAN_M:
        return simpler
    rough = coarse_relief(simpler.lon, simpler.lat)[0]
    heights = np.where(np.isnan(own), rough, own)
    # One station alone must not make the span, and the world map must know the stations' hills.
    inner = np.sort(heights)[1:-1]
    if np.ptp(inner) < _LEAST_SPAN_M or not np.ptp(rough) or np.corrcoef(heights, rough)[0, 1] < _LEAST_CORRELATION:
        return simpler
    richer = _fit(table | {ELEVATION: heights}, simpler.columns, choice, label, (*simpler.drift, ELEVATION))
    gains = left_out_ratio(richer) < (1 - _gain_by_luck(len(table["lon"]))) * left_out_ratio(simpler)
    return replace(richer, fallback=simpler) if gains else simpler


def _gain_by_luck(stations: int) -> float:
    """Among random values, kriging beats the mean by about this share."""
    return float(np.clip(0.5 / np.sqrt(stations), 0.03, 0.12))


def _warn_of_network(surface: Surface, label: str) -> None:
    count = len(surface.stations)
    if count == 1:
        warn(f"{label}: there is one station, so the map is flat and its standard error is unknown.")
        return
    along, across = principal_spreads_km(surface.problem.stations)
    if count == 2:
        warn(f"{label}: there are two stations, so the map only blends them and its standard error is rough.")
    elif across < 0.05 * along:
        warn(f"{label}: the stations lie along one line, so the map cannot show any change across that line.")
    if not np.ptp(surface.values, axis=1).any():
        warn(f"{label}: all stations have the same value, so the map is flat.")
    elif (ratio := left_out_ratio(surface)) > 1 - _gain_by_luck(count):
        exact = surface.variogram.nugget == 0 and not surface.noise.any()
        shape = "honours the stations but says little between them" if exact else "stays close to their mean"
        warn(
            f"{label}: the stations show no clear spatial structure, so the map {shape}. Kriging predicts a station "
            f"left out {f'only {1 - ratio:.0%}' if ratio < 0.995 else 'no'} better than the plain mean of the others."
        )
