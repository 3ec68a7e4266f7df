"""A typical year, as in TMY and EPW files, takes each month from another year."""

from dataclasses import replace

import numpy as np
import pandas as pd

from geosolar.atlas.network import Network
from geosolar.errors import warn


def with_typical_years_joined(network: Network) -> Network:
    """If every station has one, its days move into one year: the records' last whose February is as long."""
    days, dates = network.days, network.days["date"].dt
    months = pd.DataFrame({"station": days["station"], "year": dates.year, "month": dates.month}).drop_duplicates()
    counts = months.groupby("station", observed=True).agg(rows=("month", "size"), years=("year", "nunique"))
    once = not months.duplicated(["station", "month"]).any()
    if not (len(days) and once and (counts["rows"] == 12).all() and (counts["years"] > 2).all()):
        return network
    leap = ((dates.month == 2) & (dates.day == 29)).any()
    year = next(year for year in np.arange(dates.year.max(), 0, -1) if pd.Timestamp(year, 1, 1).is_leap_year == leap)
    warn(f"The twelve months come from different years, as in a typical year, and are all dated {year}.")
    moved = pd.to_datetime(pd.DataFrame({"year": year, "month": dates.month, "day": dates.day}))
    days = days.assign(date=moved.astype(days["date"].dtype)).sort_values(["station", "date"], ignore_index=True)
    return replace(network, days=days)
