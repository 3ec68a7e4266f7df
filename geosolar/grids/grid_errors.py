"""The error of a radiation grid at pyranometers that had no part in it, beside inverse-distance weighting."""

from functools import cache
from threading import Lock
from typing import Any

import numpy as np
import pandas as pd

from geosolar.arrays import BoolArray, FloatArray, IntArray
from geosolar.atlas.atlas import FittedAtlas
from geosolar.atlas.period_sums import MOST_MISSING
from geosolar.atlas.radiation_field import RadiationField
from geosolar.atlas.station_clearness import Observations, by_inverse_distance
from geosolar.errors import counted, quietly
from geosolar.geo.elevation import Relief
from geosolar.geo.places import Places
from geosolar.models.estimation import Estimates
from geosolar.models.intervals import NORMAL_90
from geosolar.models.pyranometers import SAME_STATION_KM
from geosolar.runtime import progress
from geosolar.runtime.cores import on_all_cores
from geosolar.sun.calendar import period_numbers

_MOST_FOR_LEAVE_ONE_OUT = 20
_ROUNDS, _MOST_A_ROUND = 10, 30
_MOST_MONTHS, _MOST_ROWS = 36, 50_000


def cross_validate_grid(atlas: FittedAtlas, observations: Observations, relief: Relief) -> dict[str, Any] | None:
    """None unless a pyranometer can be left out and leave another station.

    Each round repeats the estimates, the variogram and the kriging without its pyranometers. Their places get the
    elevation that a cell there would get from the `relief`, and not their own.
    """
    subset, dates = _some_months(observations)
    truth = subset.station_clearness(dates, Estimates.unknown(len(subset.weather)))
    sites = np.flatnonzero(truth.present.any(axis=0))
    level = Places(truth.stations.xyz, np.full(len(truth.stations), np.nan))
    on_ground, lock = cache(lambda: level.on_relief(relief(observations.sites.lon, observations.sites.lat))), Lock()

    def one_round(left_out: IntArray) -> FloatArray:
        others = subset.take(~np.isin(observations.place[subset.weather.site], left_out))
        with quietly():
            known = others.station_clearness(dates, others.estimates())
        field = RadiationField.fit(known, observations.per, atlas.astronomy)
        seen = None if truth.satellite is None else truth.satellite[:, left_out]
        with lock:
            places = on_ground() if field.follows_elevation else level
        return _compare(field, places[left_out], truth.clearness[:, left_out], seen)

    rounds, results = _rounds(truth.stations, sites), []
    with progress.task("Leaving stations out", len(rounds)) as advance:
        for result in on_all_cores(one_round, rounds):
            results.append(result)
            advance(1)
    if not results:
        return None
    compared = np.concatenate(results, axis=2)
    if not (scored := ~np.isnan(compared[0]).all(axis=0)).any():
        return None
    sites, compared = np.concatenate(rounds)[scored], compared[:, :, scored]
    by_station = pd.DataFrame([_scores(each) for each in compared.transpose(2, 0, 1)])
    by_station.insert(0, "station", observations.stations["station"].to_numpy()[sites])
    by_station["in_atlas"] = _in_atlas(atlas, truth.stations[sites])
    scores = _scores(compared) | {"stations": len(sites), "rounds": len(rounds), "per": observations.per}
    if observations.satellite and observations.satellite.daily:
        scores |= _scores_of_satellite(compared)
    scores |= {"stations_in_atlas": int(by_station["in_atlas"].sum()), "uses_atlas": bool(subset.estimable.any())}
    return scores | {"summary": _summary(scores), "by_station": by_station.sort_values("station").to_dict("records")}


def _some_months(observations: Observations) -> tuple[Observations, np.ndarray]:
    """Whole months with measured radiation, drawn at random so that no season is favoured; and their dates."""
    weather, calendar = observations.weather, observations.calendar()
    month = weather.period("month")
    months = np.unique(month[~np.isnan(weather.clearness)])
    most = np.clip(_MOST_ROWS * len(months) // max(np.isin(month, months).sum(), 1), 1, _MOST_MONTHS)
    months = np.random.default_rng(0).permutation(months)[:most] if len(months) else month[:1]
    return observations.take(np.isin(month, months)), calendar[np.isin(period_numbers(calendar, "month"), months)]


def _rounds(stations: Places, sites: IntArray) -> list[IntArray]:
    if len(sites) <= _MOST_FOR_LEAVE_ONE_OUT:
        return list(sites[:, None])
    shuffled = np.random.default_rng(0).permutation(sites[np.lexsort(stations.xyz[:, sites])])
    return np.array_split(shuffled[: _ROUNDS * _MOST_A_ROUND], _ROUNDS)


def _compare(field: RadiationField, places: Places, clearness: FloatArray, satellite: FloatArray | None) -> FloatArray:
    """Measured, kriged, weighted by inverse distance, the standard error and the satellite: MJ/m² by step and place.

    All are NaN where one of the first three is, so that the methods are scored on the same values.
    """
    top = field.extraterrestrial_mj(places.lat)
    measured, weighted = (
        _means(each, top, field.steps) for each in (clearness, by_inverse_distance(field.known, places))
    )
    kriged, error = field.radiation(places, satellite)
    seen = np.full(measured.shape, np.nan) if satellite is None else _means(satellite, top, field.steps)
    return np.where(np.isnan(measured + kriged + weighted), np.nan, [measured, kriged, weighted, error, seen])


def _means(clearness: FloatArray, top: FloatArray, steps: list[slice]) -> FloatArray:
    """As in `estimate`, a few missing days take the clearness of the others."""
    known = ~np.isnan(clearness)
    by_day = np.array([np.ones_like(top), known, top, top * known, top * np.nan_to_num(clearness)])
    days, days_known, sun, sun_known, radiation = np.add.reduceat(by_day, [step.start for step in steps], axis=1)
    enough = (days_known / days >= 1 - MOST_MISSING - 1e-9) & (sun_known > 0)
    return radiation / np.where(enough, sun_known, np.nan) * sun / days


def _scores(compared: FloatArray) -> dict[str, Any]:
    measured, kriged, weighted, error, _ = compared[:, ~np.isnan(compared[0])]
    within = (np.abs(kriged - measured) <= NORMAL_90 * error)[~np.isnan(error)]
    return {
        "values": len(measured),
        "rmse_mj": float(np.sqrt(np.mean((kriged - measured) ** 2))),
        "bias_mj": float(np.mean(kriged - measured)),
        "idw_rmse_mj": float(np.sqrt(np.mean((weighted - measured) ** 2))),
        "idw_bias_mj": float(np.mean(weighted - measured)),
        "coverage_90": float(within.mean()) if len(within) else None,
    }


def _scores_of_satellite(compared: FloatArray) -> dict[str, float]:
    errors = (compared[-1] - compared[0])[~np.isnan(compared[-1])]
    if not len(errors):
        return {}
    return {"satellite_rmse_mj": float(np.sqrt(np.mean(errors**2))), "satellite_bias_mj": float(np.mean(errors))}


def _in_atlas(atlas: FittedAtlas, places: Places) -> BoolArray:
    found = np.zeros(len(places), dtype=bool)
    for model in atlas.models:
        found |= model.surface.distance_km(places) < SAME_STATION_KM
    return found


def _summary(scores: dict[str, Any]) -> str:
    how = (
        "one at a time"
        if scores["rounds"] <= scores["stations"] <= _MOST_FOR_LEAVE_ONE_OUT
        else f"in {scores['rounds']} rounds"
    )
    values = counted(scores["values"], f"station-{scores['per']}")
    text = (
        f"At {counted(scores['stations'], 'pyranometer')} left out {how} ({values}), "
        f"the RMSE is {scores['rmse_mj']:.2f} MJ/m2 a day with a bias of {scores['bias_mj']:+.2f}; "
        f"inverse-distance weighting has {scores['idw_rmse_mj']:.2f} and {scores['idw_bias_mj']:+.2f}."
    )
    if "satellite_rmse_mj" in scores:
        text += f" The satellite alone has {scores['satellite_rmse_mj']:.2f} and {scores['satellite_bias_mj']:+.2f}."
    if scores["coverage_90"] is not None:
        text += f" The 90 % interval holds {100 * scores['coverage_90']:.0f} % of the measurements."
    if scores["uses_atlas"] and scores["stations_in_atlas"]:
        text += (
            f" The atlas itself was fitted with {scores['stations_in_atlas']} of them, "
            "which flatters the estimates at the other stations a little."
        )
    return text
