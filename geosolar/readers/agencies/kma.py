"""Korea Meteorological Administration, daily ASOS data. Its other columns state their units."""

from geosolar.readers.agencies.description import Column, Format

_RAIN = "일강수량(mm)"
FORMATS = (
    Format("KMA", "daily", {"지점", "일시", _RAIN}.issubset, {_RAIN: Column("precipitation", "mm", dry="blank")}),
)
