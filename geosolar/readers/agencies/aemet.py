"""AEMET OpenData: hours, days, months and normals, as JSON or saved as a table. They state no units."""

from geosolar.readers.agencies.description import Column, Format, with_any

_HOURS = {
    "fint": Column("date"),
    "ubi": Column("name"),
    "inso": Column("sunshine"),  # described as hours, but served as minutes
    "ta": Column("temperature", "C"),
    "tamin": Column("tmin", "C"),
    "tamax": Column("tmax", "C"),
    "prec": Column("precipitation", "mm"),
    "hr": Column("humidity", "percent"),
    "vv": Column("wind", "m/s", height_m=10),
}
_DAYS = {
    "sol": Column("sunshine", "hours"),
    "tmin": Column("tmin", "C"),
    "tmax": Column("tmax", "C"),
    "prec": Column("precipitation", "mm"),
    "hrmedia": Column("humidity", "percent"),
    "velmedia": Column("wind", "m/s", height_m=10),
}
_MONTHS = {
    "glo": Column("radiation", "10 kJ/m2"),
    "inso": Column("sunshine", "hours/day"),
    "tm_min": Column("tmin", "C"),
    "tm_max": Column("tmax", "C"),
    "p_mes": Column("precipitation", "mm/month"),
    "hr": Column("humidity", "percent"),
    "w_med": Column("wind", "km/h", height_m=10),
}
_NORMALS = {f"{header}_md": column for header, column in _MONTHS.items()}
_WHOLE_YEAR = r"(\d{4}-)?13(\.0)?"
FORMATS = (
    Format("AEMET", "hourly", {"idema", "fint"}.issubset, _HOURS, stamp="end", utc=True),
    Format(
        "AEMET",
        "monthly",
        with_any({"indicativo", "fecha"}, {"tm_mes", "tm_max", "p_mes"}),
        _MONTHS,
        monthly=True,
        whole_year=_WHOLE_YEAR,
    ),
    Format("AEMET", "normals", with_any({"indicativo", "mes"}, _NORMALS), _NORMALS, whole_year=_WHOLE_YEAR),
    Format("AEMET", "daily", with_any({"indicativo", "fecha"}, {"horatmin", "hrmedia", "velmedia"}), _DAYS),
)
