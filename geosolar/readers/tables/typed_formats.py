"""Tables that carry their own types: Parquet, GeoPackage, GeoJSON, shapefiles and frames."""

import contextlib
import io
import re
import warnings
import zoneinfo
from dataclasses import replace
from typing import Any

import pandas as pd
import pyarrow as pa

from geosolar.errors import InputError
from geosolar.readers.tables import limits
from geosolar.readers.tables.files import Source, Unusable
from geosolar.readers.tables.table import Request, Table
from geosolar.readers.tables.text.encoding import Text, encoding_of

_NOT_UNDERSTOOD = (LookupError, TypeError, ValueError, AttributeError, AssertionError, RuntimeError)
"""What libraries raise when the notes in a file are not as they expect."""


def frame_table(frame: pd.DataFrame, name: str = "the table", kind: str = "frame", sheet: str | None = None) -> Table:
    """A frame's named or dated index counts among its columns."""
    if isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex) and frame.index.name is None:
        frame = frame.rename_axis("date")
    levels = [level for level in frame.index.names if level is not None and level not in frame.columns]
    frame = frame.reset_index(levels) if levels else frame.copy(deep=False)
    frame.index = pd.RangeIndex(len(frame))
    frame.columns = pd.Index([str(header) for header in frame.columns])
    if not frame.columns.is_unique:
        twice = frame.columns[frame.columns.duplicated()][0]
        raise InputError(f'{name} has two columns named "{twice}". Rename or drop one.')
    return Table(frame, name, headers=tuple(frame.columns), kind=kind, sheet=sheet)


def geometry_of(frame: pd.DataFrame) -> Any:
    """The frame's geometry as a GeoSeries, or None; geopandas is loaded only if it has one."""
    headers = [header for header, dtype in frame.dtypes.items() if dtype.name == "geometry"]
    if not headers:
        return None
    import geopandas

    active = getattr(frame, "active_geometry_name", None)
    return geopandas.GeoSeries(frame[active if active in headers else headers[0]])


def read_parquet(source: Source, request: Request) -> Table:
    import pyarrow.parquet
    from shapely.errors import ShapelyError

    content = io.BytesIO(source.content()) if source.packed else source.path
    try:
        with pyarrow.parquet.ParquetFile(content) as file:
            rows, columns = file.metadata.num_rows, file.metadata.num_columns
            limits.check_table(source.name, columns=columns, cells=rows * columns)
            if b"geo" in (file.schema_arrow.metadata or {}):
                import geopandas

                frame = geopandas.read_parquet(content)
            else:
                frame = _as_frame(source.name, file.read())
    except InputError:
        raise
    except (pa.ArrowException, OSError, ShapelyError, *_NOT_UNDERSTOOD) as error:
        raise InputError(f"{source.name} is cut off or damaged ({error}). Copy or save it again.") from error
    return _chosen(frame_table(frame, source.name, "Parquet"), request)


def _as_frame(name: str, table: pa.Table) -> pd.DataFrame:
    """Of an old writer's notes for pandas, which pandas no longer understands, only the time zones matter."""
    table.validate(full=True)
    with contextlib.suppress(*_NOT_UNDERSTOOD):
        return table.to_pandas(date_as_object=False)
    noted = {}
    with contextlib.suppress(*_NOT_UNDERSTOOD):
        noted = {
            each.get("field_name", each["name"]): (each.get("metadata") or {}).get("timezone")
            for each in table.schema.pandas_metadata["columns"]
        }
    fields = [
        field.with_type(pa.timestamp(field.type.unit, _zone(name, noted.get(field.name) or field.type.tz)))
        if pa.types.is_timestamp(field.type)
        else field
        for field in table.schema
    ]
    return table.cast(pa.schema(fields)).replace_schema_metadata().to_pandas(date_as_object=False)


def _zone(name: str, text: str | None) -> str | None:
    """Arrow's name for tzutc(), tzoffset(None, 3600), pytz.FixedOffset(60) or tzfile('.../Europe/Paris')."""
    if not text or re.fullmatch(r"[+-]\d\d:\d\d", text):
        return text
    if found := re.search(r"(?i)(tz|fixed)offset\(.*?(-?)(\d+)\)", text):
        minutes = int(found[3]) // (60 if found[1] == "tz" else 1)
        return f"{found[2] or '+'}{minutes // 60:02}:{minutes % 60:02}"
    known = zoneinfo.available_timezones()
    endings = re.findall(r"(?<![\w+-])(?=([\w/+-]+))", text.replace("tzutc", "UTC"))
    if zone := next((ending for ending in endings if ending in known), None):
        return zone
    raise InputError(f'{name} has its times in the zone "{text}", which is not known. Save it with plain dates.')


def read_vector(source: Source, request: Request, kind: str) -> list[Table]:
    """A table for each layer that is read."""
    from shapely.errors import ShapelyError

    content: Any = source.path
    notes: list[str] = []
    if kind == "GeoJSON":
        text = Text(source, request.encoding)
        content, notes = text.whole(), text.notes
    elif source.packed:
        inside = f"/vsizip/{source.path.resolve().as_posix()}/{source.member}"
        content = inside if kind == "shapefile" else source.content()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # GDAL's remarks on file names and versions
            options = (
                {"encoding": request.encoding or _unstated_encoding(content, notes)} if kind == "shapefile" else {}
            )
            frames = _layers(content, options)
    except UnicodeDecodeError as error:
        raise InputError(f"{source.name} has text in another encoding. Name it: --unit encoding=cp1250.") from error
    except (ShapelyError, *_NOT_UNDERSTOOD) as error:
        mend = "Keep its .shx, .dbf and .prj beside it" if kind == "shapefile" else "Save it again, or as CSV"
        raise InputError(f"{source.name} cannot be opened as {kind}: it is cut off or damaged. {mend}.") from error
    if not frames:
        raise Unusable(f"{source.name} has no layer.")
    if len(frames) == 1:
        return [_chosen(replace(frame_table(frames.popitem()[1], source.name, kind), notes=tuple(notes)), request)]
    return [
        _chosen(frame_table(frame, f'{source.name}, layer "{name}"', kind, name), request)
        for name, frame in frames.items()
    ]


def _layers(content: Any, options: dict[str, Any]) -> dict[str, pd.DataFrame]:
    """The layers of points; or all layers, where there is none of points."""
    import pyogrio

    layers = {name: str(shape) for name, shape in pyogrio.list_layers(content) if name != "layer_styles"}
    names = [name for name, shape in layers.items() if "Point" in shape or shape == "None"] or list(layers)
    # A lone layer is named after its file, which for bytes is a new one at each call.
    return {name: pyogrio.read_dataframe(content, layer=name if len(layers) > 1 else 0, **options) for name in names}


def _unstated_encoding(shapefile: Any, notes: list[str]) -> str | None:
    """Without a .cpg file, any text is taken for Latin-1."""
    import pyogrio

    info = pyogrio.read_info(shapefile)
    stated = info["layer_metadata"] or {}
    if info["encoding"] == "UTF-8" and stated.get("SOURCE_ENCODING") != "ISO-8859-1":
        return None
    frame = pyogrio.read_dataframe(shapefile, encoding="ISO-8859-1", read_geometry=False, max_features=100_000)
    text = " ".join([*frame.columns, *(str(cell) for _, column in frame.items() for cell in column.unique())])
    return encoding_of(text.encode("latin-1"), notes)


def _chosen(table: Table, request: Request) -> Table:
    limits.check_table(table.name, columns=len(table.headers))
    wanted = request.choose(table.headers, {})
    for header in table.headers:
        if header not in wanted and table.frame[header].dtype.name != "geometry":
            del table.frame[header]
    return table
