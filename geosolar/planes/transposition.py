"""From the global radiation of days or months to that on planes, step by step through each day."""

from dataclasses import dataclass, fields, replace

import numpy as np

from geosolar.arrays import FloatArray, IntArray
from geosolar.planes.days import MEMBERS, MONTH_STARTS, Days
from geosolar.planes.diffuse import Light, beam_shape, diffuse_share, most_beam_mj, share_of
from geosolar.planes.plane import Planes
from geosolar.planes.plane_errors import lasting_variance, plane_variances, spread_variance
from geosolar.planes.pv import Panels
from geosolar.runtime import progress
from geosolar.runtime.cores import on_all_cores
from geosolar.sun.course import Course
from geosolar.sun.day import LEAST_EXTRATERRESTRIAL_MJ

_STEPS_AT_ONCE = 100_000
_TILT_SEARCH_DEG = (24, 16, 8, 4, 2, 1)
_CLEAREST = 0.8
_CANDIDATES = 12


@dataclass(frozen=True, eq=False)
class OnPlanes:
    """By row of `Days`, as daily means. `tilted_mj` has a row for each of theirs in `radiation_mj`.

    `direct_mj` is on the open horizontal. The variances are those of the transposition alone: the part that a place
    has on all days, and the rest of one day's. `sunlit` is the share of the day in which the sun can reach the plane.
    """

    tilted_mj: FloatArray
    direct_mj: FloatArray
    pv_kwh: FloatArray
    lasting_variance: FloatArray
    passing_variance: FloatArray
    sunlit: FloatArray


def on_planes(days: Days, planes: Planes, plane: IntArray, panels: Panels | None = None) -> OnPlanes:
    """`plane` is each row's among `planes`. Rows without radiation, date, position or plane get NaN."""
    known = (days.day > 0) & ~np.isnan(days.radiation_mj[0] + days.lat + (planes.tilt_deg + planes.azimuth_deg)[plane])
    result = OnPlanes(np.full(days.radiation_mj.shape, np.nan), *np.full((5, len(days)), np.nan))
    chunks = []
    for monthly in (False, True):
        rows = np.flatnonzero(known & (days.monthly == monthly))
        size = _STEPS_AT_ONCE // planes.steps // (MEMBERS if monthly else 1)
        chunks += [
            (rows[start : start + size], planes[plane[rows[start : start + size]]])
            for start in range(0, len(rows), size)
        ]

    def work(chunk: tuple[IntArray, Planes]) -> OnPlanes:
        own = days[chunk[0]]
        return (_on_months if own.monthly[0] else _on_days)(own, chunk[1], panels)

    with progress.task("Planes", len(chunks)) as advance:
        for (rows, _), found in zip(chunks, on_all_cores(work, chunks), strict=True):
            for field in fields(found):
                getattr(result, field.name)[..., rows] = getattr(found, field.name)
            advance(1)
    return result


def direct_mj(days: Days, course: Course) -> FloatArray:
    """On the open horizontal, for each row of the days' `radiation_mj`."""
    direct = days.radiation_mj * (1 - diffuse_share(days.clearness, days.relative_sunshine))
    # Where the sun barely rises, twilight outweighs the beam.
    risen = np.minimum(days.extraterrestrial_mj / LEAST_EXTRATERRESTRIAL_MJ, 1)
    return np.minimum(direct, most_beam_mj(course)) * risen


def _on_days(days: Days, planes: Planes, panels: Panels | None) -> OnPlanes:
    course = Course.of(days.lat, days.day, planes.steps)
    direct = direct_mj(days, course)
    diffuse = days.radiation_mj - direct
    light, facing, (view, band) = Light.of(course, direct[0], diffuse[0]), planes.facing(course), planes.sky
    around_sun, shape = light.circumsolar * facing, beam_shape(course)
    sun, sky = light.beam * facing + around_sun, np.maximum(light.dome * view[:, None] + light.band * band[:, None], 0)
    beam_ratio = share_of(course.total_mj(shape * facing), course.total_mj(shape * course.up))
    # Without a sun above the horizon, the light is that of an even sky.
    even = (course.step_h[:, 0] == 0) | (diffuse[0] == 0)
    diffuse_ratio = np.where(even, view, share_of(course.total_mj(around_sun + sky), diffuse[0]))
    reflected = planes.albedo * (1 - view)
    indirect = diffuse * diffuse_ratio + days.radiation_mj * reflected
    share, imbalance = share_of(diffuse[0], days.radiation_mj[0]), course.total_mj(sun * np.sign(course.east))
    variances = plane_variances(days.radiation_mj[0], share, beam_ratio, diffuse_ratio, imbalance, indirect[0], view)
    pv_kwh = np.full(len(days), np.nan)
    if panels:
        ground = reflected[:, None] * ((light.beam + light.circumsolar) * course.up + light.dome)
        pv_kwh = panels.power_kw(course, (sun, sky, ground), facing, planes.tilt_deg, days.air).sum(axis=1)
        pv_kwh *= course.step_h[:, 0]
    lasting = lasting_variance(variances)
    tilted = direct * beam_ratio + indirect
    return OnPlanes(tilted, direct[0], pv_kwh, lasting, sum(variances) - lasting, (facing > 0).mean(axis=1))


def _on_months(months: Days, planes: Planes, panels: Panels | None) -> OnPlanes:
    days = _on_days(months.spread(), planes[np.repeat(np.arange(len(months)), MEMBERS)], panels)

    def mean(values: FloatArray) -> FloatArray:
        return values.reshape(*values.shape[:-1], -1, MEMBERS).mean(axis=-1)

    means = OnPlanes(*(mean(getattr(days, field.name)) for field in fields(days)))
    of_spread = spread_variance(months.radiation_mj[0], means.tilted_mj[0])
    return replace(means, lasting_variance=mean(np.sqrt(days.lasting_variance)) ** 2 + of_spread)


def best_tilts(months: Days, planes: Planes) -> FloatArray:
    """For each plane, the whole degree of tilt that collects most in a year. `months` has twelve rows for each."""
    plane = np.repeat(np.arange(len(planes.tilt_deg)), 12)

    def yearly(tilt_deg: FloatArray) -> FloatArray:
        tilted = on_planes(months, replace(planes, tilt_deg=tilt_deg), plane).tilted_mj[0]
        return tilted.reshape(-1, 12) @ np.diff(MONTH_STARTS)

    best = np.full(len(planes.tilt_deg), 36.0)
    most = yearly(best)
    for step in _TILT_SEARCH_DEG:
        for tilt in np.clip([best - step, best + step], 0, 90):
            better = (collected := yearly(tilt)) > most
            best, most = np.where(better, tilt, best), np.where(better, collected, most)
    return np.where(np.isnan(most), np.nan, best)


def under_open_sky(days: Days, horizons_deg: FloatArray, horizon: IntArray) -> tuple[Days, FloatArray]:
    """The days that give these ones when recorded on the level under a horizon; and the MJ/m² that no sky would give.

    Where the sun is hidden all day, a clearer sky gives less light; then the duller of two answers is taken.
    """
    level, recorded = Planes.level(horizons_deg), days.radiation_mj[0]
    if not np.isnan(days.relative_sunshine).all():
        sunlit = on_planes(days, level, horizon).sunlit
        days = replace(
            days, relative_sunshine=(days.relative_sunshine / np.where(sunlit > 0, sunlit, np.nan)).clip(0, 1)
        )
    most = np.maximum(_CLEAREST * days.extraterrestrial_mj, 1.02 * recorded)
    tried = recorded + (most - recorded) * np.linspace(0, 1, _CANDIDATES)[:, None] ** 2
    shaded = on_planes(replace(days, radiation_mj=tried), level, horizon).tilted_mj
    # The share of each step between two candidates that lies before the recorded value is reached.
    reached = np.maximum.accumulate(shaded)
    passed = share_of(recorded - reached[:-1], np.diff(reached, axis=0)).clip(0, 1)
    opened = recorded + np.nansum(passed * np.diff(tried, axis=0), axis=0)
    gains = np.where(recorded > 0, share_of(opened, recorded), 1)
    return replace(days, radiation_mj=days.radiation_mj * gains), np.nan_to_num(recorded - reached[-1]).clip(min=0)
