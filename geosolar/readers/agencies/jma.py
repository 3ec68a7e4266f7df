"""Japan Meteorological Agency, downloads of past data. Each value is followed by columns of codes under its name."""

from collections.abc import Set
from typing import Literal

from geosolar.readers.agencies.description import Column, Format

_QUALITY = " 品質情報"
_NONE = {"--": "0"}
_SIGNS = {"sunshine": _NONE, "precipitation": _NONE, "cloud": _NONE | {"0+": "0", "10-": "10"}}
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
    "雲量(10分比)": ("cloud", "tenths"),
    "降水量(mm)": ("precipitation", "mm"),
    "気温(℃)": ("temperature", "C"),
    "相対湿度(％)": ("humidity", "percent"),
    "風速(m/s)": ("wind", "m/s"),
}
_EXTREMES = {"最低気温(℃)": ("tmin", "C"), "最高気温(℃)": ("tmax", "C")}
_MONTHS = _COLUMNS | {"日最低気温の平均(℃)": ("tmin", "C"), "日最高気温の平均(℃)": ("tmax", "C")}


def _format(name: str, dates: str, columns: dict[str, tuple[str, str]], stamp: Literal["end", ""] = "") -> Format:
    """The dates come in one column, or in one for each of their letters. The codes may be left out."""

    def recognises(names: Set[str]) -> bool:
        has_codes = any(_QUALITY in header for header in names)
        return (has_codes and set(dates) <= names) or (dates in names and (has_codes or not names.isdisjoint(columns)))

    described = {
        header: Column(role, unit, header + _QUALITY, signs=_SIGNS.get(role, {}))
        for header, (role, unit) in columns.items()
    }
    return Format(
        "JMA",
        name,
        recognises,
        described | {dates: Column("date")},
        monthly_extremes=tuple(_EXTREMES),
        suspect_flags=(2, 4),  # doubtful; too few observations
        missing_flags=(0, 1),
        stamp=stamp,
    )


FORMATS = (
    _format("hourly", "年月日時", _HOURS, "end"),
    _format("daily", "年月日", _COLUMNS | _EXTREMES),
    _format("monthly", "年月", _MONTHS),
)
