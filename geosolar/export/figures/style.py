"""The look that all figures share, and how they are saved. No pyplot: no window opens, no state is kept."""

import io
from collections.abc import Mapping, Sequence
from pathlib import Path

import matplotlib
import numpy as np
from anyascii import anyascii
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font

from geosolar.errors import InputError, warn
from geosolar.export.figures.png import png_bytes

FORMATS = ("png", "pdf", "svg")
# Okabe & Ito's palette, which survives colour blindness: blue, vermilion, green, orange, purple, sky, grey.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#666666")
INK, MUTED = "#1a1a1a", "#555555"
PRINT_DPI = 300


def new_figure(width_in: float, height_in: float) -> Figure:
    return Figure(figsize=(width_in, height_in), layout="constrained", facecolor="white")


def literal(text: object) -> str:
    """A user's text as a label: matplotlib would read what stands between two `$` as a formula."""
    return printable(str(text)).replace("$", r"\$")


def printable(text: str) -> str:
    """With Latin letters for those that the font lacks, which would all be drawn as the same box."""
    if not any(map(lacks_glyph, set(text))):
        return text
    warn(
        "The figures' font lacks the script of some names, so they have Latin letters there. The report has them whole."
    )
    return "".join(anyascii(letter) if lacks_glyph(letter) else letter for letter in text)


def lacks_glyph(letter: str) -> bool:
    if letter.isascii() and letter.isprintable():
        return False
    return letter != "\n" and not get_font(findfont(FontProperties())).get_char_index(ord(letter))


def figure_formats(wanted: Sequence[str]) -> tuple[str, ...]:
    """PNG, and the other formats asked for."""
    wanted = [wanted] if isinstance(wanted, str) else wanted
    if unknown := set(wanted) - set(FORMATS):
        raise InputError(f'There is no figure format "{min(unknown)}". Choose from {", ".join(FORMATS)}.')
    return tuple(name for name in FORMATS if name == "png" or name in wanted)


def save_figure(figure: Figure, stem: Path, formats: Sequence[str] = ()) -> list[Path]:
    """Write `stem`.png, and `stem`.pdf or `stem`.svg on request."""
    return write_rendered(rendered(figure, formats), stem)


def rendered(figure: Figure, formats: Sequence[str]) -> dict[str, bytes]:
    """The content of its file in each format."""
    files = {"png": _png(figure)}
    # Journals refuse the Type 3 fonts that matplotlib embeds by default.
    with matplotlib.rc_context({"pdf.fonttype": 42}):
        for name in figure_formats(formats)[1:]:
            figure.savefig(file := io.BytesIO(), format=name, dpi=PRINT_DPI)
            files[name] = file.getvalue()
    return files


def _png(figure: Figure) -> bytes:
    own_canvas, own_dpi = figure.canvas, figure.dpi
    try:
        figure.set_dpi(PRINT_DPI)
        (canvas := FigureCanvasAgg(figure)).draw()
        return png_bytes(np.asarray(canvas.buffer_rgba()), PRINT_DPI)
    finally:
        figure.set_canvas(own_canvas)
        figure.set_dpi(own_dpi)


def write_rendered(files: Mapping[str, bytes], stem: Path) -> list[Path]:
    paths = [stem.with_name(f"{stem.name}.{name}") for name in files]
    for path, content in zip(paths, files.values(), strict=True):
        path.write_bytes(content)
    return paths
