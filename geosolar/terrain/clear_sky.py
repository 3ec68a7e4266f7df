"""A cloudless sky by Ineichen & Perez (2002), with the monthly turbidity of pvlib's world map."""

import numpy as np
import pandas as pd

from geosolar.arrays import FloatArray
from geosolar.sun.course import Course
from geosolar.terrain.sky_lattice import Nodes, OpenSky
from geosolar.terrain.sun_sums import Periods

MOST_NODES = 600
_DAYS_A_PERIOD, _STEPS = 3, 24


def clear_sky(nodes: Nodes, periods: Periods, lengths: FloatArray) -> OpenSky:
    from pvlib import atmosphere, clearsky

    days = np.array([np.linspace(first, after, 2 * _DAYS_A_PERIOD + 1)[1::2] for first, after in periods]).astype(int)
    dates = pd.Timestamp("2019-12-31") + pd.to_timedelta(days.ravel(), unit="D")
    # The map's cells follow the relief, which the model counts by itself; so it is read at the mean of a few places.
    places = np.linspace(0, len(nodes.lat) - 1, 12).astype(int)
    turbidity = np.mean(
        [clearsky.lookup_linke_turbidity(dates, nodes.lat[at], (nodes.lon[at] + 180) % 360 - 180) for at in places], 0
    )
    course, elevation = Course.of(nodes.lat, days.reshape(-1, 1), _STEPS), nodes.elevation[:, None]
    air_mass = atmosphere.get_absolute_airmass(course.air_mass, atmosphere.alt2pres(elevation))
    light = clearsky.ineichen(90 - course.height_deg, air_mass, turbidity[:, None, None], elevation, course.normal_wm2)
    radiation, direct = (
        course.total_mj(each).reshape(*days.shape, -1).mean(axis=1) for each in (light["ghi"], light["dni"] * course.up)
    )
    return OpenSky(periods, lengths, False, radiation, None, direct_mj=direct)
