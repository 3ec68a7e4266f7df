"""The agencies' formats. A new one is a module here and its line in these lists."""

import re
from collections.abc import Iterable

from geosolar.readers.agencies import (
    aemet,
    bmkg,
    canada,
    davis,
    dwd,
    ecad,
    fluxnet,
    geosphere,
    ghcn,
    jma,
    kma,
    knmi,
    meteireann,
    meteofrance,
    meteostat,
    meteoswiss,
    open_meteo,
    visual_crossing,
)
from geosolar.readers.agencies.description import Format, header_key

_WITH_TABLES = (
    meteoswiss,
    knmi,
    dwd,
    ecad,
    meteofrance,
    meteireann,
    geosphere,
    jma,
    kma,
    meteostat,
    fluxnet,
    open_meteo,
    canada,
    aemet,
    bmkg,
    visual_crossing,
    davis,
)
FORMATS: tuple[Format, ...] = tuple(each for agency in _WITH_TABLES for each in agency.FORMATS)
MONTHLY_EXTREMES = ("T2M_MAX", "T2M_MIN", "tlmax", "tlmin")
"""In the months of NASA POWER and GeoSphere, these are the highest and the lowest temperature of the whole month."""
TEXT_LISTS = (dwd.LIST, ecad.LIST, ghcn.LIST, knmi.LIST)
COMPANIONS = re.compile(
    "|".join(
        [
            dwd.COMPANIONS,
            ecad.COMPANIONS,
            ghcn.COMPANIONS,
            meteofrance.COMPANIONS,
            meteoswiss.COMPANIONS,
            "readme|licen[cs]e",
        ]
    ),
    re.IGNORECASE,
)
"""The names of files that come with a download and hold neither records nor positions."""


def format_of(headers: Iterable[str]) -> Format | None:
    names = {header_key(header) for header in headers}
    return next((each for each in FORMATS if each.recognises(names)), None)
