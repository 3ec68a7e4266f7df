"""The sun at given times, as the steps of the analysis need it."""

import pandas as pd

from geosolar.errors import InputError
from geosolar.sky.timeline import unix_seconds
from geosolar.sun.position import sun_position


def sun_at(times: pd.DatetimeIndex, *, lon: float, lat: float) -> pd.DataFrame:
    """The sun's zenith angle and its irradiance above the atmosphere, as the other functions here take them.

    The position is within 0.002° of NREL's SPA (Reda & Andreas 2004).

    Args:
        times: Times with a zone. For means over an interval, give its middle.
        lon: Longitude in degrees east.
        lat: Latitude in degrees north.

    Returns:
        A row for each time, with `cos_zenith`, without refraction, and `normal_wm2`, the irradiance normal to the
        beam in W/m², for a total solar irradiance of 1361 W/m².

    Raises:
        InputError: If the times have no zone, one is missing, or the position is not on Earth.

    Examples:
        >>> import pandas as pd
        >>> sun = sun_at(pd.DatetimeIndex(["2021-03-20 12:07"], tz="UTC"), lon=0, lat=60)
        >>> sun["cos_zenith"].round(2).tolist()
        [0.5]
    """
    times = pd.DatetimeIndex(times)
    if times.tz is None:
        raise InputError("The times have no zone. Give them one with tz_localize.")
    if times.hasnans:
        raise InputError("Some of the times are missing. Leave them out with dropna.")
    if not (abs(lon) <= 360 and abs(lat) <= 90):
        raise InputError(f"Longitude {lon:g}, latitude {lat:g} is not on Earth. Give degrees east and north.")
    sun = sun_position(unix_seconds(times), lon, lat)
    return pd.DataFrame({"cos_zenith": sun.cos_zenith, "normal_wm2": sun.normal_wm2}, index=times)
