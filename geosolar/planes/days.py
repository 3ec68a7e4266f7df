"""The days whose radiation is put on planes. A month is spread into clear and dull days first."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from geosolar.arrays import BoolArray, FloatArray, IntArray
from geosolar.planes.diffuse import share_of
from geosolar.sun.day import solar_day

MONTH_STARTS = np.cumsum([1, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
"""As days of the year, and the day after December."""

_DATES, _SKIES = 3, 6
MEMBERS = _DATES * _SKIES
_DULLEST = 0.05


@dataclass(frozen=True, eq=False)
class Days:
    """The last axis is the row. `day` is that of the year; on a `monthly` row, any one of its month.

    `radiation_mj` is the global radiation under an open sky. Its first row is the value, and any others are
    alternatives to it, such as the ends of an interval. Only PV needs `air`: the mean temperature and half its daily
    range, in °C, and the wind at 2 m.
    """

    lat: FloatArray
    day: IntArray
    monthly: BoolArray
    radiation_mj: FloatArray
    extraterrestrial_mj: FloatArray
    relative_sunshine: FloatArray
    air: FloatArray

    @classmethod
    def of(
        cls, lat: FloatArray, day: IntArray, monthly: BoolArray | bool, radiation_mj: FloatArray, top_mj: FloatArray
    ) -> Self:
        """Without sunshine and air."""
        unknown = np.full((4, len(lat)), np.nan)
        monthly = np.broadcast_to(monthly, lat.shape)
        return cls(lat, day, monthly, np.atleast_2d(radiation_mj), top_mj, unknown[0], unknown[1:])

    @classmethod
    def of_months(cls, lat: FloatArray, clearness: FloatArray, top_mj: FloatArray) -> Self:
        """Twelve rows for each latitude, from values by latitude and month. `top_mj` is a daily mean."""
        radiation = (clearness * top_mj).reshape(-1, top_mj.size)
        return cls.of(np.repeat(lat, 12), np.tile(MONTH_STARTS[:12] + 14, len(lat)), True, radiation, top_mj.ravel())

    def __len__(self) -> int:
        return len(self.lat)

    def __getitem__(self, rows: IntArray) -> "Days":
        return Days(*(getattr(self, field.name)[..., rows] for field in fields(self)))

    @property
    def clearness(self) -> FloatArray:
        return share_of(self.radiation_mj, self.extraterrestrial_mj)

    def spread(self) -> "Days":
        """`MEMBERS` days for each monthly row, with its mean radiation. A plane gains more than on a mean day."""
        members = self[np.repeat(np.arange(len(self)), MEMBERS)]
        month = np.searchsorted(MONTH_STARTS[1:12], self.day, "right")[:, None]
        dates = MONTH_STARTS[month] + np.diff(MONTH_STARTS)[month] * np.repeat(2 * np.arange(_DATES) + 1, _SKIES) // 6
        top = solar_day(self.lat[:, None], dates).extraterrestrial_mj
        # In twilight the formula has no sun, and the light is shared evenly.
        shares = np.tile(_clearness_of_days(self.clearness[0]), _DATES) * top + 1e-9
        shares = (shares / shares.mean(axis=1, keepdims=True)).ravel()
        scale = share_of(self.extraterrestrial_mj, top.mean(axis=1))[:, None]
        return replace(
            members,
            day=dates.ravel(),
            radiation_mj=members.radiation_mj * shares,
            extraterrestrial_mj=(top * scale).ravel(),
            relative_sunshine=np.full(len(members), np.nan),
        )


def _clearness_of_days(mean: FloatArray) -> FloatArray:
    """The means of equal shares of a month's days, from the dullest to the clearest.

    The distribution is a power function between the bounds that Bendt et al. (1981) and Hollands & Huget (1983) found.
    """
    mean = mean[:, None]
    low, high = np.minimum(_DULLEST, mean / 2), np.maximum(0.62 + 0.24 * mean, mean + 0.01)
    power = (high - low) / np.maximum(mean - low, 1e-6)
    return low + (high - low) * np.diff(np.linspace(0, 1, _SKIES + 1) ** power) * _SKIES / power
