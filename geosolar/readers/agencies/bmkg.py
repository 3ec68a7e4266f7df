"""BMKG, Indonesia, daily data. Its units and codes stand in a legend, which users often cut off."""

from geosolar.readers.agencies.description import Column, Format, with_any

_GAPS = {"8888": "", "9999": ""}
"""Not measurable, and not measured."""
_COLUMNS = {
    "ss": Column("sunshine", "hours", signs=_GAPS),
    "tn": Column("tmin", "C", signs=_GAPS),
    "tx": Column("tmax", "C", signs=_GAPS),
    "rr": Column("precipitation", "mm", signs=_GAPS),
    "rh_avg": Column("humidity", "percent", signs=_GAPS),
    "ff_avg": Column("wind", "m/s", height_m=10, signs=_GAPS),
}
FORMATS = (Format("BMKG", "daily", with_any({"tanggal"}, {"rh_avg", "ff_avg", "ff_x", "ddd_x", "ddd_car"}), _COLUMNS),)
