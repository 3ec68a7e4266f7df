"""From the estimates at stations left out to tables of errors, and to a sentence."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from geosolar.arrays import FloatArray, IntArray
from geosolar.models.predictors import PREDICTORS
from geosolar.models.weather import Weather, numbered, site_runs

METHODS = {
    "fao_default": "FAO's default",
    "world": "ready atlas",
    "satellite": "satellite alone",
    "nearest_station": "nearest station",
    "regional_mean": "regional mean",
    "angstrom": "kriged lines",
    "auto_single_input": "best model",
    "auto": "best model",
    "auto+neighbours": "best model and same-day neighbours",
    "own_fit": "station's own line",
    "inverse_distance": "inverse-distance weighting",
    "neighbours": "kriged from the other stations",
}
OF_ATLAS = ("angstrom", "auto_single_input", "auto", "auto+neighbours", "neighbours")
INPUTS = ("sunshine", "cloud", "temperature", "satellite")
LEAST_SATELLITE_SHARE = 0.8
"""Of a station's days; with fewer, the satellite alone is shown only among the rows from the satellite."""
_ERRORS = ("rmse_mj", "mae_mj", "bias_mj", "monthly_rmse_mj", "monthly_mae_mj", "monthly_bias_mj")
_MIN_DAYS_OF_MONTH = 20
_WORDS = [predictor.name for predictor in PREDICTORS if predictor.is_daily]


def inputs_named(words: Iterable[str]) -> str:
    """ "sunshine+temperature+rain", from the words of models' names."""
    used = {word for name in words for word in name.split("+")}
    return "+".join(word for word in (*_WORDS, "none") if word in used)


def inputs_in_words(uses: str) -> str:
    *others, last = uses.split("+")
    return f"{', '.join(others)} and {last}" if others else f"{last} alone"


def inputs_title(inputs: str) -> str:
    return "With no record at the site" if inputs == "none" else f"From {inputs}"


def method_label(method: str, uses: str) -> str:
    """The name of a method for people; that of a best model says what it works from."""
    return METHODS[method] + (f" from {inputs_in_words(uses)}" if method in ("auto_single_input", "auto") else "")


@dataclass(frozen=True, eq=False)
class Method:
    """One way to estimate G/G0 on some rows, the inputs that it `uses`, and the ends of its interval."""

    clearness: FloatArray
    uses: str
    interval: tuple[FloatArray, FloatArray] | None = None


@dataclass(frozen=True, eq=False)
class Compared:
    """The `methods` on the same `rows`, of stations left out that are taken to observe the same `inputs`."""

    inputs: str
    rows: IntArray
    methods: dict[str, Method]

    @property
    def best(self) -> FloatArray:
        """G/G0 from the best model, or else from the kriged line."""
        unknown = Method(np.full(len(self.rows), np.nan), self.inputs)
        model, line = (self.methods.get(name, unknown).clearness for name in ("auto", "angstrom"))
        return np.where(np.isnan(model), line, model)


def station_scores(compared: Compared, weather: Weather) -> list[dict[str, Any]]:
    """A row for each site and method; every method of a site has the same days."""
    weather, table = weather.take(compared.rows, ()), []
    for run in site_runs(weather.site):
        methods = {name: each for name, each in compared.methods.items() if not np.isnan(each.clearness[run]).all()}
        unknown = np.isnan([weather.clearness[run], *(each.clearness[run] for each in methods.values())]).any(axis=0)
        if not len(at := run.start + np.flatnonzero(~unknown)):
            continue
        measured, top, monthly = weather.clearness[at], weather.extraterrestrial_mj[at], weather.monthly[at]
        month = numbered(weather.take(at[~monthly], ()).period("month"))[1]
        common = {
            "inputs": compared.inputs,
            "site": weather.site[run.start],
            "days": int((~monthly).sum()),
            "mean_mj": np.mean(measured * top),
        }
        for name, method in methods.items():
            errors = (method.clearness[at] - measured) * top
            of_months = np.r_[_monthly_means(errors[~monthly], month), errors[monthly]]
            scores = dict(zip(_ERRORS, (*_sizes(errors[~monthly]), *_sizes(of_months)), strict=True))
            about = {"method": name, "months": len(of_months), "uses": method.uses}
            table.append(common | about | scores | {"coverage": _coverage(method, at, measured)})
    return table


def scores_table(rows: Iterable[dict[str, Any]], names: pd.Series) -> pd.DataFrame:
    """The `station_scores` of all rounds, with the sites' `names`."""
    stations = names.tolist()
    table = pd.DataFrame(
        [row | {"station": stations[row["site"]]} for row in sorted(rows, key=lambda row: row["site"])],
        columns=["inputs", "method", "station", "days", "months", "mean_mj", *_ERRORS, "coverage", "uses"],
    )
    # Where no other input is known, the best model has a single one anyway.
    several = table["inputs"].isin(
        table["inputs"][(table["uses"] != table["inputs"]) & (table["method"] != "satellite")]
    )
    return _ordered(table[several | (table["method"] != "auto_single_input")])


def overall_scores(by_station: pd.DataFrame) -> pd.DataFrame:
    """Means over stations. `ratio` is the RMSE over that of FAO's default at the same stations."""
    fao = by_station[by_station["method"] == "fao_default"].set_index(["inputs", "station"])
    table = by_station.join(fao[["rmse_mj", "monthly_rmse_mj"]].add_prefix("fao_"), on=["inputs", "station"])
    groups = table.groupby(["inputs", "method"])
    means = groups[[*_ERRORS, "coverage", "fao_rmse_mj", "fao_monthly_rmse_mj"]].mean()
    ratio = (means["rmse_mj"] / means["fao_rmse_mj"]).fillna(means["monthly_rmse_mj"] / means["fao_monthly_rmse_mj"])
    counts = groups[["days", "months"]].sum().assign(stations=groups.size(), ratio=ratio)
    uses = groups["uses"].agg(inputs_named)
    return _ordered(counts.join(means[[*_ERRORS, "coverage"]]).join(uses).reset_index())


def verdict(overall: pd.DataFrame) -> str:
    """What the map gained, for the network's best kind of input; and what the stations add to a satellite."""
    if overall.empty:
        return "No station left out has measured radiation, so only evapotranspiration is compared."
    of_satellite = overall["inputs"] == "satellite"
    parts = ((_verdict_of_map, overall[~of_satellite]), (_verdict_of_satellite, overall[of_satellite]))
    return " ".join(in_words(rows) for in_words, rows in parts if len(rows))


def _verdict_of_satellite(rows: pd.DataFrame) -> str:
    scores = rows.set_index("method")
    rmse, bias = scores.loc["satellite", ["rmse_mj", "bias_mj"]]
    sentence = f"The satellite alone has a daily error of {rmse:.2f} MJ/m², with a bias of {bias:+.2f}"
    if "auto" not in scores.index:
        return f"{sentence}."
    best = method_label("auto", scores["uses"]["auto"]).replace(" alone", "")
    return f"{sentence}; the {best} has {scores['rmse_mj']['auto']:.2f}."


def _verdict_of_map(overall: pd.DataFrame) -> str:
    inputs = overall["inputs"].iloc[0]
    scores = overall[overall["inputs"] == inputs].set_index("method")
    daily = scores["days"].max() > 0
    rmse = scores["rmse_mj" if daily else "monthly_rmse_mj"]
    if inputs == "none":
        return (
            f"At stations left out, the daily error from the other stations is {rmse['neighbours']:.2f} MJ/m², and "
            f"{rmse['inverse_distance']:.2f} with inverse-distance weighting."
        )
    # Where no richer model or neighbour came into play, the error is that of the step before.
    steps = rmse.reindex(OF_ATLAS).dropna().round(9).drop_duplicates()
    gains = [
        f"{_change(error, rmse['fao_default'])} with the {method_label(str(method), scores['uses'][method])}"
        for method, error in steps.items()
    ]
    sentence = (
        f"At stations left out, from {inputs}, the {'daily' if daily else 'monthly'} error of FAO's default "
        f"({rmse['fao_default']:.2f} MJ/m²) {'; '.join(gains)}."
    )
    if "world" in rmse:
        sentence += (
            f" With the ready atlas, which needs no pyranometer, it {_change(rmse['world'], rmse['fao_default'])}."
        )
    if "angstrom" not in rmse or "regional_mean" not in rmse:
        return sentence
    gain = round(100 * (1 - rmse["angstrom"] / rmse["regional_mean"]))
    gained = f"{gain} %" if gain > 0 else "nothing"
    return f"{sentence} Over one mean a and b for the whole region, the map of the lines gains {gained}."


def _change(error: float, reference: float) -> str:
    percent = round(100 * (error / reference - 1)) if reference else 0
    return f"falls by {-percent} %" if percent < 0 else f"rises by {percent} %" if percent else "stays the same"


def _sizes(errors: FloatArray) -> tuple[float, float, float]:
    """RMSE, MAE and bias."""
    if not len(errors):
        return np.nan, np.nan, np.nan
    return float(np.sqrt(np.mean(errors**2))), float(np.mean(np.abs(errors))), float(np.mean(errors))


def _monthly_means(errors: FloatArray, month: IntArray) -> FloatArray:
    days = np.bincount(month)
    return (np.bincount(month, errors) / days)[days >= _MIN_DAYS_OF_MONTH]


def _coverage(method: Method, rows: IntArray, measured: FloatArray) -> float:
    if method.interval is None:
        return np.nan
    low, high = (end[rows] for end in method.interval)
    return float(np.sum((low <= measured) & (measured <= high)) / (np.sum(~np.isnan(low)) or np.nan))


def _ordered(table: pd.DataFrame) -> pd.DataFrame:
    orders = {"inputs": (*INPUTS, "none"), "method": tuple(METHODS)}
    return table.sort_values(
        list(orders),
        key=lambda names: names.astype(object).map(orders[str(names.name)].index),
        kind="stable",
        ignore_index=True,
    )
