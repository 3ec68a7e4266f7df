"""Everything in an atlas folder that shows it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from geosolar.atlas.atlas import FittedAtlas
from geosolar.export.base_layers import base_layers
from geosolar.export.maps.frame import MapFrame
from geosolar.export.maps.framing import frame_of
from geosolar.export.maps.graticule import Graticule
from geosolar.export.provenance import Provenance
from geosolar.export.qgis.project import write_project
from geosolar.export.qgis.styles import base_styles, style_document, vector_styles
from geosolar.export.styled_bands import StyledBand, bands_of
from geosolar.export.tables import write_table
from geosolar.export.vectors import store_styles, write_base_layers, write_vectors


@contextmanager
def writing_views(
    draft: FittedAtlas, provenance: Provenance, figures: bool, formats: Sequence[str]
) -> Iterator[Callable[[FittedAtlas], None]]:
    """The block writes the rasters, while other processes begin to draw. Then it hands over the finished atlas."""
    if provenance.network is not None and len(provenance.network.left_out):
        write_table(provenance.network.left_out, draft.folder / "left_out.csv")
    if not figures:
        yield lambda atlas: _write_gis_files(*_layout(atlas))
        return
    from geosolar.export.figures.atlas import drawing_diagnostics, drawing_maps
    from geosolar.export.report.atlas import write_report

    def finish(atlas: FittedAtlas) -> None:
        frame, graticule, bands = _layout(atlas)
        with drawing_maps(frame, graticule, bands, formats) as finish_maps:
            _write_gis_files(frame, graticule, bands)
            write_report(frame, graticule, bands, provenance, finish_diagnostics().get("evapotranspiration"))
            finish_maps()

    with drawing_diagnostics(draft, provenance, formats) as finish_diagnostics:
        yield finish


def _layout(atlas: FittedAtlas) -> tuple[MapFrame, Graticule, list[StyledBand]]:
    frame = frame_of(atlas)
    return frame, Graticule.over(frame), bands_of(atlas, frame.zoom)


def _write_gis_files(frame: MapFrame, graticule: Graticule, bands: Sequence[StyledBand]) -> None:
    atlas = frame.atlas
    write_vectors(atlas, bands, frame.outline)
    write_base_layers(atlas, base := base_layers(frame))
    styles = vector_styles(atlas, frame.width_m)
    store_styles(atlas, {name: style_document(style) for name, style in styles.items()})
    write_project(frame, graticule, bands, styles | base_styles(base))
