"""The power of a fixed array of crystalline silicon, by NREL's PVWatts model (Dobos 2014) as pvlib has it."""

from dataclasses import dataclass

import numpy as np

from geosolar.arrays import FloatArray, IntArray
from geosolar.sun.course import Course

USUAL_LOSSES_PERCENT = 14.0
MODEL_ERROR = 0.03
"""The standard error of a yield, as a share of it, if the light on the panel is known. It is an assumption."""

_PER_KELVIN = -0.0037
_INVERTER_EFFICIENCY, _DC_TO_AC = 0.96, 1.2
_WARMEST_HOUR = 15
_USUAL_HALF_RANGE_C = 5.0


@dataclass(frozen=True)
class Panels:
    """`losses_percent` are those before the inverter: dirt, wiring, mismatch and the like."""

    peak_kw: float
    losses_percent: float

    def power_kw(
        self,
        course: Course,
        light_wm2: tuple[FloatArray, FloatArray, FloatArray],
        facing: FloatArray,
        tilt_deg: FloatArray,
        air: FloatArray,
    ) -> FloatArray:
        """AC, by day and step. `light_wm2` comes from the sun, the sky and the ground; `air` is as in `Days`."""
        from pvlib import iam, inverter, pvsystem, temperature

        (sun, sky, ground), (mean_c, half_range_c, wind_ms) = light_wm2, air[..., None]
        through_glass = iam.martin_ruiz_diffuse(tilt_deg[:, None])
        # A dictionary in newer versions of pvlib.
        of_sky, of_ground = through_glass.values() if isinstance(through_glass, dict) else through_glass
        absorbed = sun * iam.martin_ruiz(np.degrees(np.arccos(facing))) + sky * of_sky + ground * of_ground
        air_c = mean_c + half_range_c * np.cos((course.hour - _WARMEST_HOUR) * np.pi / 12)
        cell_c = temperature.faiman(sun + sky + ground, air_c, wind_ms)
        direct_kw = pvsystem.pvwatts_dc(absorbed, cell_c, self.peak_kw, _PER_KELVIN) * (1 - self.losses_percent / 100)
        return inverter.pvwatts(direct_kw, self.peak_kw / _DC_TO_AC / _INVERTER_EFFICIENCY, _INVERTER_EFFICIENCY)


def assumed_air_c(lat: FloatArray, day_of_year: IntArray, elevation_m: FloatArray) -> FloatArray:
    """Two rows: a rough mean temperature for the latitude, season and height, and half the daily range."""
    from_tropics = np.maximum(np.abs(lat) - 20, 0)
    season = np.cos(2 * np.pi * (day_of_year - 200) / 365) * np.clip(lat / 4, -10, 10)
    mean = 27 - 0.55 * from_tropics + season - 0.004 * np.nan_to_num(elevation_m)
    return np.array([mean, np.full(mean.shape, _USUAL_HALF_RANGE_C)])
