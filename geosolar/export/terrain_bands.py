"""The rasters of `terrain`: their names and units, and each band with the colour scale that shows it."""

import calendar
from dataclasses import dataclass
from pathlib import Path

import rasterio

from geosolar.export.colour_scales import Scale
from geosolar.models.normals import MONTHS

TITLES = {
    "radiation": "Global radiation on the slope",
    "direct": "Direct radiation on the slope",
    "diffuse": "Diffuse and reflected radiation on the slope",
    "radiation_se": "Standard error of the global radiation",
    "sun_hours": "Possible hours of direct sun",
    "sky_view": "Sky view factor",
}
_RAMPS = {"radiation_se": "magma_r", "sun_hours": "cividis", "sky_view": "viridis"}
_DEVIATIONS = 3


def band_names(name: str, of_day: bool) -> tuple[list[str], str]:
    """A raster's bands, and their unit."""
    if name == "sky_view":
        return [name], "1"
    suffix, unit = ("", "h") if name == "sun_hours" else ("_mj", "MJ/m²") if of_day else ("_kwh", "kWh/m²")
    stem, end = name.removesuffix("_se") + suffix, "_se" * name.endswith("_se")
    periods = [""] if of_day else ["_year", *(f"_{each}" for each in MONTHS)]
    return [f"{stem}{period}{end}" for period in periods], unit


@dataclass(frozen=True)
class TerrainBand:
    """`period` is "year", a month's name or a date; it is empty for the sky view. So is `unit`."""

    path: Path
    number: int
    period: str
    unit: str
    scale: Scale
    mean: float

    @property
    def title(self) -> str:
        return ", ".join(filter(None, (TITLES[self.path.stem], self.period)))


def terrain_bands(path: Path, date: str | None) -> list[TerrainBand]:
    """Those that have a value."""
    periods = [""] if path.stem == "sky_view" else [date] if date else ["year", *calendar.month_name[1:]]
    with rasterio.open(path) as raster:
        tags, unit = [raster.tags(number) for number in raster.indexes], raster.units[0]
    bands = []
    for number, (period, known) in enumerate(zip(periods, tags, strict=True), start=1):
        if "STATISTICS_MEAN" in known:
            least, most, mean = (float(known[f"STATISTICS_{name}"]) for name in ("MINIMUM", "MAXIMUM", "MEAN"))
            # A few cliffs must not take half of the colours.
            spread = _DEVIATIONS * float(known["STATISTICS_STDDEV"])
            low, high = max(least, mean - spread), min(most, mean + spread)
            scale = Scale.covering(low, high, _RAMPS.get(path.stem, "inferno"), 0.05 * abs(mean)).opened_to(least, most)
            bands.append(TerrainBand(path, number, period, "" if unit == "1" else unit, scale, mean))
    return bands
