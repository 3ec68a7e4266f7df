"""Each file of minute data, handed to the reader of its format."""

import codecs
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

from geosolar.errors import InputError, listing, warn
from geosolar.readers.minute.hints import Hints
from geosolar.readers.minute.irradiance_columns import is_wanted
from geosolar.readers.minute.loggers import read_logger_table
from geosolar.readers.minute.merging import FileRows
from geosolar.readers.minute.networks import network_of, read_network
from geosolar.readers.tables.any_format import first_table, read_batches, tables_in
from geosolar.readers.tables.files import Source, Unusable, list_files, unpack
from geosolar.readers.tables.table import Request, Table
from geosolar.runtime import progress
from geosolar.runtime.outputs import PathLike

_BATCH_ROWS = 500_000
# pvlib decodes with the system's code page, which ASCII alone is sure to survive.
_TO_ASCII = bytes(range(128)) + b"?" * 128


def parts_of_files(paths: Sequence[PathLike], hints: Hints) -> Iterator[tuple[str, FileRows]]:
    """The rows of each file, with its name. In a folder, a file that holds no minute data is passed over."""
    files, named = list_files(paths), {Path(path) for path in paths}
    if not files:
        raise InputError("No file is given. Name the files or the folder of one station.")
    refusals: dict[Path, Unusable] = {}
    with progress.task("Reading", len(files)) as advance:
        for file in files:
            try:
                for part in _parts(file, hints):
                    yield file.name, part
            except Unusable as refusal:
                if file in named:
                    raise
                refusals[file] = refusal
            advance(1)
    if len(refusals) == len(files):
        raise refusals[files[0]]
    if refusals:
        warn(f"Passed over {listing(file.name for file in refusals)}. {next(iter(refusals.values()))}")


def _parts(file: Path, hints: Hints) -> Iterator[FileRows]:
    others, found = [], False
    for source in unpack(file):
        if (network := network_of(source.head())) is None:
            others.append(source.name)
            continue
        # pvlib opens plain files only, and would take a name that begins with "ftp" for an address.
        with tempfile.TemporaryDirectory() as folder:
            plain = Path(folder, "data.txt")
            plain.write_bytes(source.content().removeprefix(codecs.BOM_UTF8).translate(_TO_ASCII))
            found = True
            yield read_network(network, plain, source.name, hints)
    if not found:
        yield from _table_parts(file, source if source.member is None else file, hints)
    elif others:
        warn(f"Passed over {listing(others)}, whose format is not that of the other files in the archive.")


def _table_parts(file: Path, content: Source | Path, hints: Hints) -> Iterator[FileRows]:
    """`content` is the file itself, already unpacked unless it is an archive."""
    request = Request.of_columns(partial(is_wanted, named=hints.columns), hints.units.get("encoding"))
    tables: Iterable[Table]
    if request.encoding:
        tables = [first_table(tables_in(file, request))]
    else:
        tables = read_batches(content, _BATCH_ROWS, request)
    empty = True
    for table in tables:
        empty = False
        yield read_logger_table(table, hints)
    if empty:
        raise Unusable(f"{file} has a header but no rows. Export it again.")
