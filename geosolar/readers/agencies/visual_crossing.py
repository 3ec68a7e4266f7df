"""Visual Crossing's downloads. They state no units; those of temperature and rain are chosen at the download."""

from geosolar.readers.agencies.description import Column, Format

_COMMON = {
    "name": Column("station"),
    "stations": Column("sources"),
    "cloudcover": Column("cloud", "percent"),
    "humidity": Column("humidity", "percent"),
    "precip": Column("precipitation"),
}
# A day's "windspeed" is its highest.
_DAILY = {"solarenergy": Column("radiation", "MJ/m2"), "tempmin": Column("tmin"), "tempmax": Column("tmax")}
_HOURLY = {"solarradiation": Column("radiation", "W/m2"), "temp": Column("temperature")}
_TELLING = {"datetime", "solarradiation", "solarenergy"}
_SOURCE = "Visual Crossing"
FORMATS = (
    Format(_SOURCE, "daily", (_TELLING | {"tempmax"}).issubset, _COMMON | _DAILY, modelled=_SOURCE),
    Format(_SOURCE, "hourly", (_TELLING | {"feelslike"}).issubset, _COMMON | _HOURLY, modelled=_SOURCE),
)
