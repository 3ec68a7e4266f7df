"""KNMI: the etmgeg and uurgeg files, and downloads by script, which list their stations above the table."""

import re

from geosolar.readers.agencies.description import Column, Format, TextList

_NUMBER = r"-?\d+\.\d+"
_STATION_LINE = re.compile(
    rf"[#\s]*(?P<station>\d+):?\s+(?P<lon>{_NUMBER})\s+(?P<lat>{_NUMBER})\s+(?P<elevation>{_NUMBER})?\s*(?P<name>[^,;]*)"
)
_SUMS = {
    "stn": Column("station"),
    "yyyymmdd": Column("date"),
    "q": Column("radiation", "J/cm2"),
    "sq": Column("sunshine", "0.1 hours", trace=-1),
    "rh": Column("precipitation", "0.1 mm", trace=-1),
}

FORMATS = (
    Format(
        "KNMI",
        "hourly",
        lambda names: {"stn", "yyyymmdd"} <= names and bool({"h", "hh"} & names),
        _SUMS
        | {
            "h": Column("hour"),
            "hh": Column("hour"),
            "n": Column("cloud", "oktas", void=9),
            "t": Column("temperature", "0.1 C"),
            "u": Column("humidity", "percent"),
            "fh": Column("wind", "0.1 m/s", height_m=10),
        },
        station_line=_STATION_LINE,
        stamp="end",
        utc=True,
    ),
    Format(
        "KNMI",
        "daily",
        {"stn", "yyyymmdd"}.issubset,
        _SUMS
        | {
            "ng": Column("cloud", "oktas", void=9),
            "tn": Column("tmin", "0.1 C"),
            "tx": Column("tmax", "0.1 C"),
            "ug": Column("humidity", "percent"),
            "fg": Column("wind", "0.1 m/s", height_m=10),
        },
        station_line=_STATION_LINE,
    ),
)
LIST = TextList("KNMI", re.compile(rb"(?s)\A[#\s]*STN\s+LON\(east\)\s+LAT\(north\)(?!.*YYYYMMDD)"), _STATION_LINE)
