"""The parts of a map, drawn on axes whose coordinates are those of the frame's page."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.image import AxesImage
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.transforms import IdentityTransform
from PIL import Image

from geosolar.arrays import FloatArray
from geosolar.export.colour_scales import Scale
from geosolar.export.figures.style import INK, PRINT_DPI, literal, printable
from geosolar.export.maps.base_map import BORDER, COAST, LAND, WATER, page_base, shows_borders
from geosolar.export.maps.contours import contours_on
from geosolar.export.maps.frame import MapFrame
from geosolar.export.maps.graticule import Graticule
from geosolar.export.maps.labels import LabelRoom
from geosolar.export.maps.marks import MOST_BESIDE_CONTOUR_LABELS, MOST_LABELLED_STATIONS, mark_share, short_name
from geosolar.export.maps.pictures import on_page, relief, shaded
from geosolar.export.styled_bands import StyledBand
from geosolar.geo.region import position_text

SMOOTH_SHADES = 240
_LEAST_WITH_RIM = 2.0


class _Pixels(AxesImage):
    """Colours that fill the axes. Pillow fits them to the page in a twentieth of matplotlib's time."""

    def make_image(self, renderer: Any, magnification: float = 1.0, unsampled: bool = False) -> Any:
        if unsampled or magnification != 1:
            return super().make_image(renderer, magnification, unsampled)
        left, bottom, right, top = map(round, self.get_window_extent(renderer).extents)
        size = max(right - left, 1), max(abs(top - bottom), 1)
        fitted = Image.fromarray(np.asarray(self.get_array())).resize(size, Image.Resampling.NEAREST)
        return np.array(np.asarray(fitted)[::-1]), left, min(bottom, top), IdentityTransform()


class MapDrawing:
    """Draw in the order of importance: what comes first gets the first choice of room for its labels.

    A `small` map is one of several that share a scale. It has no steps of colour, and thinner lines.
    """

    def __init__(self, axes: Axes, frame: MapFrame, per_inch: float, small: bool = False) -> None:
        """`per_inch` is the number of page units to an inch."""
        self._axes, self._frame, self._small = axes, frame, small
        self._room = LabelRoom(frame.size, per_inch / 72)
        for inset in frame.insets:
            self._room.take(np.add(inset.corner, np.divide(inset.size, 2)), np.divide(inset.size, 2))
        axes.set(xlim=(0, frame.size[0]), ylim=(frame.size[1], 0), xticks=[], yticks=[])
        axes.set_autoscale_on(False)
        for spine in axes.spines.values():
            spine.set(linewidth=0.4 if small else 0.6, color=INK, zorder=8)
        self._outline = PathPatch(_shape(frame.rings), fill=False, transform=axes.transData)

    def base_map(self) -> None:
        """Sea and land beneath the layer; lakes, shores and borders over it."""
        base, weight = page_base(self._frame, 1.0 if self._small else 0.25), 0.5 if self._small else 1.0
        beneath = (base.earth, WATER, -3), (base.land, LAND, -2), (base.mapped_lakes, WATER, -1)
        for rings, colour, height in (*beneath, (base.lakes, WATER, 3.2)):
            self._axes.add_artist(PathPatch(_shape(rings), facecolor=colour, linewidth=0, zorder=height))
        self._lines([*base.land, *base.lakes, *base.mapped_lakes], COAST, 0.3 * weight, 3.5)
        if shows_borders(self._frame):
            # The pale casing tells a border from a contour.
            self._lines(base.borders, "white", 1.5 * weight, 3.35, alpha=0.45)
            self._lines(base.borders, BORDER, 0.45 * weight, 3.4, alpha=0.75)
        if not self._frame.atlas.mask:
            self._lines(self._frame.rings, INK, 0.5 * weight, 4)

    def surface(self, band: StyledBand, scale: Scale) -> None:
        """The layer within the outline, in the scale's steps, with the relief."""
        shades, per_unit = SMOOTH_SHADES if self._small else scale.steps, PRINT_DPI / 72 / self._room.per_point
        colours = np.column_stack([scale.colours((np.arange(shades) + 0.5) / shades), np.full(shades, 255)])
        # A flat map whose value is a bound between two colours would flicker between them.
        shares = (band.picture(self._small) + 1e-3 * scale.step * band.flat - scale.low) / (scale.high - scale.low)
        steps = np.nan_to_num(on_page(self._frame, shares * shades, per_unit).clip(0, shades - 1), nan=shades)
        pixels = np.vstack([colours, [255, 255, 255, 0]]).astype(np.uint8).take(steps.astype(np.uint8), axis=0)
        if not self._small and (shade := relief(self._frame, per_unit)) is not None:
            pixels = shaded(pixels, shade)
        width, height = self._frame.size
        image = _Pixels(self._axes, extent=(0, width, height, 0), origin="upper", interpolation="none")
        image.set_data(pixels)
        self._axes.add_image(image).set_clip_path(self._outline)

    def graticule(self, graticule: Graticule, labelled: Sequence[str] = ("bottom", "left", "inside")) -> None:
        self._lines(graticule.lines, "#808080", 0.3, 3.3, alpha=0.45)
        ticks = {side: [tick for tick in graticule.ticks if tick.side == side] for side in labelled}
        self._axes.set_xticks([tick.x for tick in ticks.get("bottom", ())], [t.text for t in ticks.get("bottom", ())])
        self._axes.set_yticks([tick.y for tick in ticks.get("left", ())], [t.text for t in ticks.get("left", ())])
        self._axes.tick_params(labelsize=8, length=2.5, width=0.6, pad=2, colors=INK)
        for tick in ticks.get("inside", ()):
            centre, half = np.array([tick.x, tick.y]), self._room.half_size(tick.text, 7)
            if self._room.claim(centre, half):
                self._text(centre, tick.text, 7, color="#555555")

    def station_marks(self, stations: pd.DataFrame, styles: Mapping[bool, dict[str, Any]]) -> None:
        for used in (False, True):
            x, y = stations.loc[stations["used"] == used, ["x", "y"]].to_numpy().T
            self._axes.plot(x, y, zorder=6, **styles[used])
            if len(stations) <= MOST_LABELLED_STATIONS:
                half = 0.55 * styles[used]["markersize"] * self._room.per_point
                self._room.take(np.column_stack([x, y]), np.full(2, half))

    def station_labels(self, stations: pd.DataFrame, scale: Scale) -> None:
        """The name and the station's own value; where the two find no room, the value."""
        points = 8 if len(stations) <= 25 else 6.5
        decimals = _decimals(stations["value"].dropna().to_numpy(), scale.decimals)
        for label, value, x, y in stations[["label", "value", "x", "y"]].itertuples(index=False):
            name = short_name(printable(label))
            number = [] if np.isnan(value) else [scale.text(value, decimals - scale.decimals)]
            texts = ["\n".join(lines) for lines in ([name, *number], [*textwrap.wrap(name, 13), *number], number)]
            if found := self._room.beside(np.array([x, y]), texts, points):
                self._text(found.centre, found.text, points, multialignment=("center", "left", "right")[found.side])

    def contours(self, contours: Sequence[tuple[float, FloatArray]], scale: Scale, points: float = 7) -> None:
        lines = contours_on(self._frame, contours)
        width = 0.4 if len(lines) < 100 and not self._small else 0.25
        self._lines([line for _, line in lines], INK, width, 3, alpha=0.55).set_clip_path(self._outline)
        if len(self._frame.stations) > MOST_BESIDE_CONTOUR_LABELS:
            return
        for label in self._room.along([(scale.text(level), line) for level, line in lines], points):
            self._text(label.centre, label.text, points, rotation=label.slant, rotation_mode="anchor", style="italic")

    def scale_bar(self, top: float, right: float) -> None:
        """Beneath the frame, where it hides nothing; `top` and `right` are in page units."""
        bar, point = self._frame.scale_bar, self._room.per_point
        for part, colour in enumerate((INK, "white")):
            corner = (right - bar.length * (1 - part / 2), top)
            box = Rectangle(corner, bar.length / 2, 3.5 * point, facecolor=colour, edgecolor=INK, lw=0.6, clip_on=False)
            self._axes.add_artist(box)
        label = f"{bar.label} {bar.remark}".strip()
        self._axes.text(right - bar.length - 4 * point, top + 2 * point, label, size=8, ha="right", va="center")

    def inset_legend(self) -> None:
        """Where the inset lies, and its own scale bar."""
        (width, height), bar, point = self._frame.size, self._frame.scale_bar, self._room.per_point
        right, level = width - 4 * point, height - 4 * point
        self._lines([np.array([[right - bar.length, level], [right, level]])], INK, 1.2, 7)
        place = position_text(*self._frame.subject.centre)
        for text, corner, side in ((place, (2 * point, 2 * point), 1), (bar.label, (right + point, level), -1)):
            half = self._room.half_size(text, 6.5)
            self._room.take(corner + side * half, half)
            self._text(corner + side * half, text, 6.5)

    def _lines(self, lines: Sequence[FloatArray], colour: str, width: float, height: float, alpha: float = 1) -> Artist:
        style: dict[str, Any] = {"edgecolor": colour, "linewidth": width, "joinstyle": "round", "alpha": alpha}
        return self._axes.add_artist(PathPatch(_shape(lines), fill=False, zorder=height, **style))

    def _text(self, centre: FloatArray, text: str, points: float, color: str = INK, **style: Any) -> None:
        halo = [withStroke(linewidth=points / 4.5, foreground="white", alpha=0.85)]
        place: dict[str, Any] = {"ha": "center", "va": "center", "zorder": 7, "linespacing": 1.1}
        self._axes.text(
            centre[0], centre[1], literal(text), size=points, color=color, path_effects=halo, **place | style
        )


def mark_styles(stations: int, points: float = 5.5) -> dict[bool, dict[str, Any]]:
    """For the stations that a map rests on, True, and for the others. In a crowd they shrink, and lose their rims."""
    size = points * mark_share(stations)
    dot = {"marker": "o", "linestyle": "none", "markersize": size, "markeredgewidth": size / 8}
    speck = {} if size > _LEAST_WITH_RIM else {"markeredgewidth": 0, "alpha": 0.8}
    return {
        True: dot | {"markerfacecolor": INK, "markeredgecolor": "white"} | speck,
        False: dot | {"markerfacecolor": "white", "markeredgecolor": INK},
    }


def _shape(lines: Sequence[FloatArray]) -> Path:
    corners = np.vstack([np.empty((0, 2)), *lines])
    codes = np.full(len(corners), Path.LINETO)
    codes[np.cumsum([0, *map(len, lines)])[:-1]] = Path.MOVETO
    return Path(corners, codes)


def _decimals(values: FloatArray, of_scale: int) -> int:
    """As many as the values were given with, if that is few; else enough to tell them apart on this scale."""
    most = of_scale + 1 if of_scale < 3 and np.abs(values).max(initial=0) < 100 else of_scale
    return next((few for few in range(most) if np.allclose(values, values.round(few), rtol=1e-9, atol=0)), most)
