"""Everything in an atlas folder that shows it, once its rasters are there."""

from collections.abc import Sequence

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


def write_views(atlas: FittedAtlas, provenance: Provenance, figures: bool, figure_formats: Sequence[str]) -> None:
    if provenance.network is not None and len(provenance.network.left_out):
        write_table(provenance.network.left_out, atlas.folder / "left_out.csv")
    frame = frame_of(atlas)
    bands = bands_of(atlas, frame.zoom)
    graticule = Graticule.over(frame)
    if not figures:
        return _write_gis_files(frame, graticule, bands)
    from geosolar.export.figures.atlas import writing_figures
    from geosolar.export.report.atlas import write_report

    with writing_figures(frame, graticule, bands, provenance, figure_formats) as evapotranspiration:
        _write_gis_files(frame, graticule, bands)
        write_report(frame, graticule, bands, provenance, evapotranspiration)


def _write_gis_files(frame: MapFrame, graticule: Graticule, bands: Sequence[StyledBand]) -> None:
    atlas = frame.atlas
    write_vectors(atlas, bands, frame.outline)
    write_base_layers(atlas, base := base_layers(frame))
    styles = vector_styles(atlas, frame.width_m)
    store_styles(atlas, {name: style_document(style) for name, style in styles.items()})
    write_project(frame, graticule, bands, styles | base_styles(base))
