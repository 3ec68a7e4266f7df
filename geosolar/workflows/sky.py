"""From files or a frame, and the user's options, to the result of one station."""

import dataclasses
from dataclasses import dataclass

import numpy as np
import pandas as pd

from geosolar.errors import InputError, collect_warnings, warn
from geosolar.readers.minute.irradiance import Hints, Irradiance, IrradianceLike, load
from geosolar.readers.tables.dates import days_of_period, first_and_last_day
from geosolar.runtime.json_text import plain
from geosolar.runtime.outputs import PathLike
from geosolar.sky.analysis import analyse
from geosolar.sky.result import SUMMARY_FORMAT, SkyAnalysis
from geosolar.sky.settings import SkySettings
from geosolar.sky.timeline import LONGEST_STEP_S, Samples, Site, averaged, usual_step
from geosolar.sky.tuning import PAPER_TUNING, Tuning
from geosolar.store.tuning_json import read_tuning
from geosolar.variables import HIGHEST_M, LOWEST_M
from geosolar.version import __version__


@dataclass(frozen=True)
class GivenSite:
    """What the user says of the site. What is None comes from the files, or from pvlib's maps."""

    station: str | None
    lon: float | None
    lat: float | None
    elevation: float | None
    timezone: str | None
    turbidity: float | None


@dataclass(frozen=True)
class Selection:
    """The period and the step to analyse, and the day to draw."""

    start: str | int | None
    end: str | int | None
    step_s: float | None
    day: str | None


def analyse_sky(
    source: IrradianceLike,
    hints: Hints,
    given: GivenSite,
    selection: Selection,
    settings: SkySettings,
    tuning: Tuning | PathLike | None,
) -> SkyAnalysis:
    tuning = _given_tuning(tuning, settings.clear_model)
    bounds = first_and_last_day(selection.start, selection.end)
    day = None if selection.day is None else days_of_period(selection.day, "--day")[0]
    first, last, shown = (None if each is None else int(each.astype(int)) for each in (*bounds, day))
    with collect_warnings() as warnings:
        irradiance = load(source, hints)
        site = _site(irradiance, given)
        samples = _at_step(_within(irradiance.samples, site, first, last), selection.step_s)
        _check_source(samples, settings.sunshine_from)
        result = analyse(samples, site, settings, _turbidity(site, given.turbidity), tuning, shown)
    head = {"format": SUMMARY_FORMAT, "format_version": 1, "geosolar": __version__, **dataclasses.asdict(site)}
    options = dataclasses.asdict(settings) | {"timezone": given.timezone, "clock_offset_min": hints.clock_offset_min}
    tail = {"settings": options | {"step_s": selection.step_s}, "input": irradiance.description, "warnings": warnings}
    return dataclasses.replace(result, summary=plain(head | result.summary | tail))


def read_irradiance(source: IrradianceLike, hints: Hints) -> pd.DataFrame:
    samples = load(source, hints).samples
    times = pd.DatetimeIndex((samples.seconds * 1e3).round().astype("datetime64[ms]"), tz="UTC", name="time")
    return pd.DataFrame(dict(samples.values), index=times)


def _given_tuning(tuning: Tuning | PathLike | None, clear_model: str) -> Tuning | None:
    if tuning is not None and clear_model != "auto":
        raise InputError("A tuning names its own model. Give --tuning or --clear-model, not both.")
    if tuning is None or isinstance(tuning, Tuning):
        return tuning
    return PAPER_TUNING if tuning == "paper" else read_tuning(tuning)


def _site(irradiance: Irradiance, given: GivenSite) -> Site:
    stated, lon, lat = irradiance.place, given.lon, given.lat
    for name, value in (("lon", lon), ("lat", lat)):
        if value is not None and name in stated and abs((value - stated[name] + 180) % 360 - 180) > 0.1:
            warn(f"--{name} is {value:g}, but the files say {stated[name]:g}. Your value is used.")
    lon, lat = stated.get("lon") if lon is None else lon, stated.get("lat") if lat is None else lat
    if lon is None or lat is None:
        raise InputError("The data do not say where the station is. Add --lon and --lat, in degrees east and north.")
    if not (-180 <= lon <= 360 and -90 <= lat <= 90):
        raise InputError(f"Longitude {lon:g}, latitude {lat:g} is not on Earth. Give degrees east and north.")
    lon = lon - 360 if lon > 180 else lon
    elevation = stated.get("elevation") if given.elevation is None else given.elevation
    if elevation is None:
        from pvlib.location import lookup_altitude

        elevation = float(lookup_altitude(lat, lon))
        warn(f"The elevation is taken as {elevation:.0f} m, from a coarse map. Add --elevation if you know it.")
    if not LOWEST_M <= elevation <= HIGHEST_M:
        raise InputError(
            f"The elevation is {elevation:g}. Give metres above sea level, from {LOWEST_M} to {HIGHEST_M}."
        )
    # Days of several stations are joined by name, so the default must differ between them.
    name = given.station or stated.get("station") or f"lat {lat:.4f} lon {lon:.4f}"
    return Site(str(name), float(lon), float(lat), float(elevation))


def _within(samples: Samples, site: Site, first: int | None, last: int | None) -> Samples:
    start = -np.inf if first is None else site.midnight(first)
    part = samples.between(start, np.inf if last is None else site.midnight(last + 1))
    if len(part.seconds) < 2:
        dates = site.day(samples.seconds[[0, -1]]).astype("datetime64[D]")
        raise InputError(f"No samples lie between --start and --end. The record runs from {dates[0]} to {dates[1]}.")
    return part


def _at_step(samples: Samples, step_s: float | None) -> Samples:
    own = usual_step(samples.seconds)
    if own > 1.05 * LONGEST_STEP_S:
        raise InputError(
            f"The samples are {own / 60:,.0f} minutes apart, and sky indicators need 15 minutes or less. "
            "For daily records use geosolar fit."
        )
    if step_s is None:
        return samples
    if not 0.99 * own <= step_s <= LONGEST_STEP_S:
        raise InputError(f"--step is {step_s:g}. Give seconds, from the record's own {own:g} to {LONGEST_STEP_S}.")
    means = averaged(samples, step_s)
    if len(means.seconds) < 2:
        raise InputError(f"The record is shorter than two steps of {step_s:g} s. Leave --step out.")
    return means


def _check_source(samples: Samples, sunshine_from: str) -> None:
    needed = {"dni": "dni", "ghi-dhi": "dhi"}.get(sunshine_from, "ghi")
    if needed not in samples.values:
        raise InputError(
            f"--sunshine-from {sunshine_from} needs {needed.upper()}, and no such column was found. "
            f"Name it with --column {needed}=HEADER."
        )


def _turbidity(site: Site, given: float | None) -> tuple[float, ...]:
    """Linke turbidity for each month: the user's, or pvlib's climatology."""
    if given is not None:
        if not 1 <= given <= 10:
            raise InputError(f"--turbidity is {given:g}. Give a Linke turbidity from 1 to 10; 3 is typical.")
        return (float(given),) * 12
    from pvlib.clearsky import lookup_linke_turbidity

    months = pd.date_range("2001-01-01", periods=12, freq="MS", tz="UTC")
    return tuple(lookup_linke_turbidity(months, site.lat, site.lon, interp_turbidity=False).tolist())
