"""Obstacles that shade the sensors: a mast, a tree or a high horizon.

Clouds hide the sun now here and now there, even where fog or showers keep to a time of day. An obstacle's edge cuts
the beam at the same position of the sun on every sunny day. Days are compared within bands of declination.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from geosolar.arrays import BoolArray, FloatArray
from geosolar.errors import listing, warn
from geosolar.sky.sunshine import sunshine_from_ghi
from geosolar.sky.timeline import DAY_S, DayBlock, Site
from geosolar.sun.calendar import day_of_year
from geosolar.sun.position import sun_position

_CELL_S = 120
_CELLS = DAY_S // _CELL_S
_FALL_CELLS = 4
"""An edge halves the light within 8 minutes, which the haze at a low sun does not."""
_REACH_CELLS = 10
"""Within one band, an edge moves by up to 20 minutes."""
_BANDS_DEG, _HALF_BAND_DEG = np.arange(-22, 23, 2), 2
_LOWEST_SUN = np.sin(np.radians(5))
_STRONG_DNI_WM2 = 250
_EDGE_SHARE, _LEAST_EDGE_SHARE, _FALSE_ALARM = 0.95, 0.8, 0.01


@dataclass(frozen=True)
class ShadowEdges:
    """By DNI and GHI, each forwards and backwards in time; then by band of declination and cell of solar time."""

    sunny_days: FloatArray
    days_with_edge: FloatArray
    log_likelihood_ratio: FloatArray
    """Of an obstacle, against edges that fall anywhere, at each day's own rate."""
    example_s: FloatArray

    @classmethod
    def none(cls) -> "ShadowEdges":
        shape = (4, len(_BANDS_DEG), _CELLS)
        return cls(np.zeros(shape), np.zeros(shape), np.zeros(shape), np.full(shape, np.nan))

    def add(self, block: DayBlock, site: Site) -> None:
        noon_s = site.midnight(block.first_day + np.arange(len(block.step_s))) + DAY_S / 2
        sun = sun_position(noon_s, site.lon, site.lat)
        noon_s = noon_s - np.arcsin(np.sin(sun.hour_angle_rad)) / (2 * np.pi) * DAY_S
        seconds = noon_s[:, None] + (np.arange(_CELLS) - _CELLS / 2) * _CELL_S
        mu, dni, ghi = (np.interp(seconds, block.seconds, x) for x in (block.cos_zenith, block.dni, block.ghi))
        mu[mu < _LOWEST_SUN] = np.nan
        bright = sunshine_from_ghi(ghi, mu, day_of_year(block.dates)[:, None], site.lat) == 1
        lights = [(np.where(np.isnan(mu), np.nan, dni), dni > _STRONG_DNI_WM2), (ghi / mu, bright)]
        in_band = np.abs(np.degrees(sun.declination_rad) - _BANDS_DEG[:, None]) <= _HALF_BAND_DEG
        for kind, (light, sunny, way) in enumerate((*each, way) for each in lights for way in (1, -1)):
            if not sunny.any():
                continue
            tested, edge_s = _next_edge(*(np.ascontiguousarray(each[:, ::way]) for each in (light, sunny, seconds)))
            edge = ~np.isnan(edge_s)
            rate = ((edge.sum(axis=1) + 0.5) / (tested.sum(axis=1) + 1))[:, None]
            evidence = np.where(edge, np.log(_EDGE_SHARE / rate), np.log((1 - _EDGE_SHARE) / (1 - rate))) * tested
            for band in np.flatnonzero(in_band.any(axis=1)):
                days, cell = in_band[band], (kind, band)
                self.sunny_days[cell] += tested[days].sum(axis=0)
                self.days_with_edge[cell] += edge[days].sum(axis=0)
                self.log_likelihood_ratio[cell] += evidence[days].sum(axis=0)
                self.example_s[cell] = np.fmax(self.example_s[cell], np.fmax.reduce(edge_s[days]))


def _next_edge(light: FloatArray, sunny: BoolArray, seconds: FloatArray) -> tuple[BoolArray, FloatArray]:
    """The sunny cells whose sequel is known, and for each the time of the edge within its reach, or NaN."""

    def ahead(values: FloatArray, cells: int) -> FloatArray:
        padded = np.hstack([values, np.full((len(values), cells), np.nan)])
        return np.moveaxis(sliding_window_view(padded, cells, axis=1)[:, 1:], -1, 0)

    edge_s, half = np.full(light.shape, np.nan), np.where(sunny, light / 2, np.nan)
    for later, later_s in zip(ahead(light, _FALL_CELLS)[::-1], ahead(seconds, _FALL_CELLS)[::-1], strict=True):
        np.copyto(edge_s, later_s, where=later < half)
    for later_s in ahead(edge_s, _REACH_CELLS - _FALL_CELLS):
        np.copyto(edge_s, later_s, where=sunny & np.isnan(edge_s))
    known = ~np.isnan(ahead(light, _REACH_CELLS)[-1] + light)
    return sunny & (known | ~np.isnan(edge_s)), edge_s


def warn_of_obstacles(edges: ShadowEdges, site: Site) -> None:
    # Chance gives a likelihood ratio of x once in x trials at most.
    trials = max(np.count_nonzero(edges.sunny_days) / _REACH_CELLS, 1)
    # Where cloud builds up daily, the last few sunny days all end soon, and a longer record has such days by chance.
    most = edges.sunny_days.max(axis=-1, keepdims=True)
    least = np.maximum(_LEAST_EDGE_SHARE * edges.sunny_days, np.maximum(most / 2, np.clip(most.max() / 2, 3, 6)))
    fixed = (edges.days_with_edge >= least) & (edges.log_likelihood_ratio > np.log(trials / _FALSE_ALARM))
    if not fixed.any():
        return
    best, seconds = edges.log_likelihood_ratio[fixed].argmax(), edges.example_s[fixed]
    sun = sun_position(seconds, site.lon, site.lat)
    text = (
        "An obstacle, such as a mast, a tree or the horizon, shades the sensors: on "
        f"{edges.days_with_edge[fixed][best]:.0f} of {edges.sunny_days[fixed][best]:.0f} sunny days a shadow begins or "
        f"ends with the sun near azimuth {sun.azimuth_deg[best]:.0f}°, elevation {sun.elevation_deg[best]:.0f}°, as at "
        f"{np.datetime64(int(seconds[best]) // 60, 'm')} UTC. "
    )
    elsewhere = np.abs(sun.azimuth_deg - sun.azimuth_deg[best]) > 15
    if others := [f"{azimuth:.0f}°" for azimuth in np.unique(sun.azimuth_deg[elsewhere].round(-1))]:
        text += f"There are more such edges near azimuth {listing(others, 12)}. "
    warn(
        text + "The shadow counts as cloud: it lowers sunshine and radiation, and raises the stability number and the "
        "ramps. To describe the sky alone, blank the shaded samples; they are then filled like any gap."
    )
