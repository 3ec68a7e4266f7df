"""From a template to the file. Everything that a template prints is escaped, so a user's text stays text."""

import base64
import io
import math
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, Literal

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from PIL import Image

from geosolar.errors import counted, listing
from geosolar.export.colour_scales import significant
from geosolar.version import __version__

REPORT_FILE = "report.html"
_PICTURE_WIDTH = 1400


@dataclass(frozen=True)
class Headline:
    """One of the statements that a report leads with. `text` goes on from the figure and its unit."""

    question: str
    figure: str
    unit: str
    text: str


def write_page(template: str, folder: Path, **content: Any) -> None:
    text = _environment().get_template(template).render(content)
    (folder / REPORT_FILE).write_text(text, encoding="utf-8", errors="replace", newline="\n")


def number(value: float | None, decimals: int = 0, sign: str = "") -> str:
    """With a real minus sign; a dash where the value is unknown."""
    if value is None or not math.isfinite(value):
        return "–"
    return f"{value:{sign}z,.{decimals}f}".replace("-", "−")


def percent(share: float | None, decimals: int = 0) -> str:
    return "–" if share is None or not math.isfinite(share) else f"{number(100 * share, decimals)}\u00a0%"


def data_address(image: Image.Image, format: Literal["png", "jpeg"]) -> str:
    image.save(buffer := io.BytesIO(), format)
    return f"data:image/{format};base64,{base64.b64encode(buffer.getvalue()).decode()}"


def embedded_figure(path: Path) -> str:
    """A printed figure at the size of a screen, in a quarter of the bytes."""
    with Image.open(path) as printed:
        image = printed.convert("RGB")
    image.thumbnail((_PICTURE_WIDTH, 4 * _PICTURE_WIDTH), Image.Resampling.LANCZOS)
    small = image.quantize(128, Image.Quantize.FASTOCTREE)
    # Quantizing averages the white of the paper with the palest marks, which shows against the page.
    small.putpalette([255 if level > 250 else level for level in small.getpalette() or ()])
    return data_address(small, "png")


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"number": number, "percent": percent, "counted": counted, "listing": listing}
    environment.filters["significant"] = lambda value: significant(value) if math.isfinite(value) else "–"
    environment.globals |= {"static": _static, "version": __version__}
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment


def _static(name: str) -> Markup:
    return Markup((files(__package__) / "static" / name).read_text(encoding="utf-8"))
