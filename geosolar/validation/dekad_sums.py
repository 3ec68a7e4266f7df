"""The verification of Nikolić & Nikolić (2012): ten-day sums of evapotranspiration from estimated radiation."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from geosolar.arrays import FloatArray, IntArray
from geosolar.atlas.answers import evapotranspiration
from geosolar.atlas.training import Training
from geosolar.errors import InputError, listing, warn
from geosolar.evapotranspiration import warn_of_assumptions
from geosolar.sun.calendar import period_bounds

_DEKAD_COLUMNS = ["station", "inputs", "date", "season", "reference", "reference_mm", "et0_mm"]
_LYSIMETER_RANGE_MM = (-5, 30)


def lysimeter_values(days: pd.DataFrame, column: str) -> FloatArray:
    """A column of the user's, as mm a day."""
    matches = [name for name in days.columns if str(name).strip().lower() == column.strip().lower()]
    if not matches:
        raise InputError(f'--lysimeter: the records have no column "{column}". They have {listing(days.columns, 30)}.')
    if not {"tmin_c", "tmax_c"} <= set(days.columns):
        raise InputError("--lysimeter: evapotranspiration needs tmin_c and tmax_c in the records. Add them.")
    given = days[matches[0]]
    values = pd.to_numeric(given.astype(str).str.replace(",", "."), errors="coerce")
    usable = values.between(*_LYSIMETER_RANGE_MM)
    if not usable.any():
        raise InputError(f'--lysimeter: column "{column}" has no evapotranspiration. Give numbers, in mm a day.')
    if (refused := given.notna() & ~usable).any():
        warn(
            f'Column "{column}": {refused.sum():,} values are not mm of a day and are left out: '
            f"{listing(given[refused].unique())}."
        )
    return values.where(usable).to_numpy(dtype=float)


def dekad_sums(
    estimates: Sequence[tuple[str, IntArray, FloatArray]], training: Training, lysimeter_mm: FloatArray | None
) -> pd.DataFrame:
    """Whole dekads of April to September, or of October to March in the south, from the best model alone.

    Each of the `estimates` has a kind of inputs, some rows of the training days, and G/G0 on them.
    """
    kinds, stations = sorted({inputs for inputs, _, _ in estimates}), training.stations
    best = np.full((len(kinds), len(training.weather)), np.nan)
    for inputs, rows, clearness in estimates:
        best[kinds.index(inputs), rows] = clearness
    south = stations["lat"].to_numpy()[training.weather.site] < 0
    season, into_season = np.divmod(training.weather.period("month") - np.where(south, 9, 3), 12)
    rows = np.flatnonzero((into_season < 6) & ~training.weather.monthly & ~np.isnan(best).all(axis=0))
    weather, days = training.weather.take(rows, ()), training.days.iloc[rows]
    lon, lat, elevation = stations[["lon", "lat", "elevation"]].to_numpy(dtype=float).T
    places = lon, lat, elevation, weather.site
    estimated = [evapotranspiration(days, each * weather.extraterrestrial_mj, *places) for each in best[:, rows]]
    reference = (
        evapotranspiration(days, days["radiation_mj"].to_numpy(), *places)
        if lysimeter_mm is None
        else lysimeter_mm[rows]
    )
    if lysimeter_mm is not None and kinds:  # otherwise both sides assume the same
        warn_of_assumptions(days, np.fmax.reduce(estimated) + reference)
    dekad = weather.period("dekad")
    starts = np.flatnonzero((np.diff(dekad, prepend=np.nan) != 0) | (np.diff(weather.site, prepend=-1) != 0))
    keys = {"site": weather.site[starts], "season": season[rows[starts]] + 1970, "dekad": dekad[starts]}
    keys |= {"days": np.diff(starts, append=len(rows)), "reference_mm": np.add.reduceat(reference, starts)}
    parts = [
        pd.DataFrame(keys | {"inputs": kind, "et0_mm": np.add.reduceat(each, starts)})
        for kind, each in zip(kinds, estimated, strict=True)
    ]
    sums = (
        pd.concat(parts or [pd.DataFrame(keys | {"inputs": "", "et0_mm": np.nan})])
        .dropna()
        .sort_values("site", kind="stable")
    )
    start, end = period_bounds(sums["dekad"].to_numpy(), "dekad")
    sums = sums.assign(station=stations["station"].to_numpy()[sums["site"]], date=start.astype("datetime64[s]"))
    sums["reference"] = "measured radiation" if lysimeter_mm is None else "lysimeter"
    return sums.loc[sums["days"] == (end - start).astype(int), _DEKAD_COLUMNS].reset_index(drop=True)


def verification_scores(dekads: pd.DataFrame) -> pd.DataFrame:
    """Errors in mm a dekad, estimated minus reference, by station and kind of input."""
    error = dekads["et0_mm"] - dekads["reference_mm"]
    groups = dekads.assign(error=error, size=error.abs(), square=error**2).groupby(["inputs", "station", "reference"])
    scores = groups.agg(
        dekads=("error", "size"),
        mean_mm=("reference_mm", "mean"),
        rmse_mm=("square", "mean"),
        mae_mm=("size", "mean"),
        bias_mm=("error", "mean"),
    )
    return scores.assign(rmse_mm=np.sqrt(scores["rmse_mm"])).reset_index()
