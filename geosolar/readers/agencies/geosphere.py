"""GeoSphere Austria, daily station data of the Data Hub in both versions. The files state no units."""

from geosolar.readers.agencies.description import Column, Format

_FIRST_VERSION = {
    "strahl": Column("radiation", "J/cm2"),
    "sonne": Column("sunshine", "hours"),
    "tmin": Column("tmin", "C"),
    "tmax": Column("tmax", "C"),
    "nied": Column("precipitation", "mm", dry="-1"),
    "rel": Column("humidity", "percent"),
    "vv": Column("wind", "m/s"),
}
_SECOND_VERSION = {
    "cglo_j": Column("radiation", "J/cm2"),
    "so_h": Column("sunshine", "hours"),
    "tlmin": Column("tmin", "C"),
    "tlmax": Column("tmax", "C"),
    "rr": Column("precipitation", "mm", dry="-1"),
    "rf_mittel": Column("humidity", "percent"),
    "vv_mittel": Column("wind", "m/s"),
}
FORMATS = (
    Format(
        "GeoSphere",
        "daily",
        lambda names: {"station", "time"} <= names and bool({"strahl", "nied"} & names),
        _FIRST_VERSION,
    ),
    Format("GeoSphere", "daily", {"station", "time", "cglo_j"}.issubset, _SECOND_VERSION),
)
