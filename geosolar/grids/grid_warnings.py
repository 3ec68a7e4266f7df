"""The warnings of `grid`: a raster has no column for flags, so all that is doubtful about it is said in words."""

import numpy as np
import pandas as pd

from geosolar.arrays import BoolArray, FloatArray, IntArray
from geosolar.atlas.answers import flag_days, site_columns, site_flags
from geosolar.atlas.atlas import FittedAtlas
from geosolar.atlas.flags import warn_of_flags
from geosolar.atlas.radiation_field import FAR_KM, RadiationField
from geosolar.atlas.series import outside_period
from geosolar.atlas.station_clearness import Observations
from geosolar.errors import InputError, counted, listing, warn
from geosolar.geo.places import Places, nearest, squared_chords
from geosolar.models.estimation import Estimates
from geosolar.models.pyranometers import erratic_sites, sensor_gains
from geosolar.sun.day import LEAST_EXTRATERRESTRIAL_MJ

_DAYS_AT_ONCE = 1000
_DAYS_A_MONTH = 30
_MOST_GAPS = 0.02
_FEWEST_DIFFERENCES = 10
_FEWEST_TO_COMPARE = 4
# Mountains alone give a sound pyranometer up to 1.5 times the usual scatter about its neighbours, and a bias of 12 %.
_MOST_SCATTER, _MOST_BIAS = 1.6, 0.15


def checked_field(atlas: FittedAtlas, observations: Observations) -> RadiationField:
    """The field of all stations, with the warnings about what they contribute."""
    estimates = observations.estimates()
    found = RadiationField.fit(
        observations.station_clearness(observations.calendar(), estimates), observations.per, atlas.astronomy
    )
    warn_of_estimates(atlas, observations, estimates)
    warn_of_pyranometers(observations, estimates, found)
    if observations.satellite and not found.guided:
        warn("The satellite is not used between the stations, since it does not lower the error at those left out.")
    return found


def warn_of_estimates(atlas: FittedAtlas, observations: Observations, found: Estimates) -> None:
    """The flags that `estimate` would put on the rows that enter the grid as estimates."""
    weather, sites, used = observations.weather, observations.sites, ~np.isnan(found.clearness)
    if not used.any():
        return
    lines = [layer for layer in atlas.layers if layer.surface.startswith("angstrom")]
    of_sites, distance = site_flags(atlas, sites, site_columns(atlas, sites, lines))
    flags = {name: raised[weather.site] for name, raised in of_sites.items()}
    dates = pd.Series(weather.day.astype("datetime64[D]"))
    flag_days(atlas, observations.models, found, sites.places[weather.site], dates, flags, distance[weather.site])
    flags["outside_period"] = outside_period(atlas, dates)

    def subject(rows: BoolArray) -> str:
        names = observations.stations["station"][np.unique(weather.site[rows])]
        return f"{counted(int(rows.sum()), 'estimate')} at {listing(names)}"

    warn_of_flags({name: rows & used for name, rows in flags.items()}, subject, observations.models)


def warn_of_pyranometers(observations: Observations, found: Estimates, field: RadiationField) -> None:
    """Name biased and erratic pyranometers: the grid honours each measurement, so a fault spreads to nearby cells."""
    names = observations.stations["station"]
    gain, erratic = _against_weather(observations)
    scatter, bias = _against_neighbours(field, observations.monthly)

    def with_shares(sites: IntArray, shares: FloatArray) -> list[str]:
        return [f"{names[site]} ({100 * shares[site]:+.0f} %)" for site in sites]

    off_weather = np.flatnonzero(np.abs(gain - 1) > _MOST_BIAS)
    straying = sorted(erratic | found.erratic)
    findings = {
        "strays far from what its weather implies": list(names[straying]),
        "is off what its weather implies": with_shares(off_weather, gain - 1),
        "strays far from that of its neighbours": list(names[np.setdiff1d(np.flatnonzero(scatter), straying)]),
        "is off that of its neighbours": with_shares(np.setdiff1d(np.flatnonzero(bias), off_weather), bias),
    }
    for finding, stations in findings.items():
        if stations:
            warn(
                f"The radiation of {listing(stations)} {finding}, and the places around follow it. "
                "Check its sensor, dates and position, and leave it out if it is faulty or its site is unusual."
            )


def _against_weather(observations: Observations) -> tuple[FloatArray, set[int]]:
    """Each site's gain, and the erratic sites, by the best model of sunshine or cloud that serves half its days."""
    weather, count = observations.weather, len(observations.stations)
    measured = ~np.isnan(weather.clearness) & ~weather.monthly & observations.sites.inside[weather.site]
    gain, erratic, unjudged = np.ones(count), set(), np.bincount(weather.site[measured], minlength=count)
    for model in observations.models:
        if model.recipe.driver not in ("sunshine", "cloudless") or not model.calibration or model.calibration.monthly:
            continue
        rows = np.flatnonzero(measured & weather.knows(model.recipe.needs))
        if not (served := (unjudged > 0) & (2 * np.bincount(weather.site[rows], minlength=count) >= unjudged)).any():
            continue
        judged, at_sites = weather.take(rows), model.surface.predict(weather.sites)
        fitted = model.clearness(judged, at_sites)[0]
        gains, _ = sensor_gains(model, judged, fitted, at_sites)
        straying = erratic_sites(model, judged, judged.clearness / gains[judged.site] - fitted)
        erratic |= {site for site in straying if served[site]}
        gain[served], unjudged[served] = gains[served], 0
    return gain, erratic


def _against_neighbours(field: RadiationField, monthly: bool) -> tuple[BoolArray, FloatArray]:
    """The sites that scatter too much about what the others give there; and their relative bias where too large."""
    known = field.known
    compared = known.measured & ~np.isnan(field.standardised_errors)
    days = compared.sum(axis=0)
    if np.count_nonzero(days) < _FEWEST_TO_COMPARE:
        return np.zeros(len(days), dtype=bool), np.zeros(len(days))

    def mean(values: FloatArray) -> FloatArray:
        return values.sum(axis=0, where=compared, dtype=float) / np.maximum(days, 1)

    scatter = np.sqrt(np.maximum(mean(field.standardised_errors**2) - mean(field.standardised_errors) ** 2, 0))
    bias = mean(known.clearness - field.left_out) / np.maximum(mean(field.left_out), 0.05)
    # The limits widen with the sampling error of a short record. A monthly mean counts as one value for the scatter.
    chance, values = 1 / np.sqrt(np.maximum(days, 1)), np.maximum(days / (_DAYS_A_MONTH if monthly else 1), 1)
    most_scatter = (_MOST_SCATTER + 2 / np.sqrt(values)) * np.median(scatter[days > 0])
    too_wide = (values >= _FEWEST_DIFFERENCES) & (scatter > most_scatter)
    return too_wide, np.where(np.abs(bias) > _MOST_BIAS + chance, bias, 0)


def warn_of_covariates(field: RadiationField, relief: FloatArray, satellite: FloatArray | None) -> None:
    """From the `relief` and the satellite's clearness, by day, at places spread over the grid."""
    if field.follows_elevation and (share := np.mean(relief[1] > 0)):
        where = (
            "The grid" if share == 1 else f"In about {max(share, 0.01):.0%} of the cells, which the DEM lacks, the grid"
        )
        warn(
            f"{where} follows the elevation of a coarse world map, with cells of 9 km, whose error is part of the "
            "standard error. --dem FILE gives a better one."
        )
    if field.guided and satellite is not None and (share := np.mean(np.isnan(satellite))) > _MOST_GAPS:
        warn(f"The satellite lacks about {share:.0%} of the grid's values, which come from the stations alone.")


def warn_of_period(field: RadiationField, first: np.datetime64 | None, last: np.datetime64 | None) -> None:
    """Where the grid begins or ends on another day than --start and --end say."""
    begins, ends = field.known.dates[[0, -1]]
    if (first is not None and first < begins) or (last is not None and last > ends):
        warn(f"The records do not reach as far as --start and --end, so the grid runs from {begins} to {ends} only.")
    if (first is not None and first > begins) or (last is not None and last < ends):
        warn(f"--start or --end cuts a {field.per} in two, and the days cut off count as days without a station.")


def warn_of_gaps(field: RadiationField, steps: pd.DataFrame) -> None:
    """Refuses a grid that would be blank throughout."""
    known, per, blank = field.known, field.per, steps["date"][steps["blank"]].to_numpy().astype("datetime64[D]")
    lack = "no station" if per == "day" else "no station on over a tenth of the days"
    if len(blank) == len(steps):
        raise InputError(f"Every {per} has {lack}. Give records of a whole {per}, or --per day.")
    if len(blank):
        warn(f"{counted(len(blank), per)} with {lack}, left blank: {listing(blank, 4)}.")
    filled, count = field.lacking & np.repeat(field.complete, steps["days"]), known.present.sum(axis=1)
    _name_days(known.dates[filled], "without a station, given the usual clearness")
    _name_days(known.dates[count == 1], "with one station, whose clearness serves everywhere")
    if count.max() == 1:
        warn("No day has two stations, so the standard error is unknown and left blank.")
    elif 0 < (differences := int((count[count > 0] - 1).sum())) < _FEWEST_DIFFERENCES:
        warn(f"The standard error is a rough guess: it rests on {counted(differences, 'difference')} between stations.")


def warn_of_reach(field: RadiationField, probes: Places) -> None:
    """Warn if some of the `probes`, places spread over the grid, have sun on a day but no reporting station near."""
    known, present = field.known, field.known.present
    unseen = known.dark & ~present.any(axis=1)
    ends = np.array([probes.lat.min(), probes.lat.max()])
    unseen[unseen] = (field.extraterrestrial_mj(ends, unseen) >= LEAST_EXTRATERRESTRIAL_MJ).any(axis=1)
    if unseen.any():
        result = "given the usual clearness" if present.any() else "left blank"
        _name_days(known.dates[unseen], f"with stations in the polar night only, so sunlit cells are {result}")
    if not present.any():
        return
    distance = nearest(known.stations[np.flatnonzero(present.any(axis=0))], probes)[1]
    if (far := distance.max()) > FAR_KM:
        warn(f"Parts of the grid are {far:,.0f} km from any station, where it is little more than their mean.")
    # Places at the edge of the reach would be named whenever their one station misses a day.
    days = _days_out_of_reach(field, probes[distance < FAR_KM / 2])
    _name_days(known.dates[days], f"with no station reporting within {FAR_KM} km of parts of the grid")


def _days_out_of_reach(field: RadiationField, places: Places) -> IntArray:
    """The days with one station have their own warning."""
    if not len(places):
        return np.zeros(0, dtype=np.intp)
    present = field.known.present
    near = (squared_chords(field.known.stations.xyz, places.xyz) < FAR_KM**2).astype(np.float32)
    found = []
    for days in np.array_split(np.flatnonzero(present.sum(axis=1) > 1), len(present) // _DAYS_AT_ONCE + 1):
        unreached = present[days].astype(np.float32) @ near == 0
        days, unreached = days[unreached.any(axis=1)], unreached[unreached.any(axis=1)]
        # At twice the limit, the stations around a place are out of the twilight too.
        sunlit = field.extraterrestrial_mj(places.lat, days) >= 2 * LEAST_EXTRATERRESTRIAL_MJ
        found.append(days[(unreached & sunlit).any(axis=1)])
    return np.concatenate(found)


def _name_days(dates: np.ndarray, which: str) -> None:
    if len(dates):
        warn(f"{counted(len(dates), 'day')} {which}: {listing(dates, 4)}.")
