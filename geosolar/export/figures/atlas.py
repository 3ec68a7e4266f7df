"""The figures of an atlas."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from geosolar.atlas.atlas import FittedAtlas
from geosolar.export.figures.charts import line_charts, variogram_charts
from geosolar.export.figures.diagnostics import charts_figure, validation_figure
from geosolar.export.figures.evapotranspiration import evapotranspiration_figure
from geosolar.export.figures.style import rendered, write_rendered
from geosolar.export.maps.frame import MapFrame
from geosolar.export.maps.graticule import Graticule
from geosolar.export.maps.pages import map_figure, months_figure
from geosolar.export.provenance import Provenance
from geosolar.export.styled_bands import StyledBand, monthly_radiation
from geosolar.runtime import progress
from geosolar.runtime.memory import release_memory
from geosolar.runtime.processes import shared_out

_MOST_PANELS = 20

Maker = tuple[str, Callable[[], Figure]]
Drawing = AbstractContextManager[Callable[[], dict[str, Path]]]
"""Other processes draw while the block runs. Its function does the rest, and gives each figure's PNG file."""


def drawing_diagnostics(atlas: FittedAtlas, provenance: Provenance, formats: Sequence[str]) -> Drawing:
    """These need no raster."""
    # A user's column may be called "validation", and its map has the first right to the name.
    taken = {Path(layer.file).stem.lower() for layer in atlas.layers}
    makers = dict(_diagnostics(atlas, provenance))
    return _drawing(makers, {name: atlas.folder / f"{name}{'_' * (name in taken)}" for name in makers}, formats)


def drawing_maps(frame: MapFrame, graticule: Graticule, bands: Sequence[StyledBand], formats: Sequence[str]) -> Drawing:
    makers = dict(_maps(frame, graticule, bands))
    return _drawing(makers, {name: frame.atlas.folder / name for name in makers}, formats)


@contextmanager
def _drawing(
    makers: Mapping[str, Callable[[], Figure]], stems: Mapping[str, Path], formats: Sequence[str]
) -> Iterator[Callable[[], dict[str, Path]]]:
    def finish() -> dict[str, Path]:
        written = {}
        with progress.task("Drawing", len(makers)) as advance:
            for name, files in zip(makers, drawn, strict=True):
                written[name] = write_rendered(files, stems[name])[0]
                advance(1)
        return written

    with shared_out(partial(_drawn, makers, formats), list(makers)) as drawn:
        yield finish


def _drawn(makers: Mapping[str, Callable[[], Figure]], formats: Sequence[str], name: str) -> dict[str, bytes]:
    files = rendered(makers[name](), formats)
    release_memory()  # a figure's parts refer to each other, and hold its pixels
    return files


def _maps(frame: MapFrame, graticule: Graticule, bands: Sequence[StyledBand]) -> Iterator[Maker]:
    """The slowest comes first, so that no process waits for it at the end."""
    if months := monthly_radiation(bands):
        yield "normal_radiation_kwh_months", partial(months_figure, frame, graticule, months)
    for band in bands:
        if not band.layer.month:
            yield band.path.stem, partial(map_figure, frame, graticule, band)


def _diagnostics(atlas: FittedAtlas, provenance: Provenance) -> Iterator[Maker]:
    if provenance.validation and len(dekads := provenance.validation.dekads):
        yield "evapotranspiration", partial(evapotranspiration_figure, dekads)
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
