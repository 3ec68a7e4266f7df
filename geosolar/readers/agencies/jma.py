"""Japan Meteorological Agency, downloads of past data. Each value is followed by columns of codes under its name."""

from geosolar.readers.agencies.description import Column, Format

_QUALITY = " 品質情報"
_COLUMNS = {
    "合計全天日射量(mj/㎡)": ("radiation", "MJ/m2"),
    "平均全天日射量(mj/㎡)": ("radiation", "MJ/m2/day"),
    "日照時間(時間)": ("sunshine", "hours"),
    "平均雲量(10分比)": ("cloud", "tenths"),
    "降水量の合計(mm)": ("precipitation", "mm"),
    "平均湿度(％)": ("humidity", "percent"),
    "平均風速(m/s)": ("wind", "m/s"),
}
_HOURS = {
    "日射量(mj/㎡)": ("radiation", "MJ/m2"),
    "日照時間(時間)": ("sunshine", "hours"),
    "降水量(mm)": ("precipitation", "mm"),
    "気温(℃)": ("temperature", "C"),
    "相対湿度(％)": ("humidity", "percent"),
    "風速(m/s)": ("wind", "m/s"),
}
# In a month, 最高気温 is the highest of all its days.
_DAYS = _COLUMNS | {"最低気温(℃)": ("tmin", "C"), "最高気温(℃)": ("tmax", "C")}
_MONTHS = _COLUMNS | {"日最低気温の平均(℃)": ("tmin", "C"), "日最高気温の平均(℃)": ("tmax", "C")}


def _format(name: str, dates: str, columns: dict[str, tuple[str, str]], stamp: str = "") -> Format:
    """The dates come in one column, or in one for each of their letters."""
    return Format(
        "JMA",
        name,
        lambda names: (dates in names or set(dates) <= names) and any(_QUALITY in header for header in names),
        {header: Column(*read, flag=header + _QUALITY) for header, read in columns.items()} | {dates: Column("date")},
        suspect_flags=(2, 4),  # doubtful; too few observations
        missing_flags=(0, 1),
        stamp=stamp,
    )


FORMATS = (
    _format("hourly", "年月日時", _HOURS, "end"),
    _format("daily", "年月日", _DAYS),
    _format("monthly", "年月", _MONTHS),
)
