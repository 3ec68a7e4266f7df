"""The report's map: a picture with contours for each layer, over one frame. Lengths are in page units."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from PIL import Image

from geosolar.arrays import FloatArray
from geosolar.export.maps.base_map import BORDER, COAST, LAND, WATER, page_base, shows_borders
from geosolar.export.maps.captions import beyond_frames, caption, legend_title, remarks, years_shown
from geosolar.export.maps.contours import contours_on
from geosolar.export.maps.frame import MapFrame
from geosolar.export.maps.graticule import Graticule
from geosolar.export.maps.labels import Label, LabelRoom
from geosolar.export.maps.marks import (
    MOST_BESIDE_CONTOUR_LABELS,
    MOST_LABELLED_STATIONS,
    mark_count,
    mark_share,
    marked_stations,
    short_name,
)
from geosolar.export.maps.pictures import on_page, relief
from geosolar.export.report.page import data_address
from geosolar.export.report.svg_paths import dot_path, line_path
from geosolar.export.styled_bands import StyledBand, leading_first, monthly_radiation
from geosolar.geo.region import position_text

# The box in pixels that the map fills on each kind of screen. Text keeps its size, so each has labels of its own.
_SCREENS = {"wide": (700, 680), "narrow": (340, 680)}
_STATION_PIXELS, _SMALL_PIXELS = 12, 10.5
_MOST_PICTURE_BYTES, _MOST_CONTOUR_BYTES = 90_000, 25_000
_DETAIL, _RELIEF_PIXELS = 0.4, 0.9  # in page units; for each page unit


@dataclass(frozen=True, eq=False)
class Screen:
    """The labels that all layers share, and the `room` that they leave."""

    name: str
    room: LabelRoom
    stations: list[Label]
    degrees: list[Label]

    def font(self, small: bool = False) -> float:
        return round((_SMALL_PIXELS if small else _STATION_PIXELS) * self.room.per_point, 1)


@dataclass(frozen=True, eq=False)
class Panel:
    """The main map or an inset: what all its layers share, as SVG paths. `relief` is a picture in greys."""

    frame: MapFrame
    outline: str
    base: dict[str, str]
    relief: str | None
    place: str


@dataclass(frozen=True, eq=False)
class View:
    """One band of one layer, with a picture and contours for each panel.

    `marks` points into the map's sets of station marks.
    """

    key: str
    band: StyledBand
    pictures: list[str]
    contours: list[str]
    labels: dict[str, list[Label]]
    marks: int
    colours: list[str]
    ticks: list[str]
    legend: str
    caption: str


@dataclass(frozen=True)
class Marks:
    """The stations that a map rests on and the others, as paths on the main page; and their size in pixels."""

    used: str
    unused: str
    size: float


class ReportMap:
    def __init__(self, frame: MapFrame, graticule: Graticule, bands: Sequence[StyledBand]) -> None:
        self.frame, self.graticule = frame, line_path(graticule.lines)
        self.panels = [_panel(each) for each in frame.panels]
        self.remarks, self.colours = remarks(frame), {"water": WATER, "land": LAND, "coast": COAST, "border": BORDER}
        self.borders = shows_borders(frame)
        self.screens = [_screen(name, frame, graticule) for name in _SCREENS]
        self.widest_px = round(frame.size[0] / self.screens[0].room.per_point)
        self.marks: list[Marks] = []
        self.yearly = [band for band in leading_first(bands) if not band.layer.month]
        self.monthly = monthly_radiation(bands)
        self.views = [self._view(f"{index}", band) for index, band in enumerate((*self.yearly, *self.monthly))]
        self.views += [
            self._view(f"{index}-se", band.error, band) for index, band in enumerate(self.yearly) if band.error
        ]

    def _view(self, key: str, band: StyledBand, of_value: StyledBand | None = None) -> View:
        scale, contours = band.scale, [contours_on(each, band.contours) for each in self.frame.panels]
        paths = [line_path(_simplified(line) for _, line in own) for own in contours]
        # Over rough ground the contours would weigh more than the picture, and hide it.
        if sum(map(len, paths)) > _MOST_CONTOUR_BYTES:
            contours, paths = [[]], [""] * len(paths)
        few = len(self.frame.stations) <= MOST_BESIDE_CONTOUR_LABELS
        lines = [(scale.text(level), line) for level, line in contours[0] if few]
        labels = {each.name: list(copy.copy(each.room).along(lines, _SMALL_PIXELS)) for each in self.screens}
        colours = scale.colours((np.arange(scale.steps) + 0.5) / scale.steps)
        years, texts = years_shown(self.frame.atlas, band), scale.level_texts()
        every = -(-len(texts) * (max(map(len, texts)) + 1) // 42)
        shares = (band.picture(small=bool(band.layer.month)) - scale.low) / scale.step + 1e-3 * band.flat
        most_bytes = _MOST_PICTURE_BYTES // (2 if band.layer.month else 1)
        return View(
            key,
            band,
            [_picture(shares, colours, each, most_bytes) for each in self.frame.panels],
            paths,
            labels,
            self._marks_of(band),
            [f"#{bytes(colour).hex()}" for colour in colours],
            [text if (index - scale.open_above * scale.steps) % every == 0 else "" for index, text in enumerate(texts)],
            ("Standard error: " if of_value else "") + legend_title(band) + (years and f", {years}"),
            f"{caption(self.frame.atlas, of_value or band)} {beyond_frames(self.frame, band)}".strip(),
        )

    def _marks_of(self, band: StyledBand) -> int:
        own = [(marked_stations(panel, band), panel.corner) for panel in self.frame.panels]
        used, unused = (
            dot_path(np.vstack([rows.loc[rows["used"] == kind, ["x", "y"]].to_numpy() + at for rows, at in own]), 1)
            for kind in (True, False)
        )
        if (marks := Marks(used, unused, 9 * mark_share(mark_count(self.frame, band)))) not in self.marks:
            self.marks.append(marks)
        return self.marks.index(marks)


def _panel(frame: MapFrame) -> Panel:
    base, shade = page_base(frame, _DETAIL), relief(frame, _RELIEF_PIXELS)
    paths = {name: line_path(getattr(base, name), closed=True) for name in ("earth", "land", "lakes", "mapped_lakes")}
    greys = None if shade is None else (127.5 * (1 + shade)).round().astype(np.uint8)
    picture = None if greys is None else data_address(Image.fromarray(greys), "jpeg")
    outline = line_path(frame.rings, closed=True)
    return Panel(
        frame, outline, paths | {"borders": line_path(base.borders)}, picture, position_text(*frame.subject.centre)
    )


def _simplified(line: FloatArray) -> FloatArray:
    return shapely.get_coordinates(shapely.simplify(shapely.linestrings(line), 0.2))


def _screen(name: str, frame: MapFrame, graticule: Graticule) -> Screen:
    room = LabelRoom(frame.size, float(np.max(np.divide(frame.size, _SCREENS[name]))))
    shown, names, degrees = frame.stations.query("shown"), [], []
    for inset in frame.insets:
        room.take(np.add(inset.corner, np.divide(inset.size, 2)), np.divide(inset.size, 2))
    if len(shown) <= MOST_LABELLED_STATIONS:
        points = shown[["x", "y"]].to_numpy()
        room.take(points, np.full(2, 4.5 * room.per_point))
        for point, label in zip(points, shown["label"], strict=True):
            names.append(room.beside(point, [short_name(label), short_name(label, 12)], _STATION_PIXELS, 5))
    for tick in graticule.ticks:
        half = room.half_size(tick.text, _SMALL_PIXELS)
        inwards = {"bottom": (0, -1.1), "left": (1.1, 0), "inside": (0, 0)}[tick.side]
        if room.claim(centre := np.array([tick.x, tick.y]) + half * inwards, half):
            degrees.append(Label(tick.text, centre, half))
    return Screen(name, room, list(filter(None, names)), degrees)


def _picture(shares: FloatArray, colours: np.ndarray, frame: MapFrame, most_bytes: int) -> str:
    """The scale's steps, cut after the cells are enlarged so that their edges are smooth."""
    for per_unit in (1.1, 0.7, 0.5, 0.35, 0.25):
        steps = on_page(frame, shares, per_unit).clip(0, len(colours) - 1)
        image = Image.fromarray(np.nan_to_num(steps, nan=len(colours)).astype(np.uint8))
        image.putpalette([*colours.ravel().tolist(), *bytes.fromhex(LAND[1:])])
        if len(address := data_address(image, "png")) <= most_bytes:
            break
    return address
