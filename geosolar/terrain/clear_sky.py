"""A cloudless sky of clean air, by the simplified Solis model (Ineichen 2008)."""

import numpy as np

from geosolar.arrays import FloatArray
from geosolar.planes.pv import assumed_air_c
from geosolar.sun.course import Course
from geosolar.terrain.sky_lattice import Nodes, OpenSky
from geosolar.terrain.sun_sums import Periods

MOST_NODES = 600
_DAYS_A_PERIOD, _STEPS = 3, 24
_AEROSOL_AT_700_NM, _AEROSOL_HEIGHT_M = 0.06, 2500
_HUMIDITY_PERCENT, _VAPOUR_HEIGHT_M = 60, 2200


def clear_sky(nodes: Nodes, periods: Periods, lengths: FloatArray) -> OpenSky:
    """Haze and vapour thin out with height. The vapour is that of a usual temperature for latitude and season."""
    from pvlib import atmosphere, clearsky

    days = np.array([np.linspace(first, after, 2 * _DAYS_A_PERIOD + 1)[1::2] for first, after in periods]).astype(int)
    course, elevation = Course.of(nodes.lat, days.reshape(-1, 1), _STEPS), nodes.elevation[:, None]
    at_sea_c = assumed_air_c(nodes.lat, days.reshape(-1, 1), np.zeros(1))[0, ..., None]
    vapour_cm = atmosphere.gueymard94_pw(at_sea_c, _HUMIDITY_PERCENT) * np.exp(-elevation / _VAPOUR_HEIGHT_M)
    aerosol = _AEROSOL_AT_700_NM * np.exp(-elevation / _AEROSOL_HEIGHT_M)
    # pvlib takes them only in one shape.
    inputs = np.broadcast_arrays(
        course.height_deg, aerosol, vapour_cm, atmosphere.alt2pres(elevation), course.normal_wm2
    )
    light = clearsky.simplified_solis(*(each.ravel() for each in inputs))
    ghi, dni = (light[name].reshape(course.up.shape) for name in ("ghi", "dni"))
    radiation, direct = (course.total_mj(each).reshape(*days.shape, -1).mean(axis=1) for each in (ghi, dni * course.up))
    return OpenSky(periods, lengths, False, radiation, None, direct_mj=direct)
