"""What the radiation models can work from, and the combinations that are tried.

A predictor turns variables into factors, and names the products of factors that become terms of the formula.
A factor is near 0 on an ordinary day, which keeps products of factors apart.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from geosolar.arrays import BoolArray, FloatArray, IntArray
from geosolar.sun.day import ASTRONOMIES

WET_DAY_MM = 0.1
_WIDEST_RANGE_C = 30
CLEAREST = 0.9
_MONTHS_OF_A_CLIMATE, _DAYS_OF_A_MONTH = 8, 10


@dataclass(frozen=True, eq=False)
class Rows:
    """The values of each row by column, NaN where unknown. A site's rows follow each other in order of date.

    The columns are those of the records, `relative_sunshine`, the site's number `site` and its `elevation`,
    `day_of_year`, and `day` since 1970.
    """

    column: Callable[[str], np.ndarray]
    _firsts: dict[int, IntArray] = field(default_factory=dict, init=False, repr=False)

    def __getitem__(self, name: str) -> np.ndarray:
        return self.column(name)

    @cached_property
    def _follows(self) -> BoolArray:
        return np.r_[False, (np.diff(self["day"]) == 1) & (np.diff(self["site"]) == 0)][: len(self["day"])]

    def before(self, values: FloatArray) -> FloatArray:
        return np.where(self._follows, np.roll(values, 1), np.nan)

    def after(self, values: FloatArray) -> FloatArray:
        return np.where(np.roll(self._follows, -1), np.roll(values, -1), np.nan)

    def _first_from(self, days: int) -> IntArray:
        """The first row that is so many days after each, or later."""
        if days not in self._firsts:
            time = self["site"].astype(np.int64) * 2**20 + self["day"]
            self._firsts[days] = np.searchsorted(time, time + days)
        return self._firsts[days]

    def usual(self, values: FloatArray) -> FloatArray:
        """The site's mean over the calendar months; NaN if too few of them are known to span the seasons."""
        known, size = ~np.isnan(values) & ~self["monthly"].astype(bool), 12 * (self["site"].max(initial=0) + 1)
        cell = (12 * self["site"] + np.minimum(self["day_of_year"] // 30.5, 11).astype(int))[known]
        days, sums = (np.bincount(cell, each, size).reshape(-1, 12) for each in (None, values[known]))
        enough = days >= _DAYS_OF_A_MONTH
        months = np.where(enough.sum(axis=1) >= _MONTHS_OF_A_CLIMATE, enough.sum(axis=1), np.nan)
        return ((enough * sums / np.maximum(days, 1)).sum(axis=1) / months)[self["site"]]

    def mean(self, values: FloatArray, before: int = 15, after: int = 15) -> FloatArray:
        """The mean of the site's known values from `before` days before each row to `after` days after it."""
        known, first, last = ~np.isnan(values), self._first_from(-before), self._first_from(after + 1)
        days, sums = (np.r_[0, np.cumsum(each)] for each in (known, np.where(known, values, 0)))
        return (sums[last] - sums[first]) / np.where(known, days[last] - days[first], np.nan)


@dataclass(frozen=True, eq=False)
class Predictor:
    name: str
    """Its word in a model's name."""
    needs: tuple[str, ...]
    """Columns of `Rows`. They may vary by day, as humidity does, or by place, as elevation does."""
    factors: Mapping[str, Callable[[Rows], FloatArray]]
    terms: str
    """Separated by spaces; "x*y" is a product. A model gets those terms whose factors its predictors have."""
    driver: str | None = None
    """The factor, 0 to 1, that is the formula's s where this predictor comes first in a model's name."""
    same_as_driver: str | None = None
    """A factor that tells nothing more in that case, so that its terms are left out."""
    least_span: Mapping[str, float] = field(default_factory=dict)
    """For a predictor by place: how far its factor must differ between the stations to show its effect."""
    needs_series: bool = False
    """Whether it looks at other days, so that a single day cannot have it."""

    @property
    def is_daily(self) -> bool:
        return bool(self.needs) and not self.least_span


def _noon(rows: Rows) -> FloatArray:
    declination = ASTRONOMIES["fao56"].declination_rad(np.arange(367.0))[rows["day_of_year"]]
    return np.maximum(np.cos(np.radians(rows["lat"]) - declination), 0) - 0.7


def _range_c(rows: Rows) -> FloatArray:
    difference = rows["tmax_c"] - rows["tmin_c"]
    return np.where(difference >= 0, difference, np.nan)


def _range(rows: Rows) -> FloatArray:
    return np.sqrt(_range_c(rows)) - 3


def _warmth(rows: Rows) -> FloatArray:
    return (rows["tmin_c"] + rows["tmax_c"]) / 20 - 1.5


def _wet(rows: Rows) -> FloatArray:
    return np.heaviside(rows["precipitation_mm"] - WET_DAY_MM + 1e-9, 1)


def _rain(rows: Rows) -> FloatArray:
    return np.log1p(rows["precipitation_mm"])


def _humidity(rows: Rows) -> FloatArray:
    return rows["humidity_percent"] / 100 - 0.7


def _satellite(rows: Rows) -> FloatArray:
    """Its clearness index as a share of the highest; unknown where it has more than reaches the atmosphere."""
    top, seen = rows["extraterrestrial_mj"], rows["satellite_mj"]
    return np.where(seen <= top + 0.5, np.minimum(seen / np.maximum(top * CLEAREST, 1e-6), 1), np.nan)


_YEAR_RAD = 2 * np.pi * np.arange(367.0) / 365

PREDICTORS = (
    Predictor(
        "date",
        needs=(),
        factors={
            "cos": lambda rows: np.cos(_YEAR_RAD)[rows["day_of_year"]],
            "sin": lambda rows: np.sin(_YEAR_RAD)[rows["day_of_year"]],
            "noon": _noon,
            "epoch": lambda rows: (rows["day"] / 365.25 - 30) / 20,
        },
        terms="1 cos sin noon epoch epoch*epoch",
    ),
    Predictor(
        "sunshine",
        needs=("relative_sunshine",),
        factors={"sunshine": lambda rows: rows["relative_sunshine"]},
        terms="",
        driver="sunshine",
    ),
    Predictor(
        "satellite",
        needs=("satellite_mj",),
        factors={"satellite": _satellite, "brightness": lambda rows: _satellite(rows) - 0.55},
        terms="brightness brightness*brightness brightness*noon",
        driver="satellite",
        same_as_driver="brightness",
    ),
    Predictor(
        "cloud",
        needs=("cloud_fraction",),
        factors={
            "cloudless": lambda rows: 1 - rows["cloud_fraction"],
            "cloud": lambda rows: rows["cloud_fraction"] - 0.5,
        },
        terms="cloud cloud*cloud",
        driver="cloudless",
        same_as_driver="cloud",
    ),
    Predictor(
        "temperature",
        needs=("tmin_c", "tmax_c"),
        factors={
            "temperature": lambda rows: np.minimum(_range_c(rows) / _WIDEST_RANGE_C, 1),
            "range": _range,
            "warmth": _warmth,
            "frost": lambda rows: 1 / (1 + np.exp(rows["tmax_c"] / 2)),
            "night_range": lambda rows: np.sqrt(np.maximum(rows["tmax_c"] - rows.after(rows["tmin_c"]), 0)) - 3,
            "warming": lambda rows: (rows["tmax_c"] - rows.before(rows["tmax_c"])) / 10,
            "warming_after": lambda rows: (rows.after(rows["tmax_c"]) - rows["tmax_c"]) / 10,
            "night_warming": lambda rows: (rows["tmin_c"] - rows.before(rows["tmin_c"])) / 10,
            "range_before": lambda rows: rows.before(_range(rows)),
            "range_after": lambda rows: rows.after(_range(rows)),
            "warmth_anomaly": lambda rows: _warmth(rows) - rows.mean(_warmth(rows)),
            "month_range": lambda rows: rows.mean(_range(rows)),
            "snow": lambda rows: 1 / (1 + np.exp(5 * rows.mean(_warmth(rows), 45, 0) + 7.5)),
        },
        terms="range range*range range*noon warmth warmth*warmth warmth*sin noon*noon frost frost*sin",
        driver="temperature",
        same_as_driver="range",
    ),
    Predictor(
        "rain",
        needs=("precipitation_mm",),
        factors={
            "wet": _wet,
            "wet_before": lambda rows: rows.before(_wet(rows)),
            "month_wet": lambda rows: rows.mean(_wet(rows)) - 0.4,
            "rain": _rain,
            "rain_before": lambda rows: rows.before(_rain(rows)),
            "rain_after": lambda rows: rows.after(_rain(rows)),
        },
        terms="wet rain rain*rain rain*noon",
    ),
    Predictor(
        "humidity",
        needs=("humidity_percent",),
        factors={
            "humidity": _humidity,
            "humidity_before": lambda rows: rows.before(_humidity(rows)),
            "humidity_after": lambda rows: rows.after(_humidity(rows)),
            "month_humidity": lambda rows: rows.mean(_humidity(rows)),
        },
        terms="humidity humidity*humidity humidity*noon humidity*range humidity*warmth humidity*rain",
    ),
    Predictor(
        "adjacent",
        needs=(),
        factors={},
        terms="""night_range warming warming*warming night_warming*night_warming night_range*warming_after
            night_warming warming_after night_warming*warming_after warmth*range_after
            rain_before rain_after rain*rain_after wet*wet_before rain*warming rain_before*range_before
            humidity_before humidity_after humidity*humidity_after""",
        needs_series=True,
    ),
    Predictor(
        "height",
        needs=("elevation",),
        factors={"height": lambda rows: rows["elevation"] / 1000 - 0.5},
        terms="height height*warmth height*rain",
        least_span={"height": 0.3},
    ),
    # Marks a ready model that was fitted on monthly means.
    Predictor("monthly", needs=(), factors={}, terms=""),
    # A small range of temperature means cloud inland, but nothing on a coast or a summit.
    Predictor(
        "climate",
        needs=("tmin_c", "tmax_c"),
        factors={"usual_range": lambda rows: rows.usual(_range(rows))},
        terms="""usual_range usual_range*noon usual_range*range usual_range*rain usual_range*warming_after
            usual_range*warmth_anomaly warmth_anomaly month_range month_wet month_humidity snow""",
        least_span={"usual_range": 0.3},
        needs_series=True,
    ),
)
BY_NAME = {predictor.name: predictor for predictor in PREDICTORS}
ALL_TERMS = tuple(term for predictor in PREDICTORS for term in predictor.terms.split())

COMBINATIONS = (
    "",
    "rain",
    "temperature",
    "temperature+adjacent",
    "temperature+humidity",
    "temperature+humidity+adjacent",
    "temperature+rain",
    "temperature+rain+humidity",
    "temperature+rain+adjacent",
    "temperature+rain+humidity+adjacent",
)
"""Each is tried beside sunshine and beside cloud, and by itself if it begins with temperature.

A combination comes after all that it contains, since it must beat them to enter an atlas.
The predictors by place are not listed: they are tried on top of each model that has entered.
"""
