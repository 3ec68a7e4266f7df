"""Met Éireann: one file a station, with its name and position above the table and its number in the name."""

from geosolar.readers.agencies.description import Column, Format

_WIND = {"wdsp": Column("wind", "knots", height_m=10)}
_DAILY = {
    "glorad": Column("radiation", "J/cm2"),
    "g_rad": Column("radiation", "J/cm2"),
    "sun": Column("sunshine", "hours"),
    "mintp": Column("tmin", "C"),
    "maxtp": Column("tmax", "C"),
    # Climate stations have a shorter layout, with other names.
    "mint": Column("tmin", "C"),
    "maxt": Column("tmax", "C"),
    "rain": Column("precipitation", "mm"),
}
_HOURLY = {
    "sun": Column("sunshine", "hours"),
    "clamt": Column("cloud", "oktas", void=9),
    "temp": Column("temperature", "C"),
    "rain": Column("precipitation", "mm"),
    "rhum": Column("humidity", "percent"),
}
# In a monthly file, mintp and maxtp are the month's extremes.
_MONTHLY = {
    "sun": Column("sunshine", "hours/month"),
    "mnmin": Column("tmin", "C"),
    "mnmax": Column("tmax", "C"),
    "rain": Column("precipitation", "mm/month"),
}
_NUMBER = r"(?i)^[dhm]ly(\d+)"

FORMATS = (
    Format(
        "Met Éireann",
        "station list",
        {"county", "station name", "name", "latitude"}.issubset,
        {"station name": Column("station"), "name": Column("name")},  # its "station name" is the number
    ),
    Format(
        "Met Éireann",
        "hourly",
        {"date", "ind", "wetb", "rhum"}.issubset,
        _HOURLY | _WIND,
        code_pattern=_NUMBER,
        stamp="end",
        utc=True,
    ),
    Format(
        "Met Éireann",
        "daily",
        lambda names: "date" in names and (("ind" in names and "rain" in names) or {"maxtp", "glorad"} <= names),
        _DAILY | _WIND,
        code_pattern=_NUMBER,
    ),
    Format(
        "Met Éireann",
        "monthly",
        lambda names: {"year", "month", "rain"} <= names and bool({"mnmax", "ind"} & names) and "day" not in names,
        _MONTHLY | _WIND,
        monthly=True,
        code_pattern=_NUMBER,
    ),
)
