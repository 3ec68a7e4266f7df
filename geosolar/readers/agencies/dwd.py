"""Deutscher Wetterdienst, Climate Data Center: the climate (kl), solar (st) and precipitation products."""

import re
from functools import partial

from geosolar.readers.agencies.description import Column, Format, TextList

_CODE_DIGITS = 5
_STATION = {"stations_id": Column("station")}
_DAILY = {
    "mess_datum": Column("date"),
    "fg_strahl": Column("radiation", "J/cm2", "qn_592"),
    "sd_strahl": Column("sunshine", "hours", "qn_592"),
    # The climate file's sunshine can differ a little from that measured beside the pyranometer.
    "sdk": Column("sunshine", "hours", "qn_4", reserve=True),
    "nm": Column("cloud", "oktas", "qn_4"),
    "tnk": Column("tmin", "C", "qn_4"),
    "txk": Column("tmax", "C", "qn_4"),
    "rsk": Column("precipitation", "mm", "qn_4"),
    "rs": Column("precipitation", "mm", "qn_6", reserve=True),
    "upm": Column("humidity", "percent", "qn_4"),
    "fm": Column("wind", "m/s", "qn_3", height_m=10),
}
_HOURLY = {
    "fg_lberg": Column("radiation", "J/cm2"),
    "sd_lberg": Column("sunshine", "minutes"),
    "sd_so": Column("sunshine", "minutes"),
    "v_n": Column("cloud", "oktas", void=-1),
    "tt_tu": Column("temperature", "C"),
    "rf_tu": Column("humidity", "percent"),
    "r1": Column("precipitation", "mm"),
    "f": Column("wind", "m/s", height_m=10),
    "gs_10": Column("radiation", "J/cm2"),
    "sd_10": Column("sunshine", "hours"),
    "tt_10": Column("temperature", "C"),
    "rf_10": Column("humidity", "percent"),
    "rws_10": Column("precipitation", "mm"),
    "ff_10": Column("wind", "m/s", height_m=10),
}
_MONTHLY = {
    "mess_datum_beginn": Column("date"),
    "mo_sd_s": Column("sunshine", "hours/month", "qn_4"),
    "mo_n": Column("cloud", "oktas", "qn_4"),
    "mo_tn": Column("tmin", "C", "qn_4"),
    "mo_tx": Column("tmax", "C", "qn_4"),
    "mo_rr": Column("precipitation", "mm/month", "qn_6"),
}
_HISTORY = {
    "stationsname": Column("name"),
    "geogr.laenge": Column("lon"),
    "geogr.breite": Column("lat"),
    "stationshoehe": Column("elevation"),
}
# The dashes under the list's header do not match its columns, and names hold spaces.
_STATION_LINE = re.compile(
    r"\s*(?P<station>\d+)\s+\d{8}\s+\d{8}\s+(?P<elevation>-?\d+)\s+(?P<lat>-?[\d.]+)\s+(?P<lon>-?[\d.]+)"
    r"\s+(?P<name>.{1,41}?)(\s\s|$|(?<=.{101}))"
)


_format = partial(
    Format, "DWD", check_levels=(1, 2, 3, 5, 7, 8, 9, 10), provisional=r"recent|_akt\b", code_digits=_CODE_DIGITS
)
FORMATS = (
    _format(
        "hours or minutes",
        lambda names: {"stations_id", "mess_datum"} <= names and bool(_HOURLY.keys() & names),
        _STATION | _HOURLY | {"mess_datum": Column("date")},
        stamp="end",
        utc=True,
    ),
    _format("daily", {"stations_id", "mess_datum"}.issubset, _STATION | _DAILY),
    _format("monthly", {"stations_id", "mess_datum_beginn"}.issubset, _STATION | _MONTHLY, monthly=True),
    _format("station history", {"stations_id", "geogr.breite", "von_datum"}.issubset, _STATION | _HISTORY),
)
LIST = TextList(
    "DWD", re.compile(rb"Stations_id von_datum bis_datum Stationshoehe", re.IGNORECASE), _STATION_LINE, _CODE_DIGITS
)
COMPANIONS = r"Metadaten_(?!Geographie)|Beschreibung_obs|Description_obs"
