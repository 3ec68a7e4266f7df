"""The figures of an atlas."""

import gc
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from geosolar.atlas.atlas import FittedAtlas
from geosolar.export.figures.charts import line_charts, variogram_charts
from geosolar.export.figures.diagnostics import charts_figure, validation_figure
from geosolar.export.figures.evapotranspiration import evapotranspiration_figure
from geosolar.export.figures.style import rendered, save_figure, write_rendered
from geosolar.export.maps.frame import MapFrame
from geosolar.export.maps.graticule import Graticule
from geosolar.export.maps.pages import map_figure, months_figure
from geosolar.export.provenance import Provenance
from geosolar.export.styled_bands import StyledBand, monthly_radiation
from geosolar.runtime import progress
from geosolar.runtime.processes import shared_out

_MOST_PANELS = 20

Maker = tuple[str, Callable[[], Figure]]


@contextmanager
def writing_figures(
    frame: MapFrame, graticule: Graticule, bands: Sequence[StyledBand], provenance: Provenance, formats: Sequence[str]
) -> Iterator[Path | None]:
    """Other processes draw while the block runs. It gets the PNG file of evapotranspiration, if there is one."""
    makers, folder = dict(_maps(frame, graticule, bands)), frame.atlas.folder
    # A user's column may be called "validation", and its map has the first right to the name.
    taken = {name.lower() for name in makers}

    def stem(name: str) -> str:
        return f"{name}{'_' * (name in taken)}"

    makers |= {stem(name): make for name, make in _diagnostics(frame.atlas, provenance)}
    with shared_out(partial(_drawn, makers, formats), list(makers)) as drawn:
        if provenance.validation and len(dekads := provenance.validation.dekads):
            yield save_figure(evapotranspiration_figure(dekads), folder / stem("evapotranspiration"), formats)[0]
        else:
            yield None
        with progress.task("Drawing", len(makers)) as advance:
            for name, files in zip(makers, drawn, strict=True):
                write_rendered(files, folder / name)
                advance(1)


def _drawn(makers: Mapping[str, Callable[[], Figure]], formats: Sequence[str], name: str) -> dict[str, bytes]:
    files = rendered(makers[name](), formats)
    gc.collect(1)  # a figure's parts refer to each other, and hold its pixels
    return files


def _maps(frame: MapFrame, graticule: Graticule, bands: Sequence[StyledBand]) -> Iterator[Maker]:
    for band in bands:
        if not band.layer.month:
            yield band.path.stem, partial(map_figure, frame, graticule, band)
    if months := monthly_radiation(bands):
        yield "normal_radiation_kwh_months", partial(months_figure, frame, graticule, months)


def _diagnostics(atlas: FittedAtlas, provenance: Provenance) -> Iterator[Maker]:
    if charts := variogram_charts(atlas):
        yield "variograms", partial(charts_figure, charts, "Variograms", ("Mean of pairs of stations", "Model"))
    for fits in line_charts(provenance, _MOST_PANELS):
        title = f"Radiation against {fits.line}"
        if fits.stations > len(fits.charts):
            title += f", at {len(fits.charts)} of {fits.stations:,} stations"
        legend = ("Records", "Fitted line", "FAO's default")
        yield f"fits_{fits.line}", partial(charts_figure, fits.charts, title, legend)
    if provenance.validation and len(provenance.validation.overall):
        yield "validation", partial(validation_figure, provenance.validation.overall)
