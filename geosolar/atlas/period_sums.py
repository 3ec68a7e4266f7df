"""Daily series summed and averaged over dekads, months or years."""

import numpy as np
import pandas as pd
from pandas.api.typing import DataFrameGroupBy, SeriesGroupBy

from geosolar.arrays import FloatArray, IntArray
from geosolar.atlas.plane_columns import PlaneDays, with_intervals
from geosolar.errors import InputError, counted, warn
from geosolar.models.angstrom import COEFFICIENT_COLUMNS
from geosolar.models.estimation import Estimates
from geosolar.models.intervals import NORMAL_90
from geosolar.sun.calendar import PERIODS, period_bounds, period_numbers
from geosolar.sun.day import solar_dates
from geosolar.variables import COLUMNS, MJ_PER_KWH

MOST_MISSING = 0.1
_TOTALS = ("radiation_mj", "precipitation_mm")
_MEANS = (*(column for column in COLUMNS.values() if column not in _TOTALS), "relative_sunshine")
_OF_STATION = ("name", "lon", "lat", "elevation", "wind_height_m", *COEFFICIENT_COLUMNS)
_OF_DAY = ("date_added", "no_model")


def per_period(
    series: pd.DataFrame, estimates: Estimates, per: str, astronomy: str, tilted: PlaneDays | None = None
) -> pd.DataFrame:
    """A row for each station and period, dated by its first day.

    Up to a tenth of the days may lack radiation: they take the clearness of the others. The weather follows the
    seasons, so there a tenth of each month may be missing, and takes that month's mean. With more missing the
    result is blank. Rain is summed only if no day lacks it.
    """
    if per == "dekad" and series["monthly"].any():
        raise InputError("Monthly means cannot give dekads. Use --per month or --per year.")
    days = _one_row_a_day(series.assign(**tilted.errors) if tilted else series, estimates, per)
    groups = days.groupby(["station", "period"], observed=True)
    table = groups[[name for name in _OF_STATION if name in days]].first().reset_index()
    start, end = period_bounds(table.pop("period").to_numpy(), per)
    length = (end - start).astype(int)
    table.insert(1, "date", start.astype(series["date"].dtype))
    measured, known = groups["measured"].sum().to_numpy(), groups["radiation_mj"].count().to_numpy()
    table = table.assign(monthly=per == "month", days=length, days_measured=measured, days_missing=length - known)
    weather = _monthwise_means(days, [name for name in (*_MEANS, "et0_mm") if name in days], length, per)
    table = table.join(weather.drop(columns="et0_mm"))
    if "precipitation_mm" in days:
        rain = _mean(groups["precipitation_mm"], length, most_missing=0)
        table = table.assign(precipitation_mm=rain, precipitation_sum_mm=rain * length)
    top, daylength = _sun_means(table["lat"].to_numpy(), start, length, astronomy)
    table = table.assign(**_radiation(groups, length, top))
    if (blank := table["radiation_mj"].isna().to_numpy()).any():
        warn(f"{counted(int(blank.sum()), per)} of {len(blank):,} left blank: over a tenth of the days lack radiation.")
    if lost := int((weather["et0_mm"].isna() & ~blank & (groups["et0_mm"].count().to_numpy() > 0)).sum()):
        warn(f"et0_mm is left blank for {counted(lost, per)}, since too many days lack it.")
    on_plane = _on_plane(days, table, length, per, "pv_kwh" in tilted.columns) if tilted else {}
    return table.assign(
        source=np.where(blank, None, groups["source"].agg(_main_source).to_numpy(dtype=object)),
        extraterrestrial_mj=top,
        daylength_h=daylength,
        clearness_index=table["radiation_mj"] / np.where(top > 0, top, np.nan),
        et0_mm=weather["et0_mm"] * length,
        **on_plane,
        flag=[_joined(flags, too_few) for flags, too_few in zip(groups["flag"].unique(), blank, strict=True)],
    )


def _mean(values: SeriesGroupBy, length: IntArray, most_missing: float = MOST_MISSING) -> FloatArray:
    return np.where(values.count() >= (1 - most_missing) * length - 1e-9, values.mean(), np.nan)


def _monthwise_means(days: pd.DataFrame, names: list[str], length: IntArray, per: str) -> pd.DataFrame:
    """A row for each station and period. A year is put together from its months."""
    short = "month" if per == "year" else per
    parts = days.assign(part=period_numbers(days["date"].to_numpy(), short))
    groups = parts.groupby(["station", "period", "part"], observed=True)
    index = groups.size().index
    start, end = period_bounds(index.get_level_values("part").to_numpy(), short)
    size = (end - start).astype(int)
    sums = pd.DataFrame({name: _mean(groups[name], size) * size for name in names}, index)
    whole = sums.groupby(level=["station", "period"], observed=True).sum(min_count=12 if per == "year" else 1)
    return whole.reset_index(drop=True).div(length, axis=0)


def _radiation(groups: DataFrameGroupBy, length: IntArray, top: FloatArray) -> dict[str, FloatArray]:
    """The mean of a day and the sum, each with its interval."""
    mean = {name: _mean(groups[name], length) for name in ("radiation_mj", "top", "lasting", "passing")}
    known, scatter = groups["radiation_mj"].count().to_numpy(), groups["radiation_mj"].std().fillna(0).to_numpy()
    # The days present stand for the missing ones in proportion to the sun of each.
    scale = np.divide(top, mean["top"], out=np.ones(len(top)), where=mean["top"] > 0)
    # Errors that persist add up in full; the others partly cancel.
    of_model = np.sqrt(mean["lasting"] ** 2 + mean["passing"] / np.maximum(known, 1)) * scale
    margin = NORMAL_90 * np.hypot(of_model, np.sqrt(length - known) / length * scatter)
    value = mean["radiation_mj"] * scale
    daily = {"mj": value, "low_mj": np.maximum(value - margin, 0), "high_mj": value + margin, "kwh": value / MJ_PER_KWH}
    sums = {f"radiation_sum_{name}": values * length for name, values in daily.items()}
    return {f"radiation_{name}": values for name, values in daily.items()} | sums


def _on_plane(days: pd.DataFrame, table: pd.DataFrame, length: IntArray, per: str, pv: bool) -> dict[str, FloatArray]:
    """A plane's gain follows the seasons, so its days are averaged month by month, as the weather's are."""
    days = days.assign(
        lasting=np.sqrt((days["gain"] * days["lasting"]) ** 2 + days["lasting_variance"]),
        passing=days["gain"] ** 2 * days["passing"] + days["passing_variance"],
    )
    names = ["radiation_mj", "diffuse_mj", "direct_mj", "tilted_mj", "lasting", "passing", *["pv_kwh"] * pv]
    means, groups = _monthwise_means(days, names, length, per), days.groupby(["station", "period"], observed=True)
    if lost := int((means["radiation_mj"].isna() & table["radiation_mj"].notna()).sum()):
        warn(f"The plane is left blank for {counted(lost, per)}, since over a tenth of a month's days lack radiation.")
    scale = (table["radiation_mj"] / means["radiation_mj"]).mask(means["radiation_mj"] == 0, 1)
    mean = {name: (means[name] * scale).to_numpy() for name in names}
    of_gaps = table["days_missing"].to_numpy() * groups["tilted_mj"].var().fillna(0).to_numpy() / length**2
    margin = NORMAL_90 * np.sqrt(mean["lasting"] ** 2 + mean["passing"] / length + of_gaps)
    daily = with_intervals(mean["tilted_mj"], margin, margin, mean.get("pv_kwh"))
    angles = {name: groups[name].first().to_numpy() for name in ("tilt_deg", "azimuth_deg")}
    sums = {name.replace("_", "_sum_", 1): values * length for name, values in daily.items()}
    return angles | {name: mean[name] for name in ("diffuse_mj", "direct_mj")} | daily | sums


def _one_row_a_day(series: pd.DataFrame, estimates: Estimates, per: str) -> pd.DataFrame:
    """A monthly mean stands for each day of its month, with one error for all; a repeated date counts once."""
    persistence = np.where(series["monthly"], 1, estimates.persistence[PERIODS.index(per)])
    measured = series["source"].isin(["measured"])
    deviation = np.where(measured, 0, estimates.deviation * series["extraterrestrial_mj"])
    days = series.assign(
        measured=measured,
        top=series["extraterrestrial_mj"].where(series["radiation_mj"].notna()),
        lasting=deviation * np.sqrt(persistence),
        passing=deviation**2 * (1 - persistence),
    )
    if series["monthly"].any():
        days = days.loc[days.index.repeat(days["date"].dt.days_in_month.where(days["monthly"], 1))]
        days["date"] += pd.to_timedelta(days.groupby(level=0).cumcount(), unit="D")
    best_first = days.sort_values(["monthly", "measured", "lasting"], ascending=[True, False, True], kind="stable")
    days = best_first.drop_duplicates(["station", "date"]).reset_index(drop=True)
    return days.assign(period=period_numbers(days["date"].to_numpy(), per))


def _sun_means(lat: np.ndarray, start: np.ndarray, length: np.ndarray, astronomy: str) -> tuple[np.ndarray, np.ndarray]:
    """Mean top-of-atmosphere radiation and day length over all the days of each period."""
    first = np.cumsum(length) - length
    dates = np.repeat(start, length) + (np.arange(length.sum()) - np.repeat(first, length))
    sun = solar_dates(np.repeat(lat, length), dates, astronomy)
    return np.add.reduceat(sun.extraterrestrial_mj, first) / length, np.add.reduceat(sun.daylength_h, first) / length


def _main_source(sources: pd.Series) -> str | None:
    """ "measured", the model that filled most of the other days, or both: the one with more days first."""
    names = [name for name in sources.tolist() if isinstance(name, str)]
    estimated = [name for name in names if name != "measured"]
    if not estimated:
        return "measured" if names else None
    model = max(dict.fromkeys(estimated), key=estimated.count)
    if len(estimated) == len(names):
        return model
    return f"{model}+measured" if len(estimated) > len(names) / 2 else f"measured+{model}"


def _joined(flags: np.ndarray, too_few: bool) -> str | None:
    names = dict.fromkeys(name for text in flags if isinstance(text, str) for name in text.split(";"))
    return ";".join([name for name in names if name not in _OF_DAY] + ["too_few_days"] * bool(too_few)) or None
