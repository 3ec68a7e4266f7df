"""GeoSphere Austria, station data of the Data Hub in both versions. The files state no units."""

from geosolar.readers.agencies.description import Column, Format, with_any

_FIRST_VERSION = {
    "strahl": Column("radiation", "J/cm2"),
    "sonne": Column("sunshine", "hours"),
    "bewmit": Column("cloud", "percent"),
    "tmin": Column("tmin", "C"),
    "tmax": Column("tmax", "C"),
    "nied": Column("precipitation", "mm", dry="-1"),
    "rel": Column("humidity", "percent"),
    "vv": Column("wind", "m/s"),
}
_SECOND_VERSION = {
    "cglo_j": Column("radiation", "J/cm2"),
    "so_h": Column("sunshine", "hours"),
    "bewm_mittel": Column("cloud", "percent"),
    "rr": Column("precipitation", "mm", dry="-1"),
    "rf_mittel": Column("humidity", "percent"),
    "vv_mittel": Column("wind", "m/s"),
}
_DAYS = {"tlmin": Column("tmin", "C"), "tlmax": Column("tmax", "C")}
_MONTHS = {"tlmin_mittel": Column("tmin", "C"), "tlmax_mittel": Column("tmax", "C")}
_FIRST_HOURS = {
    "gsx": Column("radiation", "J/cm2"),
    "sux": Column("sunshine", "hours"),
    "ttx": Column("temperature", "C"),
    "rsx": Column("precipitation", "mm", dry="-1"),
    "ffx": Column("humidity", "percent"),
    "vvx": Column("wind", "m/s"),
}
_SECOND_HOURS = {
    "cglo": Column("radiation"),  # descriptions differ on its unit, so the values decide
    "so_h": Column("sunshine", "hours"),
    "so": Column("sunshine", "seconds"),
    "tl": Column("temperature", "C"),
    "rr": Column("precipitation", "mm", dry="-1"),
    "rf": Column("humidity", "percent"),
    "ff": Column("wind", "m/s"),
    "ffam": Column("wind", "m/s"),
}


def _format(name: str, telling: set[str], columns: dict[str, Column]) -> Format:
    return Format("GeoSphere", name, with_any({"station", "time"}, telling), columns)


FORMATS = (
    _format("daily", {"strahl", "nied", "bewmit"}, _FIRST_VERSION),
    _format("hourly", {"sux", "ttx", "rsx"}, _FIRST_HOURS),
    _format("monthly", set(_MONTHS), _SECOND_VERSION | _MONTHS),
    _format("records", {"cglo_j", "bewm_mittel", "tl_mittel", "rf_mittel", "vv_mittel"}, _SECOND_VERSION | _DAYS),
    _format("hours or 10 minutes", {"cglo", "tl"}, _SECOND_HOURS | _DAYS),
)
