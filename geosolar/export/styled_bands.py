"""The bands of an atlas's rasters, each with the colour scale and the contours that show it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import rasterio

from geosolar.arrays import FloatArray
from geosolar.atlas.atlas import FittedAtlas
from geosolar.atlas.layers import Layer, normal_fields
from geosolar.export.colour_scales import Scale, significant
from geosolar.export.geotiff import read_reduced
from geosolar.runtime.cores import on_all_cores

CELLS_ACROSS = 1000
_RAMPS = {"normals": "inferno", "sky": "cividis"}
_CONTOUR_CELLS_ACROSS = 350
_SPILL = 3
_MOST_ZOOM = 3
_FINEST_STEP = 0.5  # of the least standard error
_TAIL, _LONGEST_TAIL = 0.005, 0.25  # shares of the cells, and of the range of the others
_LEAST_CONTOUR_POINTS = 10


@dataclass(frozen=True, eq=False)
class StyledBand:
    """`number` 1 is the layer's value and 2 its standard error. `least` and `most` are those of all its cells.

    `zoom` is how many times the raster is larger than the part that a map shows.
    """

    layer: Layer
    path: Path
    number: int
    least: float
    most: float
    scale: Scale
    error: "StyledBand | None" = None
    zoom: float = 1.0

    @property
    def name(self) -> str:
        return self.layer.name + ("_se" if self.number == 2 else "")

    @property
    def title(self) -> str:
        return self.layer.title + (", standard error" if self.number == 2 else "")

    @property
    def unit(self) -> str:
        """Empty for a plain number."""
        return "" if self.layer.unit == "1" else self.layer.unit

    @property
    def flat(self) -> bool:
        """Whether the cells differ by no more than rounding."""
        return self.most - self.least <= 1e-6 * max(abs(self.least), abs(self.most))

    @property
    def span_text(self) -> str:
        """Such as "0.18 to 0.24", or one number where both ends read the same."""
        more = 3 - self.scale.decimals if self.layer.group in ("sunshine", "cloud") else 0
        ends = (significant(end) if self.number == 2 else self.scale.text(end, more) for end in (self.least, self.most))
        return " to ".join(dict.fromkeys(ends))

    def picture(self, small: bool = False) -> FloatArray:
        """The cells, coarse enough to draw. They spill over the outline, so that it can make the map's edge."""
        values = (self._coarse if small else self._reduced(CELLS_ACROSS))[2].copy()
        for axis in (0, 1) * _SPILL:
            rows = np.moveaxis(values, axis, 0)
            for target, source in ((rows[1:], rows[:-1]), (rows[:-1], rows[1:])):
                np.copyto(target, source, where=np.isnan(target))
        return values

    @cached_property
    def _coarse(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        return self._reduced(_CONTOUR_CELLS_ACROSS)

    def _reduced(self, cells_across: int) -> tuple[FloatArray, FloatArray, FloatArray]:
        return read_reduced(self.path, round(cells_across * min(self.zoom, _MOST_ZOOM)), self.number)

    @cached_property
    def contours(self) -> list[tuple[float, FloatArray]]:
        """The level, and the points in the grid's CRS, of each contour line."""
        return self.contours_at(self.scale.levels)

    def contours_at(self, levels: FloatArray) -> list[tuple[float, FloatArray]]:
        from contourpy import contour_generator

        margin = 1e-3 * self.scale.step
        levels = levels[(levels > self.least + margin) & (levels < self.most - margin)]
        if not len(levels):
            return []
        x, y, values = self._coarse
        if min(values.shape) < 2:
            return []
        # Rings round a cell or two, which rough ground gives by the thousand, would only hide the map.
        least = _LEAST_CONTOUR_POINTS if max(values.shape) > 100 else 2
        lines = contour_generator(x, y, np.ma.masked_invalid(values), line_type="Separate")
        found = ((float(level), np.asarray(line)) for level in levels for line in lines.lines(level))
        return [(level, line) for level, line in found if len(line) >= least]


def bands_of(atlas: FittedAtlas, zoom: float = 1.0) -> list[StyledBand]:
    """The band of each layer's value. Its `error` is None where the standard error is unknown."""
    return list(on_all_cores(lambda layer: _styled(atlas, layer, zoom), atlas.layers))


def leading_first(bands: Sequence[StyledBand]) -> list[StyledBand]:
    """Radiation is what people come for."""
    return sorted(bands, key=lambda band: band.layer.surface != "normal_radiation")


def monthly_radiation(bands: Sequence[StyledBand]) -> list[StyledBand]:
    return [band for band in bands if band.layer.month and band.layer.surface == "normal_radiation"]


def layer_at_stations(atlas: FittedAtlas, layer: Layer, values: FloatArray) -> FloatArray:
    """The layer at its surface's stations, if the surface's columns had these `values` there."""
    surface = atlas.surfaces[layer.surface]
    if layer.group != "normals":
        return values[surface.columns.index(layer.name)]
    places = surface.problem.stations
    return next(
        normal_fields([layer], surface, values.clip(0, 1), np.zeros(len(places)), places, atlas.astronomy)
    ).value


def _styled(atlas: FittedAtlas, layer: Layer, zoom: float) -> StyledBand:
    path = atlas.folder / layer.file
    with rasterio.open(path) as raster:
        (least, most, _), (least_error, most_error, usual_error) = (_statistics(raster.tags(band)) for band in (1, 2))
    error = None
    if np.isfinite(usual_error):
        error_scale = Scale.covering(least_error, most_error, "magma_r", 0.2 * most_error)
        error = StyledBand(layer, path, 2, least_error, most_error, error_scale, zoom=zoom)
    # Differences far within the standard error must not get the whole ramp, as if they were a pattern.
    least_span = 2 * usual_error if error else 0.0
    if max(least_span, most - least) <= 1e-6 * abs(most):
        least_span = 0.1 * abs(most)
    low, high = _bulk(path, least, most) if atlas.mask else (least, most)
    # Nor must they get rings of contours, which would draw a bull's-eye round every station.
    least_step = min(_FINEST_STEP * least_error, (high - low) / 7) if error else 0.0
    scale = Scale.covering(low, high, _RAMPS.get(layer.group, "viridis"), least_span, least_step)
    return StyledBand(layer, path, 1, least, most, scale.opened_to(least, most), error, zoom)


def _bulk(path: Path, least: float, most: float) -> tuple[float, float]:
    """The range to colour. A few cells on a remote island must not take a large part of the ramp from all others."""
    low, high = np.nanquantile(read_reduced(path, _CONTOUR_CELLS_ACROSS)[2], [_TAIL, 1 - _TAIL])
    spare = _LONGEST_TAIL * (high - low)
    return float(low if low - least > spare > 0 else least), float(high if most - high > spare > 0 else most)


def _statistics(tags: dict[str, str]) -> list[float]:
    return [float(tags.get(f"STATISTICS_{name}", "nan")) for name in ("MINIMUM", "MAXIMUM", "MEAN")]
