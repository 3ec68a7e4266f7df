"""Fit the ready atlas `world` to the reference networks.

    python maps/make_world.py REFERENCE_DATA                              # writes maps/world
    python maps/make_world.py REFERENCE_DATA -o FOLDER --without japan    # the same without one country

docs/ready-atlases.md describes the method.
"""

import argparse
import json
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from geosolar.arrays import FloatArray, IntArray
from geosolar.atlas.atlas import FittedAtlas
from geosolar.atlas.layers import line_layers
from geosolar.errors import GeosolarWarning
from geosolar.geo.grid import Grid
from geosolar.geo.places import Places, degrees_of
from geosolar.geo.region import Region
from geosolar.kriging.surface import Surface
from geosolar.models.angstrom import FAO_DEFAULT, LINES
from geosolar.models.angstrom_fit import MIN_DAYS, MIN_MONTHS
from geosolar.models.calibration import calibrate
from geosolar.models.contest import clear_sky_limits
from geosolar.models.familiar import Familiar
from geosolar.models.formula import Recipe, clearness, curves, term_values
from geosolar.models.model import HIGHEST_CLEARNESS, Calibration, Model
from geosolar.models.regional_fit import Trial, as_brackets, design, ridge, solve
from geosolar.models.selection import rank
from geosolar.models.station_days import measured, site_numbers, station_table, with_sun
from geosolar.models.weather import Weather, site_runs
from geosolar.runtime.cores import one_blas_thread
from geosolar.runtime.json_text import plain
from geosolar.store.atlas_json import save_index
from geosolar.variables import COLUMNS
from geosolar.workflows.inputs import read_network
from geosolar.workflows.settings import ReadSettings

# Folder of the reference data: its country, and who measured it.
NETWORKS = {
    "switzerland": ("switzerland", "MeteoSwiss"),
    "alps": ("switzerland", "MeteoSwiss"),
    "netherlands": ("netherlands", "KNMI"),
    "germany": ("germany", "Deutscher Wetterdienst"),
    "ireland": ("ireland", "Met Éireann"),
    "japan": ("japan", "Japan Meteorological Agency"),
    "uscrn": ("usa", "NOAA USCRN"),
}
COUNTRIES = tuple(dict.fromkeys(country for country, _ in NETWORKS.values()))
FIRST_YEAR = 1981
INPUTS = (
    *("sunshine", "cloud", "sunshine+cloud", "sunshine+cloud+temperature+rain+humidity"),
    *(
        f"{sky}temperature{more}"
        for sky in ("sunshine+", "cloud+", "")
        for more in ("", "+rain", "+humidity", "+rain+humidity")
    ),
)
OF_MONTHS = (
    *("sunshine", "cloud", "temperature", "temperature+rain", "temperature+rain+humidity"),
    *("sunshine+temperature+rain", "cloud+temperature+rain"),
)
_DAYS_OF_A_COUNTRY, _FEWEST_DAYS, _DAYS_OF_A_MONTH = 15_000, 250, 25
_LOWLAND_M, _TROPIC = 1000, 23.5
_RIDGE, _HELD = 0.02, 1e12
# The differences between countries are mostly those of their instruments, so they count a tenth.
_WITHIN_COUNTRY = 0.9
_NEAR_HOME = 0.93
# The day of the year means the opposite in the south, and the height of the noon sun tells the season anywhere.
_UNUSED = frozenset({"cos", "sin"})


@dataclass(frozen=True, eq=False)
class Pool:
    """Samples of the measured `days` and `months` of all `stations`, which have a `country`."""

    stations: pd.DataFrame
    days: Weather
    months: Weather


def read_networks(reference: Path) -> dict[str, pd.DataFrame]:
    """The screened records of each network's pyranometer stations."""
    networks = {}
    for name in NETWORKS:
        with warnings.catch_warnings(action="ignore", category=GeosolarWarning):
            days = read_network(ReadSettings(reference / name, None, FIRST_YEAR, None, None, None), "fao56").days
        counts = days["station"][measured(days) & days["elevation"].notna()].value_counts()
        networks[name] = days[days["station"].isin(counts.index[counts >= MIN_DAYS])].reset_index(drop=True)
    return networks


def pool_of(networks: dict[str, pd.DataFrame]) -> Pool:
    frames = [days.assign(station=f"{name}/" + days["station"].astype(str)) for name, days in networks.items()]
    days = pd.concat(frames, ignore_index=True)
    days["station"] = pd.Categorical(days["station"], days["station"].unique())
    stations = station_table(days)[["station", "lon", "lat", "elevation"]]
    stations["country"] = [NETWORKS[name.split("/")[0]][0] for name in stations["station"]]
    places = Places.at(stations["lon"], stations["lat"], stations["elevation"])
    months = monthly_means(days)
    daily, monthly = Weather.of(days, places, site_numbers(days)), Weather.of(months, places, months["site"].to_numpy())
    most = np.maximum(_DAYS_OF_A_COUNTRY // stations.groupby("country")["lon"].transform("size"), _FEWEST_DAYS)
    return Pool(stations, _sample(daily, most.to_numpy()), _sample(monthly, most.to_numpy() // 15))


def monthly_means(days: pd.DataFrame) -> pd.DataFrame:
    month = days["date"].to_numpy().astype("datetime64[M]").astype("datetime64[s]")
    groups = days[["lat", *(name for name in COLUMNS.values() if name in days)]].groupby([site_numbers(days), month])
    means = groups.mean().where(groups.count() >= _DAYS_OF_A_MONTH).rename_axis(["site", "date"]).reset_index()
    return with_sun(means.dropna(subset="lat").assign(monthly=True), "fao56")


def _sample(weather: Weather, most: IntArray) -> Weather:
    """All sites rank the dates in one scattered order, so that they keep the same days."""
    rows = np.flatnonzero(~np.isnan(weather.clearness))
    order = weather.day[rows] * 0.6180339887 % 1
    runs = site_runs(weather.site[rows])
    kept = (np.sort(rows[run][np.argsort(order[run])[: most[weather.site[rows[run.start]]]]]) for run in runs)
    return weather.take(np.concatenate(list(kept)))


def fit_world(pool: Pool, without: Iterable[str] = (), inputs: Sequence[str] = INPUTS) -> list[Model]:
    """The lines, and for each of the `inputs` a model of single days, of series and of monthly means; best first."""
    used = ~pool.stations["country"].isin(without).to_numpy()
    days, months = (each.take(np.flatnonzero(used[each.site])) for each in (pool.days, pool.months))
    lowland = days.take(np.flatnonzero(days.sites.elevation[days.site] < _LOWLAND_M))
    of_series = [f"{each}+adjacent+height" for each in inputs if "temperature" in each]
    # Beside sunshine, the site's climate tells nothing that holds in another country.
    of_climate = [f"{each}+climate" for each in of_series if "sunshine" not in each]
    models = [_line(pool, lowland, line.name) for line in LINES]
    models += _models(pool, days, [*(f"{each}+height" for each in inputs), *of_series, *of_climate])
    models += _models(pool, months, [f"{each}+height+monthly" for each in inputs if each in OF_MONTHS])
    return sorted(models, key=rank)


def _models(pool: Pool, weather: Weather, names: Sequence[str]) -> list[Model]:
    """Models have different countries, so each is scored against the best poorer one, on the same days.

    The scatter within stations decides, since five countries' biases would rank the models by chance.
    """
    models: dict[str, Model] = {}
    trials: dict[str, Trial] = {}
    limits = clear_sky_limits(weather)
    for recipe in sorted(map(Recipe.named, names), key=lambda recipe: len(recipe.words)):
        trial = trials[recipe.name] = _trial(pool, weather, recipe)
        poorer = [each for each in models.values() if each.recipe.words < recipe.words]
        if poorer := [each for each in poorer if each.recipe.driver == recipe.driver]:
            rival = trials[min(poorer, key=lambda model: model.score).name]
            common = np.isin(rival.rows, trial.rows)
            gain = _rmse(pool, trial, trial.residuals) / _rmse(pool, rival, np.where(common, rival.residuals, np.nan))
            score = gain * models[rival.recipe.name].score
        else:
            score = _rmse(pool, trial, trial.errors)
        models[recipe.name] = _model(trial, score, *limits)
    return list(models.values())


def _line(pool: Pool, lowland: Weather, name: str) -> Model:
    """The straight line is the formula with the one term 1, and without its curve."""
    line = Recipe.of_line(name)
    trial = _trial(pool, lowland, replace(line, terms=("1",)))
    surface = replace(trial.surface, columns=(f"a_{name}", f"b_{name}"))
    trial = replace(trial, recipe=line, regional=np.zeros((3, 0)), surface=surface)
    return _model(trial, _rmse(pool, trial, trial.errors), HIGHEST_CLEARNESS, None)


def _trial(pool: Pool, sample: Weather, recipe: Recipe) -> Trial:
    """Fitted on all countries; its errors in each are those of the fit without it."""
    rows = np.flatnonzero(sample.knows(recipe.needs))
    rows = rows[np.bincount(sample.site[rows])[sample.site[rows]] >= (MIN_MONTHS if sample.monthly.any() else MIN_DAYS)]
    weather = sample.take(rows)
    runs = site_runs(weather.site)
    stations = pool.stations.iloc[[weather.site[run.start] for run in runs]]
    country, lowland = stations["country"].to_numpy(), stations["elevation"].to_numpy() < _LOWLAND_M
    columns = np.vstack([design(recipe, weather), weather.clearness]) * weather.extraterrestrial_mj
    products = np.array([columns[:, run] @ columns[:, run].T / np.sum(columns[0, run] ** 2) for run in runs])
    full = _coefficients(recipe, products, country)
    without = {
        name: _coefficients(recipe, products[country != name], country[country != name]) for name in set(country)
    }

    # What each station would add to a and b. That of mountain stations counts as scatter, which may grow with height.
    local = [0, len(recipe.terms)]
    to_local = np.linalg.solve(products[:, local][:, :, local], products[:, local])
    offsets = np.array([each @ np.r_[-without[name], 1] for each, name in zip(to_local, country, strict=True)])
    by_country = [offsets[lowland & (country == name)] for name in sorted(without)]
    sills = np.mean([each.T @ each / len(each) for each in by_country], axis=0)
    terms, shapes = term_values(recipe.terms, weather), curves(recipe, weather)
    residuals, errors = np.empty((2, len(weather)))
    for run, name, offset in zip(runs, country, offsets * lowland[:, None], strict=True):
        brackets = as_brackets(recipe, without[name]) @ terms[:, run]
        errors[run] = weather.clearness[run] - clearness(brackets, shapes[:, run])
        residuals[run] = errors[run] - offset @ shapes[:2, run]
    surface = Surface.uniform(("a", "b"), full[local], sills)
    full[local] = 0
    regional = as_brackets(recipe, full)
    return Trial(recipe, rows, weather, regional, surface, residuals, errors, np.ones(len(rows)), _UNUSED | {"epoch"})


def _coefficients(recipe: Recipe, products: FloatArray, country: np.ndarray) -> FloatArray:
    """From the stations' mean products. A country weighs as the root of its number of stations."""
    total, count, of_months = 0, len(recipe.terms), "monthly" in recipe.words
    for name in sorted(set(country)):
        mean = products[country == name].mean(axis=0)
        total += np.sqrt(np.sum(country == name)) * (mean - _WITHIN_COUNTRY * np.outer(mean[0], mean[0]))
    penalty = ridge(recipe, np.diag(total), 1, _UNUSED, _RIDGE)
    # Monthly means span too little of s to show its curve.
    penalty[2 * count :] += _HELD * (of_months or count == 1)
    penalty += _HELD * np.resize([term == "epoch*epoch" for term in recipe.terms], len(penalty))
    fitted = solve(total, penalty)
    if of_months and recipe.driver == "sunshine":
        # Here the countries' instruments differ more than their skies, and FAO's default does as well as the fit.
        fitted[[0, count]] += FAO_DEFAULT
        fitted /= 2
    return fitted


def _rmse(pool: Pool, trial: Trial, errors: FloatArray) -> float:
    """Of G/G0, weighted by G0; the mean over the countries."""
    top = trial.weather.extraterrestrial_mj
    squares = pd.DataFrame({"error": (errors * top) ** 2, "top": top**2})
    sums = (
        squares.assign(country=pool.stations["country"].to_numpy()[trial.weather.site])
        .dropna()
        .groupby("country")
        .sum()
    )
    return float(np.sqrt(sums["error"] / sums["top"]).mean())


def _model(trial: Trial, score: float, clear_sky: float, by_height: Sequence[float] | None) -> Model:
    weather = trial.weather
    sites = weather.sites[np.unique(weather.site)]
    # To the nearest two degrees. Two tropical islands do not show the tropics.
    places = np.column_stack(degrees_of(sites.xyz))[sites.lat > _TROPIC + 1]
    familiar = Familiar(*np.unique(2 * np.round(places / 2), axis=0).T, float(sites.elevation.max()))
    parts = (trial.recipe, trial.surface, trial.regional, trial.limits, clear_sky, score)
    return Model(*parts, partial(_calibration, trial), by_height, familiar)


def _calibration(trial: Trial) -> Calibration:
    found = calibrate(trial)
    spread = found.spread
    if trial.recipe.driver == "temperature":
        # Half of these errors are from distant countries, where the interval is widened anyway.
        spread = replace(spread, **{name: _NEAR_HOME * getattr(spread, name) for name in ("scale", "low", "high")})
    else:
        # These errors are skewed only by the chance biases of a few countries.
        spread = replace(spread, low=(spread.low - spread.high) / 2, high=(spread.high - spread.low) / 2)
    return replace(found, spread=spread, monthly=bool(trial.weather.monthly.any()))


def write_world(pool: Pool, folder: Path, without: Sequence[str] = (), inputs: Sequence[str] = INPUTS) -> None:
    models = fit_world(pool, without, inputs)
    surfaces = {model.name: Surface.from_dict(_rounded(model.surface.to_dict())) for model in models}
    stations = pool.stations[~pool.stations["country"].isin(without)]
    days = pool.days.day[np.isin(pool.days.site, stations.index)].astype("datetime64[D]")
    credit = dict.fromkeys(agency for country, agency in NETWORKS.values() if country not in without)
    folder.mkdir(parents=True, exist_ok=True)
    lines = [f"angstrom_{line.name}" for line in LINES]
    atlas = FittedAtlas(
        folder=folder,
        astronomy="fao56",
        period=(f"{str(days.min())[:4]}-01-01", f"{str(days.max())[:4]}-12-31"),
        region=Region.box(-180, -90, 180, 90),
        layout=Grid("EPSG:4326", -180, 90, 1, 1, 360, 180),
        surfaces=surfaces,
        models=tuple(Model.from_dict(_rounded(model.to_dict()), surfaces) for model in models),
        layers=tuple(layer for name in lines for layer in line_layers(name, surfaces[name])),
        station_rows=plain(stations.round(2)),
        settings={"title": "The world", "fitted_on_records_of": list(credit)},
    )
    save_index(atlas)


def _rounded(stored: dict[str, Any]) -> dict[str, Any]:
    """Six digits keep the file small, and what a penalty holds at 0 is written as 0."""
    return json.loads(json.dumps(stored), parse_float=lambda text: round(float(f"{float(text):.6g}"), 9) + 0.0)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("reference", type=Path, help="the folder of the reference data")
    parser.add_argument("-o", "--output", type=Path, default=Path(__file__).parent / "world")
    parser.add_argument("--without", choices=COUNTRIES, action="append", default=[], help="leave a country out")
    arguments = parser.parse_args()
    with one_blas_thread():
        write_world(pool_of(read_networks(arguments.reference)), arguments.output, arguments.without)
