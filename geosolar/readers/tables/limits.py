"""How much input is taken. Past these limits a file is almost surely not what the user meant to give."""

from geosolar.errors import InputError

FILE_BYTES = 8 * 2**30
"""One file, and the unpacked content of one archive."""
PACKING_RATIO = 300
"""Real tables pack by a factor of 5 to 50. Checked once an archive unpacks to `RATIO_FROM_BYTES`."""
RATIO_FROM_BYTES = 64 * 2**20
WORKBOOK_BYTES = 2 * 2**30
JSON_BYTES = 256 * 2**20
WEATHER_FILE_BYTES = 256 * 2**20
WORKBOOK_CELLS = 50_000_000
SPARSE_CELLS = 12_000_000
"""For the sheets that are nine tenths empty, together: an empty cell takes as much memory as a full one."""
TABLE_CELLS = 1_000_000_000
LINE_BYTES = 2**20
COLUMNS = 5_000
HEAD_ROWS = 1000
"""How far down the header is looked for."""
FILES = 200_000
STATIONS = 100_000


def check_table(name: str, *, columns: int = 0, cells: int = 0) -> None:
    if columns > COLUMNS:
        raise InputError(f"{name} has {columns:,} columns; the limit is {COLUMNS:,}. Delete those that are not needed.")
    if cells > TABLE_CELLS:
        raise InputError(f"{name} has over {TABLE_CELLS:,} cells, the limit. Split it by station or period.")


def check_files(name: object, files: int) -> None:
    if files > FILES:
        raise InputError(f"{name} holds over {FILES:,} files, the limit. Give fewer, or join them into larger tables.")


def size_text(size: float) -> str:
    return f"{size / 2**30:,.1f} GiB" if size >= 2**30 else f"{size / 2**20:,.1f} MiB"
