"""Tables written whole or not at all, in the format that the file's suffix names."""

import codecs
import io
import sqlite3
import traceback
import warnings
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from geosolar.errors import InputError
from geosolar.runtime import progress
from geosolar.runtime.outputs import PathLike, check_new_file, new_file

_BATCH_ROWS = 200_000
_SHEET_ROWS = 2**20 - 1
_FORMULA = r"^('*[=+\-@])"
"""What a spreadsheet would run. An apostrophe goes before it, which the reader takes off again."""


def check_table_path(path: PathLike, overwrite: bool) -> Path:
    """Refuse an unknown suffix or an existing file before the work starts."""
    if Path(path).suffix.lower() not in _WRITERS and not Path(path).is_dir():
        raise InputError(f"{path}: tables are written as {', '.join(_WRITERS)}. End the name with one of these.")
    return check_new_file(path, overwrite)


def write_table(table: pd.DataFrame, path: PathLike, *, overwrite: bool = False) -> None:
    """Write `table` as .csv, .tsv, .xlsx, .parquet, .gpkg or .geojson, so that geosolar reads it back unchanged.

    The vector formats take the table's geometry, or points from `lon` and `lat`. Rows marked `monthly` get
    dates such as 2020-01 in place of that column. The index is written only if it has a name.
    """
    path = check_table_path(path, overwrite)
    with new_file(path, overwrite) as scratch:
        _WRITERS[path.suffix.lower()](_flat(table), scratch)


def _flat(table: pd.DataFrame) -> pd.DataFrame:
    levels = [level for level in table.index.names if level is not None and level not in table.columns]
    table = (table.reset_index(levels) if levels else table.copy(deep=False)).rename(columns=str)
    table.index, table.attrs = pd.RangeIndex(len(table)), {}
    dated = "date" in table and pd.api.types.is_datetime64_dtype(table["date"].dtype)
    if dated and "monthly" in table and pd.api.types.is_bool_dtype(table["monthly"].dtype):
        monthly = table.pop("monthly").to_numpy(bool, na_value=False)
        if monthly.any():
            days = _texts(table["date"])
            table["date"] = pc.if_else(pa.array(monthly), pc.utf8_slice_codeunits(days, 0, 7), days).to_pandas()
    return table


def _is_geometry(column: pd.Series) -> bool:
    return column.dtype.name == "geometry"


def _without_geometry(table: pd.DataFrame) -> pd.DataFrame:
    """Text formats need no geometry beside lon and lat, and take it as WKT otherwise."""
    headers = [header for header, column in table.items() if _is_geometry(column)]
    flat = pd.DataFrame(table.drop(columns=headers))
    if headers and not {"lon", "lat"} <= set(flat.columns):
        import geopandas

        shapes = geopandas.GeoSeries(table[headers[0]])
        flat[headers[0]] = (shapes.to_crs(4326) if shapes.crs else shapes).to_wkt(rounding_precision=-1)
    return flat


def _is_days(column: pd.Series) -> bool:
    if not pd.api.types.is_datetime64_dtype(column.dtype):
        return False
    stamps = column.to_numpy()
    return bool(((stamps == stamps.astype("datetime64[D]")) | np.isnat(stamps)).all())


def _is_number(column: pd.Series) -> bool:
    if column.dtype == object:
        return pd.api.types.infer_dtype(column) in ("floating", "integer", "mixed-integer-float")
    return pd.api.types.is_numeric_dtype(column.dtype) and not pd.api.types.is_bool_dtype(column.dtype)


def _texts(column: pd.Series) -> pa.Array:
    """A column as text. Floats get the fewest digits that give the same number back."""
    if _is_days(column):
        values = pa.array(column.to_numpy().astype("datetime64[D]"), from_pandas=True)
    elif _is_number(column) or pd.api.types.is_bool_dtype(column.dtype) or isinstance(column.dtype, pd.StringDtype):
        values = pa.array(column, from_pandas=True)
    else:
        codes, distinct = pd.factorize(column)
        values = pa.array([str(value) for value in distinct], pa.string()).take(pa.array(codes, mask=codes < 0))
    values = values.cast(pa.string())
    return values.combine_chunks() if isinstance(values, pa.ChunkedArray) else values


def _escaped(texts: pa.Array, separator: str) -> pa.Array:
    encoded = pc.dictionary_encode(texts)
    cells = pc.replace_substring_regex(pc.utf8_ltrim(encoded.dictionary, " \t\r\n"), _FORMULA, r"'\1")
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(cells, '"', '""'), '"', "")
    # Excel splits a .csv at semicolons in half of Europe.
    return pc.if_else(pc.match_substring_regex(cells, f'[{separator};"\r\n]|^#'), quoted, cells).take(encoded.indices)


def _write_text(table: pd.DataFrame, path: Path) -> None:
    separator, table = "\t" if path.suffix.lower() == ".tsv" else ",", _without_geometry(table)
    header = separator.join(_escaped(pa.array(list(table.columns), pa.string()), separator).to_pylist())
    words = [name for name, column in table.items() if not (_is_number(column) or column.dtype.kind in "Mb")]
    # Without the mark, Excel shows Niš as NiÅ¡; a file of plain ASCII is spared it.
    plain = header.isascii() and all(str(value).isascii() for name in words for value in table[name].unique())
    with path.open("wb") as file, progress.task("Writing", len(table)) as advance:
        file.write((b"" if plain else codecs.BOM_UTF8) + header.encode() + b"\n")
        for first in range(0, len(table), _BATCH_ROWS):
            batch = table.iloc[first : first + _BATCH_ROWS]
            cells = [
                _escaped(_texts(each), separator) if name in words else _texts(each) for name, each in batch.items()
            ]
            lines = pc.binary_join_element_wise(*(each.fill_null("") for each in cells), separator)
            text = pc.binary_join(pa.ListArray.from_arrays([0, len(lines)], lines), "\n")
            file.writelines([text[0].as_buffer(), b"\n"])
            advance(len(batch))


def _write_workbook(table: pd.DataFrame, path: Path) -> None:
    import xlsxwriter

    if len(table) > _SHEET_ROWS:
        raise InputError(
            f"A sheet holds {_SHEET_ROWS:,} rows, and the table has {len(table):,}. Write .csv or .parquet."
        )
    table = _without_geometry(table)
    options = {"constant_memory": True, "default_date_format": "yyyy-mm-dd", "tmpdir": str(path.parent)}
    options |= {"strings_to_formulas": False, "strings_to_urls": False}
    packed = io.BytesIO()
    book = xlsxwriter.Workbook(packed, options)
    sheet = book.add_worksheet()
    sheet.freeze_panes(1, 0)
    for place, header in enumerate(table.columns):
        sheet.set_column(place, place, max(len(header), 10) + 2)
        sheet.write_string(0, place, header)
    for row, cells in enumerate(zip(*(_sheet_cells(column) for _, column in table.items()), strict=True), 1):
        for place, cell in enumerate(cells):
            (sheet.write_string if isinstance(cell, str) else sheet.write)(row, place, cell)
    try:
        book.close()
    except xlsxwriter.exceptions.FileCreateError as error:
        # The OSError of one of its temporary files. Its frames hold a zip, which must be closed before `packed` is.
        traceback.clear_frames(error.args[0].__traceback__)
        raise error.args[0] from None
    path.write_bytes(packed.getbuffer())


def _sheet_cells(column: pd.Series) -> list[Any]:
    if _is_number(column):
        numbers = column.to_numpy(float, na_value=np.nan)
        return pa.array(numbers, mask=~np.isfinite(numbers)).to_pylist()
    # A spreadsheet has no dates before March 1900.
    if _is_days(column) and not (column < pd.Timestamp("1900-03-01")).any():
        return pa.array(column.to_numpy().astype("datetime64[D]"), from_pandas=True).to_pylist()
    return pc.replace_substring_regex(_texts(column), r"^('+[=+\-@])", r"'\1").to_pylist()


def _write_parquet(table: pd.DataFrame, path: Path) -> None:
    for name, column in table.items():
        if column.dtype == object and pd.api.types.infer_dtype(column) in ("mixed", "mixed-integer"):
            table[name] = _texts(column).to_pandas()
    if not hasattr(table, "geometry") or not any(_is_geometry(column) for _, column in table.items()):
        table = pd.DataFrame(table)
    table.to_parquet(path, index=False)


def _write_vector(table: pd.DataFrame, path: Path) -> None:
    import geopandas

    shapes = [name for name, column in table.items() if _is_geometry(column)]
    if shapes:
        geometry = geopandas.GeoSeries(table[shapes[0]])
    elif {"lon", "lat"} <= set(table.columns):
        points = geopandas.GeoSeries.from_xy(table["lon"], table["lat"], crs=4326)
        geometry = points.where(table["lon"].notna() & table["lat"].notna(), None)
    else:
        geometry = geopandas.GeoSeries([None] * len(table), crs=4326)
    fields = {name: _field(column) for name, column in table.items() if name not in shapes}
    layer = geopandas.GeoDataFrame(_distinct_names(fields), index=table.index).set_geometry(geometry.rename("geometry"))
    if path.suffix.lower() == ".geojson":
        write_layer(layer.to_crs(4326) if layer.crs else layer, path, path.stem, driver="GeoJSON")
        return
    taken = {name.lower() for name in layer.columns}
    # A user's column "fid" need not be the unique whole numbers that GeoPackage demands of it.
    names = {"FID": "feature_id" if "fid" in taken else "fid", "GEOMETRY_NAME": "shape" if "geom" in taken else "geom"}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        name = path.stem if path.stem[:1].isalnum() and not path.stem.lower().startswith("gpkg") else "table"
        write_layer(layer, path, name, driver="GPKG", layer_options=names, VERSION="1.2")


def write_layer(table: pd.DataFrame, path: Path, name: str, **options: Any) -> None:
    """Write one layer through GDAL and look at it again, since GDAL closes a file on a full disk without an error."""
    import pyogrio

    path = path.absolute()
    if pyogrio.util.vsi_path(str(path)) != str(path):  # it would write to what follows the mark, in another folder
        raise InputError(f'{path.name}: a GIS file cannot have a "!" in its path. Choose another name or place.')
    try:
        pyogrio.write_dataframe(table, path, layer=name, **options)
        found = pyogrio.read_info(path, layer=name, force_feature_count=True)
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
        raise _not_written(path, error) from error
    indexed = not found["geometry_type"] or found["capabilities"]["fast_spatial_filter"]
    if found["features"] != len(table) or (found["driver"] == "GPKG" and not (indexed and _is_finished(path, name))):
        raise _not_written(path, "its end is missing")


def _not_written(path: Path, reason: object) -> OSError:
    """For GDAL's errors, which do not say that the disk is full."""
    return OSError(
        f"{path.name} could not be written ({reason}). Is the disk full? Free some space, or write to another disk."
    )


def _is_finished(geopackage: Path, layer: str) -> bool:
    """The last that GDAL gives a layer is the trigger that keeps its count of features."""
    with closing(sqlite3.connect(geopackage)) as database:
        trigger = f"trigger_delete_feature_count_{layer}"
        return bool(database.execute("SELECT 1 FROM sqlite_master WHERE name = ?", [trigger]).fetchall())


def _field(column: pd.Series) -> pd.Series:
    if _is_number(column) or pd.api.types.is_bool_dtype(column.dtype):
        return pd.to_numeric(column) if column.dtype == object else column
    return pd.Series(_texts(column).to_pylist(), dtype=object)


def _distinct_names(fields: dict[Any, pd.Series]) -> dict[str, pd.Series]:
    """GeoPackage does not tell "Lat" from "lat"."""
    distinct: dict[str, pd.Series] = {}
    taken = {"geometry"}
    for name in sorted(fields, key=lambda name: not name.islower()):
        free = name
        while free.lower() in taken:
            free += "_input"
        taken.add(free.lower())
        distinct[name] = fields[name].rename(free)
    return {str(distinct[name].name): distinct[name] for name in fields}


_WRITERS: dict[str, Callable[[pd.DataFrame, Path], None]] = {
    ".csv": _write_text,
    ".tsv": _write_text,
    ".xlsx": _write_workbook,
    ".parquet": _write_parquet,
    ".gpkg": _write_vector,
    ".geojson": _write_vector,
}
