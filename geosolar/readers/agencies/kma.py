"""Korea Meteorological Administration, ASOS data. Its other columns state their units."""

from geosolar.readers.agencies.description import Column, Format

_RAIN = "일강수량(mm)"
_MONTHS_RAIN = "월합강수량(00~24h만)(mm)"
_HOURS = {
    "강수량(mm)": Column("precipitation", "mm", dry="blank"),
    "기온(°c)": Column("temperature", "C", "기온 qc플래그"),
}
FORMATS = (
    Format("KMA", "hourly", {"지점", "일시", *_HOURS}.issubset, _HOURS, suspect_flags=(1,), stamp="end"),
    Format("KMA", "daily", {"지점", "일시", _RAIN}.issubset, {_RAIN: Column("precipitation", "mm", dry="blank")}),
    Format("KMA", "monthly", {"일시", _MONTHS_RAIN}.issubset, {_MONTHS_RAIN: Column("precipitation", "mm/month")}),
)
