"""How each layer looks in QGIS. The same elements go into the project, a .qml file or the GeoPackage."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element

import numpy as np

from geosolar.atlas.atlas import FittedAtlas
from geosolar.export.colour_scales import Scale
from geosolar.export.maps.base_map import BORDER, COAST, LAND, WATER
from geosolar.export.maps.slopes import exaggeration
from geosolar.export.qgis.elements import INK, WHITE, document, element, options, symbol, text_style
from geosolar.export.styled_bands import StyledBand
from geosolar.geo.grid import Grid

_MOST_LABELS_AT_ONCE = 100
_HARD_LIGHT = 10


def style_document(style: list[Element]) -> str:
    return document(*style, styleCategories="Symbology|Labeling", labelsEnabled=1)


def raster_style(band: StyledBand) -> list[Element]:
    return band_style(band.number, band.scale, band.unit)


def band_style(number: int, scale: Scale, unit: str) -> list[Element]:
    """A style without a source ramp, or without limits set by the user ("None"), is reclassified by QGIS."""
    renderer = element(
        "rasterrenderer",
        element("minMaxOrigin", element("limits", "None"), element("extent", "WholeRaster")),
        element("rastershader", _ramp_shader(scale, f" {unit}" if unit else "")),
        type="singlebandpseudocolor",
        band=number,
        opacity=1,
        alphaBand=-1,
        classificationMin=scale.low,
        classificationMax=scale.high,
    )
    return [element("pipe", renderer)]


def _ramp_shader(scale: Scale, unit: str) -> Element:
    shares = np.linspace(0, 1, len(scale.stops))
    colours = [f"{red},{green},{blue},255" for red, green, blue in scale.colours(shares)]
    stops = ":".join(f"{share:g};{colour}" for share, colour in zip(shares[1:-1], colours[1:-1], strict=True))
    ramp = {"color1": colours[0], "color2": colours[-1], "stops": stops, "discrete": "0", "rampType": "gradient"}
    items = (
        element("item", value=f"{value:.12g}", color=colour, alpha=255, label=scale.text(value, 1) + unit)
        for value, colour in zip(scale.low + shares * (scale.high - scale.low), scale.stops, strict=True)
    )
    digits = options({"decimals": scale.decimals, "show_trailing_zeros": True, "show_thousand_separator": False})
    legend = {"useContinuousLegend": 1, "orientation": 2, "direction": 0, "suffix": unit}
    ends = {"minimumLabel": (scale.open_below, 0), "maximumLabel": (scale.open_above, -1)}
    legend |= {name: scale.level_texts()[end] + unit for name, (is_open, end) in ends.items() if is_open}
    return element(
        "colorrampshader",
        element("colorramp", options(dict(ramp)), type="gradient", name="[source]"),
        *items,
        element("rampLegendSettings", element("numericFormat", digits, id="basic"), **legend),
        colorRampType="INTERPOLATED",
        classificationMode=1,
        clip=0,
        minimumValue=scale.low,
        maximumValue=scale.high,
        labelPrecision=scale.decimals + 1,
    )


def vector_styles(atlas: FittedAtlas, width_m: float) -> dict[str, list[Element]]:
    """For each layer of the GeoPackage. `width_m` is that of the map."""
    fill = symbol("fill", style="no", outline_color=INK, outline_width="0.35", joinstyle="round")
    line = symbol("line", line_color="26,26,26,150", line_width="0.18")
    on_line = {"placement": 2, "placementFlags": 9, "priority": 3, "repeatDistance": 160, "repeatDistanceUnits": "MM"}
    contour_labels = _labels('"label"', text_style(7, halo=True, fontItalic=1), on_line, obstacle=0, minFeatureSize=12)
    return {
        "stations": _station_style(atlas, width_m),
        "region": [_renderer(fill)],
        "contours": [_renderer(line), contour_labels],
    }


def base_styles(names: Iterable[str]) -> dict[str, list[Element]]:
    symbols = {
        "land": symbol("fill", color=_colour(LAND), outline_style="no"),
        "water": symbol("fill", color=_colour(WATER), outline_style="no"),
        "coast": symbol("line", line_color=_colour(COAST), line_width="0.12", joinstyle="round"),
        "borders": symbol("line", line_color=_colour(BORDER, 165), line_width="0.18", joinstyle="round"),
    }
    return {name: [_renderer(symbols[name])] for name in names}


def relief_style(grid: Grid) -> list[Element]:
    """Level ground, at 180 of 255, is darkened to the middle grey that "hard light" leaves without effect."""
    steepening = exaggeration(grid.cell_height / grid.metre) * grid.metre
    light = {"azimuth": 315, "angle": 45, "zfactor": f"{steepening:.6g}", "multidirection": 0}
    renderer = element("rasterrenderer", type="hillshade", band=1, opacity=1, alphaBand=-1, **light)
    faint = element("brightnesscontrast", brightness=-26, contrast=-30, gamma=1)
    smooth = element("rasterresampler", zoomedInResampler="bilinear")
    return [element("pipe", renderer, faint, smooth), element("blendMode", _HARD_LIGHT)]


def _colour(code: str, opacity: int = 255) -> str:
    return ",".join(map(str, (*bytes.fromhex(code[1:]), opacity)))


def _station_style(atlas: FittedAtlas, width_m: float) -> list[Element]:
    """A dense network gets small marks, and its names only once the user has zoomed in."""
    crowding = len(atlas.station_rows) / _MOST_LABELS_AT_ONCE
    size = 2.2 * float(np.clip(crowding**-0.55, 0.25, 1))
    rim = {"outline_color": WHITE, "outline_width": size / 8, "outline_style": "solid" if size > 1 else "no"}
    mark = symbol("marker", name="circle", color=INK, size=size, **rim)
    name = 'coalesce("name", "station")' if "name" in atlas.station_rows[0] else '"station"'
    around = {"placement": 6, "priority": 9, "dist": 0.4, "distUnits": "MM", "offsetType": 1}
    around |= {"predefinedPositionOrder": "R,L,TR,BR,TL,BL,TSR,BSR"}
    zoomed = {"scaleVisibility": int(crowding > 1), "scaleMin": 0, "scaleMax": round(width_m / 0.25 / crowding**0.5)}
    return [_renderer(mark), _labels(name, text_style(8.5, halo=True), around, obstacle=1, **zoomed)]


def _renderer(single: Element) -> Element:
    return element("renderer-v2", element("symbols", single), type="singleSymbol")


def _labels(expression: str, style: Element, placement: dict[str, object], **rendering: object) -> Element:
    style.attrib |= {"fieldName": expression, "isExpression": "1"}
    parts = (style, element("placement", **placement), element("rendering", drawLabels=1, **rendering))
    return element("labeling", element("settings", *parts), type="simple")
