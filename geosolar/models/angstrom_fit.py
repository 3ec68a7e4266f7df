"""The coefficient table: each station's two lines by ordinary least squares."""

from collections import defaultdict

import numpy as np
import pandas as pd

from geosolar.arrays import BoolArray, FloatArray, IntArray
from geosolar.errors import InputError, listing, warn
from geosolar.models.angstrom import LINES, Line, implausible
from geosolar.models.station_days import measured, station_slices, station_table
from geosolar.runtime import progress
from geosolar.sun.day import LEAST_EXTRATERRESTRIAL_MJ

MIN_DAYS = 30
MIN_MONTHS = 6
_MIN_SPREAD = 0.01
_MIN_CLUSTERS = 10
NO_POSITION = "Skipped for lack of a position (give one with --stations FILE)"
_FIELDS = ("a_{}", "a_{}_se", "b_{}", "b_{}_se", "r2_{}", "rmse_{}", "days_{}")


def fit_lines(days: pd.DataFrame, may_be_empty: bool = False) -> pd.DataFrame:
    """A row for each station that has at least one line; the others are named in warnings."""
    stations = station_table(days)
    usable, monthly = measured(days), days["monthly"].to_numpy()
    dates = days["date"].to_numpy().astype("datetime64[D]")
    radiation, extraterrestrial = days["radiation_mj"].to_numpy(), days["extraterrestrial_mj"].to_numpy()
    open_sky = {line: line.open_sky(days) for line in LINES}
    fitted: list[dict[str, object]] = []
    remarks: dict[str, list[str]] = defaultdict(list)
    with progress.task("Fitting stations", len(stations)) as advance:
        for (station, rows), placed in zip(station_slices(days).items(), stations["lat"].notna(), strict=True):
            row: dict[str, object] = {"station": station}
            used = []
            for line in LINES:
                pairs = rows.start + np.flatnonzero(usable[rows] & ~np.isnan(open_sky[line][rows]))
                pairs, remark = _enough(pairs, monthly, open_sky[line], line)
                remarks[remark].append(station)
                if len(pairs):
                    clearness = radiation[pairs] / extraterrestrial[pairs]
                    row |= _fit_line(line, open_sky[line][pairs], clearness, dates[pairs], monthly[pairs[0]])
                    used += [pairs[0], pairs[-1]]
            if used:
                step = "month" if monthly[used].all() else "day"
                fitted.append(row | {"step": step} | _period(dates[min(used)], dates[max(used)], monthly[max(used)]))
            else:
                remarks[_why_skipped(placed, bool(usable[rows].any()))].append(station)
            advance(1)
    if may_be_empty and all(np.isnan(values).all() for values in open_sky.values()):
        # A network without sunshine or cloud misses no line.
        remarks = {remark: names for remark, names in remarks.items() if remark == NO_POSITION}
    _report(remarks, bool(fitted) or may_be_empty)
    if ((extraterrestrial < LEAST_EXTRATERRESTRIAL_MJ) & ~np.isnan(radiation)).any():
        warn("Days in or at the edge of the polar night do not enter the fit.")
    return _table(stations, fitted)


def warn_of_implausible(table: pd.DataFrame) -> None:
    for line in LINES:
        a, b = table.reindex(columns=line.columns).to_numpy(dtype=float).T
        if (wrong := implausible(a, b)).any():
            cases = (
                f"{s} ({x:.2f}, {y:.2f})" for s, x, y in zip(table["station"][wrong], a[wrong], b[wrong], strict=True)
            )
            warn(
                f"Implausible {line.name} coefficients (a < 0, b ≤ 0 or a + b > 1) at {listing(cases)}. "
                "Check the units and the position of these stations."
            )


def _enough(pairs: IntArray, monthly: BoolArray, open_sky: FloatArray, line: Line) -> tuple[IntArray, str]:
    """The rows to fit, which are days or else monthly means, and what to tell the user."""
    is_month = monthly[pairs]
    of_days, of_months = pairs[~is_month] if is_month.any() else pairs, pairs[is_month]
    chosen = of_days if len(of_days) >= MIN_DAYS else of_months if len(of_months) >= MIN_MONTHS else pairs[:0]
    if len(pairs) and not len(chosen):
        return chosen, f"No {line.name} line, for fewer than {MIN_DAYS} days or {MIN_MONTHS} months with radiation"
    if len(chosen) and open_sky[chosen].std() < _MIN_SPREAD:
        return chosen[:0], f"No {line.name} line, since the {line.name} hardly varies"
    mixed = f"Days and monthly means do not mix, so the {line.name} line uses only the "
    return chosen, "" if len(chosen) == len(pairs) else mixed + ("days" if chosen is of_days else "means")


def _fit_line(
    line: Line, open_sky: FloatArray, clearness: FloatArray, dates: np.ndarray, monthly: bool
) -> dict[str, object]:
    """With errors clustered by period, as statsmodels gives them; that would take a second to import."""
    count, starts = len(dates), cluster_starts(dates)
    design = np.array([np.ones(count), open_sky])
    inverse = np.linalg.inv(design @ design.T)
    a, b = inverse @ (design @ clearness)
    residuals = clearness - a - b * open_sky
    squares, total = residuals @ residuals, count * clearness.var()
    scatter, pulls = squares / (count - 2), inverse @ np.add.reduceat(design * residuals, starts, axis=1)
    sandwich = (pulls**2).sum(axis=1) * len(starts) / (len(starts) - 1) * (count - 1) / (count - 2)
    # With few clusters the sandwich can come out below the plain error by chance.
    a_se, b_se = np.sqrt(np.maximum(sandwich, scatter * np.diag(inverse)))
    days = pd.DatetimeIndex(dates).days_in_month.to_numpy().sum() if monthly else count
    r2 = 1 - squares / total if total else np.nan
    values = (a, a_se, b, b_se, r2, np.sqrt(scatter), days)
    return {field.format(line.name): value for field, value in zip(_FIELDS, values, strict=True)}


def cluster_starts(dates: np.ndarray) -> IntArray:
    """Where sorted dates enter a new year, month, week or day: the longest of these that gives ten clusters.

    Weather persists for days and a sensor's error for years, so only long blocks are independent.
    """
    elapsed = dates.view(np.int64)
    for length in (365.25, 365.25 / 12, 7, 1):
        first, last = (elapsed[[0, -1]] + 0.5) // length
        starts = np.unique(
            np.searchsorted(elapsed, np.ceil(np.arange(first, last + 1) * length - 0.5).astype(np.int64))
        )
        if len(starts) >= _MIN_CLUSTERS:
            break
    return starts


def _period(first: np.datetime64, last: np.datetime64, monthly: bool) -> dict[str, object]:
    if monthly:
        last = (last.astype("datetime64[M]") + 1).astype("datetime64[D]") - 1
    return {"start": str(first), "end": str(last)}


def _why_skipped(placed: bool, has_radiation: bool) -> str:
    if not placed:
        return NO_POSITION
    return f"No coefficients, for lack of {'sunshine or cloud beside the ' if has_radiation else 'measured '}radiation"


def _report(remarks: dict[str, list[str]], go_on: bool) -> None:
    sentences = [f"{remark}: {listing(names)}." for remark, names in remarks.items() if remark]
    if not go_on:
        raise InputError(" ".join(["No station can be fitted.", *sentences, "See `geosolar inspect` on these files."]))
    for sentence in sentences:
        warn(sentence)


def _table(stations: pd.DataFrame, fitted: list[dict[str, object]]) -> pd.DataFrame:
    columns = ["station", *(field.format(line.name) for line in LINES for field in _FIELDS), "step", "start", "end"]
    table = stations.merge(pd.DataFrame(fitted).reindex(columns=columns).astype({"station": object}), on="station")
    for line in LINES:
        table[f"days_{line.name}"] = table[f"days_{line.name}"].fillna(0).astype(int)
    warn_of_implausible(table)
    return table
