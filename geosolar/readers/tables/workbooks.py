"""Excel and OpenDocument workbooks: each sheet that holds a table."""

import datetime
import io
import unicodedata
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from geosolar.errors import InputError
from geosolar.readers.tables import cells, footers, header_rows, limits
from geosolar.readers.tables.files import Source, Unusable
from geosolar.readers.tables.sheet_sizes import check_spans
from geosolar.readers.tables.table import Request, Table


def read_workbook(source: Source, request: Request) -> list[Table]:
    if source.size > limits.WORKBOOK_BYTES:
        limit = limits.size_text(limits.WORKBOOK_BYTES)
        raise InputError(f"{source.name} unpacks to over {limit}, the limit for a workbook. Save it as CSV.")
    check_spans(source)
    found, filled = {}, False
    for name, rows in _sheets(source):
        filled |= bool(rows)
        if each := header_rows.find_layout(map(_texts, rows)):
            found[name] = rows, each
    if not found:
        problem = (
            f"has no sheet with a header over rows of values in its first {limits.HEAD_ROWS:,} rows, the limit. "
            "If each row is in one cell, use Text to Columns"
        )
        raise Unusable(f"{source.name} {problem if filled else 'is empty'}.")
    return [_table(source, name, *found[name], request, several=len(found) > 1) for name in found]


def _sheets(source: Source) -> Iterator[tuple[str, list[list[Any]]]]:
    """The visible sheets, each with its rows from A1 on."""
    import python_calamine as calamine

    content = io.BytesIO(source.content())
    try:
        book = calamine.CalamineWorkbook.from_filelike(content)
        for each in book.sheets_metadata:
            if each.visible == calamine.SheetVisibleEnum.Visible:
                sheet = book.get_sheet_by_name(each.name)
                (top, left), rows = sheet.start or (0, 0), sheet.to_python()
                # Calamine would pad a copy of the whole sheet.
                yield each.name, [[""]] * top + ([[""] * left + row for row in rows] if left else rows)
    except (KeyboardInterrupt, MemoryError, GeneratorExit):
        raise
    except BaseException as error:  # a panic of its Rust code is no Exception
        raise InputError(
            f"{source.name} cannot be opened as a workbook: it is cut off, damaged or has a password "
            f"({error}). Save it again, or as CSV."
        ) from error


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return unicodedata.normalize("NFC", cell)
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return cells.cell_text(cell)


def _texts(row: Sequence[Any]) -> list[str]:
    return [_text(cell) for cell in row] if row.count("") < len(row) else [""]


def _table(
    source: Source, tab: str, rows: list[list[Any]], found: header_rows.Layout, request: Request, several: bool
) -> Table:
    name = f'{source.name}, sheet "{tab}"' if several else source.name
    body = rows[found.body_row :]
    tail = [_texts(row) for row in body[-footers.FOOT_ROWS :]]
    footer = tail[len(tail) - footers.footer_length(tail, 0) :]
    header = rows[found.header_row]
    kept = [
        place for place, row in enumerate(body[: len(body) - len(footer)]) if row.count("") < len(row) and row != header
    ]
    return table_of_rows(
        name,
        [body[row] for row in kept],
        found.headers,
        found.units,
        request,
        preamble=tuple("\t".join(_texts(row)).strip() for row in rows[: found.header_row]),
        lines=np.array(kept, dtype=np.int32) + found.body_row + 1,
        kind="workbook",
        notes=tuple(footers.footer_note(footer, f"row {len(rows) - len(footer) + 1}")),
        sheet=tab if several else None,
        legend=footers.legend_lines(footer),
        groups=found.groups,
        tab=tab,
    )


def table_of_rows(
    name: str, rows: list[list[Any]], headers: list[str], units: dict[str, str], request: Request, **about: Any
) -> Table:
    """From cells that are numbers, dates or text. `about` has the other fields of the table."""
    places = {
        header: place
        for place, header in enumerate(headers)
        if header != header_rows.unnamed(place) or any(row[place] != "" for row in rows)
    }
    limits.check_table(name, columns=len(places))
    wanted = request.choose(list(places), units)
    columns = {header: [row[place] for row in rows] for header, place in places.items() if header in wanted}
    typed = (cell for column in columns.values() for cell in column[:200] if isinstance(cell, str))
    decimal = cells.decimal_mark(typed)
    frame = pd.DataFrame({name: _column(each, wanted[name], decimal) for name, each in columns.items()})
    return Table(frame, name, units, headers=tuple(places), decimal=decimal, **about).without_idle_columns()


def _column(values: list[Any], as_text: bool, decimal: str | None) -> pd.Series:
    kinds = {type(value) for value in values if value != ""}
    if kinds and kinds <= {datetime.date, datetime.datetime}:
        return pd.Series(np.array([value or None for value in values], dtype="datetime64[us]"))
    if kinds <= {int, float, str} and not as_text:
        typed = np.array([isinstance(value, str) for value in values], dtype=bool)
        texts = pa.array([value for value in values if isinstance(value, str)], pa.string())
        parsed, bad = cells.parse_numbers(texts, decimal)
        if not bad.any() and not cells.has_codes(texts):
            numbers = np.array([0 if isinstance(value, str) else value for value in values], dtype=float)
            numbers[typed] = parsed
            return pd.Series(numbers)
    # Beside a typed "1,5", the sheet's own 1.234 would be taken for thousands.
    spelt = [_text(value) for value in values]
    if decimal == ",":
        spelt = [
            text.replace(".", ",") if isinstance(value, float) else text
            for value, text in zip(values, spelt, strict=True)
        ]
    return cells.text_column(pa.array(spelt, pa.string()))
