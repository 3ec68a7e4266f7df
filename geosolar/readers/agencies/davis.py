"""The export of Davis's WeatherLink. It states no units, and only that of radiation cannot be changed."""

from geosolar.readers.agencies.description import Column, Format

_COLUMNS = {
    "time": Column("hour"),
    "solar rad.": Column("radiation", "W/m2"),
    "low temp": Column("tmin"),
    "hi temp": Column("tmax"),
    "out hum": Column("humidity", "percent"),
}
FORMATS = (
    Format("Davis", "WeatherLink", {"date", "time", "solar rad.", "hi solar rad."}.issubset, _COLUMNS, stamp="end"),
)
