"""The maps of `terrain`, in the DEM's own coordinates."""

import textwrap
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from pyproj import CRS

from geosolar.export.colour_scales import Scale, round_above
from geosolar.export.figures.style import INK, MUTED, literal, new_figure, save_figure
from geosolar.export.geotiff import read_reduced
from geosolar.export.terrain_bands import TITLES, TerrainBand
from geosolar.geo.grid import Grid
from geosolar.terrain.ground import cell_metres, metric

_SIDE_IN, _CELLS_ACROSS = 5.6, 1600
_BLANK = "#d9d9d9"
_DRAWN = ("radiation", "radiation_se", "sun_hours", "sky_view")
_HALO = [withStroke(linewidth=2.5, foreground="white")]


def write_terrain_figures(
    folder: Path, grid: Grid, rasters: Sequence[Sequence[TerrainBand]], caption: str, formats: Sequence[str]
) -> None:
    name = CRS(grid.crs).name
    for bands in (bands for bands in rasters if bands[0].path.stem in _DRAWN):
        stem, months = bands[0].path.stem, [band for band in bands if band.number > 1]
        small_print = f"{caption} {name}." if stem.startswith("radiation") else f"From the DEM alone. {name}."
        if bands[0].number == 1:
            save_figure(_map_figure(bands[0], grid, small_print), folder / stem, formats)
        if months and stem == "radiation":
            save_figure(_months_figure(months, grid, small_print), folder / f"{stem}_months", formats)


def _map_figure(band: TerrainBand, grid: Grid, small_print: str) -> Figure:
    width, height = _SIDE_IN * _shape(grid)
    figure = _sheet(max(width, 4) + 1.7, height + 0.9, band.title, small_print)
    axes = figure.subplots()
    _paint(axes, band, grid, band.scale, _CELLS_ACROSS)
    unit = "°" if grid.in_degrees else "km" if abs(grid.metre - 1) < 1e-6 else "1,000 ft"
    for axis, name in zip(
        (axes.xaxis, axes.yaxis), ("Longitude", "Latitude") if unit == "°" else ("Easting", "Northing"), strict=True
    ):
        axis.set_major_formatter(lambda value, _: f"{value / (1 if unit == '°' else 1000):.9g}".replace("-", "−"))
        axis.set_label_text(f"{name} ({unit})", size=9)
    axes.locator_params(nbins=6)
    axes.tick_params(labelsize=8, length=2.5, width=0.6)
    _scale_and_north(axes, grid)
    _colour_bar(figure, [axes], band.scale, band.unit or "Share of an even sky's light that reaches the slope")
    return figure


def _months_figure(bands: Sequence[TerrainBand], grid: Grid, small_print: str) -> Figure:
    width, height = _shape(grid)
    columns = min(3 if width > 1.2 * height else 4, len(bands))
    rows = -(-len(bands) // columns)
    title = f"{TITLES[bands[0].path.stem]}, by month"
    tall = rows * (min(6.4 / columns * height / width, 3.2) + 0.27) + 0.45
    figure = _sheet(7.5, tall, title, f"Above each map, its mean. {small_print}")
    panels = figure.subplots(rows, columns, squeeze=False).ravel()
    low, high = min(band.scale.low for band in bands), max(band.scale.high for band in bands)
    scale = Scale.covering(low, high, bands[0].scale.ramp)
    for axes, band in zip(panels, bands, strict=False):
        _paint(axes, band, grid, scale, _CELLS_ACROSS // 3)
        axes.set(xticks=[], yticks=[])
        axes.set_title(band.period, loc="left", size=8.5, weight="bold", pad=3)
        axes.set_title(scale.text(band.mean), loc="right", size=8, color=MUTED, pad=3)
    for axes in panels[len(bands) :]:
        axes.set_axis_off()
    _scale_and_north(panels[0], grid)
    _colour_bar(figure, list(panels), scale, f"{bands[0].unit} a month")
    return figure


def _shape(grid: Grid) -> np.ndarray:
    """The width and the height on the ground, as shares of the longer; no less than a page can label."""
    metres = cell_metres(grid)[::-1] * (grid.width, grid.height)
    return (metres / metres.max()).clip(0.25)


def _sheet(width_in: float, height_in: float, title: str, small_print: str) -> Figure:
    lines = textwrap.wrap(small_print, int(width_in * 17))
    figure = new_figure(width_in, height_in + 0.15 * len(lines))
    figure.suptitle(title, x=0.015, ha="left", size=12, weight="bold", color=INK)
    figure.supxlabel(literal("\n".join(lines)), x=0.015, ha="left", size=7.5, color=MUTED)
    return figure


def _paint(axes: Axes, band: TerrainBand, grid: Grid, scale: Scale, cells_across: int) -> None:
    (west, south, east, north), (down, across) = grid.bounds, cell_metres(grid)
    axes.set_facecolor(_BLANK)
    axes.imshow(
        read_reduced(band.path, cells_across, band.number)[2],
        scale.ramp,
        Normalize(scale.low, scale.high),
        extent=(west, east, south, north),
        aspect=down / grid.cell_height / (across / grid.cell_width),
    )


def _colour_bar(figure: Figure, panels: Sequence[Axes], scale: Scale, label: str) -> None:
    ends = ("neither", "min", "max", "both")[scale.open_below + 2 * scale.open_above]
    colours = ScalarMappable(Normalize(scale.low, scale.high), scale.ramp)
    bar = figure.colorbar(colours, ax=panels, extend=ends, shrink=0.8, aspect=28, pad=0.02)
    bar.set_ticks(list(scale.levels), labels=[scale.text(level) for level in scale.levels], size=8)
    bar.set_label(label, size=9)


def _scale_and_north(axes: Axes, grid: Grid) -> None:
    """Both hold in the map's middle."""
    width_m = cell_metres(grid)[1] * grid.width
    length_m = round_above(width_m / 9)
    axes.plot([0.04, 0.04 + length_m / width_m], [0.04] * 2, color="white", linewidth=4, transform=axes.transAxes)
    axes.plot([0.04, 0.04 + length_m / width_m], [0.04] * 2, color=INK, linewidth=2, transform=axes.transAxes)
    label = f"{length_m / 1000:g} km" if length_m >= 1000 else f"{length_m:g} m"
    axes.annotate(label, (0.04, 0.04), (0, 4), "axes fraction", "offset points", size=8, color=INK, path_effects=_HALO)
    down, right = np.linalg.solve(metric(grid, (grid.height - 1) / 2, (grid.width - 1) / 2), [0, 1]) * cell_metres(grid)
    north = axes.annotate("↑\nN", (1, 1), (-12, -15), "axes fraction", "offset points", ha="center", va="center")
    north.set(size=9, weight="bold", rotation=np.degrees(np.arctan2(-right, -down)), color=INK, path_effects=_HALO)
