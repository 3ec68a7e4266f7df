"""Where a ready model knows the climate, and how much less sure it is elsewhere."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from geosolar.arrays import BoolArray, FloatArray
from geosolar.geo.places import Places, nearest
from geosolar.models.weather import Weather, numbered

_FOREIGN_KM, _FOREIGN_M = 1000, 500
_WIDENING_KM, _WIDENING_M = (300, 800), (0, 1000)
# By latitude. The middle is what distant countries showed when left out; no station has tested the rest.
_LATITUDES, _LASTING_SHARES = (23.5, 33, 66, 75), (1, 0.5, 0.5, 1)
_OF_SNOW = 0.5


@dataclass(frozen=True, eq=False)
class Familiar:
    """The places, in degrees, of the pyranometers that a model has learnt from, and the height of the highest.

    The last `own` of them are those of a network that started from the ready model.
    """

    lon: FloatArray
    lat: FloatArray
    highest_m: float
    own: int = 0

    def including(self, lon: FloatArray, lat: FloatArray, elevation: FloatArray) -> Self:
        highest = float(np.nanmax([self.highest_m, *elevation]))
        return type(self)(np.r_[self.lon, lon], np.r_[self.lat, lat], highest, self.own + len(lon))

    def is_foreign(self, places: Places) -> BoolArray:
        km, metres = self._beyond(places)
        return (km > _FOREIGN_KM) | (metres > _FOREIGN_M)

    def lasting_error(self, places: Places) -> FloatArray:
        """The bias to expect of another climate, as a share of the model's usual RMSE."""
        km, metres = self._beyond(places)
        far = np.interp(km, _WIDENING_KM, (0, 1)) * np.interp(places.lat, _LATITUDES, _LASTING_SHARES)
        return np.maximum(far, np.interp(metres, _WIDENING_M, (0, 1)))

    def untested_error(self, places: Places) -> FloatArray:
        """The part of the `lasting_error` that goes beyond what the countries left out have shown."""
        return np.sqrt(np.maximum(self.lasting_error(places) ** 2 - min(_LASTING_SHARES) ** 2, 0))

    def tempered(self, weather: Weather) -> Weather:
        """Far away, without Europe's brightening, and without what snow adds to the gain by height in the Alps."""
        sites, site = numbered(weather.site)
        home = Places.at(self.lon, self.lat)[: len(self.lon) - self.own]
        far = np.interp(nearest(home, weather.sites[sites])[1], (_FOREIGN_KM, 2 * _FOREIGN_KM), (0, 1))
        if not far.any():
            return weather
        share, epoch, height = far.astype(np.float32)[site], weather.factors["epoch"], weather.factors["height"]
        changed = {"epoch": epoch * (1 - share), "height": height - _OF_SNOW * share * (height + 0.5)}
        return replace(weather, factors=weather.factors | changed)

    def _beyond(self, places: Places) -> tuple[FloatArray, FloatArray]:
        """Each place's distance from the nearest, and its height above the highest."""
        return nearest(Places.at(self.lon, self.lat), places)[1], np.nan_to_num(places.elevation - self.highest_m)
