"""Korea Meteorological Administration, ASOS data. Its other columns state their units."""

from collections.abc import Set

from geosolar.readers.agencies.description import Column, Format, with_any

_RAIN = "일강수량(mm)"
_MONTHS_RAIN = "월합강수량(00~24h만)(mm)"
# The flag is 1 for an error. It is 9 beside a blank, which for rain may be a dry hour.
_HOURS = {
    "일사(mj/m2)": Column("radiation", "MJ/m2", "일사 qc플래그"),
    "일조(hr)": Column("sunshine", "hours", "일조 qc플래그"),
    "기온(°c)": Column("temperature", "C", "기온 qc플래그"),
    "강수량(mm)": Column("precipitation", "mm", "강수량 qc플래그", dry="blank"),
    "습도(%)": Column("humidity", "percent", "습도 qc플래그"),
    "풍속(m/s)": Column("wind", "m/s", "풍속 qc플래그"),
}


def _is_hourly(names: Set[str]) -> bool:
    has_flags = any(column.flag in names for column in _HOURS.values())
    return {"지점", "일시"} <= names and (has_flags or {"기온(°c)", "강수량(mm)"} <= names)


FORMATS = (
    Format("KMA", "hourly", _is_hourly, _HOURS, suspect_flags=(1,), stamp="end"),
    Format("KMA", "daily", {"지점", "일시", _RAIN}.issubset, {_RAIN: Column("precipitation", "mm", dry="blank")}),
    Format(
        "KMA",
        "monthly",
        with_any({"일시"}, {_MONTHS_RAIN, "일조율(%)"}),
        {_MONTHS_RAIN: Column("precipitation", "mm/month")},
        monthly_extremes=("최저기온(°c)", "최고기온(°c)"),
    ),
)
