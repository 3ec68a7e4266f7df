"""A day's radiation, sunshine, stability and ramps, from its acceptable samples."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from geosolar.arrays import FloatArray, IntArray
from geosolar.sky import sunshine
from geosolar.sky.regime import disorder_measures, ranks
from geosolar.sky.settings import SkySettings
from geosolar.sky.sky_classes import sky_class
from geosolar.sky.timeline import DAY_S, DayBlock, Site, runs
from geosolar.sun.calendar import day_of_year

RAMP_PERCENTILES = {"p50": 50, "p90": 90, "p95": 95, "p99": 99, "max": 100}
_TWILIGHT = np.sin(np.radians(-6))


@dataclass(frozen=True)
class Sunshine:
    """The sunshine number of each daylight sample; and for each day its source and that source's coverage."""

    number: FloatArray
    source: np.ndarray
    coverage: FloatArray
    hours_from_ghi: FloatArray


def coverage(block: DayBlock, values: FloatArray) -> FloatArray:
    """The share of each day's daylight that has a value; in the polar night, of its 24 hours."""
    daylight_s = block.per_day(block.length_s * block.daylight)
    known_s = block.length_s * ~np.isnan(values)
    recorded = np.minimum(block.per_day(block.length_s * block.recorded) / DAY_S, 1)
    if np.isnan(values).all():
        recorded[:] = 0
    share = np.divide(block.per_day(known_s * block.daylight), daylight_s, out=recorded, where=daylight_s > 0)
    return share.round(6)


def sunshine_of(block: DayBlock, site: Site, settings: SkySettings) -> Sunshine:
    """Each day takes the best source that covers it well enough, or else the one that covers the most."""
    mu = block.cos_zenith
    series = [
        sunshine.sunshine_from_dni(block.dni),
        sunshine.sunshine_from_ghi_dhi(block.ghi, block.dhi, mu),
        sunshine.sunshine_from_ghi(block.ghi, mu, day_of_year(block.dates)[block.day], site.lat),
    ]
    covered = np.array([coverage(block, numbers) for numbers in series])
    if settings.sunshine_from == "auto":
        enough = (covered >= settings.min_coverage) & (covered > 0)
        choice = np.where(enough.any(axis=0), enough.argmax(axis=0), covered.argmax(axis=0))
    else:
        choice = np.full(covered.shape[1], sunshine.SUNSHINE_SOURCES.index(settings.sunshine_from))
    return Sunshine(
        number=np.where(block.daylight, np.choose(choice[block.day], series), np.nan),
        source=np.array(sunshine.SUNSHINE_SOURCES, dtype=object)[choice],
        coverage=np.choose(choice, covered),
        hours_from_ghi=block.per_day(block.length_s * (series[2] == 1)) / 3600,
    )


def sun_visible(block: DayBlock) -> FloatArray:
    """The sunshine number where DNI or DHI tells it. GHI alone would call any bright sky sunny."""
    from_dhi = sunshine.sunshine_from_ghi_dhi(block.ghi, block.dhi, block.cos_zenith)
    return np.where(np.isnan(block.dni), from_dhi, block.dni > sunshine.SUNSHINE_WM2)


def daylight_integral(block: DayBlock, values: FloatArray, shape: FloatArray) -> FloatArray:
    """Σ value · seconds over each day's daylight, gaps included.

    A gap follows `shape`, at the level measured around it: for as long as it lasts, before it and after.
    """
    known = block.daylight & ~np.isnan(values)
    measured = np.where(known, values, 0) * block.length_s
    start, stop = runs(block.daylight & ~known, block.day)
    span = block.seconds[stop - 1] - block.seconds[start] + block.length_s[start]
    day, bounds = block.day[start], block.day_starts
    low = np.minimum(np.searchsorted(block.seconds, block.seconds[start] - span), start - 1)
    high = np.maximum(np.searchsorted(block.seconds, block.seconds[stop - 1] + span, "right"), stop + 1)
    low, high = np.maximum(low, bounds[day]), np.minimum(high, bounds[day + 1])

    weights = shape * block.length_s
    around = _sums(weights * known, low, high)
    level = np.divide(_sums(measured, low, high), around, out=np.zeros(len(start)), where=around > 0)
    filled = np.bincount(day, level * _sums(weights, start, stop), minlength=len(bounds) - 1)
    return block.per_day(measured) + filled


def _sums(values: FloatArray, start: IntArray, stop: IntArray) -> FloatArray:
    """Of each stretch from `start` to before `stop`. The stretches may overlap, and none is empty."""
    return np.add.reduceat(np.append(values, 0), np.column_stack([start, stop]).ravel())[::2]


def radiation_mj(block: DayBlock) -> FloatArray:
    """Each day's global radiation, with the twilight that was measured. Negative readings count as 0."""
    ghi = block.ghi.clip(min=0)
    # The shape of a clear day (Adnot et al.), with the diffuse light that is left at the horizon.
    shape = block.cos_zenith.clip(min=0) ** 1.15 + 0.01
    twilight = ~block.daylight & (block.cos_zenith > _TWILIGHT) & ~np.isnan(ghi)
    dim = block.per_day(np.where(twilight, ghi, 0) * block.length_s)
    return (daylight_integral(block, ghi, shape) + dim) / 1e6


def ramps(block: DayBlock) -> FloatArray:
    """The change of GHI since the sample before, in W/m² a minute; NaN at night and across a gap."""
    rate = np.r_[np.nan, np.diff(block.ghi) / np.diff(block.seconds) * 60]
    return np.where(block.follows(block.daylight), rate, np.nan)


def measure_days(block: DayBlock, shine: Sunshine, ramp: FloatArray) -> pd.DataFrame:
    """One row for each day of the block, whatever its coverage."""
    daylight_s = block.per_day(block.length_s * block.daylight)
    sunshine_s = daylight_integral(block, shine.number, np.ones(len(block.day)))
    days = [slice(*bounds) for bounds in pairwise(block.day_starts)]
    sizes = np.array([_ramp_sizes(ramp[day]) for day in days])
    columns = {
        "radiation_mj": radiation_mj(block),
        "sunshine_h": np.minimum(sunshine_s, DAY_S) / 3600,
        "sunshine_source": shine.source,
        "sunshine_number": np.minimum(sunshine_s / np.where(daylight_s > 0, daylight_s, np.nan), 1),
        "stability_number": [sunshine.stability_number(shine.number[day]) for day in days],
        "coverage": coverage(block, block.ghi),
        "sunshine_coverage": shine.coverage,
        "step_s": block.step_s,
        "recorded": block.per_day(block.recorded & (block.daylight | (daylight_s == 0)[block.day])) > 0,
        "hours_from_ghi": shine.hours_from_ghi,
        "measured_minutes": block.per_day(block.length_s * (block.daylight & ~np.isnan(block.ghi))) / 60,
        "extraterrestrial_mj": block.per_day(block.length_s * block.normal_wm2 * block.cos_zenith.clip(min=0)) / 1e6,
        **{f"ramp_{name}_wm2_min": sizes[:, column] for column, name in enumerate(RAMP_PERCENTILES)},
    }
    return pd.DataFrame(columns, index=block.first_day + np.arange(len(days)))


def _ramp_sizes(ramp: FloatArray) -> FloatArray:
    """The percentiles that `np.percentile` gives, without its cost for each call."""
    sizes, levels = np.sort(np.abs(ramp[~np.isnan(ramp)])), np.array(list(RAMP_PERCENTILES.values())) / 100
    return np.interp(levels * (len(sizes) - 1), np.arange(len(sizes)), sizes) if len(sizes) else levels * np.nan


def with_indicators(measured: pd.DataFrame, settings: SkySettings) -> pd.DataFrame:
    """Blank what was covered too little, and derive the classes, the disorder and the ranks."""
    days = measured.fillna({"coverage": 0, "sunshine_coverage": 0})
    least = max(settings.min_coverage, 1e-9)
    days["complete"] = days["coverage"] >= least
    for column in ("radiation_mj", "enhancement_minutes", "enhancement_events", "clear_minutes"):
        days[column] = days[column].where(days["complete"])
    for column in ("sunshine_h", "sunshine_source", "sunshine_number", "stability_number"):
        days[column] = days[column].where(days["sunshine_coverage"] >= least)
    days["enhancement_events"] = days["enhancement_events"].astype("Int64")
    days["cloud_shade"] = 1 - days["sunshine_number"]
    days["sky_class"] = sky_class(days["sunshine_number"])
    for series in ("sunshine", "stability"):
        for name, values in disorder_measures(days[f"{series}_number"], settings.exponents).items():
            days[f"{name}_{series}"] = values.to_numpy()
    return days.join(ranks(days))
