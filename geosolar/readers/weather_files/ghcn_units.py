"""Which of NOAA's three systems of units a GHCN file has. None states it.

The archive and old orders have whole tenths of °C, mm and m/s. A metric order has one decimal. A US order has inches
and mph with two decimals, and °F with none in days and one in months.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from geosolar.arrays import FloatArray
from geosolar.readers.tables import cells
from geosolar.readers.tables.table import Table


@dataclass(frozen=True)
class Units:
    name: str
    """For the warning that they were inferred; "" where the layout leaves no doubt."""
    by_element: Mapping[str, str]
    """Those that differ from the archive's."""


_ARCHIVE = Units("", {})
_TENTHS = Units("tenths of °C, mm and m/s", {})
_METRIC = Units("°C, mm and m/s", {"TMIN": "C", "TMAX": "C", "PRCP": "mm", "AWND": "m/s"})
_US = Units("°F, inches and mph", {"TMIN": "F", "TMAX": "F", "PRCP": "inches", "AWND": "mph"})
_TELLING_DAYS = 5
_COLDEST_F, _WARMEST_F, _WARMEST_C = -80, 135, 57
_USUAL_RANGE_F = 30
_WIDEST_RANGE_F = 50
"""Of the median day. In tenths of °C, these are 3 and 5 °C, which few climates stay below."""


def of_values(frame: pd.DataFrame) -> Units:
    """For the layouts that only the archive has, whose values a user may have converted."""
    is_converted = _has_decimals(_values(frame, *_METRIC.by_element))
    return _metric_or_us(frame, has_hundredths=False) if is_converted else _ARCHIVE


def of_columns(table: Table, frame: pd.DataFrame) -> Units:
    """`table` has the cells as they are written, and `frame` their numbers."""
    has_hundredths = _is_written(table, "PRCP", r"\.\d\d$")
    if _is_written(table, "DATE", r"^\d{4}-\d\d$"):
        tmax = _values(frame, "TMAX")
        return _US if (has_hundredths and not _has_decimals(10 * tmax)) or (tmax > _WARMEST_C).any() else _METRIC
    is_whole = not (has_hundredths or _has_decimals(_values(frame, *_METRIC.by_element)))
    looks_archived = ("STATION", "DATE") in pairwise(table.headers)
    if is_whole and _are_tenths(frame, looks_archived):
        return _ARCHIVE if looks_archived else _TENTHS
    return _metric_or_us(frame, has_hundredths)


def _metric_or_us(frame: pd.DataFrame, has_hundredths: bool) -> Units:
    temperatures, rain = _values(frame, "TMIN", "TMAX"), _values(frame, "PRCP")
    if _has_decimals(temperatures):
        return _METRIC
    if has_hundredths or _has_decimals(10 * _values(frame, "PRCP", "AWND")):
        return _US
    # Some services read their thermometers in whole °C, but no long record of inches lacks hundredths.
    return _US if len(temperatures) and (rain > 0).sum() < _TELLING_DAYS else _METRIC


def _are_tenths(frame: pd.DataFrame, looks_archived: bool) -> bool:
    """For a file of whole numbers."""
    temperatures = _values(frame, "TMIN", "TMAX")
    if ((temperatures < _COLDEST_F) | (temperatures > _WARMEST_F)).sum() > 0.01 * len(frame):
        return True
    ranges = frame.reindex(columns=["TMIN", "TMAX"]).diff(axis=1)["TMAX"].dropna()
    if not looks_archived:
        return bool(ranges.median() > _WIDEST_RANGE_F) if len(ranges) else False
    is_dry = not (_values(frame, "PRCP", "AWND") > 0).any()
    return not (is_dry and len(ranges) >= _TELLING_DAYS and ranges.median() < _USUAL_RANGE_F)


def _values(frame: pd.DataFrame, *elements: str) -> FloatArray:
    values = frame.filter(elements).to_numpy(dtype=float)
    return values[~np.isnan(values)]


def _has_decimals(values: FloatArray) -> bool:
    return bool((abs(values - values.round()) > 1e-6).any())


def _is_written(table: Table, header: str, pattern: str) -> bool:
    return header in table.frame and bool(cells.matches(cells.distinct(table.frame[header])[1], pattern).any())
