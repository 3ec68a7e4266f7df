"""Styles for the point layers that the algorithms give."""

from __future__ import annotations

from typing import Any, Callable

from qgis.core import (
    QgsClassificationPrettyBreaks,
    QgsGradientColorRamp,
    QgsGradientStop,
    QgsGraduatedSymbolRenderer,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProcessingLayerPostProcessorInterface,
    QgsRuleBasedRenderer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

_VIRIDIS = ("#440154", "#3b528b", "#21918c", "#5ec962", "#fde725")
_TITLES = {
    "pv_kwh": "kWh",
    "normal_pv_kwh_year": "kWh a year",
    "tilted_mj": "MJ/m² on the plane",
    "normal_tilted_kwh_year": "kWh/m² a year on the plane",
    "radiation_mj": "MJ/m²",
    "normal_radiation_kwh_year": "kWh/m² a year",
    "b_sunshine": "b from sunshine",
    "b_cloud": "b from cloud",
}
_waiting: list[_Styler] = []
"""QGIS keeps no reference to the Python half of a post-processor."""


class _Styler(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, style: Callable[[Any], None]) -> None:
        super().__init__()
        self.style = style

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        if layer.isSpatial():
            self.style(layer)
            layer.triggerRepaint()


def style_on_loading(context: Any, output: str, style: Callable[[Any], None]) -> None:
    if context.willLoadLayerOnCompletion(output):
        _waiting.append(_Styler(style))
        context.layerToLoadOnCompletionDetails(output).setPostProcessor(_waiting[-1])


def style_stations(layer: Any) -> None:
    style_answers(layer)
    labels = QgsPalLayerSettings()
    labels.fieldName, labels.dist = "station", 1.0
    text = labels.format()
    halo = text.buffer()
    halo.setEnabled(True)
    text.setBuffer(halo)
    labels.setFormat(text)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
    layer.setLabelsEnabled(True)


def style_answers(layer: Any) -> None:
    """Coloured by the most telling field that has values. Points without a value stay visible."""
    columns = {name: layer.fields().indexOf(name) for name in _TITLES}
    field = next((name for name, at in columns.items() if at >= 0 and isinstance(layer.maximumValue(at), float)), None)
    if field is None:
        return
    classes = QgsGraduatedSymbolRenderer(field)
    classes.setSourceSymbol(_mark("white"))
    method = QgsClassificationPrettyBreaks()
    method.setLabelFormat(f"%1 – %2 {_TITLES[field]}")
    method.setLabelPrecision(3 if field.startswith("b_") else 1)
    method.setLabelTrimTrailingZeroes(True)
    classes.setClassificationMethod(method)
    classes.updateClasses(layer, 5)
    stops = [QgsGradientStop(step / 4, QColor(_VIRIDIS[step])) for step in (1, 2, 3)]
    classes.updateColorRamp(QgsGradientColorRamp(QColor(_VIRIDIS[0]), QColor(_VIRIDIS[-1]), False, stops))
    # Rules rather than classes, which have no place for a missing value.
    ranges, rules = classes.ranges(), []
    for number, each in enumerate(ranges):
        above = [f'"{field}" > {each.lowerValue()!r}'] if number else []
        below = [f'"{field}" <= {each.upperValue()!r}'] if number < len(ranges) - 1 else []
        rules.append((each.label(), " AND ".join(above + below) or f'"{field}" IS NOT NULL', each.symbol().clone()))
    _draw_by(layer, [*rules, ("no value", f'"{field}" IS NULL', _mark("#bbbbbb", "square"))])


def style_series(layer: Any) -> None:
    """A station's rows lie on one another, so an estimate is drawn as a ring around the measured dot."""
    ring = QgsMarkerSymbol.createSimple({"color": "0,0,0,0", "outline_color": "#e07b00", "outline_width": "0.6"})
    ring.setSize(4.6)
    measured = "\"source\" = 'measured'"
    blank = ("no value", '"source" IS NULL', _mark("#bbbbbb", "square"))
    _draw_by(layer, [("measured", measured, _mark("#2f6f8f")), ("estimated", f"NOT {measured}", ring), blank])


def _mark(colour: str, shape: str = "circle") -> Any:
    return QgsMarkerSymbol.createSimple({"name": shape, "color": colour, "outline_color": "#1a1a1a", "size": "3"})


def _draw_by(layer: Any, rules: list[tuple[str, str, Any]]) -> None:
    root = QgsRuleBasedRenderer.Rule(None)
    for label, condition, symbol in rules:
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, condition, label))
    layer.setRenderer(QgsRuleBasedRenderer(root))
