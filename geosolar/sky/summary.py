"""The parts of summary.json that sum up days, ramps and enhancement."""

from typing import Any

import numpy as np
import pandas as pd

from geosolar.arrays import FloatArray
from geosolar.sky import trend
from geosolar.sky.daily_indicators import RAMP_PERCENTILES
from geosolar.sky.enhancement import possible_minutes
from geosolar.sky.sky_classes import SKY_CLASSES
from geosolar.sky.timeline import COMPONENTS, Site

SEASONS = ("winter", "spring", "summer", "autumn")
_MEANS = (
    "radiation_mj",
    "sunshine_h",
    "sunshine_number",
    "stability_number",
    "cloud_shade",
    "disorder_sunshine",
    "complexity_sunshine",
    "disorder_stability",
    "complexity_stability",
    "enhancement_minutes",
    "clear_minutes",
)


def season_of(dates: pd.Series, lat: float) -> np.ndarray:
    """Meteorological seasons: December to February is winter in the north and summer in the south."""
    return np.array(SEASONS, dtype=object)[(dates.dt.month.to_numpy() // 3 + (2 if lat < 0 else 0)) % 4]


def of_days(days: pd.DataFrame) -> dict[str, Any]:
    classes = days["sky_class"].value_counts().reindex(SKY_CLASSES, fill_value=0)
    return {
        "days": len(days),
        "complete_days": days["complete"].sum(),
        "sunshine_days": days["sunshine_h"].count(),
        "radiation_total_mj": days["radiation_mj"].sum(min_count=1),
        "sunshine_total_h": days["sunshine_h"].sum(min_count=1),
        "mean": days[list(_MEANS)].mean().to_dict(),
        "largest_stability_number": days["stability_number"].max(),
        "sky_classes": classes.to_dict(),
        "commonest_sky_class": classes.idxmax() if classes.any() else None,
        "sunshine_sources": days["sunshine_source"].value_counts().to_dict(),
    }


def of_seasons(days: pd.DataFrame) -> dict[str, Any]:
    seasons = dict(iter(days.groupby("season")))
    return {season: of_days(seasons[season]) for season in SEASONS if season in seasons}


def of_quality(counts: pd.DataFrame) -> dict[str, Any]:
    ranges = counts.loc[list(COMPONENTS), ["untested", "passed", "rare", "impossible", "accepted"]]
    comparisons = counts.drop(index=list(COMPONENTS))[["untested", "passed", "failed"]]
    return ranges.to_dict("index") | comparisons.to_dict("index")


def of_ramps(ramps: FloatArray) -> dict[str, Any]:
    """Percentiles of the size of the changes, and the largest each way."""
    if not len(ramps):
        return {"samples": 0} | dict.fromkeys((*RAMP_PERCENTILES, "largest_rise", "largest_fall"))
    sizes = np.percentile(np.abs(ramps), list(RAMP_PERCENTILES.values()), overwrite_input=True)
    rates = dict(zip(RAMP_PERCENTILES, sizes, strict=True))
    rates |= {"largest_rise": max(ramps.max(), 0), "largest_fall": max(-ramps.min(), 0)}
    return {"samples": len(ramps)} | {name: round(float(rate), 3) for name, rate in rates.items()}


def of_enhancement(tally: pd.DataFrame, days: pd.DataFrame, events: pd.DataFrame, site: Site) -> dict[str, Any]:
    tested, enhanced = tally["tested_minutes"].sum(), tally["enhanced_minutes"].sum()
    testable = days[days["complete"] & (days["tested_minutes"] > 0)]
    by_zenith = tally.groupby("zenith_deg", as_index=False)[["tested_minutes", "enhanced_minutes"]].sum()
    years = trend.yearly(tally, possible_minutes(site))
    return {
        "samples": events["samples"].sum(),
        "minutes": enhanced,
        "tested_minutes": tested,
        "share_of_samples": enhanced / tested if tested else None,
        "share_of_daylight": enhanced / (days["measured_minutes"].sum() or np.nan),
        "share_of_days": (testable["enhancement_minutes"] > 0).mean(),
        "mean_excess_wm2": tally["excess_wm2_minutes"].sum() / enhanced if enhanced else None,
        "events": len(events),
        "mean_duration_min": events["duration_min"].mean(),
        "peak_wm2": events["peak_wm2"].max(),
        "share_of_events_with_sun_visible": events["sun_visible"].mean(),
        "by_zenith": by_zenith.assign(share=by_zenith["enhanced_minutes"] / by_zenith["tested_minutes"]),
        "years": years,
        "trend": trend.trend(years),
    }
