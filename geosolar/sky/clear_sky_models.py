"""The eight clear-sky models that Natsis, Bais & Meleti compare."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from geosolar.arrays import FloatArray
from geosolar.errors import InputError

ClearModel = Literal[
    "daneshyar-paltridge-proctor",
    "kasten-czeplak",
    "haurwitz",
    "berger-duffie",
    "adnot-bourges-campana-gicquel",
    "robledo-soler",
    "kasten",
    "ineichen-perez",
]
WITH_TURBIDITY = ("kasten", "ineichen-perez")
_YEAR_S = 365.2425 * 86400


@dataclass(frozen=True)
class _Sky:
    mu: FloatArray
    normal_wm2: FloatArray
    elevation_m: float
    turbidity: FloatArray

    @property
    def height_deg(self) -> FloatArray:
        return np.degrees(np.arcsin(self.mu))

    @property
    def path(self) -> FloatArray:
        """Air mass times the thickness of the air and its haze above the site."""
        air, haze = np.exp(-self.elevation_m / 8000), np.exp(-self.elevation_m / 1250)
        return (air + haze * (self.turbidity - 1)) / self.mu


def _daneshyar_paltridge_proctor(sky: _Sky) -> FloatArray:
    height = sky.height_deg
    return 950.2 * (1 - np.exp(-0.075 * height)) * sky.mu + 14.29 + 21.04 * np.radians(height)


def _ineichen_perez(sky: _Sky) -> FloatArray:
    scale, extinction = 0.868 + 5.09e-5 * sky.elevation_m, 0.0387 + 3.92e-5 * sky.elevation_m
    # The last factor grows without bound at the horizon, so it keeps the value that it has at 5°.
    air_mass = 1 / np.maximum(sky.mu, np.sin(np.radians(5)))
    return scale * sky.normal_wm2 * sky.mu * np.exp(0.01 * air_mass**1.8 - extinction * sky.path)


CLEAR_MODELS: dict[ClearModel, Callable[[_Sky], FloatArray]] = {
    "daneshyar-paltridge-proctor": _daneshyar_paltridge_proctor,
    "kasten-czeplak": lambda sky: 910 * sky.mu - 30,
    "haurwitz": lambda sky: 1098 * sky.mu * np.exp(-0.057 / sky.mu),
    "berger-duffie": lambda sky: 0.70 * sky.normal_wm2 * sky.mu,
    "adnot-bourges-campana-gicquel": lambda sky: 951.39 * sky.mu**1.15,
    "robledo-soler": lambda sky: 1159.24 * sky.mu**1.179 * np.exp(-0.0019 * sky.height_deg),
    "kasten": lambda sky: 0.84 * sky.normal_wm2 * sky.mu * np.exp(-0.027 * sky.path),
    "ineichen-perez": _ineichen_perez,
}


def clear_sky_ghi(
    model: ClearModel, cos_zenith: ArrayLike, normal_wm2: ArrayLike, *, elevation: float = 0, turbidity: ArrayLike = 3
) -> FloatArray:
    """Global horizontal irradiance under a clear sky, by one of the eight models in Natsis, Bais & Meleti.

    Args:
        model: The model, named after its authors.
        cos_zenith: Cosine of the solar zenith angle, as `sun_at` gives it.
        normal_wm2: Irradiance above the atmosphere, normal to the beam, in W/m².
        elevation: The site's elevation in m. Only "kasten" and "ineichen-perez" use it.
        turbidity: Linke's turbidity factor, for the same two models.

    Returns:
        GHI in W/m², not tuned to a site; 0 with the sun down.

    Raises:
        InputError: If there is no such model.

    Examples:
        >>> clear_sky_ghi("kasten-czeplak", [0.5, -0.1], 1361).tolist()
        [425.0, 0.0]
    """
    if model not in CLEAR_MODELS:
        raise InputError(f'There is no clear-sky model "{model}". Choose from {", ".join(CLEAR_MODELS)}.')
    mu, normal, linke = (np.asarray(x, dtype=float) for x in (cos_zenith, normal_wm2, turbidity))
    ghi = CLEAR_MODELS[model](_Sky(mu.clip(1e-3, 1), normal, elevation, linke))
    return np.where(mu <= 0, 0, ghi.clip(min=0))


def turbidity_at(seconds: FloatArray, monthly: tuple[float, ...]) -> FloatArray:
    """Twelve monthly values, interpolated between the middles of the months."""
    years = seconds / _YEAR_S
    month = (years - np.floor(years)) * 12
    return np.interp(month, np.arange(-0.5, 13), [monthly[-1], *monthly, monthly[0]])
