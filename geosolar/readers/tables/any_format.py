"""Any table file, recognised by its content, as a frame under its header."""

import re
from collections.abc import Iterator
from pathlib import Path

from geosolar.errors import InputError, listing, warn
from geosolar.readers.tables.files import Source, Unusable, unpack
from geosolar.readers.tables.json_tables import read_json
from geosolar.readers.tables.table import Request, Table
from geosolar.readers.tables.text.delimited import read_delimited
from geosolar.readers.tables.typed_formats import read_parquet, read_vector
from geosolar.readers.tables.workbooks import read_workbook
from geosolar.runtime.outputs import PathLike
from geosolar.runtime.progress import Advance

_SIGNATURES = {
    b"PK\x03\x04": "workbook",
    b"\xd0\xcf\x11\xe0": "workbook",
    b"PAR1\x15": "Parquet",
    b"SQLite format 3": "GeoPackage",
    b"\x00\x00\x27\x0a": "shapefile",
}


def tables_in(path: PathLike, request: Request) -> list[Table]:
    """Every table in a file; at least one."""
    tables: list[Table] = []
    refusals: list[Unusable] = []
    for source in unpack(Path(path)):
        try:
            tables += read_tables(source, request)
        except Unusable as refusal:
            refusals.append(refusal)
    if not tables:
        raise refusals[0]
    return tables


def first_table(tables: list[Table]) -> Table:
    """The first of a file's tables, once the user has been told what was passed over."""
    table, *others = tables
    if others:
        warn(f"Only {table.name} was read, not {listing(other.name for other in others)}.")
    if table.frame.empty:
        raise InputError(f"{table.name} has a header but no rows. Export it again.")
    for note in table.notes:
        warn(f"{table.name}: {note}")
    return table


def read_batches(file: PathLike | Source, rows: int, request: Request) -> Iterator[Table]:
    """Every table in a file or archive that has rows; a long text table in pieces of about `rows` rows."""
    told = set[str]()
    for source in [file] if isinstance(file, Source) else unpack(Path(file)):
        is_text = _kind(source) == "text"
        for table in read_delimited(source, request, _ignore, rows) if is_text else read_tables(source, request):
            for note in {f"{table.name}: {note}" for note in table.notes} - told:
                told.add(note)
                warn(note)
            if len(table.frame):
                yield table


def _ignore(amount: float) -> None:
    """In place of a progress bar."""


def _kind(source: Source) -> str:
    head = source.head()
    if source.filename.lower().endswith(".geojson") and head.strip():
        return "GeoJSON"
    if re.match(rb'(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"', head):
        return "GeoJSON" if b'"Feature' in head else "JSON"
    return next((kind for signature, kind in _SIGNATURES.items() if head.startswith(signature)), "text")


def read_tables(source: Source, request: Request, advance: Advance = _ignore) -> list[Table]:
    """The one table of a text file, or those of a workbook's sheets or a GeoPackage's layers."""
    kind = _kind(source)
    if kind == "text":
        return list(read_delimited(source, request, advance))
    if kind == "JSON":
        return [read_json(source, request)]
    if kind == "workbook":
        return read_workbook(source, request)
    return [read_parquet(source, request)] if kind == "Parquet" else read_vector(source, request, kind)
