"""MeteoSwiss: the NBCN files and the open data, as measured (ogd-smn) and homogenised (ogd-nbcn)."""

import re
from functools import partial

from geosolar.readers.agencies.description import Column, Format

_STATION = {"station/location": Column("station"), "station_abbr": Column("station"), "stn": Column("station")}
_DAILY = {
    "gre000d0": Column("radiation", "W/m2"),
    "sre000d0": Column("sunshine", "minutes"),
    "nto000d0": Column("cloud", "percent"),
    "tre200dn": Column("tmin", "C"),
    "tre200dx": Column("tmax", "C"),
    "rre150d0": Column("precipitation", "mm"),
    "ure200d0": Column("humidity", "percent"),
    "fkl010d0": Column("wind", "m/s", height_m=10),
    # Homogenised values differ from the measured ones, so they stand in only where those are not given.
    "ths200dn": Column("tmin", "C", reserve=True),
    "ths200dx": Column("tmax", "C", reserve=True),
}
_HOURLY = {
    "gre000h0": Column("radiation", "W/m2"),
    "sre000h0": Column("sunshine", "minutes"),
    "tre200hn": Column("tmin", "C"),
    "tre200hx": Column("tmax", "C"),
    "tre200h0": Column("temperature", "C"),
    "rre150h0": Column("precipitation", "mm"),
    "ure200h0": Column("humidity", "percent"),
    "fkl010h0": Column("wind", "m/s", height_m=10),
    "gre000z0": Column("radiation", "W/m2"),
    "sre000z0": Column("sunshine", "minutes"),
    "tre200s0": Column("temperature", "C"),
    "rre150z0": Column("precipitation", "mm"),
    "ure200s0": Column("humidity", "percent"),
    "fkl010z0": Column("wind", "m/s", height_m=10),
}
# tre200mn and tre200mx are a month's extremes, not the means of its daily ones.
_MONTHLY = {
    "gre000m0": Column("radiation", "W/m2"),
    "sre000m0": Column("sunshine", "minutes/month"),
    "nto000m0": Column("cloud", "percent"),
    "tre2dymn": Column("tmin", "C"),
    "tre2dymx": Column("tmax", "C"),
    "rre150m0": Column("precipitation", "mm/month"),
    "ure200m0": Column("humidity", "percent"),
    "fkl010m0": Column("wind", "m/s", height_m=10),
    "ghs000m0": Column("radiation", "W/m2", reserve=True),
    "shs000m0": Column("sunshine", "minutes/month", reserve=True),
    "ths2dymn": Column("tmin", "C", reserve=True),
    "ths2dymx": Column("tmax", "C", reserve=True),
    "rhs150m0": Column("precipitation", "mm/month", reserve=True),
    "fhs010m0": Column("wind", "m/s", reserve=True, height_m=10),
}
_LIST = {
    "station_name": Column("name"),
    "station_coordinates_wgs84_lon": Column("lon"),
    "station_coordinates_wgs84_lat": Column("lat"),
    "station_height_masl": Column("elevation"),
    "station height m. a. sea level": Column("elevation"),
}
_PARAMETER = re.compile(r"([gstr](re|hs)|nto)\d{3}[a-z][0a-z]")

_format = partial(Format, "MeteoSwiss", provisional="recent|current|_now")
FORMATS = (
    _format("daily", lambda names: bool(_DAILY.keys() & names), _STATION | _DAILY | _LIST),
    _format("monthly", lambda names: bool(_MONTHLY.keys() & names), _STATION | _MONTHLY | _LIST, monthly=True),
    _format("hours or minutes", lambda names: bool(_HOURLY.keys() & names), _STATION | _HOURLY, stamp="end", utc=True),
    _format("other values", lambda names: any(map(_PARAMETER.fullmatch, names))),
    _format("station list", lambda names: "station_coordinates_wgs84_lat" in names, _STATION | _LIST),
    _format("station list", {"station/location", "wigos-id"}.issubset, _STATION | _LIST | {"station": Column("name")}),
)
COMPANIONS = r"ogd-[\w-]+_meta_(parameters|datainventory)"
