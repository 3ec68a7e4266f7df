import io

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from geosolar.export.figures.style import PRINT_DPI, save_figure
from geosolar.export.maps.drawing import _Pixels


def figure_with(draw):
    figure = Figure((1.5, 1))
    axes = figure.add_axes((0.1, 0.2, 0.8, 0.6), xlim=(0, 4), ylim=(3, 0), title="G/G₀")
    draw(axes, np.random.default_rng(0).integers(0, 256, (3, 4, 4), dtype=np.uint8))
    return figure


def test_a_figure_has_the_pixels_and_the_resolution_that_matplotlib_would_save(tmp_path):
    def quickly(axes, colours):
        axes.add_image(_Pixels(axes, extent=(0, 4, 3, 0), interpolation="none")).set_data(colours)

    ours, theirs = save_figure(figure_with(quickly), tmp_path / "figure")[0], io.BytesIO()
    usual = figure_with(
        lambda axes, colours: axes.imshow(colours, extent=(0, 4, 3, 0), aspect="auto", interpolation="none")
    )
    usual.savefig(theirs, dpi=PRINT_DPI)
    with Image.open(ours) as one, Image.open(theirs) as other:
        np.testing.assert_allclose(np.asarray(one, dtype=int), np.asarray(other, dtype=int), atol=2)
        assert one.info["dpi"] == other.info["dpi"]
